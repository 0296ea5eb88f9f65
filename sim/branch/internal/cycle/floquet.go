package cycle

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// The test functions, in the order of orbit.tests. Those of the invaders follow.
const (
	foldTest = iota
	doublingTest
	torusTest
	invasionTests
)

const (
	// A multiplier whose logarithm is within this of 0 cannot be told from neutral.
	neutral = 1e-7
	// Logarithms of multipliers are cut off here, so that their products are finite.
	largestLog = 300
)

// describe fills in what the last linearisation, which must be o's, says of it. It fails if that is not finite.
func (s *solver) describe(o *orbit) bool {
	params := s.params(o.param)
	o.Summary = o.outline(s.period(o.loop, params))
	own, ok := s.multipliers(o, params)
	if !ok {
		return false
	}
	fold, doubling, torus := complex(1, 0), complex(1, 0), complex(1, 0)
	bounded := func(z, root complex128) complex128 { return (z - root) / complex(cmplx.Abs(z)+1, 0) }
	for i, mu := range own {
		fold, doubling = fold*bounded(mu, 1), doubling*bounded(mu, -1)
		for _, other := range own[:i] {
			torus *= bounded(mu*other, 1)
		}
	}
	o.tests, o.Multipliers = []float64{real(fold), real(doubling), real(torus)}, own
	for _, group := range s.invaders {
		growth := group.logMultiplier(o, params)
		if math.IsNaN(growth) {
			growth = largestLog // a rate with a pole at 0, as √x has
		}
		o.tests, o.Multipliers = append(o.tests, math.Tanh(growth/2)), append(o.Multipliers, complex(boundedExp(growth), 0))
	}
	slices.SortStableFunc(o.Multipliers, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(b), cmplx.Abs(a)) })
	return true
}

func boundedExp(x float64) float64 { return math.Exp(max(-largestLog, min(x, largestLog))) }

// multipliers are those within the face, without the 1 that belongs to a shift in time.
func (s *solver) multipliers(o *orbit, params []float64) ([]complex128, bool) {
	n, count := s.n, s.n
	if !s.forced {
		count--
	}
	if count <= 0 {
		return nil, s.forced
	}
	if count == 1 && s.beats == nil { // Liouville's formula, which stays exact on a stiff orbit
		return []complex128{complex(boundedExp(s.logTrace), 0)}, !math.IsNaN(s.logTrace)
	}
	s.here.SetParams(params)
	units := s.metricAt(o.loop).units
	along := func(j int) []float64 {
		direction := floats.DivTo(make([]float64, n), s.here.Eval(0, o.node(j%o.intervals(), 0), nil), units)
		floats.Scale(1/floats.Norm(direction, 2), direction)
		return direction
	}
	product, next, link, logScale := identity(n), make([]float64, n*n), make([]float64, n*n), 0.0
	for j := range o.intervals() {
		for i := range link {
			link[i] = s.links[(j*n+i/n)*(n+3)+i%n] * units[i%n] / units[i/n]
		}
		multiply(next, link, product, n)
		if !s.forced {
			// The flow's direction is projected out at every mesh point, before it can swamp the others near a saddle.
			direction, parts := along(j+1), link[:n]
			clear(parts)
			for r, d := range direction {
				addScaled(parts, d, next[r*n:][:n])
			}
			for r, d := range direction {
				addScaled(next[r*n:], -d, parts)
			}
		}
		product, next = next, product
		logScale += normalise(product)
	}
	values, ok := eigenvalues(product, n)
	for i, value := range values {
		values[i] *= complex(boundedExp(logScale), 0)
		if cmplx.Abs(value) < 1e-13 { // lost in the rounding of the largest
			values[i] = 0
		}
	}
	return values[:min(count, len(values))], ok
}

// eigenvalues go by falling modulus.
func eigenvalues(matrix []float64, n int) ([]complex128, bool) {
	var eigen mat.Eigen
	if sum := floats.Sum(matrix); math.IsNaN(sum-sum) || !eigen.Factorize(mat.NewDense(n, n, matrix), mat.EigenNone) {
		return nil, false
	}
	values := eigen.Values(nil)
	slices.SortStableFunc(values, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(b), cmplx.Abs(a)) })
	return values, true
}
