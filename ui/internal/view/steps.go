package view

import (
	"math"
	"slices"

	"trophic/sim/live"
	"trophic/sim/phase"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

const (
	cobwebSteps    = 24  // on screen; more would blot out the curve in chaos
	printWebSteps  = 100 // and in print
	columnsPerStep = 2   // with less room, the lines between a map's points would hide them
	printedSteps   = 200 // and so would they in a figure of more steps
)

// stepLayers draws a map's path against time as points, which pale lines join while there is room.
func (c TimeChart) stepLayers(curve scene.Line, axis scene.Axis) []scene.Layer {
	points, steps := curve, axis.Max-axis.Min
	points.Points = true
	if c.inPrint() && steps > printedSteps || !c.inPrint() && columnsPerStep*steps > float64(c.Columns) {
		return []scene.Layer{points}
	}
	return []scene.Layer{points, scene.Line{X: curve.X, Y: curve.Y, Color: curve.Color.Soft(), Stroke: curve.Stroke}}
}

// cobweb goes up or down from the diagonal to each next value, and across to the diagonal again.
func cobweb(times, values []float64, color cell.Color) scene.Line {
	web := scene.Line{Color: color}
	for k := 1; k < len(times); k++ {
		if x, next := values[k-1], values[k]; times[k] == times[k-1]+1 {
			web.X, web.Y = append(web.X, x, x, next), append(web.Y, x, next, next)
		} else {
			web.X, web.Y = append(web.X, math.NaN()), append(web.Y, math.NaN())
		}
	}
	return web
}

// stepTrail is Trail for a map: its points, or with one state the cobweb of its latest steps, or of its first if it is shown whole.
func stepTrail(path *live.Snapshot, x, y int, whole bool) (layers []scene.Layer) {
	line := func(trace live.Trace, color cell.Color) scene.Line {
		trace = trace.From(path.Time - path.Scenario.TEnd)
		if y >= 0 {
			return scene.Line{X: trace.Values[x], Y: trace.Values[y], Color: color, Points: true}
		}
		from, to := max(len(trace.Times)-cobwebSteps, 0), len(trace.Times)
		if whole {
			from, to = 0, to-from
		}
		web := cobweb(trace.Times[from:to], trace.Values[x][from:to], color)
		web.Fade = !whole
		return web
	}
	for _, overlay := range path.Overlays {
		layers = append(layers, line(overlay.Trace, cell.Dim))
	}
	now := scene.Point{Marker: scene.Plus, Color: cell.Text}
	now.X, _ = path.Trace.Last(x)
	now.Y = now.X
	if y >= 0 {
		now.Y, _ = path.Trace.Last(y)
	}
	return append(layers, line(path.Trace, cell.Text), now)
}

// isCobweb reports whether the upright axis is the next value of a map's one state.
func (p *phasePlane) isCobweb() bool { return p.y < 0 && p.Model.IsMap() }

// cobwebAxis has the range of the level axis, unless another was chosen.
func (p *phasePlane) cobwebAxis(level, chosen scene.Axis) scene.Axis {
	if chosen.Min == chosen.Max {
		chosen = level
	}
	chosen.Label = p.Model.States[p.x].Symbol + "(t+1)"
	return chosen
}

// drawCobweb takes the graph of the change in one step.
func (p *phasePlane) drawCobweb(raster scene.Raster, graph []phase.Curve) drawing {
	state := p.Model.States[p.x]
	d := drawing{table: newTable("feature", state.Name, state.Name+"(t+1)")}
	ends := []float64{raster.X0, raster.X1}
	d.line("diagonal", scene.Line{X: ends, Y: ends, Color: cell.Dim, Stroke: scene.Dashed, Label: "no change"})
	xs, ys := joined(graph)
	for k, x := range xs {
		ys[k] += x
	}
	d.line("map", scene.Line{X: xs, Y: ys, Color: cell.Species(p.x), Label: "next " + state.Symbol})
	for i, o := range p.trajectories {
		if live := i <= len(p.Origin().Overlays); p.print || !live {
			steps := min(len(o.times), cobwebSteps)
			if p.print {
				steps = min(len(o.times), printWebSteps)
			}
			d.line(o.name, cobweb(o.times[:steps], o.values[p.x], cell.Dim))
		}
	}
	p.drawEquilibria(&d, func(x, y float64) bool { return raster.Index(x, y) >= 0 })
	return d
}

// withoutSliding keeps a portrait's switches as plain lines, since a map steps over them.
func withoutSliding(portrait phase.Picture) phase.Picture {
	portrait.Switches, portrait.Tangents = slices.Clone(portrait.Switches), nil
	for k := range portrait.Switches {
		portrait.Switches[k].Flow = phase.Crossing
	}
	return portrait
}

func (p *phasePlane) howToReadSteps() []string {
	notes := []string{"Dots are steps, and arrows point to the next."}
	if p.isCobweb() {
		notes = []string{"Each step goes to the curve, and across to the diagonal.", "Equilibria lie where the two meet."}
	}
	if p.Random() {
		notes = append(notes, "Curves take each draw at its mean.")
	}
	return notes
}

// orbitLayers is a map's orbit diagram: the values on which its path ends up.
func (b *bifurcations) orbitLayers(state int) []scene.Layer {
	dots := scene.Scatter{Color: cell.Species(state), Label: "long run"}
	for _, column := range b.Peaks {
		for _, value := range column.Values[state] {
			dots.X, dots.Y = append(dots.X, column.Param), append(dots.Y, b.height(value, state))
		}
	}
	layers := []scene.Layer{dots}
	for _, c := range b.lasting() { // which the path from this start may not reach
		layers = append(layers, b.maxima(c, state))
	}
	return layers
}
