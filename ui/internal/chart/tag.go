package chart

import (
	"math"
	"unicode"

	"github.com/NimbleMarkets/ntcharts/canvas/runes"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

// tag writes a layer's short name beside it.
func (c *canvas) tag(layer scene.Layer) {
	if regions, ok := layer.(scene.Regions); ok {
		c.tagRegions(regions)
	} else if tag, ok := scene.TagOf(layer, c.X, c.Y); ok {
		c.place(tag)
	}
}

// place writes a tag near its point, where it hides least.
func (c *canvas) place(tag scene.Tag) {
	col, row, _ := c.local(tag.X, tag.Y)
	w := c.grid.Theme().Width(tag.Text)
	best, bestCol, bestRow := hidesText, 0, 0
	for _, dy := range [...]int{0, -1, 1, -2, 2} {
		for _, left := range [...]int{col + 2, col + 1, col - w/2, col - w, col - w - 1} {
			left = max(min(left, c.Area.W-w), 0)
			if cost := c.hides(left, row+dy, w) + 2*dy*dy; cost < best {
				best, bestCol, bestRow = cost, left, row+dy
			}
		}
	}
	if best < hidesText {
		writeOver(c.grid, bestCol, bestRow, tag.Text, tag.Color.Bold())
	}
}

// What it costs a tag to cover a cell of a curve or an edge, many of them, or other text.
// To stand n rows from its point costs 2n².
const hidesDots, hidesCurves, hidesText = 3, 6, math.MaxInt16

func (c *canvas) hides(left, row, width int) int {
	if row < 0 || row >= c.Area.H || left+width > c.Area.W {
		return hidesText
	}
	cost := 0
	for col := left - 2; col <= left+width+1; col++ {
		// A marker may be a column away, but words need two, or they read as one phrase.
		under := c.grid.At(col, row)
		if isText(under) && (col >= left-1 && col <= left+width || unicode.IsLetter(under.Rune)) {
			return hidesText
		}
		if col >= left && col < left+width && (runes.IsBraillePattern(under.Rune) || runes.IsLowerBlockElement(under.Rune)) {
			cost += hidesDots
		}
	}
	return min(cost, hidesCurves)
}

// tagRegions names each region at its heart, by its label or else its tag, if that fits inside it.
func (c *canvas) tagRegions(r scene.Regions) {
	for class, heart := range r.Hearts() {
		if heart < 0 || r.Classes[class].Tag == "" {
			continue
		}
		col, row, _ := c.local(r.Center(heart))
		holds := func(col int) bool {
			i := r.Index(c.point(float64(col)+0.5, float64(row)+0.5))
			return i >= 0 && r.Cells[i] == class && !isText(c.grid.At(col, row))
		}
		left, right := col, col
		for left > 0 && holds(left-1) {
			left--
		}
		for right < c.Area.W && holds(right) {
			right++
		}
		text := r.Classes[class].Label
		if text == "" || right-left < c.grid.Theme().Width(text)+2 {
			text = r.Classes[class].Tag
		}
		if right-left >= c.grid.Theme().Width(text)+2 {
			text = " " + text + " "
		}
		if w := c.grid.Theme().Width(text); w <= right-left {
			_, fill := classLook(c.grid.Theme(), r, class)
			c.grid.Text(max(min(col-w/2, right-w), left), row, text, cell.Style{Bg: fill.Bg, Attr: cell.Bold})
		}
	}
}
