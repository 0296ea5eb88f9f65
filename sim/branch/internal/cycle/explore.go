package cycle

import (
	"context"
	"math"
	"slices"

	"trophic/sim/phase"
)

// explore finds the distinct oscillations that paths reach from the scenario's start. If thorough, they also start beside
// each focus, and at so many scattered points, which differ with the index.
func (pr *Problem) explore(ctx context.Context, value float64, known []*orbit, index, scattered int, thorough bool) (explorer, error) {
	set, err := pr.equilibria(ctx, value)
	if err != nil {
		return explorer{}, err
	}
	x := explorer{Problem: pr, value: value, equilibria: set, known: known, thorough: thorough}
	x.try(ctx, slices.Clone(pr.scenario.Init), false)
	if !thorough {
		return x, ctx.Err()
	}
	for k := range scattered {
		x.try(ctx, pr.scatter(index*scattered+k), false)
	}
	if pr.forced && len(known) > 0 { // subharmonics lie round the plain response
		x.try(ctx, pr.around(known[0], index), false)
	}
	if pr.Seasonal() && index < faceValues {
		for _, start := range pr.onFaces() {
			x.try(ctx, start, false)
		}
	}
	for _, e := range slices.Backward(set.Points) {
		spirals := slices.ContainsFunc(e.Eigenvalues, func(v complex128) bool { return imag(v) != 0 && real(v) > 0 })
		switch {
		case e.Kind == phase.Virtual || slices.ContainsFunc(known, func(o *orbit) bool { return o.encloses(e) }):
		case spirals || e.Stability == phase.Unstable && !slices.Contains(e.Point, 0):
			x.try(ctx, pr.beside(e.Point), false)
		case e.Stability == phase.Stable && e.Type == phase.Focus && pr.smooth && pr.planar(pr.faceOf(e.Point)):
			x.try(ctx, pr.beside(e.Point), true)
		}
	}
	return x, ctx.Err()
}

// explorer runs paths at one value of the parameter.
type explorer struct {
	*Problem
	value      float64
	equilibria phase.Set
	known      []*orbit
	thorough   bool
	// seen has the oscillations. One that is unsettled holds an orbit that a path passed by or, with none, says that the path found no end.
	seen   []*watcher
	detour int // the most steps that a scout took to something known
}

func (x *explorer) start(start []float64, backwards bool, tolerance float64) *watcher {
	sys, largest := x.sys, max(1, slices.Max(x.sizes))
	if backwards {
		sys = x.reversed()
	}
	for _, e := range x.equilibria.Points {
		largest = max(largest, slices.Max(e.Point), -slices.Min(e.Point))
	}
	w := x.watcher(sys, x.value, start, tolerance)
	w.backwards, w.rests, w.seeks = backwards, restsOf(x.equilibria, backwards), x.thorough && x.Seasonal()
	w.nearRest, w.ceiling = surveyNearRest, escape*largest
	for _, o := range x.known {
		if o.attractsOnFace() != backwards {
			w.known = append(w.known, o.Summary)
		}
	}
	return w
}

func (x *explorer) try(ctx context.Context, start []float64, backwards bool) {
	if !x.place(start, x.value) || slices.ContainsFunc(x.seen, func(w *watcher) bool { return w.ending == wandering }) {
		return
	}
	if scout := x.start(start, backwards, scoutTolerance); x.thorough && scout.isCaptured(ctx) {
		x.detour = max(x.detour, scout.path.Steps())
		return
	}
	w, given := x.start(start, backwards, surveyTolerance), slices.Equal(start, x.scenario.Init)
	w.watch(ctx, surveySteps)
	// A wandering path may be on a long way to a known cycle. An unsettled one with no known end is all there is to show.
	marginal := slices.ContainsFunc(x.equilibria.Points, func(e phase.Equilibrium) bool { return e.Stability == phase.Marginal })
	cycles := slices.ContainsFunc(w.known, func(s Summary) bool { return s.Stability() == phase.Stable })
	nowhere := !backwards && !marginal && !cycles && len(w.rests)+len(x.seen) == 0
	if w.failure == nil && (w.ending == wandering && cycles || w.ending == unsettled && nowhere) {
		w.watch(ctx, surveySteps)
	}
	if w.orbit == nil && w.ending != onKnown {
		w.passed = slices.DeleteFunc(append(w.passed, w.candidate, w.response()), func(o *orbit) bool { return o == nil })
	}
	for _, o := range w.passed {
		x.seen = append(x.seen, &watcher{value: x.value, orbit: o, summary: o.Summary})
	}
	if w.failure == nil && w.ending == unsettled && nowhere && given && len(w.passed) == 0 {
		x.seen = append(x.seen, &watcher{value: x.value})
	}
	// Round a centre every start has a cycle of its own, and only the scenario's is shown.
	lasts := w.orbit != nil || !backwards && (w.ending == wandering || w.ending == repeating && (!x.smooth || given))
	if lasts && !slices.ContainsFunc(x.seen, w.resembles) {
		w.window, w.path = track{}, nil
		x.seen = append(x.seen, w)
	}
}

// encloses reports whether the orbit is the one that paths from beside an equilibrium are likely to lead to, or come from.
func (o *orbit) encloses(e phase.Equilibrium) bool {
	for i, x := range e.Point {
		if margin := (o.High[i] - o.Low[i]) / 4; x < o.Low[i]-margin || x > o.High[i]+margin {
			return false
		}
	}
	return o.attractsOnFace() != (e.Stability == phase.Stable)
}

// restsOf lists the equilibria that attract.
func restsOf(set phase.Set, backwards bool) []phase.Equilibrium {
	return slices.DeleteFunc(slices.Clone(set.Points), func(e phase.Equilibrium) bool {
		return e.Kind == phase.Virtual || !backwards && e.Stability != phase.Stable || backwards && e.Stability != phase.Unstable
	})
}

// resembles reports whether two paths have reached the same oscillation.
func (w *watcher) resembles(other *watcher) bool {
	if other.ending == unsettled {
		return false
	}
	if w.orbit != nil && other.orbit != nil {
		return w.orbit.same(other.orbit)
	}
	return w.summary.Distance(other.summary) < 0.05
}

// Distance is the largest difference between two oscillations' bounds, as a share of the larger swing.
func (s Summary) Distance(other Summary) (largest float64) {
	for i, high := range s.High {
		if swing := max(high-s.Low[i], other.High[i]-other.Low[i]); swing > 1e-5*math.Abs(high)+1e-9 {
			largest = max(largest, math.Abs(high-other.High[i])/swing, math.Abs(s.Low[i]-other.Low[i])/swing)
		}
	}
	return largest
}

// Orbit is a cycle with points along it.
type Orbit struct {
	Summary
	Points [][]float64 // the last is the first again
}

// Orbits lists the cycles that paths reach in a Fixed problem: forwards in time and, in a plane, backwards.
func (pr *Problem) Orbits(ctx context.Context) (orbits []Orbit, err error) {
	// A budget: each start costs a path.
	const scattered = 6
	x, err := pr.explore(ctx, 0, nil, 0, scattered, true)
	for _, w := range x.seen {
		if w.ending == repeating && !w.summary.Still() {
			if w.orbit == nil && x.smooth && slices.ContainsFunc(x.equilibria.Points, func(e phase.Equilibrium) bool { return e.Type == phase.Centre }) {
				w.summary.Multipliers = []complex128{1} // one of the family round a centre, which neither attracts nor repels
			}
			orbits = append(orbits, Orbit{w.summary, w.points})
		}
	}
	return orbits, err
}
