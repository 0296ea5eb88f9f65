package analyze

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"trophic/sim/analyze/internal/simulate"
	"trophic/sim/model"
)

const (
	// A range is cut into so many cells, or into as few as the second number if its points are costly.
	// The count doubles, so the first is the second times 2³, and a cell is about 2% of the range.
	cells, fewestCells = 48, 6
	// Critical crosses a slider's range in so many steps.
	// A compromise: each step may cost a sample, and two flips within one step are missed.
	stepsWithin = 12
	// An undecided stretch wider than this share of the range has marks of its own, unless it comes from sampling.
	// A narrower one would put two marks on one character of a track.
	widestBlur = 0.01
	// A pending stretch up to this share is the error of a mark. A wider one may hide several.
	widestPending = 0.1
	// It looks beyond that range in so many steps, each this much longer than the last.
	// Together they reach about nine ranges further.
	stepsBeyond, stepGrowth = 8, 1.6
	// A sampled critical value is sharpened from invasion rates this share of the range to each side.
	// Over so short a way a rate is nearly straight.
	secantReach = 0.01
	// That costs two full samples, so it is left out where the error is below this share of the value.
	sharpEnough = 0.002
	// With more states than this the two samples take over a second.
	mostSharpened = 2
	// All the noise strengths together get this much work, so that check ends within about two seconds.
	criticalBudget = 1.5 * budget
	// Whether noise lets a state last "long" is a convention, so a flip that rests on it is known to this share at best.
	conventionError = 0.02
)

// Marks lists the values between lo and hi at which a fate or a theorem flips,
// in ascending order. Flips that undo each other within a small part of the range
// can be missed. It samples at Rough effort at most; with Quick it leaves out those that need it.
func Marks(ctx context.Context, s model.Scenario, param int, lo, hi float64, effort Effort) ([]Mark, error) {
	if err := s.CheckValues(); err != nil {
		return nil, err
	}
	if !(lo < hi) {
		return nil, ctx.Err()
	}
	sc := &scan{ctx: ctx, s: s, param: param, effort: min(effort, Rough), span: hi - lo, theorems: true, budget: budget}
	// The grid is made finer only while there is budget left to bisect with.
	for n := fewestCells; n <= cells && sc.spent < budget/8; n *= 2 {
		for k := range n + 1 {
			sc.add(lo + sc.span*(float64(k)/float64(n)))
		}
	}
	sc.refine()
	return sc.marks(), ctx.Err()
}

// Critical gives, for each noise strength, the nearest value at which a fate
// flips, if there is one within several times its slider's range.
func Critical(ctx context.Context, s model.Scenario, effort Effort) ([]Mark, error) {
	if err := s.CheckValues(); err != nil {
		return nil, err
	}
	var nearest []Mark
	left, strengths := criticalBudget, 0
	for _, v := range s.Model.Params {
		if v.Noise {
			strengths++
		}
	}
	for param, v := range s.Model.Params {
		if !v.Noise {
			continue
		}
		sc := &scan{ctx: ctx, s: s, param: param, effort: min(effort, Rough), span: max(v.Max-v.Min, math.Abs(s.Params[param]))}
		sc.budget = min(budget, left/simulate.Work(strengths))
		if mark, ok := sc.nearest(); ok {
			if mark.Error > sharpEnough*math.Abs(mark.Value) && effort >= Full && sc.spent < sc.budget && len(s.Init) <= mostSharpened {
				mark = sc.sharpen(mark)
			}
			nearest = append(nearest, mark)
		}
		left, strengths = max(left-sc.spent, budget/4), strengths-1
	}
	return nearest, ctx.Err()
}

// nearest works outwards from the parameter's value. It stays on that value's
// side of 0 unless the slider does not, since the sign of a noise strength seldom matters.
func (sc *scan) nearest() (Mark, bool) {
	v, here := sc.s.Model.Params[sc.param], sc.s.Params[sc.param]
	floor := math.Inf(-1)
	if v.Min >= 0 && here >= 0 {
		floor = 0
	}
	sc.add(here)
	reach, step := 0.0, sc.span/stepsWithin
	for ring := range stepsWithin + stepsBeyond {
		if ring >= stepsWithin {
			step *= stepGrowth
		}
		reach += step
		sc.add(max(here-reach, floor))
		sc.add(here + reach)
		sc.refine()
		if marks := sc.marks(); len(marks) > 0 {
			return slices.MinFunc(marks, func(m, n Mark) int { return cmp.Compare(math.Abs(m.Value-here), math.Abs(n.Value-here)) }), true
		}
		if sc.spent >= sc.budget {
			break
		}
	}
	return Mark{}, false
}

