package chart

import (
	"github.com/NimbleMarkets/ntcharts/canvas/runes"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

var strokeGlyphs = [...]rune{scene.Solid: '─', scene.Dashed: '╌', scene.Dotted: '·', scene.Thick: '━'}

// A legendFormat is the columns of a swatch and of the gap between entries.
type legendFormat struct{ swatch, gap int }

var (
	wideLegend  = legendFormat{swatch: 2, gap: 3}
	tightLegend = legendFormat{swatch: 1, gap: 2}
)

// drawLegend flows the entries over the rows of g and returns how many it used.
func drawLegend(g cell.Grid, entries []scene.Entry) int {
	if len(entries) == 0 || g.Height() == 0 {
		return 0
	}
	measure := g.Sub(cell.Rect{W: g.Width()})
	format := tightLegend
	if wideLegend.flow(measure, entries) == tightLegend.flow(measure, entries) {
		format = wideLegend
	}
	rows := format.flow(g, entries)
	if rows > g.Height() {
		g.TextRight(g.Width(), g.Height()-1, "…", cell.Dim.Style())
	}
	return min(rows, g.Height())
}

// InlayLegend sets the entries into one row of a frame's edge, and reports whether they fit.
func InlayLegend(edge cell.Grid, entries []scene.Entry) bool {
	line := cell.NewGrid(edge.Width()-1, 1, edge.Theme())
	if line.Width() == 0 || tightLegend.flow(line, entries) > 1 {
		return false
	}
	end := line.Width()
	for end > 0 && line.At(end-1, 0).Rune == 0 {
		end--
	}
	edge.Sub(cell.Rect{W: end + 2, H: 1}).Clear()
	edge.Blit(1, 0, line.Sub(cell.Rect{W: end, H: 1}))
	return true
}

// flow draws the entries and returns the rows that they need, in g or not.
func (f legendFormat) flow(g cell.Grid, entries []scene.Entry) int {
	x, y := 0, 0
	for _, e := range entries {
		width := f.swatch
		switch e.Layer.(type) {
		case scene.Point, scene.Crosshair:
			width = 1
		case scene.Heat:
			width = len(heatShades)
		case scene.Line, scene.Rule:
			if g.Theme().ASCII() { // one character cannot show dashes
				width = 3
			}
		}
		if x > 0 && x+width+1+g.Theme().Width(e.Label) > g.Width() {
			x, y = 0, y+1
		}
		for i := range width {
			glyph, style := swatch(g.Theme(), e, (float64(i)+0.5)/float64(width))
			g.Set(x+i, y, glyph, style)
		}
		x = g.TextFit(x+width+1, y, e.Label, cell.Style{}) + f.gap
	}
	return y + 1
}

// swatch is the cell a share of the way along an entry's sample.
func swatch(theme *cell.Theme, e scene.Entry, share float64) (rune, cell.Style) {
	fill := func(color cell.Color, shade rune) (rune, cell.Style) {
		if theme.Smooth() {
			return ' ', cell.Style{Bg: color}
		}
		return shade, color.Full().Style()
	}
	line := func(color cell.Color, stroke scene.Stroke) (rune, cell.Style) {
		if stroke == scene.Dashed && theme.ASCII() && share > 1.0/3 && share < 2.0/3 {
			return ' ', cell.Style{}
		}
		return strokeGlyphs[stroke], color.Bold()
	}
	switch l := e.Layer.(type) {
	case scene.Line:
		return line(l.Color, l.Stroke)
	case scene.Rule:
		return line(l.Color, l.Stroke)
	case scene.Scatter:
		return '⠪', l.Color.Bold()
	case scene.Stretch:
		if l.Shaded && theme.Smooth() {
			return fill(l.Color.Tint(), '━')
		}
		return '━', l.Color.Style()
	case scene.Point:
		return markerGlyphs[l.Marker], l.Color.Bold()
	case scene.Crosshair:
		return crosshairGlyph, cell.Text.Bold()
	case scene.Band:
		if l.Strong {
			return fill(l.Fill(), whisker)
		}
		return fill(l.Fill(), strokeGlyphs[scene.Dotted])
	case scene.Bars:
		return fill(l.Color.Muted(), runes.FullBlock)
	case scene.Zone:
		return fill(l.Color.Tint(), strokeGlyphs[scene.Dotted])
	case scene.Heat:
		return fill(cell.Heat(share), heatShade(share))
	case scene.Regions:
		return classLook(theme, l, e.Class)
	}
	return ' ', cell.Style{}
}
