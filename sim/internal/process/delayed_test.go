package process

import (
	"math"
	"testing"

	"trophic/sim/internal/fixture"
)

func TestAResumedPathKeepsItsHistory(t *testing.T) {
	for _, noise := range []float64{0, 0.2} {
		s := fixture.Written(t, "dx = x*(1 - x(t - 2)) dt + s*x dW", "x = 0.5", "[parameters]", "s = 0", "[[events]]", "every = 3", `set = { x = "x/2" }`)
		c := Config{Params: s.Params, Init: s.Init}
		first, second := NewPath(s.System(), c), NewPath(s.System(), c)
		if err := first.Advance(t.Context(), 10); err != nil {
			t.Fatal(err)
		}
		second.Resume(first.Checkpoint())
		for _, p := range []*Path{first, second} {
			p.SetParams([]float64{noise})
			if err := p.Advance(t.Context(), 20); err != nil {
				t.Fatal(err)
			}
		}
		if a, b := first.State()[0], second.State()[0]; math.Abs(a/b-1) > 1e-8 || (first.Step() > 0) != (noise > 0) {
			t.Errorf("with noise %v, the path ends at %v on steps of %v, and its copy at %v", noise, a, first.Step(), b)
		}
	}
}
