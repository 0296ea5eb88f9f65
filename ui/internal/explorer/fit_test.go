package explorer

import (
	"testing"
	"testing/synctest"

	"trophic/sim/fit"
	"trophic/ui/internal/view"
)

func TestFitMovesTheSlidersAndUndoTakesItBack(t *testing.T) {
	file := modelFileOf(t, "equations = \"x' = k\"\nt_end = 2\n[initial]\nx = 0\n[parameters]\nk = 1")
	synctest.Test(t, func(t *testing.T) {
		u := sit(t, file, func(c *Config) {
			c.Target.View.Data = &view.Data{Data: &fit.Data{Times: []float64{1, 2}, Columns: []fit.Column{{Name: "x", Values: []float64{5, 5}}}}}
		})
		u.wait(0).wait(0).sees("misfit 25")
		u.press("F").enter("kk").sees("unknown parameter or state").enter("k").wait(0).sees("standard error")
		u.press("esc").wait(0).wait(0).sees("misfit 5 ")
		u.press("u").wait(0).wait(0).sees("misfit 25")
	})
}
