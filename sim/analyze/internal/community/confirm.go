package community

import (
	"slices"

	"trophic/sim/analyze/internal/number"
	"trophic/sim/analyze/internal/simulate"
	"trophic/sim/internal/system"
	"trophic/sim/model"
)

// confirmation is what the path from the start, and the stable equilibria, say against the fates.
type confirmation struct {
	doubts map[int]Doubt
	shown  []shown       // the starts that have been tried as witnesses
	spent  simulate.Work // on those
}

// Confirmed is Fate, held against the stable equilibria and the path from the start. A fate that
// they belie, or that depends on the start without two starts to show it, is Undecided.
func (s *Solver) Confirmed(i int) Verdict {
	v := s.Fate(i)
	v.Proved = s.proved(i, v)
	if v.Absent || v.Fate == model.Undecided {
		return v
	}
	doubt := s.confirmation().doubts[i]
	if v.Fate == model.DependsOnStart {
		doubt = s.witness(i, &v)
	}
	switch doubt {
	case None:
		return v
	case Pending:
		return Verdict{Fate: model.Undecided, Pending: true}
	}
	return Verdict{Fate: model.Undecided, Doubt: doubt}
}

// watched is the face of the pool, with every state that has a fate.
func (s *Solver) watched() *face {
	all := s.web.face(s.pool | s.web.environment)
	return s.web.faceBy(faceKey{(s.pool | s.web.environment&s.web.nonNegative&^s.web.counters).Closure(all.reads), true})
}

func (s *Solver) confirmation() *confirmation {
	if s.checked != nil {
		return s.checked
	}
	s.checked = &confirmation{doubts: map[int]Doubt{}}
	f := s.watched()
	var lasting, dying Set
	for i := range (f.states & s.web.nonNegative).All() {
		switch v := s.Fate(i); {
		case v.Fate == model.Persists && s.web.counters&system.Only(i) == 0:
			lasting |= system.Only(i)
		case v.Fate == model.Extinct && !v.Absorbed:
			dying |= system.Only(i)
		}
	}
	if lasting|dying == 0 || f.states == f.pinned {
		return s.checked
	}
	belie := func(states Set, why Doubt) {
		for i := range states.All() {
			s.checked.doubts[i] = why
		}
	}
	against, why := s.againstTrajectory, AgainstPath
	if f.noisy(s.params) {
		against = s.againstTrial
	} else if s.setting.Stable != nil && !s.web.transient && s.web.equations.IsPlain() {
		for _, point := range s.setting.Stable() {
			if present := system.NonZero(point); present&s.web.populations&^s.pool == 0 {
				belie(lasting&^present|dying&present, AgainstEquilibrium)
			}
		}
	}
	if s.setting.Effort == simulate.Quick {
		why = Pending
	}
	if start := nudged(s.startOn(f)); s.place(f, start) {
		belie(against(f, start, lasting, dying), why)
	}
	return s.checked
}

// againstTrajectory gives the states that a path without noise does not treat as they should be. A path that does not settle says nothing.
func (s *Solver) againstTrajectory(f *face, start []float64, lasting, dying Set) (belied Set) {
	settings := simulate.Settings{Effort: min(s.setting.Effort, simulate.Rough), Coarse: true, Outlook: s.outlook(f)}
	if s.whole != nil && s.whole.dissipative {
		settings.Effort = simulate.Quick // Volterra's function leaves only a slip to catch
	}
	trajectory, _ := f.simulation().Trajectory(s.ctx, s.params, start, settings, &s.Work) // a cancelled context is reported by whoever made the solver
	for k, stays := range trajectory.Stays {
		// What is left of a state whose inflow has been shut off is the solver's error.
		if stays && !f.logged.Has(f.list[k]) && trajectory.Last[k] < number.Rounding*slices.Max(start) {
			continue
		}
		belied |= system.Only(f.list[k]) & map[bool]Set{true: dying, false: lasting}[stays]
	}
	if trajectory.Ending == simulate.BlownUp {
		belied |= lasting | dying
	}
	return belied
}

// againstTrial runs a short trial, and a long one only if that raises a suspicion which then lasts.
func (s *Solver) againstTrial(f *face, start []float64, lasting, dying Set) Set {
	const visible = 50   // a fall in ln x that no transient hides
	const suspicious = 5 // one that should show, where a search may have missed an attractor
	suspects := func(stage simulate.Stage) (belied Set) {
		for k, t := range stage.States {
			i := f.list[k]
			if lasting.Has(i) && t.Dying() || dying.Has(i) && t.Lost == 0 && t.Steady() && -s.Decay(i).Value*stage.Time > map[bool]float64{true: visible, false: suspicious}[s.prove().ends] {
				belied |= system.Only(i)
			}
		}
		return belied
	}
	// A slow loss shows only in a long run, so a fate that a search gave starts with one.
	effort, patient := simulate.Quick, !s.prove().ends && s.setting.Effort > simulate.Quick
	if patient {
		effort = simulate.Rough
	}
	stage, ok := f.simulation().Trial(s.ctx, s.params, start, s.setting.Seed, effort, &s.Work, func(stage simulate.Stage) bool { return stage.Long })
	if ok && suspects(stage) != 0 && s.setting.Effort > simulate.Quick {
		least := stage.Time
		stage, _ = f.simulation().Trial(s.ctx, s.params, start, s.setting.Seed, s.setting.Effort, &s.Work, func(stage simulate.Stage) bool {
			return stage.Time > least && suspects(stage) == 0
		})
	}
	return suspects(stage)
}
