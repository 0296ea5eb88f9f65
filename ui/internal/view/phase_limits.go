package view

import (
	"context"
	"math"
	"slices"

	"trophic/sim/branch"
	"trophic/sim/phase"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/scene"
)

const (
	ellipseRadius = 2.447746830680816 // √(−2 ln 0.05): a normal law in the plane has 95% within so many standard deviations
	ellipseSides  = 96
	basinStride   = 8 // nodes between those of the first lattice
	firstBasinHue = 2 // those before are the nullclines'
)

// limits are what shapes the long run in a phase plane, besides the equilibria.
type limits struct {
	separatrices []phase.Separatrix
	ellipses     []phase.Curve
	orbits       []branch.Orbit
	basins       scene.Regions // without classes unless the start decides
}

func windowOf(r scene.Raster) phase.Window {
	return phase.Window{XMin: r.X0, XMax: r.X1, YMin: r.Y0, YMax: r.Y1}
}

// findLimits calls preview before the parts that take longer than a frame.
func (p *phasePlane) findLimits(ctx context.Context, raster scene.Raster, preview func()) (err error) {
	p.separatrices, err = phase.Separatrices(ctx, p.Scenario, p.equilibria.Points, p.x, windowOf(raster))
	if err != nil {
		return err
	}
	for _, e := range p.equilibria.Points {
		if curve := p.ellipse(e); curve != nil {
			p.ellipses = append(p.ellipses, curve)
		}
	}
	if len(p.Model.States) > 2 || p.Model.Seasonal() {
		return nil
	}
	if p.y >= 0 {
		preview()
		p.orbits, err = branch.Orbits(ctx, p.Scenario)
		if err != nil {
			return err
		}
	}
	return p.findBasins(ctx, raster)
}

func (p *phasePlane) place(point []float64) phase.Point {
	if p.y < 0 {
		return phase.Point{X: point[p.x]}
	}
	return phase.Point{X: point[p.x], Y: point[p.y]}
}

// ellipse holds 95% of the time spent near a stable equilibrium. It is nil unless the noise is weak:
// a linearisation cannot hold as far as a population's 0 or another equilibrium.
func (p *phasePlane) ellipse(e phase.Equilibrium) (curve phase.Curve) {
	c, ok := phase.Covariance(p.Scenario, e)
	if !ok || p.y < 0 || !(c[p.x][p.x] > 0 && c[p.y][p.y] > 0) {
		return nil
	}
	reach := func(state int) float64 { return ellipseRadius * math.Sqrt(max(c[state][state], 0)) }
	within := func(other phase.Equilibrium) bool {
		apart := func(state int) bool { return math.Abs(other.Point[state]-e.Point[state]) > reach(state) }
		return other.Kind != phase.Virtual && !slices.Equal(other.Point, e.Point) && !slices.ContainsFunc(p.states(), apart)
	}
	reachesZero := func(state int) bool { return p.IsPopulation(state) && reach(state) > e.Point[state] }
	if slices.ContainsFunc(p.states(), reachesZero) || slices.ContainsFunc(p.equilibria.Points, within) {
		return nil
	}
	// Two cosines whose phases differ by the arccosine of the correlation trace the ellipse.
	lag := math.Acos(min(max(c[p.x][p.y]/math.Sqrt(c[p.x][p.x]*c[p.y][p.y]), -1), 1))
	for k := range ellipseSides + 1 {
		angle := 2 * math.Pi * float64(k) / ellipseSides
		curve = append(curve, phase.Point{X: e.Point[p.x] + reach(p.x)*math.Cos(angle), Y: e.Point[p.y] + reach(p.y)*math.Cos(angle-lag)})
	}
	return curve
}

// limitSets has a name for each attractor.
func (p *phasePlane) limitSets() (attractors, repellers []phase.Curve, names []string) {
	add := func(set phase.Curve, stability phase.Stability, name string) {
		if stability == phase.Stable {
			attractors, names = append(attractors, set), append(names, name)
		} else {
			repellers = append(repellers, set)
		}
	}
	for _, e := range p.equilibria.Points {
		at := p.place(e.Point)
		name := cell.Number(at.X, 3)
		if p.y >= 0 {
			name = "(" + name + ", " + cell.Number(at.Y, 3) + ")"
		}
		if e.Kind != phase.Virtual {
			add(phase.Curve{at}, e.Stability, name)
		}
	}
	for _, o := range p.orbits {
		add(lists.Convert(o.Points, p.place), o.Stability, "cycle of period "+cell.Number(o.Period, 3))
	}
	return attractors, repellers, names
}

func (p *phasePlane) findBasins(ctx context.Context, raster scene.Raster) error {
	attractors, repellers, names := p.limitSets()
	if len(attractors) < 2 {
		return nil
	}
	basins := phase.NewBasins(p.Scenario, p.x, windowOf(raster), attractors, repellers)
	if basins == nil {
		return nil
	}
	nodes := func(cells int) int { return (cells+basinStride-1)/basinStride*basinStride + 1 }
	raster.Cols, raster.Rows = nodes(raster.Cols), nodes(raster.Rows)
	grid := newAdaptiveGrid(raster.Cols, raster.Rows, func(ctx context.Context, node int) (int, error) {
		x, y := raster.Center(node)
		return basins.At(ctx, phase.Point{X: x, Y: y})
	})
	err := grid.cover(ctx, basinStride/2)
	for err == nil && grid.stride > 1 {
		err = grid.refine(ctx)
	}
	regions := scene.Regions{Raster: raster, Cells: grid.values, Pale: true}
	for i, name := range names {
		class := scene.Class{Color: cell.Species(firstBasinHue + i), Tag: "to " + name}
		if p.wide() && slices.Contains(grid.values, i) {
			class.Label = class.Tag
		}
		regions.Classes = append(regions.Classes, class)
	}
	p.basins = regions
	return err
}

// drawLimits puts the basins beneath all else.
func (p *phasePlane) drawLimits(d *drawing) {
	if p.basins.Classes != nil {
		d.layers = slices.Insert(d.layers, 0, scene.Layer(p.basins))
	}
	curves := map[string][]phase.Curve{"95% ellipse": p.ellipses}
	for _, s := range p.separatrices {
		if s.Stable {
			curves["separatrix"] = append(curves["separatrix"], s.Curve)
		} else if p.roomy() { // these part nothing, and would crowd a small picture
			curves["out of a saddle"] = append(curves["out of a saddle"], s.Curve)
		}
	}
	for _, o := range p.orbits {
		name := cycleName(o.Stability)
		curves[name] = append(curves[name], lists.Convert(o.Points, p.place))
	}
	for _, line := range []scene.Line{
		{Label: "out of a saddle", Color: cell.Warn.Muted(), Stroke: scene.Dotted},
		{Label: "separatrix", Color: cell.Bad},
		{Label: cycleName(phase.Stable), Color: cell.Good},
		{Label: cycleName(phase.Unstable), Color: cell.Bad, Stroke: scene.Dashed},
		{Label: "95% ellipse", Color: cell.Good, Tag: "95%"},
	} {
		line.X, line.Y = joined(curves[line.Label])
		d.line(line.Label, line)
	}
}

func (p *phasePlane) limitNotes() (notes []string) {
	switch {
	case p.basins.Classes != nil && p.Random():
		notes = append(notes, "Shades show where each start ends without noise.")
	case p.basins.Classes != nil:
		notes = append(notes, "Shades show where each start ends.")
	}
	if p.ellipses != nil {
		notes = append(notes, "The ellipse is an approximation for weak noise.")
	}
	return notes
}
