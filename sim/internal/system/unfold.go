package system

import (
	"slices"

	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
)

// Unfolded is the same process in the form that solvers follow. The regime is one more state, which counts
// from 1 and which the last event changes, and the compensators are part of the drift.
func (e Equations) Unfolded() Equations {
	if e.Regimes != nil {
		e = e.Regimes.asState()
	}
	e.Drift, e.Skeleton = slices.Clone(e.Drift), slices.Clone(e.Skeleton)
	e.Events = e.eventsWith(func(v *Event) {
		for i, mean := range v.Compensator {
			e.Drift[i], e.Skeleton[i] = expr.Sub(e.Drift[i], mean), expr.Sub(e.Skeleton[i], mean)
		}
		v.Compensator = nil
	})
	return e
}

// asState leaves a regime at the sum of its row's rates, for another that a uniform draw picks.
func (r *Regimes) asState() Equations {
	n, e := len(r.Joint.Names), r.Joint.Augment("the regime", []expr.Expr{expr.Zero})
	e.Reactions = r.Joint.reactionsWith(func(reaction *Reaction) { reaction.Change = append(slices.Clip(reaction.Change), 0) })
	pick := draw.Leaf(len(e.Draws))
	e.Draws = append(slices.Clip(e.Draws), draw.Draw{Law: draw.Uniform, Args: []expr.Expr{expr.Zero, expr.One}})
	var totals, targets []expr.Expr
	for from, row := range r.Rates {
		total, target := expr.Zero, expr.Const(float64(from+1))
		for _, rate := range row {
			total = expr.Add(total, rate)
		}
		below := expr.Zero
		for to, rate := range row {
			switch number := expr.Const(float64(to + 1)); {
			case rate == expr.Zero:
			case below == expr.Zero:
				target = number
			default:
				target = expr.If(expr.Apply(expr.OpLess, below, expr.Mul(pick, total)), number, target)
			}
			below = expr.Add(below, rate)
		}
		// A negative rate must show, and not hide in the sum.
		for _, rate := range row {
			if rate != total && rate.Uses(expr.OnTime|expr.OnState) {
				total = expr.If(expr.Apply(expr.OpLess, rate, expr.Zero), rate, total)
			}
		}
		totals, targets = append(totals, total), append(targets, target)
	}
	change := Event{Name: "the switch of regime", Trigger: AtRandom, Timing: []expr.Expr{ByRegime(totals)}, Floored: make([]bool, n+1)}
	for i := range n {
		change.Set = append(change.Set, expr.State(i))
	}
	change.Set = append(change.Set, ByRegime(targets))
	e.Events = append(e.Events, change)
	tests := map[expr.Expr]expr.Expr{}
	for k := range r.Names {
		tests[expr.Apply(expr.OpEqual, RegimeLeaf, expr.Const(float64(k)))] = expr.Apply(expr.OpEqual, expr.State(n), expr.Const(float64(k+1)))
	}
	return e.Rewrite(replacing(tests))
}

// MayTurnNegative are the states that an event is free to make negative.
func (e Equations) MayTurnNegative() (states Set) {
	for _, v := range e.Events {
		for i := range min(len(v.Set), MostStates) {
			if v.Changes(i) && !v.Floored[i] {
				states |= Only(i)
			}
		}
	}
	return states
}
