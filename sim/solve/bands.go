package solve

import (
	"cmp"
	"context"
	"math"

	"trophic/sim/internal/process"
	"trophic/sim/model"
)

// bandTimes is the number of evenly spaced times in a fan, from 0 to TEnd.
// That cuts the run into 200 parts, so round times are among them.
const bandTimes = 201

// BandOptions sizes a fan of paths.
type BandOptions struct {
	Paths     int
	LostBelow float64 // 0 for DefaultLostBelow
}

// Quantiles are the 5, 25, 50, 75 and 95% points, in that order.
type Quantiles [5]float64

var quantileLevels = Quantiles{0.05, 0.25, 0.5, 0.75, 0.95}

// Fan describes the spread of paths over time.
type Fan struct {
	Run
	Times  []float64
	States []Band
}

// Band describes one state, at each of a fan's times.
type Band struct {
	Values []Quantiles
	// Logs are the logarithms of Values, NaN where those are negative. For a population
	// they are right far below the smallest float.
	Logs     []Quantiles
	Lost     []float64 // the share of paths below LostBelow
	TimeLost TimeLost
}

// Bands runs many paths for a picture. Unless the scenario sets Dt, it takes longer
// steps than Ensemble does. Its errors are those of Ensemble. The quantiles are exact, but
// at each time it keeps only about 13√Paths values of a state.
func Bands(ctx context.Context, s model.Scenario, o BandOptions) (Fan, error) {
	return bands(ctx, s, o, sieveMargin)
}

func bands(ctx context.Context, s model.Scenario, o BandOptions, margin float64) (Fan, error) {
	if err := s.Check(); err != nil {
		return Fan{}, err
	}
	gap := s.TEnd / (bandTimes - 1)
	times, level := evenTimes(0, gap, bandTimes), cmp.Or(o.LostBelow, DefaultLostBelow)
	if s.Model.IsMap() && s.TEnd >= 1 {
		gap = math.Ceil(gap)
		times = evenTimes(0, gap, int(s.TEnd/gap)+1)
	}
	r := request{scenario: s, paths: o.Paths, times: times, gap: gap, lostBelow: level}
	for ; ; margin *= 2 {
		if fan, found, err := r.fan(ctx, margin); found || err != nil {
			return fan, err
		}
	}
}

// fan reports false if a sieve has missed its quantile.
func (r request) fan(ctx context.Context, margin float64) (fan Fan, found bool, err error) {
	states, times := len(r.scenario.Init), len(r.times)
	plan, err := r.plan(ctx, func(paths int) int { return 2 * times * new(newSieves(paths, margin)).capacity() })
	if err != nil {
		return Fan{}, false, err
	}
	empty, spreads := newSieves(plan.Distinct, margin), make([]spread, times*states)
	for k := range spreads {
		spreads[k].values = empty.withSpace()
	}
	result, err := r.run(ctx, plan, func(batch process.Batch, _ int) func(k int) {
		f := &sifter{empty: &empty, lostBelow: r.lostBelow}
		return func(k int) {
			for i := range states {
				f.add(&spreads[k*states+i], batch.Values(i), batch.Logs(i))
			}
		}
	})
	if err != nil {
		return Fan{}, false, err
	}
	fan = Fan{Run: result.Run, Times: r.times}
	for i, firstBelow := range result.firstBelow {
		band := Band{make([]Quantiles, times), make([]Quantiles, times), make([]float64, times), timeLostOf(firstBelow)}
		for k := range times {
			at := &spreads[k*states+i]
			band.Lost[k] = float64(at.lost) / float64(at.seen)
			band.Values[k], band.Logs[k], found = at.quantiles()
			if !found {
				return Fan{}, false, nil
			}
		}
		fan.States = append(fan.States, band)
	}
	return fan, true, nil
}

func evenTimes(start, gap float64, n int) []float64 {
	times := make([]float64, n)
	for k := range times {
		times[k] = start + float64(k)*gap
	}
	return times
}
