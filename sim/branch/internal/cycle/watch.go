package cycle

import (
	"context"
	"errors"
	"math"
	"slices"

	"trophic/sim/internal/process"
	"trophic/sim/internal/system"
	"trophic/sim/phase"
)

const (
	// A path is judged on windows that double in length, from so many steps, each of which is looked at so many times.
	// The first window holds a few turns of a cycle, and four looks a step put its range within a percent.
	firstWindow, looks = 60, 4
	// A window has at most so many steps, to bound the memory.
	longestWindow = 16_000
	// A path is at rest if it moves by less than so many of the solver's tolerances.
	// A margin, since the errors of its steps add up.
	stillTolerances = 100
	// A swing, or a size, below this share of the state's largest is slight: less than a dot of a chart.
	slight = 1e-3
	// A path is on a known cycle if their ranges agree to this share.
	// A margin, since the cycle's range is interpolated between two of its family.
	sameRange = 0.03
	// A falling state counts as gone below this share of the largest that it has been.
	// It then moves the others by less than the seven digits of an orbit.
	faded = 1e-7
)

// ending is what a path was seen to do.
type ending int

const (
	unsettled ending = iota
	resting
	onKnown
	repeating
	wandering // it keeps to one range, and does not repeat
)

// watcher follows one path until it settles.
type watcher struct {
	*Problem
	value     float64
	params    []float64
	stillness float64
	path      *process.Path
	rests     []phase.Equilibrium // that attract
	nearRest  float64             // a path that stays within this share of one has reached it
	known     []Summary           // cycles that need not be found again
	ceiling   float64             // beyond which it has escaped
	backwards bool                // in time, so that cycles which repel are found
	largest   []float64           // by state: the greatest |x| so far

	window      track      // the logarithms of positive states, and the values of others
	firstFace   system.Set // the start's, which the path cannot leave
	face        system.Set // the states that have not faded
	candidate   *orbit     // that the last window came near
	firstReturn float64    // the shortest time after which it nearly repeated
	seeks       bool       // subharmonics on its way
	passed      []*orbit   // those that it has found
	distance    float64    // from it

	ending  ending
	summary Summary            // of an oscillation
	points  [][]float64        // along a cycle
	orbit   *orbit             // if collocation confirmed it
	rest    *phase.Equilibrium // if it is a listed one
	failure error
}

func (pr *Problem) watcher(sys *system.System, value float64, start []float64, tolerance float64) *watcher {
	params := pr.at(value).Params
	return &watcher{
		Problem: pr, value: value, params: params, stillness: stillTolerances * tolerance, path: process.NewFlow(sys, params, start, tolerance),
		firstFace: pr.faceOf(start), nearRest: slight, ceiling: 1e100, largest: make([]float64, len(start)), window: track{n: len(start)},
	}
}

// watch follows the path for about so many more steps, or until it has settled.
func (w *watcher) watch(ctx context.Context, steps int) {
	w.ending = unsettled
	for length, last := firstWindow, w.path.Steps()+steps; w.ending == unsettled; length = min(2*length, longestWindow) {
		w.failure = w.fill(ctx, length)
		if w.failure != nil || len(w.window.times) < 2*looks {
			return
		}
		half := len(w.window.times) / 2
		early, late := w.ranges(track{w.window.n, w.window.times[:half], w.window.values}), w.ranges(w.window.from(half))
		rising := w.findFace(early, late)
		if w.seeks {
			w.seekSubharmonics()
		}
		switch {
		case !rising && w.isResting(late):
			w.ending = resting
		case !rising && w.isOnKnown(late) && (w.planar(w.face) || w.isOnKnown(early)): // chaos may pass close by
			w.ending = onKnown
		case !rising && w.recurs(late):
			w.ending = repeating
		case w.path.Steps()+length > last:
			if !rising && w.wanders(early, late) {
				w.ending = wandering
			}
			return
		}
	}
}

// fill records the next steps in a new window.
func (w *watcher) fill(ctx context.Context, steps int) error {
	w.window.times, w.window.values = w.window.times[:0], w.window.values[:0]
	return w.extend(ctx, steps, 0)
}

// extend adds the next steps to the window, without so many of the first looks at each.
func (w *watcher) extend(ctx context.Context, steps, skipped int) error {
	if prelude := w.prelude(w.params); w.path.Time() < prelude {
		if err := w.path.Advance(ctx, prelude); err != nil {
			return err
		}
	}
	// At a rest, steps grow without end, and an implicit solver is at the horizon in a few of them,
	// in a window that still holds the approach. So the next window may go a thousand times further.
	far := 1e9 * max(1, w.scenario.TEnd)
	horizon := min(max(far, 1e3*w.path.Time()), 1e3*far)
	if season := w.season(w.params); season > 0 {
		horizon = w.path.Time() + season*float64(steps)
	}
	timings := w.timings.Machine(w.params).Eval(0, nil, nil)
	for range steps {
		from := w.path.Time()
		if from > horizon {
			break
		}
		if err := w.path.Advance(ctx, math.Nextafter(from, math.Inf(1))); err != nil {
			return err
		}
		to := min(w.path.Reached(), nextPulse(timings, from))
		if to-from < 1e-12*to {
			continue // too short to interpolate in
		}
		for k, due := skipped, false; k < looks && !due; k++ {
			var err error
			due, err = w.look(ctx, to-(to-from)*float64(looks-1-k)/looks)
			if err != nil {
				return err
			}
		}
		if slices.ContainsFunc(w.path.State(), func(x float64) bool { return math.Abs(x) > w.ceiling }) {
			return errors.New("the path grows without bound")
		}
	}
	return nil
}

// look records the path at a time or, if an event comes first, on both sides of that.
func (w *watcher) look(ctx context.Context, time float64) (due bool, err error) {
	due, err = w.path.Approach(ctx, time)
	if err != nil {
		return due, err
	}
	w.record()
	if due {
		err = w.path.Jump()
		w.record()
	}
	return due, err
}

func (w *watcher) record() {
	w.window.times = append(w.window.times, w.path.Time())
	for i, x := range w.path.State() {
		if w.positive.Has(i) {
			x = max(w.path.Logs()[i], -math.MaxFloat32)
		}
		w.window.values = append(w.window.values, x)
	}
}
