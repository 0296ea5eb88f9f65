package community

import (
	"cmp"
	"math"
	"slices"

	"trophic/sim/analyze/internal/memo"
	"trophic/sim/analyze/internal/simulate"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
	"trophic/sim/internal/roots"
	"trophic/sim/internal/system"
)

const (
	// A search starts from the given start, near each equilibrium, and from so many
	// points that lie within this factor of one of those.
	// The counts here are budgets, since each start costs a trajectory. No number of them proves that no attractor is missed.
	scatteredStarts, scatter = 6, 30.0
	// So many more start beside smaller communities, the richest first.
	mostInvasions = 6
	// A map, which searches at thousands of points, takes fewer.
	roughStarts = 2
	// With noise on every state the attractors only suggest where to try paths, and so many starts will do.
	noisyStarts = 4
	// A start is moved by up to this share, off any equilibrium or line of symmetry.
	// It stays in the same basin, and an instability needs only four e-foldings to show.
	nudge = 0.02
	// A start makes some states this much smaller than others. An outsider that cannot invade has no time to do harm from there.
	farApart = 1e-7
)

// starts lists points of the face that are inside the space, the given start first.
func (s *Solver) starts(f *face, q question) (starts [][]float64) {
	given := s.startOn(f)
	anchors := []Anchor{{Point: f.spread(given)}}
	if s.setting.Equilibria != nil {
		anchors = append(anchors, s.setting.Equilibria(f.states&s.web.populations)...)
		slices.SortStableFunc(anchors[1:], func(a, b Anchor) int { return map[bool]int{true: -1}[a.Stable] - map[bool]int{true: -1}[b.Stable] })
	}
	scattered := scatteredStarts
	if s.setting.Effort == simulate.Rough {
		scattered = roughStarts
	}
	for k := range len(anchors) + scattered {
		start := f.pick(anchors[k%len(anchors)].Point)
		for c, x := range start {
			if x == 0 && k > 0 {
				x = nudge * cmp.Or(given[c], 1)
			}
			switch offset := 2*system.Spread(k, c) - 1; {
			case k >= len(anchors):
				start[c] = max(math.Abs(x), s.typical(f.list[c])) * math.Copysign(math.Pow(scatter, offset), x)
			case !anchors[k].Stable || start[c] == 0:
				start[c] = x * (1 + nudge*offset)
			}
		}
		starts = append(starts, start)
	}
	switch pool := f.states & s.web.populations; q {
	case withLosses:
		starts = slices.Concat(starts, s.invasions(f), s.frozenRests(f))
	case nearEveryFace:
		starts = append(starts, s.withRare(f, s.web.groups(pool))...)
		for _, e := range s.visit(pool).ends {
			if !e.settled() && !e.observed {
				starts = append(starts, s.beside(f, e.Community)...)
			}
		}
	}
	return slices.DeleteFunc(starts, func(start []float64) bool { return !s.place(f, start) })
}

// invasions starts beside smaller communities that can be invaded, since what the invaders make of one may have a
// basin that no scattered start falls in. It takes those that lack one group, or hold a population that every end lacks.
func (s *Solver) invasions(f *face) (starts [][]float64) {
	if s.setting.Effort == simulate.Quick {
		return nil
	}
	pool := f.states & s.web.populations
	below, _ := s.below(pool)
	ends, doomed := s.uninvaded(below, pool), pool
	for _, e := range ends {
		doomed &^= e.Members
	}
	for _, c := range below {
		invaded := !slices.ContainsFunc(ends, func(e End) bool { return e.Community == c })
		if invaded && c.Members != 0 && len(starts) < mostInvasions && (c.Members&doomed != 0 || slices.Contains(s.web.groups(pool), pool&^c.Members)) {
			starts = append(starts, s.beside(f, c)...)
		}
	}
	return slices.DeleteFunc(starts, func(start []float64) bool { return !s.place(f, start) })
}

