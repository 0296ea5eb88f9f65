package phase

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/space"
	"trophic/sim/internal/system"
	"trophic/sim/model"
)

// canvas is a scenario seen in a plane.
type canvas struct {
	scenario model.Scenario
	Plane
	space      *space.Space // nil unless the plane is Confined
	dependents []dependent
}

func newCanvas(s model.Scenario, plane Plane) canvas {
	c := canvas{scenario: s, Plane: plane}
	if plane.Confined {
		c.space = space.WithoutNoise(s)
		c.dependents = dependents(c.space.Totals, c.movable())
	}
	return c
}

// movable are the states that may make up a total.
func (c canvas) movable() system.Set {
	states := system.Every(len(c.Held))
	for _, i := range append([]int{c.X, c.Y}, c.Pinned...) {
		if i >= 0 {
			states &^= system.Only(i)
		}
	}
	return states
}

// put sets a state to a point of the plane.
func (c canvas) put(state []float64, at Point) {
	state[c.X] = at.X
	if c.Y >= 0 {
		state[c.Y] = at.Y
	}
	for _, d := range c.dependents {
		d.settle(state)
	}
}

// evaluator gives a program's outputs at a point, in a slice that its next call overwrites.
func (c canvas) evaluator(p *expr.Program) func(Point) []float64 {
	machine, state := p.Machine(c.scenario.Params), slices.Clone(c.Held)
	nowhere := slices.Repeat([]float64{math.NaN()}, len(machine.Eval(c.T, state, nil)))
	return func(at Point) []float64 {
		c.put(state, at)
		if c.space != nil && !c.space.Contains(state) {
			return nowhere
		}
		return machine.Eval(c.T, state, nil)
	}
}

// levels traces the totals that tie the two axes to each other.
func (c canvas) levels(ctx context.Context) (curves []Curve, err error) {
	if c.space == nil {
		return nil, nil
	}
	state := slices.Clone(c.Held)
	for _, d := range dependents(c.space.Totals, c.movable(), system.Only(c.X)|system.Only(c.Y)) {
		if d.state != c.X && d.state != c.Y {
			continue
		}
		line, err := surface(func(at Point) float64 {
			c.put(state, at)
			return floats.Dot(d.weights, state) - d.level
		}).contour(ctx, c.Window)
		if err != nil {
			return nil, err
		}
		curves = append(curves, line...)
	}
	return curves, nil
}

// StartAt is the scenario's start moved to a point of the plane of states x and y, or as near as
// the states can be, with each conserved total at its level. y may be −1. It fails if it finds no such start.
func StartAt(s model.Scenario, x, y int, at Point) (start []float64, ok bool) {
	plane := Plane{X: x, Y: y, Held: s.Init, Window: Window{XMax: 1, YMax: 1}, Confined: true}
	if s.CheckValues() != nil || plane.check(len(s.Init)) != nil {
		return nil, false
	}
	c, start := newCanvas(s, plane), slices.Clone(s.Init)
	c.put(start, at)
	for i, side := range c.space.Box {
		start[i] = min(max(start[i], side.Lo), side.Hi)
	}
	return start, c.space.Place(start)
}
