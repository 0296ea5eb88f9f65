package simulate

import (
	"context"
	"errors"
	"math"
	"slices"

	"trophic/sim/analyze/internal/lotka"
	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/lanes"
	"trophic/sim/internal/process"
	"trophic/sim/internal/system"
	"trophic/sim/internal/walk"
)

const (
	// Each round halves the step and makes the window this much longer.
	// So a round costs three times the last, and both its bias and its error fall.
	windowGrowth = 1.5
	// That is at least 7 of the slowest time scale, which leaves under a thousandth of the start.
	burnInShare = 0.3 // of a window, run before it
	// Neighbouring steps are so alike that looking at each would add cost and little else.
	stepsPerLook = 3
	sampleTaper  = 4
	// A window spans at least so many of the slowest time scale, and of the longest season.
	// Fewer would leave too much of the start, and too few seasons for the taper to average out.
	slowSpans, seasonSpans = 25, 8
	// Sampling ends when errors are below this share of what is averaged, or of the slowest pace.
	goal = 1.5e-4
	// With more than two states that would take seconds, and this share is enough.
	largeGoal = 1e-3
)

// sizes gives the size of the first round, and what all rounds may cost, by Effort.
var sizes = [...]size{
	Rough: {batches: 1, paths: lanes.Width / 2, steps: 300, mostSteps: 12_000, rounds: 2, allowance: 150 * Millisecond},
	Full:  {batches: 4, paths: lanes.Width, steps: 1500, mostSteps: 60_000, rounds: 4, allowance: 1000 * Millisecond},
}

// sizesBeyond is for processes with events, regimes, delays or whole steps, whose steps cost more.
var sizesBeyond = [...]size{
	Rough: {batches: 1, paths: 32, steps: 300, mostSteps: 12_000, rounds: 4, enough: 0.03, allowance: 150 * Millisecond},
	Full:  {batches: 2, paths: 48, steps: 1000, mostSteps: 30_000, rounds: 2, allowance: 1000 * Millisecond},
}

type size struct {
	batches, paths, steps, mostSteps, rounds int
	enough                                   float64 // an error, in the terms of goal, that needs no further round
	allowance                                Work
}

// Fewer paths than this leave a regression too few for its controls and its error.
const fewestPaths = 16

// Sample averages over seeded paths from start. It runs rounds with ever finer
// steps and longer windows. The error it gives is the last round's standard
// error combined with the change from the round before, so that it covers the
// bias of the step and of the start too. Its only errors are the context's.
func (s *System) Sample(ctx context.Context, params, start []float64, seed uint64, effort Effort, cost *Work) ([]number.Number, error) {
	if effort == Quick {
		return s.all(number.Pending()), nil
	}
	size := sizes[effort]
	if s.beyond != 0 {
		size = sizesBeyond[effort]
	}
	r := s.newSampler(params, start, seed, pilotPaths, size.allowance)
	defer func() { *cost += r.spent }()
	if r.pilot(ctx) != nil {
		return s.all(number.Unknown()), ctx.Err()
	}
	shortest := max(slowSpans/r.slowest, seasonSpans*r.longest)
	size, ok := r.afford(ctx, size, shortest/r.step)
	if !ok {
		return s.all(number.Unknown()), ctx.Err()
	}
	window := max(float64(size.steps)*r.step, shortest)
	r.width, r.config.Paths = size.paths, size.rounds*size.batches*lanes.Width
	var previous []number.Number
	result, last := s.all(number.Unknown()), Work(0)
	for round := range size.rounds {
		// The second round is always run, since the first alone has no error.
		if round != 1 && (!(window/r.step <= float64(size.mostSteps)) || r.spent+Work(r.roundGrowth())*last > r.allowance) {
			break
		}
		before := r.spent
		current, err := r.round(ctx, round*size.batches, size.batches, window)
		if errors.Is(err, errSpent) {
			break
		} else if err != nil {
			return s.all(number.Unknown()), ctx.Err()
		}
		last = r.spent - before
		if round > 0 {
			result = withChange(current, previous)
			if r.precise(result, size.enough) {
				break
			}
		}
		previous, window = current, windowGrowth*window
		if !s.spec.IsMap() {
			r.step /= 2
		}
	}
	return result, nil
}

