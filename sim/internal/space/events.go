package space

import (
	"math"
	"slices"

	"trophic/sim/internal/algebra"
	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
	"trophic/sim/internal/system"
)

// regimesOf lists a system in each of its regimes, or by itself.
func regimesOf(sys *system.System) []*system.System {
	if sys.Regimes == nil {
		return []*system.System{sys}
	}
	type key struct{}
	return system.Cached(sys, key{}, func() (each []*system.System) {
		for _, e := range sys.InEachRegime() {
			each = append(each, e.System())
		}
		return each
	})
}

// staysAboveZero reports whether, in every regime, neither the flow nor an event takes state i below 0 from within the box.
func staysAboveZero(sys *system.System, i int, params []float64, box []interval.Interval) bool {
	return !slices.ContainsFunc(regimesOf(sys), func(within *system.System) bool {
		if !eventsStayAboveZero(within, i, params, box) {
			return true
		} else if within.IsMap() {
			return !mapKeepsSign(within, i, params, box)
		}
		return !wallOf(within, i).holds(params, box)
	})
}

func eventsStayAboveZero(sys *system.System, i int, params []float64, box []interval.Interval) bool {
	if len(sys.Events) == 0 {
		return true
	}
	// The draws count as further states, within the ranges of their laws.
	box, leaves := slices.Clone(box), map[expr.Expr]expr.Expr{}
	for k, d := range sys.Draws {
		side := interval.Interval{Hi: math.Inf(1)}
		switch d.Law {
		case draw.Normal:
			side.Lo = math.Inf(-1)
		case draw.Uniform:
			side.Hi = 1
		}
		leaves[draw.Leaf(k)], box = expr.State(len(box)), append(box, side)
	}
	type key int
	provers := system.Cached(sys, key(i), func() (provers []*algebra.Prover) {
		for _, v := range sys.Events {
			if v.Changes(i) && !v.Floored[i] { // else the run fails first
				provers = append(provers, algebra.NewProver(expr.Replace(v.Set[i:i+1], leaves)[0], len(box)))
			}
			if v.Compensator != nil {
				provers = append(provers, algebra.NewProver(expr.Neg(system.AtZero(v.Compensator[i], i)), len(box)))
			}
		}
		return provers
	})
	return !slices.ContainsFunc(provers, func(p *algebra.Prover) bool { return !p.Signs(params, box).AtLeastZero() })
}

// mayBreak reports whether an event or a regime may take paths across a constraint that the first regime's flow keeps.
func mayBreak(sys *system.System, c Constraint) bool {
	return sys.Regimes != nil || slices.ContainsFunc(system.StatesIn(c.Excess).List(), func(i int) bool { return sys.NewValues(i) != nil })
}
