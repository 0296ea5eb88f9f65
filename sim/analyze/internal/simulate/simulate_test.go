package simulate

import (
	"math"
	"slices"
	"testing"

	"trophic/sim/analyze/internal/growth"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/fixture"
)

// compiled averages the states, all populations, and then the square of the first.
func compiled(t *testing.T, equations, starts string) (*System, []float64) {
	t.Helper()
	s := fixture.Written(t, equations, starts)
	spec := Spec{Process: growth.Of(s.System(), 0)}
	for i := range s.Init {
		spec.Logged, spec.Growth = append(spec.Logged, true), append(spec.Growth, s.System().LogGrowth(i))
		spec.Averaged = append(spec.Averaged, expr.State(i))
	}
	spec.Averaged = append(spec.Averaged, expr.Mul(expr.State(0), expr.State(0)))
	spec.Tracked = spec.Logged
	return Compile(spec), s.Init
}

func TestATrajectoryAveragesOverANeutralCycle(t *testing.T) {
	sys, start := compiled(t, "x' = x*(2 - y)\ny' = y*(x - 3)", "x = 1;y = 1")
	got, err := sys.Trajectory(t.Context(), nil, start, Settings{Effort: Full}, new(Work))
	// Volterra's principle: the means are the equilibrium.
	if err != nil || got.Ending != Settled || math.Abs(got.Averages[0].Value-3) > 1e-5 || math.Abs(got.Averages[1].Value-2) > 1e-5 {
		t.Errorf("%+v, %v", got, err)
	}
}

func TestATrajectoryTellsWhoLeavesAndWhoEscapes(t *testing.T) {
	sys, start := compiled(t, "x' = x*(1 - x)\ny' = y*(x - 1.5)", "x = 3;y = 1")
	got, _ := sys.Trajectory(t.Context(), nil, start, Settings{Effort: Full}, new(Work))
	if got.Ending != Settled || !slices.Equal(got.Stays, []bool{true, false}) {
		t.Errorf("a starving predator: %+v", got)
	}
	sys, start = compiled(t, "x' = x*(1 + tanh(x))", "x = 1")
	got, _ = sys.Trajectory(t.Context(), nil, start, Settings{Effort: Full}, new(Work))
	if got.Ending != Escaped {
		t.Errorf("endless growth: %+v", got)
	}
	sys, start = compiled(t, "x' = x*(1 + x)", "x = 1")
	got, _ = sys.Trajectory(t.Context(), nil, start, Settings{Effort: Full}, new(Work))
	if got.Ending != BlownUp {
		t.Errorf("a blow-up: %+v", got)
	}
}

func TestSamplingFindsTheMomentsOfAGammaLaw(t *testing.T) {
	sys, start := compiled(t, "dx = x*(1 - x) dt + 0.8*x dW", "x = 30")
	got, err := sys.Sample(t.Context(), nil, start, 1, Full, new(Work))
	// E x = r − σ²/2, and E x² = r E x.
	for k, moment := range got {
		if err != nil || math.Abs(moment.Value-0.68) > moment.Margin()+1e-9 || moment.Margin() > 0.01 {
			t.Errorf("moment %d is %+v, %v", k+1, moment, err)
		}
	}
	quick, _ := sys.Sample(t.Context(), nil, start, 1, Quick, new(Work))
	if !quick[0].Pending {
		t.Errorf("Quick has sampled: %+v", quick)
	}
}

func TestOnlyWeakNoiseHoldsAPopulationAboveItsThreshold(t *testing.T) {
	for noise, want := range map[string]bool{"0.02": true, "0.6": false} {
		sys, start := compiled(t, "dx = x*(x - 0.2)*(1 - x) dt + "+noise+"*x dW", "x = 1")
		if holds, known := sys.Holds(t.Context(), nil, start, 1, 1, Full, new(Work)); holds != want || !known {
			t.Errorf("σ = %s: holds %v, known %v", noise, holds, known)
		}
	}
}

// A population this noisy sinks far below the attractor of its drift, and takes long to get there, but does not go on falling.
func TestARoughTrialTellsADeclineFromSettling(t *testing.T) {
	for drift, want := range map[string]bool{"(1 - x)": true, "(x - 0.6)*(1 - x)": false} {
		sys, start := compiled(t, "dx = x*"+drift+" dt + 0.9*x dW", "x = 0.6")
		if holds, known := sys.Holds(t.Context(), nil, start, 1, 1, Rough, new(Work)); holds != want || !known {
			t.Errorf("%s: holds %v, known %v", drift, holds, known)
		}
	}
}

func TestRegressionRemovesWhatTheControlsExplain(t *testing.T) {
	control := []float64{1, 2, 3, 4, 5, 6, 7, 9}
	draws := make([]float64, len(control))
	for k, c := range control {
		draws[k] = 5 + 2*c
	}
	if got := regress([][]float64{draws}, [][]float64{control})[0]; math.Abs(got.Value-5) > 1e-12 || got.Error > 1e-12 {
		t.Errorf("the intercept is %+v", got)
	}
}

func TestARegressionIsNotTakenFarOutsideItsData(t *testing.T) {
	control, draws := []float64{1, 2, 3, 4, 5, 6, 7, 9}, []float64{5, 7, 6, 9, 8, 8, 11, 10}
	for k := range control {
		control[k] = 1 + 1e-4*control[k]
	}
	if got := regress([][]float64{draws}, [][]float64{control})[0]; got.Value != 8 || got.Error > 1 {
		t.Errorf("%+v", got)
	}
}
