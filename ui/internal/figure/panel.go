package figure

import (
	"image/color"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

// Lengths in points. Ticks are far enough apart for their labels, which are wider than high.
const (
	tickSpacingX = 50
	tickSpacingY = 28
	leastTicks   = 4   // asked for; rounding may leave fewer, and a scale needs two
	labelShare   = 0.8 // of a panel's side; the rest may be the other axis
	tickLength   = 3.5
	axisPadding  = 4
)

func newPlot(panel scene.Panel, size vg.Point, sharesX bool) *plot.Plot {
	panel.X, panel.Y = panel.X.Usable(), panel.Y.Usable()
	p := plot.New()
	p.BackgroundColor = nil
	restyle(&p.Title.TextStyle, tickSize)
	p.Title.Text, p.Title.Padding = wrapped(panel.Title, p.Title.TextStyle, size.X), axisPadding
	setAxis(&p.X, panel.X, size.X, tickSpacingX, !sharesX)
	setAxis(&p.Y, panel.Y, size.Y, tickSpacingY, true)
	if panel.Bare {
		p.HideAxes()
	}
	p.Add(layers(panel))
	return p
}

func restyle(style *text.Style, size vg.Length) {
	ours := textStyle(size, color.Black)
	style.Font, style.Handler = ours.Font, ours.Handler
}

// setAxis leaves the scale linear: a log axis has logarithms for coordinates.
func setAxis(to *plot.Axis, from scene.Axis, length, spacing vg.Length, labelled bool) {
	to.Min, to.Max, to.Padding, to.Tick.Length = from.Min, from.Max, axisPadding, tickLength
	restyle(&to.Label.TextStyle, labelSize)
	restyle(&to.Tick.Label, tickSize)
	to.Label.Padding = axisPadding
	var marks plot.ConstantTicks
	for _, tick := range from.Ticks(max(int(length/spacing), leastTicks)) {
		mark := plot.Tick{Value: min(max(tick.At, from.Min), from.Max)}
		if labelled {
			mark.Label = typeset(tick.Label)
		}
		marks = append(marks, mark)
	}
	to.Tick.Marker = marks
	if labelled {
		to.Label.Text = wrapped(from.Label, to.Label.TextStyle, length*labelShare)
	}
}

var raise = strings.NewReplacer("-", "⁻", "0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹")

// typeset writes a number as print does: -2e-5 becomes −2×10⁻⁵.
func typeset(number string) string {
	mantissa, exponent, scientific := strings.Cut(number, "e")
	mantissa = strings.Replace(mantissa, "-", "−", 1)
	switch {
	case !scientific:
		return mantissa
	case mantissa == "1":
		return "10" + raise.Replace(exponent)
	}
	return mantissa + "×10" + raise.Replace(exponent)
}

// layers is a panel as a plot.Plotter.
type layers scene.Panel

func (l layers) Plot(c draw.Canvas, _ *plot.Plot) {
	a := &area{Canvas: c, x: l.X, y: l.Y}
	for _, layer := range l.Layers {
		a.paint(layer)
	}
	for _, layer := range l.Layers {
		a.tag(layer)
	}
}

// An area is where a panel's data goes.
type area struct {
	draw.Canvas
	x, y   scene.Axis
	taken  []vg.Rectangle // by markers and tags
	curves [][]vg.Point
}

// farOff bounds how many panels away a point can lie, so that clipping stays exact.
const farOff = 1e6

func (a *area) at(x, y float64) vg.Point {
	bounded := func(share float64) float64 { return min(max(share, -farOff), farOff) }
	return vg.Point{X: a.X(bounded(a.x.Share(x))), Y: a.Y(bounded(a.y.Share(y)))}
}

func ink(c cell.Color) color.Color { return pigment(c) }

func (a *area) paint(layer scene.Layer) {
	switch l := layer.(type) {
	case scene.Line:
		a.line(l)
	case scene.Scatter:
		a.scatter(l)
	case scene.Rule:
		a.line(scene.Line{X: []float64{a.x.Min, a.x.Max}, Y: []float64{l.At, l.At}, Color: l.Color, Stroke: l.Stroke})
	case scene.Moment:
		a.line(scene.Line{X: []float64{l.At, l.At}, Y: []float64{a.y.Min, a.y.Max}, Color: l.Color, Stroke: scene.Dotted})
	case scene.Band:
		a.band(l)
	case scene.Bars:
		a.bars(l)
	case scene.Zone:
		a.box(a.x.Min, l.From, a.x.Max, l.To, l.Color.Tint())
	case scene.Stretch:
		a.box(l.From, a.y.Min, l.To, a.y.Max, l.Color.Tint())
	case scene.Field:
		a.field(l)
	case scene.Heat:
		a.heat(l)
	case scene.Regions:
		a.regions(l)
	case scene.Point:
		a.point(l.X, l.Y, func(at vg.Point) { drawMarker(a.Canvas, at, l.Marker, l.Color) })
	case scene.Crosshair:
		a.point(l.X, l.Y, func(at vg.Point) { drawCrosshair(a.Canvas, at) })
	}
}
