package cycle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
)

// A piece of an orbit is a polynomial of degree 4, given by its values at the start of its
// interval and at four Gauss points. At the mesh points its error is of order 8.
const (
	stages = 4
	nodes  = stages + 1
)

// gauss is the method on the interval from 0 to 1.
var gauss = newCollocation()

type collocation struct {
	node                      [nodes]float64
	barycentric               [nodes]float64
	weight                    [stages]float64
	integral                  [stages][stages]float64 // Butcher's matrix
	end, startSlope, endSlope [nodes]float64          // as weights of the values
}

func newCollocation() (c collocation) {
	quad.Legendre{}.FixedLocations(c.node[1:], c.weight[:], 0, 1)
	if c.node[1] > c.node[2] {
		slices.Reverse(c.node[1:]) // the weights are symmetric
	}
	for i := range stages {
		for l := range stages {
			c.integral[i][l] = quad.Fixed(func(x float64) float64 { return lagrange(c.node[1:], l, x) }, 0, c.node[i+1], stages, nil, 0)
		}
	}
	for k := range nodes {
		c.barycentric[k] = 1
		c.end[k] = lagrange(c.node[:], k, 1)
		for l, x := range c.node {
			if l != k {
				c.endSlope[k] += c.end[k] / (1 - x)
				c.barycentric[k] /= c.node[k] - x
			}
		}
		if k > 0 {
			c.startSlope[k] = lagrange(c.node[1:], k-1, 0) / c.node[k]
			c.startSlope[0] -= c.startSlope[k]
		}
	}
	return c
}

// basis gives the weights of the values at x.
func (c *collocation) basis(x float64) [nodes]float64 {
	d0, d1, d2, d3, d4, w := x, x-c.node[1], x-c.node[2], x-c.node[3], x-c.node[4], &c.barycentric
	return [nodes]float64{w[0] * d1 * d2 * d3 * d4, w[1] * d0 * d2 * d3 * d4, w[2] * d0 * d1 * d3 * d4, w[3] * d0 * d1 * d2 * d4, w[4] * d0 * d1 * d2 * d3}
}

// lagrange is the polynomial that is 1 at the k-th point and 0 at the others.
func lagrange(points []float64, k int, x float64) float64 {
	above, below := 1.0, 1.0
	for l, point := range points {
		if l != k {
			above, below = above*(x-point), below*(points[k]-point)
		}
	}
	return above / below
}

// eliminate solves, in place and with row pivoting, the n equations whose rows hold n coefficients and then
// right-hand sides. On blocks this small it is several times as fast as LAPACK's route.
func eliminate(a []float64, n, width int) {
	for k := range n {
		best, largest := k, 0.0
		for i := k; i < n; i++ {
			if v := a[i*width+k]; v > largest || -v > largest {
				best, largest = i, math.Abs(v)
			}
		}
		pivot := a[k*width+k : (k+1)*width]
		if best != k {
			for c, v := range a[best*width+k : (best+1)*width] {
				a[best*width+k+c], pivot[c] = pivot[c], v
			}
		}
		inverse := 1 / pivot[0]
		for c := range pivot {
			pivot[c] *= inverse
		}
		subtractMultiples(a[(k+1)*width:n*width], width, k, pivot[1:])
	}
	for k := n - 1; k > 0; k-- {
		subtractMultiples(a[:k*width], width, k, a[k*width+n:(k+1)*width])
	}
}

// subtractMultiples takes from the end of each row the tail times that row's entry in a column.
// It does three rows at a time, since on rows this short the loop costs more than the arithmetic.
func subtractMultiples(rows []float64, width, column int, tail []float64) {
	from := width - len(tail)
	for ; len(rows) >= 3*width; rows = rows[3*width:] {
		p, q, r := rows[column], rows[width+column], rows[2*width+column]
		a, b, c := rows[from:][:len(tail)], rows[width+from:][:len(tail)], rows[2*width+from:][:len(tail)]
		for i, v := range tail {
			a[i], b[i], c[i] = a[i]-p*v, b[i]-q*v, c[i]-r*v
		}
	}
	for ; len(rows) > 0; rows = rows[width:] {
		addScaled(rows[from:], -rows[column], tail)
	}
}

// addScaled adds factor × x to the start of sum.
func addScaled(sum []float64, factor float64, x []float64) {
	if factor == 0 {
		return
	}
	sum = sum[:len(x)]
	for i, v := range x {
		sum[i] += factor * v
	}
}

// dot is the product of x with the start of y.
func dot(x, y []float64) (sum float64) {
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

// multiply sets the n × n matrix product to ab.
func multiply(product, a, b []float64, n int) {
	clear(product)
	for i := range n {
		for k := range n {
			addScaled(product[i*n:], a[i*n+k], b[k*n:(k+1)*n])
		}
	}
}

func identity(n int) []float64 {
	matrix := make([]float64, n*n)
	for i := range n {
		matrix[i*n+i] = 1
	}
	return matrix
}

// normalise scales x to a largest entry of 1, and returns the logarithm of what that was.
func normalise(x []float64) float64 {
	largest := floats.Norm(x, math.Inf(1))
	if largest == 0 {
		return 0
	}
	floats.Scale(1/largest, x)
	return math.Log(largest)
}
