package community

import (
	"slices"

	"trophic/sim/analyze/internal/simulate"
	"trophic/sim/internal/system"
)

// A state under this share of its size at the given start is rare: too rare to act on the others, or to count as kept.
const scarce = 1e-5

// A start makes some states this much smaller than others. An outsider that cannot invade has no time to do harm from there.
const farApart = 1e-7

// outlook tells what is known of the smaller face on which just some of a face's states stay. Both sets count the face's own states.
func (s *Solver) outlook(f *face) func(stays system.Set) simulate.Outlook {
	return func(stays system.Set) (o simulate.Outlook) {
		members, pool := f.among(stays)&s.web.populations, f.states&s.web.populations
		if members == pool || s.web.closure(members) != members {
			return o
		}
		for i := range s.faceOf(members).coupled(pool &^ members).All() {
			o.Coupled |= system.Only(slices.Index(f.list, i))
		}
		o.Attracts = func() bool {
			ends := s.uninvaded(s.communities(members), pool)
			return len(ends) == len(s.communities(members)) && len(ends) > 0 && !slices.ContainsFunc(ends, func(e End) bool { return !e.settled() })
		}
		return o
	}
}

// settled reports whether some starts lead to the end, and it is known who is in it.
func (e End) settled() bool { return e.sure && e.Maybe == 0 }

// among turns a set that counts the face's own states into one of the web's.
func (f *face) among(own system.Set) (states Set) {
	for k := range own.All() {
		states |= system.Only(f.list[k])
	}
	return states
}

// The shares of a trial's paths that count as most, clear of one half by their error, and as nearly all.
const most, nearlyAll = 0.6, 0.9

// reading is who a trial's paths plainly keep and lose, counting the face's own states.
type reading struct{ kept, lost system.Set }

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
			r.lost |= system.Only(k)
		}
	}
	outlook := s.outlook(f)(system.Every(len(given)) &^ r.lost)
	known := func() bool {
		frozen := !slices.ContainsFunc(r.kept.List(), func(k int) bool { return tracked[k] && !stage.States[k].Frozen })
		gone := !slices.ContainsFunc(r.lost.List(), func(k int) bool { return !stage.States[k].Dying() })
		return frozen && gone || by.tried != nil && by.tried(r.kept) || outlook.Attracts != nil && outlook.Attracts()
	}
	if stage.Overtakes(outlook.Coupled) || !stage.Long && !(r.covers(f) && known()) {
		return reading{}
	}
	return r
}

func (r reading) covers(f *face) bool { return r.kept|r.lost == system.Every(len(f.list)) }
