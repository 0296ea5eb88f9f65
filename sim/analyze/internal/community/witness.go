package community

import (
	"iter"
	"math"
	"slices"
	"strconv"

	"trophic/sim/analyze/internal/simulate"
	"trophic/sim/internal/system"
)

// shown is a start, with the states that simulation from it plainly keeps and loses.
type shown struct {
	start      []float64
	kept, lost Set
}

// witness finds two starts that show a fate to depend on the start, or says why it cannot.
func (s *Solver) witness(i int, v *Verdict) Doubt {
	f, tried := s.watched(), &s.confirmation().shown
	if f.noisy(s.params) && s.setting.Effort == simulate.Quick {
		return Pending
	}
	// Starts are tried for one state after another, so each is simulated once.
	k := 0
	for start := range s.candidates(f) {
		if k == len(*tried) {
			*tried = append(*tried, s.show(f, start))
		}
		if seen := (*tried)[k]; seen.kept.Has(i) && v.LastsFrom == nil {
			v.LastsFrom = seen.start
		} else if seen.lost.Has(i) && v.LostFrom == nil {
			v.LostFrom = seen.start
		}
		if v.LastsFrom != nil && v.LostFrom != nil {
			return None
		}
		k++
		if s.ctx.Err() != nil || s.Work > witnessBudget*limits[s.setting.Effort].work {
			break
		}
	}
	if s.setting.Effort == simulate.Quick {
		return Pending
	}
	return Unshown
}

// The search for witnesses may cost as much again as the limit on the rest.
const witnessBudget = 2

// candidates yields the given start, then points ever nearer to each end, then scattered ones. Those with few digits come first.
func (s *Solver) candidates(f *face) iter.Seq[[]float64] {
	return func(yield func([]float64) bool) {
		given := s.startOn(f)
		offer := func(start []float64, digits int) bool {
			for k, x := range start {
				start[k], _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
			}
			return !s.place(f, start) || yield(start)
		}
		if !yield(given) {
			return
		}
		for _, near := range []struct {
			rare   float64
			digits int
		}{{1e-2, 2}, {1e-4, 4}, {1e-10, 12}} {
			for _, e := range s.ends(s.pool) {
				if e.sure && !offer(s.near(e, f, given, near.rare), near.digits) {
					return
				}
			}
		}
		for _, start := range s.starts(f, nearEveryFace) {
			if !offer(start, 3) {
				return
			}
		}
	}
}

// near is a point beside an end, at which the absent populations have a small share of their start.
func (s *Solver) near(e End, f *face, given []float64, rare float64) []float64 {
	start := slices.Clone(given)
	for k, i := range f.list {
		usual := max(given[k], s.typical(i))
		switch {
		case s.web.populations.Has(i) && !e.Members.Has(i):
			start[k] = rare * usual
		case e.endless.Has(i):
			start[k] = usual / rare / 10
		case e.point != nil && e.face.states.Has(i) && e.point[i] != 0:
			start[k] = e.point[i]
		case e.means != nil && e.Members.Has(i):
			start[k] = e.means[i].Value
		}
	}
	return start
}

// show simulates from a start. With noise, most paths must agree.
func (s *Solver) show(f *face, start []float64) shown {
	seen := shown{start: s.whereElse(f, start)}
	if !f.noisy(s.params) {
		trajectory, _ := f.simulation().Trajectory(s.ctx, s.params, start, simulate.Settings{Effort: s.setting.Effort, Coarse: true, Attracts: s.attracts(f)}, &s.Work)
		for k, stays := range trajectory.Stays {
			*map[bool]*Set{true: &seen.kept, false: &seen.lost}[stays] |= system.Only(f.list[k])
		}
		return seen
	}
	const most = 0.6  // clear of one half, by the error of a trial's paths
	const scarce = 12 // a path this far below the given start in ln x may be on its way out, however slowly
	const beyondTroughs = 200
	given := s.startOn(f)
	sort := func(stage simulate.Stage) bool {
		seen.kept, seen.lost = 0, 0
		for k, t := range stage.States {
			// The troughs of a noisy cycle can be as deep as a loss, for a while.
			if t.Lost >= most && t.Fall.Negative() && (stage.Long || t.Level < math.Log(start[k])-beyondTroughs) {
				seen.lost |= system.Only(f.list[k])
			} else if t.Lost <= 1-most && t.Steady() && (stage.Long || t.Change.Value > 1) && t.Level > math.Log(given[k])-scarce {
				seen.kept |= system.Only(f.list[k])
			}
		}
		return seen.kept|seen.lost == f.states
	}
	f.simulation().Trial(s.ctx, s.params, start, s.setting.Seed, min(s.setting.Effort, simulate.Rough), &s.Work, sort)
	return seen
}
