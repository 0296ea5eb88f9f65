package community

import (
	"slices"

	"trophic/sim/analyze/internal/number"
	"trophic/sim/analyze/internal/simulate"
	"trophic/sim/internal/system"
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
	if !slices.ContainsFunc(ends, open) || neutral && s.web.transient {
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
	if found.doubt != None || found.runs == nil || cyclic && slices.ContainsFunc(found.runs, func(r longRun) bool { return r.members != pool }) {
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

// startsBeside has each group rare, and then the outsiders of each end. Paths from common starts can miss
// a community that an outsider destroys while it is common, and cannot invade while it is rare.
func (s *Solver) startsBeside(f *face, ends []End) (starts [][]float64) {
	pool := f.states & s.web.populations
	absent := slices.Clone(s.web.groups(pool))
	for _, e := range ends {
		absent = append(absent, pool&^e.Members, pool&^e.Members&^e.maybe)
	}
	slices.Sort(absent)
	for _, states := range slices.Compact(absent) {
		start := f.spread(s.startOn(f))
		for i := range states.All() {
			start[i] *= farApart
		}
		if picked := f.pick(start); states != 0 && states != pool && s.place(f, picked) {
			starts = append(starts, picked)
		}
	}
	return starts
}

// trials finds who noisy paths keep, from several starts. Each state must plainly stay or go on each. Where
// nothing holds the states at one level they may wander off ever so slowly, so there they must come to a stop.
func (s *Solver) trials(f *face, ends []End, neutral bool) findings {
	if s.setting.Effort == simulate.Quick || s.unsampled {
		return findings{doubt: Pending}
	}
	s.Sampled = true
	return s.remember(f, byTrial, func() (found findings) {
		members := func(stays system.Set) Set { return s.web.closure(f.among(stays)&s.web.populations) & f.states }
		by := reader{share: nearlyAll, holds: func(t simulate.Tendency) bool { return t.Frozen || !neutral && t.Stationary() }}
		by.tried = func(stays system.Set) bool {
			return slices.ContainsFunc(found.runs, func(r longRun) bool { return r.members == members(stays) })
		}
		if !neutral {
			by.sure = s.lasting(ends)
		}
		starts, limit := s.starts(f, byTrial), s.workLimit(f, byTrial)
		for _, start := range append(s.startsBeside(f, ends), starts[:min(len(starts), noisyStarts)]...) {
			seen, split := s.try(f, by, start)
			if !seen.covers(f) || s.Work > limit {
				return findings{doubt: Unsettled}
			}
			if !by.tried(seen.kept) || split != 0 {
				unknown := slices.Repeat([]number.Number{number.Unknown()}, len(f.averaged))
				found.runs = append(found.runs, longRun{members: members(seen.kept), last: start, averages: unknown, split: split})
			}
		}
		return found
	})
}

// lasting gives the states that are proved to last at every end.
func (s *Solver) lasting(ends []End) Set {
	lasting := s.web.nonNegative
	for _, e := range ends {
		lasting &= s.sustained(e.Community) &^ e.Maybe
	}
	return lasting
}

// try reads a trial. If nearly all its paths never agree it reads what most do, and gives the populations on which they split.
func (s *Solver) try(f *face, by reader, start []float64) (seen reading, split Set) {
	stage, ok := f.simulation().Trial(s.ctx, s.params, start, s.setting.Seed, s.setting.Effort, &s.Work, func(stage simulate.Stage) bool {
		seen = s.read(f, by, stage)
		return seen.covers(f)
	})
	if !ok || seen.covers(f) {
		return seen, 0
	}
	by.share = most
	loosely := s.read(f, by, stage)
	return loosely, f.among(loosely.kept&^seen.kept|loosely.lost&^seen.lost) & s.web.populations
}
