package phase

import (
	"context"
	"errors"
	"math"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
	"trophic/sim/model"
)

// graphPoints is the number of points in the graph of a single state's rate.
// That is more than the dots across a wide terminal.
const graphPoints = 512

// Point is a place in a Plane.
type Point struct{ X, Y float64 }

// Curve is a line through its points.
type Curve []Point

// Window is the part of a plane to look at.
type Window struct{ XMin, XMax, YMin, YMax float64 }

// at is the point so far across and up the window, from 0 to 1.
func (w Window) at(across, up float64) Point {
	return Point{w.XMin + across*(w.XMax-w.XMin), w.YMin + up*(w.YMax-w.YMin)}
}

// Plane is a slice through the states.
type Plane struct {
	// X and Y are the states on the axes. With Y = −1, the portrait has arrows
	// along X only, and its one "nullcline" is the graph of X's rate of change.
	X, Y          int
	Window        Window
	Held          []float64 // a value for every state, read for the others; nil holds them at their starts
	T             float64   // the time, for equations that change with it
	Columns, Rows int       // of arrows
	// Confined keeps the picture to where the states can be. Outside there are no curves, and
	// arrows are NaN. For each conserved total, a state off the axes that is not Pinned makes up the rest.
	Confined bool
	Pinned   []int
}

// Arrow is the velocity at a point. It may be 0, or not finite.
type Arrow struct {
	At     Point
	DX, DY float64
}

// Picture is a phase portrait.
type Picture struct {
	Arrows     []Arrow    // at the centres of the cells, row by row from (XMin, YMin)
	Nullclines [2][]Curve // where X, and where Y, does not change
	Switches   []SwitchLine
	Tangents   []Point // where the field on one side runs along a switch
	Levels     []Curve // in a Confined plane, where the totals that no state makes up have their levels
	Dependent  []int   // the states that make up totals
}

// Portrait draws the model without noise in a plane. With delays a point has no one velocity: the
// arrows are NaN, there are no switches, and nullclines are those of states that have been at rest.
func Portrait(ctx context.Context, s model.Scenario, plane Plane) (Picture, error) {
	if err := s.CheckValues(); err != nil {
		return Picture{}, err
	}
	if plane.Held == nil {
		plane.Held = s.Init
	}
	if err := plane.check(len(s.Init)); err != nil {
		return Picture{}, err
	}
	c := newCanvas(s, plane)
	picture := Picture{Arrows: c.arrows()}
	for _, d := range c.dependents {
		picture.Dependent = append(picture.Dependent, d.state)
	}
	if plane.Y < 0 {
		picture.Nullclines[0] = c.graph()
		return picture, nil
	}
	var err error
	for axis, state := range []int{plane.X, plane.Y} {
		picture.Nullclines[axis], err = c.nullclines(ctx, state)
		if err != nil {
			return Picture{}, err
		}
	}
	picture.Levels, err = c.levels(ctx)
	if err != nil {
		return Picture{}, err
	}
	if s.Model.System().Delays != nil {
		return picture, nil
	}
	picture.Switches, picture.Tangents, err = c.switches(ctx)
	return picture, err
}

func (p Plane) check(states int) error {
	spans := func(lo, hi float64) bool { return lo < hi && !math.IsInf(hi-lo, 0) }
	switch w := p.Window; {
	case p.X < 0 || p.X >= states || p.Y < -1 || p.Y >= states || p.X == p.Y || len(p.Held) != states:
		return errors.New("a phase plane needs two different states of the model, and a value for each of the others")
	case !spans(w.XMin, w.XMax) || p.Y >= 0 && !spans(w.YMin, w.YMax):
		return errors.New("a phase plane needs a window of finite width and height")
	}
	return nil
}

func (c canvas) surface(p *expr.Program, output int) surface {
	outputs := c.evaluator(p)
	return func(at Point) float64 { return outputs(at)[output] }
}

func (c canvas) field() *expr.Program {
	type key struct{}
	sys := c.scenario.Model.System().AtRest()
	return system.Cached(sys, key{}, func() *expr.Program { return expr.Compile(sys.Skeleton...) })
}

func (c canvas) arrows() []Arrow {
	var arrows []Arrow
	field := c.evaluator(c.field())
	for row := range c.Rows {
		for column := range c.Columns {
			arrow := Arrow{At: c.Window.at((float64(column)+0.5)/float64(c.Columns), (float64(row)+0.5)/float64(c.Rows))}
			rates := field(arrow.At)
			arrow.DX = rates[c.X]
			if c.Y >= 0 {
				arrow.DY = rates[c.Y]
			}
			if c.scenario.Model.System().Delays != nil {
				arrow.DX, arrow.DY = math.NaN(), math.NaN()
			}
			arrows = append(arrows, arrow)
		}
	}
	return arrows
}

// nullclines traces each factor of a state's rate apart, so that branches may
// cross, and one that is a factor twice is not lost for want of a sign change.
func (c canvas) nullclines(ctx context.Context, state int) ([]Curve, error) {
	type key int
	sys := c.scenario.System().AtRest()
	rate := perCapita(sys)[state]
	programs := system.Cached(sys, key(state), func() (programs []*expr.Program) {
		for _, factor := range factors(nil, rate) {
			if factor != expr.State(state) || !sys.KeepsSign(state) {
				programs = append(programs, expr.Compile(factor))
			}
		}
		return programs
	})
	var curves []Curve
	if w := c.Window; sys.KeepsSign(state) {
		if state == c.X && w.XMin <= 0 && 0 <= w.XMax {
			curves = append(curves, Curve{{0, w.YMin}, {0, w.YMax}})
		}
		if state == c.Y && w.YMin <= 0 && 0 <= w.YMax {
			curves = append(curves, Curve{{w.XMin, 0}, {w.XMax, 0}})
		}
	}
	for _, program := range programs {
		branches, err := c.surface(program, 0).contour(ctx, c.Window)
		if err != nil {
			return nil, err
		}
		curves = append(curves, branches...)
	}
	return curves, nil
}

// factors adds to list the distinct factors of e that read a state.
func factors(list []expr.Expr, e expr.Expr) []expr.Expr {
	switch {
	case !e.Uses(expr.OnState) || slices.Contains(list, e):
		return list
	case e.Op() == expr.OpMul && e.Arg(0) != e.Arg(1):
		return factors(factors(list, e.Arg(0)), e.Arg(1))
	case slices.Contains([]expr.Op{expr.OpMul, expr.OpNeg, expr.OpDiv, expr.OpAbs}, e.Op()):
		return factors(list, e.Arg(0))
	}
	return append(list, e)
}

// graph is X's rate against X, in pieces that end at discontinuities and poles.
func (c canvas) graph() []Curve {
	rate := c.surface(c.field(), c.X)
	var segments []Curve
	from := rate.at(Point{X: c.Window.XMin})
	for k := range graphPoints {
		to := rate.at(Point{X: c.Window.at(float64(k+1)/graphPoints, 0).X})
		// A continuous piece passes through the level half-way between its ends.
		level := from.value/2 + to.value/2
		fromLevel := surface(func(p Point) float64 { return rate(p) - level })
		_, continuous := fromLevel.root(fromLevel.at(from.Point), fromLevel.at(to.Point))
		if continuous || math.Abs(to.value-from.value) <= steadyWidth*math.Abs(level) && !math.IsInf(level, 0) {
			segments = append(segments, Curve{{from.X, from.value}, {to.X, to.value}})
		}
		from = to
	}
	curves := join(segments)
	for _, curve := range curves {
		slices.Reverse(curve)
	}
	return curves
}
