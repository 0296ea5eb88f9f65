package chart

import (
	"testing"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

func TestAShadedStretchEndsToAnEighthAndStaysUnderCurves(t *testing.T) {
	frame, g := unit(4, 2, trueColor)
	tint := cell.Warn.Tint()
	frame.Draw(g, level(0.5, cell.Text, scene.Solid), scene.Stretch{From: 0.25, To: 2.125, Color: cell.Warn, Shaded: true})
	for col, want := range []cell.Cell{
		{Rune: '▎', Style: cell.Style{Fg: tint, Attr: cell.Reverse}}, {Style: cell.Style{Bg: tint}}, {Rune: '▏', Style: tint.Style()}, {},
	} {
		if got := g.At(col, 0); got != want {
			t.Errorf("column %d is %+v, not %+v", col, got, want)
		}
		if got := g.At(col, 1); (got.Style.Bg == tint) != (col < 2) || isLeftBlock(got.Rune) {
			t.Errorf("the curve in column %d is %+v", col, got)
		}
	}
}