// sharpen moves a mark to where the secant through two well-sampled invasion rates crosses 0.
func (sc *scan) sharpen(m Mark) Mark {
	reach := max(secantReach*sc.span, 3*m.Error)
	var rates [2]Estimate
	for side, value := range []float64{m.Value - reach, m.Value + reach} {
		s, err := sc.s.With(sc.s.Model.Params[sc.param].Name, value)
		if err != nil {
			return m
		}
		a := newAnalysis(sc.ctx, s, Full)
		rate, _ := a.invasion(m.State)
		_, _, cost := a.runs()
		rates[side], sc.spent = estimate(rate), sc.spent+cost
	}
	slope := (rates[1].Value - rates[0].Value) / (2 * reach)
	// The rate's curvature moves the root by about reach²/span.
	spread := math.Hypot(max(rates[0].Error, rates[1].Error)/slope, reach*reach/sc.span)
	if !(rates[0].Value*rates[1].Value < 0 && spread < m.Error) {
		return m
	}
	return sc.mark(m, Estimate{m.Value - reach - rates[0].Value/slope, spread})
}

// mark places a mark, and completes its sentence.
func (sc *scan) mark(m Mark, place Estimate) Mark {
	if place.Error > 0 {
		place.Value = rounded(place.Value, significant(place)+1)
	}
	m.Param, m.Estimate = sc.param, place
	m.Text = fmt.Sprintf("%s %s = %s", m.phrase, sc.s.Model.Params[sc.param].Symbol, withError(place, 4))
	return m
}

func (sc *scan) marks() (marks []Mark) {
	for i, state := range sc.s.Model.States {
		read := func(p *point) (model.Fate, bool) { return p.Fates[i], p.pending[i] }
		for _, f := range flips(sc, model.Undecided, read) {
			if f.noisy && f.below != model.Persists && f.above != model.Persists {
				f.at.Error = max(f.at.Error, conventionError*math.Abs(f.at.Value))
			}
			// The sentence names the side on which things are worse.
			order := []model.Fate{model.Extinct, model.DependsOnStart, model.Undecided, model.Persists}
			fate, side := f.above, "above"
			if slices.Index(order, f.below) < slices.Index(order, f.above) {
				fate, side = f.below, "below"
			}
			marks = append(marks, sc.mark(Mark{State: i, phrase: state.Symbol + " " + verbs[fate][0] + " " + side}, f.at))
		}
	}
	for k, t := range sc.s.Model.Theorems {
		// An equation holds only at single values, which are other theorems' marks.
		if !sc.theorems || slices.ContainsFunc(t.Conditions, func(c model.Condition) bool { return c.Relation == model.Equal }) {
			continue
		}
		for _, f := range flips(sc, Unknown, func(p *point) (Truth, bool) { return p.Holds[k], p.standings[k].pending }) {
			if f.below == Holds || f.above == Holds {
				side := map[bool]string{true: "above", false: "below"}[f.above == Holds]
				marks = append(marks, sc.mark(Mark{State: -1, Theorem: t.ID, phrase: "theorem " + t.ID + " holds " + side}, f.at))
			}
		}
	}
	slices.SortStableFunc(marks, func(m, n Mark) int { return cmp.Compare(m.Value, n.Value) })
	return marks
}

// flip is a change in one fate or theorem.
type flip[T comparable] struct {
	below, above T
	at           Estimate
	noisy        bool
}

// stretch is a run of points with one status.
type stretch[T comparable] struct {
	status         T
	first, last    *point
	pending, noisy bool
}

// flips reads the changes of one status off the points. A stretch that is unsure
// only through rounding or sampling is the error bar of a flip, and not two flips.
func flips[T comparable](sc *scan, unsure T, read func(*point) (status T, pending bool)) (found []flip[T]) {
	var stretches []stretch[T]
	for k := range sc.points {
		p := &sc.points[k]
		status, pending := read(p)
		if n := len(stretches) - 1; n >= 0 && stretches[n].status == status && stretches[n].pending == pending {
			stretches[n].last, stretches[n].noisy = p, stretches[n].noisy || p.noisy
		} else {
			stretches = append(stretches, stretch[T]{status, p, p, pending, p.noisy})
		}
	}
	stretches = slices.DeleteFunc(stretches, func(s stretch[T]) bool {
		length := s.last.value - s.first.value
		// What holds at one value alone, such as at a noise of exactly 0, is no flip either.
		isolated := length == 0 && s.first.value == 0
		// Nor is a sliver that sampling alone tells from its neighbours: just past a threshold, a loss is too slow to see.
		sliver := s.noisy && !s.pending && length <= widestBlur*sc.span && s.first != &sc.points[0] && s.last != &sc.points[len(sc.points)-1]
		// Near a threshold paths settle too slowly for a quick look, which still knows that the flip is there.
		unfinished := s.pending && length <= widestPending*sc.span
		return isolated || sliver || unfinished || s.status == unsure && !s.pending && (s.noisy || length <= widestBlur*sc.span)
	})
	for k := 1; k < len(stretches); k++ {
		below, above := stretches[k-1], stretches[k]
		if below.status == above.status || below.pending || above.pending {
			continue
		}
		gap := above.first.value - below.last.value
		at := Estimate{Value: below.last.value + gap/2}
		// A mark is printed to four digits, so a gap that hides one of them is an error to state.
		if gap > 2*exactWidth*sc.span && gap > simulatedWidth*math.Abs(at.Value) {
			at.Error = gap / 4
		}
		found = append(found, flip[T]{below.status, above.status, at, below.last.noisy || above.first.noisy})
	}
	return found
}
