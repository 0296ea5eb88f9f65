package cycle

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// All families together may cost so many arithmetic operations: a few seconds. A chaotic model has no end of them.
const mostOperations = 1e9

// Families are the cycles of a problem that have been followed so far.
type Families struct {
	Bifurcations []Bifurcation // within the range
	Gaps         []Gap
	Sampled      []Summary // lasting oscillations that paths reach and no family holds, by rising Param

	problem          *Problem
	reachLo, reachHi float64
	followed         [][]*orbit
	met              map[Kind][]*orbit // the bifurcations, also those outside the range
	unsettled        []float64         // the values at which the path from the start found no end
	surveyed         int               // values so far
	detour           int               // the mean of the last round's explorers, or 0 if it found something new
	queue            []seed
	operations       float64
}

// Gap is a place where something was not followed.
type Gap struct {
	From, To float64
	Reason   string
}

// seed is where a family starts.
type seed struct {
	chart     *chart
	seasons   int
	loop      loop
	doublings int // that led to it
	// A family that is born at a bifurcation leaves it in one direction. Any other is followed both ways.
	born       bool
	direction  loop
	parent     *orbit // whose period it doubles
	asymmetric bool   // it is born at a pitchfork
}

// NewFamilies has none yet.
func NewFamilies(pr *Problem) *Families {
	lo, hi := pr.Reach()
	return &Families{problem: pr, reachLo: lo, reachHi: hi, met: map[Kind][]*orbit{}}
}

// drain follows the queued seeds, and those that they lead to.
func (fs *Families) drain(ctx context.Context) error {
	for len(fs.queue) > 0 && ctx.Err() == nil {
		s := fs.queue[0]
		fs.queue = fs.queue[1:]
		f := &follower{solver: s.chart.solver(s.seasons), found: fs, seed: s}
		if s.born {
			fs.followBorn(ctx, f)
		} else {
			fs.followBothWays(ctx, f)
		}
	}
	return ctx.Err()
}

func (fs *Families) followBorn(ctx context.Context, f *follower) {
	s := f.seed
	origin := &orbit{loop: s.loop, chart: s.chart, seasons: s.seasons, tangent: s.direction, critical: true}
	origin.Summary = origin.outline(f.period(s.loop, f.params(s.loop.param)))
	if s.parent != nil && !fs.worthDoubling(s) {
		fs.addGap(origin.param, origin.param, "The cycle of twice the period was not followed.")
		return
	}
	if s.parent != nil && !f.inRange(origin.param) {
		// A cascade that starts outside the range and leads away from it is left alone.
		f.length = firstStep
		if _, first, ok := f.step(origin); !ok || (first.param > origin.param) == (origin.param > f.hi) {
			return
		}
	}
	if f.follow(ctx, origin) && len(f.orbits) > 1 {
		origin.Multipliers = f.orbits[1].Multipliers
		fs.followed = append(fs.followed, f.orbits)
	}
}

func (fs *Families) followBothWays(ctx context.Context, f *follower) {
	first, ok := f.holding(f.seed.loop, f.seed.loop.param)
	if !ok {
		fs.addGap(f.seed.loop.param, f.seed.loop.param, "A cycle could not be followed.")
	}
	if !ok || fs.holds(first) {
		return
	}
	if !f.follow(ctx, first) {
		return
	}
	family := f.orbits
	if !f.closed {
		reversed := new(*first)
		reversed.tangent = first.tangent.times(-1)
		if !f.follow(ctx, reversed) {
			return
		}
		slices.Reverse(f.orbits)
		family = append(f.orbits, family[1:]...)
	}
	fs.followed = append(fs.followed, family)
}

// meet notes a bifurcation, and reports whether it is new.
func (fs *Families) meet(kind Kind, o *orbit) bool {
	known := slices.ContainsFunc(fs.met[kind], func(old *orbit) bool {
		return math.Abs(old.param-o.param) < 1e-7*fs.problem.scale(o.param) && old.same(o)
	})
	fs.met[kind] = append(fs.met[kind], o)
	return !known
}

// holds reports whether an orbit belongs to a family that has been followed.
func (fs *Families) holds(o *orbit) bool {
	for _, family := range fs.followed {
		for k, b := range family[1:] {
			if between(family[k], b, o) {
				return true
			}
		}
	}
	return false
}

// addBifurcation lists one within the range, once: mirror images have theirs together.
func (fs *Families) addBifurcation(b Bifurcation) {
	known := slices.ContainsFunc(fs.Bifurcations, func(old Bifurcation) bool {
		return old.Kind == b.Kind && math.Abs(old.Param-b.Param) < 2e-6*fs.problem.scale(b.Param) && !(math.Abs(old.Period/b.Period-1) > 1e-3)
	})
	if !known && fs.problem.inRange(b.Param) {
		fs.Bifurcations = append(fs.Bifurcations, b)
	}
}

// addGap joins a gap to those of its reason that no picture could tell from it, and keeps them in order.
func (fs *Families) addGap(a, b float64, reason string) {
	gap := Gap{max(min(a, b), fs.problem.lo), min(max(a, b), fs.problem.hi), reason}
	if gap.From > gap.To {
		return
	}
	fs.Gaps = slices.DeleteFunc(fs.Gaps, func(old Gap) bool {
		touches := old.Reason == reason && old.From <= gap.To+fs.Spacing() && gap.From <= old.To+fs.Spacing()
		if touches {
			gap.From, gap.To = min(gap.From, old.From), max(gap.To, old.To)
		}
		return touches
	})
	if gap.To-gap.From < fineTolerance*fs.problem.scale(gap.From) { // one place, found twice
		gap.To = gap.From
	}
	at, _ := slices.BinarySearchFunc(fs.Gaps, gap, func(a, b Gap) int { return cmp.Compare(a.From, b.From) })
	fs.Gaps = slices.Insert(fs.Gaps, at, gap)
}
