package community

import (
	"math"
	"slices"

	"trophic/sim/analyze/internal/memo"
	"trophic/sim/internal/algebra"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
	"trophic/sim/internal/system"
)

// claim is some formulas that are to be at least 0 throughout the space.
type claim struct {
	provers []*algebra.Prover
	results *memo.Table[algebra.Signs]
}

// signs are those that the formulas may take. They are built once for each face and key.
func signs[K comparable](s *Solver, f *face, key K, params []float64, build func() []expr.Expr) algebra.Signs {
	c := memo.Once(&f.cache, key, func() claim {
		formulas, states := f.web.equations.Opened(build())
		c := claim{results: memo.New[algebra.Signs](formulas...)}
		for _, e := range formulas {
			c.provers = append(c.provers, algebra.NewProver(e, states))
		}
		return c
	})
	box, ends := s.setting.Space.Box, make([]float64, 0, 2*len(f.list))
	for _, i := range f.list {
		ends = append(ends, box[i].Lo, box[i].Hi)
	}
	return c.results.Get(params, ends, func() (found algebra.Signs, _ bool) {
		s.probes += len(f.list)
		for _, prover := range c.provers {
			if found != algebra.Either {
				found |= prover.Signs(params, f.web.equations.Ranges(box))
			}
		}
		return found, true
	})
}

// onLevel takes the states that base pins from what the others of a larger face leave of their totals.
func (f *face) onLevel(base *face, formulas ...expr.Expr) []expr.Expr {
	with := map[expr.Expr]expr.Expr{}
	for _, t := range f.totals {
		if own := t.states & base.states; own.Len() == 1 && !f.pinned.Has(own.First()) {
			with[expr.State(own.First())] = expr.Div(t.rest(f.states&^own), t.weight(own.First()))
		}
	}
	return f.pin(expr.Replace(formulas, with)...)
}

// shortfall gives the signs of how much better a unit, or one resident, does on base than on a larger face.
func (s *Solver) shortfall(f, base *face, states Set) algebra.Signs {
	type key struct{ base, states Set }
	return signs(s, f, key{base.states, states}, s.params, func() (gaps []expr.Expr) {
		absent, first := s.web.populations&^f.states, states.First()
		if s.web.sys.KeepsSign(first) && s.web.populations.Has(first) && (!base.states.Has(first) || base.logged.Has(first)) {
			own := s.web.without(absent, s.web.formulas[first])[0]
			return []expr.Expr{expr.Sub(base.parts[first].whole, f.onLevel(base, own)[0])}
		}
		there := base.restricted(0)
		if !base.states.Has(first) {
			there = base.linearisation(states).equations
		}
		for i := range states.All() {
			gaps = append(gaps, expr.Sub(base.pin(there.Drift[i])[0], f.onLevel(base, s.web.without(absent, s.web.equations.Drift[i])...)[0]))
			if there.IsMap() {
				gaps[len(gaps)-1] = expr.Sub(base.pin(there.Next[i])[0], f.onLevel(base, f.process.Next[i])[0])
			}
			for k, v := range there.Events {
				gaps = append(gaps, expr.Sub(base.pin(v.Set[i])[0], f.onLevel(base, f.process.Events[k].Set[i])[0]))
			}
			for k, g := range f.onLevel(base, s.web.without(absent, s.web.equations.Noise[i]...)...) {
				// Paths can be compared only under the same noise.
				gap := expr.Sub(base.pin(there.Noise[i][k])[0], g)
				gaps = append(gaps, gap, expr.Neg(gap))
			}
		}
		return gaps
	})
}

// trend gives the signs with which a rare unit's growth on base answers to one resident, across switches too.
func (s *Solver) trend(base *face, unit Set, resident int) algebra.Signs {
	type key struct {
		unit     Set
		resident int
	}
	return signs(s, base, key{unit, resident}, s.params, func() (slopes []expr.Expr) {
		x, growths := expr.State(resident), []expr.Expr{base.parts[unit.First()].whole}
		if !s.web.sys.KeepsSign(unit.First()) {
			linear := base.linearisation(unit).equations
			growths = system.Pick(linear.Drift, unit.List())
			for _, g := range slices.Concat(system.Pick(linear.Noise, unit.List())...) {
				slopes = append(slopes, expr.Diff(g, x), expr.Neg(expr.Diff(g, x)))
			}
		}
		for _, growth := range growths {
			slopes = append(slopes, expr.Diff(growth, x))
			for _, step := range expr.Find(func(e expr.Expr) bool { return system.IsSwitch(e) && e.Contains(x) }, growth) {
				if step.Op() == expr.OpFloor {
					return []expr.Expr{expr.One, expr.Const(-1)}
				}
				rise := expr.Sub(growth.With(step, expr.One), growth.With(step, expr.Zero))
				slopes = append(slopes, expr.Mul(rise, expr.Diff(expr.Sub(step.Arg(1), step.Arg(0)), x)))
			}
		}
		return slopes
	})
}

