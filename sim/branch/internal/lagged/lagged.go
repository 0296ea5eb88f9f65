// Package lagged finds where a path with delays ends up, by simulation alone.
package lagged

import (
	"context"
	"errors"
	"math"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/process"
	"trophic/sim/model"
)

// A step is looked at so often, which puts a peak's height within about 10⁻⁶ of the swing.
const looksPerStep = 8

// Window is what a path did over a stretch of time, by state.
type Window struct {
	Low, High      []float64
	Peaks, PeaksAt [][]float64
}

func (w Window) swing(i int) float64 { return w.High[i] - w.Low[i] }

// watcher follows the path without noise through one window after another.
type watcher struct {
	path    *process.Path
	lags    *expr.Machine
	largest []float64 // by state: its size so far
}

func newWatcher(s model.Scenario, tolerance float64) *watcher {
	sys := s.System()
	lags := expr.Compile(sys.Present(sys.Lags())...).Machine(s.Params)
	return &watcher{process.NewFlow(sys, s.Params, s.Init, tolerance), lags, make([]float64, len(s.Init))}
}

// errRanOut ends a path whose steps have grown until time itself runs out, or are too short to span its lags.
var errRanOut = errors.New("the path was not seen to settle")

// next watches for so many steps, and for twice the longest lag, which is what fixes the future.
func (w *watcher) next(ctx context.Context, steps int) (Window, error) {
	// A budget: a window that has not spanned its lags in so many times its steps is given up.
	const patience = 20
	p, n := w.path, len(w.largest)
	seen := Window{slices.Clone(p.State()), slices.Clone(p.State()), make([][]float64, n), make([][]float64, n)}
	until := p.Time() + 2*slices.Max(w.lags.Eval(p.Time(), p.State(), nil))
	var times [3]float64
	values := make([][3]float64, n)
	for first, looks := p.Steps(), 0; p.Steps() < first+steps || p.Time() < until; {
		if p.Steps() > first+patience*steps {
			return seen, errRanOut
		}
		from := p.Time()
		if from > model.LongestTime {
			break
		}
		if err := p.Advance(ctx, math.Nextafter(from, math.Inf(1))); err != nil {
			return seen, err
		}
		for k, to := looksPerStep-1, p.Reached(); k >= 0; k, looks = k-1, looks+1 {
			if err := p.Advance(ctx, to-(to-from)*float64(k)/looksPerStep); err != nil {
				return seen, err
			}
			times = [3]float64{times[1], times[2], p.Time()}
			for i, x := range p.State() {
				v := [3]float64{values[i][1], values[i][2], x}
				if looks >= 2 && v[0] < v[1] && v[1] >= v[2] {
					at, height := vertex(times, v)
					seen.PeaksAt[i], seen.Peaks[i], x = append(seen.PeaksAt[i], at), append(seen.Peaks[i], height), max(x, height)
				}
				values[i], seen.Low[i], seen.High[i], w.largest[i] = v, min(seen.Low[i], v[2]), max(seen.High[i], x), max(w.largest[i], math.Abs(x))
			}
		}
	}
	return seen, nil
}

// until watches windows that double, from the first number of steps to the last, and reports whether one was enough.
func (w *watcher) until(ctx context.Context, first, last int, enough func(before, seen Window, isLast bool) bool) (bool, error) {
	before, err := w.next(ctx, first)
	for steps := first; steps <= last && err == nil; steps *= 2 {
		var seen Window
		seen, err = w.next(ctx, steps)
		if err == nil && enough(before, seen, steps == last) {
			return true, nil
		}
		before = seen
	}
	return false, err
}

// vertex is that of the parabola through three points.
func vertex(t, v [3]float64) (at, height float64) {
	left, right := (v[1]-v[0])/(t[1]-t[0]), (v[2]-v[1])/(t[2]-t[1])
	bend := (right - left) / (t[2] - t[0])
	slope := left + bend*(t[1]-t[0])
	if !(bend < 0) {
		return t[1], v[1]
	}
	return t[1] - slope/(2*bend), v[1] - slope*slope/(4*bend)
}

// moving lists the states that swing by more than the solver's error explains, and have not all but vanished.
func (w *watcher) moving(seen Window, tolerance float64) (states []int) {
	// Both are margins. The errors of many steps add up, and a swing of 1e-4 is still too small to draw.
	const errors, vanished = 1000, 1e-9
	for i, largest := range w.largest {
		if size := max(seen.High[i], -seen.Low[i]); seen.swing(i) > errors*tolerance*size && size > vanished*largest {
			states = append(states, i)
		}
	}
	return states
}

// change is the largest difference between two windows' ranges, as a share of the swing.
func change(before, after Window, states []int) (largest float64) {
	for _, i := range states {
		largest = max(largest, max(math.Abs(after.High[i]-before.High[i]), math.Abs(after.Low[i]-before.Low[i]))/after.swing(i))
	}
	return largest
}

// Survey reports whether the path settles, and then gives its oscillation, or nil if it rests. Its only error is the context's.
func Survey(ctx context.Context, s model.Scenario) (oscillation *Window, settles bool, err error) {
	const (
		// A picture needs ranges to three digits, after thousands of steps.
		tolerance = 1e-7
		// A budget, since a diagram has about a hundred such paths.
		firstSteps, mostSteps = 250, 4000
		// The ranges of successive windows agree so well on a cycle, and in chaos.
		regular, irregular = 0.003, 0.1
		// Fewer could not show a trend.
		fewestPeaks = 4
	)
	w := newWatcher(s, tolerance)
	// A path that fails has not settled, which is all that a survey says of it.
	settles, _ = w.until(ctx, firstSteps, mostSteps, func(before, seen Window, isLast bool) bool {
		moving := w.moving(seen, tolerance)
		if moving == nil {
			return true
		}
		peaks, moved := seen.Peaks[moving[0]], change(before, seen, moving)
		if len(peaks) >= fewestPeaks && (moved < regular || isLast && moved < irregular && !trends(peaks)) {
			for i := range seen.Peaks {
				if !slices.Contains(moving, i) {
					seen.Peaks[i] = nil // they are rounding
				}
			}
			oscillation = &seen
		}
		return oscillation != nil
	})
	return oscillation, settles, ctx.Err()
}

// trends reports whether peaks only rise or only fall, as those of a slow spiral do.
func trends(peaks []float64) bool {
	falling := slices.Clone(peaks)
	slices.Reverse(falling)
	return slices.IsSorted(peaks) || slices.IsSorted(falling)
}
