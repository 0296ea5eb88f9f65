package ode

import (
	"math"

	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"

	"trophic/sim/internal/sparse"
)

const implicitOrder = 4

// rosenbrock holds what the linearly implicit method needs beyond a step.
type rosenbrock struct {
	jacobian, timeSlope []float64 // ∂f/∂y by rows, and ∂f/∂t
	system              linearSystem
	plan                *sparse.Plan // if factors stand in for the system
	factors             []float64
	radau               *radau  // nil until it is needed
	radius              float64 // of the Jacobian's spectrum
	unstable            []complex128
	age                 int // Jacobians since the spectrum was found
	re, im, room        []float64
}

// renewed returns r, or a new one if it is nil, ready for a stiff stretch.
func (r *rosenbrock) renewed(size int) *rosenbrock {
	if r != nil {
		r.age = 0
		if r.radau != nil {
			r.radau.lastLen = 0
		}
		return r
	}
	r = &rosenbrock{
		jacobian: make([]float64, size*size), timeSlope: make([]float64, size), unstable: make([]complex128, 0, size),
		re: make([]float64, size), im: make([]float64, size), room: make([]float64, 3*size),
	}
	r.system.resize(size)
	return r
}

// linearize takes the derivatives at the start of s. One that is not finite, as
// that of √x is at 0, counts as 0; error control then shortens the step.
func (r *rosenbrock) linearize(f *field, s *step) {
	clear(r.jacobian)
	clear(r.timeSlope)
	if len(f.sliding) > 0 {
		r.differences(f, s)
	} else {
		r.derivatives(f, s)
	}
	// The spectrum costs about size/4 steps.
	if r.age%(1+f.size/4) == 0 {
		if r.provesStable(f, s.h) {
			return
		}
		r.findSpectrum()
	}
	r.age++
}

func (r *rosenbrock) set(i, j int, slope float64) {
	switch {
	case !finite(slope):
	case j == timeColumn:
		r.timeSlope[i] = slope
	default:
		r.jacobian[i*len(r.timeSlope)+j] = slope
	}
}

func (r *rosenbrock) derivatives(f *field, s *step) {
	f.locate(s.y)
	outputs := f.sloped.eval(f.params, s.t, f.point, f.modes)
	for i, sign := range f.signs {
		if sign == 0 {
			continue
		}
		columns, slopes := f.jacobian().row(i, outputs)
		for k, j := range columns {
			switch n := len(f.x); {
			case j == timeColumn:
				r.set(i, j, slopes[k])
			case j >= n:
				r.set(i, j-n, slopes[k])
			case f.lifted == 0 || !f.logged(j): // else the rates read only its sign
				r.set(i, j, slopes[k]*f.stretch(j))
			}
		}
	}
}

// differences serves while sliding, when the field is no formula but the solution of equations.
func (r *rosenbrock) differences(f *field, s *step) {
	const share = 1e-6 // near ∛ε, where a central difference's truncation and rounding errors balance
	ahead, behind := s.stages[1], s.stages[2]
	copy(s.work, s.y)
	for j := timeColumn; j < len(f.x); j++ {
		t := s.t
		moved, delta := &t, share*(s.h+share*math.Abs(s.t))
		if j != timeColumn {
			moved, delta = &s.work[j], share*(math.Abs(s.y[j])+share)
		}
		middle := *moved
		*moved = middle + delta
		ok := f.eval(t, s.work, ahead)
		*moved = middle - delta
		ok = ok && f.eval(t, s.work, behind)
		*moved = middle
		for i := 0; ok && i < f.size; i++ {
			r.set(i, j, (ahead[i]-behind[i])/((middle+delta)-(middle-delta)))
		}
	}
}

