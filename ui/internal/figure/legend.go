package figure

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

// Lengths in points, in proportion to the legend's type.
const (
	legendRow   = 14
	swatchWidth = 18
	swatchGap   = 4
	entryGap    = 12
)

// A legend is entries flowed into rows above the panels, where they cover no data.
type legend []placedEntry

type placedEntry struct {
	scene.Entry
	x   vg.Length
	row int
}

func setLegend(entries []scene.Entry, width vg.Length) legend {
	var l legend
	x, row := vg.Length(0), 0
	for _, e := range entries {
		e.Label = printable(e.Label)
		needs := swatchWidth + swatchGap + textStyle(tickSize, nil).Width(e.Label)
		if x > 0 && x+needs > width {
			x, row = 0, row+1
		}
		if row == mostLines {
			return append(l, placedEntry{Entry: scene.Entry{Label: "…"}, row: row})
		}
		l = append(l, placedEntry{e, x, row})
		x += needs + entryGap
	}
	return l
}

func (l legend) height() vg.Length {
	if len(l) == 0 {
		return 0
	}
	return vg.Length(l[len(l)-1].row+1) * legendRow
}

func (l legend) draw(c draw.Canvas) {
	style := textStyle(tickSize, color.Black)
	style.YAlign = draw.YCenter
	for _, e := range l {
		x, y := c.Min.X+e.x, c.Max.Y-(vg.Length(e.row)+0.5)*legendRow
		swatch := c
		swatch.Rectangle = vg.Rectangle{Min: vg.Point{X: x, Y: y - tickSize/2}, Max: vg.Point{X: x + swatchWidth, Y: y + tickSize/2}}
		drawSwatch(swatch, e.Entry)
		c.FillText(style, vg.Point{X: x + swatchWidth + swatchGap, Y: y}, e.Label)
	}
}

func drawSwatch(c draw.Canvas, e scene.Entry) {
	middle, whole := c.Center(), []vg.Rectangle{c.Rectangle}
	switch l := e.Layer.(type) {
	case scene.Line:
		c.StrokeLine2(lineStyle(l.Color, l.Stroke), c.Min.X, middle.Y, c.Max.X, middle.Y)
	case scene.Rule:
		c.StrokeLine2(lineStyle(l.Color, l.Stroke), c.Min.X, middle.Y, c.Max.X, middle.Y)
	case scene.Point:
		drawMarker(c, middle, l.Marker, l.Color)
	case scene.Crosshair:
		drawCrosshair(c, middle)
	case scene.Band:
		fillBoxes(c, whole, l.Fill())
	case scene.Bars:
		fillBoxes(c, whole, l.Color.Muted())
	case scene.Zone:
		fillBoxes(c, whole, l.Color.Tint())
	case scene.Scatter:
		for _, share := range []float64{0.2, 0.5, 0.8} {
			fillBoxes(c, []vg.Rectangle{speck(vg.Point{X: c.X(share), Y: c.Y(0.5)})}, l.Color)
		}
	case scene.Stretch:
		fillBoxes(c, whole, l.Color.Tint())
	case scene.Regions:
		fillClass(c, whole, l.Classes[e.Class], l.Pale)
	case scene.Heat:
		for step := range swatchWidth {
			share := float64(step) / swatchWidth
			whole[0].Min.X = c.X(share)
			fillBoxes(c, whole, cell.Heat(share))
		}
	}
}
