package simulate

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trophic/sim/analyze/internal/growth"
	"trophic/sim/analyze/internal/lotka"
	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/process"
	"trophic/sim/internal/system"
	"trophic/sim/internal/walk"
)

// integrands are the formulas to be averaged, then the control variates: the growth of each state that stays non-negative.
func (s *System) integrands() []expr.Expr {
	integrands := slices.Clip(s.spec.Averaged)
	for i, own := range s.spec.Growth {
		if s.spec.Tracked[i] && !own.Contains(growth.Unknown) {
			integrands = append(integrands, own)
		}
	}
	return integrands
}

func (s *System) compileIntegrals() *system.System {
	return s.spec.Integrating(s.integrands()).Needed().System()
}

// integrate is round for formulas that a look at the states does not tell, as they read the past, the regime or
// the times of events. The paths integrate them as they go.
func (r *sampler) integrate(ctx context.Context, first, count int, window float64) ([]number.Number, error) {
	n, config := len(r.typical), r.config
	sums := lotka.NewMatrix(len(r.integrands()), count*r.width)
	// An integral starts at 1, so that a relative tolerance has a size to go by.
	config.Init = slices.Concat(config.Init, slices.Repeat([]float64{1}, len(sums)))
	plan, err := process.NewPlan(ctx, r.integrating(), config)
	if err != nil {
		return nil, err
	}
	gap := stepsPerLook * r.step
	looks := int(math.Ceil(window / gap))
	skipped, taper := math.Ceil(burnInShare*float64(looks)), slices.Concat([]float64{0}, tapers(looks, sampleTaper), []float64{0})
	err = r.inBatches(ctx, plan, first, count, func(b int, batch process.Batch) (Work, error) {
		return 0, walk.Along(ctx, batch, looks+1, func(k int) float64 { return (skipped + float64(k)) * gap }, func(stop walk.Stop) error {
			weight := (taper[stop.Index] - taper[stop.Index+1]) / gap // the tapered increments, summed by parts
			for k, row := range sums {
				floats.AddScaled(row[b*r.width:][:r.width], weight, batch.Values(n + k)[:r.width])
			}
			return nil
		})
	})
	if err != nil {
		return nil, err
	}
	return regress(sums[:len(r.spec.Averaged)], sums[len(r.spec.Averaged):]), nil
}
