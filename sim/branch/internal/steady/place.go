package steady

import (
	"fmt"
	"math"
	"slices"

	"trophic/sim/internal/system"
)

// sheet is that of a face and sides.
func (f *family) sheet(present system.Set, sides []side) *sheet {
	key := fmt.Sprint(present) + string(sides)
	if f.sheets[key] == nil {
		f.sheets[key] = newSheet(f, present, sides)
	}
	return f.sheets[key]
}

// faceOf is the least face that holds a point.
func (f *family) faceOf(point []float64) system.Set {
	return f.inflows.Closure(system.NonZero(point[:f.states]) | system.Every(f.states)&^f.nonNegative)
}

// sidesOf finds the sides that a place is on. If it may slide, it is along the switches that it touches.
func (f *family) sidesOf(place []float64, slides bool) []side {
	// A share of a level's terms: a margin of a hundred over the step at which Newton's method has converged.
	const touching = 1e-8
	sides := make([]side, len(f.surfaces))
	place = slices.Concat(lifted(place[:f.states+f.free], f.nonNegative), slices.Repeat([]float64{0.5}, len(sides)))
	for k, s := range f.surfaces {
		levels := f.region(sides, f.nonNegative).levels.Machine(f.scenario.Params).Eval(0, place, nil)
		switch level, size := levels[2*k], levels[2*k+1]; {
		case slides && s.isSwitch && math.Abs(level) <= touching*max(size, slices.Min(f.typical)):
			sides[k] = along
		case level >= 0:
			sides[k] = above
		}
	}
	return sides
}

// lifted has those of the given states that are 0 just above it, where 0/0 and 0·ln 0 have values.
func lifted(place []float64, states system.Set) []float64 {
	// Its cube is still a float, and beside any other term it is lost in rounding.
	const justAbove = 1e-100
	place = slices.Clone(place)
	for i := range states.All() {
		if place[i] == 0 {
			place[i] = justAbove
		}
	}
	return place
}
