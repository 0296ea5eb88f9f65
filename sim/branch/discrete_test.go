package branch_test

import (
	"math"
	"slices"
	"testing"

	"trophic/sim/analyze"
	"trophic/sim/branch"
	"trophic/sim/internal/fixture"
	"trophic/sim/phase"
)

func TestMapsHaveTheirKnownBifurcations(t *testing.T) {
	type point struct {
		kind branch.EventKind
		at   float64
	}
	for _, c := range []struct {
		equations, starts string
		lo, hi            float64
		want              []point
	}{
		{"x(t+1) = r*x*(1 - x)", "x = 0.3", 0.5, 3.56, []point{
			{branch.Transcritical, 1}, {branch.PeriodDoubling, 3}, {branch.PeriodDoubling, 1 + math.Sqrt(6)}, {branch.PeriodDoubling, 3.5440903596}}},
		{"x(t+1) = r*x*(1 - x)", "x = 0.3", 3.82, 3.845, []point{{branch.CycleFold, 1 + math.Sqrt(8)}, {branch.PeriodDoubling, 3.8414990075}}},
		{"x(t+1) = r*x^2/(1 + x^2)", "x = 1", 1, 3, []point{{branch.Fold, 2}}},
		{"x(t+1) = r*x*(1 - y); y(t+1) = x", "x = 0.3; y = 0.3", 1.5, 2.1, []point{{branch.Torus, 2}}},
		{"x(t+1) = 1 - r*x^2 + y; y(t+1) = 0.3*x", "x = 0.1; y = 0.1", -0.2, 1, []point{
			{branch.Fold, -0.1225}, {branch.PeriodDoubling, 0.3675}, {branch.PeriodDoubling, 0.9125}}},
		{"x(t+1) = x*exp(r - x + normal(0, 0.1))", "x = 1", 1, 2.4, []point{{branch.PeriodDoubling, 2}}},
	} {
		d, err := branch.Trace(t.Context(), fixture.Written(t, c.equations, c.starts, "[parameters]\nr = 1.7"), 0, c.lo, c.hi, nil)
		if err != nil || !slices.EqualFunc(d.Events, c.want, func(e branch.Event, p point) bool { return e.Kind == p.kind && math.Abs(e.Param-p.at) < 1e-7 }) {
			t.Errorf("%s has %v, not %v: %v", c.equations, d.Events, c.want, err)
		}
	}
}

func TestMapsHaveTheirKnownAttractors(t *testing.T) {
	for _, c := range []struct {
		equations, starts string
		kind              branch.AttractorKind
		exponent          float64
	}{
		{"x(t+1) = 2.9*x*(1 - x)", "x = 0.3", branch.AtEquilibrium, math.Log(0.9)},
		{"x(t+1) = 3.2*x*(1 - x)", "x = 0.3", branch.OnCycle, math.Log(0.16) / 2},
		{"x(t+1) = 1 - 1.4*x^2 + y; y(t+1) = 0.3*x", "x = 0.1; y = 0.1", branch.InChaos, 0.41922},
		{"x(t+1) = 2.05*x*(1 - y); y(t+1) = x", "x = 0.3; y = 0.3", branch.OnTorus, 0},
		{"x(t+1) = x + 1", "x = 0", branch.Undecided, 0},
	} {
		a, err := branch.AttractorOf(t.Context(), fixture.Written(t, c.equations, c.starts))
		if err != nil || a.Kind != c.kind || !(math.Abs(a.Lyapunov-c.exponent) < 2e-3) {
			t.Errorf("%s has %+v: %v", c.equations, a, err)
		}
	}
}

func TestAFixedPointIsJudgedByItsMultipliers(t *testing.T) {
	for r, want := range map[float64]phase.Stability{1.5: phase.Stable, 2: phase.Marginal, 2.5: phase.Unstable} {
		s := fixture.Written(t, "x(t+1) = x*exp(r - x + normal(0, 0.1))", "x = 1", "[parameters]\nr = 1").WithParam(0, r)
		set, err := phase.Equilibria(t.Context(), s)
		if err != nil || len(set.Points) != 2 || set.Points[1].Stability != want || math.Abs(real(set.Points[1].Eigenvalues[0])-(1-r)) > 1e-9 {
			t.Errorf("r = %g gives %+v: %v", r, set, err)
		}
		if _, err := analyze.Check(t.Context(), s, analyze.Quick); err != nil {
			t.Error(err)
		}
	}
}
