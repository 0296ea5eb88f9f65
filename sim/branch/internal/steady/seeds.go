package steady

import (
	"math"
	"slices"

	"trophic/sim/phase"
	"trophic/sim/work"
)

const (
	// The global search is made at so many evenly spread values, and at so many that shrink towards 0 or the nearer end.
	// Both are budgets: a branch needs only one seed, and the search for folds finds those that lie between.
	evenSeeds, shrinkingSeeds = 12, 5
	// A search may cost so many operations times the square of the number of states, up to the second number: 3 ms.
	budgetUnit, leastBudget = 20_000, 300_000
	// One that is likely to be complete may cost so many times more, since it then spares a gap.
	budgetFactor = 10
)

// census is the equilibria that the global search finds at one value.
type census struct {
	value float64
	phase.Set
}

// spread gives unremarkable values of free parameter k: so many evenly, and so many in a geometric progression
// if the range spans orders of magnitude.
func (f *family) spread(k, even, shrinking int) (values []float64) {
	const wide = 30 // below this ratio of its ends, even values cover a range
	r := f.ranges[k]
	for i := range even {
		values = append(values, r.Lo+(r.Hi-r.Lo)*(float64(i)+1/math.Sqrt(5))/float64(even))
	}
	for _, far := range []float64{r.Lo, r.Hi} {
		near := f.paramScale(k, min(max(0, r.Lo), r.Hi))
		for i := 0; i < shrinking && math.Abs(far) > wide*near; i++ {
			if v := far / wide * math.Pow(wide*near/math.Abs(far), (float64(i)+1/math.Sqrt(5))/float64(shrinking)); r.Lo < v && v < r.Hi {
				values = append(values, v)
			}
		}
	}
	return values
}

// search takes a census at each value.
func (t *tracer) search(budget int, values ...float64) ([]census, error) {
	all := make([]census, len(values))
	return all, work.Each(t.ctx, len(values), func(i int) (err error) {
		all[i].value = values[i]
		all[i].Set, err = phase.Within(t.ctx, t.at(values[i:i+1]), budget)
		return err
	})
}

// survey takes the first censuses, and sets the budget of later ones. Where no list is complete,
// more work would seldom lengthen one: it goes into ruling out states that are far away.
func (t *tracer) survey(even int) ([]census, error) {
	t.budget = min(budgetUnit*t.states*t.states, leastBudget)
	trial, err := t.search(budgetFactor*t.budget, t.share(1 / math.Pi)[0])
	if err != nil {
		return nil, err
	}
	budget := t.budget
	if trial[0].Complete {
		budget, t.budget = budgetFactor*budget, min(max(budget, budgetFactor*trial[0].Operations), budgetFactor*budget)
	}
	values, r := t.spread(0, even, shrinkingSeeds), t.ranges[0]
	// What the user sees at the scenario's own value must be in the diagram. That very value may be a bifurcation.
	if v := t.own[0] + aside*t.paramScale(0, t.own[0]); r.Lo < v && v < r.Hi {
		values = append(values, v)
	}
	more, err := t.search(budget, values...)
	return append(trial, more...), err
}

// sow follows the branch through each equilibrium of the censuses that is on none yet.
// With strict, one that is on no branch is a gap.
func (t *tracer) sow(censuses []census, strict bool) {
	for _, c := range censuses {
		for _, e := range c.Points {
			if !strict && e.Type == phase.Degenerate || t.exhausted() {
				continue
			}
			place := append(slices.Clone(e.Point), c.value)
			if !t.seed(place, e.Kind) && strict && e.Kind != phase.Virtual && c.Complete && !t.exhausted() {
				t.gap(place, reasonSingular)
			}
		}
	}
	t.drain()
}

// seed finds the sheet of an equilibrium, and reports whether a branch passes through it.
func (t *tracer) seed(place []float64, kind phase.Kind) bool {
	const mostFlips = 32 // the combinations of sides that are tried: all those of five switches
	sides, found := t.sidesOf(place, kind == phase.Pseudo), false
	var switches []int
	for k, s := range t.surfaces {
		if s.isSwitch && kind != phase.Pseudo {
			switches = append(switches, k)
		}
	}
	// A virtual equilibrium belongs to other sides than it is on, and so may one that is on a switch.
	for flips := range min(1<<min(len(switches), mostFlips/2), mostFlips) {
		flipped := slices.Clone(sides)
		for j, k := range switches {
			flipped[k] ^= side(flips >> j & 1)
		}
		b := t.branches(t.faceOf(place), flipped)
		if p, ok := b.at(place); ok && (len(switches) == 0 || p.Distance(b.unknowns(place)) < aside) {
			t.queue(b, p)
			found = true
			if kind != phase.Virtual {
				break
			}
		}
	}
	return found
}

// noteIncomplete makes a gap of the values at which the search may have missed equilibria.
func (t *tracer) noteIncomplete(censuses []census) {
	for _, reason := range notesOf(censuses) {
		gap := Gap{Lo: []float64{math.Inf(1)}, Hi: []float64{math.Inf(-1)}, Reason: reason}
		for _, c := range censuses {
			if c.Note != reason {
				continue
			}
			lo, hi := t.ranges[0].Lo, t.ranges[0].Hi
			for _, other := range censuses {
				if other.Complete && other.value < c.value {
					lo = max(lo, other.value)
				} else if other.Complete {
					hi = min(hi, other.value)
				}
			}
			gap.Lo[0], gap.Hi[0] = min(gap.Lo[0], lo), max(gap.Hi[0], hi)
		}
		t.result.Gaps = append(t.result.Gaps, gap)
	}
}

func notesOf(censuses []census) (notes []string) {
	for _, c := range censuses {
		if !c.Complete && !slices.Contains(notes, c.Note) {
			notes = append(notes, c.Note)
		}
	}
	return notes
}

// between gives a value in each stretch between the given ones that has no census.
func between(values []float64, censuses []census) (middles []float64) {
	const distinct = 1e-6 // any nearer a bifurcation, the search cannot tell equilibria apart
	slices.Sort(values)
	for i, hi := range values[1:] {
		lo := values[i]
		if hi-lo > distinct*max(-lo, hi) && !slices.ContainsFunc(censuses, func(c census) bool { return lo < c.value && c.value < hi }) {
			middles = append(middles, lo+(hi-lo)/math.Sqrt(5))
		}
	}
	return middles
}
