package cycle

import (
	"math"
	"slices"
	"sort"

	"trophic/sim/phase"
)

const (
	// A return within this share of the swing is tried as a cycle. One within twice the watcher's stillness is a cycle by itself.
	// The first is loose, since a wrong guess costs only a run of Newton's method.
	nearReturn = 3e-2
	// A path has reached a stable orbit if it is this near, or has come nearer over a window.
	// That is a margin over the error of a loop that is interpolated from the path.
	reached = 2e-3
	// A cycle may repeat after so many seasons. It is a budget, four times the end of a cascade that is followed.
	mostSeasons = 64
)

// recurrence is a time after which the path came back to where it was.
type recurrence struct {
	period, miss float64
	seasons      int
}

// recurs reports whether the path has settled on a cycle.
func (w *watcher) recurs(late extent) bool {
	end, returns := w.recurrences(late)
	previous, before := w.candidate, w.distance
	w.candidate, w.firstReturn = nil, math.Inf(1)
	if returns != nil {
		w.firstReturn = returns[0].period
	}
	for _, r := range returns {
		first := max(0, sort.SearchFloat64s(w.window.times, end-r.period)-1)
		last := min(sort.SearchFloat64s(w.window.times, end)+2, len(w.window.times))
		lap := track{w.window.n, w.window.times[:last], w.window.values}.from(first)
		if w.hasDiedDown(lap, late) {
			continue
		}
		o, distance := w.collocate(end, r)
		if o != nil && o.Stability() != phase.Marginal {
			invaded := !w.backwards && w.face != w.firstFace && o.Stability() != phase.Stable
			if o.attractsOnFace() == w.backwards || invaded {
				continue // the path is only passing by
			}
			w.candidate, w.distance = o, distance
			if distance < reached || previous != nil && previous.same(w.candidate) && distance < 0.8*before {
				w.orbit, w.summary = w.candidate, w.candidate.Summary
				nodes, _ := w.orbit.states()
				for k := range len(nodes.times) - 1 {
					w.points = append(w.points, nodes.point(k))
				}
				return true
			}
			return false
		}
		// A path on a torus comes back closely too, after many turns.
		if summary := w.outline(lap, r.period); r.miss*float64(max(1, summary.turns()/2)) < 2*w.stillness {
			w.summary = summary
			for k := range last - first {
				point := slices.Clone(w.window.point(first + k%(last-first-1)))
				for i, v := range point {
					point[i] = w.state(i, v)
				}
				w.points = append(w.points, point)
			}
			return true
		}
	}
	return false
}

// hasDiedDown reports whether the last lap swings far less than the window, against which its return only seems close.
func (w *watcher) hasDiedDown(lap track, late extent) bool {
	e := w.ranges(lap)
	for i := range e.low {
		if swing := late.high[i] - late.low[i]; w.moves(i, late) && e.high[i]-e.low[i] > swing/2 {
			return false
		}
	}
	return true
}

// moves reports whether a state swings by more than the solver's error.
func (w *watcher) moves(i int, e extent) bool {
	size := w.largest[i]
	if w.positive.Has(i) {
		size = 1
	}
	return (w.face.Has(i) || w.space.Inflows == nil) && e.high[i]-e.low[i] > w.stillness*size
}

// recurrences looks back from a time near the window's end. Each that it lists is much closer than the shorter ones.
func (w *watcher) recurrences(late extent) (end float64, returns []recurrence) {
	t, weights := w.window, make([]float64, w.window.n)
	for i := range weights {
		if swing := late.high[i] - late.low[i]; w.moves(i, late) {
			weights[i] = 1 / swing
		}
	}
	here, there := make([]float64, t.n), make([]float64, t.n)
	missAt := func(time float64) (miss float64) {
		t.eval(there, time)
		for i, weight := range weights {
			if weight > 0 {
				miss = max(miss, weight*math.Abs(there[i]-here[i]))
			}
		}
		return miss
	}
	best := nearReturn
	consider := func(period float64, seasons int) {
		if end-2*period < t.times[0] || best < w.stillness/2 {
			return
		}
		// Chaos comes near its past too, but seldom twice running.
		if miss := max(missAt(end-period), missAt(end-2*period)/2); miss < best {
			returns, best = append(returns, recurrence{period, miss, seasons}), miss/4
		}
	}
	if w.forced {
		season := w.season(w.params)
		if season == 0 {
			return 0, nil
		}
		end = season * math.Floor(t.times[len(t.times)-1]/season)
		t.eval(here, end)
		for k := 1; k <= mostSeasons; k++ {
			consider(float64(k)*season, k)
		}
		return end, returns
	}
	// The section is at right angles to the path, in the middle of a step.
	at := len(t.times) - 1 - looks/2
	end = t.times[at]
	copy(here, t.point(at))
	height := func(point []float64) (sum float64) {
		for i, weight := range weights {
			if weight > 0 {
				sum += weight * weight * (point[i] - here[i]) * (t.point(at + 1)[i] - t.point(at - 1)[i])
			}
		}
		return sum
	}
	for k := at - 2; k >= 0 && 2*t.times[k+1] > end+t.times[0]; k-- {
		if height(t.point(k)) < 0 && height(t.point(k+1)) >= 0 {
			consider(end-t.crossing(k, height), 0)
		}
	}
	return end, returns
}

// crossing is the time at which a height rises through 0, between the k-th point and the next.
func (t track) crossing(k int, height func(point []float64) float64) float64 {
	from, to, point := t.times[k], t.times[k+1], make([]float64, t.n)
	for range 30 {
		middle := from/2 + to/2
		t.eval(point, middle)
		if height(point) < 0 {
			from = middle
		} else {
			to = middle
		}
	}
	return to
}
