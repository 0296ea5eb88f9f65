package ode

import (
	"math"

	"trophic/sim/internal/sparse"
)

const (
	// The order of the interpolant's error, which sets the step. The step's end is of order 13.
	radauOrder = radauStages + 1
	// Newton's method ends once the error left is this share of the allowance. It is then small beside the step's own error.
	newtonShare = 0.01
	// It gives up after so many iterations, and the step stops growing at slowNewton.
	// Slow convergence means that the Jacobian changes within the step, and a shorter one is cheaper than more iterations.
	mostNewton, slowNewton = 12, 7
	// The errors to report for a step that is to keep its length, and to be halved: (stepSafety/factor)^radauOrder.
	keepRatio, halveRatio = 0.43, 110
	// The interpolant is tested at the start, and here, in the widest gap between nodes.
	radauGap = 0.45
)

// radau takes steps of Radau IIA. Each costs about as much as four of RODAS, and is tens of times as long.
type radau struct {
	*radauTableau
	changes, residuals [][]float64    // by stage
	factors, solutions [][]complex128 // by mode
	scales, correction []float64

	// The last accepted step, whose polynomial gives the first guess.
	last             [][]float64
	lastEnd, lastLen float64
}

func newRadau(size int) *radau {
	v := vectors(3*radauStages+2, size)
	r := &radau{radauTableau: radauIIA(), scales: v[0], correction: v[1],
		changes: v[2:][:radauStages], residuals: v[2+radauStages:][:radauStages], last: v[2+2*radauStages:]}
	for range r.modes {
		r.factors, r.solutions = append(r.factors, nil), append(r.solutions, make([]complex128, size))
	}
	return r
}

// try takes a step with the Jacobian of l, and returns its error as tryExplicit does.
func (r *radau) try(f *field, s *step, l *rosenbrock) float64 {
	pattern := f.pattern()
	for m, mode := range r.modes {
		r.factors[m] = shifted(r.factors[m], pattern, l.jacobian, mode.value/complex(s.h, 0))
		sparse.Factor(pattern.Plan, r.factors[m])
	}
	r.guess(s)
	iterations, ratio := r.converge(f, s, l)
	if ratio > 0 {
		return ratio
	}
	s.dense, s.stiffness = s.denseRoom, s.h*l.radius
	for j := 1; j < denseTerms; j++ {
		combine(s.dense[j], r.dense[j][:], r.changes)
	}
	copy(s.dense[0], r.changes[radauStages-1])
	s.at(1, s.end)
	if !f.eval(s.t+s.h, s.end, s.endRates) || !f.eval(s.at(radauGap, s.work), s.work, r.residuals[0]) {
		return math.Inf(1)
	}
	r.setScales(f, s, l)
	if iterations >= slowNewton {
		ratio = keepRatio
	}
	ratio = r.denseError(f, s, radauGap, r.residuals[0], r.denseError(f, s, 0, s.rates, ratio))
	if ratio <= 1 {
		r.lastEnd, r.lastLen = s.t+s.h, s.h
		for j, c := range s.dense {
			copy(r.last[j], c)
		}
	}
	return ratio
}

// combine sets sum to Σ weightsⱼ vectorsⱼ.
func combine(sum, weights []float64, vectors [][]float64) {
	clear(sum)
	for j, w := range weights {
		for i, v := range vectors[j][:len(sum)] {
			sum[i] += w * v
		}
	}
}

// guess carries the last step's polynomial on, if this step follows it.
func (r *radau) guess(s *step) {
	for j, node := range r.nodes {
		var weights [denseTerms]float64
		if r.lastLen > 0 && r.lastEnd == s.t && s.h <= largestGrowth*r.lastLen {
			weights, _ = denseBasis(1 + node*s.h/r.lastLen)
			weights[0]--
		}
		combine(r.changes[j], weights[:], r.last)
	}
}

func (r *radau) setScales(f *field, s *step, l *rosenbrock) {
	for i := range r.scales {
		r.scales[i] = 1 / l.allowance(f, s, i)
	}
}

// converge runs Newton's method with a fixed Jacobian. If that fails, it gives the error to report, and else 0.
func (r *radau) converge(f *field, s *step, l *rosenbrock) (iterations int, ratio float64) {
	previous := 0.0
	for iterations = 1; iterations <= mostNewton; iterations++ {
		if !r.correct(f, s) {
			r.lastLen = 0 // the guess may be to blame
			return iterations, math.Inf(1)
		}
		for i, change := range r.changes[radauStages-1] {
			s.end[i] = s.y[i] + change
		}
		r.setScales(f, s, l)
		size := 0.0
		for _, correction := range r.residuals {
			size = r.largest(s, correction, size)
		}
		contraction := size / previous
		switch {
		case size <= newtonShare, contraction < 1 && size*contraction <= newtonShare*(1-contraction) && (iterations > 2 || size <= 1):
			return iterations, 0
		case iterations > 1 && contraction >= 1 && size <= 1: // all that is left is rounding
			return iterations, 0
		case !finite(size), iterations > 2 && contraction >= 1:
			r.lastLen = 0
			return iterations, halveRatio
		}
		previous = size
	}
	return iterations, halveRatio
}

// correct takes one Newton step, and leaves it in the residuals. In the modes' coordinates the stages are not coupled.
func (r *radau) correct(f *field, s *step) bool {
	for j, residual := range r.residuals {
		for i, change := range r.changes[j] {
			s.work[i] = s.y[i] + change
		}
		if !f.eval(s.t+r.nodes[j]*s.h, s.work, residual) {
			return false
		}
		combine(r.correction, r.slopes[j][:], r.changes)
		for i, slope := range r.correction {
			residual[i] -= slope / s.h
		}
	}
	for m, x := range r.solutions {
		clear(x)
		for j, w := range &r.modes[m].left {
			for i, v := range r.residuals[j][:len(x)] {
				x[i] += complex(real(w)*v, imag(w)*v)
			}
		}
		sparse.Solve(f.pattern().Plan, r.factors[m], x)
	}
	for j, correction := range r.residuals {
		clear(correction)
		for m, x := range r.solutions {
			w := r.modes[m].right[j]
			for i, v := range x[:len(correction)] {
				correction[i] += real(w)*real(v) - imag(w)*imag(v)
			}
		}
		for i, v := range correction {
			r.changes[j][i] += v
		}
	}
	return true
}

// denseError is the larger of a ratio and the interpolant's error at θ, where the equations give these rates.
// It is estimated as for RODAS.
func (r *radau) denseError(f *field, s *step, theta float64, rates []float64, ratio float64) float64 {
	_, slopes := denseBasis(theta)
	combine(r.correction, slopes[:], s.dense)
	x := r.solutions[0]
	for i, slope := range r.correction {
		x[i] = complex(rates[i]-slope/s.h, 0)
	}
	sparse.Solve(f.pattern().Plan, r.factors[0], x)
	for i, v := range x {
		r.correction[i] = real(v)
	}
	return r.largest(s, r.correction, ratio)
}

// largest is the larger of a ratio and any of the errors, in units of their allowances.
func (r *radau) largest(s *step, errors []float64, ratio float64) float64 {
	for i, e := range errors {
		if scaled := math.Abs(e) * r.scales[i]; math.IsNaN(scaled) {
			return math.Inf(1)
		} else if scaled > ratio {
			ratio, s.worst = scaled, i
		}
	}
	return ratio
}
