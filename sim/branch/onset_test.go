package branch_test

import (
	"math"
	"testing"

	"trophic/sim/branch"
	"trophic/sim/internal/fixture"
)

// In Bautin's normal form, r′ = r(μ + 2r² − r⁴), a stable cycle with r² = 1 + √(1 + μ) is
// born at μ = −1. No equilibrium changes there, so only the cycles can show the place.
func TestCyclesAreFollowedToTheFoldAtWhichTheyBegin(t *testing.T) {
	const onset, within = 0.71, 0.01
	s := fixture.Written(t, "q = x^2 + y^2; m = p - 1.71 + 2*q - q^2; x' = m*x - y; y' = m*y + x", "x = 2; y = 0", "[parameters]", "p = 1")
	s.TEnd = 30
	d, err := branch.Trace(t.Context(), s, 0, 0, 2, nil)
	if err != nil {
		t.Fatal(err)
	}
	first := math.Inf(1)
	for _, c := range d.Cycles {
		for i, p := range c.Params {
			if radius := math.Sqrt(1 + math.Sqrt(max(0, p-onset))); math.Abs(c.High[i][0]-radius) < 0.01 {
				first = min(first, p)
			}
		}
	}
	if !(math.Abs(first-onset) < within) {
		t.Errorf("the stable cycles begin at p = %g, want %g ± %g", first, onset, within)
	}
}
