package community

import (
	"math"
	"slices"

	"trophic/sim/analyze/internal/number"
	"trophic/sim/analyze/internal/simulate"
	"trophic/sim/internal/system"
	"trophic/sim/work"
)

const (
	// So many attractors whose averages have an error are followed further at full effort.
	mostRefined = 2
	// Two attractors are one if no average differs by more than its margin and this share.
	// A margin for what is left of the way there.
	sameAttractor = 1e-3
)

// trajectories follows a face without its noise, from the given start or from many.
func (s *Solver) trajectories(f *face, q question) findings {
	if q == fromTheStart {
		return s.remember(f, q, func() (found findings) {
			s.addTrajectory(&found, f, q, s.startOn(f), s.setting.Effort)
			return found
		})
	}
	return s.remember(f, q, func() (found findings) {
		limit := s.workLimit(f, q)
		for _, start := range s.starts(f, q) {
			if !s.leadsToOneOf(found.runs, f, q, start) {
				s.addTrajectory(&found, f, q, start, min(s.setting.Effort, simulate.Rough))
			}
			if s.Work > limit {
				found.doubt = max(found.doubt, s.overBudget())
			}
			if found.doubt == Pending || s.Work > limit || work.Pause(s.ctx) != nil {
				return found
			}
		}
		for k, r := range found.runs {
			inexact := slices.ContainsFunc(r.averages, func(a number.Number) bool { return a.Error > 0 })
			if inexact && s.setting.Effort == simulate.Full && r.members == f.states&s.web.populations && k < mostRefined {
				var better findings
				s.addTrajectory(&better, f, q, r.last, simulate.Full)
				if better.doubt == None && better.runs != nil {
					found.runs[k] = better.runs[0]
				}
			}
		}
		return found
	})
}

// leadsToOneOf reports whether a coarse trajectory, at a fraction of the cost of a fine one, ends on a long run that is known.
func (s *Solver) leadsToOneOf(known []longRun, f *face, q question, start []float64) bool {
	if known == nil || s.setting.Effort != simulate.Full {
		return false
	}
	var glimpse findings
	s.follow(&glimpse, f, q, start, simulate.Settings{Effort: simulate.Rough, Coarse: true})
	return glimpse.doubt == None && glimpse.runs != nil && slices.ContainsFunc(known, func(r longRun) bool {
		// Where some are lost, the others' community is found on its own face.
		return r.same(glimpse.runs[0]) || q == withLosses && r.members == glimpse.runs[0].members && r.members != f.states&s.web.populations
	})
}

// outlook tells what is known of the smaller face on which just some of a face's states stay. Both sets count the face's own states.
func (s *Solver) outlook(f *face) func(stays system.Set) simulate.Outlook {
	return func(stays system.Set) (o simulate.Outlook) {
		members, pool := f.among(stays)&s.web.populations, f.states&s.web.populations
		if members == pool || s.web.closure(members) != members {
			return o
		}
		o.Coupled = f.own(s.faceOf(members).coupled(pool &^ members))
		o.Attracts = func() bool {
			ends := s.uninvaded(s.communities(members), pool)
			return len(ends) == len(s.communities(members)) && len(ends) > 0 && !slices.ContainsFunc(ends, func(e End) bool { return !e.settled() })
		}
		return o
	}
}

// addTrajectory adds where a start leads to the findings, unless that is there already.
func (s *Solver) addTrajectory(found *findings, f *face, q question, start []float64, effort simulate.Effort) {
	settings := simulate.Settings{Effort: effort, Coarse: s.setting.Effort == simulate.Rough || f.noisy(s.params)}
	settings.Loose = q == withLosses && settings.Coarse
	s.follow(found, f, q, start, settings)
}

func (s *Solver) follow(found *findings, f *face, q question, start []float64, settings simulate.Settings) {
	effort := settings.Effort
	settings.Extrapolate = q == withLosses
	if q == withLosses || q == nearEveryFace {
		settings.Outlook = s.outlook(f)
	}
	trajectory, err := f.simulation().Trajectory(s.ctx, s.params, start, settings, &s.Work)
	if err == nil && trajectory.Ending == simulate.Unsettled && effort < s.setting.Effort && found.doubt == None && !f.noisy(s.params) {
		settings.Effort = s.setting.Effort
		trajectory, err = f.simulation().Trajectory(s.ctx, s.params, start, settings, &s.Work)
	}
	switch {
	case err != nil || trajectory.Ending == simulate.Unsettled && effort == simulate.Quick:
		found.doubt = Pending
		return
	case trajectory.Ending == simulate.Outside && q != fromTheStart:
		return
	case trajectory.Ending == simulate.Outside || trajectory.Ending == simulate.Unsettled || trajectory.Ending == simulate.Failed:
		found.doubt = Unsettled
		return
	}
	if trajectory.Neutral && (q == fromAnywhere || q == withLosses) {
		found.doubt = max(found.doubt, Neutral)
	}
	r := longRun{averages: trajectory.Averages, last: trajectory.Last, still: trajectory.Still}
	for k, i := range f.list {
		if trajectory.Stays[k] && s.web.populations.Has(i) {
			r.members |= system.Only(i)
		}
	}
	// A state whose inflow has dried up is still a member, with a mean of 0.
	r.members = s.web.closure(r.members) & f.states
	r.doubt = map[simulate.Ending]Doubt{simulate.Escaped: Unbounded, simulate.BlownUp: Explosive}[trajectory.Ending]
	if !slices.ContainsFunc(found.runs, r.same) {
		found.runs = append(found.runs, r)
	}
}

func (r longRun) same(o longRun) bool {
	return r.members == o.members && r.doubt == o.doubt && slices.EqualFunc(r.averages, o.averages, func(a, b number.Number) bool {
		a.Slack += sameAttractor * math.Abs(a.Value)
		return !a.Differs(b)
	})
}
