package solve

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// TimeLost describes the first time at which paths are below LostBelow, which for one that starts there is 0.
// A statistic that the run is too short for is 0.
type TimeLost struct {
	Share           float64 // of the paths, that got there
	Mean, MeanError float64 // the error is the standard one
	Median          float64
}

// HasMean reports whether all paths got there.
func (t TimeLost) HasMean() bool { return t.Share == 1 }

// HasMedian reports whether more than half did.
func (t TimeLost) HasMedian() bool { return t.Share > 0.5 }

// timeLostOf takes each path's time, or +∞, and reorders them.
func timeLostOf(times []float64) TimeLost {
	lost := TimeLost{Share: shareBelow(times, math.Inf(1))}
	if lost.HasMean() {
		lost.Mean = stat.Mean(times, nil)
	}
	if lost.HasMean() && len(times) > 1 {
		lost.MeanError = stat.StdErr(stat.StdDev(times, nil), float64(len(times)))
	}
	if lost.HasMedian() {
		slices.Sort(times)
		lost.Median = times[(len(times)-1)/2]/2 + times[len(times)/2]/2
	}
	return lost
}
