package community

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trophic/sim/analyze/internal/memo"
	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
	"trophic/sim/internal/space"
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

// feeders are the absent populations of a pool that feed i. linear is false if some act only at a higher order.
func (f *face) feeders(i int, pool Set) (feeders Set, linear bool) {
	feeders = f.upstream()[i] & pool
	absent := pool &^ f.states
	for j := range (feeders | system.Only(i)).All() {
		drift := without(f.web.populations&^pool, f.web.equations.Drift[j])[0]
		for k := range (f.upstream()[j] & pool).All() {
			if f.web.feeds(f.states|system.Only(k), j) && without(absent, expr.Diff(drift, expr.State(k)))[0] == expr.Zero {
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
func (f *face) restricted(with Set) system.Equations {
	others := f.web.populations &^ f.states &^ with
	return f.web.equations.Rewrite(func(formulas []expr.Expr) []expr.Expr { return without(others, formulas...) })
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
			for j := range (system.StatesIn(equations.Drift[i]) & outsiders).All() {
				slopes, rows = append(slopes, expr.Diff(equations.Drift[i], expr.State(j))), append(rows, i)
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
	equations system.Equations
	needs     Set // the residents that drive it
	inherent  system.Traits
	ratios    bool
	infinite  bool
	slopes    *memo.Program // by rows
}

func (f *face) linearisation(group Set) *linearisation {
	type key Set
	return memo.Once(&f.cache, key(group), func() *linearisation {
		l, near := &linearisation{group: group, ratios: f.coupled(group) != 0}, group.Zeros()
		formulas := func() (all []expr.Expr) {
			l.equations = f.restricted(group).Linearise(group, near)
			for i := range group.All() {
				l.equations.Drift[i], l.equations.Noise[i] = f.pin(l.equations.Drift[i])[0], f.pin(l.equations.Noise[i]...)
				all = append(append(all, l.equations.Drift[i]), l.equations.Noise[i]...)
			}
			return all
		}
		all := formulas()
		if l.ratios || slices.ContainsFunc(all, isInfinite) {
			for x := range near {
				near[x] = expr.Mul(expr.Const(nearOrigin), x)
			}
			all = formulas()
			l.infinite = !l.ratios && slices.ContainsFunc(all, func(e expr.Expr) bool { return expr.FindOp(expr.OpSqrt, e) != nil })
		}
		l.inherent = system.TraitsOf(all...)
		l.needs = system.StatesIn(all...) &^ group
		if l.needs != 0 {
			l.needs = l.needs.Closure(f.reads) | f.pinned
		}
		var slopes []expr.Expr
		for i := range group.All() {
			for j := range group.All() {
				slopes = append(slopes, expr.Diff(l.equations.Drift[i], expr.State(j)))
			}
		}
		l.slopes = memo.Compile(slopes...)
		return l
	})
}

// shares is the system of a linearisation's shares, with the growth of its total. Residents that rest are parameters.
type shares struct {
	sys    *system.System
	growth expr.Expr
	list   []int // the web's states that it has
}

func (f *face) shares(l *linearisation, frozen bool) shares {
	type key struct {
		group  Set
		frozen bool
	}
	return memo.Once(&f.cache, key{l.group, frozen}, func() shares {
		equations, growth := l.equations.InShares(l.group)
		list := (l.group | l.needs).List()
		if frozen {
			freeze := func(formulas []expr.Expr) []expr.Expr { return f.web.frozen(l.needs, formulas...) }
			equations, growth, list = equations.Rewrite(freeze), freeze([]expr.Expr{growth})[0], l.group.List()
		}
		equations, renumbered := equations.Restrict(list)
		return shares{equations.System(), expr.Replace([]expr.Expr{growth}, renumbered)[0], list}
	})
}

// sharesSolver analyses the shares like any other system. They sum to 1, and start equal.
func (s *Solver) sharesSolver(sh shares, group Set, residents []float64) (inner *Solver, done func()) {
	params, start, sp := slices.Concat(s.params, residents), system.Pick(residents, sh.list), s.setting.Space
	box, sum := system.Pick(sp.Box, sh.list), system.Total{Weights: make([]float64, len(start)), Level: 1}
	var nonNegative, kept Set
	for k, i := range sh.list {
		if group.Has(i) {
			start[k], box[k], sum.Weights[k] = 1/float64(group.Len()), interval.Interval{Hi: 1}, 1
		} else {
			kept |= system.Only(i)
		}
		if sp.NonNegative.Has(i) {
			nonNegative |= system.Only(k)
		}
	}
	totals := []system.Total{sum}
	for _, t := range sp.On(kept).Totals {
		weights := system.Pick(t.Weights, sh.list)
		for k, w := range sum.Weights {
			weights[k] *= 1 - w
		}
		totals = append(totals, system.Total{Weights: weights, Level: t.Level})
	}
	return s.nested(sh.sys, Setting{Params: params, Start: start, Extra: sh.growth, Space: space.Given(sh.sys, params, start, nonNegative, box, totals)})
}

// groupRate is the top exponent of a unit's linearisation in a community.
func (s *Solver) groupRate(c *Community, unit Set) number.Number { return s.jointRate(c, unit).rate }

// joint is how some rare populations grow together.
type joint struct {
	rate number.Number // of their total: the least, if their shares can settle in several ways
	// Of each that loses its share in that case, the rate at which it does.
	losses map[int]number.Number
}

func (j joint) decay(i int) number.Number { return j.rate.Plus(1, j.losses[i]) }

func (s *Solver) jointRate(c *Community, group Set) joint {
	f := s.faceOf(c.Members | c.maybe)
	l := f.linearisation(group)
	switch {
	case l.needs != 0 && c.Doubt == Pending:
		return joint{rate: number.Pending()}
	case l.infinite || l.needs != 0 && (c.inDoubt() || c.scattered || l.needs&c.endless != 0):
		return joint{rate: number.Unknown()}
	}
	// Residents may rest on a switch by flickering between its sides.
	if point, ok := s.rest(c, l.needs); ok && (l.needs == 0 || !l.inherent.Has(system.Switched)) {
		return s.amongResting(f, l, point)
	}
	if s.unsampled && s.web.face(l.needs).noisy(s.params) {
		return joint{rate: number.Pending()}
	}
	residents := c.point
	if residents == nil || l.needs&^c.face.states != 0 {
		residents = s.web.face(l.needs).spread(s.startOn(s.web.face(l.needs)))
	}
	inner, done := s.sharesSolver(f.shares(l, false), group, residents)
	defer done()
	s.searched = true
	all := inner.web.face(system.Every(inner.web.n))
	return joint{rate: all.parts[2*inner.web.n].fixed.Mean(inner.params).Plus(1, inner.averageOver(all, 2*inner.web.n))}
}

// amongResting takes an eigenvalue where nothing moves the shares, and otherwise their long runs.
func (s *Solver) amongResting(f *face, l *linearisation, point []float64) joint {
	noisy := s.web.sys.Traits(s.params).Has(system.Random)
	if !noisy && !l.ratios && !l.inherent.Has(system.Forced) {
		return joint{rate: s.eigenvalue(l, point)}
	}
	sh := f.shares(l, true)
	inner, done := s.sharesSolver(sh, l.group, point)
	defer done()
	traits := sh.sys.Traits(inner.params)
	if !l.ratios && traits == 0 && !l.inherent.Has(system.Forced) {
		// Noise that is common to the members only lowers the eigenvalue, by ½σ².
		rate, first := s.eigenvalue(l, point), l.group.First()
		var common []expr.Expr
		for _, g := range l.equations.Noise[first] {
			common = append(common, expr.Diff(g, expr.State(first)))
		}
		return joint{rate: rate.Plus(-0.5, s.meanAt(expr.SumOfSquares(common), point))}
	}
	var least joint
	for k, e := range inner.ends(inner.pool) {
		rate := inner.average(e.Community, 2*inner.web.n)
		switch {
		case e.pending:
			return joint{rate: number.Pending()}
		case !e.sure || !rate.Known():
			return joint{rate: rate.Plus(1, number.Unknown())}
		case k == 0 || rate.Value < least.rate.Value:
			least = joint{rate, map[int]number.Number{}}
			for share := range (inner.pool &^ e.Members).All() {
				least.losses[sh.list[share]] = inner.rate(e.Community, share)
			}
		}
	}
	// The shares of a linear system have one long run, so finding it is no search.
	if !l.ratios && least.rate.Method == number.Attractor {
		least.rate.Method = number.Floquet
	}
	s.searched = s.searched || inner.Sampled || l.ratios && inner.searched
	return least
}

func (s *Solver) eigenvalue(l *linearisation, point []float64) number.Number {
	machine, at := l.slopes.Borrow(s.params), slices.Clone(point)
	defer l.slopes.Return(machine)
	for i := range l.group.All() {
		at[i] = 1
	}
	return number.TopEigenvalue(mat.NewDense(l.group.Len(), l.group.Len(), machine.Eval(0, at, nil)))
}
