package solve

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"trophic/sim/internal/lanes"
	"trophic/sim/internal/lists"
	"trophic/sim/model"
)

// EnsembleOptions sizes an ensemble.
type EnsembleOptions struct {
	Paths     int
	LostBelow float64 // 0 for DefaultLostBelow
	// Progress, if set, is told the share done. It is called often, by one goroutine at a time.
	Progress func(share float64)
	// Kernels is one of KernelSets, or "" for the default. It changes results only by rounding.
	Kernels string
}

// KernelSets names the sets of vector routines that this processor can run, the fastest last.
func KernelSets() []string {
	return lists.Convert(lanes.Available(), func(k lanes.Kernels) string { return string(k) })
}

// Summary describes an ensemble at TEnd.
type Summary struct {
	Run
	States []Statistics
}

// Statistics describe one state over the paths.
type Statistics struct {
	Name             string
	Mean, Variance   float64 // the variance has the divisor n − 1, and is NaN for one noisy path
	MeanLog          float64 // the mean of ln x: −∞ if a path is at 0, NaN if one is negative
	Min, Median, Max float64
	Lost             float64 // the share of paths below LostBelow
	TimeLost         TimeLost
}

// Ensemble runs many paths to TEnd. Its memory is in proportion to the paths, whatever
// the steps. It refuses absurd sizes with a *SizeError or a *TooLongError. If any path
// fails, it returns a *Failure.
func Ensemble(ctx context.Context, s model.Scenario, o EnsembleOptions) (Summary, error) {
	kernels := lanes.Kernels(o.Kernels)
	if o.Kernels != "" && !slices.Contains(lanes.Available(), kernels) {
		return Summary{}, model.Unknown("kernel set", o.Kernels, KernelSets())
	}
	level := cmp.Or(o.LostBelow, DefaultLostBelow)
	t, err := request{scenario: s, paths: o.Paths, times: []float64{s.TEnd}, lostBelow: level, kernels: kernels, progress: o.Progress}.table(ctx)
	if err != nil {
		return Summary{}, err
	}
	summary := Summary{Run: t.Run}
	for i, values := range t.values {
		st := Statistics{Name: s.Model.States[i].Name, MeanLog: stat.Mean(t.logs[i], nil), Min: floats.Min(values), Max: floats.Max(values),
			Lost: shareBelow(values, level), TimeLost: timeLostOf(t.firstBelow[i])}
		st.Mean, st.Variance = stat.MeanVariance(values, nil)
		if !s.Random() {
			st.Variance = 0
		}
		if anyNegative(values, t.logs[i]) {
			st.MeanLog = math.NaN()
		}
		st.Median = median(values)
		summary.States = append(summary.States, st)
	}
	return summary, nil
}

func shareBelow(values []float64, level float64) float64 {
	below := floats.Count(func(x float64) bool { return x < level }, values)
	return float64(below) / float64(len(values))
}

// anyNegative also sees a negative value that has underflowed to −0.
func anyNegative(values, logs []float64) bool {
	for i, x := range values {
		if math.Signbit(x) && !math.IsInf(logs[i], -1) {
			return true
		}
	}
	return false
}
