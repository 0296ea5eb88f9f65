package line

import (
	"math"
	"sync"
)

// order is the degree of the polynomial on a panel. Its nodes are Chebyshev's
// extreme points, which include both ends, so no discontinuity can hide between panels.
// The degree is a compromise: a higher one wastes more on each panel that is halved.
const order = 16

type values = [order + 1]float64

// rule holds the weights that act on a function's values at the nodes of [0, 1].
type rule struct {
	nodes     values
	integrals [order + 1]values // from 0 to each node
	highest   [2]values         // give the last two Chebyshev coefficients
}

var chebyshev = sync.OnceValue(func() *rule {
	r := &rule{}
	// T(k, i) is the k-th Chebyshev polynomial at node i, counted from +1 to −1.
	var cosines [2 * order]float64
	for i := range cosines {
		cosines[i] = math.Cos(math.Pi * float64(i) / order)
	}
	T := func(k, i int) float64 { return cosines[k*i%len(cosines)] }
	antiderivative := func(k, i int) float64 {
		if k < 2 {
			return T(k+1, i) / float64((k+1)*(k+1))
		}
		return (T(k+1, i)/float64(k+1) - T(k-1, i)/float64(k-1)) / 2
	}
	for j := range r.nodes {
		r.nodes[j] = (1 - T(1, j)) / 2
		for k := range r.nodes {
			coefficient := 2 * endHalved(j) * endHalved(k) * T(k, j) / order
			if k >= order-1 {
				r.highest[order-k][j] = coefficient
			}
			for i := range r.nodes {
				r.integrals[i][j] += coefficient * (antiderivative(k, 0) - antiderivative(k, i)) / 2
			}
		}
	}
	return r
})

func endHalved(i int) float64 {
	if i == 0 || i == order {
		return 0.5
	}
	return 1
}

func dot(a, b *values) (sum float64) {
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

// area is the integral over [0, 1].
func (r *rule) area(v *values) float64 { return dot(&r.integrals[order], v) }

// roughness estimates how far the polynomial through v is from the function.
func (r *rule) roughness(v *values) float64 {
	return math.Abs(dot(&r.highest[0], v)) + math.Abs(dot(&r.highest[1], v))
}

// interpolate is the polynomial through v at s, by the barycentric formula.
func (r *rule) interpolate(v *values, s float64) float64 {
	sum, total, sign := 0.0, 0.0, 1.0
	for i, node := range r.nodes {
		if s == node {
			return v[i]
		}
		w := sign * endHalved(i) / (s - node)
		sum, total, sign = sum+w*v[i], total+w, -sign
	}
	return sum / total
}
