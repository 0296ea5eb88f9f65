package community

import (
	"iter"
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
	if s.watched().noisy(s.params) && s.setting.Effort == simulate.Quick {
		return Pending
	}
	if v.LastsFrom = s.startThat(i, true); v.LastsFrom != nil {
		v.LostFrom = s.startThat(i, false)
	}
	switch {
	case v.LostFrom != nil:
		return None
	case s.setting.Effort == simulate.Quick:
		return Pending
	}
	return Unshown
}

// startThat finds a start that keeps a state, or one that loses it. Each start is simulated once for all the states.
func (s *Solver) startThat(i int, keeps bool) []float64 {
	f, c := s.watched(), s.confirmation()
	serves := func(seen shown) bool { return keeps && seen.kept.Has(i) || !keeps && seen.lost.Has(i) }
	if k := slices.IndexFunc(c.shown, serves); k >= 0 {
		return c.shown[k].start
	}
	for start := range s.candidates(f, func(e End) bool { in, _, _ := s.presence(e, i); return in == keeps }) {
		whole, before := s.whereElse(f, start), s.Work
		if slices.ContainsFunc(c.shown, func(seen shown) bool { return slices.Equal(seen.start, whole) }) {
			continue
		}
		// The search may cost as much again as the limit on the rest.
		if s.ctx.Err() != nil || c.spent > limits[s.setting.Effort].work {
			break
		}
		seen := s.show(f, start)
		c.shown, c.spent = append(c.shown, shown{whole, f.among(seen.kept), f.among(seen.lost)}), c.spent+s.Work-before
		if serves(c.shown[len(c.shown)-1]) {
			return whole
		}
	}
	return nil
}

// candidates yields the given start, then points ever nearer to each end that is wanted, then scattered ones. Those with few digits come first.
func (s *Solver) candidates(f *face, wanted func(End) bool) iter.Seq[[]float64] {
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
		for _, e := range s.ends(s.pool) {
			if e.observed && e.sure && wanted(e) && f.noisy(s.params) && !offer(s.near(e.Community, f, given, 0), 3) {
				return
			}
		}
		for _, near := range []struct {
			rare   float64
			digits int
		}{{1e-2, 2}, {1e-4, 4}, {1e-10, 12}, {1e-30, 12}} {
			for _, e := range s.ends(s.pool) {
				if e.sure && wanted(e) && !offer(s.near(e.Community, f, given, near.rare), near.digits) {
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

// show simulates from a start. With noise, most paths must agree.
func (s *Solver) show(f *face, start []float64) (seen reading) {
	if !f.noisy(s.params) {
		trajectory, _ := f.simulation().Trajectory(s.ctx, s.params, start, simulate.Settings{Effort: s.setting.Effort, Coarse: true, Outlook: s.outlook(f)}, &s.Work)
		for k, stays := range trajectory.Stays {
			*map[bool]*Set{true: &seen.kept, false: &seen.lost}[stays] |= system.Only(k)
		}
		return seen
	}
	by := reader{share: majority, holds: func(t simulate.Tendency) bool { return t.Steady() && (!t.Rising() || t.Soaring()) }}
	f.simulation().Trial(s.ctx, s.params, start, s.setting.Seed, s.setting.Effort, &s.Work, func(stage simulate.Stage) bool {
		seen = s.read(f, by, stage)
		return seen.covers(f)
	})
	return seen
}
