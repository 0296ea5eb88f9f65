package cycle

import (
	"math"
	"slices"

	"trophic/sim/phase"
)

// extent is the range of each of a window's coordinates.
type extent struct{ low, high []float64 }

func (w *watcher) ranges(t track) extent {
	e := extent{slices.Clone(t.point(0)), slices.Clone(t.point(0))}
	for k := range t.times {
		for i, v := range t.point(k) {
			if v < e.low[i] {
				e.low[i] = v
			} else if v > e.high[i] {
				e.high[i] = v
			}
		}
	}
	for i := range w.largest {
		w.largest[i] = max(w.largest[i], math.Abs(w.state(i, e.low[i])), math.Abs(w.state(i, e.high[i])))
	}
	return e
}

// state undoes a window's logarithm.
func (w *watcher) state(i int, v float64) float64 {
	if w.positive.Has(i) {
		return math.Exp(v)
	}
	return v
}

// findFace sets the states that are present, and reports whether a rare one is on its way back.
func (w *watcher) findFace(early, late extent) (rising bool) {
	present := slices.Repeat([]float64{1}, len(late.high))
	for i := range w.positive.All() {
		if math.Exp(late.high[i]) <= faded*max(w.largest[i], w.sizes[i]) && late.high[i] <= early.high[i] {
			present[i] = 0
		}
		rising = rising || late.low[i] >= early.high[i] && late.high[i]-early.low[i] > 1e-3 && math.Exp(late.low[i]) < slight*max(w.largest[i], w.sizes[i])
	}
	w.face = w.faceOf(present)
	return rising
}

// keepsNear reports whether a range is within a share of a point.
func (w *watcher) keepsNear(e extent, share float64, centre []float64) bool {
	for i, x := range centre {
		size := math.Abs(x)
		if size < faded*w.largest[i] || !w.positive.Has(i) {
			size = w.largest[i]
		}
		if max(w.state(i, e.high[i])-x, x-w.state(i, e.low[i])) > share*size {
			return false
		}
	}
	return true
}

func (w *watcher) isResting(late extent) bool {
	if k := slices.IndexFunc(w.rests, func(e phase.Equilibrium) bool { return w.keepsNear(late, w.nearRest, e.Point) }); k >= 0 {
		w.rest = &w.rests[k]
		return true
	}
	// Under forcing, a lull is no rest.
	lull := w.forced && w.window.times[len(w.window.times)-1]-w.window.times[0] < 2*w.clock.Periods(w.params).Longest
	return !lull && w.keepsNear(late, w.stillness, w.path.State())
}

func (w *watcher) isOnKnown(e extent) bool {
	var s Summary
	for i := range e.low {
		s.Low, s.High = append(s.Low, w.state(i, e.low[i])), append(s.High, w.state(i, e.high[i]))
	}
	return slices.ContainsFunc(w.known, func(known Summary) bool { return known.Distance(s) < sameRange })
}

// rises counts how often a coordinate passes upwards through its mean.
func (t track) rises(c int) (count int) {
	mean := 0.0
	for k := range t.times {
		mean += t.point(k)[c] / float64(len(t.times))
	}
	for k := 1; k < len(t.times); k++ {
		if t.point(k - 1)[c] < mean && t.point(k)[c] >= mean {
			count++
		}
	}
	return count
}

// wanders reports whether the window's halves have about the same range, and peaks
// that do not just rise or fall, or states that are out of step.
func (w *watcher) wanders(early, late extent) bool {
	// Two stretches of chaos with four peaks each share most of their range, though seldom its extremes. Both are margins.
	const agreement, leastPeaks = 0.7, 8
	if w.planar(w.face) && w.smooth {
		return false
	}
	if w.diesDown() {
		return false
	}
	w.summary = w.outline(w.window, math.NaN())
	irregular, span := false, w.window.times[len(w.window.times)-1]-w.window.times[0]
	for i, peaks := range w.summary.Peaks {
		swing := w.summary.High[i] - w.summary.Low[i]
		if swing <= slight*w.largest[i] {
			continue
		}
		if w.state(i, min(early.high[i], late.high[i]))-w.state(i, max(early.low[i], late.low[i])) < agreement*swing || w.window.rises(i) < leastPeaks/2 {
			return false
		}
		up, down := 0.0, 0.0
		for k := 1; k < len(peaks); k++ {
			up, down = max(up, peaks[k]-peaks[k-1]), max(down, peaks[k-1]-peaks[k])
		}
		irregular = irregular || len(peaks) >= leastPeaks && (min(up, down) > slight*swing || w.firstReturn > 2.5*span/float64(len(peaks)))
	}
	return irregular
}

// diesDown reports whether each quarter of the window swings less than the one before, as damped beats do.
func (w *watcher) diesDown() bool {
	quarter, before := len(w.window.times)/4, math.Inf(1)
	for k := range 4 {
		part, swing := w.window.from(k*quarter), 0.0
		e := w.ranges(track{part.n, part.times[:quarter], part.values})
		for i := range e.low {
			swing += (w.state(i, e.high[i]) - w.state(i, e.low[i])) / max(w.largest[i], math.SmallestNonzeroFloat64)
		}
		if swing > 0.998*before {
			return false
		}
		before = swing
	}
	return true
}

// outline summarises a part of the window.
func (w *watcher) outline(t track, period float64) Summary {
	s, point := Summary{Param: w.value, Period: period}, make([]float64, t.n)
	for i := range t.n {
		low, high, peaks := t.extremes(i, func(time float64) float64 {
			t.evalNear(point, time, 3) // a higher degree overshoots at a switch
			return point[i]
		})
		for k, peak := range peaks {
			peaks[k] = w.state(i, peak)
		}
		s.Low, s.High, s.Peaks = append(s.Low, w.state(i, low)), append(s.High, w.state(i, high)), append(s.Peaks, peaks)
	}
	return s
}
