// Package steady follows a model's equilibria along one parameter (Along), and their bifurcations along two (Across).
//
// The equations (field.go) are cut into smooth sheets (sheet.go), each for one face of the state space and one
// side of every switch. What a Jacobian says of stability is in spectrum.go alone.
package steady

import (
	"context"
	"math"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
	"trophic/sim/model"
	"trophic/sim/work"
)

const (
	// A state is measured relative to itself, down to this share of its typical size, so that it can pass through 0.
	// A smaller floor would only cost steps, six for each e-folding.
	stateFloor = 1e-2
	// So is a parameter, down to this share of its range or of its own value.
	paramFloor = 1e-3
	// It is measured in at most this share of its range, which gives a straight branch some 60 points.
	paramCeiling = 0.2
	// A state has left for infinity at so many times the largest size that a search found.
	// A margin that keeps the square of that ratio within the digits of a float.
	infinite = 1e7
	// The work is cut short after about so many operations: two or three seconds.
	mostOperations = 1e9
)

// Range is the values of a parameter.
type Range struct {
	Param  int
	Lo, Hi float64
}

// family is a scenario with one or two parameters free.
type family struct {
	*field
	ctx      context.Context
	scenario model.Scenario // at unremarkable values of them
	ranges   []Range
	own      []float64 // the values that they had

	// The state space, as far as it is the same all over the ranges.
	inflows     *system.Inflows
	nonNegative system.Set
	constraints *expr.Machine // each excess, and the size of its terms
	totals      []system.Total
	totalsMove  bool       // their weights depend on the free parameters
	totalsEnd   bool       // some hold only in a part of the ranges
	unbounded   system.Set // states that keep above 0 at some values only, and are followed below it at all

	typical, largest []float64 // by state
	forced           bool      // the equations change with time

	rootGaps []Gap // with delays

	sheets             map[string]*sheet
	evaluations, spent int64
}

func newFamily(ctx context.Context, s model.Scenario, ranges ...Range) *family {
	f := &family{ctx: ctx, scenario: s, ranges: ranges, sheets: map[string]*sheet{}}
	var params []int
	for _, r := range ranges {
		params, f.own = append(params, r.Param), append(f.own, s.Params[r.Param])
	}
	f.scenario = f.at(f.share(1 / math.Sqrt(5)))
	f.field = fieldOf(f.scenario.System().Quiet().At(f.scenario.Params, s.Init), params)
	f.findSpace()
	return f
}

// share gives the free parameters at a share of their ranges.
func (f *family) share(share float64) (values []float64) {
	for _, r := range f.ranges {
		values = append(values, r.Lo+share*(r.Hi-r.Lo))
	}
	return values
}

func (f *family) at(values []float64) model.Scenario {
	s := f.scenario
	for k, r := range f.ranges {
		s = s.WithParam(r.Param, values[k])
	}
	return s
}

// measure takes the states' sizes from some equilibria. The typical one is the lower quartile:
// too small a size costs only steps, and too large a one could hide a branch.
func (f *family) measure(points [][]float64) {
	// A margin of some fifty roundings of a point's largest state.
	const roundingOfZero = 1e-14
	sizes := make([][]float64, f.states)
	for _, point := range points {
		for i, x := range point {
			if x != 0 && (f.nonNegative.Has(i) || math.Abs(x) > roundingOfZero*max(1, slices.Max(point), -slices.Min(point))) {
				sizes[i] = append(sizes[i], math.Abs(x))
			}
		}
	}
	f.typical, f.largest = make([]float64, f.states), make([]float64, f.states)
	for i, found := range sizes {
		slices.Sort(found)
		f.typical[i] = math.Abs(f.scenario.Init[i])
		f.largest[i] = f.typical[i]
		if len(found) > 0 {
			f.typical[i], f.largest[i] = found[len(found)/4], max(f.largest[i], found[len(found)-1])
		}
	}
	whole := slices.Max(f.typical)
	if whole == 0 {
		whole = 1
	}
	for i, found := range sizes {
		if len(found) == 0 {
			// One infective among a billion says little of the size of an endemic state.
			f.typical[i], f.largest[i] = max(f.typical[i], stateFloor*whole), max(f.largest[i], whole)
		}
	}
}

func (f *family) stateScale(i int, x float64) float64 {
	return max(math.Abs(x), stateFloor*f.typical[i])
}

func (f *family) paramScale(k int, value float64) float64 {
	// In a narrower range than this share of the value, rounding would show in the steps.
	const narrowest = 1e-3
	width := f.ranges[k].Hi - f.ranges[k].Lo
	least := width
	if f.own[k] != 0 {
		least = min(width, math.Abs(f.own[k]))
	}
	return min(max(math.Abs(value), paramFloor*least), max(paramCeiling*width, narrowest*math.Abs(value)))
}

// apart is the largest relative difference between two places' states and free parameters.
func (f *family) apart(a, b []float64) (largest float64) {
	for i := range f.states {
		largest = max(largest, math.Abs(a[i]-b[i])/f.stateScale(i, a[i]))
	}
	for k := range f.ranges {
		i := f.states + k
		largest = max(largest, math.Abs(a[i]-b[i])/f.paramScale(k, a[i]))
	}
	return largest
}

// spend counts one evaluation, and reports whether more are allowed.
func (f *family) spend(operations int) bool {
	// About a millisecond, so that a job that is cancelled stops within a frame.
	const pausePeriod = 256
	f.evaluations, f.spent = f.evaluations+1, f.spent+int64(operations)
	if f.evaluations%pausePeriod == 0 && work.Pause(f.ctx) != nil {
		f.spent = mostOperations
	}
	return !f.exhausted()
}

func (f *family) exhausted() bool { return f.spent >= mostOperations }
