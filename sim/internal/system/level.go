package system

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"trophic/sim/internal/algebra"
	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
)

// Every subset of so many states is tried for a sum that is constant on its level. Of more, only the sum of all.
const fewStates = 8

// steadySums lists the sets of states whose plain sum stays at its value at the point, the smallest first.
func (s *System) steadySums(params, point []float64) (sums []Set) {
	if draw.In(s.Next...) {
		return nil
	}
	n := len(point)
	type key struct{}
	machine := Cached(s, key{}, func() *expr.Program { return expr.Compile(slices.Concat(s.changes()...)...) }).Machine(params)
	// The level is crossed if the sum moves at the point, or at another on that level. Only the rest need a proof.
	rests := func(states Set, changes []float64) bool {
		for ; len(changes) > 0; changes = changes[n:] {
			sum, size := 0.0, 0.0
			for i := range states.All() {
				sum, size = sum+changes[i], size+math.Abs(changes[i])+math.Abs(point[i])
			}
			if !(math.Abs(sum) <= 1e-9*size) {
				return false
			}
		}
		return true
	}
	changes, first := machine.Eval(0, point, nil), Set(1)
	if n > fewStates {
		first = Every(n)
	}
	for states := first; states <= Every(n) && states != 0; states++ {
		if states.Len() > 1 && rests(states, changes) {
			sums = append(sums, states)
		}
	}
	slices.SortStableFunc(sums, func(a, b Set) int { return cmp.Compare(a.Len(), b.Len()) })
	return slices.DeleteFunc(sums, func(states Set) bool {
		other, level := make([]float64, n), 0.0
		for i := range states.All() {
			level += point[i]
		}
		for i := range other {
			other[i] = level * (1 + Spread(0, i)) / float64(2*n)
		}
		other[states.First()] = level
		for i := range (states &^ Only(states.First())).All() {
			other[states.First()] -= other[i]
		}
		return !(level > 0) || !rests(states, machine.Eval(0, other, nil)) || !s.sumStays(states, append(slices.Clip(params), level))
	})
}

// sumStays proves that the states' sum does not move on a level, which is the last parameter.
func (s *System) sumStays(states Set, params []float64) bool {
	type key struct {
		states Set
		params int
	}
	residue := Cached(s, key{states, len(params)}, func() *algebra.Coefficients {
		rest := expr.Param(len(params) - 1)
		for i := range (states &^ Only(states.First())).All() {
			rest = expr.Sub(rest, expr.State(i))
		}
		var terms []algebra.Term
		for _, change := range s.changes() {
			sum := expr.Zero
			for i := range states.All() {
				sum = expr.Add(sum, change[i])
			}
			numerator, _, ok := algebra.Expand(sum.With(expr.State(states.First()), rest)).Numerator()
			if !ok {
				return nil
			}
			terms = append(terms, numerator...)
		}
		return new(algebra.CompileCoefficients(terms))
	})
	return residue != nil && !slices.ContainsFunc(residue.At(params), func(c float64) bool { return c != 0 })
}

// Project moves a point onto the totals' levels, and reports whether it could. Each state
// is multiplied by exp Σₖ μₖwₖᵢ, so it keeps its sign, and one that is rare or 0 stays so.
func Project(point []float64, totals []Total) bool {
	const (
		mostSteps = 200 // each changes a state by a factor of e at most
		reached   = 1e-14
	)
	n := len(totals)
	if n == 0 {
		return true
	}
	slopes, misses := mat.NewSymDense(n, nil), mat.NewVecDense(n, nil)
	var shifts mat.VecDense
	var factors mat.Cholesky
	for range mostSteps {
		done := true
		for k, t := range totals {
			misses.SetVec(k, t.Level-floats.Dot(t.Weights, point))
			size := 0.0
			for i, w := range t.Weights {
				size += math.Abs(w * point[i])
			}
			done = done && math.Abs(misses.AtVec(k)) <= reached*size
			for l := k; l < n; l++ {
				slope := 0.0
				for i, w := range t.Weights {
					slope += w * totals[l].Weights[i] * math.Abs(point[i])
				}
				slopes.SetSym(k, l, slope)
			}
			// On a face, totals may coincide or be empty.
			slopes.SetSym(k, k, cmp.Or(slopes.At(k, k)*(1+1e-10), 1))
		}
		if done {
			return true
		}
		if !factors.Factorize(slopes) {
			return false
		}
		_ = factors.SolveVecTo(&shifts, misses) // ill-conditioning only slows the iteration
		for i, x := range point {
			shift := 0.0
			for k, t := range totals {
				shift += shifts.AtVec(k) * t.Weights[i]
			}
			point[i] *= math.Exp(math.Copysign(1, x) * max(-1, min(shift, 1)))
		}
	}
	return false
}
