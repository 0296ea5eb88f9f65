package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/figure/pixel"
	"trophic/ui/internal/scene"
)

// A pigment is a role's colour in print. It keeps the role, for a screen to colour by its own theme.
type pigment cell.Color

func (p pigment) RGBA() (r, g, b, a uint32) { return cell.Color(p).RGB(false).RGBA() }

// Screen paints layers for a terminal, as they are painted for print. Axes and words are left to the cells.
type Screen struct {
	Dark       bool
	TextHeight int // pixels in a row of text, by which lines and markers are sized
	canvas     pixel.Canvas
}

// Paint draws layers over m, whose edges are the ends of the axes.
func (s *Screen) Paint(m *pixel.Image, x, y scene.Axis, layers []scene.Layer) {
	const textPoints = 1.6 * tickSize // a row of text; with heavier lines, noise would run together
	scale := max(float64(s.TextHeight)/textPoints, 1)
	s.canvas.Begin(m, scale, func(c color.Color) color.RGBA {
		if role, ok := c.(pigment); ok {
			return cell.Color(role).RGB(s.Dark)
		} else if c == color.White {
			return m.Palette[pixel.Paper]
		}
		return cell.Text.RGB(s.Dark)
	})
	whole := draw.NewCanvas(&s.canvas, vg.Length(float64(m.W)/scale), vg.Length(float64(m.H)/scale))
	const edge = lineWidth / 2.0 // so that a species at 0 keeps its whole line
	a := &area{Canvas: draw.Crop(whole, edge, -edge, edge, -edge), x: x, y: y}
	for _, layer := range layers {
		switch l := layer.(type) {
		case scene.Line:
			a.trail(l)
		case scene.Point:
			l.X, l.Y = clearOfEnds(l.X, x, a.Size().X), clearOfEnds(l.Y, y, a.Size().Y)
			a.paint(l)
		case scene.Crosshair:
			a.paint(l)
			a.pointTo(l.X, l.Y)
		default:
			a.paint(l)
		}
	}
}

// clearOfEnds moves a marker just far enough in for all of it to show: many equilibria lie on an axis.
func clearOfEnds(v float64, axis scene.Axis, length vg.Length) float64 {
	if !axis.Holds(v) {
		return v
	}
	reach := min(float64((markerRadius+lineWidth)/length), 0.5)
	return min(max(v, axis.At(reach)), axis.At(1-reach))
}

// trail draws a line, and the older half of a fading one fainter.
func (a *area) trail(l scene.Line) {
	if half := min(len(l.X), len(l.Y)) / 2; l.Fade && half > 0 {
		old := l
		old.X, old.Y, old.Color = l.X[:half+1], l.Y[:half+1], l.Color.Muted()
		a.paint(old)
		l.X, l.Y = l.X[half:], l.Y[half:]
	}
	a.paint(l)
}

// pointTo draws an arrowhead at the edge, towards a point that is out of view.
func (a *area) pointTo(x, y float64) {
	if !scene.Finite(x) || !scene.Finite(y) || a.x.Holds(x) && a.y.Holds(y) {
		return
	}
	const size = 1.5 * markerRadius
	far := a.at(x, y)
	near := vg.Point{X: min(max(far.X, a.Min.X+size), a.Max.X-size), Y: min(max(far.Y, a.Min.Y+size), a.Max.Y-size)}
	angle := math.Atan2(float64(far.Y-near.Y), float64(far.X-near.X))
	a.FillPolygon(ink(cell.Text), []vg.Point{polar(near, size, angle), polar(near, size, angle+2*math.Pi/3), polar(near, size, angle-2*math.Pi/3)})
}
