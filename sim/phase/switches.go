package phase

import (
	"context"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/filippov"
	"trophic/sim/internal/system"
)

// SwitchLine is a stretch of a switching line along which paths behave alike.
type SwitchLine struct {
	Curve Curve
	Flow  Flow
}

// Flow is what paths do at a switching line.
type Flow string

// The flows.
const (
	Crossing Flow = "crossing"
	Sliding  Flow = "sliding"  // both sides lead onto the line
	Escaping Flow = "escaping" // both sides lead away from it

	noSwitch Flow = "" // another condition makes both sides the same
)

// switchPrograms describe one switching surface.
type switchPrograms struct {
	level *expr.Program
	sides *expr.Program // the level's speed below and above, then the difference across it in each state's rate
}

func switchesOf(sys *system.System) []switchPrograms {
	type key struct{}
	return system.Cached(sys, key{}, func() (programs []switchPrograms) {
		switched := filippov.Of(sys)
		for k, s := range switched.Switches {
			if !isSurface(s) {
				continue
			}
			low, high := switched.Branch(k, -1), switched.Branch(k, 1)
			outputs := []expr.Expr{filippov.Speed(s.Written, low), filippov.Speed(s.Written, high)}
			for i := range low {
				outputs = append(outputs, expr.Sub(high[i], low[i]))
			}
			programs = append(programs, switchPrograms{expr.Compile(s.Written), expr.Compile(outputs...)})
		}
		return programs
	})
}

func (c canvas) switches(ctx context.Context) (lines []SwitchLine, tangents []Point, err error) {
	for _, programs := range switchesOf(c.scenario.Model.System()) {
		curves, err := c.surface(programs.level, 0).contour(ctx, c.Window)
		if err != nil {
			return nil, nil, err
		}
		for _, curve := range curves {
			for side := range 2 {
				curve, tangents = cutAtRoots(curve, c.surface(programs.sides, side), tangents)
			}
			lines = append(lines, stretches(curve, c.evaluator(programs.sides))...)
		}
	}
	// A tangent point that is on no line was found where the switch has no effect.
	tangents = slices.DeleteFunc(tangents, func(p Point) bool {
		return !slices.ContainsFunc(lines, func(line SwitchLine) bool { return slices.Contains(line.Curve, p) })
	})
	return lines, tangents, nil
}

// cutAtRoots puts the roots of f into the curve, and adds them to found.
func cutAtRoots(curve Curve, f surface, found []Point) (Curve, []Point) {
	cut := Curve{curve[0]}
	for k, to := range curve[1:] {
		if a, b := f.at(curve[k]), f.at(to); straddle(a, b) {
			if p, ok := f.root(a, b); ok {
				cut, found = append(cut, p), append(found, p)
			}
		}
		cut = append(cut, to)
	}
	return slices.Compact(cut), found
}

// stretches splits a curve where its flow changes.
func stretches(curve Curve, sides func(Point) []float64) []SwitchLine {
	var lines []SwitchLine
	for k, to := range curve[1:] {
		flow := flowOf(sides(mix(curve[k], to, 0.5)))
		if last := len(lines) - 1; last >= 0 && lines[last].Flow == flow {
			lines[last].Curve = append(lines[last].Curve, to)
		} else {
			lines = append(lines, SwitchLine{Curve{curve[k], to}, flow})
		}
	}
	return slices.DeleteFunc(lines, func(line SwitchLine) bool { return line.Flow == noSwitch })
}

func flowOf(sides []float64) Flow {
	switch low, high, differences := sides[0], sides[1], sides[2:]; {
	case !slices.ContainsFunc(differences, func(d float64) bool { return d != 0 }):
		return noSwitch
	case low > 0 && high < 0:
		return Sliding
	case low < 0 && high > 0:
		return Escaping
	}
	return Crossing
}
