package solve

import (
	"cmp"
	"context"
	"math"

	"trophic/sim/internal/lanes"
	"trophic/sim/model"
	"trophic/sim/work"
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
// steps than Ensemble does. Its errors are those of Ensemble.
func Bands(ctx context.Context, s model.Scenario, o BandOptions) (Fan, error) {
	if err := s.Check(); err != nil {
		return Fan{}, err
	}
	gap := s.TEnd / (bandTimes - 1)
	times, level := evenTimes(0, gap, bandTimes), cmp.Or(o.LostBelow, DefaultLostBelow)
	if s.Model.IsMap() && s.TEnd >= 1 {
		gap = math.Ceil(gap)
		times = evenTimes(0, gap, int(s.TEnd/gap)+1)
	}
	t, err := request{scenario: s, paths: o.Paths, times: times, gap: gap, lostBelow: level}.run(ctx)
	if err != nil {
		return Fan{}, err
	}
	fan := Fan{Run: t.Run, Times: times}
	for _, firstBelow := range t.firstBelow {
		fan.States = append(fan.States, Band{make([]Quantiles, len(times)), make([]Quantiles, len(times)), make([]float64, len(times)),
			timeLostOf(firstBelow)})
	}
	return fan, work.Each(ctx, len(times), func(k int) error {
		for i, band := range fan.States {
			values := t.at(t.values[i], k)
			band.Lost[k] = shareBelow(values, level)
			band.Values[k], band.Logs[k] = quantilesOf(values, t.at(t.logs[i], k))
		}
		return nil
	})
}

func evenTimes(start, gap float64, n int) []float64 {
	times := make([]float64, n)
	for k := range times {
		times[k] = start + float64(k)*gap
	}
	return times
}

// quantilesOf takes the values of the nearest ranks. It reorders its arguments.
func quantilesOf(values, logs []float64) (q, logQ Quantiles) {
	const smallestNormal = 0x1p-1022
	var ranks [len(q)]int
	for j, level := range quantileLevels {
		ranks[j] = int(math.Round(level * float64(len(values)-1)))
	}
	positive := !anyNegative(values, logs)
	place(values, 0, ranks[:])
	underflows := positive && values[ranks[0]] < smallestNormal
	if underflows {
		place(logs, 0, ranks[:])
	}
	for j, rank := range ranks {
		q[j], logQ[j] = values[rank], lanes.Log(values[rank])
		if underflows {
			logQ[j] = logs[rank]
		}
	}
	return q, logQ
}
