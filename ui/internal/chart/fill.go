package chart

import (
	"image"
	"math"
	"sort"

	ntcanvas "github.com/NimbleMarkets/ntcharts/canvas"
	"github.com/NimbleMarkets/ntcharts/canvas/graph"
	"github.com/NimbleMarkets/ntcharts/canvas/runes"
	"github.com/charmbracelet/lipgloss"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

const (
	eighth    = 1.0 / 8
	edgePlay  = 0.2 // rows
	whisker   = '⡇'
	whiskerAt = 2 // columns from one to the next
)

// backdrop is the colour that a new glyph in a cell should stand on: the one
// that covers most of it. An area wins a near tie with the bare background, or
// a curve just inside a band's edge would seem to lie outside.
func backdrop(c cell.Cell) cell.Color {
	if !isEdge(c.Rune) {
		return c.Style.Bg
	}
	if share := inked(c); share >= 0.5 || share >= 0.5-eighth && c.Style.Bg == cell.Text {
		return c.Style.Fg
	}
	return c.Style.Bg
}

// isEdge reports whether a glyph parts a cell between two areas.
func isEdge(r rune) bool { return runes.IsLowerBlockElement(r) || isLeftBlock(r) }

// inked is the share of a block element's cell that has the foreground colour.
func inked(c cell.Cell) float64 {
	share := float64(c.Rune-runes.LowerBlockOne+1) * eighth
	if isLeftBlock(c.Rune) {
		share = float64(leftEighth+1-c.Rune) * eighth
	}
	if c.Style.Attr&cell.Reverse != 0 {
		return 1 - share
	}
	return share
}

// flatten gives a cell on the edge of an area the one colour that covers most of it.
func (c *canvas) flatten(col, row int) {
	if under := c.grid.At(col, row); isEdge(under.Rune) && c.grid.Theme().Smooth() {
		c.grid.Set(col, row, ' ', cell.Style{Bg: backdrop(under)})
	}
}

// split colours the bottom share of a cell in one colour and the rest in
// another, to the nearest eighth. Text stands for the terminal's background.
func (c *canvas) split(col, row int, share float64, lower, upper cell.Color) {
	eighths := math.Round(share * 8)
	block := runes.LowerBlockElementFromFloat64(eighths / 8)
	switch {
	case eighths <= 0 || lower == upper:
		c.grid.Set(col, row, ' ', cell.Style{Bg: upper})
	case eighths >= 8:
		c.grid.Set(col, row, ' ', cell.Style{Bg: lower})
	case lower == cell.Text: // no foreground has that colour, so swap the two
		c.grid.Set(col, row, block, cell.Style{Fg: upper, Attr: cell.Reverse})
	default:
		c.grid.Set(col, row, block, cell.Style{Fg: lower, Bg: upper})
	}
}

// column colours one column between two values of y.
func (c *canvas) column(col int, low, high float64, color cell.Color) {
	top, bottom := max(c.down(high), 0), min(c.down(low), float64(c.Area.H))
	if !(top < bottom) {
		return
	}
	for row := int(top); float64(row) < bottom; row++ {
		above, below := max(top-float64(row), 0), max(float64(row+1)-bottom, 0)
		cover, old := 1-above-below, c.grid.At(col, row)
		color, under := color, backdrop(old)
		if under == color && color == color.Tint() { // where two tints overlap
			color = color.Soft()
		}
		switch {
		case runes.IsLowerBlockElement(old.Rune) && old.Style.Fg == color.Tint() && color != color.Tint():
			// A cell cannot show the edges of two nested bands: it keeps the outer one.
			old.Style.Fg = color
			if cover >= inked(old)/2 {
				c.grid.Set(col, row, old.Rune, old.Style)
			}
		case above >= below:
			c.split(col, row, cover, color, under)
		default:
			c.split(col, row, 1-cover, under, color)
		}
	}
}

// band is a fill. Without tints a curve would wipe out any shading that it
// crosses, so an outer band is its dotted edges and an inner one a row of whiskers.
func (c *canvas) band(b scene.Band) {
	tinted := c.grid.Theme().Smooth()
	if !b.Strong && !tinted {
		c.line(scene.Line{X: b.X, Y: b.Low, Color: b.Color.Muted(), Stroke: scene.Dotted})
		c.line(scene.Line{X: b.X, Y: b.High, Color: b.Color.Muted(), Stroke: scene.Dotted})
		return
	}
	xs := b.X[:min(len(b.X), len(b.Low), len(b.High))]
	low, high := math.NaN(), math.NaN()
	for col := range c.Area.W {
		low, high = c.steady(low, c.meanOver(col, xs, b.Low)), c.steady(high, c.meanOver(col, xs, b.High))
		if tinted {
			c.column(col, low, high, b.Fill())
		} else if col%whiskerAt == 0 {
			p := c.pen(b.Color, scene.Solid)
			p.segment(float64(col), c.down(low), float64(col), c.down(high))
			p.flush()
		}
	}
}

// steady keeps an edge where it was until it has clearly moved. Else sampling
// noise in a level edge would turn whole cells on and off.
func (c *canvas) steady(was, is float64) float64 {
	if math.Abs(c.down(is)-c.down(was)) < edgePlay {
		return was
	}
	return is
}

// meanOver is a curve's mean height across a column, or NaN unless it spans the column.
func (c *canvas) meanOver(col int, xs, ys []float64) (mean float64) {
	const samples = 4 // two for each column of dots
	for k := range samples {
		x, _ := c.point(float64(col)+(float64(k)+0.5)/samples, 0)
		i := sort.SearchFloat64s(xs, x)
		if i == 0 || i == len(xs) {
			return math.NaN()
		}
		share := (x - xs[i-1]) / (xs[i] - xs[i-1])
		mean += ((1-share)*ys[i-1] + share*ys[i]) / samples
	}
	return mean
}

// bars gives each column the mean height over its width, which keeps areas
// right however the bins fall on the columns. Only an empty column is blank.
func (c *canvas) bars(b scene.Bars) {
	bins := min(len(b.Heights), len(b.Edges)-1)
	blocks := ntcanvas.New(1, c.Area.H)
	_, least := c.point(0, c.down(0)-eighth)
	for col := range c.Area.W {
		from, _ := c.point(float64(col), 0)
		to, _ := c.point(float64(col+1), 0)
		area := 0.0
		for i := max(sort.SearchFloat64s(b.Edges, from)-1, 0); i < bins && b.Edges[i] < to; i++ {
			area += b.Heights[i] * max(min(b.Edges[i+1], to)-max(b.Edges[i], from), 0)
		}
		if area > 0 {
			c.bar(col, max(area/(to-from), least), b.Color.Muted(), &blocks)
		}
	}
}

// bar has ntcharts stack the blocks of a column. Where backgrounds show, a full block is one, so that a curve can cross it.
func (c *canvas) bar(col int, height float64, color cell.Color, blocks *ntcanvas.Model) {
	blocks.Clear()
	rows := min(float64(c.Area.H)-c.down(height), float64(c.Area.H))
	graph.DrawColumnBottomToTop(blocks, image.Pt(0, c.Area.H-1), rows, lipgloss.Style{})
	for row := range c.Area.H {
		switch block := blocks.Cell(image.Pt(0, row)).Rune; {
		case block == runes.FullBlock && c.grid.Theme().Smooth():
			c.grid.Set(col, row, ' ', cell.Style{Bg: color})
		case block != runes.Null:
			c.glyph(col, row, block, color.Style())
		}
	}
}

// zone is a tint, or two dotted edges where there are no tints.
func (c *canvas) zone(z scene.Zone) {
	if !c.grid.Theme().Smooth() {
		c.rule(scene.Rule{At: z.From, Color: z.Color.Muted(), Stroke: scene.Dotted})
		c.rule(scene.Rule{At: z.To, Color: z.Color.Muted(), Stroke: scene.Dotted})
		return
	}
	for col := range c.Area.W {
		c.column(col, z.From, z.To, z.Color.Tint())
	}
}
