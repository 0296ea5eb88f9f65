package view

import (
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	"trophic/sim/analyze"
	"trophic/sim/live"
	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/scene"
)

const mostCurves = 12 // more could not be told apart, nor named in the legend

// TimeChart says how to draw a path against time.
type TimeChart struct {
	Log    bool
	Guides []analyze.Guide

	// The rest is for a terminal, and zero for a figure.
	Columns int        // of the plot area
	Detail  bool       // a narrow chart shows less time, so that noise does not fill it
	Shaded  bool       // backgrounds show, so a noisy curve can be a thin line over its range
	Stops   int        // places at which the chart scrolls, across its width
	Before  scene.Axis // the last frame's Y axis, which is kept while it will do
}

// inPrint reports whether the chart is for a figure, and not a terminal.
func (c TimeChart) inPrint() bool { return c.Columns == 0 }

// Scene draws the last Scenario.TEnd of a path. The curves come apart, to be
// drawn over the rest: so the tags of bands and marks do not dodge about as they pass.
func (c TimeChart) Scene(path *live.Snapshot) (backdrop scene.Scene, lines []scene.Layer) {
	if len(path.Trace.Times) == 0 {
		return scene.Scene{Message: "There is no path to show."}, nil
	}
	states := path.Scenario.Model.States
	x := c.timeAxis(path)
	trace := path.Trace.From(x.Min)
	var curves []scene.Line
	for i, label := range c.labels(path) {
		curves = append(curves, scene.Line{X: trace.Times, Y: c.heights(trace, i), Color: cell.Species(i), Label: label, Tag: states[i].Symbol})
	}
	s := scene.Scene{Title: "Path over time"}
	if len(states) > len(curves) {
		s.Notes = append(s.Notes, fmt.Sprintf("Only the first %d of %d states are drawn.", len(curves), len(states)))
	}
	if c.Log && slices.ContainsFunc(trace.Values[:len(curves)], hasNegative) {
		s.Notes = append(s.Notes, "Negative values have no place on a log scale.")
	}
	if c.inPrint() && path.Scenario.Random() { // the noise would hide the tags
		for i := range curves {
			curves[i].Tag = ""
		}
	}
	curves = append(curves, c.overlayCurves(path, curves, x.Min)...)
	y := c.valueAxis(path.Scenario, curves)
	var spreads, keys []scene.Layer
	for i, curve := range curves {
		keys = append(keys, scene.Line{Color: curve.Color, Stroke: curve.Stroke, Label: curve.Label})
		if path.Scenario.Model.IsMap() {
			lines = append(lines, c.stepLayers(curve, x)...)
			continue
		}
		if c.showsSpread(path) {
			spreads = append(spreads, c.spread(curve, x))
			curves[i].X, curves[i].Y = c.middle(curve, x)
		} else {
			curves[i].X, curves[i].Y = c.thinned(curve, x)
		}
		lines = append(lines, curves[i])
	}
	// A cell has one colour. The main path goes on top, and of it the first state:
	// later ones, higher in a food chain, are more often a flat line at 0.
	slices.Reverse(lines)
	if c.inPrint() {
		y.Label = valueLabel(path.Scenario)
	}
	zones, rules := c.guides(states)
	s.Panels = []scene.Panel{{X: x, Y: y, Layers: slices.Concat(keys, zones, spreads, history(path, x.Min), rules)}}
	return s, lines
}

func valueLabel(s model.Scenario) string {
	for state := range s.Init {
		if !analyze.HasFate(s, state) {
			return "value"
		}
	}
	return "population"
}

func hasNegative(values []float64) bool {
	return slices.ContainsFunc(values, func(v float64) bool { return v < 0 })
}

// heights are a state's coordinates on the Y axis.
func (c TimeChart) heights(trace live.Trace, state int) []float64 {
	values := trace.Values[state]
	if !c.Log {
		return values
	}
	if !hasNegative(values) {
		return trace.Logs[state]
	}
	return lists.Convert(values, math.Log)
}

// labels name the curves. In a terminal they carry the present values, at a
// fixed width so that the legend stands still, and lose their words if these
// would take a second line.
func (c TimeChart) labels(path *live.Snapshot) []string {
	const swatchWidth = 3 // columns that a legend's entry takes besides its text
	states := path.Scenario.Model.States
	long, short, width := []string{}, []string{}, 0
	for i, state := range states[:min(len(states), mostCurves)] {
		value := ""
		if !c.inPrint() {
			value = fmt.Sprintf(" %-7s", presentValue(path.Trace, i))
		}
		name := state.Symbol
		if state.About != "" {
			name += " " + state.About
		}
		long, short = append(long, name+value), append(short, state.Symbol+value)
		width += swatchWidth + utf8.RuneCountInString(name) + min(len(value), 8)
	}
	if !c.inPrint() && width > c.Columns {
		return short
	}
	return long
}

func presentValue(trace live.Trace, state int) string {
	const tiny = 1e-3 // below this, three digits and an exponent overflow the legend's field
	value, log := trace.Last(state)
	switch {
	case math.Abs(value) >= tiny:
		return cell.Number(value, 3)
	case value < 0:
		return cell.Number(value, 1)
	}
	return cell.NumberFromLog(log, 1)
}

// overlayCurves draws each further path in a colour of its own, leaving out
// the states in which it keeps to the main one.
func (c TimeChart) overlayCurves(path *live.Snapshot, main []scene.Line, from float64) []scene.Line {
	var curves []scene.Line
	for k, overlay := range path.Overlays {
		trace, tag := overlay.Trace.From(from), overlay.Label
		for i := range main {
			curve := scene.Line{X: trace.Times, Y: c.heights(trace, i), Color: cell.Species(len(main) + k), Stroke: scene.Dashed}
			if !coincide(curve, main[i]) {
				curve.Label, curve.Tag, tag = overlay.Label, tag, ""
				curves = append(curves, curve)
			}
		}
	}
	return curves
}

// coincide reports whether two curves agree at all the times that they share.
func coincide(a, b scene.Line) bool {
	const tolerance = 1e-5 // relative; above the solver's error, and far below a dot
	for i, k := 0, 0; i < len(a.X) && k < len(b.X); {
		switch {
		case a.X[i] < b.X[k]:
			i++
		case a.X[i] > b.X[k]:
			k++
		case math.Abs(a.Y[i]-b.Y[k]) > tolerance*math.Abs(b.Y[k]):
			return false
		default:
			i++
		}
	}
	return true
}
