package simulate

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"trophic/sim/analyze/internal/number"
	"trophic/sim/analyze/internal/season"
	"trophic/sim/internal/process"
	"trophic/sim/internal/walk"
)

const (
	// Fewer would make the error itself too uncertain: with 8 it is known to about a quarter.
	batches                 = 8 // into which a window is cut for its standard error
	windowTaper, batchTaper = 8, 2
	taperLoss               = 1.5 // the stronger taper uses less of a window, so its error is larger
	// It stands for −∞, so that sums and differences stay numbers.
	logOfZero  = -1e30
	motionless = 1e-6 // a change in ln x that counts as none
	// A state stays if its drift over a window is below the first share of its range, and may leave if above the second.
	// A steady fall has a share near 1, and an oscillation one near 0.
	wanderingShare, marchingShare = 0.3, 0.6
	// Two windows' drifts are one trend if within the first share of each other, and steady if within the second.
	repeatedWithin, steadyWithin = 0.3, 0.05
	// A fall in ln x of the first size counts as leaving, and when extrapolating so does a steady one of the second.
	// The first is 13 decades: less than one individual of all but the largest populations.
	gone, going = 30, 2
	// A fall must keep this share of its speed: the susceptibles' fall in an epidemic that burns out does not.
	keptSpeed = 0.25
	// A state below 0 by this share of its size is there by its equation, and not by the solver's error.
	belowZero = 1e-6
	// A state whose inflow a threshold has shut off is in no group, and sinks only to the solver's floor of 1e-40, below this ln x.
	solverFloor = -83
)

// window is what a trajectory did over a stretch of time.
type window struct {
	averages []number.Number
	sizes    []float64 // of what was averaged
	drifts   []float64 // of each ln x, per unit of time
	ranges   []float64 // of each ln x
	lows     []float64
	negative bool   // a tracked state has been below 0
	zero     []bool // it has reached 0
	length   float64
	cycles   int
}

// watch advances the solver by one window, looking at it so many times.
func (s *System) watch(ctx context.Context, solver *process.Path, length float64, looks int) (window, error) {
	n, from := len(s.spec.Growth), solver.Time()
	state, logs := slices.Clone(solver.State()), slices.Clone(solver.Logs())
	for i := n; i < len(state); i++ {
		state[i], logs[i] = 0, math.Inf(-1)
	}
	solver.Restart(from, state, logs)
	// Each series is ln x for a population, and otherwise the state itself.
	series := make([][]float64, len(state))
	negative := false
	at := func(k int) float64 { return from + length*float64(k)/float64(looks) }
	err := walk.Along(ctx, solver, looks+1, at, func(walk.Stop) error {
		for i, v := range solver.State() {
			if i < n && s.spec.Tracked[i] {
				negative = negative || v < -belowZero*max(math.Abs(state[i]), leastStart)
				v = max(solver.Logs()[i], logOfZero)
			}
			series[i] = append(series[i], v)
		}
		return nil
	})
	if err != nil {
		return window{}, err
	}
	w, step, taper := window{length: length, negative: negative}, length/float64(looks), tapers(looks, windowTaper)
	for i, logs := range series[:n] {
		w.drifts = append(w.drifts, slope(logs, taper)/step)
		w.lows = append(w.lows, slices.Min(logs))
		w.ranges = append(w.ranges, slices.Max(logs)-slices.Min(logs))
		wanders := math.Abs(w.drifts[i])*length <= marchingShare*w.ranges[i]
		w.zero = append(w.zero, logs[looks] == logOfZero || s.spec.Tracked[i] && !s.flow().KeepsSign(i) && wanders && slices.Max(logs) < solverFloor && slices.Max(logs) > 2*solverFloor)
		w.cycles = max(w.cycles, turns(logs)/2)
	}
	short := tapers(looks/batches, batchTaper)
	for _, integral := range series[n:] {
		parts, size := make([]float64, batches), 0.0
		for b := range parts {
			parts[b] = slope(integral[b*len(short):], short) / step
			size = max(size, math.Abs(parts[b]))
		}
		w.sizes = append(w.sizes, size)
		spread := taperLoss * stat.StdDev(parts, nil) / math.Sqrt(batches)
		w.averages = append(w.averages, number.Number{Value: slope(integral, taper) / step, Error: spread, Method: number.Attractor})
	}
	return w, nil
}

// tapers are n weights that add up to 1.
func tapers(n int, order float64) []float64 {
	weights, total := make([]float64, n), 0.0
	for k := range weights {
		weights[k] = season.Taper((float64(k)+0.5)/float64(n), order)
		total += weights[k]
	}
	for k := range weights {
		weights[k] /= total
	}
	return weights
}

// slope is the weighted mean of a series' first increments.
func slope(series, weights []float64) (mean float64) {
	for k, w := range weights {
		mean += w * (series[k+1] - series[k])
	}
	return mean
}

func turns(series []float64) (count int) {
	last := 0.0
	for k := 1; k < len(series); k++ {
		if change := series[k] - series[k-1]; math.Abs(change) > motionless {
			if change*last < 0 {
				count++
			}
			last = change
		}
	}
	return count
}

func (w window) stays(i int, previous window) bool {
	if w.zero[i] {
		return false
	}
	moved := math.Abs(w.drifts[i]) * w.length
	if moved > motionless {
		return moved <= wanderingShare*w.ranges[i]
	}
	// A very slow invasion or decline moves little, but at the same speed in each window.
	return moved < number.Rounding || math.Abs(w.drifts[i]-previous.drifts[i]) > repeatedWithin*math.Abs(w.drifts[i])
}

// leaves asks for a fall in both windows that is either deep or, if extrapolating, so steady that the state's own size no longer matters.
func (w window) leaves(i int, previous window, extrapolate bool) bool {
	depth := float64(gone)
	if extrapolate && math.Abs(w.drifts[i]-previous.drifts[i]) < steadyWithin*math.Abs(w.drifts[i]) {
		depth = going
	}
	falls := func(w window) bool {
		fall := -w.drifts[i] * w.length
		return w.zero[i] || fall > depth && fall >= marchingShare*w.ranges[i]
	}
	return falls(previous) && falls(w) && (w.zero[i] || w.drifts[i] < keptSpeed*previous.drifts[i])
}

// marches reports whether some state moves one way, and not by a mere error of the solver.
func (w window) marches() bool {
	for i, drift := range w.drifts {
		if moved := math.Abs(drift) * w.length; moved > motionless && moved > wanderingShare*w.ranges[i] {
			return true
		}
	}
	return false
}
