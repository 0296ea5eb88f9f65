package chart

import (
	"math"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

// The blocks that fill a cell from the left, by eighths, are in descending order.
const leftEighth, leftSevenEighths = '▏', '▉'

func isLeftBlock(r rune) bool { return leftSevenEighths <= r && r <= leftEighth }

// shading is the colour at each eighth of a column. Text stands for none.
type shading [8]cell.Color

// shadings gives each column's share of the shaded stretches. It is nil if there are none.
func (f *Frame) shadings(layers []scene.Layer) (columns []shading) {
	slotOf := func(x float64) int { return slot(math.Round(8*f.across(x)), 8*f.Area.W+1) }
	for _, layer := range layers {
		if s, ok := layer.(scene.Stretch); ok && s.Shaded {
			if columns == nil {
				columns = make([]shading, f.Area.W)
			}
			for k := slotOf(s.From); k < slotOf(s.To); k++ {
				columns[k/8][k%8] = s.Color
			}
		}
	}
	return columns
}

// parts reduces a column to the two colours that a cell can show, keeping the first one's area.
func (s shading) parts() (left, right cell.Color, eighths int) {
	left, right = s[0], s[0]
	for _, color := range s {
		if color == left {
			eighths++
		} else {
			right = color
		}
	}
	return left, right, eighths
}

// most is the colour of the larger part.
func (s shading) most() cell.Color {
	left, right, eighths := s.parts()
	if eighths < 4 {
		return right
	}
	return left
}

// shade tints the shaded stretches from top to bottom, with their ends to an eighth of a column.
func (c *canvas) shade(layers []scene.Layer) {
	if !c.grid.Theme().Smooth() {
		return
	}
	tint := func(color cell.Color) cell.Color {
		if color == cell.Text {
			return color
		}
		return color.Tint()
	}
	for col, s := range c.shadings(layers) {
		left, right, eighths := s.parts()
		block, style := leftEighth+1-rune(eighths), cell.Style{Fg: tint(left), Bg: tint(right)}
		if eighths == len(s) {
			block, style = ' ', cell.Style{Bg: tint(left)}
		} else if left == cell.Text { // no foreground has that colour, so swap the two
			style = cell.Style{Fg: tint(right), Attr: cell.Reverse}
		}
		c.grid.Sub(cell.Rect{X: col, W: 1, H: c.Area.H}).Fill(block, style)
	}
}
