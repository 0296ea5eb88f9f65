package community

import (
	"math"
	"slices"

	"trophic/sim/analyze/internal/number"
	"trophic/sim/analyze/internal/season"
	"trophic/sim/internal/system"
)

// limit asks for a number, and checks that it does not turn on the time that stands for t → ∞.
func (s *Solver) limit(ask func(*Solver) number.Number) number.Number {
	if !s.web.transient {
		return ask(s)
	}
	return season.Limit(func(far float64) number.Number {
		if far == s.web.far {
			return ask(s)
		}
		if s.earlier[far] == nil {
			s.earlier[far] = NewSolver(s.ctx, s.web.at(far), s.setting)
		}
		s.earlier[far].SampleMeans = s.SampleMeans
		return ask(s.earlier[far])
	})
}

// Invasion is a population's invasion rate into the community that the others
// form without it. If they can form several it takes the richest, and of equally
// rich ones that which is hardest to invade. Of several attractors with the same
// members it takes the one that their start leads to.
func (s *Solver) Invasion(i int) (number.Number, Set) {
	var among Set
	rate := s.limit(func(at *Solver) number.Number {
		rate, members := at.invasion(i)
		if at == s {
			among = members
		}
		return rate
	})
	if !rate.Known() {
		return rate, 0
	}
	return rate, among
}

func (s *Solver) invasion(i int) (rate number.Number, among Set) {
	for k, e := range s.ends(s.pool &^ system.Only(i)) {
		members := e.Members | e.maybe
		r := s.rateFromStart(e.Community, i)
		if k == 0 || members.Len() > among.Len() || members.Len() == among.Len() && r.Value < rate.Value {
			rate, among = r, members
		}
	}
	return rate, among
}

func (s *Solver) rateFromStart(c *Community, i int) number.Number {
	rate := s.rate(c, i)
	if c.Doubt != None || c.equations != nil || rate.Known() && c.face == nil {
		return rate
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
		if e.face != nil && e.face.states.Has(i) {
			return s.rate(&Community{Members: e.Members, Doubt: Unsettled}, i)
		}
		return s.rate(e.Community, i)
	})
}

// Mean is the long-run mean of a state. Without noise, it is that from the given
// start if there are several.
func (s *Solver) Mean(i int) number.Number {
	ends := s.ends(s.pool)
	if !slices.ContainsFunc(ends, func(e End) bool { return !e.endless.Has(i) || e.Doubt != Unbounded }) {
		return number.Number{Value: math.Inf(1)}
	}
	return s.longRun(s.web.n + i)
}

// Average is the long-run mean of the k-th extra formula.
func (s *Solver) Average(k int) number.Number { return s.longRun(2*s.web.n + k) }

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
	ends := s.ends(s.pool)
	for _, e := range ends {
		alone := s.faceOf(e.Members | e.Maybe).parts[s.web.n+i].needs == system.Only(i)
		if !alone || e.Maybe.Has(i) || e.Doubt != None && !e.inDoubt() {
			return nil
		}
	}
	f := s.web.face(system.Only(i))
	if !f.noisy(s.params) || !f.isLine() {
		return nil
	}
	laws, ok := s.process(f, i, 0).Laws(true)
	if !ok || len(laws) != 1 {
		return nil
	}
	return laws[0].Density
}
