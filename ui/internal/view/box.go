package view

import (
	"math"
	"slices"

	"trophic/sim/live"
	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/scene"
)

// A box is Phase in three dimensions: paths and equilibria among three states, which can be seen from any side.
type box struct {
	states  [3]int
	axes    [3]scene.Axis
	symbols [3]string
	paths   []boxPath
	points  []boxPoint
	shadows bool // paths cast them on the floor, which a terminal's cells could not keep apart
}

type boxPath struct {
	scene.Line             // without X and Y
	values     [][]float64 // by state
}

type boxPoint struct {
	scene.Point // without X and Y
	at          []float64
}

// Triple is the states along the axes of the box: those that were chosen, and then the first. The model must have three.
func (o Options) Triple(m *model.Model) [3]int {
	axes := [3]int{m.StateIndex(o.X), m.StateIndex(o.Y), m.StateIndex(o.Z)}
	if axes[2] == axes[0] || axes[2] == axes[1] {
		axes[2] = -1
	}
	for k := range axes {
		for state := 0; axes[k] < 0; state++ {
			if !slices.Contains(axes[:], state) {
				axes[k] = state
			}
		}
	}
	return axes
}

// boxPicture leaves the scenario's own path and its overlays to the live Trail, except in print.
func (p *phasePlane) boxPicture() Picture {
	b := &box{states: p.options.Triple(p.Model), shadows: p.print && !p.Random()}
	names := []string{"feature"}
	for k, state := range b.states {
		v, axis := p.Model.States[state], p.axis(state).Usable()
		b.axes[k], b.symbols[k], names = axis, v.Symbol, append(names, v.Name)
	}
	table := newTable(names...)
	x, y, z := b.states[0], b.states[1], b.states[2]
	for i, o := range p.trajectories {
		if len(o.times) == 0 || i <= len(p.Origin().Overlays) && !p.print {
			continue
		}
		line := scene.Line{Color: cell.Dim, Points: p.Model.IsMap(), Tag: o.name}
		if i == 0 {
			line.Color, line.Label, line.Tag = cell.Text, "path", ""
		}
		start := lists.Convert(o.values, func(values []float64) float64 { return values[0] })
		b.paths = append(b.paths, boxPath{line, o.values})
		b.points = append(b.points, boxPoint{scene.Point{Marker: scene.Dot, Color: cell.Dim, Label: "start"}, start})
		for k := range o.times {
			table.add([]string{o.name}, o.values[x][k], o.values[y][k], o.values[z][k])
		}
	}
	for _, e := range p.equilibria.Points {
		if at := e.Point; b.axes[0].Holds(at[x]) && b.axes[1].Holds(at[y]) && b.axes[2].Holds(at[z]) {
			mark := equilibriumMark(e, p.wide())
			if mark.Color == cell.Text { // which is the path's
				mark.Color = cell.Good
			}
			b.points = append(b.points, boxPoint{mark, at})
			table.add([]string{string(e.Kind) + " " + e.Describe()}, at[x], at[y], at[z])
		}
	}
	notes := []string{"The axes meet at (" + lists.Join(b.axes[:], func(a scene.Axis) string { return cell.Number(a.Min, 3) }) + ")."}
	if !p.equilibria.Complete && p.equilibria.Note != "" {
		notes = append(notes, p.equilibria.Note)
	}
	return Picture{Table: table, Warnings: p.failures(), box: b, Scene: scene.Scene{
		Title: "Path in three dimensions", Panels: []scene.Panel{b.panel(p.options.Angle)}, Notes: notes,
	}}
}

// Facing is the picture from an angle: p itself, unless it is a box that is seen from another.
func (p *Picture) Facing(angle Angle) *Picture {
	if p.box == nil || p.options.Angle == angle {
		return p
	}
	turned := *p
	turned.options.Angle, turned.Scene.Panels = angle, []scene.Panel{p.box.panel(angle)}
	return &turned
}

func (b *box) panel(angle Angle) scene.Panel {
	view := angle.camera()
	panel := scene.Panel{Bare: true, Layers: b.edges(view)}
	panel.X, panel.Y = view.window()
	for _, path := range b.paths {
		if b.shadows {
			shadow := scene.Line{Color: cell.Faint.Muted(), Points: path.Points, Label: "shadow on the floor"}
			shadow.X, shadow.Y = b.project(view, path.values, true)
			panel.Layers = append(panel.Layers, shadow)
		}
		path.X, path.Y = b.project(view, path.values, false)
		panel.Layers = append(panel.Layers, path.Line)
	}
	for _, point := range b.points {
		point.X, point.Y = view.see(b.shares(func(state int) float64 { return point.at[state] }))
		panel.Layers = append(panel.Layers, point.Point)
	}
	return panel
}

// edges are those of the floor and the far walls. The three that start at the lowest corner are the axes.
func (b *box) edges(view camera) (layers []scene.Layer) {
	var axes []scene.Layer
	for corner := range 8 {
		from := [3]float64{float64(corner & 1), float64(corner >> 1 & 1), float64(corner >> 2)}
		for k := range from {
			to := from
			to[k] = 1
			line := view.segment(from, to)
			switch {
			case corner == 0:
				line.Color, line.Tag = cell.Species(b.states[k]), b.symbols[k]+" = "+cell.Number(b.axes[k].Max, 3)
				axes = append(axes, line)
			case from != to && from != view.nearestCorner() && to != view.nearestCorner():
				line.Color = cell.Faint.Muted()
				layers = append(layers, line)
			}
		}
	}
	return append(layers, axes...)
}

// shares is a point's place in the box, from 0 to 1 along each axis.
func (b *box) shares(value func(state int) float64) (at [3]float64) {
	for k, state := range b.states {
		at[k] = b.axes[k].Share(value(state))
	}
	return at
}

func (b *box) project(view camera, values [][]float64, onFloor bool) (xs, ys []float64) {
	xs, ys = make([]float64, len(values[0])), make([]float64, len(values[0]))
	for i := range xs {
		at := b.shares(func(state int) float64 { return values[state][i] })
		if onFloor {
			at[2] = 0
		}
		xs[i], ys[i] = view.see(at)
	}
	return xs, ys
}

// BoxTrail is Trail for a picture of a box, and otherwise nil. A plumb line from the present point shows its depth.
func (p *Picture) BoxTrail(path *live.Snapshot, whole bool) []scene.Layer {
	if p.box == nil || path.Scenario.Model != p.scenario.Model || len(path.Trace.Times) == 0 {
		return nil
	}
	view := p.options.Angle.camera()
	flatten := func(trace live.Trace) live.Trace {
		trace = trace.From(path.Time - path.Scenario.TEnd)
		xs, ys := p.box.project(view, trace.Values, false)
		unknown := slices.Repeat([]float64{math.NaN()}, len(xs))
		return live.Trace{Times: trace.Times, Values: [][]float64{xs, ys}, Logs: [][]float64{unknown, unknown}}
	}
	flat := *path
	flat.Trace, flat.Overlays = flatten(path.Trace), slices.Clone(path.Overlays)
	for i, overlay := range flat.Overlays {
		flat.Overlays[i].Trace = flatten(overlay.Trace)
	}
	now := p.box.shares(func(state int) float64 { value, _ := path.Trace.Last(state); return value })
	plumb := view.segment([3]float64{now[0], now[1]}, now)
	plumb.Color, plumb.Stroke = cell.Accent, scene.Dashed
	return append([]scene.Layer{plumb}, Trail(&flat, 0, 1, p.Window(), whole)...)
}
