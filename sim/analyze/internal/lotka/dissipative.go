package lotka

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/system"
)

const (
	// Below this number of species, trying every community is quicker than a search for weights.
	fewSpecies   = 5
	weightTrials = 300  // steps of subgradient ascent, each an eigendecomposition
	definite     = 1e-9 // the least pivot of a form with unit diagonal
)

// Dissipative reports whether it finds weights d > 0 with Σ dᵢAᵢⱼxᵢxⱼ < 0 on the
// pool, apart from species that drop out of that form altogether. Volterra's
// Σ dᵢ(xᵢ − x*ᵢ ln xᵢ) is then a Lyapunov function, on every face too.
func (a Matrix) Dissipative(pool system.Set) bool {
	weights := a.balancingWeights(pool)
	return a.negative(pool, weights) || a.negative(pool, a.dominantWeights(pool)) ||
		pool.Len() >= fewSpecies && a.improve(pool, weights)
}

// balancingWeights make dᵢ|Aᵢⱼ| = dⱼ|Aⱼᵢ| along a spanning tree, so that the links of a food chain cancel.
func (a Matrix) balancingWeights(pool system.Set) []float64 {
	weights := make([]float64, len(a))
	var spread func(i int, weight float64)
	spread = func(i int, weight float64) {
		weights[i] = weight
		for j := range pool.All() {
			if weights[j] == 0 && a[i][j] != 0 && a[j][i] != 0 {
				spread(j, max(weight*math.Abs(a[i][j]/a[j][i]), math.SmallestNonzeroFloat64))
			}
		}
	}
	for i := range pool.All() {
		if weights[i] == 0 {
			spread(i, 1)
		}
	}
	return weights
}

// dominantWeights succeed whenever self-limitation outweighs the links, in some
// units: they are w/v, where Mv = Mᵀw = 1 for the comparison matrix M.
func (a Matrix) dominantWeights(pool system.Set) []float64 {
	n := len(a)
	m, transposed, ones := NewMatrix(n, n), NewMatrix(n, n), make([]number.Number, n)
	for i := range pool.All() {
		for j := range pool.All() {
			m[i][j], transposed[j][i] = math.Abs(a[i][j]), math.Abs(a[i][j])
		}
		m[i][i], transposed[i][i], ones[i].Value = a[i][i], a[i][i], 1
	}
	v, _ := m.Balance(ones, pool)
	w, _ := transposed.Balance(ones, pool)
	weights := make([]float64, n)
	for i := range pool.All() {
		if v != nil && w != nil {
			weights[i] = w[i].Value / v[i].Value
		}
	}
	return weights
}

// form is −(DA + AᵀD), scaled to a unit diagonal, on species that all limit themselves.
func (a Matrix) form(list []int, weights []float64) *mat.SymDense {
	form := mat.NewSymDense(len(list), nil)
	for r, i := range list {
		for c, j := range list[:r+1] {
			form.SetSym(r, c, -(weights[i]*a[i][j]+weights[j]*a[j][i])/(2*math.Sqrt(weights[i]*a[i][i]*weights[j]*a[j][j])))
		}
	}
	return form
}

func (a Matrix) negative(pool system.Set, weights []float64) bool {
	var limited []int
	for i := range pool.All() {
		if !(weights[i] > 0) || math.IsInf(weights[i], 0) || !(a[i][i] <= 0) {
			return false
		}
		if a[i][i] < 0 {
			limited = append(limited, i)
			continue
		}
		for j := range pool.All() {
			if gain, loss := weights[i]*a[i][j], weights[j]*a[j][i]; math.Abs(gain+loss) > singular*math.Abs(gain) {
				return false
			}
		}
	}
	if limited == nil {
		return true
	}
	form := a.form(limited, weights)
	for r := range limited {
		form.SetSym(r, r, 1-definite)
	}
	return new(mat.Cholesky).Factorize(form)
}

// improve moves the weights up the slope of the form's least eigenvalue.
func (a Matrix) improve(pool system.Set, weights []float64) bool {
	list := pool.List()
	for _, i := range list {
		if !(a[i][i] < 0) || slices.ContainsFunc(list, func(j int) bool { return j != i && a[i][j]*a[j][i] >= a[i][i]*a[j][j] }) {
			return false
		}
		weights[i] = -1 / a[i][i]
	}
	var (
		eigen   mat.EigenSym
		vectors mat.Dense
	)
	for trial := range weightTrials {
		if !eigen.Factorize(a.form(list, weights), true) {
			return false
		}
		if eigen.RawValues()[0] > 2*definite {
			return a.negative(pool, weights)
		}
		eigen.VectorsTo(&vectors)
		slopes, steepest := make([]float64, len(list)), 0.0
		for r, i := range list {
			for c, j := range list {
				skew := (weights[j]*a[j][i] - weights[i]*a[i][j]) / math.Sqrt(weights[i]*a[i][i]*weights[j]*a[j][j])
				slopes[r] += vectors.At(r, 0) * skew * vectors.At(c, 0)
			}
			steepest = max(steepest, math.Abs(slopes[r]))
		}
		if !(steepest > definite) {
			return false
		}
		for r, i := range list {
			weights[i] *= math.Exp(slopes[r] / steepest / math.Sqrt(float64(trial+1)))
		}
	}
	return false
}
