package community

import (
	"math"
	"slices"

	"trophic/sim/analyze/internal/number"
	"trophic/sim/analyze/internal/season"
)

// limit asks for a number, and checks that it does not turn on the time that stands for t → ∞.
func (s *Solver) limit(ask func(*Solver) number.Number) number.Number {
	if !s.web.transient {
		return ask(s)
	}
	return season.Limit(func(far float64) number.Number { return ask(s.at(far)) })
}

// at is the solver that takes the transients at a far time.
func (s *Solver) at(far float64) *Solver {
	if far == s.web.far {
		return s
	}
	if s.earlier[far] == nil {
		s.earlier[far] = newSolver(s.ctx, s.web.sys, s.setting, far)
	}
	s.earlier[far].SampleMeans = s.SampleMeans
	return s.earlier[far]
}

// Group is the least set of states that vanishes together with state i. It is empty for a state that others feed.
func (s *Solver) Group(i int) Set {
	for _, members := range []Set{s.pool, s.web.populations} {
		for _, group := range s.web.groups(members) {
			if group.Has(i) && s.feasible(s.pool&^group) {
				return group
			}
		}
	}
	return 0
}

// Invasion is the invasion rate of a state's group into the community that the others
// form without it. If they can form several it takes the richest, and of equally
// rich ones that which is hardest to invade. Of several attractors with the same
// members it takes the one that their start leads to.
func (s *Solver) Invasion(i int) (number.Number, Set) {
	group := s.Group(i)
	if group == 0 {
		return number.Unknown(), 0
	}
	var among Set
	rate := s.limit(func(at *Solver) number.Number {
		rate, c := at.invasion(group)
		if at == s {
			among = c.Members | c.maybe
		}
		return rate
	})
	if !rate.Known() {
		return rate, 0
	}
	return rate, among
}

func (s *Solver) invasion(group Set) (rate number.Number, into *Community) {
	size := func(c *Community) int { return (c.Members | c.maybe).Len() }
	for _, e := range s.ends(s.pool &^ group) {
		// Where those that it passes through are absent, a group falls apart.
		r := s.rateFromStart(e.Community, group.First())
		for i := range group.All() {
			if own := s.rateFromStart(e.Community, i); own.Value > r.Value || !own.Known() {
				r = own
			}
		}
		// On a continuum of ends, the first is the one that the start leads to.
		harder := into != nil && size(e.Community) == size(into) && r.Value < rate.Value && (!e.observed || e.Members != into.Members)
		if into == nil || size(e.Community) > size(into) || harder {
			rate, into = r, e.Community
		}
	}
	return rate, into
}

func (s *Solver) rateFromStart(c *Community, i int) number.Number {
	rate := s.rate(c, i)
	if c.Doubt != None || c.equations != nil || rate.Known() && c.face == nil {
		return rate
	}
	if unit := s.faceOf(c.Members).unitOf(i); s.web.isGroup(unit) {
		return s.rate(s.fromStart(c), i)
	}
	p := s.faceOf(c.Members).parts[i]
	f := s.web.face(p.needs)
	if at := slices.Index(f.averaged, i); at >= 0 && !f.noisy(s.params) {
		if own := s.longRuns(f, fromTheStart); own.doubt == None && len(own.runs) > 0 && own.runs[0].members == c.Members&p.needs {
			return tidy(p.fixed.Mean(s.params).Plus(1, own.runs[0].averages[at]))
		}
	}
	return rate
}

// fromStart is the long run with c's members that the start leads to, if there is one, or else c.
func (s *Solver) fromStart(c *Community) *Community {
	if c.face == nil || s.faceOf(c.Members).noisy(s.params) {
		return c
	}
	f := s.faceOf(c.Members)
	own := s.longRuns(f, fromTheStart)
	if own.doubt != None || len(own.runs) == 0 || own.runs[0].members != c.Members {
		return c
	}
	return own.runs[0].community(f)
}

// agreed is a number that all the ends have in common, or not known.
func (s *Solver) agreed(of func(End) number.Number) number.Number {
	ends := s.ends(s.pool)
	common := of(ends[0])
	for _, e := range ends[1:] {
		if n := of(e); n.Pending || common.Pending {
			return number.Pending()
		} else if !n.Known() || n.Differs(common) {
			return number.Unknown()
		}
	}
	return common
}

