package system

import (
	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
)

// IsMap reports whether time moves in whole steps.
func (e Equations) IsMap() bool { return e.Next != nil }

// Map is the process x(t+1) = next. Its drift is the change in one step, so its fixed
// points are the drift's zeros, and its multipliers are 1 plus the drift's eigenvalues.
func Map(names []string, next []expr.Expr, draws draw.Table) Equations {
	e := Equations{Names: names}.Flow(changesBy(draws.AtMeans(next)))
	e.Next, e.Draws = next, draws
	return e
}

func changesBy(next []expr.Expr) (changes []expr.Expr) {
	for i, x := range next {
		changes = append(changes, expr.Sub(x, expr.State(i)))
	}
	return changes
}

// nextAugmented is Next with states that add up the rates, step by step.
func (e Equations) nextAugmented(rates []expr.Expr) (next []expr.Expr) {
	if !e.IsMap() {
		return nil
	}
	next = append(next, e.Next...)
	for _, rate := range rates {
		next = append(next, expr.Add(expr.State(len(next)), rate))
	}
	return next
}

// nextOf is the listed states' part of Next.
func (e Equations) nextOf(states []int) []expr.Expr {
	if !e.IsMap() {
		return nil
	}
	return Pick(e.Next, states)
}

// nextWith is Next with a change made to it.
func (e Equations) nextWith(change func([]expr.Expr) []expr.Expr) []expr.Expr {
	if !e.IsMap() {
		return nil
	}
	return change(e.Next)
}
