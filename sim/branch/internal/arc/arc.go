// Package arc follows a curve F(u) = 0, of m equations in m + 1 unknowns, by pseudo-arclength
// continuation (Keller), and locates the zeros of test functions along it.
//
// Every length is relative: each unknown is measured in the scale that it has at that place.
package arc

import (
	"math"
	"slices"
)

const (
	// Newton's method doubles its digits, so from a good prediction it needs about four. Beyond these, a shorter step is cheaper.
	mostIterations = 12
	// Newton's method has converged after a step of the first length, or after one of the second that rounding keeps from shrinking.
	converged, stagnated = 1e-10, 1e-7
	// A residual below this share of its terms is rounding. Beside a crossing, a step would magnify it.
	rounding = 4e-16
)

// Curve is the equations of a curve.
type Curve interface {
	// Evaluate gives F, the sizes of its terms, and its Jacobian by rows.
	Evaluate(u, residual, sizes, jacobian []float64)
	// Scale gives the change in each unknown that counts as a length of 1.
	Scale(u []float64) []float64
	// Tests gives the test functions, always in the same order. One that is NaN is passed over.
	Tests(p Point) []Test
}

// Test is the value of a test function.
type Test struct {
	Value float64
	Noise float64 // its rounding error
	Limit bool    // the curve ends where it turns negative
}

// Point is a point of a curve.
type Point struct {
	U, Scale []float64
	Tangent  []float64 // of length 1
	// Orientation is the sign of the Jacobian bordered by the tangent. It changes where another curve crosses.
	Orientation float64
	Tests       []Test
}

// Distance is the length from the point to u.
func (p Point) Distance(u []float64) float64 {
	sum := 0.0
	for i, v := range u {
		d := (v - p.U[i]) / p.Scale[i]
		sum += d * d
	}
	return math.Sqrt(sum)
}

// Inside reports whether the point is within all limits.
func (p Point) Inside() bool {
	return !slices.ContainsFunc(p.Tests, func(t Test) bool { return t.Limit && t.Value < 0 })
}

// Ahead is the place at a length along the tangent.
func (p Point) Ahead(length float64) []float64 { return shifted(p.U, length, p.Tangent) }

func (p Point) dot(v, w []float64) (sum float64) {
	for i, s := range p.Scale {
		sum += v[i] / s * (w[i] / s)
	}
	return sum
}

func (p Point) cosine(v, w []float64) float64 {
	return p.dot(v, w) / math.Sqrt(p.dot(v, v)*p.dot(w, w))
}

func shifted(u []float64, by float64, direction []float64) []float64 {
	moved := slices.Clone(u)
	for i, d := range direction {
		moved[i] += by * d
	}
	return moved
}

// Axis is the direction of unknown i, among n.
func Axis(i, n int) []float64 {
	direction := make([]float64, n)
	direction[i] = 1
	return direction
}

// Follower follows one Curve, and remembers the paths that it has taken. It is not safe for concurrent use.
type Follower struct {
	Curve Curve
	// Lo and Hi bound the last unknowns, which are the parameters.
	Lo, Hi []float64
	// Spend is called for each evaluation. Once it returns false, every correction fails.
	Spend func() bool

	paths                             []Path
	residual, sizes, jacobian, matrix []float64
}

func (f *Follower) evaluate(u []float64) bool {
	if n := len(u); f.matrix == nil {
		f.residual, f.sizes, f.jacobian, f.matrix = make([]float64, n-1), make([]float64, n-1), make([]float64, n*(n-1)), make([]float64, n*n)
	}
	f.Curve.Evaluate(u, f.residual, f.sizes, f.jacobian)
	return f.Spend()
}

// solve overwrites b with the change in u that changes F by b's first part, and the length along normal by its last.
func (f *Follower) solve(scale, normal, b []float64) (sign float64) {
	n := len(b)
	for j, s := range scale {
		for i := range n - 1 {
			f.matrix[i*n+j] = f.jacobian[i*n+j] * s
		}
		f.matrix[(n-1)*n+j] = normal[j] / s
	}
	sign = eliminate(f.matrix, b)
	for j, s := range scale {
		b[j] *= s
	}
	return sign
}

func (f *Follower) withinRounding() bool {
	for i, r := range f.residual {
		if !(math.Abs(r) <= rounding*f.sizes[i]) {
			return false
		}
	}
	return true
}

// Correct finds the curve's point in the plane through a guess that is normal to a
// direction. Its tangent points to the same side as that direction.
func (f *Follower) Correct(guess, normal []float64) (Point, bool) {
	n := len(guess)
	p := Point{U: slices.Clone(guess), Scale: f.Curve.Scale(guess)}
	step, last, done := make([]float64, n), math.Inf(1), false
	for iteration := 0; ; iteration++ {
		if iteration > mostIterations || !f.evaluate(p.U) {
			return p, false
		}
		if done || f.withinRounding() {
			break
		}
		copy(step, f.residual)
		step[n-1] = 0
		if f.solve(p.Scale, normal, step) == 0 {
			return p, false
		}
		for i, d := range step {
			p.U[i] -= d
		}
		length := math.Sqrt(p.dot(step, step))
		done, last = length < converged || length < stagnated && length > last/2, length
	}
	p.Tangent = Axis(n-1, n)
	p.Orientation = f.solve(p.Scale, normal, p.Tangent)
	p.Scale = f.Curve.Scale(p.U)
	length := math.Sqrt(p.dot(p.Tangent, p.Tangent))
	if p.Orientation == 0 || !(length <= math.MaxFloat64) {
		return p, false
	}
	for i := range p.Tangent {
		p.Tangent[i] /= length
	}
	p.Tests = f.Curve.Tests(p)
	return p, true
}

// Beside finds points a little to either side of u, which may be singular. If a tangent
// is given, they are on the other curve that crosses there.
func (f *Follower) Beside(u, tangent []float64) (points []Point) {
	// Far enough for the two curves to be told apart, and near enough to pass nothing that is seeded no other way.
	// The shorter lengths are for a curve that is smaller than that.
	asides := []float64{4e-3, 2e-4, 1e-5}
	n := len(u)
	at := Point{U: u, Scale: f.Curve.Scale(u)}
	unremarkable := make([]float64, n)
	for i, s := range at.Scale {
		unremarkable[i] = s * math.Sin(float64(1+i*i))
	}
	normal, direction := unremarkable, Axis(n-1, n)
	if tangent != nil {
		// The bordered Jacobian is all but singular, so one step of inverse iteration gives its null vector.
		normal, direction = tangent, slices.Clone(unremarkable)
		direction[n-1] = 0
		u = shifted(u, stagnated, unremarkable)
	}
	if !f.evaluate(u) || f.solve(at.Scale, normal, direction) == 0 {
		return nil
	}
	for _, side := range []float64{1, -1} {
		for _, aside := range asides {
			if p, ok := f.Correct(shifted(at.U, side*aside/math.Sqrt(at.dot(direction, direction)), direction), direction); ok {
				points = append(points, p)
				break
			}
		}
	}
	return points
}
