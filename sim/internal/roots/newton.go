package roots

import (
	"math"
	"slices"

	"trophic/sim/internal/interval"
)

const (
	// Newton's method gains one bit a step at a double root, and a float has 53.
	// At a simple root it doubles its digits each step.
	multipleRootSteps = 80
	simpleRootSteps   = 12
	// A step this small, relative to the unknown, is the last, unless the steps are
	// still shrinking by a steady factor as they do towards a root of multiplicity m: 1 − 1/m.
	// The rates cover m from 2 to 20, and the step is a margin of 450 roundings.
	lastStep                        = 1e-13
	leastLinearRate, mostLinearRate = 0.4, 0.95
	// A point is a root if the equations can vanish within this relative distance of it.
	// With none, an exact multiple root can be missed.
	rootWidth = 1e-14
	// A root is taken to be within this many times its first-order error. A margin for the terms of higher order.
	errorMargin = 8

	noUnknown = -1
)

// Root is a solution of the equations.
type Root struct {
	Point  []float64
	Radius []float64 // the error of each coordinate
	Simple bool      // it is well located, and the Jacobian is regular there
}

// Box is the range in which the root lies.
func (r Root) Box() []interval.Interval {
	box := make([]interval.Interval, len(r.Point))
	for i, v := range r.Point {
		box[i] = interval.Around(v, r.Radius[i])
	}
	return box
}

// Near reports whether r cannot be told from another root, in the coordinates that r has.
func (r Root) Near(other Root) bool {
	for i, v := range r.Point {
		if math.Abs(v-other.Point[i]) > r.Radius[i]+other.Radius[i] {
			return false
		}
	}
	return true
}

// touches reports whether the root may lie in the box.
func (r Root) touches(box []interval.Interval) bool {
	for i, v := range r.Point {
		if v+r.Radius[i] < box[i].Lo || v-r.Radius[i] > box[i].Hi {
			return false
		}
	}
	return true
}

// covers reports whether no point of the box can be told from the root.
func (r Root) covers(box []interval.Interval) bool {
	for i, v := range r.Point {
		if v-r.Radius[i] > box[i].Lo || v+r.Radius[i] < box[i].Hi {
			return false
		}
	}
	return true
}

// newton improves x in place, leaving alone the unknown at position held. It
// stays where the equations are finite, by halving its last step.
func (s *Solver) newton(x []float64, steps, held int) {
	clear(s.step)
	for range steps {
		values := s.linearised.Eval(0, x, nil)
		if !s.invertAt(values, held) {
			for k, i := range s.unknowns {
				s.step[k] /= 2
				x[i] += s.step[k]
			}
			continue
		}
		settled := true
		for k, i := range s.unknowns {
			previous := s.step[k]
			s.step[k] = 0
			if !s.inverse.hasPivot[k] {
				continue
			}
			for l, weight := range s.inverse.row(k) {
				s.step[k] += weight * values[s.unknowns[l]]
			}
			x[i] -= s.step[k]
			if math.Abs(x[i]) < Smallest {
				x[i] = 0
			}
			isLinear := s.step[k]/previous > leastLinearRate && s.step[k]/previous < mostLinearRate
			settled = settled && math.Abs(s.step[k]) <= lastStep*math.Abs(x[i])+Smallest && !isLinear
		}
		if settled {
			return
		}
	}
}

// invertAt inverts the Jacobian among the outputs of System.linearised, if all of them are finite.
func (s *Solver) invertAt(values []float64, held int) bool {
	s.charge()
	n, size, total := len(s.unknowns), s.system.size, 0.0
	for k, i := range s.unknowns {
		total += values[i]
		for l, j := range s.unknowns {
			slope := values[size+i*size+j]
			if l == held {
				slope = 0
			}
			s.inverse.matrix[k*n+l] = slope
			total += slope
		}
	}
	if math.IsNaN(total) || math.IsInf(total, 0) {
		return false
	}
	s.inverse.invert()
	return true
}

// valuesNear are the equations' ranges within rounding distance of x.
func (s *Solver) valuesNear(x []float64) []interval.Interval {
	for i, v := range x {
		s.probe[i] = interval.Around(v, rootWidth*math.Abs(v))
	}
	return s.values.Eval(s.probe)[:s.system.size]
}

func (s *Solver) isRoot(x []float64) bool {
	values := s.valuesNear(x)
	return !slices.ContainsFunc(s.unknowns, func(i int) bool { return !values[i].Bounded() || !values[i].Contains(0) }) && !s.values.Discontinuous()
}

// estimateError sets radius to a multiple of |J⁻¹| |f|, with f's rounding error counted in.
func (s *Solver) estimateError(x, radius []float64) {
	clear(radius)
	if !s.invertAt(s.linearised.Eval(0, x, nil), noUnknown) {
		return
	}
	values := s.valuesNear(x)
	for k, i := range s.unknowns {
		if s.inverse.hasPivot[k] {
			for l, weight := range s.inverse.row(k) {
				radius[i] += errorMargin * math.Abs(weight) * values[s.unknowns[l]].Largest()
			}
		}
	}
}

// rootFrom runs Newton's method from the centre of a box. Coordinates that
// cannot be told from 0 come out as exactly 0.
func (s *Solver) rootFrom(box []interval.Interval, steps int) (Root, bool) {
	root := Root{Point: make([]float64, len(box)), Radius: make([]float64, len(box))}
	for i, side := range box {
		root.Point[i] = centre(side)
	}
	s.newton(root.Point, steps, noUnknown)
	s.estimateError(root.Point, root.Radius)
	copy(s.point, root.Point)
	for i, v := range root.Point {
		if math.Abs(v) <= root.Radius[i] {
			s.point[i] = 0
		}
	}
	if !slices.Equal(s.point, root.Point) && s.isRoot(s.point) {
		copy(root.Point, s.point)
		s.estimateError(root.Point, root.Radius)
	} else if !s.isRoot(root.Point) {
		return Root{}, false
	}
	illConditioned := slices.ContainsFunc(s.unknowns, func(i int) bool { return root.Radius[i] > mostSmear*sizeOf(root.Point[i]) })
	root.Simple = !illConditioned && s.precondition(root.Box()) && s.regular()
	return root, true
}

func (s *Solver) inDomain(x []float64) bool {
	return !slices.ContainsFunc(s.unknowns, func(i int) bool { return !s.domain[i].Contains(x[i]) })
}
