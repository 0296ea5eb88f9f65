package community

import (
	"math"
	"slices"

	"trophic/sim/analyze/internal/number"
	"trophic/sim/analyze/internal/simulate"
	"trophic/sim/internal/system"
)

// longRun is one long run on a face.
type longRun struct {
	members  Set
	doubt    Doubt
	averages []number.Number // in the order of face.averaged
	last     []float64       // a point of it
	still    bool            // it rests at that point, where any noise vanishes
	split    Set             // the populations whose fate was another on some of its paths
}

// findings are the long runs that were found on a face, first the one from the given start.
type findings struct {
	runs    []longRun
	doubt   Doubt // why there may be others
	scanned bool  // they come from a scan of a line, which intervals could not prove complete
}

// question names what was asked of a face, in the key of the answer.
type question float64

const (
	fromTheStart question = iota
	fromAnywhere
	withLosses    // from anywhere, where some starts are known to lose a population
	nearEveryFace // from anywhere, and from where each group is rare
	againstNoise
	byTrial
	onTheLine
)

func (s *Solver) remember(f *face, q question, compute func() findings) findings {
	key := append(s.startOn(f), float64(q))
	if s.setting.Space.Constraints != nil {
		key = append(key, s.params...)
	}
	sampling := s.setting.Effort
	if q == fromTheStart && f.noisy(s.params) {
		sampling = s.sampling
	}
	if q != onTheLine {
		key = append(key, float64(s.setting.Effort), float64(sampling), math.Float64frombits(s.setting.Seed))
		s.Simulated, s.searched = true, true
	}
	return f.runs.Get(s.params, key, func() (findings, bool) {
		if q != onTheLine && !s.isLastResort(f, q) && s.Work > limits[s.setting.Effort].work {
			return findings{doubt: s.overBudget()}, false
		}
		return compute(), s.ctx.Err() == nil
	})
}

// isLastResort reports whether a question is worth asking over budget: paths with all populations may settle everything.
func (s *Solver) isLastResort(f *face, q question) bool {
	return (q == nearEveryFace || q == byTrial) && f.states == s.pool|s.environment && s.setting.Effort > simulate.Quick && !s.inner
}

// workLimit is the Work at which a search from many starts that begins now is given up.
func (s *Solver) workLimit(f *face, q question) simulate.Work {
	if s.isLastResort(f, q) {
		return s.Work + 2*limits[s.setting.Effort].work
	}
	return s.Work + max(limits[s.setting.Effort].work/2, limits[simulate.Rough].work)
}

// longRuns finds the long run of a face whose populations are known to last.
func (s *Solver) longRuns(f *face, q question) findings {
	if f.states == f.pinned {
		zeros := make([]number.Number, len(f.averaged))
		return findings{runs: []longRun{{members: f.states & s.web.populations, averages: zeros, last: s.startOn(f), still: true}}}
	}
	if found, ok := s.onLine(f); ok && (q == fromAnywhere || found.doubt != Neutral) {
		return found
	}
	if !f.noisy(s.params) {
		return s.trajectories(f, q)
	}
	if found, ok := s.driven(f); ok {
		return found
	}
	if s.setting.Effort == simulate.Quick || s.unsampled {
		return findings{doubt: Pending}
	}
	s.Sampled = true
	return s.remember(f, fromTheStart, func() findings {
		return findings{runs: []longRun{s.sample(f, s.startOn(f))}}
	})
}

func (s *Solver) sample(f *face, start []float64) longRun {
	// A cancelled context is reported by whoever made the solver.
	averages, _ := f.simulation().Sample(s.ctx, s.params, start, s.setting.Seed, s.sampling, &s.Work)
	return longRun{members: f.states & s.web.populations, averages: averages, last: start}
}

// search looks for long runs on a face on which some starts lose a population.
func (s *Solver) search(f *face) findings {
	if found, ok := s.onLine(f); ok {
		return found
	}
	if !f.noisy(s.params) {
		return s.trajectories(f, withLosses)
	}
	return s.remember(f, againstNoise, func() findings { return s.metastable(f) })
}

// decidesAlone reports whether a search could change no fate, given that an end's rates leave open who else joins it.
// If it is the only end, its members last and the others are undecided, whatever they can do once they are common.
func (s *Solver) decidesAlone(f *face, ends []End) bool {
	return s.FatesOnly && s.Sampled && len(ends) == 1 && ends[0].Doubt == None && f.logged == s.web.nonNegative
}

// metastable finds the attractors of the drift near which noisy paths stay for
// long. Noise on every state leads to the boundary in the end, so then a search
// that finds nothing in good time leaves no doubt.
func (s *Solver) metastable(f *face) (found findings) {
	everywhere := !slices.ContainsFunc(f.list, func(i int) bool { return !f.pinned.Has(i) && !f.noisyIn(i, s.params) })
	var attractors findings
	starts := s.starts(f, againstNoise)
	if everywhere {
		starts = starts[:min(len(starts), map[bool]int{true: noisyStarts, false: roughStarts}[s.setting.Effort == simulate.Full])]
	}
	for _, start := range slices.Concat(starts, s.invasions(f), s.frozenRests(f)) {
		s.addTrajectory(&attractors, f, withLosses, start, min(s.setting.Effort, simulate.Rough))
	}
	if !everywhere || attractors.doubt == Pending {
		found.doubt = attractors.doubt
	}
	// Jumps, draws and slow switches can hold the members far from any attractor of the mean drift.
	if members := f.states & s.web.populations; f.inherent.Has(system.Random) && !slices.ContainsFunc(attractors.runs, func(r longRun) bool { return r.members == members }) {
		attractors.runs = append(attractors.runs, longRun{members: members, last: s.startOn(f)})
	}
	for _, r := range attractors.runs {
		switch {
		case r.members != f.states&s.web.populations:
		case r.doubt != None:
			found.runs = append(found.runs, r)
		case s.setting.Effort == simulate.Quick:
			return findings{doubt: Pending}
		default:
			if holds, known := f.simulation().Holds(s.ctx, s.params, r.last, f.own(s.web.populations), s.setting.Seed, s.setting.Effort, &s.Work); holds {
				r = s.sample(f, r.last)
				if everywhere {
					r.doubt = Metastable
				}
				found.runs = append(found.runs, r)
			} else if !known {
				found.doubt = Unsettled
			}
		}
	}
	return found
}

// found makes communities of the long runs that keep all the members. If sure,
// there must be one.
func (s *Solver) found(members Set, f *face, result findings, sure bool) (communities []*Community) {
	for _, r := range result.runs {
		if r.members == members {
			c := r.community(f)
			if c.Doubt == None && !sure && f.isLine() && f.noisy(s.params) && !r.still {
				c.Doubt = Metastable // the way out lies beyond where quadrature stopped
			}
			communities = append(communities, c)
		}
	}
	switch {
	case result.doubt == Neutral:
		return append(communities, doubted(0, members, Neutral)...)
	case result.doubt != None:
		return append(communities, doubted(members, 0, result.doubt)...)
	case sure && len(communities) == 0:
		return doubted(members, 0, Unsettled)
	}
	return communities
}

func (r longRun) community(f *face) *Community {
	c := &Community{Members: r.members, Doubt: r.doubt, face: f, averages: r.averages, still: r.still}
	if r.last != nil {
		c.point = f.spread(r.last)
	}
	if r.doubt == Unbounded || r.doubt == Explosive {
		c.endless = r.members
	}
	return c
}
