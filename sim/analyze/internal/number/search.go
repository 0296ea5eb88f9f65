package number

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

const searchSteps = 80 // enough to exhaust a float's digits

// Bisect narrows the interval from a to b, where same(a) is true and same(b) is
// not, to two neighbouring numbers.
func Bisect(a, b float64, same func(float64) bool) (float64, float64) {
	for range searchSteps {
		middle := a + (b-a)/2
		switch {
		case middle == a || middle == b:
			return a, b
		case same(middle):
			a = middle
		default:
			b = middle
		}
	}
	return a, b
}

// Minimum finds a local minimum of f between a and b, by golden sections.
func Minimum(a, b float64, f func(float64) float64) (at, value float64) {
	left, right := b-(b-a)/math.Phi, a+(b-a)/math.Phi
	onLeft, onRight := f(left), f(right)
	for range searchSteps {
		if onLeft < onRight {
			b, right, onRight = right, left, onLeft
			left = b - (b-a)/math.Phi
			onLeft = f(left)
		} else {
			a, left, onLeft = left, right, onRight
			right = a + (b-a)/math.Phi
			onRight = f(right)
		}
	}
	if onLeft < onRight {
		return left, onLeft
	}
	return right, onRight
}

// TopEigenvalue is the largest real part among a matrix's eigenvalues.
func TopEigenvalue(a mat.Matrix) Number {
	var eigen mat.Eigen
	size := mat.Norm(a, 1)
	if math.IsNaN(size) || math.IsInf(size, 0) || !eigen.Factorize(a, mat.EigenNone) {
		return Unknown()
	}
	top := Number{Value: math.Inf(-1), Slack: Rounding * size, Method: Eigenvalue}
	for _, v := range eigen.Values(nil) {
		top.Value = max(top.Value, real(v))
	}
	return top
}