// excluded lists the outsiders of a face's only community that are proved to die out on a pool's
// face, from every start. That is the comparison theorem: a unit cannot invade, it does no better
// anywhere than while rare, and the outsiders leave its residents alone or push a single one the
// way that hurts it. With a rate of 0 it must also do worse somewhere.
func (s *Solver) excluded(c *Community, pool Set) (excluded Set) {
	f, base, outsiders := s.faceOf(pool), s.faceOf(c.Members), pool&^c.Members
	if f.process.Steering()&outsiders != 0 {
		return 0 // the paths to compare would not have the same events
	}
	for left := outsiders; left != 0; left &^= base.unitOf(left.First()) {
		unit := base.unitOf(left.First())
		rate := s.rateSign(c, unit.First())
		if rate.Positive() || !rate.Known() {
			continue
		}
		gap, needs := s.shortfall(f, base, unit), base.parts[unit.First()].needs
		if s.web.isGroup(unit) {
			needs = base.linearisation(unit).needs
		}
		needs &^= base.pinned
		if !gap.AtLeastZero() || s.web.isGroup(unit) && (base.linearisation(unit).ratios || base.linearisation(unit).infinite) {
			continue
		}
		if needs.Closure(f.reads)&outsiders != 0 {
			resident := needs.First()
			if needs.Len() > 1 || f.noiseReads[resident]&outsiders != 0 || !f.keepsOrder(resident, unit) {
				continue
			}
			trend := s.trend(base, unit, resident)
			hurt := s.shortfall(f, base, needs).Times(trend)
			if !hurt.AtLeastZero() && trend == algebra.Positive && s.totalStaysBelow(f, base, resident) {
				hurt = algebra.Positive
			}
			if !hurt.AtLeastZero() {
				continue
			}
			gap |= hurt
		}
		if rate.Negative() || gap == algebra.Positive {
			excluded |= unit
		}
	}
	return excluded
}

// totalStaysBelow reports whether a resident and the outsiders together grow no faster than the resident alone would at
// their total. That bounds it although they feed it, as those who lose their immunity feed the susceptibles.
func (s *Solver) totalStaysBelow(f, base *face, resident int) bool {
	if !f.process.IsPlain() || f.noisy(s.params) || f.gaps != nil {
		return false
	}
	type key struct {
		base     Set
		resident int
	}
	return signs(s, f, key{base.states, resident}, s.params, func() []expr.Expr {
		total, growth := expr.Zero, expr.Zero
		for i := range (f.states&^base.states | system.Only(resident)).All() {
			total, growth = expr.Add(total, expr.State(i)), expr.Add(growth, f.restricted(0).Drift[i])
		}
		return []expr.Expr{expr.Sub(base.restricted(0).Drift[resident].With(expr.State(resident), total), growth)}
	}).AtLeastZero()
}

// keepsOrder reports whether two paths of a resident stay in order, and a unit answers only to its present size.
func (f *face) keepsOrder(resident int, unit Set) bool {
	if f.process.IsPlain() {
		return true
	}
	_, affine := f.process.Slopes(resident)
	return affine && !f.overshoots(system.Only(resident)|unit) && f.process.Steering() == 0 && !f.process.Reads(f.process.Acting(unit)...).Has(resident)
}

// viable is the pool without those who die out whatever the rest do: they cannot
// grow on their own, and nobody in it helps them.
func (s *Solver) viable(pool Set) Set {
	v := s.visit(pool)
	if !v.pruned {
		v.viable, v.pruned = pool, true
		// One that others still feed goes after them.
		if kept := s.web.closure(pool &^ s.nonviable(pool)); kept != pool && s.feasible(kept) {
			v.viable = s.viable(kept)
		}
	}
	return v.viable
}

// floor is a least face within a pool on which the totals can be met.
func (s *Solver) floor(pool Set) Set {
	if s.feasible(0) {
		return 0
	}
	for _, group := range s.web.groups(pool) {
		if s.feasible(pool &^ group) {
			return s.floor(pool &^ group)
		}
	}
	return pool
}

func (s *Solver) nonviable(pool Set) (nonviable Set) {
	floor := s.floor(pool)
	if floor == pool || s.probedOut(pool) {
		return 0
	}
	lowest := s.communities(floor)
	if len(lowest) != 1 || lowest[0].inDoubt() && floor != 0 {
		return 0
	}
	var failing Set
	for i := range (pool &^ floor).All() {
		rate := s.rateSign(lowest[0], i)
		if rate.Negative() {
			failing |= system.Only(i)
		}
		if s.whole == nil && s.isVoid(pool, i) {
			nonviable |= system.Only(i)
		}
	}
	switch {
	case failing == 0:
	case s.whole == nil || s.environment != 0:
		nonviable |= failing & s.excluded(lowest[0], pool)
	default:
		for i := range failing.All() {
			if !slices.ContainsFunc(pool.List(), func(j int) bool { return s.whole.slopes[i][j] > 0 }) {
				nonviable |= system.Only(i)
			}
		}
	}
	return nonviable
}

// isVoid reports whether a population's growth is −∞ all over a face, as it is where it is divided by an absent one.
func (s *Solver) isVoid(pool Set, i int) bool {
	f := s.faceOf(pool)
	if !f.parts[i].infinite {
		return false
	}
	machine := f.growthAt(s.params)
	defer f.giveBack(machine)
	return math.IsInf(machine.Eval(0, f.spread(s.startOn(f)), nil)[i], -1)
}

// alwaysDeclines reports whether some population of a pool is proved to shrink even at its best.
func (s *Solver) alwaysDeclines(pool Set) bool {
	f := s.faceOf(pool)
	type key int
	return slices.ContainsFunc(f.logged.List(), func(i int) bool {
		fixed := f.parts[i].fixed.Mean(s.params)
		// The varying part must stay below what the rest loses, with a margin that keeps the decline strict.
		// Any share far above rounding would do.
		const strict = 1e-9
		room := -fixed.Value - fixed.Margin() - strict*math.Abs(fixed.Value) - tinyRate
		return fixed.Known() && signs(s, f, key(i), append(slices.Clip(s.params), room), func() []expr.Expr {
			return []expr.Expr{expr.Sub(expr.Param(s.web.params), f.parts[i].varying)}
		}).AtLeastZero()
	})
}

// everywhere is the space's box without its upper bounds.
func (s *Solver) everywhere() []interval.Interval {
	box := slices.Clone(s.setting.Space.Box)
	for i := range box {
		box[i].Hi = math.Inf(1)
	}
	return box
}
