package community

import (
	"math"
	"slices"

	"trophic/sim/analyze/internal/growth"
	"trophic/sim/analyze/internal/memo"
	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
	"trophic/sim/internal/space"
	"trophic/sim/internal/system"
)

// shares is the system of a linearisation's shares, with the growth of its total. Residents that rest are parameters.
type shares struct {
	sys    *system.System
	growth expr.Expr
	list   []int // the web's states that it has, before any of its own
}

func (f *face) shares(l *linearisation, frozen bool) shares {
	type key struct {
		group  Set
		frozen bool
	}
	return memo.Once(&f.cache, key{l.group, frozen}, func() shares {
		equations, rate := l.equations.InShares(l.group)
		list := (l.group | l.needs).List()
		if frozen {
			freeze := func(formulas []expr.Expr) []expr.Expr { return f.web.frozen(l.needs, formulas...) }
			equations, rate, list = equations.Rewrite(freeze), freeze([]expr.Expr{rate})[0], l.group.List()
		}
		kept := slices.Clip(list)
		for i := f.web.n; i < len(equations.Names); i++ {
			kept = append(kept, i)
		}
		equations, renumbered := equations.Restrict(kept)
		return shares{equations.Whole().System(), expr.Replace([]expr.Expr{rate}, renumbered)[0], list}
	})
}

// sharesSolver analyses the shares like any other system. They sum to 1, and start equal but for those that are to be rare.
func (s *Solver) sharesSolver(sh shares, group, scant Set, residents []float64) (inner *Solver, done func()) {
	params, start, sp := slices.Concat(s.params, residents), system.Pick(residents, sh.list), s.setting.Space
	own := make([]float64, len(sh.sys.Names)-len(sh.list))
	start = append(start, own...)
	box, sum := system.Pick(sp.Box, sh.list), system.Total{Weights: make([]float64, len(start)), Level: 1}
	for range own {
		box = append(box, interval.Interval{Lo: math.Inf(-1), Hi: math.Inf(1)})
	}
	var nonNegative, kept Set
	for k, i := range sh.list {
		if group.Has(i) {
			start[k], box[k], sum.Weights[k] = (1-farApart*float64(scant.Len()))/float64((group&^scant).Len()), interval.Interval{Hi: 1}, 1
			if scant.Has(i) {
				start[k] = farApart
			}
		} else {
			kept |= system.Only(i)
		}
		if sp.NonNegative.Has(i) {
			nonNegative |= system.Only(k)
		}
	}
	totals := []system.Total{sum}
	for _, t := range sp.On(kept).Totals {
		weights := append(system.Pick(t.Weights, sh.list), own...)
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
	s.searched = true
	least := s.amongMoving(f, l, 0, residents)
	// Where ratios matter the shares may settle in several ways, so each unit also starts with nearly all.
	for left := group; l.ratios && left != 0 && least.Positive(); left &^= f.unitOf(left.First()) {
		if rate := s.amongMoving(f, l, group&^f.unitOf(left.First()), residents); !(rate.Value > least.Value) {
			least = rate
		}
	}
	return joint{rate: least}
}

// amongMoving is the mean growth of a group's total along the residents' process, from shares of which some are scant.
func (s *Solver) amongMoving(f *face, l *linearisation, scant Set, residents []float64) number.Number {
	inner, done := s.sharesSolver(f.shares(l, false), l.group, scant, residents)
	defer done()
	all := inner.web.face(system.Every(inner.web.n))
	return all.parts[2*inner.web.n].fixed.Mean(inner.params).Plus(1, inner.averageOver(all, 2*inner.web.n))
}

// amongResting takes an eigenvalue where nothing moves the shares, and otherwise their long runs.
func (s *Solver) amongResting(f *face, l *linearisation, point []float64) joint {
	noisy := s.web.sys.Traits(s.params).Has(system.Diffusive)
	if !noisy && !l.ratios && l.inherent.Within(eigenvalueHandles) {
		if rate := s.eigenvalue(l, point); rate.Known() || !l.inherent.Has(growth.Beyond) {
			return joint{rate: rate}
		}
	}
	sh := f.shares(l, true)
	inner, done := s.sharesSolver(sh, l.group, 0, point)
	defer done()
	traits := sh.sys.Traits(inner.params)
	if !l.ratios && traits == 0 && l.inherent.Within(system.Switched) {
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
