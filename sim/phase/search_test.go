package phase_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"trophic/presets"
	"trophic/sim/internal/fixture"
	"trophic/sim/model"
	"trophic/sim/phase"
)

func equilibria(t testing.TB, s model.Scenario) phase.Set {
	t.Helper()
	set, err := phase.Equilibria(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func list(set phase.Set) string {
	var lines []string
	for _, e := range set.Points {
		lines = append(lines, strings.Replace(fmt.Sprintf("%.7g %s %s", e.Point, e.Kind, e.Describe()), "real ", "", 1))
	}
	return strings.Join(lines, "; ")
}

func TestEquilibriaInClosedForm(t *testing.T) {
	for _, c := range []struct{ name, equations, starts, want, note string }{
		{"rivals", "x' = x*(1 - x - y/2); y' = y*(1 - y - x/2)", "x=1; y=1",
			"[0 0] unstable node; [1 0] saddle; [0 1] saddle; [0.6666667 0.6666667] stable node", ""},
		{"close pair", "x' = x*(1 - x) - 0.25 + 1e-12", "x=1", "[0.499999] unstable node; [0.500001] stable node", ""},
		{"double root", "x' = x*(1 - x) - 0.25", "x=1", "[0.5] marginal, degenerate", ""},
		{"exact multiple roots", "x' = (x - 1.1)^2*(x - 2.3)^5", "x=1", "[1.1] marginal, degenerate; [2.3] marginal, degenerate", ""},
		{"stiff epidemic", "S' = 400 - 1.2e-7*S*I - 4e-5*S; E' = 1.2e-7*S*I - 0.20004*E; I' = 0.2*E - 0.10004*I; R' = 0.1*I - 4e-5*R", "S=1; E=1; I=1; R=1",
			"[1e+07 0 0 0] saddle; [833833.4 1832.867 3664.268 9160669] stable focus", ""},
		{"just past a fold", "x' = x*(1 - x) - 0.25 - 1e-12", "x=1", "", ""},
		{"transcritical point", "x' = x*(1 - x - y); y' = y*(0.1*x + 0.2*x - 0.3)", "x=1; y=1", "[0 0] saddle; [1 0] marginal, degenerate", ""},
		{"scales", "x' = x*(x/1e-9 - 1)*(1 - x/1e12)", "x=1", "[0] stable node; [1e-09] unstable node; [1e+12] stable node", ""},
		{"scales of two states", "x' = x*(1 - x/1e11 - 1e7*y); y' = y*(1e-9*x - 1)", "x=1; y=1",
			"[0 0] saddle; [1e+11 0] saddle; [1e+09 9.9e-08] stable focus", ""},
		{"centre", "x' = x*(1.1 - 0.4*y); y' = y*(0.1*x - 0.4)", "x=1; y=1", "[0 0] saddle; [4 2.75] centre", ""},
		{"Duffing", "x' = y; y' = x - x^3 - 0.1*y", "x=1; y=1", "[0 0] saddle; [-1 0] stable focus; [1 0] stable focus", ""},
		{"Lorenz", "x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8/3*z", "x=1; y=1; z=1",
			"[0 0 0] saddle; [-8.485281 -8.485281 27] saddle-focus; [8.485281 8.485281 27] saddle-focus", ""},
		{"negative start", "x' = x - x^3", "x=-0.5", "[0] unstable node; [-1] stable node; [1] stable node", ""},
		{"cusp at 0", "x' = y; y' = x^2", "x=1; y=1", "[0 0] marginal, degenerate", ""},
		{"no root at a pole", "x' = 1/(x - 1)", "x=2", "", ""},
		{"no root by underflow", "x' = x*exp(-x)", "x=2", "[0] unstable node", ""},
		{"Gompertz", "x' = x*ln(5/x)", "x=2", "[0] stability undecided; [5] stable node", ""},
		{"theta-logistic", "x' = x*(1 - (x/3)^0.4)", "x=2", "[0] unstable node; [3] stable node", ""},
		{"Ivlev", "x' = x*(1 - x) - y*(1 - exp(-x)); y' = y*(0.5 - exp(-x))", "x=1; y=1",
			"[0 0] saddle; [1 0] saddle; [0.6931472 0.4253883] stable focus", ""},
		{"ratio dependence", "x' = x*(1 - x - y/(x + y)); y' = y*(x/(x + y) - 0.5)", "x=1; y=1",
			"[0 0] stability undecided; [1 0] saddle; [0.5 0.5] stable focus", ""},
		{"square-root noise", "dx = x*(1 - x) dt + sqrt(x) dW1", "x=1", "[0] unstable node; [1] stable node", ""},
		{"parallel nullclines", "x' = x*(1 - x - y); y' = y*(1.000001 - x - y)", "x=1; y=1",
			"[0 0] unstable node; [1 0] saddle; [0 1.000001] stable node", ""},
		{"epidemic", "S' = 1 - S - 4*S*I; I' = 4*S*I - 2*I", "S=1; I=1", "[1 0] saddle; [0.5 0.25] stable focus", ""},
		{"kink", "x' = 1 - abs(x)", "x=-0.5", "[-1] unstable node; [1] stable node", ""},

		{"threshold harvest", "j' = -2*j + 3*a/(1 + a); a' = j - a - if(a > 0.3, a, 0)", "j=1; a=1",
			"[0 0] saddle; [0.3461538 0.3] pseudo stable node; [0.5 0.5] virtual stable node", ""},
		{"relay", "x' = -sign(x - 1)", "x=0", "[1] pseudo stable node", ""},
		{"repelling switch", "x' = sign(x); y' = 1 - y", "x=1; y=0", "[0 1] pseudo saddle", ""},
		{"two switches", "x' = 0.5 - sign(x - 1); y' = -sign(y - x)", "x=0; y=0", "[1 1] pseudo stable node", ""},
		{"sliding on a circle", "out = sign(x^2 + y^2 - 1); x' = 0.5 - out*x; y' = -out*y", "x=-1; y=1",
			"[-1 0] pseudo saddle; [-0.5 0] unstable node; [1 0] pseudo stable node; [0.5 0] virtual stable node", ""},
		{"sides that cannot meet", "x' = 5 - x + if(x < 1, 1, 0) + if(x > 2, 2, 0)", "x=0",
			"[7] stable node; [5] virtual stable node; [6] virtual stable node", ""},

		{"seasons", "x' = x*(1 + 0.5*sin(t) - x)", "x=1", "[0] unstable", "time"},
		{"seasons that spare a point", "x' = (0.5 + sin(t))*x*(1 - x/2)", "x=1", "[0] stability undecided; [2] stability undecided", "time"},
		{"a short spike", "x' = 1 - x + if(t > 10 and t < 10.001, 1, 0)", "x=1", "", "time"},
		{"seasons on one species", "x' = x*(1 - x - y); y' = y*(0.1*sin(t) - 0.5)", "x=1; y=1", "[0 0] saddle; [1 0] stable", "time"},
	} {
		t.Run(c.name, func(t *testing.T) {
			set := equilibria(t, fixture.Written(t, c.equations, c.starts))
			if got := list(set); got != c.want {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
			if set.Complete != (c.note == "") || !strings.Contains(set.Note, c.note) {
				t.Errorf("complete %v with note %q, want %q", set.Complete, set.Note, c.note)
			}
		})
	}
}

func TestAListThatCannotBeCompleteSaysSo(t *testing.T) {
	for _, c := range []struct{ equations, starts, has, note string }{
		{"S' = -2*S*I; I' = 2*S*I - I; R' = I", "S=1; I=0.1; R=0", "degenerate", "continuum"},
		{"x' = x*(1 - x - y); y' = y*(1 - x - y)", "x=0.2; y=0.2", "[0 0] unstable node", "continuum"},
		{"x' = y*(1 - x^2 - y^2); y' = -x*(1 - x^2 - y^2)", "x=0.2; y=0.2", "[0 0] centre", "continuum"},
		{"x' = y; y' = -sin(x) - y", "x=1; y=0", "[-3.141593 0] saddle; [3.141593 0] saddle; [6.283185 0] stable focus", "too many"},
		{"x' = max(0, 1 - x)", "x=0.2", "degenerate", "continuum"},
		{"x' = 0.5 + floor(x) - 2*x", "x=1", "[0.25] stable node", "floor"},
	} {
		set := equilibria(t, fixture.Written(t, c.equations, c.starts))
		if set.Complete || !strings.Contains(set.Note, c.note) || !strings.Contains(list(set), c.has) {
			t.Errorf("%s: got %s with note %q, want %s and %q", c.equations, list(set), set.Note, c.has, c.note)
		}
	}
}

func TestAnAsymptoteIsNoEquilibrium(t *testing.T) {
	for _, c := range []struct{ equations, starts, want string }{
		{"x' = 1 - tanh(x)", "x=0", ""},
		{"x' = 1 - x/(1 + abs(x))", "x=1", ""},
		{"x' = x*(1/(1 + exp(-x)) - 1)", "x=1", "[0] stable node"},
		{"x' = (x - 2)*(1 + tanh(x)); y' = 1 - y", "x=0; y=0", "[2 1] saddle"},
	} {
		if set := equilibria(t, fixture.Written(t, c.equations, c.starts)); list(set) != c.want {
			t.Errorf("%s: got %s with note %q, want %s", c.equations, list(set), set.Note, c.want)
		}
	}
}

func TestARootThatRoundingSmearsIsListedOnce(t *testing.T) {
	set := equilibria(t, fixture.Written(t, "x' = x^3 - 3*x^2 + 3*x - 1", "x=0.5"))
	if len(set.Points) != 1 || !set.Complete || math.Abs(set.Points[0].Point[0]-1) > 1e-4 || set.Points[0].Stability != phase.Marginal {
		t.Errorf("got %s with note %q", list(set), set.Note)
	}
}

func TestASearchKeepsToItsBudget(t *testing.T) {
	s := fixture.Written(t, "x' = y; y' = -sin(x) - y", "x=1; y=0")
	set, err := phase.Within(t.Context(), s, 5000)
	if err != nil || set.Complete || set.Operations > 10_000 || equilibria(t, s).Operations <= set.Operations {
		t.Errorf("%d operations, complete: %t, error: %v", set.Operations, set.Complete, err)
	}
}

func TestManyRivalsTakeBoundedWork(t *testing.T) {
	for n, complete := range map[int]bool{8: true, 24: false} {
		var equations, starts, names []string
		for i := range n {
			names = append(names, fmt.Sprint("x", i))
			equations, starts = append(equations, fmt.Sprintf("x%d' = x%[1]d*(1 - x%[1]d - all/100)", i)), append(starts, names[i]+"=1")
		}
		set := equilibria(t, fixture.Written(t, "all = "+strings.Join(names, "+")+";"+strings.Join(equations, ";"), strings.Join(starts, ";")))
		inner := set.Points[len(set.Points)-1]
		if set.Complete != complete || complete && len(set.Points) != 1<<n || inner.Stability != phase.Stable || math.Abs(inner.Point[0]*(1+float64(n)/100)-1) > 1e-12 {
			t.Errorf("%d rivals: %d equilibria, note %q, last %v", n, len(set.Points), set.Note, inner)
		}
	}
}

func TestPapers(t *testing.T) {
	for _, c := range []struct {
		model, preset string
		set           map[string]float64
		want          string
	}{
		{"refuge", "pseudo-equilibrium", nil, "[0 0] saddle; [1 0] saddle; [0.5 0.4166667] pseudo stable node; [0.3 0.35] virtual stable focus"},
		{"refuge", "real-equilibrium", nil, "[0 0] saddle; [1 0] saddle; [0.3 0.35] stable focus"},
		{"refuge", "", map[string]float64{"theta": 0.3}, "[0 0] saddle; [1 0] saddle; [0.3 0.35] stability undecided"},
		{"refuge", "", map[string]float64{"theta": 1}, "[0 0] saddle; [1 0] stability undecided; [0.3 0.35] virtual stable focus"},
		{"amensalism", "", nil, "[0 0] unstable node; [3 0] saddle; [0 1] saddle; [0.9 1] stable node"},
		{"crowley-martin", "", nil, "[0 0] saddle"},
		{"fear", "", map[string]float64{
			"r": 5.4, "eta": 0.64, "k": 0.48, "alpha": 0.52, "delta": 0.1, "psi": 0.004, "beta": 1.04, "xi": 0.28, "theta": 3.05, "d": 0.24, "mu": 0.35,
		}, "[0 0] saddle; [1325 0] saddle; [0.6214041 4.478722] stable focus; [135.4604 58.55553] saddle; [718.9661 60.9702] stable node"},
	} {
		if got := list(equilibria(t, fixture.Preset(t, c.model+"/"+c.preset, c.set))); got != c.want {
			t.Errorf("%s/%s %v:\ngot  %s\nwant %s", c.model, c.preset, c.set, got, c.want)
		}
	}
}

func TestSeasonsOfNoAmplitudeAreNone(t *testing.T) {
	for _, set := range []map[string]float64{{"omega": 0}, {"a_amp": 0, "b_amp": 0, "c_amp": 0, "d_amp": 0, "e_amp": 0, "g_amp": 0}} {
		if got := equilibria(t, fixture.Preset(t, "crowley-martin", set)); !got.Complete || len(got.Points) != 3 {
			t.Errorf("with %v: %s, note %q", set, list(got), got.Note)
		}
	}
}

func TestEigenvalues(t *testing.T) {
	for _, c := range []struct {
		s     model.Scenario
		index int
		want  []complex128
	}{
		{fixture.Preset(t, "food-chain/example-3"), 0, []complex128{2.5, -0.01, -0.15}},
		{fixture.Preset(t, "refuge"), 2, []complex128{-0.3}},
		{fixture.Preset(t, "refuge"), 3, []complex128{complex(-0.15, math.Sqrt(0.1875)), complex(-0.15, -math.Sqrt(0.1875))}},
	} {
		got := equilibria(t, c.s).Points[c.index].Eigenvalues
		if !slices.EqualFunc(got, c.want, func(a, b complex128) bool { return cmplx.Abs(a-b) < 1e-12 }) {
			t.Errorf("%s: eigenvalues %v, want %v", c.s.Model.Name, got, c.want)
		}
	}
}

func TestPlantedRootsAreAllFound(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 40 {
		// The roots form a grid in u and v, at scales from 0.001 to 1000.
		size := func() float64 { return math.Pow(10, 6*r.Float64()-3) }
		us, vs, tilt := []float64{size(), -size(), size()}, []float64{size(), -size()}, r.Float64()
		equations := fmt.Sprintf("u = x + %v*y; v = x - y; x' = (u - %v)*(u - (%v))*(u - %v); y' = (v - %v)*(v - (%v))", tilt, us[0], us[1], us[2], vs[0], vs[1])
		set := equilibria(t, fixture.Written(t, equations, "x=1; y=1"))
		for _, u := range us {
			for _, v := range vs {
				y := (u - v) / (1 + tilt)
				if len(set.Points) != 6 || !slices.ContainsFunc(set.Points, func(e phase.Equilibrium) bool { return math.Hypot(e.Point[0]-v-y, e.Point[1]-y) < 1e-9 }) {
					t.Fatalf("%s: (%g, %g) is not among %s (%s)", equations, v+y, y, list(set), set.Note)
				}
			}
		}
	}
}

func randomFear(s model.Scenario, r *rand.Rand) model.Scenario {
	for i, p := range s.Model.Params {
		s = s.WithParam(i, p.Min+r.Float64()*(p.Max-p.Min))
	}
	return s
}

func TestFearAgreesWithAScanAlongThePredatorsNullcline(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for range 300 {
		s := randomFear(fixture.Preset(t, "fear"), r)
		p := func(name string) float64 { return s.Params[s.Model.ParamIndex(name)] }
		birth, eta, fear, delta, psi := p("r"), p("eta"), p("k")*p("alpha"), p("delta"), p("psi")
		beta, handling, theta, d, mu := p("beta"), p("xi")*p("alpha"), p("theta"), p("d"), p("mu")
		want, last := 0, math.NaN()
		for x := 1e-4; x < 1e4; x *= 1.002 {
			attack := beta / (1 + handling*x)
			y := max(0, (theta*attack*x-d)/mu)
			growth := birth*(eta+(1-eta)/(1+fear*y)) - delta - psi*x - attack*y
			if y > 0 && growth*last < 0 {
				want++
			}
			last = growth
		}
		if set, err := phase.OnFace(t.Context(), s, nil); err != nil || !set.Complete || len(set.Points) != want {
			t.Fatalf("at %v: %s (%s, %v), want %d", s.Params, list(set), set.Note, err, want)
		}
	}
}

func TestAThresholdBelowZeroLeavesNoEquilibriumAtZero(t *testing.T) {
	s := fixture.Written(t, "x' = if(x > limit, 1, 0) - x", "x = 0.5; [parameters]; limit = 0.2")
	for limit, want := range map[float64]int{0.2: 2, -1: 1} {
		points := slices.DeleteFunc(equilibria(t, s.WithParam(0, limit)).Points, func(e phase.Equilibrium) bool { return e.Kind != phase.Real })
		if len(points) != want || points[want-1].Point[0] != 1 {
			t.Errorf("with the threshold at %g: %+v", limit, points)
		}
	}
}

func TestOnFaceKeepsToItsFace(t *testing.T) {
	set, err := phase.OnFace(t.Context(), fixture.Preset(t, "amensalism"), []bool{false, true})
	if got := list(set); err != nil || got != "[0 1] saddle" {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := phase.Equilibria(ctx, fixture.Preset(t, "fear")); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func BenchmarkOnFace(b *testing.B) {
	s, r := fixture.Preset(b, "fear"), rand.New(rand.NewPCG(5, 6))
	beta, psi := s.Model.ParamIndex("beta"), s.Model.ParamIndex("psi")
	for b.Loop() {
		if _, err := phase.OnFace(b.Context(), s.WithParam(beta, 0.4*r.Float64()).WithParam(psi, 0.002+0.1*r.Float64()), nil); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkEquilibria(b *testing.B) {
	for _, m := range presets.All() {
		b.Run(m.Name, func(b *testing.B) {
			for b.Loop() {
				equilibria(b, m.Default())
			}
		})
	}
}
