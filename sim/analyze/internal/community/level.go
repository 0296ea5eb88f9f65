package community

import (
	"encoding/binary"
	"math"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// total is a conserved total, whose level and weights are parameters, so that one web serves for all their values.
type total struct {
	states Set
	convex bool // no weight is negative
	first  int  // the parameter that is its level; the weights of its states follow
}

func (t total) weight(i int) expr.Expr {
	return expr.Param(t.first + 1 + (t.states & system.Every(i)).Len())
}

// rest is the level less what some of the total's states hold.
func (t total) rest(states Set) expr.Expr {
	rest := expr.Param(t.first)
	for i := range (t.states & states).All() {
		rest = expr.Sub(rest, expr.Mul(t.weight(i), expr.State(i)))
	}
	return rest
}

// encodeTotals notes the totals' states, and returns the parameters with their numbers.
func (l *layout) encodeTotals(params []float64, totals []system.Total) []float64 {
	var states []byte
	params = slices.Clip(params)
	for _, t := range totals {
		states = binary.LittleEndian.AppendUint64(states, uint64(t.States()))
		states = append(states, map[bool]byte{true: 1}[slices.Min(t.Weights) >= 0])
		params = append(append(params, t.Level), system.Pick(t.Weights, t.States().List())...)
	}
	l.totalStates, l.params = string(states), len(params)
	return params
}

func (l *layout) decodeTotals() (totals []total) {
	first := l.params
	for _, code := range slices.Backward(slices.Collect(slices.Chunk([]byte(l.totalStates), 9))) {
		states := Set(binary.LittleEndian.Uint64(code))
		first -= 1 + states.Len()
		totals = append(totals, total{states, code[8] == 1, first})
	}
	return totals
}

// level is what the totals make of a face.
type level struct {
	totals []total     // those that have states on it
	gaps   []expr.Expr // each is 0 on its level
	tied   Set         // the states in them
	pinned Set         // the states that they leave no freedom
	values map[expr.Expr]expr.Expr
	pair   *pair // set if the face's one freedom is how a total is shared between two states
}

// pair is two states that share what is left of a total. Their coordinate is the odds, w₁x₁/w₂x₂.
type pair struct {
	first, second int
	weight        func(i int) expr.Expr
	left          expr.Expr
}

func (w *web) levelOn(states Set) level {
	l := level{values: map[expr.Expr]expr.Expr{}}
	for _, t := range w.totals {
		if t.states&states != 0 && t.states&w.environment&^states == 0 {
			l.totals, l.gaps, l.tied = append(l.totals, t), append(l.gaps, t.rest(states)), l.tied|t.states&states
		}
	}
	for range l.totals {
		for _, t := range l.totals {
			if free := t.states & states &^ l.pinned; free.Len() == 1 {
				l.values[expr.State(free.First())] = expr.Div(l.pin(t.rest(l.pinned))[0], t.weight(free.First()))
				l.pinned |= free
			}
		}
	}
	for _, t := range l.totals {
		if free := states &^ l.pinned; free.Len() == 2 && free&^(t.states&w.nonNegative) == 0 && t.convex {
			l.pair = &pair{free.First(), free.List()[1], t.weight, l.pin(t.rest(l.pinned))[0]}
		}
	}
	return l
}

// pin puts the pinned states' values into formulas.
func (l level) pin(formulas ...expr.Expr) []expr.Expr {
	if l.pinned == 0 {
		return formulas
	}
	return expr.Replace(formulas, l.values)
}

// mates are the states of a face that share a total with state i.
func (f *face) mates(i int) (mates Set) {
	for _, t := range f.totals {
		if t.states.Has(i) {
			mates |= t.states & f.states
		}
	}
	return mates
}

// inOdds gives the odds in terms of the states, and the substitution that writes those in terms of the odds y.
func (p *pair) inOdds(y expr.Expr, renumbered map[expr.Expr]expr.Expr) (odds expr.Expr, states map[expr.Expr]expr.Expr) {
	a, b := renumbered[expr.State(p.first)], renumbered[expr.State(p.second)]
	share := expr.Div(p.left, expr.Add(expr.One, y))
	return expr.Div(expr.Mul(p.weight(p.first), a), expr.Mul(p.weight(p.second), b)),
		map[expr.Expr]expr.Expr{a: expr.Div(expr.Mul(y, share), p.weight(p.first)), b: expr.Div(share, p.weight(p.second))}
}

func (p *pair) odds(params, point []float64) float64 {
	return params[p.weight(p.first).Index()] * point[p.first] / (params[p.weight(p.second).Index()] * point[p.second])
}

// feasible reports whether the totals can be at their levels with just these populations present.
func (s *Solver) feasible(members Set) bool {
	if s.web.totals == nil {
		return true
	}
	point := slices.Clone(s.setting.Start)
	for i := range s.web.nonNegative.All() {
		point[i] = max(point[i], s.typical(i))
		if s.web.populations.Has(i) && !members.Has(i) {
			point[i] = 0
		}
	}
	for _, t := range s.setting.Space.Totals {
		if t.Level != 0 && t.States()&system.NonZero(point) == 0 {
			return false
		}
	}
	return len(s.web.totals) == 1 && s.web.totals[0].convex || system.Project(point, s.setting.Space.Totals)
}

// typical is a size to scatter starts around for a non-negative state that starts at 0. It is 0 for any other.
func (s *Solver) typical(i int) float64 {
	if s.setting.Start[i] != 0 || !s.web.nonNegative.Has(i) {
		return 0
	}
	smallest := math.Inf(1)
	for _, x := range s.setting.Start {
		if x > 0 {
			smallest = min(smallest, x)
		}
	}
	if math.IsInf(smallest, 1) {
		return 1
	}
	return smallest
}

// startOn is the start on a face: the absent states' share of a total goes back to the others,
// and a state that starts at 0 gets a trace, since its logarithm is followed.
func (s *Solver) startOn(f *face) []float64 {
	// A margin: too little to affect the others, and ln x has only 28 to climb.
	const trace = 1e-12
	start := f.pick(s.setting.Start)
	for k, i := range f.list {
		if start[k] == 0 {
			start[k] = trace * s.typical(i)
		}
	}
	s.place(f, start)
	return start
}

// place moves a point of a face into the space, and reports whether it could.
func (s *Solver) place(f *face, picked []float64) bool {
	sp := s.setting.Space
	if sp.Totals == nil && sp.Constraints == nil {
		return true
	}
	point := s.whereElse(f, picked)
	ok := sp.On(f.tied).Place(point)
	if ok {
		copy(picked, f.pick(point))
	}
	return ok
}

// whereElse completes a point of a face: other populations are absent, and the other states are at their start.
func (s *Solver) whereElse(f *face, picked []float64) []float64 {
	point := f.spread(picked)
	for i := range (s.web.environment &^ f.states).All() {
		point[i] = s.setting.Start[i]
	}
	return point
}
