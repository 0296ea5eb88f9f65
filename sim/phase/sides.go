package phase

import (
	"math"
	"slices"

	"trophic/sim/internal/interval"
)

// mostRegions bounds the combinations of sides that are searched: all 3⁵ of five surfaces.
const mostRegions = 243

// signs is the range of the mode that the equations read.
func (s side) signs() interval.Interval {
	return [...]interval.Interval{below: {Lo: -1, Hi: -1}, above: {Lo: 1, Hi: 1}, along: {Lo: -1, Hi: 1}}[s]
}

// levels is the range of the surface's level.
func (s side) levels() interval.Interval {
	return [...]interval.Interval{below: {Lo: math.Inf(-1)}, above: {Hi: math.Inf(1)}, along: {}}[s]
}

// withSides extends a box of states as form.levelRanges reads it. Sides not given may be any.
func (s *search) withSides(box []interval.Interval, sides []side) []interval.Interval {
	box = slices.Concat(box, slices.Repeat([]interval.Interval{along.signs()}, len(s.form.levels)))
	for k, side := range sides {
		box[len(s.form.field)+k] = side.signs()
	}
	return box
}

// regions lists the combinations of sides that some state may be on, those of the start first.
func (s *search) regions() [][]side {
	var all [][]side
	var extend func(sides []side)
	extend = func(sides []side) {
		switch k := len(sides); {
		case len(all) == mostRegions:
			s.note(noteUnfinished)
		case !s.possible(sides):
		case k == len(s.form.levels):
			all = append(all, slices.Clone(sides))
		default:
			order := []side{below, along, above}
			if s.levels.Eval(s.withSides(interval.Points(s.start), sides))[k].Lo > 0 {
				slices.Reverse(order)
			}
			for _, next := range order {
				extend(append(sides, next))
			}
		}
	}
	extend(nil)
	return all
}

// possible reports whether a state may be on these sides of the first few surfaces.
func (s *search) possible(sides []side) bool {
	constraints, sliding := make([]interval.Constraint, len(sides)), 0
	for k, side := range sides {
		constraints[k] = interval.Constraint{Output: k, Within: side.levels()}
		if side == along {
			sliding++
		}
	}
	box := s.withSides(s.faces.reach(), sides)
	for range sides {
		if !s.levels.Narrow(box, constraints) {
			return false
		}
	}
	return sliding <= len(s.start)
}

// place finds the kind of an equilibrium of a region, and whether it is on the region's edge.
func (s *search) place(box []interval.Interval, sides []side) (kind Kind, onEdge bool) {
	kind = Real
	if slices.Contains(sides, along) {
		kind = Pseudo
	}
	for k, level := range s.levels.Eval(s.withSides(box, sides)) {
		switch {
		case sides[k] == along:
		case level.Empty() || level.Contains(0):
			onEdge = true
		case level.Meet(sides[k].levels()).Empty():
			return Virtual, false
		}
	}
	return kind, onEdge
}
