// Package space works out where a model's states can be, from its equations and its
// start: their signs (signs.go), the bounds that its file declares (bounds.go), its
// conserved totals, and the groups of states that vanish together.
package space

import (
	"math"
	"slices"

	"trophic/sim/internal/interval"
	"trophic/sim/internal/system"
	"trophic/sim/model"
)

// Space is the set of states that an analysis keeps to. It is immutable.
// Beyond system.MostStates states, only its Box says anything.
type Space struct {
	*system.Inflows
	// NonNegative states stay at or above 0. For those also in Presumed that is not
	// proved: it holds near the origin, and along the path from the start.
	NonNegative, Presumed system.Set
	Box                   []interval.Interval // by state
	Totals                []system.Total
	// Constraints are the declared inequalities that hold at the start, and that paths were not found to cross.
	Constraints []Constraint
	Dropped     []string // the other ones, as sentences

	params, start []float64
}

// Of is the space of a scenario.
func Of(s model.Scenario) *Space { return From(s.Model, s.System(), s.Params, s.Init) }

// From is the space of a system that has a model's states and declared bounds.
func From(m *model.Model, sys *system.System, params, start []float64) *Space {
	return New(sys, params, start, declared(m))
}

// WithoutNoise is the space of a scenario's drift as written, which may keep more totals.
func WithoutNoise(s model.Scenario) *Space {
	return New(s.System().Quiet().At(s.Params, s.Init), s.Params, s.Init, declared(s.Model))
}

// New is the space of any system.
func New(sys *system.System, params, start []float64, declared []Constraint) *Space {
	sp := &Space{Inflows: sys.Inflows(params), params: params, start: start, Totals: sys.Totals(params, start)}
	sp.Box = make([]interval.Interval, len(start))
	for i, x := range start {
		sp.Box[i] = interval.Interval{Lo: math.Inf(-1), Hi: math.Inf(1)}
		if sys.KeepsSign(i) && !sys.IsMap() && x >= 0 {
			sp.Box[i].Lo = 0
		}
	}
	if sp.Inflows == nil {
		return sp
	}
	sp.findSigns(sys)
	sp.declare(sys, declared)
	for _, t := range sp.Totals {
		if t.States()&^sp.NonNegative == 0 && slices.Min(t.Weights) >= 0 {
			for i := range t.States().All() {
				sp.Box[i].Hi = min(sp.Box[i].Hi, t.Level/t.Weights[i])
			}
		}
	}
	return sp
}

// Given is a space that its maker knows, as that of a group's shares.
func Given(sys *system.System, params, start []float64, nonNegative system.Set, box []interval.Interval, totals []system.Total) *Space {
	return &Space{Inflows: sys.Inflows(params), NonNegative: nonNegative, Box: box, Totals: totals, params: params, start: start}
}

// On is the space with just the totals that count some of the given states.
func (sp *Space) On(states system.Set) *Space {
	part := *sp
	part.Totals = slices.DeleteFunc(slices.Clone(sp.Totals), func(t system.Total) bool { return t.States()&states == 0 })
	return &part
}

// Contains reports whether a point obeys the bounds and constraints, to within the error of a computed one.
// It does not look at the totals.
func (sp *Space) Contains(point []float64) bool {
	// A margin over the error of a computed point, which may lie on the boundary.
	const tolerance = 1e-9
	for i, side := range sp.Box {
		if margin := tolerance * max(math.Abs(point[i]), math.Abs(sp.start[i])); point[i] < side.Lo-margin || point[i] > side.Hi+margin {
			return false
		}
	}
	return !slices.ContainsFunc(sp.Constraints, func(c Constraint) bool {
		out := c.program.Machine(sp.params).Eval(0, point, nil)
		return !(out[0] <= tolerance*out[1])
	})
}

// Place moves a point into the space, and reports whether it could. States at 0 stay there.
func (sp *Space) Place(point []float64) bool {
	const tries = 40 // each halves what is left of the way to the start, which may be on the boundary
	for range tries {
		if system.Project(point, sp.Totals) && sp.Contains(point) {
			return true
		}
		for i, x := range point {
			// Rare states stay rare, unless a bound forbids it.
			if x != 0 && (x > sp.start[i] || x < sp.Box[i].Lo || sp.lowerConstraints()) {
				point[i] = (x + sp.start[i]) / 2
			}
		}
	}
	return false
}

// lowerConstraints reports whether small sizes can break a constraint.
func (sp *Space) lowerConstraints() bool {
	origin := make([]float64, len(sp.start))
	return slices.ContainsFunc(sp.Constraints, func(c Constraint) bool { return c.State < 0 && !c.holds(sp.params, origin) })
}
