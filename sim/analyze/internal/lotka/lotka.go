// Package lotka solves Lotka-Volterra models, in which each species' logarithm
// grows at bᵢ + Σⱼ Aᵢⱼ xⱼ. A resident's growth averages to 0, so the means of a
// community solve a linear system, with or without noise and seasons in b.
package lotka

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/system"
)

const (
	// A pivot that has cancelled to this share of its terms counts as 0.
	// That is a margin for the rounding that elimination piles up.
	singular = 1e-12
	// Species without self-limitation are lent this much while their community is looked for.
	// It is a thousand times singular, so that it counts as a pivot, and too little to move a mean.
	regularisation = 1e-9
	// Pivoting ends after so many steps for each species. It only guards against cycling; any number well above a few would do.
	pivotsPerSpecies = 200
)

// Matrix holds the interactions, by row.
type Matrix [][]float64

// NewMatrix makes a matrix of zeros.
func NewMatrix(rows, columns int) Matrix {
	a, cells := make(Matrix, rows), make([]float64, rows*columns)
	for i := range a {
		a[i] = cells[i*columns : (i+1)*columns]
	}
	return a
}

// Growth is b + Σⱼ Aᵢⱼ meansⱼ over the residents.
func (a Matrix) Growth(i int, b number.Number, residents system.Set, means []number.Number) number.Number {
	for j := range residents.All() {
		b = b.Plus(a[i][j], means[j])
	}
	return b
}

// Balance solves for the means, by state, at which the residents' growth is 0.
// It returns nil if the matrix is singular on them. det(−A) > 0, which it also
// reports, is necessary for them to stay together.
func (a Matrix) Balance(b []number.Number, residents system.Set) (means []number.Number, canHold bool) {
	return a.balance(b, residents, 0)
}

func (a Matrix) balance(b []number.Number, residents system.Set, damping float64) ([]number.Number, bool) {
	list := residents.List()
	n := len(list)
	// Each row holds −A, its inverse in the making, and the sizes of what went into −A.
	rows := NewMatrix(n, 3*n)
	for r, i := range list {
		for c, j := range list {
			rows[r][c] = -a[i][j]
		}
		if damping > 0 && rows[r][r] == 0 {
			rows[r][r] = damping * floats.Norm(a[i], math.Inf(1))
		}
		for c := range n {
			rows[r][2*n+c] = math.Abs(rows[r][c])
		}
		rows[r][n+r] = 1
	}
	sign := rows.invert()
	if sign == 0 {
		return nil, false
	}
	means := make([]number.Number, len(b))
	for r, i := range list {
		means[i].Method = number.LinearAlgebra
		for c, j := range list {
			means[i] = means[i].Plus(rows[r][n+c], b[j])
		}
	}
	return means, sign > 0
}

// invert runs Gauss-Jordan elimination on rows laid out as in balance, and
// returns the sign of the determinant.
func (a Matrix) invert() (sign float64) {
	n := len(a)
	sign = 1
	for c := range n {
		best := -1
		for r := c; r < n; r++ {
			if v := math.Abs(a[r][c]); v > singular*a[r][2*n+c] && (best < 0 || v > math.Abs(a[best][c])) {
				best = r
			}
		}
		if best < 0 {
			return 0
		}
		if best != c {
			a[best], a[c], sign = a[c], a[best], -sign
		}
		sign *= math.Copysign(1, a[c][c])
		a.eliminate(c)
	}
	return sign
}

func (a Matrix) eliminate(c int) {
	n, pivot := len(a), a[c]
	scale := 1 / pivot[c]
	for k := range pivot {
		pivot[k] *= scale
	}
	for r, row := range a {
		if factor := row[c]; r != c && factor != 0 {
			for k := range 2 * n {
				row[k] -= factor * pivot[k]
			}
			for k := 2 * n; k < 3*n; k++ {
				row[k] += math.Abs(factor * pivot[k])
			}
		}
	}
}

// Saturated finds the community within a pool whose means are positive and that
// no other of the pool can invade, by Murty's least-index pivoting. A
// Dissipative matrix has at most one, and every start in the pool leads to it. Pivoting starts from a guess.
func (a Matrix) Saturated(b []number.Number, pool, guess system.Set) (residents system.Set, means []number.Number) {
	residents, means = a.pivot(b, pool, guess&pool, 0)
	if means != nil {
		return residents, means
	}
	residents, means = a.pivot(b, pool, pool, regularisation)
	if means != nil {
		means, _ = a.Balance(b, residents)
	}
	if means == nil || a.misplaced(b, pool, residents, means) >= 0 {
		return 0, nil
	}
	return residents, means
}

func (a Matrix) pivot(b []number.Number, pool, residents system.Set, damping float64) (_ system.Set, means []number.Number) {
	for range pivotsPerSpecies * (pool.Len() + 1) {
		means, _ = a.balance(b, residents, damping)
		if means == nil {
			break
		}
		i := a.misplaced(b, pool, residents, means)
		if i < 0 {
			return residents, means
		}
		residents ^= system.Only(i)
	}
	return 0, nil
}

// misplaced is the first resident whose mean is not positive or outsider who can invade, or −1.
func (a Matrix) misplaced(b []number.Number, pool, residents system.Set, means []number.Number) int {
	for i := range pool.All() {
		if residents.Has(i) && !means[i].Positive() || !residents.Has(i) && a.Growth(i, b[i], residents, means).Positive() {
			return i
		}
	}
	return -1
}

// links lists, for each state, those that it acts on or that act on it, within a set.
func (a Matrix) links(within system.Set) []system.Set {
	links := make([]system.Set, system.MostStates)
	for i := range within.All() {
		for j := range within.All() {
			if a[i][j] != 0 || a[j][i] != 0 {
				links[i] |= system.Only(j)
			}
		}
	}
	return links
}

// Damped reports whether every group of interacting residents has a member that
// limits itself. A group without one goes round neutral cycles.
func (a Matrix) Damped(residents system.Set) bool {
	var limited system.Set
	for i := range residents.All() {
		if a[i][i] < 0 {
			limited |= system.Only(i)
		}
	}
	return limited == residents || limited.Closure(a.links(residents)) == residents
}
