package branch

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"trophic/sim/phase"
	"trophic/sim/work"
)

const (
	// A change is located to this share of the range.
	precision = 1e-11
	// Samples are added until there are so many.
	mostSamples = 3000
	// Bisection also ends once the sampling has cost so many arithmetic operations: about a second.
	mostOperations = 1e8
	// A search may cost this many, or so many times as much as a complete one did, up to the last number.
	leastBudget, budgetFactor, mostBudget = 300_000, 8, 3_000_000
	// Eigenvalues dip towards 0 where their margin is below this share of a neighbour's.
	dip = 0.55
)

// sample is the equilibria at one value of the parameter.
type sample struct {
	param float64
	phase.Set
	census map[class]int
	extra  bool // it is not on the grid
}

// class is what stays the same along a curve.
type class struct {
	zeros     uint64 // a bit for each coordinate that is 0
	kind      phase.Kind
	stability phase.Stability
	repelling int
}

func classOf(e phase.Equilibrium) class {
	c := class{kind: e.Kind, stability: e.Stability}
	for i, v := range e.Point {
		if v == 0 {
			c.zeros |= 1 << i
		}
	}
	for _, value := range e.Eigenvalues {
		if real(value) > 0 {
			c.repelling++
		}
	}
	return c
}

// setBudget tries a few values. Where no list is complete, more work would seldom
// lengthen one: it goes into ruling out states that are far away.
func (a *axis) setBudget(ctx context.Context) error {
	a.budget = mostBudget
	trials, err := a.sample(ctx, a.grid(4)[1:4], false)
	a.budget = leastBudget
	for _, trial := range trials {
		if trial.Complete {
			a.budget = min(max(a.budget, budgetFactor*trial.Operations), mostBudget)
		}
	}
	return err
}

func (a axis) equilibria(ctx context.Context, value float64) (phase.Set, error) {
	return phase.Within(ctx, a.at(value), a.budget)
}

func (a axis) sample(ctx context.Context, params []float64, extra bool) ([]sample, error) {
	samples := make([]sample, len(params))
	return samples, work.Each(ctx, len(params), func(i int) error {
		set, err := a.equilibria(ctx, params[i])
		if !set.Complete {
			// The point that stands for a continuum is arbitrary, and would draw a wild curve.
			set.Points = slices.DeleteFunc(set.Points, func(e phase.Equilibrium) bool { return e.Type == phase.Degenerate })
		}
		samples[i] = sample{params[i], set, map[class]int{}, extra}
		for _, e := range set.Points {
			samples[i].census[classOf(e)]++
		}
		return err
	})
}

// differs reports whether something happens between two samples. A change in the
// length of an incomplete list says nothing.
func (s sample) differs(other sample) bool {
	return (s.Complete && other.Complete || len(s.Points) == len(other.Points)) && !maps.Equal(s.census, other.census)
}

// margin is the least distance of an eigenvalue from the imaginary axis.
func (s sample) margin() float64 {
	least := math.Inf(1)
	for _, e := range s.Points {
		if e.Kind != phase.Virtual && len(e.Eigenvalues) > 0 {
			least = min(least, math.Abs(real(critical(e))))
		}
	}
	return least
}

// critical is the eigenvalue nearest the imaginary axis. There must be one.
func critical(e phase.Equilibrium) complex128 {
	return slices.MinFunc(e.Eigenvalues, func(a, b complex128) int { return cmp.Compare(math.Abs(real(a)), math.Abs(real(b))) })
}

// dips reports whether the margin has a sharp minimum at sample i. That betrays
// changes which leave the census as it was: a crossing, or two bifurcations close together.
func dips(samples []sample, i int) bool {
	if i == 0 || i == len(samples)-1 {
		return false
	}
	before, here, after := samples[i-1], samples[i], samples[i+1]
	return here.Complete && !here.differs(before) && !here.differs(after) &&
		here.margin() <= min(before.margin(), after.margin()) && here.margin() < dip*max(before.margin(), after.margin())
}

// sampleRange samples a grid, and bisects wherever something may happen. It reports whether it got to the end of that.
func (a axis) sampleRange(ctx context.Context, parts int) (samples []sample, finished bool, err error) {
	samples, err = a.sample(ctx, a.grid(parts), false)
	for spent := 0; err == nil && len(samples) < mostSamples && spent < mostOperations; {
		var middles []float64
		for i, right := range samples[1:] {
			left := samples[i]
			middle := left.param/2 + right.param/2
			divisible := right.param-left.param > precision*a.width() && left.param < middle && middle < right.param
			if divisible && (left.differs(right) || dips(samples, i) || dips(samples, i+1)) {
				middles = append(middles, middle)
			}
		}
		if middles == nil {
			return samples, true, nil
		}
		var added []sample
		added, err = a.sample(ctx, middles, true)
		for _, s := range added {
			samples, spent = append(samples, s), spent+s.Operations
		}
		slices.SortFunc(samples, func(a, b sample) int { return cmp.Compare(a.param, b.param) })
	}
	return samples, false, err
}
