package view

import (
	"math"
	"slices"

	"trophic/sim/branch"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/naming"
	"trophic/ui/internal/scene"
)

const (
	mostTagged = 5 // bifurcations with their values beside them; more would hide a cascade
	mostMarked = 12
	markWidth  = 0.04 // of the range: two columns of a small chart
	gapInset   = 0.02 // of an axis, which keeps the mark of a gap off the frame
	gapLabel   = "not followed"
)

var bifurcationMarkers = map[branch.EventKind]scene.Marker{
	branch.Transcritical: scene.Disc, branch.Fold: scene.Triangle, branch.Pitchfork: scene.OpenTriangle,
	branch.Hopf: scene.Bullseye, branch.BoundaryEquilibrium: scene.Diamond,
	branch.CycleFold: scene.OpenDiamond, branch.PeriodDoubling: scene.Square, branch.Torus: scene.DoubleRing, branch.Homoclinic: scene.Cross,
	branch.Cusp: scene.Triangle, branch.BogdanovTakens: scene.Square, branch.Bautin: scene.Diamond,
}

// eventHeight puts a bifurcation of cycles at the top of its cycle.
func (b *bifurcations) eventHeight(e branch.Event, state int) float64 {
	if e.High != nil {
		return b.height(e.High[state], state)
	}
	return b.height(e.Point[state], state)
}

// near reports whether the marks of two values of the parameter would overlap.
func (b *bifurcations) near(p, q float64) bool {
	return math.Abs(b.x.Share(p)-b.x.Share(q)) < markWidth
}

// crowded reports whether an attractor is drawn by its peaks, and has too many bifurcations to mark them all.
func (b *bifurcations) crowded() bool { return len(b.Peaks) > 0 && len(b.Events) > mostMarked }

// marked are the bifurcations to draw. In a crowd, one of cycles gives way to an earlier one of its kind nearby.
func (b *bifurcations) marked() (events []branch.Event) {
	for _, e := range b.Events {
		hides := func(earlier branch.Event) bool { return earlier.Kind == e.Kind && b.near(earlier.Param, e.Param) }
		if !b.crowded() || e.High == nil || !slices.ContainsFunc(events, hides) {
			events = append(events, e)
		}
	}
	return events
}

func (b *bifurcations) eventLayers(state int) (layers []scene.Layer) {
	events, bottom := b.marked(), inset(b.axis(state), math.Inf(-1))
	for i, e := range events {
		point := scene.Point{X: e.Param, Y: b.eventHeight(e, state), Marker: bifurcationMarkers[e.Kind], Color: cell.Warn}
		point.Label = naming.Point(e)
		if e.Criticality == branch.Subcritical {
			point.Marker = scene.Ring
		}
		if b.crowded() && e.High != nil { // out of the cascade's way
			point.Y = bottom
		} else if len(events) <= mostTagged || !slices.ContainsFunc(events[:i], func(earlier branch.Event) bool { return earlier.Kind == e.Kind }) {
			point.Tag = b.Model.Params[b.param].Symbol + "=" + cell.Number(e.Param, 3)
		}
		layers = append(layers, point)
	}
	return layers
}

// inset is the nearest value that is clear of an axis's ends. It is the upper one for NaN.
func inset(axis scene.Axis, value float64) float64 {
	if math.IsNaN(value) {
		value = axis.Max
	}
	return min(max(value, axis.At(gapInset)), axis.At(1-gapInset))
}

func gapMark(panel scene.Panel, x, y float64) scene.Point {
	return scene.Point{X: inset(panel.X, x), Y: inset(panel.Y, y), Marker: scene.Query, Color: cell.Bad, Label: gapLabel}
}

// gapLayers marks each gap at its place or, if it has none, along the top.
func (b *bifurcations) gapLayers(panel scene.Panel, state int) (layers []scene.Layer) {
	var marks []scene.Point
	for _, g := range b.Gaps {
		height := math.NaN()
		if g.Point != nil {
			height = b.height(g.Point[state], state)
		}
		mark := gapMark(panel, g.Lo/2+g.Hi/2, height)
		if g.Lo < g.Hi {
			layers = append(layers, scene.Line{X: []float64{g.Lo, g.Hi}, Y: []float64{mark.Y, mark.Y}, Color: cell.Bad.Muted(), Stroke: scene.Dashed})
		}
		if !slices.ContainsFunc(marks, func(p scene.Point) bool { return p.Y == mark.Y && b.near(p.X, mark.X) }) {
			marks = append(marks, mark)
		}
	}
	for _, mark := range marks {
		layers = append(layers, mark)
	}
	return layers
}
