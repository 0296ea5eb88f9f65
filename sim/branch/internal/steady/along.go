package steady

import (
	"cmp"
	"context"
	"math"
	"slices"

	"trophic/sim/branch/internal/arc"
	"trophic/sim/internal/system"
	"trophic/sim/model"
	"trophic/sim/phase"
)

// aside is a relative length that is clear of a singular point, and too short to pass anything else.
const aside = 1e-3 * math.Sqrt2

// tracer is the state of one call of Along.
type tracer struct {
	*family
	budget  int // of a global search at a value that may be special
	onSheet map[*sheet]*branches
	// The starts that wait. Stable ones go first, in case the work is cut short.
	stable, others []start
	// The places at which a branch ends on a threshold of the parameter, turns as it meets another, or meets a kink.
	thresholds []float64
	turns      [][]float64
	corners    []corner
	result     Result
}

// start is a point from which a branch is to be followed.
type start struct {
	*branches
	point arc.Point
}

// Along follows every branch of equilibria in a range. Its only errors are the context's.
func Along(ctx context.Context, s model.Scenario, r Range) (Result, error) {
	t, err := trace(ctx, s, r, evenSeeds)
	return t.result, err
}

func trace(ctx context.Context, s model.Scenario, r Range, seeds int) (*tracer, error) {
	if len(s.Init) > mostStates {
		return &tracer{result: Result{Gaps: []Gap{wholeGap(reasonLarge, r)}}}, nil
	}
	t := &tracer{family: newFamily(ctx, s, r), onSheet: map[*sheet]*branches{}}
	censuses, err := t.survey(seeds)
	if err != nil {
		return t, err
	}
	var points [][]float64
	for _, c := range censuses {
		for _, e := range c.Points {
			points = append(points, e.Point)
		}
	}
	t.measure(points)
	// Seasons of no amplitude leave the search complete.
	t.forced = t.scenario.Traits().Has(system.Forced) && !censuses[0].Complete
	t.sow(censuses, true)
	if !t.forced {
		censuses, err = t.audit(censuses)
		if err != nil {
			return t, err
		}
	}
	t.noteIncomplete(censuses)
	t.result.Gaps = append(t.result.Gaps, t.rootGaps...)
	if t.totalsEnd {
		t.result.Gaps = append(t.result.Gaps, wholeGap(reasonTotals, r))
	}
	if t.exhausted() {
		t.result.Gaps = append(t.result.Gaps, wholeGap(reasonExhausted, r))
	}
	t.finish()
	return t, ctx.Err()
}

// audit looks for branches that the first censuses missed: at the ends of the range, and between any two bifurcations.
func (t *tracer) audit(censuses []census) ([]census, error) {
	// Both are budgets: each added value costs a global search.
	const rounds, mostAdded = 3, 24
	r := t.ranges[0]
	ends, err := t.search(t.budget, r.Lo, r.Hi)
	if err != nil {
		return nil, err
	}
	t.sow(ends, false)
	if err := cmp.Or(t.sowBelowZero(), t.seedFolds()); err != nil {
		return nil, err
	}
	for round := 0; round < rounds && !t.exhausted(); round++ {
		values := append([]float64{r.Lo, r.Hi}, t.thresholds...)
		for _, b := range t.result.Bifurcations {
			values = append(values, b.Params[0])
		}
		values = between(values, censuses)
		more, err := t.search(t.budget, values[:min(len(values), mostAdded)]...)
		if err != nil {
			return nil, err
		}
		t.sow(more, false)
		// Beside a bifurcation a search may fail to finish, which says nothing of the rest of the range.
		for _, c := range more {
			c.Complete, c.Note = censuses[0].Complete, censuses[0].Note
			censuses = append(censuses, c)
		}
	}
	return censuses, nil
}

// queue has a branch followed from a point.
func (t *tracer) queue(b *branches, p arc.Point) {
	if stability, _ := b.stability(b.place(p.U)); stability == phase.Stable {
		t.stable = append(t.stable, start{b, p})
	} else {
		t.others = append(t.others, start{b, p})
	}
}

// drain follows the starts in the queues, and those that they lead to.
func (t *tracer) drain() {
	for len(t.stable)+len(t.others) > 0 && !t.exhausted() {
		var next start
		if len(t.stable) > 0 {
			next, t.stable = t.stable[0], t.stable[1:]
		} else {
			next, t.others = t.others[0], t.others[1:]
		}
		if path, ok := next.Follow(next.point); ok {
			t.record(next.branches, path)
		}
	}
}

func (t *tracer) gap(place []float64, reason string) {
	t.result.Gaps = t.addGap(t.result.Gaps, place, reason)
}

// finish names the crossings at which a branch turns, and puts the result in order.
func (t *tracer) finish() {
	for i, b := range t.result.Bifurcations {
		if b.Kind == Transcritical && slices.ContainsFunc(t.turns, func(place []float64) bool { return t.together(b.joined(), place) }) {
			t.result.Bifurcations[i].Kind = Pitchfork
		}
	}
	slices.SortStableFunc(t.result.Bifurcations, func(a, b Bifurcation) int {
		return cmp.Or(cmp.Compare(a.Params[0], b.Params[0]), slices.Compare(a.State, b.State))
	})
}

// branches are the curves of equilibria on a sheet.
type branches struct {
	*sheet
	*arc.Follower
	// Where the tests start, after the borders: one each for turning and crossing, one for each
	// exponent within the face, and one for each absent state.
	turning, crossing, exponents, invasions int
}

func (t *tracer) branches(present system.Set, sides []side) *branches {
	s := t.sheet(present, sides)
	if t.onSheet[s] == nil {
		b := &branches{sheet: s, turning: len(s.borders(make([]float64, s.width), true))}
		b.crossing, b.exponents, b.invasions = b.turning+1, b.turning+2, b.turning+2+s.watched()
		b.Follower, t.onSheet[s] = s.follower(b, 1), b
	}
	return t.onSheet[s]
}

// Tests is that of arc.Curve.
func (b *branches) Tests(p arc.Point) []arc.Test {
	const least = 1e-12 // a branch whose parameter moves by less than this is not told from a line of equilibria
	place, last := b.place(p.U), len(p.U)-1
	tests := append(b.borders(place, true), arc.Test{Value: p.Tangent[last] / p.Scale[last], Noise: least}, arc.Test{Value: p.Orientation})
	if b.forced {
		return tests
	}
	l := b.linearise(place)
	within := l.within()
	for k := range b.watched() {
		tests = append(tests, within.test(k))
	}
	// A group's k-th state stands for its k-th exponent.
	groups := map[system.Set]spectrum{}
	for i := range b.absent().All() {
		group := l.invaders(i, b.absent())
		if group.First() == i {
			groups[group] = l.invasion(group)
		}
		tests = append(tests, groups[group].test(slices.Index(group.List(), i)))
	}
	return tests
}

// at corrects a place, and keeps its parameter.
func (b *branches) at(place []float64) (arc.Point, bool) {
	u := b.unknowns(place)
	p, ok := b.Correct(u, arc.Axis(len(u)-1, len(u)))
	p.U[len(u)-1] = u[len(u)-1]
	return p, ok && b.holds(p)
}

// holds reports whether a point is on the sheet's own face, and not on a smaller one that solves its equations too.
func (b *branches) holds(p arc.Point) bool {
	// A margin: ten decades below the least size that a search tells from 0.
	const vanished = 1e-40
	place := b.place(p.U)
	for i := range (b.present & b.nonNegative).All() {
		if math.Abs(place[i]) < vanished*b.typical[i] {
			place[i] = 0
		}
	}
	return b.faceOf(place) == b.present
}
