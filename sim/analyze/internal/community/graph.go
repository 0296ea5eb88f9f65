package community

import (
	"slices"

	"trophic/sim/analyze/internal/growth"
	"trophic/sim/analyze/internal/simulate"
	"trophic/sim/internal/system"
	"trophic/sim/work"
)

// limits bound, by effort, the faces that one is decided from, with linear
// equations and without; Solver.probes; and the work after which no more runs are started.
var limits = [...]struct {
	linearFaces, faces, probes int
	work                       simulate.Work
}{
	simulate.Quick: {32, 16, 5e4, 4 * simulate.Millisecond},
	simulate.Rough: {128, 32, 1e6, 240 * simulate.Millisecond},
	simulate.Full:  {512, 128, 1e7, 1600 * simulate.Millisecond},
}

// With more populations than this, deciding a face takes long enough to pause.
const fewPopulations = 3

// probedOut reports whether the comparisons that a large pool needs can no longer be afforded.
func (s *Solver) probedOut(pool Set) bool {
	return pool.Len() > fewPopulations && s.probes > limits[s.setting.Effort].probes
}

// overBudget is the doubt that is left when a limit is reached.
func (s *Solver) overBudget() Doubt {
	if s.setting.Effort == simulate.Quick {
		return Pending
	}
	return TooMany
}

// ends lists where a pool of populations can end up, from starts at which all are present.
func (s *Solver) ends(pool Set) []End {
	v := s.visit(pool)
	if v.ends != nil {
		return v.ends
	}
	var candidates []*Community
	if c := s.saturated(pool); c != nil {
		candidates = []*Community{c}
	} else if viable := s.viable(pool); viable != pool {
		v.ends = s.ends(viable)
		return v.ends
	} else {
		below, _ := s.below(pool)
		candidates = slices.Concat(below, s.inside(pool))
	}
	v.ends = s.uninvaded(candidates, pool)
	if len(v.ends) == 0 {
		v.ends = s.uninvaded(doubted(0, pool, Unsettled), pool)
	}
	v.ends = s.observe(pool, v.ends)
	return v.ends
}

func (s *Solver) uninvaded(communities []*Community, pool Set) (ends []End) {
	for _, c := range communities {
		if e, ok := s.end(c, pool); ok {
			ends = append(ends, e)
		}
	}
	return ends
}

// below lists the communities of all the smaller faces, or fails if there are too many.
func (s *Solver) below(pool Set) (communities []*Community, ok bool) {
	faces, seen, most := []Set{pool}, map[Set]bool{}, limits[s.setting.Effort].faces
	if s.whole != nil {
		most = limits[s.setting.Effort].linearFaces
	}
	for next := 0; next < len(faces); next++ {
		for _, group := range s.web.groups(faces[next]) {
			if !s.feasible(faces[next] &^ group) {
				continue
			}
			if smaller := s.viable(faces[next] &^ group); !seen[smaller] {
				faces, seen[smaller] = append(faces, smaller), true
			}
		}
		if len(faces) > max(most, pool.Len()+1) || s.probedOut(pool) || pool.Len() > fewPopulations && work.Pause(s.ctx) != nil {
			return nil, false
		}
	}
	for _, members := range faces[1:] {
		communities = append(communities, s.communities(members)...)
	}
	return communities, true
}

// communities is inside, with every attractor told apart, as their invasion rates may differ.
func (s *Solver) communities(members Set) []*Community {
	v := s.visit(members)
	if v.split != nil {
		return v.split
	}
	v.split = s.inside(members)
	if len(v.split) != 1 {
		return v.split
	}
	if c := v.split[0]; c.Doubt == None && c.equations == nil && c.face == nil && members|s.environment != 0 {
		if f := s.faceOf(members); !f.noisy(s.params) {
			v.split = s.found(members, f, s.longRuns(f, fromAnywhere), true)
		}
	}
	return v.split
}

// inside lists the communities that have exactly these members.
func (s *Solver) inside(members Set) []*Community {
	v := s.visit(members)
	if !v.decided {
		v.inside, v.decided = s.decide(members), true
	}
	return v.inside
}