// afford shrinks a sample until its first two rounds, of at least so many steps, should fit the allowance. A short round shows the price.
func (r *sampler) afford(ctx context.Context, s size, fewestSteps float64) (size, bool) {
	const probeSteps = 48
	before := r.spent
	if _, err := r.round(ctx, 0, 1, probeSteps*r.step); err != nil {
		return s, false
	}
	price, overhead := (r.spent-before)/probeSteps, pilotPaths // a vector kernel takes as long to start as to do that many paths
	if r.beyond.Has(system.Delayed) || r.spec.IsMap() {
		overhead = 0
	}
	for {
		steps := (1 + r.roundGrowth()) * max(float64(s.steps), fewestSteps)
		switch expected := price * Work(steps*float64(s.batches*(s.paths+overhead))/float64(pilotPaths+overhead)); {
		case expected < r.allowance-r.spent:
			return s, true
		case s.batches > 1:
			s.batches /= 2
		case s.paths > fewestPaths:
			s.paths = max(s.paths/2, fewestPaths)
		case s.steps > sizes[Rough].steps:
			s.steps /= 2
		default:
			return s, false
		}
	}
}

// roundGrowth is how many times the steps of the last a round takes. A map's cannot be halved.
func (r *sampler) roundGrowth() float64 {
	if r.spec.IsMap() {
		return windowGrowth
	}
	return 2 * windowGrowth
}

func withChange(current, previous []number.Number) []number.Number {
	result := slices.Clone(current)
	for k := range result {
		result[k].Error = math.Hypot(current[k].Error, (current[k].Value-previous[k].Value)/math.Sqrt2)
	}
	return result
}

// precise looks at the averages that are not states: only they decide anything.
func (r *sampler) precise(averages []number.Number, enough float64) bool {
	share := max(goal, enough)
	if len(r.typical) > 2 {
		share = max(largeGoal, enough)
	}
	return !slices.ContainsFunc(averages[len(r.typical):], func(a number.Number) bool { return a.Error > share*max(math.Abs(a.Value), r.slowest) })
}

// round averages over some batches of paths.
func (r *sampler) round(ctx context.Context, first, count int, window float64) ([]number.Number, error) {
	r.config.Dt = r.step
	if r.beyond != 0 {
		return r.integrate(ctx, first, count, window)
	}
	plan, err := process.NewPlan(ctx, r.noisy(), r.config)
	if err != nil {
		return nil, err
	}
	t := r.tallies()
	sums := lotka.NewMatrix(t.sums, count*r.width)
	err = r.inBatches(ctx, plan, first, count, func(b int, batch process.Batch) (Work, error) {
		machine := t.program.Machine(lanes.Default(), slices.Concat(r.config.Params, r.typical))
		err := r.tally(ctx, batch, machine, window)
		for k, row := range sums {
			copy(row[b*r.width:], machine.Row(k)[:r.width])
		}
		return Work(machine.Cost()), err
	})
	if err != nil {
		return nil, err
	}
	return regress(sums[:t.sums-t.controls], sums[t.sums-t.controls:]), nil
}

// tally leaves each path's tapered averages in the machine's rows.
func (r *sampler) tally(ctx context.Context, batch process.Batch, machine *lanes.Machine, window float64) error {
	looks, first := int(math.Ceil(window/(stepsPerLook*r.step))), r.tallies().sums
	skipped, taper := math.Ceil(burnInShare*float64(looks)), tapers(looks, sampleTaper)
	at := func(k int) float64 { return (skipped + float64(k)) * stepsPerLook * r.step }
	return walk.Along(ctx, batch, looks, at, func(stop walk.Stop) error {
		for i := range r.typical {
			copy(machine.Row(first + i)[:], batch.Values(i))
		}
		weights := machine.Row(first + len(r.typical))
		for lane := range r.width {
			weights[lane] = taper[stop.Index]
		}
		machine.Run(stop.Time, r.width)
		machine.Commit()
		return nil
	})
}
