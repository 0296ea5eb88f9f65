// Package filippov finds where a noise-free system is discontinuous, and gives the smooth
// field on each side.
package filippov

import (
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// Switch is one cause of discontinuities. A comparison changes where its level is 0, and
// its mode is the sign of the level. A floor changes wherever its level is a whole
// number, and its mode is the floor.
type Switch struct {
	Level  expr.Expr // with the mode of each earlier switch j as Input(j)
	Stairs bool      // a floor
	// Written is Level with the earlier switches as they are in the equations.
	Written expr.Expr
}

// Switched is a system's skeleton with its discontinuities taken out.
type Switched struct {
	Switches []Switch    // inner ones first; a < b, a ≤ b, b < a and b ≤ a are one switch
	Field    []expr.Expr // with the mode of switch k as Input(k): smooth while the modes are held

	skeleton        []expr.Expr
	discontinuities map[expr.Expr]discontinuity
	held            map[expr.Expr]expr.Expr
}

// discontinuity is a node of the equations that a switch decides.
type discontinuity struct {
	index    int
	reversed bool // it holds below the surface
}

// Of returns the switches of sys.Skeleton. Comparisons of parameters alone are not switches.
func Of(sys *system.System) *Switched {
	type key struct{}
	return system.Cached(sys, key{}, func() *Switched {
		s := &Switched{skeleton: expose(sys.Skeleton), discontinuities: map[expr.Expr]discontinuity{}, held: map[expr.Expr]expr.Expr{}}
		known := map[Switch]int{}
		expr.Walk(s.skeleton, func(e expr.Expr) { s.hold(e, known) })
		s.Field = s.Hold(sys.Skeleton)
		return s
	})
}

// hold records e with its discontinuities as inputs; its arguments are recorded already.
func (s *Switched) hold(e expr.Expr, known map[Switch]int) {
	if e.Op().Arity() == 0 {
		return
	}
	args := expr.Replace(e.Args(), s.held)
	s.held[e] = expr.Apply(e.Op(), args...)

	var found, reverse Switch
	switch e.Op() {
	case expr.OpFloor:
		found = Switch{args[0], true, e.Arg(0)}
	case expr.OpSeries: // a step ends at each corner in time
		curve := expr.Cornered(e)
		if curve == nil || !system.IsForcing(e) {
			return
		}
		found = Switch{expr.Series(curve.Place(), args[0]), true, expr.Series(curve.Place(), e.Arg(0))}
	case expr.OpLess, expr.OpLessEq:
		found = Switch{expr.Sub(args[1], args[0]), false, expr.Sub(e.Arg(1), e.Arg(0))}
		reverse = Switch{expr.Sub(args[0], args[1]), false, expr.Sub(e.Arg(0), e.Arg(1))}
	default:
		return
	}
	if !found.Level.Uses(expr.OnTime | expr.OnState) {
		return
	}
	index, reversed := known[reverse]
	if !reversed {
		if _, ok := known[found]; !ok {
			known[found] = len(s.Switches)
			s.Switches = append(s.Switches, found)
		}
		index = known[found]
	}
	if e.Op() == expr.OpSeries {
		s.held[e] = expr.OnPiece(expr.Cornered(e), expr.Input(index), args[0])
		return
	}
	s.discontinuities[e] = discontinuity{index, reversed}
	s.held[e] = s.discontinuities[e].value(e.Op(), expr.Input(index))
}

func (d discontinuity) value(op expr.Op, mode expr.Expr) expr.Expr {
	switch {
	case op == expr.OpFloor:
		return mode
	case d.reversed:
		return expr.Apply(op, mode, expr.Zero)
	}
	return expr.Apply(op, expr.Zero, mode)
}

// Hold puts the inputs that stand for the modes into formulas derived from the skeleton.
func (s *Switched) Hold(formulas []expr.Expr) []expr.Expr {
	return expr.Replace(expose(formulas), s.held)
}

// Branch is the field with switch k in the given mode (−1 below a comparison's
// surface, 1 above it) and the other switches as written.
func (s *Switched) Branch(k int, mode float64) []expr.Expr {
	with := map[expr.Expr]expr.Expr{}
	for e, d := range s.discontinuities {
		if d.index == k {
			with[e] = d.value(e.Op(), expr.Const(mode))
		}
	}
	return expr.Replace(s.skeleton, with)
}

// Speed is the rate at which level changes along a field: ∂g/∂t + ∇g·f.
func Speed(level expr.Expr, field []expr.Expr) expr.Expr {
	speed := expr.Diff(level, expr.Time())
	for i, f := range field {
		speed = expr.Add(speed, expr.Mul(expr.Diff(level, expr.State(i)), f))
	}
	return speed
}
