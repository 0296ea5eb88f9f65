package steady

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// unfolded makes a crossing of two branches a regular solution, as in Moore, The numerical treatment of
// non-trivial bifurcation points. The equations F become F + b·left, where b is one more unknown that comes
// out as 0. The conditions are ψᵀ∂F/∂x = 0 and ψᵀ∂F/∂p = 0, for a ψ found by bordering.
type unfolded struct {
	*sheet
	param       int       // the one along which the crossing was found
	left, right []float64 // the null vectors there: a change of the equations, and weights of their slopes
}

func newUnfolded(s *sheet, u []float64, param int) *unfolded {
	f := &unfolded{sheet: s, param: param}
	slopes, scale := f.slopes(u), s.Scale(u)
	n, _ := slopes.Dims()
	// Each equation is measured by its terms, and each state by its scale.
	sizes := make([]float64, n)
	s.Evaluate(u, make([]float64, n), sizes, make([]float64, n*len(u)))
	for i := range n {
		floats.Mul(slopes.RawRowView(i), scale)
		sizes[i] = max(sizes[i], floats.Norm(slopes.RawRowView(i), 1), math.SmallestNonzeroFloat32)
		floats.Scale(1/sizes[i], slopes.RawRowView(i))
	}
	var svd mat.SVD
	var left, right mat.Dense
	if floats.HasNaN(sizes) || !svd.Factorize(slopes.Slice(0, n, 0, n), mat.SVDThin) {
		return nil
	}
	svd.UTo(&left)
	svd.VTo(&right)
	f.left, f.right = mat.Col(nil, n-1, &left), mat.Col(nil, n-1, &right)
	floats.Mul(f.left, sizes)
	floats.Div(f.right, scale[:n])
	return f
}

func (f *unfolded) slopes(u []float64) *mat.Dense {
	n := len(u) - f.free
	jacobian := make([]float64, n*len(u))
	f.Evaluate(u, make([]float64, n), make([]float64, n), jacobian)
	return mat.NewDense(n, len(u), jacobian)
}

func (f *unfolded) conditions(u []float64) []float64 {
	slopes, n := f.slopes(u), len(f.left)
	bordered, psi := mat.NewDense(n+1, n+1, nil), mat.NewVecDense(n+1, nil)
	for j := range n {
		bordered.SetRow(j, append(mat.Col(nil, j, slopes), f.right[j]))
	}
	bordered.SetRow(n, append(slices.Clone(f.left), 0))
	psi.SetVec(n, 1)
	_ = psi.SolveVec(bordered, psi) // a poor solution fails the correction
	return []float64{psi.AtVec(n), mat.Dot(psi.SliceVec(0, n), slopes.ColView(n+f.param))}
}

// widen adds b's term to the sheet's equations, and its column before the others.
func (f *unfolded) widen(b float64, residual, jacobian []float64) {
	width := len(f.columns)
	for i, v := range slices.Backward(f.left) {
		copy(jacobian[i*(width+1)+1:], jacobian[i*width:(i+1)*width])
		residual[i], jacobian[i*(width+1)] = residual[i]+b*v, v
	}
}
