package branch

import (
	"math"
	"testing"

	"trophic/sim/internal/fixture"
	"trophic/sim/phase"
)

const hutchinson = "x' = x*(1 - x(t - tau))"

func TestCriticalDelays(t *testing.T) {
	// x′ = −a x − b x(t − τ) has its first Hopf point here.
	critical := func(a, b float64) float64 { return math.Acos(-a/b) / math.Sqrt(b*b-a*a) }
	for _, c := range []struct {
		equations, starts string
		hi                float64
		want              []float64
	}{
		{hutchinson, "x = 0.5", 15, []float64{math.Pi / 2, 5 * math.Pi / 2, 9 * math.Pi / 2}},
		{"x' = x*(1 - x(t - tau*x))", "x = 0.5", 3, []float64{math.Pi / 2}},
		{"x' = 0.2*x(t - tau)/(1 + x(t - tau)^10) - 0.1*x", "x = 1.2", 20, []float64{critical(0.1, 0.4)}},
		{"x' = 3*x(t - tau)*exp(-x(t - tau)) - x", "x = 1", 10, nil},
		{"x' = x*(y(t - tau) - 1)\ny' = -x*(y(t - tau) - 1)", "x = 1; y = 2", 3, []float64{math.Pi / 4}},
	} {
		s := fixture.Written(t, c.equations, c.starts, "[parameters]", "tau = 1")
		d, err := Equilibria(t.Context(), s, 0, 0, c.hi)
		if err != nil || !d.Complete() || len(d.Events) != len(c.want) {
			t.Errorf("%s: %v, %+v, %+v", c.equations, err, d.Gaps, d.Events)
			continue
		}
		for k, e := range d.Events {
			if e.Kind != Hopf || e.Criticality != "" || math.Abs(e.Param-c.want[k]) > 1e-8 {
				t.Errorf("%s: got %+v, want a Hopf point at %v", c.equations, e, c.want[k])
			}
		}
		for _, curve := range d.Curves {
			if last := len(curve.Params) - 1; curve.Points[0][0] > 0 && (curve.Stability == phase.Stable) != (c.want == nil || curve.Params[last] < c.want[0]+1e-6) {
				t.Errorf("%s: %s from %v to %v", c.equations, curve.Stability, curve.Params[0], curve.Params[last])
			}
		}
	}
}

func TestWhatDelaysLeaveOpenIsAGap(t *testing.T) {
	for equations, starts := range map[string]string{
		"x' = x*(1 - x(t - tau*(2 + sin(t))))":    "x = 0.5",
		"x' = if(x(t - tau) > 1, -1, 1)":          "x = 0.5",
		"x' = y(t - tau) - 2*x*y\ny' = 2*x*y - y": "x = 0.9; y = 0.1",
	} {
		d, err := Equilibria(t.Context(), fixture.Written(t, equations, starts, "[parameters]", "tau = 1"), 0, 0.1, 3)
		if err != nil || d.Complete() || len(d.Events) > 0 {
			t.Errorf("%s: %v, %+v", equations, err, d)
		}
	}
}

func TestAttractorsWithDelays(t *testing.T) {
	for _, c := range []struct {
		equations string
		kind      AttractorKind
		period    float64
	}{
		{"x' = x*(1 - x(t - 1.5))", AtEquilibrium, 0},
		{"x' = x*(1 - x(t - 1.5707))", Undecided, 0}, // a spiral that closes too slowly to see
		{"x' = -2*tanh(x(t - 1))", OnCycle, 4},       // Kaplan and Yorke: an odd feedback has four times the lag
		{"x' = 0.2*x(t - 17)/(1 + x(t - 17)^10) - 0.1*x", Undecided, 0},
	} {
		a, err := AttractorOf(t.Context(), fixture.Written(t, c.equations, "x = 0.5"))
		if err != nil || a.Kind != c.kind || c.period > 0 && math.Abs(a.Period-c.period) > 1e-4 {
			t.Errorf("%s: %v, %+v", c.equations, err, a)
		}
	}
}

func TestOscillationsAreSampledBeyondTheCriticalDelay(t *testing.T) {
	d, err := WithoutMeans(t.Context(), fixture.Written(t, hutchinson, "x = 0.5", "[parameters]", "tau = 1"), 0, 1, 2, nil)
	if err != nil || len(d.Cycles) != 1 {
		t.Fatalf("%v, %d stretches", err, len(d.Cycles))
	}
	// Near its birth the cycle has the amplitude √(40ε/(3π − 2)), where ε = τ − π/2.
	c := d.Cycles[0]
	amplitude, want := (c.High[1][0]-c.Low[1][0])/2, math.Sqrt(40*(c.Params[1]-math.Pi/2)/(3*math.Pi-2))
	if !c.Sampled || c.Params[0] < math.Pi/2 || c.Params[0] > 1.6 || math.Abs(amplitude/want-1) > 0.05 {
		t.Errorf("from %v, with the amplitude %v, not %v", c.Params[0], amplitude, want)
	}
}
