package sde_test

import (
	"math"
	"testing"

	"trophic/sim/internal/fixture"
	"trophic/sim/solve"
)

// By Itô's isometry, ∫₀¹ t dW has the variance ⅓. Noise taken at the middle of each step
// misses that by h²/12, and at its start by about h/2.
func TestNoiseThatVariesInTimeHasItsVarianceToSecondOrder(t *testing.T) {
	const paths, step, want = 1 << 15, 1.0 / 8, 1.0 / 3
	s := fixture.Written(t, "dx = t dW", "x = 0")
	s.TEnd, s.Dt = 1, step
	summary, err := solve.Ensemble(t.Context(), s, solve.EnsembleOptions{Paths: paths})
	if err != nil {
		t.Fatal(err)
	}
	standardError := want * math.Sqrt(2.0/paths)
	if got := summary.States[0].Variance; !(math.Abs(got-want) < 4*standardError+step*step/12) {
		t.Errorf("the variance is %.4f ± %.4f, want %.4f", got, standardError, want)
	}
}
