package phase_test

import (
	"math"
	"testing"

	"trophic/sim/internal/fixture"
	"trophic/sim/model"
	"trophic/sim/phase"
)

func allEquilibria(t *testing.T, s model.Scenario) []phase.Equilibrium {
	t.Helper()
	set, err := phase.Equilibria(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	return set.Points
}

func TestCovarianceIsItsClosedForm(t *testing.T) {
	for _, c := range []struct {
		equations string
		want      [3]float64 // of x, of the pair, and of y
	}{
		// A damped oscillator has variances σ²/(2γω²) and σ²/(2γ).
		{"dx = y dt; dy = (-4*x - 0.5*y) dt + 0.3 dW", [3]float64{0.09 / 4, 0, 0.09}},
		// Two decays under one noise have gᵢgⱼ/(aᵢ + aⱼ).
		{"dx = -x dt + 0.2 dW; dy = -3*y dt - 0.5 dW", [3]float64{0.02, -0.025, 0.25 / 6}},
		// Logistic growth has σ²K²/(2r), whatever the units.
		{"dx = x*(1 - x/1e9) dt + 0.1*x dW1; dy = 2*y*(1 - y/1e-6) dt + 0.1*y dW2", [3]float64{5e15, 0, 2.5e-15}},
	} {
		s, found := fixture.Written(t, c.equations, "x=1; y=1"), 0
		for _, e := range allEquilibria(t, s) {
			got, ok := phase.Covariance(s, e)
			if !ok {
				continue
			}
			found++
			if math.Abs(got[0][0]/c.want[0]-1)+math.Abs(got[1][1]/c.want[2]-1)+math.Abs(got[0][1]-c.want[1])/math.Sqrt(c.want[0]*c.want[2]) > 1e-9 {
				t.Errorf("%s: got %v, want %v", c.equations, got, c.want)
			}
		}
		if found != 1 {
			t.Errorf("%s: %d equilibria have a covariance", c.equations, found)
		}
	}
}

// The saddle of x′ = −x, y′ = y + x² has the stable manifold y = −x²/3, and the unstable one x = 0.
func TestSeparatricesAreTheManifolds(t *testing.T) {
	s := fixture.Written(t, "x' = -x; y' = y + x^2", "x=-1; y=-1")
	all, err := phase.Separatrices(t.Context(), s, allEquilibria(t, s), 0, square(-2, 2).Window)
	if err != nil || len(all) == 0 {
		t.Fatal(all, err)
	}
	for _, branch := range all {
		if end := branch.Curve[len(branch.Curve)-1]; math.Hypot(end.X, end.Y) < 2 {
			t.Errorf("a branch ends in view, at %v", end)
		}
		for _, at := range branch.Curve {
			if branch.Stable && math.Abs(at.Y+at.X*at.X/3) > 1e-4*(1+at.X*at.X) || !branch.Stable && at.X != 0 {
				t.Fatalf("%v is off its manifold (stable: %v)", at, branch.Stable)
			}
		}
	}
}

// Between equal competitors that each exclude the other, the one that starts ahead wins.
func TestBasinsMeetOnTheDiagonal(t *testing.T) {
	s := fixture.Written(t, "x' = x*(1 - x - 2*y); y' = y*(1 - y - 2*x)", "x=1; y=1")
	basins := phase.NewBasins(s, 0, square(0, 2).Window, []phase.Curve{{{X: 1}}, {{Y: 1}}}, []phase.Curve{{{X: 1.0 / 3, Y: 1.0 / 3}}})
	for at, want := range map[phase.Point]int{{X: 1.001, Y: 1}: 0, {X: 1, Y: 1.001}: 1, {X: 0.01, Y: 0.02}: 1, {X: -1, Y: 1}: -1} {
		if got, err := basins.At(t.Context(), at); got != want || err != nil {
			t.Errorf("%v leads to %d, not %d (%v)", at, got, want, err)
		}
	}
}
