package branch

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"trophic/sim/internal/process"
	"trophic/sim/internal/walk"
	"trophic/sim/model"
	"trophic/sim/phase"
)

const (
	// A path is watched in windows that double in length, from the scenario's TEnd
	// or the time that the first number of steps cover, and given up after the second.
	windows               = 7
	firstSteps, mostSteps = 500, 12_000
	stepTolerance         = 1e-7
	// It is looked at so many times in the first window.
	looks = 600
	// An oscillation lasts if two windows agree on its range to this share. Chaos
	// never repeats, so later windows need agree only loosely.
	agreement, looseAgreement = 2e-3, 3e-2
	firstLooseWindow          = 3
	// A state is at rest if it moves by less than this share of the largest size it has had.
	stillness = 1e-5
	// A path starts this far from an unstable focus, relative to its coordinates.
	nudge = 0.02
	// The search for foci may cost so many operations: a hundredth of a full one.
	searchBudget = 300_000
)

// orbit is the range of each state along a path.
type orbit struct{ low, high []float64 }

func orbitAt(point []float64) orbit { return orbit{slices.Clone(point), slices.Clone(point)} }

func (o orbit) include(point []float64) {
	for i, v := range point {
		o.low[i], o.high[i] = min(o.low[i], v), max(o.high[i], v)
	}
}

// gap is the largest difference between two orbits' bounds, as a share of o's
// swing. States at rest, on the scale of whole, do not count; if all are, it is NaN.
func (o orbit) gap(other, whole orbit) float64 {
	largest := math.NaN()
	for i, low := range o.low {
		if swing := o.high[i] - low; swing > stillness*max(-whole.low[i], whole.high[i]) {
			if gap := max(math.Abs(low-other.low[i]), math.Abs(o.high[i]-other.high[i])) / swing; !(largest > gap) {
				largest = gap
			}
		}
	}
	return largest
}

// orbits finds the lasting oscillations that paths reach from the scenario's
// start, and from beside each unstable focus that none is near yet.
// Foci on a face, whose paths mostly lead inside, are the last resort.
func (a axis) orbits(ctx context.Context, value float64) ([]orbit, error) {
	s := a.at(value)
	set, err := phase.Within(ctx, s, searchBudget)
	if err != nil {
		return nil, err
	}
	var orbits []orbit
	try := func(start []float64) {
		if o, ok := follow(ctx, s, start); ok && !slices.ContainsFunc(orbits, func(old orbit) bool { return o.gap(old, o) < 2*looseAgreement }) {
			orbits = append(orbits, o)
		}
	}
	try(s.Init)
	for _, e := range slices.Backward(set.Points) {
		covered := slices.ContainsFunc(orbits, func(o orbit) bool { return slices.Contains(e.Point, 0) || o.overlaps(orbitAt(e.Point)) })
		spirals := slices.ContainsFunc(e.Eigenvalues, func(v complex128) bool { return real(v) > 0 && imag(v) != 0 })
		if spirals && !covered && e.Kind != phase.Virtual {
			try(beside(e.Point, s))
		}
	}
	return orbits, ctx.Err()
}

// beside is near the point, and off any face that it is on: a cycle there counts only if it attracts.
func beside(point []float64, s model.Scenario) []float64 {
	start := slices.Clone(point)
	for i := range start {
		start[i] *= 1 + nudge
		if start[i] == 0 {
			start[i] = nudge * cmp.Or(s.Init[i], 1)
		}
	}
	return start
}

// follow reports false for a path that comes to rest, blows up, or has not settled in the end.
func follow(ctx context.Context, s model.Scenario, start []float64) (orbit, bool) {
	path := process.NewFlow(s.Model.System(), s.Params, start, stepTolerance)
	path.LimitSteps(firstSteps)
	if err := path.Advance(ctx, s.TEnd); err != nil && !errors.Is(err, process.ErrStepLimit) {
		return orbit{}, false
	}
	interval := path.Time() / looks
	path.Restart(0, start, nil)
	path.LimitSteps(mostSteps)
	whole, previous := orbitAt(start), orbitAt(start)
	for window := range windows {
		current := orbitAt(path.State())
		next := func(int) float64 { return path.Time() + interval }
		if walk.Along(ctx, path, looks<<window, next, func(walk.Stop) error { current.include(path.State()); return nil }) != nil {
			return orbit{}, false
		}
		whole.include(current.low)
		whole.include(current.high)
		switch gap := current.gap(previous, whole); {
		case math.IsNaN(gap):
			return orbit{}, false
		case gap < agreement || gap < looseAgreement && window >= firstLooseWindow:
			return current, true
		}
		previous = current
	}
	return orbit{}, false
}
