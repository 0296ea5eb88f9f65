package view

import (
	"context"
	"math"
	"slices"
	"strings"

	"trophic/sim/branch"
	"trophic/sim/phase"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/naming"
	"trophic/ui/internal/scene"
)

const (
	branchRows = 7  // the least height of a state's panel
	peakRows   = 16 // and of one with a cascade, whose forks need some sixty dots
	levelRows  = 9  // and along a noise strength, where level equilibria crowd the mean
)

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
	span := j.computable(b.param, b.x)
	var drafts func(branch.Diagram)
	if !j.print {
		drafts = func(d branch.Diagram) {
			b.Diagram = d
			j.preview(b.picture)
		}
	}
	var err error
	b.Diagram, err = branch.Trace(ctx, j.Scenario, b.param, span.Lo, span.Hi, drafts)
	if err != nil {
		return err
	}
	j.emit(b.picture())
	return nil
}

// DiagramAlong is the diagram of a picture of Branches, if it spans just this range of this parameter.
func (p Picture) DiagramAlong(param int, lo, hi float64) (branch.Diagram, bool) {
	if f := p.framing; f != nil && f.param == param && f.x.Min == lo && f.x.Max == hi {
		return f.Diagram, true
	}
	return branch.Diagram{}, false
}

func (b *bifurcations) picture() Picture {
	if len(b.Curves)+len(b.Cycles)+len(b.Means)+len(b.Peaks) == 0 {
		return Picture{Scene: scene.Scene{Message: strings.TrimSpace("No equilibrium or cycle was found in this range. " + b.Note)}}
	}
	s := scene.Scene{Title: "The long run along " + b.Model.Params[b.param].Symbol}
	shown, which := b.choose(b.states(), b.size.Rows/branchRows)
	if b.crowded() && !b.print {
		shown, which = b.choose(b.byPeaks(), b.size.Rows/peakRows)
	}
	_, crowded := b.choose(b.states(), b.size.Rows/levelRows)
	switch {
	case b.Model.IsMap() && b.Random():
		s.Notes = slices.Concat(which, []string{"Dots are where the path ends up, with each draw at its mean."})
	case b.Model.IsMap():
		s.Notes = slices.Concat(which, []string{"Dots are where the path ends up."})
	case crowded != nil && b.Model.Params[b.param].Noise && len(b.Model.States) <= mostPanels:
		s.Panels, s.Notes, shown = []scene.Panel{b.meansPanel()}, []string{"Long-run means, as the noise grows."}, nil
	case len(b.Means) > 0 && len(b.Cycles) > 0:
		s.Notes = slices.Concat(which, []string{"Equilibria and cycles are those without noise."})
	case len(b.Means) > 0:
		s.Notes = slices.Concat(which, []string{"Equilibria are those without noise."})
	case len(b.Peaks) > 0:
		s.Notes = slices.Concat(which, []string{"Oscillations are drawn by their peaks."})
	default:
		s.Notes = slices.Concat(which, []string{"Lines are equilibria."})
	}
	if b.Note != "" {
		s.Notes = slices.Insert(s.Notes, len(which), b.Note)
	}
	if b.Scope != "" {
		s.Notes = slices.Insert(s.Notes, len(which), b.Scope)
	}
	if b.crowded() {
		s.Notes = append(s.Notes, "Marks along the bottom are of cycles, and may stand for several.")
	}
	var low []int
	framing := &branchFraming{bifurcations: *b, states: shown}
	for _, state := range shown {
		panel := b.statePanel(state, b.axis(state))
		panel.X, panel.Layers = b.x, b.layers(state)
		framing.panels = append(framing.panels, panel)
		panel = framing.panel(len(s.Panels), b.Params[b.param])
		s.Panels = append(s.Panels, panel)
		if _, squashed := b.squashed(state, panel.Y.Max); squashed && !b.print {
			low = append(low, state)
		}
	}
	if low != nil {
		s.Notes = append(s.Notes, "Try the log scale for "+naming.States(b.Model, low)+".")
	}
	return Picture{Scene: s, Table: b.table(), framing: framing}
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
	panel.Layers = append(panel.Layers, b.gapLayers(panel, 0)...)
	return panel
}

// heights is one state's coordinates of points, on its axis.
func (b *bifurcations) heights(points [][]float64, state int) []float64 {
	return lists.Convert(points, func(point []float64) float64 { return b.height(point[state], state) })
}

func (b *bifurcations) height(value float64, state int) float64 {
	if b.logarithmic(state) {
		return math.Log(value)
	}
	return value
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
	layers = b.cycleLayers(state)
	var stable []scene.Layer
	var broken []scene.Line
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
		broken = append(broken, line)
	}
	for _, line := range mergeLevels(broken) {
		layers = append(layers, line)
	}
	layers = append(layers, stable...)
	if params, points := b.means(); len(params) > 0 {
		layers = append(layers, scene.Line{X: params, Y: b.heights(points, state), Label: "mean with noise"})
	}
	return append(layers, b.eventLayers(state)...)
}
