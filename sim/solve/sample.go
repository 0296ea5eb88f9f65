package solve

import (
	"cmp"
	"context"
	"math"

	"trophic/sim/model"
)

const (
	defaultSamplePaths = 256
	defaultSampleDraws = 200
	// Without noise there is one path, which gives all the draws up to this number.
	mostSmoothDraws = 4096
)

// SampleOptions sizes a sample of the long run. Each 0 stands for a default.
type SampleOptions struct {
	Paths  int     // 256
	Draws  int     // from each path: 200
	BurnIn float64 // the time before the draws: TEnd
	Span   float64 // the time over which they are spread: TEnd
}

// Draws are states from the long run. Values[i][j] is state i in draw j, and draw j is
// from path j mod Paths. Draws from one path are correlated.
type Draws struct {
	Run
	From, To     float64     // the times of the first and last draws
	Values, Logs [][]float64 // Logs are ln |x|
}

// Sample draws all states at evenly spaced times after a burn-in, with the steps of
// Bands. Without noise, Paths in the result is 1. Its errors are those of Ensemble.
func Sample(ctx context.Context, s model.Scenario, o SampleOptions) (Draws, error) {
	if err := s.Check(); err != nil {
		return Draws{}, err
	}
	paths, draws := cmp.Or(o.Paths, defaultSamplePaths), max(1, cmp.Or(o.Draws, defaultSampleDraws))
	if !s.Random() {
		paths, draws = 1, max(draws, min(paths*draws, mostSmoothDraws))
	}
	// The burn-in is rounded to whole gaps, so that every draw is on the grid.
	gap := cmp.Or(o.Span, s.TEnd) / float64(draws)
	if s.Model.IsMap() {
		gap = 1 // any other could fall in step with a cycle
	}
	times := evenTimes(gap*math.Ceil(cmp.Or(o.BurnIn, s.TEnd)/gap), gap, draws)
	t, err := request{scenario: s, paths: paths, times: times, gap: gap}.table(ctx)
	if err != nil {
		return Draws{}, err
	}
	return Draws{t.Run, times[0], times[draws-1], t.values, t.logs}, nil
}
