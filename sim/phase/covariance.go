package phase

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/roots"
	"trophic/sim/internal/system"
	"trophic/sim/model"
)

// The Lyapunov equation is solved as one of n² unknowns, which beyond this many states takes longer than a frame.
const mostCovariant = 16

// jacobianAt is the matrix of derivatives of the model without noise.
func jacobianAt(s model.Scenario, point []float64) *mat.Dense {
	type key struct{}
	sys := s.System()
	program := system.Cached(sys, key{}, func() *expr.Program { return expr.Compile(roots.Jacobian(sys.Skeleton)...) })
	return mat.NewDense(len(point), len(point), program.Machine(s.Params).Eval(0, point, nil))
}

// Covariance is that of the states about a stable equilibrium, in the limit of weak noise: the solution C of the
// Lyapunov equation JC + CJᵀ + GGᵀ = 0, with the Jacobian J and the noise's coefficients G there. It fails
// without white noise, with terms in time or conserved totals, and on a switch.
func Covariance(s model.Scenario, e Equilibrium) (c [][]float64, ok bool) {
	n := len(e.Point)
	if s.CheckValues() != nil || n != len(s.Init) || n > mostCovariant || e.Kind != Real || e.Stability != Stable || len(e.Eigenvalues) != n {
		return nil, false
	}
	if traits := s.Traits(); !traits.Has(system.Diffusive) || !traits.Within(system.Diffusive|system.Switched) {
		return nil, false
	}
	type key struct{}
	sys := s.System()
	noise := system.Cached(sys, key{}, func() *expr.Program { return expr.Compile(slices.Concat(sys.Noise...)...) })
	g, j := mat.NewDense(n, sys.Motions(), noise.Machine(s.Params).Eval(0, e.Point, nil)), jacobianAt(s, e.Point)
	// In units of the equilibrium's own coordinates, states of very different sizes leave the system well conditioned.
	unit := func(i int) float64 {
		if e.Point[i] == 0 {
			return 1
		}
		return math.Abs(e.Point[i])
	}
	operator, source := mat.NewDense(n*n, n*n, nil), mat.NewVecDense(n*n, nil)
	for a := range n {
		for b := range n {
			row := a*n + b
			source.SetVec(row, -mat.Dot(g.RowView(a), g.RowView(b))/unit(a)/unit(b))
			for k := range n {
				operator.Set(row, k*n+b, operator.At(row, k*n+b)+j.At(a, k)*unit(k)/unit(a))
				operator.Set(row, a*n+k, operator.At(row, a*n+k)+j.At(b, k)*unit(k)/unit(b))
			}
		}
	}
	var solution mat.VecDense
	if err := solution.SolveVec(operator, source); err != nil || !(mat.Norm(&solution, 1) < math.Inf(1)) {
		return nil, false
	}
	for a := range n {
		c = append(c, make([]float64, n))
		for b := range n {
			c[a][b] = solution.AtVec(a*n+b) * unit(a) * unit(b)
		}
	}
	return c, true
}
