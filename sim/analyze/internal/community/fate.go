package community

import (
	"slices"

	"trophic/sim/internal/system"
	"trophic/sim/model"
)

// Verdict is a population's fate, with what it rests on.
type Verdict struct {
	Fate    model.Fate
	Doubt   Doubt // of an end that bears on the fate; None for an Undecided whose rate is 0
	Pending bool

	Observed bool // it rests on trajectories from several starts, and not on invasion rates
	Lasting  bool // some end that it may be in is more than metastable
	Absent   bool // it starts at 0
	Absorbed bool // noise carries it to 0 in a finite time
}

// Fate decides a population's fate from the ends of the whole web.
func (s *Solver) Fate(i int) Verdict {
	if !s.pool.Has(i) {
		return Verdict{Fate: model.Extinct, Absent: true}
	}
	var (
		v                                    Verdict
		mayLive, mayDie, lives, dies, finite bool
	)
	for _, e := range s.ends(s.pool) {
		in, maybe := e.Members.Has(i), e.Maybe.Has(i)
		mayLive, mayDie = mayLive || in || maybe, mayDie || !in || maybe
		lives, dies = lives || e.sure && in && !maybe, dies || e.sure && !in && !maybe
		v.Lasting = v.Lasting || (in || maybe) && e.Doubt != Metastable
		finite = finite || e.Doubt != Explosive
		v.Pending, v.Observed = v.Pending || e.pending, v.Observed || e.observed
		if e.inDoubt() || in && (e.Doubt == Metastable || e.endless.Has(i)) {
			v.Doubt = max(v.Doubt, e.Doubt)
		}
		v.Absorbed = v.Absorbed || !in && s.absorbed(e.Community, e.Members|system.Only(i)) != 0
	}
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
	v.Pending = v.Pending && v.Fate == model.Undecided
	return v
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
