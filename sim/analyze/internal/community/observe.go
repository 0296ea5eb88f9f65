package community

import (
	"slices"
)

// observe replaces ends that invasion rates leave open by those that paths from many starts
// settle on. That also settles a rate of 0, as on the continuum of an epidemic's final sizes: a
// population that only tends to 0 never comes to rest, so its paths do not settle.
func (s *Solver) observe(pool Set, ends []End) []End {
	open := func(e End) bool {
		quiet := func() bool { return !s.faceOf(pool).noisy(s.params) }
		return e.Doubt == Neutral || e.Doubt == Unsettled || e.Doubt == TooMany || e.vague || e.Doubt == Cyclic && quiet()
	}
	neutral := slices.ContainsFunc(ends, func(e End) bool { return e.Doubt == Neutral })
	// On a continuum the transients decide, and the web has left them out.
	if !slices.ContainsFunc(ends, open) || neutral && s.web.shortened {
		return ends
	}
	f := s.faceOf(pool)
	var found findings
	switch {
	case f.noisy(s.params):
		found = s.trials(f, ends, neutral)
	case s.visit(pool).unsettled:
		return ends
	default:
		found = s.trajectories(f, nearEveryFace)
	}
	// Near a cycle of communities that attracts, whoever is rare just then seems lost. So do those in the
	// troughs of swings that grow until some paths overflow.
	cyclic := slices.ContainsFunc(ends, func(e End) bool { return e.Doubt == Cyclic })
	cyclic = cyclic || slices.ContainsFunc(found.runs, func(r longRun) bool { return r.doubt == Explosive && r.members != pool })
	// Noisy paths can fall for ages towards a community that is sure to be invaded, as under Gompertz growth. Only an event can take them there.
	invaded := func(r longRun) bool {
		known := s.visit(r.members).split
		return r.members != pool && !neutral && f.noisy(s.params) && f.process.Events == nil && len(known) > 0 && s.uninvaded(known, pool) == nil
	}
	if found.doubt != None || found.runs == nil || slices.ContainsFunc(found.runs, invaded) || cyclic && slices.ContainsFunc(found.runs, func(r longRun) bool { return r.members != pool }) {
		for k := range ends {
			ends[k].pending = ends[k].pending || found.doubt == Pending
		}
		return ends
	}
	var seen []End
	for _, r := range found.runs {
		// A path is not followed far towards an end that is known.
		if !neutral && r.split == 0 && slices.ContainsFunc(ends, func(e End) bool { return e.settled() && e.Members == r.members }) {
			continue
		}
		c := r.community(f)
		c.scattered = neutral && f.noisy(s.params)
		seen = append(seen, End{Community: c, sure: true, observed: true})
		if r.split != 0 {
			seen = append(seen, End{Community: doubted(r.members&^r.split, r.split, Unsettled)[0], Maybe: r.split})
		}
	}
	for _, e := range ends {
		if e.settled() {
			seen = append(seen, e)
		}
	}
	return seen
}
