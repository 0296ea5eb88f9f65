package simulate

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"trophic/sim/internal/lanes"
	"trophic/sim/internal/process"
	"trophic/sim/internal/system"
	"trophic/sim/model"
	"trophic/sim/work"
)

const (
	looksPerSeason = 4 * math.Phi // no whole number, so that looks fall on every part of a season
	stepShare      = 0.25         // of the fastest time scale, in the first round
	// A pilot needs only orders of magnitude, so it is small: 3200 path-steps.
	pilotPaths, pilotSteps = 16, 200
	// A pilot starts again, at most so often, if a population or the step has grown by this factor.
	mostPilots, farFactor = 12, 4
	// A margin: it only keeps a logarithm finite.
	leastStart = 1e-30
)

// sampler holds what the rounds of one estimate, or the runs of one trial, share.
type sampler struct {
	*System
	config  process.Config
	width   int // paths in a batch
	typical []float64
	step    float64
	slowest float64 // pace
	longest float64 // span

	spent, allowance Work
}

func (s *System) newSampler(params, start []float64, seed uint64, paths int, allowance Work) *sampler {
	r := &sampler{System: s, width: paths, allowance: allowance, config: process.Config{Params: params, Init: start, Seed: seed, Paths: paths, Trusted: true, Totals: s.totalsAt(params)}}
	// Between events such paths would take adaptive steps, to nine digits, at a hundred times the cost of a grid.
	if s.beyond.Has(system.Delayed) && !s.spec.IsMap() && !s.noisy().Traits(params).Has(system.Diffusive) {
		r.config.Method = model.LogEuler
	}
	r.scale(0, start)
	return r
}

// pilot runs a few paths to learn the scales of size and time. While they show
// that the start is far from the long run, it starts again from where they got to.
func (r *sampler) pilot(ctx context.Context) error {
	for range mostPilots {
		plan, err := process.NewPlan(ctx, r.noisy(), r.config)
		if err != nil {
			return err
		}
		step, grew := r.step, false
		r.typical = make([]float64, len(r.config.Init))
		err = r.inBatches(ctx, plan, 0, 1, func(_ int, batch process.Batch) (Work, error) {
			err := batch.Advance(ctx, pilotSteps*step)
			for i, start := range r.config.Init {
				r.typical[i] = stat.Mean(batch.Values(i), nil)
				grew = grew || r.spec.Tracked[i] && r.typical[i] > farFactor*start
			}
			r.scale(0, pointsOf(batch, len(r.typical))...)
			return 0, err
		})
		if err != nil {
			return err
		}
		if !grew && r.step < farFactor*step {
			break
		}
		r.config.Init = slices.Clone(r.typical)
		for i, population := range r.spec.Tracked {
			if population {
				r.config.Init[i] = max(r.typical[i], leastStart)
			}
		}
	}
	return nil
}

// scale fits the step to the paces at some points, and to the seasons.
func (r *sampler) scale(leaving system.Set, points ...[]float64) {
	slowest, fastest := r.paceRange(r.config.Params, leaving, points...)
	r.slowest, r.step = slowest, stepShare/fastest
	if season := r.clock.Periods(r.config.Params).Shortest; season > 0 {
		r.step = min(r.step, season/looksPerSeason/stepsPerLook)
	}
	r.longest = r.System.longest(r.config.Params, points[0])
	if r.beyond != 0 && r.longest > 0 {
		r.slowest = min(r.slowest, slowSpans/(seasonSpans*r.longest))
	}
	if r.spec.IsMap() {
		r.step, r.slowest = 1, min(r.slowest, 1)
	}
	r.config.Dt = r.step
}

// inBatches visits so many batches of a plan in parallel, from the first given on. They share what is left of the
// allowance. A visit returns any Work of its own, beside that of the steps.
func (r *sampler) inBatches(ctx context.Context, plan process.Plan, first, count int, visit func(b int, batch process.Batch) (Work, error)) error {
	costs, each := make([]float64, count), (r.allowance-r.spent)/Work(count)
	errs := make([]error, count)
	// Each runs to its own end, so that the cost does not depend on the workers.
	err := work.Each(ctx, count, func(b int) error {
		batch := &metered{Batch: plan.Batch((first+b)*lanes.Width, r.width), step: r.step, allowance: each}
		var own Work
		own, errs[b] = visit(b, batch)
		costs[b] = float64(own) + batch.Cost()
		return nil
	})
	r.spent += Work(floats.Sum(costs))
	return cmp.Or(err, errors.Join(errs...))
}