// Decay is the long-run slope of ln x for a population that dies out.
func (s *Solver) Decay(i int) number.Number {
	return s.limit(func(at *Solver) number.Number { return at.decay(i) })
}

func (s *Solver) decay(i int) number.Number {
	return s.agreed(func(e End) number.Number {
		c := e.Community
		if e.face != nil && e.face.states.Has(i) && !s.web.isGroup(s.faceOf(e.Members).unitOf(i)) {
			c = &Community{Members: e.Members, Doubt: Unsettled}
		}
		if e.jointly.Has(i) {
			return s.jointRate(c, e.jointly).decay(i)
		}
		// A state falls no faster than those that feed it in proportion.
		feeders, linear := s.faceOf(e.Members|e.maybe).feeders(i, s.pool)
		if !linear || feeders&(e.jointly|s.faceOf(e.Members).coupled(s.pool&^e.Members)) != 0 || (e.Members | e.maybe | s.web.environment).Has(i) {
			return number.Unknown()
		}
		slowest := s.rate(c, i)
		for j := range feeders.All() {
			if rate := s.rate(c, j); rate.Value > slowest.Value || !rate.Known() {
				slowest = rate
			}
		}
		return slowest
	})
}

// Mean is the long-run mean of a state. Without noise, it is that from the given
// start if there are several.
func (s *Solver) Mean(i int) number.Number {
	finite := func(e End) bool {
		if s.web.counters.Has(i) {
			return e.inDoubt() || !s.sustained(e.Community).Has(i)
		}
		return !e.endless.Has(i) || e.Doubt != Unbounded
	}
	if !slices.ContainsFunc(s.ends(s.pool), finite) {
		return number.Number{Value: math.Inf(1)}
	}
	return s.longRun(s.web.n + i)
}

// Average is the long-run mean of the setting's Extra.
func (s *Solver) Average() number.Number { return s.longRun(2 * s.web.n) }

func (s *Solver) longRun(k int) number.Number {
	return s.limit(func(at *Solver) number.Number { return at.overEnds(k) })
}

// overEnds is the mean of formula k that the ends agree on or, without noise, that from the start.
func (s *Solver) overEnds(k int) number.Number {
	s.ends(s.pool)
	s.unsampled = !s.SampleMeans
	defer func() { s.unsampled = false }()
	mean := s.agreed(func(e End) number.Number {
		if e.pending && e.Maybe != 0 && s.faceOf(e.Members | e.Maybe).parts[k].needs&e.Maybe != 0 {
			return number.Pending()
		}
		if s.faceOf(e.Members).parts[k].needs&s.web.counters != 0 {
			return number.Unknown() // it keeps what it gained on the way
		}
		return s.average(e.Community, k)
	})
	if mean.Known() || mean.Pending {
		return mean
	}
	whole := s.faceOf(s.pool).parts[k]
	if f := s.web.face(whole.needs); whole.needs != 0 && !f.noisy(s.params) {
		return whole.fixed.Mean(s.params).Plus(1, s.averageOver(f, k))
	}
	return mean
}

// Density is the stationary density of a state, if it ends up alone on a noisy
// line: with nothing that acts on it, or only those who die out.
func (s *Solver) Density(i int) func(float64) float64 {
	var needs Set
	for _, e := range s.ends(s.pool) {
		own := s.faceOf(e.Members | e.Maybe).parts[s.web.n+i].needs
		if own == 0 || needs != 0 && own != needs || e.Maybe&own != 0 || e.Doubt != None && !e.inDoubt() {
			return nil
		}
		needs = own
	}
	f := s.web.faceBy(faceKey{needs, true})
	if !f.isLine() || !f.noisy(s.params) || f.pair != nil && f.pinned != 0 {
		return nil
	}
	p, _ := s.process(f, (f.states &^ f.pinned).First(), s.startOn(f))
	laws, ok := p.Laws(true)
	if !ok || len(laws) != 1 || laws[0].Density == nil {
		return nil
	}
	if f.pair == nil {
		return laws[0].Density
	}
	top := s.setting.Space.Box[i].Hi
	return func(x float64) float64 {
		if !(x > 0 && x < top) {
			return 0
		}
		odds, slope := x/(top-x), top/((top-x)*(top-x))
		if i != f.pair.first {
			odds, slope = 1/odds, top/(x*x)
		}
		return laws[0].Density(odds) * slope
	}
}
