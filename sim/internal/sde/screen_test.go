package sde

import (
	"slices"
	"testing"
)

// Small batches have no ceilings. As x grows, the rate of y, which has no error to show it, passes its limit path by path.
func TestCeilingsChangeNoPath(t *testing.T) {
	sys, c := parse(t, "dx = x*(1 - x/500) dt + 0.3*x dW1; dy = x*(1 - y) dt", "x = 1, y = 1")
	c.Paths, c.Dt, c.Trusted = 64, 0.01, true
	plan := NewPlan(sys, c)
	whole := advanced(t, plan.Batch(0, c.Paths), 1)
	if !whole.blocks[0].levels[0].machine.Screening() {
		t.Error("the rate is not screened while it is slow")
	}
	advanced(t, whole, 6)
	if s := whole.blocks[0]; s.levels[0].machine.Screening() || len(s.levels) == 1 {
		t.Error("no step was halved for the rate")
	}
	const small = fewestScreened / 2
	for first := 0; first < c.Paths; first += small {
		if part := advanced(t, plan.Batch(first, small), 6); !slices.Equal(part.Values(0), whole.Values(0)[first:first+small]) {
			t.Errorf("the paths from %d differ", first)
		}
	}
}
