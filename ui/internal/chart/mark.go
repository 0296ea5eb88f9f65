package chart

import (
	"slices"

	"github.com/NimbleMarkets/ntcharts/canvas/runes"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

var markerGlyphs = [...]rune{
	scene.Disc: '●', scene.Ring: '○', scene.Bullseye: '◉', scene.DoubleRing: '◎', scene.Cross: '✕',
	scene.Diamond: '◆', scene.OpenDiamond: '◇', scene.Square: '■', scene.OpenSquare: '□',
	scene.Triangle: '▲', scene.OpenTriangle: '△', scene.Plus: '✚', scene.Dot: '•', scene.Query: '?',
}

const crosshairGlyph = '╋'

// isText tells markers and tags, which curves must not overwrite, by their being bold.
func isText(c cell.Cell) bool { return c.Style.Attr&cell.Bold != 0 }

// glyph puts r in a cell and keeps the colour behind it.
func (c *canvas) glyph(col, row int, r rune, style cell.Style) {
	style.Bg = backdrop(c.grid.At(col, row))
	c.grid.Set(col, row, r, style)
}

// writeOver is Grid.Text on the colour that is already there.
func writeOver(g cell.Grid, col, row int, text string, style cell.Style) int {
	style.Bg = backdrop(g.At(col+g.Theme().Width(text)/2, row))
	return g.Text(col, row, text, style)
}

// marker draws a point. A Plus moves, so it underlines a marker that it comes to rest on, and does not hide it.
func (c *canvas) marker(p scene.Point) {
	col, row, inside := c.local(p.X, p.Y)
	switch under := c.grid.At(col, row); {
	case !inside:
	case p.Marker == scene.Plus && slices.Contains(markerGlyphs[:], under.Rune):
		c.glyph(col, row, under.Rune, cell.Style{Fg: cell.Accent, Attr: cell.Bold | cell.Underline})
	default:
		c.glyph(col, row, markerGlyphs[p.Marker], p.Color.Bold())
	}
}

// hairline draws r in a cell that shows nothing but the inside of an area.
func (c *canvas) hairline(col, row int, r rune, color cell.Color) {
	if under := c.grid.At(col, row).Rune; under == 0 || under == whisker {
		c.glyph(col, row, r, color.Style())
	}
}

func (c *canvas) moment(e scene.Moment) {
	if col, _, inside := c.local(e.At, c.Y.Min); inside {
		for row := range c.Area.H {
			c.hairline(col, row, '┊', e.Color.Muted())
		}
	}
}

func (c *canvas) crosshair(h scene.Crosshair) {
	const armColumns, armRows = 2, 1 // equal on the screen, as a cell is twice as high as wide
	if !scene.Finite(h.X) || !scene.Finite(h.Y) {
		return
	}
	col, row, inside := c.local(h.X, h.Y)
	style := cell.Text.Bold()
	if !inside {
		c.glyph(col, row, c.pointer(h.X, h.Y), style)
		return
	}
	arm := func(col, row int, r rune) {
		if !isText(c.grid.At(col, row)) {
			c.glyph(col, row, r, style)
		}
	}
	for d := -armColumns; d <= armColumns; d++ {
		arm(col+d, row, runes.LineHorizontal)
	}
	arm(col, row-armRows, runes.LineVertical)
	arm(col, row+armRows, runes.LineVertical)
	c.glyph(col, row, crosshairGlyph, style)
}

// pointer points from the edge of the plot area to a point beyond it.
func (c *canvas) pointer(x, y float64) rune {
	switch {
	case x > c.X.Max:
		return '▶'
	case x < c.X.Min:
		return '◀'
	case y > c.Y.Max:
		return '▲'
	}
	return '▼'
}
