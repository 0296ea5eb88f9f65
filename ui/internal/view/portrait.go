package view

import (
	"math"
	"slices"

	"trophic/sim/phase"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

// A drawing collects layers together with the rows of their data.
type drawing struct {
	layers []scene.Layer
	table  Table
}

// line adds a line, under a name in the table. A row without numbers ends each of its pieces.
func (d *drawing) line(name string, l scene.Line) {
	if len(l.X) == 0 {
		return
	}
	d.layers = append(d.layers, l)
	for i := range l.X {
		d.table.add([]string{name}, l.X[i], l.Y[i])
	}
}

func (d *drawing) point(name string, p scene.Point) {
	d.layers = append(d.layers, p)
	d.table.add([]string{name}, p.X, p.Y)
}

// joined strings curves together, with a gap after each.
func joined(curves []phase.Curve) (xs, ys []float64) {
	for _, curve := range curves {
		for _, at := range curve {
			xs, ys = append(xs, at.X), append(ys, at.Y)
		}
		xs, ys = append(xs, math.NaN()), append(ys, math.NaN())
	}
	return xs, ys
}

func (p *phasePlane) draw(raster scene.Raster, portrait phase.Picture) drawing {
	if p.isCobweb() {
		return p.drawCobweb(raster, portrait.Nullclines[0])
	} else if p.Model.IsMap() {
		portrait = withoutSliding(portrait)
	}
	upright := p.rateName(p.x)
	if p.y >= 0 {
		upright = p.Model.States[p.y].Name
	}
	field := scene.Field{Raster: raster}
	for _, arrow := range portrait.Arrows {
		field.DX, field.DY = append(field.DX, arrow.DX), append(field.DY, arrow.DY)
	}
	d := drawing{[]scene.Layer{field}, newTable("feature", p.Model.States[p.x].Name, upright)}
	curves := func(label string, curves []phase.Curve, color cell.Color, stroke scene.Stroke) {
		xs, ys := joined(curves)
		d.line(label, scene.Line{X: xs, Y: ys, Color: color, Stroke: stroke, Label: label})
	}
	switches := map[phase.Flow][]phase.Curve{}
	for _, line := range portrait.Switches {
		switches[line.Flow] = append(switches[line.Flow], line.Curve)
	}
	if p.y < 0 {
		d.layers = append(d.layers, scene.Rule{Color: cell.Dim, Stroke: scene.Dotted})
		curves(upright, portrait.Nullclines[0], cell.Species(p.x), scene.Solid)
	} else {
		p.drawPaths(&d)
		p.drawNullclines(&d, portrait.Nullclines)
		p.drawMeasured(&d)
	}
	curves("total", portrait.Levels, cell.Text, scene.Dotted)
	curves("switch", switches[phase.Crossing], cell.Good, scene.Dotted)
	curves("sliding", switches[phase.Sliding], cell.Good, scene.Thick)
	curves("escaping", switches[phase.Escaping], cell.Bad, scene.Thick)
	p.drawLimits(&d)
	shows := func(x, y float64) bool { return raster.Index(x, y) >= 0 }
	for _, at := range portrait.Tangents {
		if shows(at.X, at.Y) {
			d.point("tangent point", scene.Point{X: at.X, Y: at.Y, Marker: scene.Triangle, Color: cell.Good, Label: "tangent"})
		}
	}
	p.drawEquilibria(&d, shows)
	if !p.print && p.roomy() { // for the legend: the Trail has the point itself
		d.layers = append(d.layers, scene.Point{X: math.NaN(), Marker: scene.Plus, Label: "now"})
	}
	return d
}

// drawNullclines mutes those that lie along an axis, as every population's does.
func (p *phasePlane) drawNullclines(d *drawing, nullclines [2][]phase.Curve) {
	alongAxis := func(c phase.Curve) bool {
		return len(c) == 2 && (c[0].X == 0 && c[1].X == 0 || c[0].Y == 0 && c[1].Y == 0)
	}
	for _, muted := range []bool{true, false} {
		for k, state := range []int{p.x, p.y} {
			name := p.rateName(state) + "=0"
			line := scene.Line{Color: cell.Species(state), Stroke: []scene.Stroke{scene.Solid, scene.Dashed}[k], Label: name}
			curves := slices.DeleteFunc(slices.Clone(nullclines[k]), func(c phase.Curve) bool { return alongAxis(c) != muted })
			if muted {
				line.Color = line.Color.Muted()
			} else if !p.print { // without colour, only its name tells it from a path
				line.Tag = name
			}
			if muted && len(curves) < len(nullclines[k]) || !muted && !p.wide() {
				line.Label = ""
			}
			line.X, line.Y = joined(curves)
			d.line(name, line)
		}
	}
}

// drawPaths leaves the scenario's own path and its overlays to the live Trail, except in print.
func (p *phasePlane) drawPaths(d *drawing) {
	for i, o := range p.trajectories {
		live := i <= len(p.Origin().Overlays)
		if len(o.times) == 0 || live && !p.print {
			continue
		}
		line := scene.Line{X: o.values[p.x], Y: o.values[p.y], Color: cell.Dim, Points: p.Model.IsMap()}
		if p.Random() {
			line.Color = cell.Faint
		}
		if i == 0 {
			line.Label = "path"
		} else if live && line.X[0] == p.Init[p.x] && line.Y[0] == p.Init[p.y] {
			line.Tag = o.name // it differs in a parameter, which its start cannot show
		}
		line, jumps := splitAtJumps(line, o.times)
		d.line(o.name, line)
		if jumps.X != nil {
			jumps.Label = "jump"
			d.layers = append(d.layers, jumps)
		}
		d.layers = append(d.layers, scene.Point{X: line.X[0], Y: line.Y[0], Marker: scene.Dot, Color: cell.Dim, Label: "start"})
	}
}

// drawEquilibria puts those that lie in the plane over those seen from the side.
func (p *phasePlane) drawEquilibria(d *drawing, shows func(x, y float64) bool) {
	for _, inPlane := range []bool{false, true} {
		for _, e := range p.equilibria.Points {
			point := equilibriumMark(e, p.wide())
			name := string(e.Kind) + " " + e.Describe()
			if !inPlane {
				point = scene.Point{Marker: scene.OpenTriangle, Color: cell.Dim, Label: "off this plane"}
				name += " off this plane"
			}
			point.X = e.Point[p.x]
			if p.y >= 0 {
				point.Y = e.Point[p.y]
			} else if p.isCobweb() {
				point.Y = point.X
			}
			if p.inPlane(e.Point) == inPlane && shows(point.X, point.Y) {
				d.point(name, point)
			}
		}
	}
}

// equilibriumMark is filled for a stable equilibrium and hollow for an unstable one.
func equilibriumMark(e phase.Equilibrium, wide bool) scene.Point {
	kind := " " + string(e.Kind)
	if wide {
		kind += "-equilibrium"
	}
	mark := scene.Point{Label: e.Describe()}
	stable, focus := e.Stability == phase.Stable, e.Type == phase.Focus
	switch {
	case e.Kind == phase.Virtual:
		mark.Marker, mark.Color, mark.Label = scene.OpenSquare, cell.Dim, "virtual"
	case e.Kind == phase.Pseudo && stable:
		mark.Marker, mark.Label = scene.Diamond, string(e.Stability)+kind
	case e.Kind == phase.Pseudo:
		mark.Marker, mark.Label = scene.OpenDiamond, string(e.Stability)+kind
	case e.Stability == phase.Saddle:
		mark.Marker = scene.Cross
	case stable && focus:
		mark.Marker = scene.Bullseye
	case stable:
		mark.Marker = scene.Disc
	case e.Stability == phase.Unstable && focus:
		mark.Marker = scene.DoubleRing
	case e.Stability == phase.Unstable:
		mark.Marker = scene.Ring
	default:
		mark.Marker = scene.Square
	}
	return mark
}
