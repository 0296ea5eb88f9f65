package community

import (
	"math"
	"slices"

	"trophic/sim/analyze/internal/growth"
	"trophic/sim/analyze/internal/memo"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// Slopes that depend on ratios are taken at this multiple of the shares. Those go down to
// 1e-50, and the cube of the product must not underflow.
const nearOrigin = 1e-40

// upstream gives, for each population that is absent from a face, the absent ones that feed it there, directly or not.
func (f *face) upstream() []Set {
	type key struct{}
	return memo.Once(&f.cache, key{}, func() []Set {
		absent, direct := f.web.populations&^f.states, make([]Set, f.web.n)
		for i := range absent.All() {
			if !f.web.feeds(f.web.populations, i) {
				continue
			}
			for j := range absent.All() {
				if f.web.feeds(f.states|system.Only(j), i) {
					direct[i] |= system.Only(j)
				}
			}
		}
		all := make([]Set, f.web.n)
		for i := range absent.All() {
			all[i] = direct[i].Closure(direct)
		}
		return all
	})
}

// unitOf is the set of absent populations that invade a face together with i: each feeds all the others.
// The linearisation is block triangular in these units, so each has an exponent of its own.
func (f *face) unitOf(i int) Set {
	unit := system.Only(i)
	if f.web.sys.KeepsSign(i) {
		return unit
	}
	for j := range f.upstream()[i].All() {
		if f.upstream()[j].Has(i) {
			unit |= system.Only(j)
		}
	}
	return unit
}

// isGroup reports whether a unit's rate is the exponent of a linearisation, and not the mean of one state's growth.
func (w *web) isGroup(unit Set) bool { return unit.Len() > 1 || unit&w.echoes != 0 }

// feeders are the absent populations of a pool that feed i. linear is false if some act only at a higher order.
func (f *face) feeders(i int, pool Set) (feeders Set, linear bool) {
	feeders = f.upstream()[i] & pool
	absent := pool &^ f.states
	for j := range (feeders | system.Only(i)).All() {
		drift := f.web.without(f.web.populations&^pool, f.web.equations.Smoothed(f.web.equations.Change(j))...)[0]
		for k := range (f.upstream()[j] & pool).All() {
			if f.web.feeds(f.states|system.Only(k), j) && f.web.without(absent, expr.Diff(drift, expr.State(k)))[0] == expr.Zero {
				return feeders, false
			}
		}
		if f.web.feeds(pool&^(f.upstream()[j]), j) {
			return feeders, false
		}
	}
	return feeders, true
}

// restricted is the web's equations with just the face's states and some of its absent populations.
func (f *face) restricted(with Set) growth.Process {
	return f.web.equations.Without(f.web.populations &^ f.states &^ with)
}

// coupled gives those of some absent populations whose growth depends on their ratios to each
// other, as under βSI/(S + I). That is a property of the formulas, so any parameters will show it.
func (f *face) coupled(outsiders Set) Set {
	if outsiders.Len() < 2 {
		return 0
	}
	type key Set
	return memo.Once(&f.cache, key(outsiders), func() (coupled Set) {
		list, equations := outsiders.List(), f.restricted(outsiders)
		var slopes []expr.Expr
		var rows []int
		for _, i := range list {
			drift := equations.Smoothed(equations.Drift[i])[0]
			for j := range (system.StatesIn(drift) & outsiders).All() {
				slopes, rows = append(slopes, expr.Diff(drift, expr.State(j))), append(rows, i)
			}
		}
		params, point := make([]float64, f.web.params), make([]float64, f.web.n)
		for k := range params {
			params[k] = 1 + system.Spread(k, 0)
		}
		for i := range point {
			point[i] = 1 + system.Spread(i, 1)
			if outsiders.Has(i) {
				point[i] *= nearOrigin
			}
		}
		machine := expr.Compile(slopes...).Machine(params)
		before := slices.Clone(machine.Eval(1, point, nil))
		for _, j := range list {
			point[j] *= 3
			for k, slope := range machine.Eval(1, point, nil) {
				// An infinite slope, as that of √x, is no matter of ratios.
				if rows[k] != j && math.Abs(slope-before[k]) > 1e-9 && math.Abs(slope) < 1e9 {
					coupled |= f.unitOf(rows[k]) | f.unitOf(j)
				}
			}
			point[j] /= 3
		}
		return coupled
	})
}

// linearisation is the equations of some rare populations on a face.
type linearisation struct {
	group     Set
	equations growth.Process
	needs     Set // the residents that drive it
	inherent  system.Traits
	ratios    bool
	infinite  bool
	slopes    *memo.Program // by rows: those by the present, then for each of the delays its lag and the column of those by it
	delays    []int
}

func (f *face) linearisation(group Set) *linearisation {
	type key Set
	return memo.Once(&f.cache, key(group), func() *linearisation {
		l, whole := &linearisation{group: group, ratios: f.coupled(group) != 0}, f.restricted(group)
		formulas := func(multiple float64) (all []expr.Expr) {
			l.equations = whole.Linearise(group, multiple)
			for i := range group.All() {
				l.equations.Drift[i], l.equations.Noise[i] = f.pin(l.equations.Drift[i])[0], f.pin(l.equations.Noise[i]...)
				all = append(append(all, l.equations.Drift[i]), l.equations.Noise[i]...)
			}
			return append(all, l.equations.Acting(group)...)
		}
		all := formulas(0)
		if l.ratios || slices.ContainsFunc(all, isInfinite) {
			all = formulas(nearOrigin)
			l.infinite = !l.ratios && slices.ContainsFunc(all, func(e expr.Expr) bool { return expr.FindOp(expr.OpSqrt, e) != nil })
		}
		all, beyond := l.equations.Behind(all...)
		l.inherent, l.infinite = beyond|system.TraitsOf(all...), l.infinite || !whole.IsLinearisable(group)
		l.needs = system.StatesIn(all...) &^ group
		if l.needs != 0 {
			l.needs = l.needs.Closure(f.reads) | f.pinned
		}
		l.compileSlopes()
		return l
	})
}
