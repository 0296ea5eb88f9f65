package branch_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"trophic/sim/branch"
	"trophic/sim/internal/fixture"
	"trophic/sim/model"
	"trophic/sim/phase"
)

// parse reads equations with one parameter p, and starts, each separated by semicolons.
func parse(t *testing.T, equations, starts string) model.Scenario {
	t.Helper()
	s := fixture.Written(t, equations, starts, "[parameters]", "p = 1")
	s.TEnd = 30
	return s
}

func trace(t testing.TB, s model.Scenario, param string, lo, hi float64) branch.Diagram {
	t.Helper()
	d, err := branch.Trace(t.Context(), s, s.Model.ParamIndex(param), lo, hi, nil)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func bifurcations(d branch.Diagram) string {
	var lines []string
	for _, e := range d.Events {
		lines = append(lines, fmt.Sprintf("%s %.7f %.4f", e.Kind, e.Param, e.Point))
	}
	return strings.ReplaceAll(strings.Join(lines, "; "), "-0.0000", "0.0000")
}

func TestEventsInClosedForm(t *testing.T) {
	for _, c := range []struct{ name, equations, starts, want string }{
		{"harvest", "x' = x*(1 - x) - p", "x=1", "fold 0.2500000 [0.5000]"},
		{"isola", "x' = 0.01 - (x - 3)^2 - (p - 1)^2", "x=3", "fold 0.9000000 [3.0000]; fold 1.1000000 [3.0000]"},
		{"hysteresis", "x' = p - 1 + x - x^3", "x=-1", "fold 0.6150998 [0.5774]; fold 1.3849002 [-0.5774]"},
		{"crossing away from 0", "x' = (x - 2)*(p - 0.7 - (x - 2))", "x=3", "transcritical 0.7000000 [2.0000]"},
		{"stages", "j' = p*a/(1 + a) - j; a' = j - 0.7*a", "j=1; a=1", "transcritical 0.7000000 [0.0000 0.0000]"},
		{"pitchfork", "x' = y; y' = (p - 0.7)*x - x^3 - y", "x=1; y=0", "pitchfork 0.7000000 [0.0000 0.0000]"},
		{"enrichment", "x' = x*(1 - x/p) - x*y/(0.5 + x); y' = y*(x/(0.5 + x) - 0.5)", "x=1; y=1",
			"transcritical 0.5000000 [0.5000 0.0000]; Hopf 1.5000000 [0.5000 0.6667]"},
		{"two Hopf points within a step", "m = 1e-6 - (p - 0.71)^2 - x^2 - y^2; x' = m*x - y; y' = m*y + x", "x=0; y=0",
			"Hopf 0.7090000 [0.0000 0.0000]; Hopf 0.7110000 [0.0000 0.0000]"},
		{"off to infinity", "x' = x*(1 - (p - 0.7)*x)", "x=1", ""},
		{"a coordinate through 0", "x' = p - 1 - x", "x=1", ""},
		{"thermostat", "x' = p - x + if(x < 1, 0.3, 0)", "x=1", "boundary equilibrium 0.7000000 [1.0000]; boundary equilibrium 1.0000000 [1.0000]"},
	} {
		if got := bifurcations(trace(t, parse(t, c.equations, c.starts), "p", 0.125, 2.125)); got != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestAmensalismExchangesStabilityAtOne(t *testing.T) {
	d := trace(t, fixture.Preset(t, "amensalism"), "e", 0, 2)
	if got, want := bifurcations(d), "transcritical 1.0000000 [0.0000 1.0000]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	covered := 0.0
	for _, c := range d.Curves {
		if c.Stability != phase.Stable {
			continue
		}
		covered += c.Params[len(c.Params)-1] - c.Params[0]
		for i, e := range c.Params {
			if want := max(0, 1.5*(1-e)); math.Abs(c.Points[i][0]-want) > 1e-9 {
				t.Fatalf("the stable x at e = %g is %g, want %g", e, c.Points[i][0], want)
			}
		}
	}
	if math.Abs(covered-2) > 1e-6 || len(d.Curves) != 5 || d.Cycles != nil || d.Means != nil || d.Note != "" {
		t.Errorf("stable over %g; %d curves, cycles %v, means %v, note %q", covered, len(d.Curves), d.Cycles, d.Means, d.Note)
	}
}

func TestRefugeHandsOverAtTheSwitch(t *testing.T) {
	got := bifurcations(trace(t, fixture.Preset(t, "refuge"), "theta", 0.02, 1.2))
	if want := "boundary equilibrium 0.3000000 [0.3000 0.3500]; boundary equilibrium 1.0000000 [1.0000 0.0000]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestFearsCyclesGrowOutOfItsHopfPoint(t *testing.T) {
	s := fixture.Preset(t, "fear/cycles").Apply([]model.Setting{{Name: "sigma1"}, {Name: "sigma2"}})
	d := trace(t, s, "psi", 0.005, 0.1)
	if len(d.Events) != 1 || d.Events[0].Kind != branch.Hopf || len(d.Cycles) != 1 {
		t.Fatalf("bifurcations %s, %d cycles", bifurcations(d), len(d.Cycles))
	}
	// The Jacobian's trace, worked out by hand, is 0 at a Hopf point.
	psi, x, y := d.Events[0].Param, d.Events[0].Point[0], d.Events[0].Point[1]
	if trace := x*(-psi+0.1*0.1*y/(1+0.1*x)/(1+0.1*x)) - 0.001*y; math.Abs(trace) > 1e-9 {
		t.Errorf("the trace at ψ = %g is %g", psi, trace)
	}
	if params := d.Cycles[0].Params; params[0] != 0.005 || params[len(params)-1] != psi {
		t.Errorf("cycles at %v, want from 0.005 to %g", params, psi)
	}
}

func TestCyclesHaveTheRadiusOfTheNormalForm(t *testing.T) {
	// The start is the equilibrium itself, so the cycle must be found from the focus.
	d := trace(t, parse(t, "m = p - x^2 - y^2; x' = m*x - y; y' = m*y + x", "x=0; y=0"), "p", -1, 1)
	if len(d.Cycles) != 1 || len(d.Cycles[0].Params) < 20 {
		t.Fatalf("cycles %v", d.Cycles)
	}
	c := d.Cycles[0]
	for i, p := range c.Params {
		if radius := math.Sqrt(max(p, 0)); math.Abs(c.High[i][0]-radius) > 2e-3 || math.Abs(c.Low[i][1]+radius) > 2e-3 {
			t.Errorf("at p = %g the cycle spans %v to %v, want ±%g", p, c.Low[i], c.High[i], radius)
		}
	}
}

func TestSeasonsGiveTheirResponse(t *testing.T) {
	d := trace(t, parse(t, "x' = p*sin(t) - x", "x=0"), "p", 1, 2)
	if len(d.Cycles) != 1 || math.Abs(d.Cycles[0].High[0][0]-math.Sqrt(0.5)) > 1e-3 || !d.Complete() || d.Curves != nil {
		t.Errorf("got %+v", d)
	}
}

func TestMeansUnderNoise(t *testing.T) {
	d := trace(t, parse(t, "dx = x*(1 - x) dt + p*x dW1", "x=1"), "p", 0, 2)
	if len(d.Means) == 0 || slices.ContainsFunc(d.Means, func(m branch.Mean) bool {
		return !(math.Abs(m.Values[0]-max(0, 1-m.Param*m.Param/2)) < 1e-6)
	}) {
		t.Errorf("means %v, want 1 − p²/2", d.Means)
	}
}

func TestCoarseComesFirstAndCanCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var seen []string
	_, err := branch.Trace(ctx, parse(t, "x' = x*(1 - x) - p", "x=1"), 0, 0.1, 1, func(d branch.Diagram) {
		seen = append(seen, bifurcations(d))
		cancel()
	})
	if !errors.Is(err, context.Canceled) || !slices.Equal(seen, []string{"fold 0.2500000 [0.5000]"}) {
		t.Errorf("saw %v, then %v", seen, err)
	}
}

func TestABadRangeIsRefused(t *testing.T) {
	for _, hi := range []float64{0, -1, math.NaN(), math.Inf(1)} {
		if _, err := branch.Trace(t.Context(), parse(t, "x' = p - x", "x=1"), 0, 0, hi, nil); err == nil {
			t.Errorf("0 to %g was accepted", hi)
		}
	}
}

func BenchmarkTrace(b *testing.B) {
	s := fixture.Preset(b, "fear/cycles")
	for b.Loop() {
		trace(b, s, "psi", 0.002, 0.1)
	}
}

// The horizon is for a long look at one path: it spans some 30,000 cycles here.
func TestALongHorizonStillGivesTheCycle(t *testing.T) {
	s := parse(t, "m = p - x^2 - y^2; x' = m*x - y; y' = m*y + x", "x=1; y=0")
	s.TEnd = 2e5
	d := trace(t, s, "p", 1, 4)
	if len(d.Cycles) != 1 || math.Abs(d.Cycles[0].High[0][0]-1) > 0.01 {
		t.Errorf("cycles %v", d.Cycles)
	}
}

func TestATotalThatHoldsInAPartOfTheRangeIsAGap(t *testing.T) {
	d, err := branch.Equilibria(t.Context(), parse(t, "x' = y - x; y' = x - y - max(p - 1, 0)*y", "x=1; y=1"), 0, 0, 3)
	if err != nil || !slices.ContainsFunc(d.Gaps, func(g branch.Gap) bool { return strings.Contains(g.Reason, "total") }) {
		t.Errorf("gaps %v, error %v", d.Gaps, err)
	}
}
