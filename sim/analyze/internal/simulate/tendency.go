package simulate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/system"
)

const (
	// A path has lost a state whose logarithm is this far below its start: 11 decades.
	lostDepth = 25
	// A change in ln x below this is no trend, however significant: a start's memory lasts that long.
	leastTrend = 0.05
	// A rise or fall by a factor of e is no longer the last of a transient.
	leastMove = 1
	// A steady fall goes twice as far in a window twice as long. This leaves room for chance, and rules out a power of t.
	steadyGrowth = 1.3
)

// Tendency is what noisy paths do with one tracked state. Each path has a level, its mean of ln x, in each of some windows that double.
type Tendency struct {
	Lost   float64       // the share of paths that have lost it
	Change number.Number // in the level from the last window but one to the last, on the other paths
	Frozen bool          // it has stopped moving on every path

	levels        []float64     // in the last window, ascending
	move          number.Number // Change on all paths
	shift, before float64       // the change in the median level, and that of a window earlier
}

func newTendency(first, early, late []float64, start float64) Tendency {
	var kept, all []float64
	for path, level := range late {
		change := max(-lostDepth, min(level-early[path], lostDepth))
		if level == logOfZero {
			change = -lostDepth
		}
		all = append(all, change)
		if level >= math.Log(start)-lostDepth {
			kept = append(kept, change)
		}
	}
	return Tendency{
		Lost: 1 - float64(len(kept))/float64(len(all)), Change: meanOf(kept), Frozen: max(slices.Max(all), -slices.Min(all)) < 1e-3,
		levels: slices.Sorted(slices.Values(late)), move: meanOf(all), shift: median(late) - median(early), before: median(early) - median(first),
	}
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

func meanOf(values []float64) number.Number {
	if len(values) < 2 {
		return number.Unknown()
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	return number.Number{Value: mean, Error: stat.StdErr(deviation, float64(len(values))), Method: number.Sampling}
}

// Below is the share of paths whose level is under that of a size.
func (t Tendency) Below(size float64) float64 {
	count, _ := slices.BinarySearch(t.levels, math.Log(size))
	return float64(count) / float64(len(t.levels))
}

// Steady reports whether the paths that keep the state show no decline. A slow loss does, long before any path is lost.
func (t Tendency) Steady() bool { return t.Change.Value+t.Change.Margin() >= -leastTrend }

// Rising reports whether the state is still on its way up, and so may yet change the others' fates.
func (t Tendency) Rising() bool { return t.move.Value-t.move.Margin() > leastMove }

// Soaring reports whether the state seems to grow without bound.
func (t Tendency) Soaring() bool { return t.shift > lostDepth && t.before > lostDepth }

// Stationary is Steady, and known well enough to rule out a slow decline that noise would hide.
func (t Tendency) Stationary() bool {
	return t.Steady() && !t.Rising() && t.Change.Value-t.Change.Margin() > -leastMove
}

func (t Tendency) deepens() bool { return t.before < 0 && t.shift < steadyGrowth*t.before }

// Falling reports whether the state goes down at a steady rate, or has reached 0.
func (t Tendency) Falling() bool {
	return t.move.Value+t.move.Margin() < -leastMove && (t.deepens() || t.shift < -lostDepth || t.Absorbed())
}

// Absorbed reports whether most paths have reached 0 itself.
func (t Tendency) Absorbed() bool { return t.levels != nil && median(t.levels) == logOfZero }

// Dying reports whether nearly all paths have lost the state, and it is still falling.
func (t Tendency) Dying() bool { return t.Lost >= 0.9 && t.Falling() }

// Stage is how far a trial has got.
type Stage struct {
	States []Tendency // the zero Tendency for a state that is not tracked
	Time   float64
	Long   bool // it has lasted trialSpans of the slowest time scale
	late   bool // it will be Long within two doublings
}

// Overtakes reports whether one of some states is catching up with another.
func (stage Stage) Overtakes(among system.Set) bool {
	return overtakes(among, func(i int) (level, shift float64) { return median(stage.States[i].levels), stage.States[i].shift })
}

// overtakes reports whether a state's level gains on that of a commoner one. Where their ratio
// matters, a fall that has lasted for any number of decades can end when they meet.
func overtakes(among system.Set, of func(i int) (level, shift float64)) bool {
	for i := range among.All() {
		for j := range among.All() {
			low, gain := of(i)
			high, shift := of(j)
			if low > logOfZero && high-low > leastMove && gain-shift > leastMove {
				return true
			}
		}
	}
	return false
}
