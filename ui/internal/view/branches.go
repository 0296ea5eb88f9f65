package view

import (
	"context"
	"math"
	"slices"
	"strings"

	"trophic/sim/branch"
	"trophic/sim/model"
	"trophic/sim/phase"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/naming"
	"trophic/ui/internal/scene"
)

const (
	branchRows = 7 // the least height of a state's panel
	levelRows  = 9 // and along a noise strength, where level equilibria crowd the mean
)

var bifurcationMarkers = map[branch.EventKind]scene.Marker{
	branch.Transcritical: scene.Disc, branch.Fold: scene.Triangle, branch.Pitchfork: scene.OpenTriangle,
	branch.Hopf: scene.Bullseye, branch.BoundaryEquilibrium: scene.Diamond,
	branch.CycleFold: scene.OpenDiamond, branch.PeriodDoubling: scene.Square, branch.Torus: scene.DoubleRing, branch.Homoclinic: scene.Cross,
}

// A bifurcations is a diagram along one parameter.
type bifurcations struct {
	job
	branch.Diagram
	param int
	x     scene.Axis
}

func computeBranches(ctx context.Context, j job) error {
	b := bifurcations{job: j, param: j.options.BranchParam(j.Model)}
	if b.param < 0 {
		return j.cannot("Branches follows one parameter, and this model has none.")
	}
	p := j.Model.Params[b.param]
	b.x = j.options.Branch.axis(j.Scenario, b.param)
	b.x.Label = j.label(p)
	lo, hi := b.x.Min, b.x.Max
	const inward = 1e-6 // of the range: an open end of the domain cannot be computed
	if !p.Domain.Contains(lo) {
		lo = b.x.At(inward)
	}
	if !p.Domain.Contains(hi) {
		hi = b.x.At(1 - inward)
	}
	var drafts func(branch.Diagram)
	if !j.print {
		drafts = func(d branch.Diagram) {
			b.Diagram = d
			j.preview(b.picture)
		}
	}
	var err error
	if b.Diagram, err = branch.Trace(ctx, j.Scenario, b.param, lo, hi, drafts); err != nil {
		return err
	}
	// A band stands for what lasts.
	b.Cycles = slices.DeleteFunc(b.Cycles, func(c branch.Cycle) bool { return c.Stability != phase.Stable })
	j.emit(b.picture())
	return nil
}

func (b *bifurcations) picture() Picture {
	if len(b.Curves)+len(b.Cycles)+len(b.Means) == 0 {
		return Picture{Scene: scene.Scene{Message: strings.TrimSpace("No equilibrium or cycle was found in this range. " + b.Note)}}
	}
	s := scene.Scene{Title: "The long run along " + b.Model.Params[b.param].Symbol}
	shown, which := b.choose(b.states(), b.size.Rows/branchRows)
	_, crowded := b.choose(b.states(), b.size.Rows/levelRows)
	switch {
	case crowded != nil && b.Model.Params[b.param].Noise && len(b.Model.States) <= mostPanels:
		s.Panels, s.Notes, shown = []scene.Panel{b.meansPanel()}, []string{"Long-run means, as the noise grows."}, nil
	case len(b.Means) > 0 && len(b.Cycles) > 0:
		s.Notes = slices.Concat(which, []string{"Equilibria and cycles are those without noise."})
	case len(b.Means) > 0:
		s.Notes = slices.Concat(which, []string{"Equilibria are those without noise."})
	default:
		s.Notes = slices.Concat(which, []string{"Lines are equilibria."})
	}
	if b.Note != "" {
		s.Notes = append(s.Notes, b.Note)
	}
	var low []int
	for _, state := range shown {
		panel := b.statePanel(state, b.axis(state))
		panel.X, panel.Layers = b.x, b.layers(state)
		s.Panels = append(s.Panels, panel)
		if _, squashed := b.squashed(state, panel.Y.Max); squashed && !b.print {
			low = append(low, state)
		}
	}
	if low != nil {
		s.Notes = append(s.Notes, "Try the log scale for "+naming.States(b.Model, low)+".")
	}
	return Picture{Scene: s, Table: b.table()}
}

