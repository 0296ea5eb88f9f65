package community

import (
	"slices"

	"trophic/sim/analyze/internal/number"
	"trophic/sim/analyze/internal/season"
	"trophic/sim/internal/system"
	"trophic/sim/model"
)

// Verdict is a non-negative state's fate, with what it rests on.
type Verdict struct {
	Fate    model.Fate
	Doubt   Doubt // of an end that bears on the fate; None for an Undecided whose rate is 0
	Pending bool

	Observed bool // it rests on paths from several starts, and not on invasion rates
	Lasting  bool // some end that it may be in is more than metastable
	Absent   bool // it starts at 0, and nothing feeds it
	Absorbed bool // noise carries it to 0 in a finite time

	// These are set by Confirmed only.
	Proved              bool
	LastsFrom, LostFrom []float64
}

// proofs says how much of the way to the ends needed no search.
type proofs struct {
	excluded Set // the populations that comparison alone rules out
	ends     bool
	fed      Set // the states whose inflow took a search to settle
}

// prove finds the ends before anything else is asked, so that only their own searches count against them.
func (s *Solver) prove() *proofs {
	if s.proofs == nil {
		s.proofs = &proofs{}
		if s.whole == nil && s.viable(s.pool) != s.pool && !s.searched {
			s.proofs.excluded = s.pool &^ s.viable(s.pool)
		}
		s.ends(s.pool)
		s.proofs.ends = !s.searched
	}
	return s.proofs
}

// Fate decides a non-negative state's fate from the ends of the whole web.
func (s *Solver) Fate(i int) Verdict {
	if !s.web.inflows.Closure(s.web.started(s.setting.Start) | s.web.environment&^s.web.counters).Has(i) {
		return Verdict{Fate: model.Extinct, Absent: true}
	}
	var (
		v                                    Verdict
		mayLive, mayDie, lives, dies, finite bool
	)
	s.prove()
	searched := s.searched
	s.searched = false
	for _, e := range s.ends(s.pool) {
		in, maybe, pending := s.presence(e, i)
		mayLive, mayDie = mayLive || in || maybe, mayDie || !in || maybe
		// One that may yet invade can change the fate of any state that it acts on.
		sure := e.sure && !maybe && (e.Maybe == 0 || s.faceOf(e.Members | e.Maybe).parts[i].needs&e.Maybe == 0)
		lives, dies = lives || sure && in, dies || sure && !in
		v.Lasting = v.Lasting || (in || maybe) && e.Doubt != Metastable
		finite = finite || e.Doubt != Explosive
		v.Pending, v.Observed = v.Pending || e.pending || pending, v.Observed || e.observed
		if e.inDoubt() || in && (e.Doubt == Metastable || e.endless.Has(i)) {
			v.Doubt = max(v.Doubt, e.Doubt)
		}
		v.Absorbed = v.Absorbed || !in && s.absorbed(e.Community, e.Members|system.Only(i)) != 0
	}
	if s.searched {
		s.proofs.fed |= system.Only(i)
	}
	s.searched = s.searched || searched
	switch {
	case lives && dies:
		v.Fate = model.DependsOnStart
	case !mayLive:
		v.Fate = model.Extinct
	case !mayDie && (finite || v.Doubt != Explosive):
		v.Fate = model.Persists
	default:
		v.Fate = model.Undecided
	}
	if s.fades(i, v.Fate) {
		v.Fate, v.Doubt = model.Undecided, Fading
	}
	v.Pending = v.Pending && v.Fate == model.Undecided
	return v
}

// fades reports whether a fate at the far time rests on a mean, or a rate of decay, that is still shrinking towards 0 there.
// A mean that cannot be found there may be too small to find.
func (s *Solver) fades(i int, fate model.Fate) bool {
	if !s.web.transient || fate != model.Persists && fate != model.Extinct {
		return false
	}
	if mean := s.overEnds(s.web.n + i); fate == model.Persists && !mean.Known() && !mean.Pending {
		return !s.web.counters.Has(i) && !slices.ContainsFunc(s.ends(s.pool), func(e End) bool { return e.endless != 0 })
	}
	return season.Fades(func(far float64) number.Number {
		if fate == model.Extinct {
			return s.at(far).decay(i)
		}
		return s.at(far).overEnds(s.web.n + i)
	})
}

// proved reports whether a state's fate rests on no search, and on no assumption of bounds or signs.
func (s *Solver) proved(i int, v Verdict) bool {
	switch p := s.prove(); {
	case v.Fate == model.Undecided || s.setting.Space.Presumed != 0:
		return false
	case v.Absent || p.excluded.Has(i):
		return true
	case !p.ends || p.fed.Has(i) || v.Doubt == Metastable:
		return false
	}
	for members, visit := range s.visits {
		endless := slices.ContainsFunc(visit.inside, func(c *Community) bool { return c.endless != 0 })
		if f := s.faceOf(members); visit.permanent && members != 0 && !endless && !f.isLine() && !s.staysBounded(f) {
			return false
		}
	}
	return true
}

// Ends lists the members of each community that some starts are sure to lead to.
func (s *Solver) Ends() (ends []Set) {
	for _, e := range s.ends(s.pool) {
		if e.sure && !slices.Contains(ends, e.Members) {
			ends = append(ends, e.Members)
		}
	}
	return ends
}
