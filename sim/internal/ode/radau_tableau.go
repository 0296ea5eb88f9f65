package ode

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"
)

// The collocation polynomial has the degree of the explicit method's interpolant, and so fits its place.
const radauStages = denseTerms

// radauTableau is Radau IIA, worked out from its definition (Hairer and Wanner, "Solving Ordinary Differential
// Equations II", IV.5 and IV.8). With Zⱼ the change of y up to node j, a step solves Σⱼ slopesᵢⱼ Zⱼ = h f(y + Zᵢ).
type radauTableau struct {
	nodes  [radauStages]float64
	slopes [radauStages][radauStages]float64
	dense  [radauStages][radauStages]float64 // from the Z to the interpolant's coefficients
	modes  []radauMode                       // the real one first
}

// radauMode is an eigenvalue of the slopes, which stands for its conjugate too.
type radauMode struct {
	value       complex128
	left, right [radauStages]complex128 // Σ Re(right leftᵀ) over the modes is I
}

var radauIIA = sync.OnceValue(func() *radauTableau {
	const s = radauStages
	r := &radauTableau{nodes: radauNodes()}
	values, derivatives := mat.NewDense(s, s, nil), mat.NewDense(s, s, nil)
	for i, node := range r.nodes {
		value, slope := denseBasis(node)
		values.SetRow(i, value[:])
		derivatives.SetRow(i, slope[:])
	}
	var dense, slopes mat.Dense
	_ = dense.Inverse(values) // distinct nodes make it regular
	slopes.Mul(derivatives, &dense)
	for i := range s {
		mat.Row(r.dense[i][:], i, &dense)
		mat.Row(r.slopes[i][:], i, &slopes)
	}
	var eigen mat.Eigen
	var left, right mat.CDense
	eigen.Factorize(&slopes, mat.EigenBoth)
	eigen.LeftVectorsTo(&left)
	eigen.VectorsTo(&right)
	for k, value := range eigen.Values(nil) {
		m, product := radauMode{value: value}, complex128(0)
		for i := range s {
			m.left[i], m.right[i] = complex(real(left.At(i, k)), -imag(left.At(i, k))), right.At(i, k)
			product += m.left[i] * m.right[i]
		}
		if imag(value) > 0 {
			product /= 2
		}
		for i := range s {
			m.left[i] /= product
		}
		if imag(value) > 0 {
			r.modes = append(r.modes, m)
		} else if imag(value) == 0 {
			r.modes = append([]radauMode{m}, r.modes...)
		}
	}
	return r
})

// radauNodes are the zeros of Pₛ(2θ − 1) − Pₛ₋₁(2θ − 1), for Legendre's polynomials P.
func radauNodes() (nodes [radauStages]float64) {
	isPositive := func(theta float64) bool {
		x := 2*theta - 1
		previous, p := 1.0, x
		for k := 1.0; k < radauStages; k++ {
			previous, p = p, ((2*k+1)*x*p-k*previous)/(k+1)
		}
		return p > previous
	}
	// Each lies between two of Chebyshev's points.
	point := func(k int) float64 { return (1 - math.Cos(math.Pi*float64(k)/(radauStages-0.5))) / 2 }
	for k := range radauStages - 1 {
		low, high := point(k), point(k+1)
		for middle := (low + high) / 2; low < middle && middle < high; middle = (low + high) / 2 {
			if isPositive(middle) == isPositive(low) {
				low = middle
			} else {
				high = middle
			}
		}
		nodes[k] = low
	}
	nodes[radauStages-1] = 1
	return nodes
}

// denseBasis is θ, θ(1 − θ), θ²(1 − θ), …, by which a step's interpolant weighs its coefficients, and their derivatives.
func denseBasis(theta float64) (values, slopes [denseTerms]float64) {
	value, slope := 1.0, 0.0
	for j := range denseTerms {
		if j%2 == 0 {
			value, slope = value*theta, slope*theta+value
		} else {
			value, slope = value*(1-theta), slope*(1-theta)-value
		}
		values[j], slopes[j] = value, slope
	}
	return values, slopes
}