// meansPanel has all the states at once. Along a noise strength only their means change.
func (b *bifurcations) meansPanel() scene.Panel {
	panel := scene.Panel{X: b.x}
	lo, hi := math.Inf(1), math.Inf(-1)
	var means []scene.Layer
	for state, v := range b.Model.States {
		if b.logarithmic(state) != b.logarithmic(0) {
			continue
		}
		color := cell.Species(state)
		for _, c := range b.Curves {
			if c.Stability == phase.Stable && c.Kind != phase.Virtual {
				line := scene.Line{X: c.Params, Y: b.heights(c.Points, state), Color: color.Muted(), Stroke: scene.Dotted, Label: "without noise"}
				lo, hi = scene.Extent([]float64{lo, hi}, line.Y)
				panel.Layers = append(panel.Layers, line)
			}
		}
		params, points := b.means()
		line := scene.Line{X: params, Y: b.heights(points, state), Color: color, Label: "mean " + v.Symbol, Tag: v.Symbol}
		lo, hi = scene.Extent([]float64{lo, hi}, line.Y)
		means = append(means, line)
	}
	panel.Y, panel.Layers = b.stateAxis(0, lo, hi), append(panel.Layers, means...)
	panel.Y.Label = ""
	return panel
}

// heights is one state's coordinates of points, on its axis.
func (b *bifurcations) heights(points [][]float64, state int) []float64 {
	values := lists.Convert(points, func(point []float64) float64 { return point[state] })
	if b.logarithmic(state) {
		return lists.Convert(values, math.Log)
	}
	return values
}

func (b *bifurcations) means() (params []float64, points [][]float64) {
	for _, mean := range b.Means {
		params, points = append(params, mean.Param), append(points, mean.Values)
	}
	return params, points
}

// layers draws what attracts over what repels.
func (b *bifurcations) layers(state int) (layers []scene.Layer) {
	color := cell.Species(state)
	for _, c := range b.Cycles {
		low, high := b.heights(c.Low, state), b.heights(c.High, state)
		layers = append(layers, scene.Band{X: c.Params, Low: low, High: high, Color: color, Strong: true, Label: "range of cycles"})
	}
	var stable []scene.Layer
	for _, c := range b.Curves {
		line := scene.Line{X: c.Params, Y: b.heights(c.Points, state), Color: cell.Dim, Stroke: scene.Dotted, Label: string(c.Stability)}
		switch {
		case c.Kind == phase.Virtual:
			line.Label = "virtual"
		case c.Stability == phase.Stable:
			line.Color, line.Stroke = color, scene.Solid
			if len(b.Means) > 0 {
				line.Stroke = scene.Thick // which tells it from the mean without colour
			}
			stable = append(stable, line)
			continue
		case c.Stability == phase.Unstable || c.Stability == phase.Saddle:
			line.Stroke, line.Label = scene.Dashed, "unstable"
		case c.Stability == phase.Undecided:
			line.Label = "stability unknown"
		}
		layers = append(layers, line)
	}
	layers = append(layers, stable...)
	if params, points := b.means(); len(params) > 0 {
		layers = append(layers, scene.Line{X: params, Y: b.heights(points, state), Label: "mean with noise"})
	}
	for _, e := range b.Events {
		point := scene.Point{X: e.Param, Y: b.heights([][]float64{e.Point}, state)[0], Marker: bifurcationMarkers[e.Kind], Color: cell.Warn}
		point.Label, point.Tag = string(e.Kind), b.Model.Params[b.param].Symbol+"="+cell.Number(e.Param, 3)
		layers = append(layers, point)
	}
	return layers
}

// table has a row for each point of each feature; piece counts the stretches of curve.
func (b *bifurcations) table() Table {
	names := append([]string{"feature", "kind", "piece", b.Model.Params[b.param].Name}, model.Names(b.Model.States)...)
	table, piece := newTable(names...), 0.0
	add := func(feature, kind string, params []float64, points [][]float64) {
		piece++
		for k, param := range params {
			table.add([]string{feature, kind}, append([]float64{piece, param}, points[k]...)...)
		}
	}
	for _, e := range b.Events {
		add("bifurcation", string(e.Kind), []float64{e.Param}, [][]float64{e.Point})
	}
	for _, c := range b.Curves {
		add(string(c.Kind)+" equilibrium", string(c.Stability), c.Params, c.Points)
	}
	for _, c := range b.Cycles {
		add("cycle", "least", c.Params, c.Low)
		add("cycle", "greatest", c.Params, c.High)
	}
	params, points := b.means()
	add("mean", "with noise", params, points)
	return table
}
