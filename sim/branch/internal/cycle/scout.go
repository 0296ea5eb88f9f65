package cycle

import (
	"context"
	"slices"
	"sort"

	"trophic/sim/phase"
)

const (
	// Most paths end on something that is known. A scout finds that out with at most so many loose steps, and looks after every few.
	// The steps are a budget, a little below the surveySteps that they may spare. The tolerance is a thirtieth of sameRange,
	// and the stride is one or two turns of a cycle.
	scoutSteps, scoutTolerance, scoutStride = 2400, 1e-3, 8
)

// isCaptured reports whether the path soon comes to a rest or a cycle that is known to attract. If not, it must be watched.
func (w *watcher) isCaptured(ctx context.Context) bool {
	if w.seeks || !w.smooth || len(w.rests)+len(w.known) == 0 {
		return false
	}
	longest := 0.0
	for _, known := range w.known {
		longest = max(longest, known.Period)
	}
	for skipped := 0; w.path.Steps() < scoutSteps; {
		w.window.forget(w.path.Time() - longest)
		before := len(w.window.times)
		if w.extend(ctx, scoutStride, skipped) != nil || len(w.window.times) == before {
			return false
		}
		latest := w.ranges(w.window.from(before))
		rests := slices.ContainsFunc(w.rests, func(e phase.Equilibrium) bool {
			// A spiral closes slowly near a Hopf point, from which any small cycle is followed anyway.
			spirals := e.Type == phase.Focus && !slices.Contains(e.Point, 0)
			return w.keepsNear(latest, w.nearRest, e.Point) || spirals && w.keepsNear(latest, sameRange, e.Point)
		})
		if rests && skipped == 0 || slices.ContainsFunc(w.known, w.hasLapped) {
			return true
		}
		// While the path is far from all that is known, the ends of its steps are enough to show that.
		skipped = looks - 1
		if rests || slices.ContainsFunc(w.known, w.isWithin) {
			skipped = 0
		}
	}
	return false
}

// isWithin reports whether the path is just now within the range of a known cycle.
func (w *watcher) isWithin(known Summary) bool {
	last := w.window.point(len(w.window.times) - 1)
	return w.spansAbout(known, extent{last, last}, false)
}

// hasLapped reports whether the path has had the range of a known cycle for one of its periods.
func (w *watcher) hasLapped(known Summary) bool {
	t := w.window
	from := t.times[len(t.times)-1] - known.Period
	return from >= t.times[0] && w.isWithin(known) && w.spansAbout(known, w.ranges(t.from(sort.SearchFloat64s(t.times, from))), true)
}

// spansAbout reports whether a range keeps within that of a known cycle and, if it is to be whole, fills it.
func (w *watcher) spansAbout(known Summary, e extent, whole bool) bool {
	for i, high := range known.High {
		// A state that hardly swings, or dies out, need come no nearer than to a rest.
		allowed := sameRange * (high - known.Low[i])
		if w.positive.Has(i) {
			allowed = max(allowed, w.nearRest*high)
		}
		if w.positive.Has(i) && high == 0 && !w.backwards && known.Stability() == phase.Stable {
			allowed = w.nearRest * w.largest[i]
		}
		above, below := w.state(i, e.high[i])-high, known.Low[i]-w.state(i, e.low[i])
		if !(max(above, below) <= allowed) || whole && min(above, below) < -allowed {
			return false
		}
	}
	return true
}

// forget drops what lies before the last point up to a time, once that is most of the track.
func (t *track) forget(until float64) {
	if k := sort.SearchFloat64s(t.times, until) - 1; k > len(t.times)/2 {
		t.times, t.values = slices.Delete(t.times, 0, k), slices.Delete(t.values, 0, k*t.n)
	}
}
