package phase

import (
	"iter"
	"math"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
	"trophic/sim/internal/roots"
	"trophic/sim/internal/space"
	"trophic/sim/internal/system"
	"trophic/sim/model"
)

// The search reaches this share beyond a bound, so that rounding cannot hide an equilibrium that lies on it.
const beyondBound = 1e-9

// faces split the space by which states are 0. A face is the set of those that are not held there.
type faces struct {
	*space.Space
	vanishing system.Set          // the states that a face may lack
	fed       system.Set          // those of them that do not keep their sign by themselves
	domain    []interval.Interval // of each state, on the faces that have it
	inflows   *interval.Machine   // each fed state's rate while it is 0, with time as one more state
}

func facesOf(s model.Scenario, switches []expr.Expr) *faces {
	f, sys := &faces{Space: space.WithoutNoise(s)}, s.System()
	for i, side := range f.Box {
		// A file's at_least = 0 limits the list even where paths can cross it.
		if s.Model.States[i].Domain.Low >= 0 {
			side.Lo = max(side.Lo, 0)
		}
		switch {
		case sys.KeepsSign(i):
			f.vanishing |= system.Only(i)
		// Paths may slide along a switch at 0, as under a harvest if(x > 0, h, 0), and that takes the state's own equation.
		case side.Lo == 0 && !slices.ContainsFunc(switches, func(level expr.Expr) bool { return level.With(expr.State(i), expr.Zero) == expr.Zero }):
			f.vanishing, f.fed = f.vanishing|system.Only(i), f.fed|system.Only(i)
		}
		lo, hi := side.Lo-beyondBound*math.Abs(side.Lo), side.Hi+beyondBound*math.Abs(side.Hi)
		if lo == 0 && f.vanishing.Has(i) {
			lo = roots.Smallest
		}
		f.domain = append(f.domain, interval.Interval{Lo: max(lo, -roots.Largest), Hi: min(hi, roots.Largest)})
	}
	if f.fed != 0 {
		f.inflows = inflowsOf(sys).Machine(interval.Points(s.Params))
	}
	return f
}

func inflowsOf(sys *system.System) *interval.Program {
	type key struct{}
	return system.Cached(sys, key{}, func() *interval.Program {
		rates := make([]expr.Expr, len(sys.Names))
		for i := range rates {
			rates[i] = sys.AtRest().Skeleton[i].With(expr.State(i), expr.Zero).With(expr.Time(), expr.State(len(rates)))
		}
		return interval.Compile(rates...)
	})
}

func (f *faces) interior() system.Set { return system.Every(len(f.domain)) }

// hull is the range of each state over all faces.
func (f *faces) hull() []interval.Interval {
	box := slices.Clone(f.domain)
	for i := range f.vanishing.All() {
		box[i] = interval.Interval{Lo: min(box[i].Lo, 0), Hi: max(box[i].Hi, 0)}
	}
	return box
}

// reach is hull without the 0 of states that keep their sign, for which x > 0 is no switch.
func (f *faces) reach() []interval.Interval {
	box := f.hull()
	for i := range (f.vanishing &^ f.fed).All() {
		box[i].Lo = min(f.domain[i].Lo, box[i].Hi)
	}
	return box
}

// closure adds the states that cannot rest at 0 beside those of a face. That is stricter than
// space.Closure, since an inflow such as (1 − p)μ or max(y − 1, 0) can be 0 without being so everywhere.
func (f *faces) closure(face system.Set) system.Set {
	for before := ^face; face != before && f.fed&^face != 0; {
		before = face
		box := append(f.hull(), interval.Interval{Hi: math.MaxFloat64})
		for i := range face.All() {
			box[i] = f.domain[i]
		}
		for i, inflow := range f.inflows.Eval(box) {
			if f.fed.Has(i) && !inflow.Empty() && !inflow.Contains(0) {
				face |= system.Only(i)
			}
		}
	}
	return face
}

// all yields each face that may hold an equilibrium. The interior comes first and then the
// smallest communities, which matter most if there is no time for all.
func (f *faces) all() iter.Seq[system.Set] {
	return func(yield func(system.Set) bool) {
		if !yield(f.interior()) {
			return
		}
		seen, queue := map[system.Set]bool{f.interior(): true}, []system.Set(nil)
		visit := func(face system.Set) bool {
			face = f.closure(face)
			if seen[face] {
				return true
			}
			seen[face], queue = true, append(queue, face)
			return yield(face)
		}
		for more := visit(f.interior() &^ f.vanishing); more && len(queue) > 0; queue = queue[1:] {
			for i := range (f.vanishing &^ queue[0]).All() {
				more = more && visit(queue[0]|system.Only(i))
			}
		}
	}
}

// box is a face's range of states, or false if the bounds leave none.
func (f *faces) box(face system.Set) ([]interval.Interval, bool) {
	box := slices.Clone(f.domain)
	for i := range (f.interior() &^ face).All() {
		box[i] = interval.Point(0)
	}
	return box, !slices.ContainsFunc(box, interval.Interval.Empty)
}

// stayAtZero reports whether the states that a face lacks are at rest, given the ranges of their rates.
func (f *faces) stayAtZero(face system.Set, rates []interval.Interval) bool {
	for i := range (f.fed &^ face).All() {
		// The rate βSI/N has no value at the origin, and vanishes there all the same.
		known := rates[i].Bounded()
		if known && !rates[i].Contains(0) || !known && f.Feeds(face, i) {
			return false
		}
	}
	return true
}
