package system

import (
	"slices"

	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
)

// Equations describe a process: dxᵢ = Driftᵢ dt + Σₖ Noiseᵢₖ dWₖ.
//
// Every derived process is made in this file. Its literals name no fields, so that
// a new field does not compile until each derivation says what becomes of it.
type Equations struct {
	Names    []string
	Drift    []expr.Expr   // in the sense of Itô
	Skeleton []expr.Expr   // the drift as written: the model without noise
	Noise    [][]expr.Expr // by state, then Brownian motion

	Next      []expr.Expr // of a map, with its draws: x(t+1). The drift is then Next − x, without them.
	Reactions []Reaction  // if the drift is their rate equations

	Memory // the delays

	Draws   draw.Table // that Next and the events read
	Events  []Event
	Regimes *Regimes // nil if there are none
}

// Rewrite has a change made to every list of formulas.
func (e Equations) Rewrite(change func([]expr.Expr) []expr.Expr) Equations {
	noise := make([][]expr.Expr, len(e.Noise))
	for i, row := range e.Noise {
		noise[i] = change(row)
	}
	reactions := e.reactionsWith(func(r *Reaction) { r.Rate = change([]expr.Expr{r.Rate})[0] })
	return Equations{e.Names, change(e.Drift), change(e.Skeleton), noise, e.nextWith(change), reactions, e.rewrite(change),
		e.Draws.Rewrite(change), e.eventsRewritten(change), e.Regimes.derived(func(joint Equations) Equations { return joint.Rewrite(change) }, change)}
}

// Restrict keeps the listed states, numbered from 0, and holds the others at 0.
// It also returns the substitution, for formulas that go with the equations.
func (e Equations) Restrict(states []int) (Equations, map[expr.Expr]expr.Expr) {
	with := map[expr.Expr]expr.Expr{}
	for i := range e.Names {
		with[expr.State(i)] = expr.Zero
	}
	for k, i := range states {
		with[expr.State(i)] = expr.State(k)
	}
	kept := Equations{Pick(e.Names, states), Pick(e.Drift, states), Pick(e.Skeleton, states), Pick(e.Noise, states),
		e.nextOf(states), e.reactionsWith(func(r *Reaction) { r.Change = Pick(slices.Concat(r.Change, make([]float64, len(e.Names))), states) }), e.restrict(states, with),
		e.Draws, e.eventsOf(states), nil}
	kept = kept.Rewrite(replacing(with))
	kept.Regimes = e.Regimes.derived(func(joint Equations) Equations {
		joint, _ = joint.Restrict(states)
		return joint
	}, replacing(with))
	return kept, with
}

// Flow has the given drift, and no noise, events or regimes.
func (e Equations) Flow(drift []expr.Expr) Equations {
	return Equations{e.Names, drift, drift, make([][]expr.Expr, len(drift)), nil, nil, e.Memory, nil, nil, nil}
}

// Augment has one more state for each of the rates, which that state integrates.
func (e Equations) Augment(name string, rates []expr.Expr) Equations {
	quiet := [][]expr.Expr{slices.Repeat([]expr.Expr{expr.Zero}, e.Motions())}
	return Equations{
		slices.Concat(e.Names, slices.Repeat([]string{name}, len(rates))), slices.Concat(e.Drift, rates),
		slices.Concat(e.Skeleton, rates), slices.Concat(e.Noise, slices.Repeat(quiet, len(rates))),
		e.nextAugmented(rates), e.Reactions, // whose changes leave the new states out
		e.Memory, e.Draws, e.eventsAugmented(len(rates)),
		e.Regimes.derived(func(joint Equations) Equations { return joint.Augment(name, rates) }, slices.Clone),
	}
}

// Motions is the number of Brownian motions.
func (e Equations) Motions() int { return len(e.Noise[0]) }

// Generator is Lh = Σᵢ fᵢ ∂ᵢh + ½ Σᵢⱼₖ gᵢₖ gⱼₖ ∂ᵢ∂ⱼh, the drift of h by Itô's formula, and the jumps' part.
// With regimes it is that of the first.
func (e Equations) Generator(h expr.Expr) expr.Expr {
	sum := e.jumpGenerator(h)
	for i, drift := range e.Drift {
		slope := expr.Diff(h, expr.State(i))
		sum = expr.Add(sum, expr.Mul(drift, slope))
		for j, row := range e.Noise {
			bend := expr.Diff(slope, expr.State(j))
			for k, g := range row {
				sum = expr.Add(sum, expr.Mul(expr.Mul(expr.Const(0.5), expr.Mul(e.Noise[i][k], g)), bend))
			}
		}
	}
	return sum
}

// Variance is Σₖ (Σᵢ gᵢₖ ∂ᵢh)², the square of the noise on h.
func (e Equations) Variance(h expr.Expr) expr.Expr {
	spreads := slices.Repeat([]expr.Expr{expr.Zero}, e.Motions())
	for i, row := range e.Noise {
		for k, g := range row {
			spreads[k] = expr.Add(spreads[k], expr.Mul(g, expr.Diff(h, expr.State(i))))
		}
	}
	return expr.SumOfSquares(spreads)
}

// Pick takes the listed items.
func Pick[T any](items []T, indices []int) []T {
	picked := make([]T, len(indices))
	for k, i := range indices {
		picked[k] = items[i]
	}
	return picked
}
