package lagged

import (
	"context"
	"math"
	"slices"

	"trophic/sim/model"
	"trophic/sim/phase"
)

// End is the stable equilibrium that a path reaches, or else the period of its cycle, or else why neither was found.
type End struct {
	Rest   *phase.Equilibrium
	Period float64
	Why    string
}

// EndOf takes equations that do not change with time. Its only error is the context's.
func EndOf(ctx context.Context, s model.Scenario) (End, error) {
	// The tolerance is the solver's own, far below the share at which peaks are equal. The windows double six times: a budget.
	const tolerance, firstSteps, mostSteps = 1e-10, 1000, 64_000
	set, err := phase.Equilibria(ctx, s)
	if err != nil {
		return End{}, err
	}
	w := newWatcher(s, tolerance)
	var end End
	settles, failure := w.until(ctx, firstSteps, mostSteps, func(before, seen Window, _ bool) bool {
		if k := slices.IndexFunc(set.Points, func(e phase.Equilibrium) bool { return w.restsAt(e, seen) }); k >= 0 {
			end.Rest = &set.Points[k]
			return true
		}
		end.Period = w.period(before, seen, tolerance)
		return end.Period > 0
	})
	if failure != nil {
		end.Why = failure.Error()
	} else if !settles {
		end.Why = "the path reaches no stable equilibrium and does not repeat; with delays, chaos is not told from a torus or a long transient"
	}
	return end, ctx.Err()
}

func (w *watcher) restsAt(e phase.Equilibrium, seen Window) bool {
	// A margin of 10⁴ over the tolerance of a step.
	const near = 1e-6
	for i, x := range e.Point {
		size := math.Abs(x)
		if x == 0 {
			size = w.largest[i]
		}
		if max(seen.High[i]-x, x-seen.Low[i]) > near*size {
			return false
		}
	}
	return e.Stability == phase.Stable && e.Kind == phase.Real
}

// period is 0 unless every state repeats, stands still or dies away.
func (w *watcher) period(before, seen Window, tolerance float64) float64 {
	const (
		// Peaks within the first share of the swing are equal, and beyond the second they differ. Between, a doubling may be dying out.
		equal, different = 3e-5, 1e-3
		// The first is a budget. Chaos may pass by a cycle for a repeat or two, but seldom keeps to it for four.
		mostTurns, leastRepeats = 64, 4
	)
	moving := w.moving(seen, tolerance)
	if moving == nil || change(before, seen, moving) > different {
		return 0
	}
	for i, high := range seen.High {
		if !slices.Contains(moving, i) && high > before.High[i]+equal*math.Abs(high) {
			return 0 // it is rare, but invades
		}
	}
	period := 0.0
	for _, i := range moving {
		peaks, times, turns := seen.Peaks[i], seen.PeaksAt[i], 1
		for ; turns <= mostTurns && leastRepeats*turns < len(peaks); turns++ {
			miss := 0.0
			for k, peak := range peaks {
				miss = max(miss, math.Abs(peak-peaks[k%turns])/seen.swing(i))
			}
			if miss < equal {
				break
			} else if miss < different {
				return 0
			}
		}
		if turns > mostTurns || leastRepeats*turns >= len(peaks) {
			return 0
		}
		repeats := (len(peaks) - 1) / turns
		own := (times[repeats*turns] - times[0]) / float64(repeats)
		// States that do not read each other may have periods of their own.
		if ratio := max(own, period) / min(own, period); period > 0 && math.Abs(ratio-math.Round(ratio)) > equal {
			return 0
		}
		period = max(period, own)
	}
	return period
}
