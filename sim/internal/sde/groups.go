package sde

import (
	"slices"
	"sync"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/lanes"
	"trophic/sim/internal/system"
	"trophic/sim/model"
)

const (
	// A group is scaled below this size, whose tenth power is still a float: the step's
	// formulas hold high derivatives of ratios such as SI/(S + I).
	scaleBelow = 1e-30
	// Populations that have logarithms of their own are scaled when a divisor is made of those below e^−150,
	// since its fourth power, which the rate can hold, underflows soon after.
	divisorBelow = 7e-66
	// Inflow counts as at most e to this power times the state, so that its square is finite.
	// A member that lags further behind catches up by that much in each step.
	largestLag = 300
)

// membersOf are the states that vanish only with others. Noise with a root takes a state to 0 itself, and needs no scale.
func membersOf(sys *system.System, params []float64) system.Set {
	members := sys.Inflows(params).Members()
	for i := range members.All() {
		if hasRoot(sys.Noise[i]...) {
			members &^= system.Only(i)
		}
	}
	return members
}

// scaleRow holds ln |x| of a member while it is scaled, and else 0.
func (f *frame) scaleRow(i int) int { return 2*f.states() + (f.members & (system.Only(i) - 1)).Len() }

// scaled is the frame in which a member's row is its value over exp of its scale row, which a
// step leaves alone. The step is the same but for rounding, and nothing in it underflows.
func (f *frame) scaled() *frame {
	leaves := map[expr.Expr]system.Scaled{}
	for i, c := range f.coordinates {
		switch x := expr.State(i); {
		case f.members.Has(i):
			leaves[x] = system.Scaled{Mantissa: x, Scale: expr.State(f.scaleRow(i))}
		case c == logPositive:
			leaves[x] = system.Scaled{Mantissa: expr.One, Scale: f.position(i)}
		case c == logNegative:
			leaves[x] = system.Scaled{Mantissa: expr.Const(-1), Scale: f.position(i)}
		}
	}
	g := *f
	g.drift, g.noise = nil, nil
	for i, noise := range f.noise {
		var terms []expr.Expr
		for _, term := range system.Scale(append([]expr.Expr{f.drift[i]}, noise...), leaves) {
			if f.members.Has(i) {
				terms = append(terms, term.Over(expr.State(f.scaleRow(i)), largestLag))
			} else {
				terms = append(terms, term.Value())
			}
		}
		g.drift, g.noise = append(g.drift, terms[0]), append(g.noise, terms[1:])
	}
	return &g
}

// scaling is what a compiled method needs for the paths on which a group is small.
type scaling struct {
	divisors []system.Set // each makes a divisor 0, and has logarithms
	watched  []int        // the members, and the first of each of those sets
	program  func() *lanes.Program
}

// newScaling is nil if nothing can need a scale.
func newScaling(f *frame, method model.Method) *scaling {
	if method != model.Auto || f.states() > system.MostStates {
		return nil
	}
	var logged system.Set
	for i := range f.logRows {
		logged |= system.Only(i)
	}
	s, watched := &scaling{}, f.members
	for _, quotient := range expr.FindOp(expr.OpDiv, f.terms()...) {
		divisor := quotient.Args()[1:]
		states := system.StatesIn(divisor...) & logged
		if states != 0 && !slices.Contains(s.divisors, states) && expr.Replace(divisor, states.Zeros())[0] == expr.Zero {
			s.divisors, watched = append(s.divisors, states), watched|system.Only(states.First())
		}
	}
	if watched == 0 {
		return nil
	}
	s.watched = watched.List()
	s.program = sync.OnceValue(func() *lanes.Program { return lanes.Compile(f.scaleBack(newScheme(f.scaled(), method).spec(method))) })
	return s
}

// scaleBack has a scaled step end with the members' values and logarithms.
func (f *frame) scaleBack(spec lanes.Spec) lanes.Spec {
	for i := range f.members.All() {
		mantissa, scale := spec.Next[i], expr.State(f.scaleRow(i))
		logarithm := expr.Add(scale, expr.Apply(expr.OpLog, expr.Abs(mantissa)))
		size, isScaled := expr.Apply(expr.OpExp, logarithm), expr.If(mantissa, scale, expr.Zero)
		spec.Next[i] = expr.If(isScaled, expr.If(less(mantissa, expr.Zero), expr.Neg(size), size), mantissa)
		spec.Next[f.scaleRow(i)] = expr.If(isScaled, logarithm, expr.Zero)
	}
	return spec
}
