package community

import (
	"cmp"
	"math"
	"slices"

	"trophic/sim/analyze/internal/number"
	"trophic/sim/analyze/internal/simulate"
	"trophic/sim/internal/system"
	"trophic/sim/work"
)

const (
	// A search starts from the given start, near each equilibrium, and from so many
	// points that lie within this factor of one of those.
	scatteredStarts, scatter = 6, 30.0
	// With noise on every state, it takes only so many of them.
	noisyStarts = 4
	// So many attractors whose averages have an error are followed further at full effort.
	mostRefined = 2
	// A start is moved by up to this share, off any equilibrium or line of symmetry.
	nudge = 0.02
	// Two attractors are one if no average differs by more than its margin and this share.
	sameAttractor = 1e-3
)

// trajectories follows a face without its noise, from the given start or from many.
func (s *Solver) trajectories(f *face, q question) findings {
	if q == fromTheStart {
		return s.remember(f, q, func() (found findings) {
			s.addTrajectory(&found, f, q, f.pick(s.setting.Start), s.setting.Effort)
			return found
		})
	}
	return s.remember(f, q, func() (found findings) {
		for _, start := range s.starts(f) {
			s.addTrajectory(&found, f, q, start, min(s.setting.Effort, simulate.Rough))
			if found.doubt == Pending || work.Pause(s.ctx) != nil {
				break
			}
		}
		for k, r := range found.runs {
			inexact := slices.ContainsFunc(r.averages, func(a number.Number) bool { return a.Error > 0 })
			if inexact && s.setting.Effort == simulate.Full && r.members == f.states&s.web.populations && k < mostRefined {
				var better findings
				s.addTrajectory(&better, f, q, r.last, simulate.Full)
				if better.doubt == None {
					found.runs[k] = better.runs[0]
				}
			}
		}
		return found
	})
}

func (s *Solver) starts(f *face) [][]float64 {
	anchors := []Anchor{{Point: s.setting.Start}}
	if s.setting.Equilibria != nil {
		anchors = append(anchors, s.setting.Equilibria(f.states&s.web.populations)...)
	}
	starts := make([][]float64, len(anchors)+scatteredStarts)
	for k := range starts {
		starts[k] = f.pick(anchors[k%len(anchors)].Point)
		if k < len(anchors) && anchors[k].Stable {
			continue
		}
		for c, x := range starts[k] {
			if x == 0 && k > 0 {
				x = nudge * cmp.Or(s.setting.Start[f.list[c]], 1)
			}
			if offset := 2*system.Spread(k, c) - 1; k < len(anchors) {
				starts[k][c] = x * (1 + nudge*offset)
			} else {
				starts[k][c] = x * math.Pow(scatter, offset)
			}
		}
	}
	return starts
}

// addTrajectory adds where a start leads to the findings, unless that is there already.
func (s *Solver) addTrajectory(found *findings, f *face, q question, start []float64, effort simulate.Effort) {
	settings := simulate.Settings{Effort: effort, Coarse: s.setting.Effort == simulate.Rough || f.noisy(s.params), Extrapolate: q == withLosses}
	trajectory, err := f.simulation().Trajectory(s.ctx, s.params, start, settings, &s.Work)
	if err == nil && trajectory.Ending == simulate.Unsettled && effort < s.setting.Effort && found.doubt == None && !f.noisy(s.params) {
		settings.Effort = s.setting.Effort
		trajectory, err = f.simulation().Trajectory(s.ctx, s.params, start, settings, &s.Work)
	}
	switch {
	case err != nil || trajectory.Ending == simulate.Unsettled && effort == simulate.Quick:
		found.doubt = Pending
		return
	case trajectory.Ending == simulate.Unsettled || trajectory.Ending == simulate.Failed:
		found.doubt = Unsettled
		return
	}
	r := longRun{averages: trajectory.Averages, last: trajectory.Last}
	for k, i := range f.list {
		if trajectory.Stays[k] && s.web.populations.Has(i) {
			r.members |= system.Only(i)
		}
	}
	if trajectory.Ending == simulate.Escaped {
		r.doubt = Explosive
	}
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

// observe replaces ends that invasion rates leave open by those that trajectories from
// many starts settle on, if there is no noise and all keep the same populations.
// If they differ there may be yet other ends. A population whose rate is 0 stays in doubt.
func (s *Solver) observe(pool Set, ends []End) []End {
	open := func(e End) bool { return e.Doubt == Neutral || e.Doubt == Unsettled || e.Doubt == TooMany }
	if !slices.ContainsFunc(ends, open) || s.faceOf(pool).noisy(s.params) {
		return ends
	}
	f := s.faceOf(pool)
	found := s.trajectories(f, fromAnywhere)
	if found.doubt != None {
		for k := range ends {
			ends[k].pending = ends[k].pending || found.doubt == Pending
		}
		return ends
	}
	var marginal Set
	var certain []End
	for _, e := range ends {
		if e.sure {
			marginal |= e.Maybe
			certain = append(certain, e)
		}
	}
	seen := make([]End, len(found.runs))
	for k, r := range found.runs {
		seen[k] = End{Community: r.community(f), Maybe: r.members & marginal, sure: true, observed: true}
	}
	if slices.ContainsFunc(seen, func(e End) bool { return e.Members != seen[0].Members }) {
		return append(seen, ends...)
	}
	return append(seen, certain...)
}
