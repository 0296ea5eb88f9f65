package cycle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// The defect of an interval is h|u′ − Tf| at its ends. At this one, periods and bifurcations have about eight digits.
	aimedDefect, largestDefect = 8e-5, 1.5e-3
	// The first resolves a sine to the aimed defect. The second is a budget, for long cycles near a saddle.
	leastIntervals, mostIntervals = 16, 1200
)

// defects gives each interval's, relative to a logarithm's 1 or another coordinate's swing.
func (s *solver) defects(l loop) []float64 {
	params, units := s.params(l.param), s.metricAt(l).units
	for k := range units {
		if s.logarithmic(k) {
			units[k] = 1
		}
	}
	dial := s.dial(s.seasons, s.period(l, params), params)
	s.here.SetParams(params)
	defects, slope := make([]float64, l.intervals()), make([]float64, l.n)
	for j := range defects {
		before := (j + len(defects) - 1) % len(defects)
		origin, speed := dial.from(l.mesh[j])
		rates := s.here.Eval(origin+l.mesh[j]*speed, l.node(j, 0), nil)
		measure := func(interval int, weights *[nodes]float64) {
			l.combine(slope, interval, weights)
			for c, unit := range units {
				defects[interval] = max(defects[interval], math.Abs(slope[c]-l.step(interval)*speed*rates[c])/unit)
			}
		}
		measure(j, &gauss.startSlope)
		if s.beats != nil {
			origin, speed = dial.from(l.mesh[before])
			rates = s.here.Eval(origin+l.mesh[before+1]*speed, l.end(before), nil)
		}
		measure(before, &gauss.endSlope)
	}
	return defects
}

// meshFor spreads the defects evenly, with as many intervals as they need.
func (s *solver) meshFor(l loop, defects []float64) []float64 {
	wanted, count := make([]float64, len(defects)), len(defects)
	for j, defect := range defects {
		wanted[j] = min(max(math.Pow(defect/aimedDefect, 1.0/nodes), 0.5, leastIntervals*l.step(j)), 4)
	}
	// A defect may pass through 0, and a front moves: an interval is at most about twice its neighbour.
	for j, own := range slices.Clone(wanted) {
		for _, k := range []int{(j + 1) % count, (j + count - 1) % count} {
			wanted[k] = max(wanted[k], min(own/l.step(j)*l.step(k)/2, 4))
		}
	}
	total := floats.Sum(wanted)
	mesh := evenMesh(min(int(math.Ceil(total)), mostIntervals))
	for k, j, before := 1, 0, 0.0; k < len(mesh)-1; k++ {
		for ; before+wanted[j] < mesh[k]*total; j++ {
			before += wanted[j]
		}
		mesh[k] = l.mesh[j] + l.step(j)*(mesh[k]*total-before)/wanted[j]
	}
	return s.aligned(mesh, s.seasons)
}

// fits reports whether a mesh with these defects is worth keeping.
func fits(defects []float64) bool {
	return slices.Max(defects) < 3*aimedDefect && (len(defects) <= leastIntervals+1 || floats.Sum(defects) > aimedDefect/8*float64(len(defects)))
}

// resolve is correct, repeated on better meshes until the defects are small.
func (s *solver) resolve(guess, direction loop) (*orbit, bool) {
	for range 5 {
		o, ok := s.correct(guess, direction)
		if !ok {
			break
		}
		defects := s.defects(o.loop)
		if slices.Max(defects) <= largestDefect {
			o.defects = defects
			return s.sharpen(o, direction)
		}
		mesh := s.meshFor(o.loop, defects)
		guess, direction = o.on(mesh, 1), direction.on(mesh, 1)
	}
	return nil, false
}

// sharpen describes an orbit, after one more correction if a test is too near 0 for its sign to be sure.
func (s *solver) sharpen(o *orbit, direction loop) (*orbit, bool) {
	ok := s.describe(o)
	if ok && s.lastChange > fineTolerance && slices.ContainsFunc(o.tests, func(test float64) bool { return math.Abs(test) < 100*s.lastChange }) {
		iterations := s.iterations
		if finer, ok := s.correct(o.loop, direction); ok && s.describe(finer) {
			finer.defects, o = o.defects, finer
		}
		s.iterations = iterations
	}
	return o, ok
}

// holding is the orbit near a guess at exactly the given value of the parameter.
func (s *solver) holding(guess loop, param float64) (*orbit, bool) {
	guess.param = param
	o, ok := s.resolve(guess, guess.alongParam())
	if ok {
		o.param, o.Param = param, param
	}
	return o, ok
}
