package sde_test

import (
	"math"
	"testing"

	"trophic/sim/internal/fixture"
	"trophic/sim/model"
	"trophic/sim/solve"
)

// With two motions on one state, Milstein's term has products ΔW₁ΔW₂, whose mean is 0
// and not h. An Itô equation without drift keeps its mean.
func TestCrossTermsOfTwoMotionsAddNoDrift(t *testing.T) {
	s := fixture.Written(t, "dx = 0.5*sqrt(1 + x^2) dW1 + 0.5*sqrt(1 + x^2) dW2", "x = 1")
	s.TEnd, s.Dt = 1, 1.0/32
	for _, method := range []model.Method{model.Milstein, model.Auto} {
		s.Method = method
		summary, err := solve.Ensemble(t.Context(), s, solve.EnsembleOptions{Paths: 1 << 14})
		if err != nil {
			t.Fatal(err)
		}
		x := summary.States[0]
		if standardError := math.Sqrt(x.Variance / float64(summary.Paths)); !(math.Abs(x.Mean-1) < 4*standardError) {
			t.Errorf("by %s the mean is %.4f ± %.4f, want 1", method, x.Mean, standardError)
		}
	}
}
