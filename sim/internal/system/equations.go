package system

import (
	"slices"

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
}

// Rewrite has a change made to every list of formulas.
func (e Equations) Rewrite(change func([]expr.Expr) []expr.Expr) Equations {
	noise := make([][]expr.Expr, len(e.Noise))
	for i, row := range e.Noise {
		noise[i] = change(row)
	}
	reactions := e.reactionsWith(func(r *Reaction) { r.Rate = change([]expr.Expr{r.Rate})[0] })
	return Equations{e.Names, change(e.Drift), change(e.Skeleton), noise, e.nextWith(change), reactions, e.Memory.rewrite(change)}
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
		e.nextOf(states), e.reactionsWith(func(r *Reaction) { r.Change = Pick(r.Change, states) }), e.Memory.restrict(states, with)}
	return kept.Rewrite(func(formulas []expr.Expr) []expr.Expr { return expr.Replace(formulas, with) }), with
}

// Flow has the given drift, and no noise.
func (e Equations) Flow(drift []expr.Expr) Equations {
	return Equations{e.Names, drift, drift, make([][]expr.Expr, len(drift)), nil, nil, e.Memory}
}

// Augment has one more state for each of the rates, which that state integrates.
func (e Equations) Augment(name string, rates []expr.Expr) Equations {
	quiet := [][]expr.Expr{slices.Repeat([]expr.Expr{expr.Zero}, e.Motions())}
	return Equations{
		slices.Concat(e.Names, slices.Repeat([]string{name}, len(rates))), slices.Concat(e.Drift, rates),
		slices.Concat(e.Skeleton, rates), slices.Concat(e.Noise, slices.Repeat(quiet, len(rates))),
		e.nextAugmented(rates), nil, // the reactions do not give the new states
		e.Memory,
	}
}

// Motions is the number of Brownian motions.
func (e Equations) Motions() int { return len(e.Noise[0]) }

// Generator is Lh = Σᵢ fᵢ ∂ᵢh + ½ Σᵢⱼₖ gᵢₖ gⱼₖ ∂ᵢ∂ⱼh, the drift of h by Itô's formula.
func (e Equations) Generator(h expr.Expr) expr.Expr {
	sum := expr.Zero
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

// Pick takes the listed items.
func Pick[T any](items []T, indices []int) []T {
	picked := make([]T, len(indices))
	for k, i := range indices {
		picked[k] = items[i]
	}
	return picked
}