func (s *Solver) decide(members Set) []*Community {
	if s.whole != nil && s.whole.dissipative && members != 0 {
		if c := s.saturated(members); c != nil && c.Members|c.maybe != members {
			return nil
		} else if c != nil {
			return []*Community{c}
		}
	}
	below, ok := s.below(members)
	if !ok {
		return doubted(0, members, s.overBudget())
	}
	ends := s.uninvaded(below, members)
	if len(ends) == 0 {
		if ring := s.ring(below, members); ring != nil {
			return ring
		}
		s.visit(members).permanent = true
		return s.permanent(members, below)
	}
	if !slices.ContainsFunc(ends, func(e End) bool { return e.sure }) {
		if slices.ContainsFunc(ends, func(e End) bool { return e.pending }) {
			return doubted(members, 0, Pending)
		}
		if s.Work > limits[s.setting.Effort].work {
			return doubted(members, 0, TooMany)
		}
		return doubted(members, 0, Unsettled)
	}
	return append(s.ring(below, members), s.bistable(members, ends)...)
}

// permanent describes the long run of populations that are sure to keep each
// other from dying out, provided that they stay bounded.
func (s *Solver) permanent(members Set, below []*Community) []*Community {
	if members|s.environment == 0 {
		return []*Community{s.balanced(0)}
	}
	f := s.faceOf(members)
	if c := s.balanced(members); c != nil && !slices.ContainsFunc(below, func(b *Community) bool { return b.endless != 0 }) {
		if f.overshoots(members) && !c.equations.slopes.Damped(members) {
			return doubted(0, members, Neutral) // a lag pumps neutral cycles up
		}
		return []*Community{c}
	}
	// Invasion says nothing of an event that waits for the members to be common, and may wipe them out.
	wiped := f.inherent.Has(growth.Beyond) && slices.ContainsFunc(f.list, func(i int) bool { return f.parts[i].infinite })
	watched := wiped || f.inherent.Has(system.Triggered) && !f.noisy(s.params)
	if wiped && f.noisy(s.params) || watched && slices.ContainsFunc(s.longRuns(f, fromAnywhere).runs, func(r longRun) bool { return r.members != members }) {
		return doubted(0, members, Unsettled)
	}
	if f.isLine() || f.states == f.pinned || watched {
		return s.found(members, f, s.longRuns(f, fromAnywhere), true)
	}
	var endless Set
	for i := range f.logged.All() {
		if !f.parts[i].needs.Has(i) {
			endless |= system.Only(i) // nothing answers to its size
		}
	}
	// Paths can come back to a corner that repels them only in shares, so there invasion proves nothing.
	returns := slices.ContainsFunc(below, func(b *Community) bool { return s.faceOf(b.Members).coupled(members&^b.Members) != 0 })
	switch {
	case members != 0 && endless == 0 && s.explodes(members):
		return []*Community{{Members: members, Doubt: Explosive, endless: members}}
	case slices.ContainsFunc(below, func(b *Community) bool { return b.endless&^endless != 0 }):
		return doubted(0, members, Unsettled)
	case endless != 0:
		return []*Community{{Members: members, Doubt: Unbounded, endless: endless}}
	case members != 0 && s.equationsOn(f.states) != nil:
		return doubted(0, members, Unsettled)
	case !f.noisy(s.params) && (returns || members&^f.logged != 0 && !s.staysBounded(f)):
		// Paths that neither settle nor escape leave the verdict of invasion standing.
		if result := s.longRuns(f, fromAnywhere); returns || result.doubt != Unsettled {
			return s.found(members, f, result, true)
		}
	}
	s.searched = s.searched || returns || f.inherent.Has(system.Triggered)
	return []*Community{{Members: members}}
}

// balanced is the community whose means solve linear equations, if there are such and it can hold.
func (s *Solver) balanced(members Set) *Community {
	e := s.equationsOn(members | s.environment)
	if e == nil {
		return nil
	}
	means, canHold := e.slopes.Balance(e.b, members|s.environment)
	if !canHold || !allPositive(means, members) {
		return nil
	}
	return &Community{Members: members, equations: e, means: means}
}
