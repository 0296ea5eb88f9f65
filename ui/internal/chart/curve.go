package chart

import (
	"cmp"
	"image"
	"math"

	"github.com/NimbleMarkets/ntcharts/canvas/graph"
	"github.com/NimbleMarkets/ntcharts/canvas/runes"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

// A braille character is this many dots across and down.
const dotsAcross, dotsDown = 2, 4

// dashes gives the dots drawn out of each period, for the broken strokes.
var dashes = map[scene.Stroke]struct{ on, period int }{scene.Dashed: {3, 6}, scene.Dotted: {1, 4}}

// A pen gathers the dots of one line, clipped to the plot area, for ntcharts to make into braille.
type pen struct {
	*canvas
	color      cell.Color
	thick      bool
	trail      bool // it leaves no dots in the cells of coloured curves, which it would blot out
	on, period int
	drawn      int         // dots passed so far, which places the dashes
	at         image.Point // the last dot
}

func (c *canvas) pen(color cell.Color, stroke scene.Stroke) pen {
	p := pen{canvas: c, color: color, thick: stroke == scene.Thick, at: image.Pt(-1, 0)}
	if dash, broken := dashes[stroke]; broken {
		p.on, p.period = dash.on, dash.period
		if c.grid.Theme().ASCII() { // a whole character stands for any dot in it
			p.period *= 2
		}
	}
	return p
}

func (c *canvas) line(l scene.Line) {
	p := c.pen(l.Color, l.Stroke)
	p.trail = l.Fade
	if l.Points {
		p.period, p.thick = 0, len(l.X) <= c.Area.W // a dot alone is faint, and many thick ones are a blot
	}
	n := min(len(l.X), len(l.Y))
	w, h := float64(c.Area.W), float64(c.Area.H)
	perX, perY := w/(c.X.Max-c.X.Min), h/(c.Y.Max-c.Y.Min)
	u0, v0, wasInside := math.NaN(), math.NaN(), false
	for i := range n {
		u, v := (l.X[i]-c.X.Min)*perX, (c.Y.Max-l.Y[i])*perY
		if shade := faded(l.Color, float64(i+1)/float64(n)); l.Fade && shade != p.color {
			p.flush()
			p.color = shade
		}
		inside := u >= 0 && u < w && v >= 0 && v < h
		switch {
		case l.Points:
			p.segment(u, v, u, v)
		case inside && wasInside:
			p.lineTo(image.Pt(int(u*dotsAcross), int(v*dotsDown)))
		case scene.Finite(u0 + v0):
			p.segment(u0, v0, u, v)
		default:
			p.segment(u, v, u, v)
		}
		u0, v0, wasInside = u, v, inside && p.at.X >= 0
	}
	p.flush()
}

func (c *canvas) scatter(s scene.Scatter) {
	p := c.pen(s.Color, scene.Solid)
	for i := range min(len(s.X), len(s.Y)) {
		u, v := c.across(s.X[i]), c.down(s.Y[i])
		p.segment(u, v, u, v)
	}
	p.flush()
}

func faded(color cell.Color, freshness float64) cell.Color {
	switch {
	case freshness < 1.0/3:
		return color.Soft()
	case freshness < 2.0/3:
		return color.Muted()
	}
	return color
}

func (c *canvas) rule(r scene.Rule) {
	p := c.pen(r.Color, r.Stroke)
	p.segment(0, c.down(r.At), float64(c.Area.W), c.down(r.At))
	p.flush()
}

// segment draws the part of a straight line, given in cells, that is in view.
func (p *pen) segment(u0, v0, u1, v1 float64) {
	w, h := p.Area.W, p.Area.H
	if !within(u0, w) || !within(v0, h) || !within(u1, w) || !within(v1, h) {
		var visible bool
		u0, v0, u1, v1, visible = clip(u0, v0, u1, v1, float64(w), float64(h))
		if !visible {
			return
		}
	}
	p.step(image.Pt(slot(u0*dotsAcross, w*dotsAcross), slot(v0*dotsDown, h*dotsDown)))
	p.lineTo(image.Pt(slot(u1*dotsAcross, w*dotsAcross), slot(v1*dotsDown, h*dotsDown)))
}

// lineTo draws from the last dot by Bresenham's method. ntcharts has it too, but allocates for every segment.
func (p *pen) lineTo(to image.Point) {
	at := p.at
	stepX, stepY := cmp.Compare(to.X, at.X), cmp.Compare(to.Y, at.Y)
	dx, dy := (to.X-at.X)*stepX, (to.Y-at.Y)*stepY
	for excess := dx - dy; at != to; p.step(at) {
		twice := 2 * excess
		if twice >= -dy {
			at.X, excess = at.X+stepX, excess-dy
		}
		if twice <= dx {
			at.Y, excess = at.Y+stepY, excess+dx
		}
	}
}

// clip cuts a segment to the box [0, w] × [0, h] by Liang and Barsky's method.
func clip(u0, v0, u1, v1, w, h float64) (a0, b0, a1, b1 float64, visible bool) {
	du, dv := u1-u0, v1-v0
	if !scene.Finite(du) || !scene.Finite(dv) {
		return 0, 0, 0, 0, false
	}
	enter, leave := 0.0, 1.0
	for _, edge := range [...][2]float64{{-du, u0}, {du, w - u0}, {-dv, v0}, {dv, h - v0}} {
		switch speed, room := edge[0], edge[1]+edgeSlack; {
		case speed < 0:
			enter = max(enter, room/speed)
		case speed > 0:
			leave = min(leave, room/speed)
		case room < 0:
			return 0, 0, 0, 0, false
		}
	}
	return u0 + enter*du, v0 + enter*dv, u0 + leave*du, v0 + leave*dv, enter <= leave
}

func (p *pen) step(dot image.Point) {
	if dot == p.at {
		return
	}
	p.at = dot
	p.drawn++
	switch {
	case p.period > 0 && (p.drawn-1)%p.period >= p.on:
		p.flatten(dot.X/dotsAcross, dot.Y/dotsDown) // as the dashes do, or the edge of an area would be notched between them
	case p.thick: // the neighbours within the same cell, so that no more cells are taken
		x, y := dot.X-dot.X%dotsAcross, min(dot.Y, dot.Y-dot.Y%dotsDown+dotsDown-2)
		p.dots = append(p.dots, image.Pt(x, y), image.Pt(x+1, y), image.Pt(x, y+1), image.Pt(x+1, y+1))
	default:
		p.dots = append(p.dots, dot)
	}
}

// flush puts the dots into the cells, through a braille grid no larger than they need.
func (p *pen) flush() {
	if len(p.dots) == 0 {
		return
	}
	low, high := p.dots[0], p.dots[0]
	for _, dot := range p.dots {
		low, high = image.Pt(min(low.X, dot.X), min(low.Y, dot.Y)), image.Pt(max(high.X, dot.X), max(high.Y, dot.Y))
	}
	cells := image.Rect(low.X/dotsAcross, low.Y/dotsDown, high.X/dotsAcross+1, high.Y/dotsDown+1)
	braille := graph.NewBrailleGrid(cells.Dx(), cells.Dy(), 0, 1, 0, 1)
	for _, dot := range p.dots {
		braille.Set(dot.Sub(image.Pt(cells.Min.X*dotsAcross, cells.Min.Y*dotsDown)))
	}
	for y, row := range braille.BraillePatterns() {
		for x, dots := range row {
			if dots != runes.BrailleBlockOffset {
				p.merge(cells.Min.X+x, cells.Min.Y+y, dots)
			}
		}
	}
	p.dots = p.dots[:0]
}

// merge adds dots to those already in a cell.
func (p *pen) merge(col, row int, dots rune) {
	under := p.grid.At(col, row)
	// A cell has one colour: a muted guide's dots give way to another curve's,
	// and a grey curve takes the colour of a curve that it crosses.
	color, old := p.color, under.Style.Fg
	yields := old.Full() != color.Full() && old == old.Muted()
	if runes.IsBraillePattern(under.Rune) && !yields {
		if color < cell.Accent && old >= cell.Accent {
			if p.trail {
				return
			}
			color = old
		}
		dots = runes.CombineBraillePatterns(dots, under.Rune)
		if dots == under.Rune && color == old {
			return
		}
	} else if isText(under) || col%2 == 0 && runes.IsLowerBlockElement(under.Rune) && !p.grid.Theme().Smooth() {
		return // where it cannot stand on a bar's colour, a curve takes turns with the bars
	}
	p.grid.Set(col, row, dots, cell.Style{Fg: color, Bg: backdrop(under)})
}
