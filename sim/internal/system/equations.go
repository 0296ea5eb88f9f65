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
	return Equations{e.Names, change(e.Drift), change(e.Skeleton), noise, e.nextWith(change), reactions, e.Memory.rewrite(change),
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
		e.nextOf(states), e.reactionsWith(func(r *Reaction) { r.Change = Pick(slices.Concat(r.Change, make([]float64, len(e.Names))), states) }), e.Memory.restrict(states, with),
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

// Linearise replaces a group's equations by their linearisation at 0, and takes the group
// out of the others. near maps each member to where the slopes are taken: to 0, or to a tiny
// multiple of itself where they depend on ratios, since f(x) = J(x) x if f is homogeneous.
func (e Equations) Linearise(group Set, near map[expr.Expr]expr.Expr) Equations {
	others := e.Rewrite(func(formulas []expr.Expr) []expr.Expr { return expr.Replace(formulas, group.Zeros()) })
	linear := func(f expr.Expr) expr.Expr {
		return weighted(group, func(j int) expr.Expr { return expr.Replace([]expr.Expr{expr.Diff(f, expr.State(j))}, near)[0] })
	}
	for i := range group.All() {
		others.Drift[i], others.Skeleton[i] = linear(e.Drift[i]), linear(e.Skeleton[i])
		for k, g := range e.Noise[i] {
			others.Noise[i][k] = linear(g)
		}
	}
	return others.diffusion()
}

// diffusion keeps only the drift and the white noise, for derivations that the analysis asks of nothing else.
func (e Equations) diffusion() Equations {
	flow := e.Flow(e.Drift)
	flow.Skeleton, flow.Noise = e.Skeleton, e.Noise
	return flow
}

// weighted is Σ weight(j) xⱼ over a group.
func weighted(group Set, weight func(j int) expr.Expr) expr.Expr {
	sum := expr.Zero
	for j := range group.All() {
		sum = expr.Add(sum, expr.Mul(weight(j), expr.State(j)))
	}
	return sum
}

// InShares turns a linearised group's states into its shares p = x/Σx, and also gives the growth
// of ln Σx, whose mean is the top Lyapunov exponent (Khasminskii). With dx = a dt + Σ bₖ dWₖ,
// A = Σa/Σx and Bₖ = Σbₖ/Σx, that growth is A − ½ ΣBₖ², and dp = (a − pA) dt + Σ (bₖ − pBₖ)(dWₖ − Bₖ dt).
func (e Equations) InShares(group Set) (shares Equations, growth expr.Expr) {
	out := e.Rewrite(slices.Clone)
	mean := func(of func(i int) expr.Expr) expr.Expr {
		sum := expr.Zero
		for i := range group.All() {
			sum = expr.Add(sum, of(i))
		}
		return expr.Div(sum, weighted(group, func(int) expr.Expr { return expr.One }))
	}
	growth = mean(func(i int) expr.Expr { return e.Drift[i] })
	for i := range group.All() {
		out.Drift[i] = expr.Sub(e.Drift[i], expr.Mul(expr.State(i), growth))
	}
	for k := range e.Motions() {
		// Noise that is common to all members is taken out first, so that it plainly leaves the shares alone.
		common := expr.Diff(e.Noise[group.First()][k], expr.State(group.First()))
		own := func(i int) expr.Expr {
			return weighted(group, func(j int) expr.Expr {
				return expr.Sub(expr.Diff(e.Noise[i][k], expr.State(j)), expr.Mul(common, expr.Diff(expr.State(i), expr.State(j))))
			})
		}
		rest := mean(own)
		strength := expr.Add(common, rest)
		for i := range group.All() {
			out.Noise[i][k] = expr.Sub(own(i), expr.Mul(expr.State(i), rest))
			out.Drift[i] = expr.Sub(out.Drift[i], expr.Mul(strength, out.Noise[i][k]))
		}
		growth = expr.Sub(growth, expr.Mul(expr.Const(0.5), expr.Mul(strength, strength)))
	}
	out.Skeleton = out.Drift
	return out.diffusion(), growth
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
