package ode

import (
	"math"

	"trophic/sim/internal/interval"
)

// denseTerms is the degree of the interpolant. Its first terms are Hermite's cubic.
const denseTerms, cubicTerms = 7, 3

// step is an attempt to go from (t, y) to t + h. Once it is accepted, the path at
// t + θh is y + θ(c₀ + (1−θ)(c₁ + θ(c₂ + (1−θ)(c₃ + …)))).
type step struct {
	tolerance      float64 // of explicit steps; implicit ones take theirs if it is looser
	t, h           float64
	y, rates       []float64 // at the start
	end, endRates  []float64
	dense          [][]float64 // the c in use
	denseRoom      [][]float64
	stages         [][]float64
	mixed          [3][]float64 // sums of the stages
	work, rounding []float64    // rounding bounds that of the rates
	worst          int          // the coordinate with the largest error
	stiffness      float64      // h times the size of the largest eigenvalue, roughly
}

// vectors leaves room after the last for mix to read past it.
func vectors(count, size int) [][]float64 {
	all, block := make([][]float64, count), make([]float64, count*size+mixWidth-1)
	for i := range all {
		all[i] = block[i*size : (i+1)*size]
	}
	return all
}

func newStep(size int) *step {
	v := vectors(explicitStages+denseTerms+4, size)
	stages, dense, v := v[:explicitStages], v[explicitStages:][:denseTerms], v[explicitStages+denseTerms:]
	s := &step{
		stages: stages, rates: stages[0], endRates: stages[solutionStage], denseRoom: dense,
		y: v[0], end: v[1], work: v[2], rounding: v[3],
	}
	for k := range s.mixed {
		s.mixed[k] = vectors(1, size)[0]
	}
	return s
}

// weigh is Σ weightsⱼ vectorsⱼ in coordinate i.
func weigh(weights []float64, vectors [][]float64, i int) (sum float64) {
	vectors = vectors[:len(weights)]
	for j, w := range weights {
		sum += w * vectors[j][i]
	}
	return sum
}

// mixWidth sums fit in the registers together.
const mixWidth = 4

// mix is weigh in every coordinate, at under half the cost. It writes past the end of sum, which must be one of step.mixed.
func mix(sum, weights []float64, vectors [][]float64) []float64 {
	vectors = vectors[:len(weights)]
	for i := 0; i < len(sum); i += mixWidth {
		var a, b, c, d float64
		for j, w := range weights {
			if w != 0 {
				v := vectors[j][i : i+mixWidth]
				a, b, c, d = a+w*v[0], b+w*v[1], c+w*v[2], d+w*v[3]
			}
		}
		*(*[mixWidth]float64)(sum[i : i+mixWidth]) = [mixWidth]float64{a, b, c, d}
	}
	return sum
}

// allowance is the error that coordinate i may have. Rounding in its rate piles up for the time given.
func (s *step) allowance(f *field, i int, tolerance, time float64) float64 {
	if i == len(f.x) {
		return shareTolerance * (s.h + shareTolerance*math.Abs(s.t))
	}
	size := max(math.Abs(s.y[i]), math.Abs(s.end[i]))
	roundoff := roundingMargin * time * s.rounding[i]
	if s.h < roundingMargin*math.Abs(s.t) {
		// A kink or a discontinuity cannot be placed more finely than t is.
		roundoff += roundingMargin * math.Abs(s.t*(s.endRates[i]-s.rates[i]))
	}
	roundoff = min(roundoff, largestRoundoff*(1+size))
	if f.logged(i) {
		size = 1 + size/plainLogarithm
	}
	if len(f.sliding) > 0 {
		size += s.h * math.Abs(f.corners[i]) // a state that is held at 0 has no size of its own
	}
	return tolerance*(size+negligibleSize) + roundoff
}

// boundRounding refreshes the bounds on the rounding of the rates.
func (s *step) boundRounding(f *field) {
	f.locate(s.y)
	for i, bound := range f.rounded.eval(f.params, s.t, f.point, f.modes) {
		s.rounding[i] = finiteOrZero(bound)
	}
}

func (s *step) coordinate(i int, theta float64) float64 {
	sum := 0.0
	for j := len(s.dense) - 1; j >= 0; j-- {
		sum += s.dense[j][i]
		if j%2 == 0 {
			sum *= theta
		} else {
			sum *= 1 - theta
		}
	}
	return s.y[i] + sum
}

// at sets y to the path at θ, and returns the time there.
func (s *step) at(theta float64, y []float64) float64 {
	for i := range y {
		y[i] = s.coordinate(i, theta)
	}
	return s.t + theta*s.h
}

// enclose bounds coordinate i from θ = a to b: a curve stays within (b − a)²/8 · max|p″|
// of its chord, and no term of the interpolant has a second derivative above 4 |c|.
func (s *step) enclose(i int, a, b float64) interval.Interval {
	bend := 0.0
	for _, c := range s.dense[1:] {
		bend += math.Abs(c[i])
	}
	bend *= (b - a) * (b - a) / 2
	chord := hull(s.coordinate(i, a), s.coordinate(i, b))
	return interval.Interval{Lo: chord.Lo - bend, Hi: chord.Hi + bend}
}
