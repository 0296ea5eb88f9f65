package view

import (
	"fmt"
	"math"
	"slices"

	"trophic/sim/analyze"
	"trophic/sim/fit"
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
	Strips bool // each state has a panel of its own
	Guides []analyze.Guide
	Data   *fit.Data // nil if there are no measurements

	// The rest is for a terminal, and zero for a figure.
	Columns     int          // of the plot area
	LegendWidth int          // columns for the names of the curves
	Detail      bool         // a narrow chart shows less time, so that noise does not fill it
	Stops       int          // places at which the chart scrolls, across its width
	Before      []scene.Axis // the last frame's Y axes, which are kept while they will do
}

// inPrint reports whether the chart is for a figure, and not a terminal.
func (c TimeChart) inPrint() bool { return c.Columns == 0 }

// Scene draws the last Scenario.TEnd of a path. The curves of each panel come apart, to be
// drawn over the rest: so the tags of bands and marks do not dodge about as they pass.
func (c TimeChart) Scene(path *live.Snapshot) (backdrop scene.Scene, lines [][]scene.Layer) {
	if len(path.Trace.Times) == 0 {
		return scene.Scene{Message: "There is no path to show."}, nil
	}
	states := path.Scenario.Model.States
	x := c.timeAxis(path)
	trace := path.Trace.From(x.Min)
	var curves []curve
	for i, label := range c.labels(path) {
		line := scene.Line{X: trace.Times, Y: c.heights(trace, i), Color: cell.Species(i), Label: label, Tag: states[i].Symbol}
		if c.inPrint() && (path.Scenario.Random() || c.Strips) { // the noise would hide the tag, and a strip's axis has it
			line.Tag = ""
		}
		curves = append(curves, curve{line, i})
	}
	s := scene.Scene{Title: "Path over time", Strips: c.Strips}
	if len(states) > len(curves) {
		s.Notes = append(s.Notes, fmt.Sprintf("Only the first %d of %d states are drawn.", len(curves), len(states)))
	}
	if c.Log && slices.ContainsFunc(trace.Values[:len(curves)], hasNegative) {
		s.Notes = append(s.Notes, "Negative values have no place on a log scale.")
	}
	groups := c.groups(len(curves))
	curves = append(curves, c.overlayCurves(path, curves, x.Min)...)
	for i, group := range groups {
		panel, own := c.panel(path, x, i, group, curves)
		s.Panels, lines = append(s.Panels, panel), append(lines, own)
	}
	return s, lines
}

// A curve is one state of a path.
type curve struct {
	scene.Line
	state int
}

// panel is the chart's nth, which shows a group of states.
func (c TimeChart) panel(path *live.Snapshot, x scene.Axis, nth int, group []int, curves []curve) (panel scene.Panel, lines []scene.Layer) {
	var keys []scene.Layer
	var heights [][]float64
	for _, each := range curves {
		if slices.Contains(group, each.state) {
			heights, lines = append(heights, each.Y), append(lines, c.drawn(path, each.Line, x)...)
		}
		if nth == 0 || slices.Contains(group, each.state) { // the first names them all, ahead of its marks
			keys = append(keys, scene.Line{Color: each.Color, Stroke: each.Stroke, Label: each.Label})
		}
	}
	// A cell has one colour. The main path goes on top, and of it the first state:
	// later ones, higher in a food chain, are more often a flat line at 0.
	slices.Reverse(lines)
	states := path.Scenario.Model.States
	measured, reach := c.measured(path.Scenario.Model, group, x)
	lines = append(lines, measured...)
	y := c.valueAxis(path.Scenario, nth, group, append(heights, reach...))
	switch {
	case c.inPrint() && c.Strips:
		y.Label = states[group[0]].Symbol
	case c.inPrint():
		y.Label = valueLabel(path.Scenario)
	}
	zones, rules := c.guides(states, group)
	marks := history(path, x.Min)
	if nth > 0 {
		marks = lists.Convert(marks, untagged)
	}
	return scene.Panel{X: x, Y: y, Layers: slices.Concat(keys, zones, c.regimes(path, x), marks, rules)}, lines
}

// drawn is a curve as its kind of process has it.
func (c TimeChart) drawn(path *live.Snapshot, curve scene.Line, x scene.Axis) []scene.Layer {
	if path.Scenario.Model.IsMap() {
		return c.stepLayers(curve, x)
	}
	curve.X, curve.Y = c.thinned(curve, x)
	return []scene.Layer{curve}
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

// overlayCurves draws each further path in a colour of its own, leaving out
// the states in which it keeps to the main one.
func (c TimeChart) overlayCurves(path *live.Snapshot, main []curve, from float64) []curve {
	var curves []curve
	for k, overlay := range path.Overlays {
		trace, tag := overlay.Trace.From(from), overlay.Label
		for i := range main {
			line := scene.Line{X: trace.Times, Y: c.heights(trace, i), Color: cell.Species(len(main) + k), Stroke: scene.Dashed}
			if !coincide(line, main[i].Line) {
				line.Label, line.Tag, tag = overlay.Label, tag, ""
				curves = append(curves, curve{line, i})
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