func (r *rosenbrock) findSpectrum() {
	n, matrix := len(r.re), r.system.matrix
	copy(matrix, r.jacobian)
	first := gonum.Implementation{}.Dgeev(lapack.LeftEVNone, lapack.RightEVNone, n, matrix, n, r.re, r.im, nil, 1, nil, 1, r.room, len(r.room))
	r.radius, r.unstable = 0, r.unstable[:0]
	for i := first; i < n; i++ {
		r.radius = max(r.radius, math.Hypot(r.re[i], r.im[i]))
	}
	for i := first; i < n; i++ {
		if r.re[i] > roundingMargin*r.radius {
			r.unstable = append(r.unstable, complex(r.re[i], r.im[i]))
		}
	}
}

// longestStep keeps unstable modes resolved. A long implicit step damps them
// unnoticed while they are small, and the path would cling to an unstable equilibrium.
func (r *rosenbrock) longestStep() float64 {
	longest := math.Inf(1)
	for _, l := range r.unstable {
		longest = min(longest, max(resolvedStiffness/math.Hypot(real(l), imag(l)), hiddenGrowth/real(l)))
	}
	return longest
}

// try takes a RODAS step (Hairer and Wanner, "Solving Ordinary Differential Equations II")
// and returns its error as tryExplicit does.
func (r *rosenbrock) try(f *field, s *step) float64 {
	n, k := f.size, s.stages[1:1+implicitStages]
	if !r.factor(f, 1/(implicitGamma*s.h)) {
		return math.Inf(1)
	}
	copy(k[0], s.rates)
	for stage := range k {
		for i := range n {
			s.end[i] = s.y[i] + weigh(implicitWeights[stage], k, i)
		}
		if stage > 0 && !f.eval(s.t+implicitNodes[stage]*s.h, s.end, k[stage]) {
			return math.Inf(1)
		}
		for i := range n {
			k[stage][i] += weigh(implicitCoupling[stage], k, i)/s.h + implicitDrift[stage]*s.h*r.timeSlope[i]
		}
		r.solve(k[stage])
	}
	s.dense, s.stiffness = s.denseRoom[:cubicTerms], s.h*r.radius
	for i, last := range k[implicitStages-1] {
		s.end[i] += last
		s.dense[0][i] = s.end[i] - s.y[i]
		s.dense[1][i], s.dense[2][i] = weigh(implicitDense[0], k, i), weigh(implicitDense[1], k, i)
	}
	early, late := k[0], k[1] // free by now
	if !r.denseError(f, s, 0.25, early) || !r.denseError(f, s, 0.75, late) || !f.eval(s.t+s.h, s.end, s.endRates) {
		return math.Inf(1)
	}
	return r.largest(f, s, k[implicitStages-1], early, late)
}

// denseError estimates the error of the interpolant p at θ as (I/γh − J)⁻¹(f(p) − p′).
// A stiff state is right at the end of a step of any length, so only this keeps it right in between.
func (r *rosenbrock) denseError(f *field, s *step, theta float64, estimate []float64) bool {
	if !f.eval(s.at(theta, s.work), s.work, estimate) {
		return false
	}
	for i := range estimate {
		estimate[i] -= (s.dense[0][i] + (1-2*theta)*s.dense[1][i] + theta*(2-3*theta)*s.dense[2][i]) / s.h
	}
	r.solve(estimate)
	return true
}

func (r *rosenbrock) allowance(f *field, s *step, i int) float64 {
	memory := min(s.h, 1/math.Abs(r.jacobian[i*f.size+i])) // a fast state forgets its rounding errors
	return s.allowance(f, i, max(implicitTolerance, s.tolerance), memory)
}

func (r *rosenbrock) largest(f *field, s *step, atEnd, early, late []float64) (ratio float64) {
	for i := range atEnd {
		e := max(math.Abs(atEnd[i]), math.Abs(early[i]), math.Abs(late[i])) / r.allowance(f, s, i)
		if math.IsNaN(e) {
			e = math.Inf(1)
		}
		if e > ratio {
			ratio, s.worst = e, i
		}
	}
	return ratio
}
