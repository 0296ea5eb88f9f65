package view

import (
	"context"
	"slices"

	"trophic/sim/branch"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/naming"
	"trophic/ui/internal/scene"
)

var (
	locusStrokes  = map[branch.EventKind]scene.Stroke{branch.Fold: scene.Solid, branch.Hopf: scene.Thick, branch.Transcritical: scene.Dotted, branch.Pitchfork: scene.Dotted}
	planeEventTag = map[branch.EventKind]string{branch.Cusp: "cusp", branch.BogdanovTakens: "BT", branch.Bautin: "Bautin"}
)

// traceLoci follows the bifurcations of equilibria across a plane of fates. They do not
// depend on a noise strength, and under seasons there are no equilibria to follow.
func (r *parameterPlane) traceLoci(ctx context.Context) (err error) {
	if r.options.Theorems || r.Model.Params[r.x].Noise || r.Model.Params[r.y].Noise || r.Model.Seasonal() {
		return nil
	}
	r.preview(r.picture)
	r.loci, err = branch.TracePlane(ctx, r.Scenario, r.computable(r.x, r.panel.X), r.computable(r.y, r.panel.Y))
	return err
}

// computable is the range of a parameter's axis, without an open end of its domain.
func (j job) computable(param int, axis scene.Axis) branch.Range {
	const inward = 1e-6 // of the range
	span, domain := branch.Range{Param: param, Lo: axis.Min, Hi: axis.Max}, j.Model.Params[param].Domain
	if !domain.Contains(span.Lo) {
		span.Lo = axis.At(inward)
	}
	if !domain.Contains(span.Hi) {
		span.Hi = axis.At(1 - inward)
	}
	return span
}

// lociLayers are in the colour of text, the only one that shows on every region.
func (r *parameterPlane) lociLayers() (layers []scene.Layer) {
	for _, l := range r.loci.Loci {
		line := scene.Line{X: l.X, Y: l.Y, Stroke: locusStrokes[l.Kind], Label: naming.Bifurcation(l.Kind, l.Criticality)}
		if l.Criticality == branch.Subcritical {
			line.Stroke = scene.Dashed
		}
		layers = append(layers, line)
	}
	for _, e := range r.loci.Events {
		point := scene.Point{X: e.X, Y: e.Y, Marker: bifurcationMarkers[e.Kind], Tag: planeEventTag[e.Kind]}
		if r.wide() {
			point.Label = string(e.Kind)
		}
		layers = append(layers, point)
	}
	for _, g := range r.loci.Gaps {
		left, right, bottom, top := inset(r.panel.X, g.X[0]), inset(r.panel.X, g.X[1]), inset(r.panel.Y, g.Y[0]), inset(r.panel.Y, g.Y[1])
		outline := scene.Line{X: []float64{left, right, right, left, left}, Y: []float64{bottom, bottom, top, top, bottom}, Color: cell.Bad, Stroke: scene.Dotted}
		layers = append(layers, outline, gapMark(r.panel, left/2+right/2, top))
	}
	return layers
}

// underLoci is the nodes that the curves pass through, which the regions' names keep away from.
func (r *parameterPlane) underLoci() (nodes []int) {
	for _, l := range r.loci.Loci {
		for k := range l.X {
			nodes = append(nodes, r.raster.Index(l.X[k], l.Y[k]))
		}
	}
	return slices.DeleteFunc(nodes, func(node int) bool { return node < 0 })
}

func (r *parameterPlane) lociNotes() (notes []string) {
	if len(r.loci.Loci) > 0 && r.Random() {
		notes = append(notes, "Curves are bifurcations without noise.")
	}
	if !r.loci.Complete() {
		notes = append(notes, r.loci.Gaps[0].Reason)
	}
	return notes
}
