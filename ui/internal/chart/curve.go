package chart

import (
	"cmp"
	"math"

	"github.com/NimbleMarkets/ntcharts/canvas/runes"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

// A braille character is this many dots across and down.
const dotsAcross, dotsDown = 2, 4

// dotRunes is the braille character with only the dot [row][column].
var dotRunes = [dotsDown][dotsAcross]rune{{'⠁', '⠈'}, {'⠂', '⠐'}, {'⠄', '⠠'}, {'⡀', '⢀'}}

// dashes gives the dots drawn out of each period, for the broken strokes.
var dashes = map[scene.Stroke]struct{ on, period int }{scene.Dashed: {3, 6}, scene.Dotted: {1, 4}}

// A pen draws one line dot by dot. It writes straight into the cells, so a
// curve costs no memory and no more time than its points and its length.
type pen struct {
	*canvas
	color      cell.Color
	thick      bool
	trail      bool // it leaves no dots in the cells of coloured curves, which it would blot out
	on, period int
	drawn      int  // dots passed so far, which places the dashes
	x, y       int  // the last dot
	col, row   int  // its cell
	dots       rune // in that cell, and not yet in the grid
}

func (c *canvas) pen(color cell.Color, stroke scene.Stroke) pen {
	p := pen{canvas: c, color: color, thick: stroke == scene.Thick, x: -1}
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
		if l.Fade {
			p.color = faded(l.Color, float64(i+1)/float64(n))
		}
		inside := u >= 0 && u < w && v >= 0 && v < h
		switch {
		case l.Points:
			p.segment(u, v, u, v)
		case inside && wasInside:
			p.lineTo(int(u*dotsAcross), int(v*dotsDown))
		case scene.Finite(u0 + v0):
			p.segment(u0, v0, u, v)
		default:
			p.segment(u, v, u, v)
		}
		u0, v0, wasInside = u, v, inside && p.x >= 0
	}
	p.flush()
}

func (c *canvas) scatter(s scene.Scatter) {
	for i := range min(len(s.X), len(s.Y)) {
		c.line(scene.Line{X: s.X[i : i+1], Y: s.Y[i : i+1], Color: s.Color})
	}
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
	p.step(slot(u0*dotsAcross, w*dotsAcross), slot(v0*dotsDown, h*dotsDown))
	p.lineTo(slot(u1*dotsAcross, w*dotsAcross), slot(v1*dotsDown, h*dotsDown))
}

// lineTo draws from the last dot by Bresenham's method.
func (p *pen) lineTo(toX, toY int) {
	x, y := p.x, p.y
	stepX, stepY := cmp.Compare(toX, x), cmp.Compare(toY, y)
	dx, dy := (toX-x)*stepX, (toY-y)*stepY
	for excess := dx - dy; x != toX || y != toY; p.step(x, y) {
		twice := 2 * excess
		if twice >= -dy {
			x, excess = x+stepX, excess-dy
		}
		if twice <= dx {
			y, excess = y+stepY, excess+dx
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

func (p *pen) step(x, y int) {
	if x == p.x && y == p.y {
		return
	}
	p.x, p.y = x, y
	col, row := x/dotsAcross, y/dotsDown
	p.drawn++
	if p.period > 0 && (p.drawn-1)%p.period >= p.on {
		p.flatten(col, row) // as the dashes do, or the edge of an area would be notched between them
		return
	}
	if col != p.col || row != p.row {
		p.flush()
		p.col, p.row = col, row
	}
	p.dots |= dotRunes[y%dotsDown][x%dotsAcross]
	if p.thick { // the neighbours within the same cell, so that no more cells are taken
		pair := dotRunes[min(y%dotsDown, dotsDown-2):]
		p.dots |= pair[0][0] | pair[0][1] | pair[1][0] | pair[1][1]
	}
}

// flush adds the dots gathered in one cell to those already there.
func (p *pen) flush() {
	dots := p.dots
	p.dots = 0
	if dots == 0 {
		return
	}
	under := p.grid.At(p.col, p.row)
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
	} else if isText(under) || p.col%2 == 0 && runes.IsLowerBlockElement(under.Rune) && !p.grid.Theme().Smooth() {
		return // where it cannot stand on a bar's colour, a curve takes turns with the bars
	}
	p.grid.Set(p.col, p.row, dots, cell.Style{Fg: color, Bg: backdrop(under)})
}
