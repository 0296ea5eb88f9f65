package branch_test

import (
	"math"
	"testing"

	"trophic/sim/branch"
	"trophic/sim/internal/fixture"
	"trophic/sim/phase"
)

func TestAttractorsAreNamed(t *testing.T) {
	none := math.NaN()
	for _, c := range []struct {
		name, equations, starts string
		p                       float64
		kind                    branch.AttractorKind
		period, exponent, error float64
	}{
		{"a node", "x' = x*(p - x)", "x = 0.01", 2, branch.AtEquilibrium, none, -2, 1e-9},
		{"a slow focus", "x' = -p*x - y; y' = x - p*y", "x = 1; y = 0", 1e-3, branch.AtEquilibrium, none, -1e-3, 1e-9},
		{"a late invader", "x' = 1 - x; y' = y*(p*x - y)", "x = 2; y = 1e-200", 0.01, branch.AtEquilibrium, none, -0.01, 1e-9},
		{"a limit cycle", bautin, "x = 2; y = 0", -0.5, branch.OnCycle, 2 * math.Pi, 0, 0},
		{"a weak cycle", "m = p - x^2 - y^2; x' = m*x - y; y' = m*y + x", "x = 1; y = 0", 1e-3, branch.OnCycle, 2 * math.Pi, 0, 0},
		{"a cycle without its invader", circle + "z' = z*(x^2 - p)", "x = 2; y = 0; z = 0", 0.1, branch.OnCycle, 2 * math.Pi, 0, 0},
		{"a switch", "x' = y; y' = -x - 0.2*y + if(y > 0, p, -p)", "x = 1; y = 1", 1, branch.OnCycle, 2 * math.Pi / math.Sqrt(0.99), 0, 0},
		{"a centre", "x' = -p*y; y' = p*x", "x = 1; y = 0", 2, branch.OnCycle, math.Pi, 0, 0},
		{"seasons", "x' = sin(t) - p*x", "x = 0", 0.5, branch.OnCycle, 2 * math.Pi, -0.5, 1e-7},
		{"a torus", circle + "k = p - u^2 - v^2; u' = k*u - sqrt(2)*v; v' = k*v + sqrt(2)*u", "x = 1; y = 0; u = 0.1; v = 0", 1, branch.OnTorus, none, 0, 1e-3},
		{"two seasons", "x' = sin(t) + sin(sqrt(2)*t) - p*x", "x = 0", 1, branch.OnTorus, none, -1, 1e-3},
		// The exponents are from Sprott, "Chaos and time-series analysis".
		{"Lorenz", lorenz, "x = 1; y = 1; z = 1", 28, branch.InChaos, none, 0.9056, 0.03},
		{"Rössler", rossler, "x = 1; y = 1; z = 1", 5.7, branch.InChaos, none, 0.0714, 0.006},
		{"transient chaos", lorenz, "x = 1; y = 1; z = 1", 22, branch.AtEquilibrium, none, -0.087, 0.01},
		{"a blow-up", "x' = p*x^2", "x = 1", 1, branch.Undecided, none, none, 0},
		{"endless growth", "x' = p", "x = 1", 1, branch.Undecided, none, none, 0},
	} {
		near := func(got, want, within float64) bool {
			return math.Abs(got-want) <= within || math.IsNaN(got) && math.IsNaN(want)
		}
		got, err := branch.AttractorOf(t.Context(), parse(t, c.equations, c.starts).WithParam(0, c.p))
		if err != nil || got.Kind != c.kind || !near(got.Period, c.period, 1e-6) || !near(got.Lyapunov, c.exponent, c.error) || (got.Why != "") != (c.kind == branch.Undecided) {
			t.Errorf("%s: got %+v, %v", c.name, got, err)
		}
	}
}

func TestOrbitsListsUnstableCyclesToo(t *testing.T) {
	orbits, err := branch.Orbits(t.Context(), parse(t, bautin, "x = 0.1; y = 0").WithParam(0, -0.75))
	if err != nil || len(orbits) != 2 || orbits[0].Stability == orbits[1].Stability {
		t.Fatalf("%d orbits, %v", len(orbits), err)
	}
	for _, o := range orbits {
		want := map[phase.Stability]float64{phase.Stable: 1.5, phase.Unstable: 0.5}[o.Stability]
		for _, p := range o.Points {
			if math.Abs(p[0]*p[0]+p[1]*p[1]-want) > 1e-4 {
				t.Fatalf("the %s cycle passes %v", o.Stability, p)
			}
		}
	}
}

func TestAnOrbitRoundACentreIsNotCalledStable(t *testing.T) {
	orbits, err := branch.Orbits(t.Context(), fixture.Written(t, "x' = x*(1 - y); y' = y*(x - 2)", "x = 1; y = 1"))
	if err != nil || len(orbits) != 1 || orbits[0].Stability != phase.Marginal {
		t.Errorf("%d orbits, %v", len(orbits), err)
	}
}
