package sde

import (
	"math"
	"slices"

	"trophic/sim/internal/algebra"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
	"trophic/sim/internal/lanes"
	"trophic/sim/internal/system"
)

// guardedOf are the Free states that only a step's error could take below 0: their noise vanishes
// there, and their inflow is proved not to be negative while they and their like are not.
// Those with a root in their noise are left out, since their edges hold them.
func guardedOf(sys *system.System, params, start []float64) (guarded system.Set) {
	n := len(start)
	if n > system.MostStates {
		return 0
	}
	type key struct{}
	inflows := system.Cached(sys, key{}, func() []*algebra.Prover {
		provers := make([]*algebra.Prover, n)
		for i, noise := range sys.Noise {
			if !sys.KeepsSign(i) && !slices.ContainsFunc(noise, func(b expr.Expr) bool { return system.AtZero(b, i) != expr.Zero }) {
				provers[i] = algebra.NewProver(system.AtZero(sys.Drift[i], i), n)
			}
		}
		return provers
	})
	box := slices.Repeat([]interval.Interval{{Lo: math.Inf(-1), Hi: math.Inf(1)}}, n)
	signed := sys.MayTurnNegative()
	for i, x := range start {
		if !math.Signbit(x) && !signed.Has(i) && (inflows[i] != nil || sys.KeepsSign(i)) {
			box[i].Lo = 0
			if inflows[i] != nil {
				guarded |= system.Only(i)
			}
		}
	}
	for before := system.Set(0); guarded != before; {
		before = guarded
		for i := range guarded.All() {
			if !inflows[i].Signs(params, box).AtLeastZero() {
				guarded, box[i].Lo = guarded&^system.Only(i), math.Inf(-1)
			}
		}
	}
	for i := range guarded.All() {
		if hasRoot(sys.Noise[i]...) {
			guarded &^= system.Only(i)
		}
	}
	return guarded
}

// guard has a step halved if it ends at a negative y. The shortest steps stop at 0 instead.
func (f *frame) guard(y expr.Expr) (expr.Expr, lanes.Limit) {
	negative := less(y, expr.Zero)
	return expr.If(negative, expr.Zero, y), lanes.Limit{Value: negative, Bound: f.isShortest()}
}

// keepTotals moves the next rows of a level onto the levels of the totals.
func (s *block) keepTotals(l *level) {
	values := s.nextRows[:0]
	for i := range s.states() {
		values = append(values, l.machine.Next(i))
	}
	s.nextRows = values
	for lane := range l.paths {
		for i, row := range values {
			s.point[i] = row[lane]
		}
		for i, factor := range s.keeper.Factors(s.point) {
			if factor == 1 {
				continue
			}
			values[i][lane] *= factor
			if s.isLog(i) {
				l.machine.Next(s.logRows[i])[lane] += lanes.Log(factor)
			} else if s.members.Has(i) && l.machine.Next(s.scaleRow(i))[lane] != 0 {
				l.machine.Next(s.scaleRow(i))[lane] += lanes.Log(factor)
			}
		}
	}
}
