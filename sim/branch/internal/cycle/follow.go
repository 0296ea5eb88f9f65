package cycle

import (
	"context"
	"math"
	"slices"

	"trophic/sim/work"
)

const (
	// Lengths of steps, in the metric of metric.go. After the first, the cubic terms that part a new family from its origin
	// are still small. The shortest is a hundredth of stepTolerance, and the longest changes a population by about a third.
	firstStep, shortestStep, longestStep = 0.01, 1e-6, 0.3
	// A family has at least so many orbits across the range, which draws as a smooth line.
	leastParts = 32
	// A step is refused if the tangent turns by more than the angle with this cosine, or a test changes by more than this.
	// Beyond 32°, it may have landed on another family. A test that moves further may hide two zeros.
	leastCosine, largestTestChange = 0.85, 1.0
	// A budget: twenty times what it takes to cross the range.
	mostSteps = 600
	// A family that has left the range gets so many steps away from it in which to turn, and a doubled one fewer.
	// A budget. Steps lengthen out there, so these reach several widths of the range.
	stepsAway = 12
	// After so many steps a new family is far enough from its origin to be told from those that are known.
	stepsToTell = 3
)

// follower follows one family one way.
type follower struct {
	*solver
	found       *Families
	seed        seed
	orbits      []*orbit
	strides     []*orbit // those of orbits that are whole steps
	length      float64  // of the next step
	lastTangent loop
	lastLength  float64
	closed      bool
	retraces    bool // it has met a bifurcation that is known
}

// follow steps from an orbit along its tangent until the family ends. It reports false if that family is known.
func (f *follower) follow(ctx context.Context, from *orbit) (isNew bool) {
	f.length, f.retraces = firstStep, false
	f.orbits, f.strides = []*orbit{from}, []*orbit{from}
	for away := 0; away < stepsAway; {
		last := f.strides[len(f.strides)-1]
		f.found.operations, f.operations = f.found.operations+f.operations, 0
		if work.Pause(ctx) != nil {
			break
		}
		if len(f.strides) > mostSteps || f.found.operations > mostOperations {
			f.giveUp(last, "Following these cycles further would take too long.")
			break
		}
		base, next, ok := f.step(last)
		if !ok {
			f.stall(last)
			break
		}
		if len(f.strides) == stepsToTell && f.found.holds(next) {
			return false
		}
		if !f.inRange(last.param) && f.inRange(next.param) && f.found.holds(next) {
			break
		}
		f.closed = len(f.strides) > stepsToTell && !from.critical && between(last, next, from)
		if f.closed {
			f.record(base, f.closing(base, next, from))
			break
		}
		f.record(base, next)
		for f.retraces && len(f.orbits) > 1 && f.found.holds(f.orbits[len(f.orbits)-2]) {
			f.orbits = f.orbits[:len(f.orbits)-1]
		}
		if f.retraces || f.ends(base, next) {
			break
		}
		if !f.inRange(next.param) && (next.param > f.hi) == (next.tangent.param > 0) {
			away += 1 + f.seed.doublings
		}
	}
	return true
}

// closing is the orbit between two others at which a closed family is back at its first.
func (f *follower) closing(base, next, first *orbit) *orbit {
	o, ok := f.correct(base.toward(next.loop, (first.param-base.param)/(next.param-base.param)), base.tangent)
	if ok && f.describe(o) {
		if exact, ok := f.holding(o.loop, first.param); ok {
			exact.tangent = o.tangent
			return exact
		}
	}
	return next
}

// record adds a step's orbits: its bifurcations, the places where it crosses an end of the range, and its last.
func (f *follower) record(base, next *orbit) {
	before := base
	for _, o := range append(f.bifurcationsBetween(base, next), next) {
		ends := []float64{f.lo, f.hi}
		if o.param < before.param {
			slices.Reverse(ends)
		}
		for _, end := range ends {
			if (before.param-end)*(o.param-end) < 0 {
				if edge, ok := f.within(before, o, end); ok {
					f.orbits = append(f.orbits, edge)
				}
			}
		}
		f.orbits, before = append(f.orbits, o), o
	}
	f.strides = append(f.strides, next)
}

// within is the orbit at a value of the parameter between two neighbours in a family.
func (s *solver) within(a, b *orbit, param float64) (*orbit, bool) {
	share := (param - a.param) / (b.param - a.param)
	// Next to a fold or a birth, the parameter goes with the square of the distance.
	m := s.metricAt(b.loop)
	switch flat := func(o *orbit) bool { return o.critical && math.Abs(o.tangent.param) < 1e-3*m.param }; {
	case flat(a):
		share = math.Sqrt(share)
	case flat(b):
		share = 1 - math.Sqrt(1-share)
	}
	return s.holding(b.toward(a.loop, 1-share), param)
}

// between reports whether o lies on the stretch of a family from a to b.
func between(a, b, o *orbit) bool {
	if a.chart != o.chart || a.seasons != o.seasons || a.param == b.param || (a.param-o.param)*(b.param-o.param) > 0 ||
		math.Abs(o.Period-a.Period) > 2*math.Abs(b.Period-a.Period)+0.02*a.Period {
		return false
	}
	there, ok := o.chart.solver(o.seasons).within(a, b, o.param)
	return ok && there.same(o)
}