// frozenRests are the equilibria of a face with its seasons stopped at t = 0, and its events and regimes averaged. They
// stand in for the equilibria that such a face lacks: a periodic response with a small basin often lies near one.
func (s *Solver) frozenRests(f *face) (starts [][]float64) {
	if s.setting.Effort < simulate.Full || !f.inherent.Has(system.Forced|system.Pulsed|system.Jumping|system.Modulated) || f.gaps != nil || f.states&^s.web.nonNegative != 0 {
		return nil
	}
	type key struct{}
	equations := memo.Once(&f.cache, key{}, func() *roots.System {
		return roots.Compile(expr.Replace(f.spec().Smoothed(f.spec().Growth...), map[expr.Expr]expr.Expr{expr.Time(): expr.Zero}))
	})
	// Budgets: some milliseconds, six decades to each side of the start, and a few more trajectories.
	const operations, reach, mostRests = 2_000_000, 1e6, 4
	problem := roots.Problem{Near: s.startOn(f), Budget: operations}
	for _, x := range problem.Near {
		problem.Domain = append(problem.Domain, interval.Interval{Lo: x / reach, Hi: x * reach})
	}
	found, _ := equations.Solver(s.params).Solve(s.ctx, problem) // a cancelled context is reported by whoever made the solver
	for _, root := range found.Roots[:min(len(found.Roots), mostRests)] {
		if start := nudged(root.Point); s.place(f, start) {
			starts = append(starts, start)
		}
	}
	return starts
}

// nudged moves a point off any equilibrium or line of symmetry.
func nudged(point []float64) []float64 {
	for k := range point {
		point[k] *= 1 + nudge*(system.Spread(0, k)-0.5)
	}
	return point
}

// withRare has each set of states rare in turn, and the others at their start.
func (s *Solver) withRare(f *face, sets []Set) (starts [][]float64) {
	for _, states := range sets {
		start := f.spread(s.startOn(f))
		for i := range states.All() {
			start[i] *= farApart
		}
		starts = append(starts, f.pick(start))
	}
	return starts
}

// beside is the start with a community's outsiders rare, and its members where it is known to be. One in doubt has none.
func (s *Solver) beside(f *face, c *Community) [][]float64 {
	if c.inDoubt() {
		return nil
	}
	return [][]float64{s.near(c, f, s.startOn(f), farApart)}
}

// startsBeside has each group rare, and then the outsiders of each end. Paths from common starts can miss
// a community that an outsider destroys while it is common, and cannot invade while it is rare.
func (s *Solver) startsBeside(f *face, ends []End) (starts [][]float64) {
	pool := f.states & s.web.populations
	absent := slices.Clone(s.web.groups(pool))
	for _, e := range ends {
		if e.point != nil && !e.settled() {
			starts = append(starts, s.beside(f, e.Community)...)
		} else {
			absent = append(absent, pool&^e.Members, pool&^e.Members&^e.maybe)
		}
	}
	slices.Sort(absent)
	absent = slices.DeleteFunc(slices.Compact(absent), func(states Set) bool { return states == 0 })
	return slices.DeleteFunc(append(s.withRare(f, absent), starts...), func(start []float64) bool { return !s.place(f, start) })
}

// near is a point beside a community, at which the absent populations have a small share of their start.
// A share of 0 asks for its own point, which for one that noisy paths have shown is their start.
func (s *Solver) near(c *Community, f *face, given []float64, rare float64) []float64 {
	start := slices.Clone(given)
	for k, i := range f.list {
		usual := max(given[k], s.typical(i))
		switch {
		case rare == 0 && c.face.states.Has(i) && c.point[i] != 0:
			start[k] = c.point[i]
		case rare == 0:
		case s.web.populations.Has(i) && !c.Members.Has(i):
			start[k] = rare * usual
		case c.endless.Has(i):
			start[k] = usual / rare / 10
		case c.point != nil && c.face.states.Has(i) && c.point[i] != 0:
			start[k] = c.point[i]
		case c.means != nil && c.Members.Has(i):
			start[k] = c.means[i].Value
		}
	}
	return start
}
