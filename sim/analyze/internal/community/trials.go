package community

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"trophic/sim/analyze/internal/growth"
	"trophic/sim/analyze/internal/number"
	"trophic/sim/analyze/internal/simulate"
	"trophic/sim/internal/system"
)

// A state under this share of its size at the given start is rare: too rare to act on the others, or to count as kept.
const scarce = 1e-5

// The shares of a trial's paths that count as a majority, clear of one half by their error, and as nearly all.
const majority, nearlyAll = 0.6, 0.9

// reading is who a trial's paths plainly keep and lose, counting the face's own states.
type reading struct {
	kept, lost system.Set
	absorbed   bool // some have reached 0 itself
}

// reader sorts the states of a face by what a trial's paths do.
type reader struct {
	share float64                      // of the paths, that must agree
	holds func(simulate.Tendency) bool // whether those that keep a state show it to stay
	sure  Set                          // the states that are known to last, however wild their swings
	tried func(stays system.Set) bool  // if set, whether a long trial has already ended so
}

// read says nothing while a state is rising, or gains on one with which its ratio matters.
// Nor does it of a short trial, unless that nears a known end, or has come to a stop.
func (s *Solver) read(f *face, by reader, stage simulate.Stage) (r reading) {
	given, tracked := s.startOn(f), f.spec().Tracked
	for k, t := range stage.States {
		switch rare := scarce * max(given[k], s.typical(f.list[k])); {
		case !tracked[k] || t.Lost <= 1-by.share && by.holds(t) && (t.Frozen || t.Below(rare) <= 1-by.share):
			r.kept |= system.Only(k)
		case t.Rising():
			return reading{}
		case by.sure.Has(f.list[k]) && t.Steady():
			r.kept |= system.Only(k)
		case t.Falling() && t.Below(rare) >= by.share:
			r.lost, r.absorbed = r.lost|system.Only(k), r.absorbed || t.Absorbed()
		}
	}
	outlook := s.outlook(f)(system.Every(len(given)) &^ r.lost)
	known := func() bool {
		frozen := !slices.ContainsFunc(r.kept.List(), func(k int) bool { return tracked[k] && !stage.States[k].Frozen })
		gone := !slices.ContainsFunc(r.lost.List(), func(k int) bool { return !stage.States[k].Dying() })
		return frozen && gone || by.tried != nil && by.tried(r.kept) || outlook.Attracts != nil && outlook.Attracts()
	}
	if stage.Overtakes(outlook.Coupled) || !stage.Long && (!r.covers(f) || !known()) {
		return reading{}
	}
	return r
}

func (r reading) covers(f *face) bool { return r.kept|r.lost == system.Every(len(f.list)) }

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
		starts = append(s.startsBeside(f, ends), starts[:min(len(starts), noisyStarts)]...)
		for k, planned := 0, len(starts); k < len(starts); k++ {
			start := starts[k]
			seen, split := s.try(f, by, start)
			// Chance ends a few individuals although they multiply, so many are tried too.
			if many := floats.ScaleTo(make([]float64, len(start)), 1/scarce, s.startOn(f)); seen.absorbed && len(starts) == planned && s.place(f, many) {
				starts = append(starts, many)
			}
			// So many change too slowly to show that they last.
			if !seen.covers(f) || s.Work > limit || k == planned && !by.tried(seen.kept) {
				return findings{doubt: Unsettled}
			}
			split |= members(seen.kept) & f.perishable()
			if !slices.ContainsFunc(found.runs, func(r longRun) bool { return r.members == members(seen.kept) && split&^r.split == 0 }) {
				unknown := slices.Repeat([]number.Number{number.Unknown()}, len(f.averaged))
				found.runs = append(found.runs, longRun{members: members(seen.kept), last: start, averages: unknown, split: split})
			}
		}
		return found
	})
}

// lasting gives the states that last at every end.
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
	by.share = majority
	loosely := s.read(f, by, stage)
	return loosely, f.among(loosely.kept&^seen.kept|loosely.lost&^seen.lost) & s.web.populations
}

// perishable are the populations whose draws have no known mean logarithm. One draw in thousands may wipe them out, which a trial would miss.
func (f *face) perishable() (states Set) {
	for i := range f.logged.All() {
		if f.parts[i].whole.Contains(growth.Unknown) {
			states |= system.Only(i)
		}
	}
	return states
}
