package steady

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"trophic/sim/branch/internal/arc"
	"trophic/sim/internal/expr"
)

// A Lyapunov coefficient below this share of its terms is taken for 0: the point is located no better.
const degenerate = 1e-8

// lyapunov is the first Lyapunov coefficient at a Hopf point, up to a positive factor: negative if the
// cycles born there attract. It is NaN on a switch. The formula is (5.39) in Kuznetsov, Elements of Applied Bifurcation Theory:
//
//	Re ⟨p, C(q, q, q̄) − 2B(q, A⁻¹B(q, q̄)) + B(q̄, (2iω − A)⁻¹B(q, q))⟩
func (s *sheet) lyapunov(place []float64, frequency float64) arc.Test {
	l := s.linearise(place)
	a, n := l.inner(), len(l.moving)
	var eigen mat.Eigen
	if len(s.sliding) > 0 || !(frequency > 0) || !eigen.Factorize(mat.NewDense(n, n, a), mat.EigenBoth) {
		return arc.Test{Value: math.NaN()}
	}
	values := eigen.Values(nil)
	cmplxs.AddConst(complex(0, -frequency), values)
	var left, right mat.CDense
	eigen.LeftVectorsTo(&left)
	eigen.VectorsTo(&right)
	p, q, conjugate, k := make([]complex128, n), make([]complex128, n), make([]complex128, n), cmplxs.MinAbsIdx(values)
	for i := range n {
		p[i], q[i], conjugate[i] = left.At(i, k), right.At(i, k), cmplx.Conj(right.At(i, k))
	}
	f := forms{l, s.forms().Machine(s.scenario.Params), place}
	sum, size := 0.0, 0.0
	for weight, term := range [][]complex128{
		f.apply(q, q, conjugate), f.apply(q, resolve(a, 0, f.apply(q, conjugate))), f.apply(conjugate, resolve(a, 2*frequency, f.apply(q, q))),
	} {
		part := complex(float64(1+weight%2), 0) * cmplxs.Dot(p, term) / cmplxs.Dot(p, q)
		sum, size = sum+real(part), size+cmplx.Abs(part)
	}
	return arc.Test{Value: sum, Noise: degenerate * size}
}

// signOf is 0 for a value that is not known, or within its error.
func signOf(t arc.Test) float64 {
	if math.Abs(t.Value) > t.Noise {
		return math.Copysign(1, t.Value)
	}
	return 0
}

// forms applies the rates' second and third derivatives to complex vectors of the moving states.
type forms struct {
	linearisation
	machine *expr.Machine
	place   []float64
}

// apply takes two vectors or three. By linearity, it sums over the choices of each one's real or imaginary part.
func (f forms) apply(vectors ...[]complex128) []complex128 {
	n := len(f.jacobian)
	result := make([]complex128, len(f.moving))
	for choice := range 1 << len(vectors) {
		inputs, factor := make([]float64, 3*n), complex(1, 0)
		for k, vector := range vectors {
			imaginary := choice>>k&1 == 1
			if imaginary {
				factor *= 1i
			}
			for j, v := range vector {
				part := real(v)
				if imaginary {
					part = imag(v)
				}
				for i, change := range f.basis[j] {
					inputs[k*n+i] += part * change
				}
			}
		}
		outputs := f.machine.Eval(0, f.place, inputs)[(len(vectors)-2)*n:]
		for j, i := range f.moving {
			result[j] += factor * complex(outputs[i]/f.basis[j][i], 0)
		}
	}
	return result
}

// resolve is (iω − A)⁻¹b, from the real system of twice the size.
func resolve(a []float64, omega float64, b []complex128) []complex128 {
	n := len(b)
	doubled, parts := mat.NewDense(2*n, 2*n, nil), mat.NewVecDense(2*n, nil)
	for i, v := range b {
		for j := range n {
			doubled.Set(i, j, -a[i*n+j])
			doubled.Set(n+i, n+j, -a[i*n+j])
		}
		doubled.Set(i, n+i, -omega)
		doubled.Set(n+i, i, omega)
		parts.SetVec(i, real(v))
		parts.SetVec(n+i, imag(v))
	}
	var x mat.VecDense
	if condition, _ := errors.AsType[mat.Condition](x.SolveVec(doubled, parts)); math.IsInf(float64(condition), 0) {
		return slices.Repeat([]complex128{cmplx.NaN()}, n)
	}
	return cmplxs.Complex(make([]complex128, n), x.RawVector().Data[:n], x.RawVector().Data[n:])
}
