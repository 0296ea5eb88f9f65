package view

import (
	"context"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"trophic/sim/model"
	"trophic/sim/phase"
	"trophic/sim/solve"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/naming"
	"trophic/ui/internal/scene"
)

const (
	pathSteps       = 2000  // on screen these paths mostly serve to fit the window
	printPathSteps  = 8000  // in print they are drawn, and a cycle must not look like a polygon
	spikeShare      = 0.005 // of a noisy path's values that may lie outside the window
	farEquilibrium  = 1.5   // one this many window widths outside is not worth the room
	headroom        = 0.06  // of a range, so that nothing lies on the frame
	runawayReach    = 2     // a path that runs away is followed to this multiple of the range of starts
	mostHeldInTitle = 2     // more would not fit, and go in a note
	sameValue       = 1e-6  // relative
)

// A phasePlane is a phase portrait in the making.
type phasePlane struct {
	job
	limits
	x, y         int // y is -1 for a model with one state, whose rate goes upwards
	held         []float64
	dependent    []int // the states that make up conserved totals, instead of being held
	equilibria   phase.Set
	trajectories []trajectory // the scenario's own comes first
}

func computePhase(ctx context.Context, j job) error {
	j.options.Log = false // the plane has no log scale
	p := &phasePlane{job: j}
	p.x, p.y = j.options.Pair(j.Model)
	var err error
	p.equilibria, err = phase.Equilibria(ctx, j.Scenario)
	if err != nil {
		return err
	}
	if err := p.followPaths(ctx); err != nil {
		return err
	}
	if j.options.Z != "" {
		j.emit(p.boxPicture())
		return nil
	}
	p.hold()
	panel, notes := scene.Panel{X: p.axis(p.x)}, p.caveats()
	if p.y >= 0 {
		panel.Y = p.axis(p.y)
	}
	if w := p.window(); w != (Window{}) {
		panel.X.Min, panel.X.Max, panel.Y.Min, panel.Y.Max = w.XMin, w.XMax, w.YMin, w.YMax
	}
	raster := scene.Raster{X0: panel.X.Min, X1: panel.X.Max, Y0: panel.Y.Min, Y1: panel.Y.Max, Cols: j.size.Cols, Rows: 2 * j.size.Rows}
	portrait, err := phase.Portrait(ctx, j.Scenario, phase.Plane{
		X: p.x, Y: p.y, Held: p.held, Columns: raster.Cols, Rows: raster.Rows, Confined: true, Pinned: p.pinned(),
		Window: windowOf(raster),
	})
	if err != nil {
		return err
	}
	p.dependent = portrait.Dependent
	if len(j.Model.States) <= 2+mostHeldInTitle {
		panel.Title = p.heldText()
	} else {
		notes = slices.Insert(notes, 0, "The others are "+p.heldText()+".")
	}
	if p.isCobweb() {
		panel.Y = p.cobwebAxis(panel.X, panel.Y)
	} else if p.y < 0 {
		panel.Y = p.rateAxis(portrait.Nullclines[0], panel.Y)
	}
	raster.Y0, raster.Y1 = panel.Y.Min, panel.Y.Max
	picture := func() Picture {
		d := p.draw(raster, portrait)
		panel.Layers = d.layers
		return Picture{Table: d.table, Warnings: p.failures(), Scene: scene.Scene{
			Title: "Phase portrait", Panels: []scene.Panel{panel}, Notes: slices.Concat(notes, p.limitNotes(), p.howToRead()), Urgent: len(notes) > 0,
		}}
	}
	if err := p.findLimits(ctx, raster, func() { j.preview(picture) }); err != nil {
		return err
	}
	j.emit(picture())
	return nil
}

// followPaths runs the scenario's path, its preset's overlays and the extra starts.
func (p *phasePlane) followPaths(ctx context.Context) error {
	steps := pathSteps
	if p.print {
		steps = printPathSteps
	}
	end := p.TEnd
	if p.Model.IsMap() {
		end = min(math.Ceil(end), printPathSteps)
		steps = int(end)
	}
	names, scenarios := []string{"path"}, []model.Scenario{p.Scenario}
	for _, overlay := range p.Origin().Overlays {
		names, scenarios = append(names, overlay.Label), append(scenarios, p.Apply(overlay.Set))
	}
	for i, start := range p.options.Starts {
		s := p.Scenario
		for name, value := range start {
			if s.Method == model.Individuals {
				value = math.Round(value)
			}
			s = s.WithInit(p.Model.StateIndex(name), value)
		}
		names, scenarios = append(names, "start "+cell.Number(float64(i+1), 2)), append(scenarios, s)
	}
	for i, s := range scenarios {
		o, err := follow(ctx, solve.NewPath(s), end, steps, true)
		if err != nil {
			return err
		}
		o.name = names[i]
		p.trajectories = append(p.trajectories, o)
	}
	return nil
}

// hold chooses values for the states off the axes: those of the stable
// equilibrium nearest to where the path settles, so that the nullclines cross
// at it, or else the path's late means.
func (p *phasePlane) hold() {
	late := slices.Clone(p.Init)
	if own := p.trajectories[0]; own.failure == nil {
		for i, values := range own.values {
			late[i] = stat.Mean(values[len(values)/2:], nil)
		}
	}
	p.held = late
	nearest := math.Inf(1)
	for _, e := range p.equilibria.Points {
		distance := floats.Distance(e.Point, late, 2)
		if e.Stability == phase.Stable && e.Kind != phase.Virtual && distance < nearest {
			p.held, nearest = slices.Clone(e.Point), distance
		}
	}
	for name, value := range p.options.Held {
		p.held[p.Model.StateIndex(name)] = value
	}
}

func (p *phasePlane) heldText() string {
	var parts []string
	for i, state := range p.Model.States {
		if p.isHeld(i) {
			parts = append(parts, state.Symbol+" = "+cell.Number(p.held[i], 3))
		}
	}
	var clauses []string
	if parts != nil {
		clauses = append(clauses, "held at "+strings.Join(parts, ", "))
	}
	if p.dependent != nil {
		clauses = append(clauses, "set by totals: "+naming.States(p.Model, p.dependent))
	}
	return strings.Join(clauses, "; ")
}

func (p *phasePlane) isHeld(state int) bool {
	return state != p.x && state != p.y && !slices.Contains(p.dependent, state)
}

// pinned are the states whose values the user chose.
func (p *phasePlane) pinned() []int {
	return lists.Convert(slices.Collect(maps.Keys(p.options.Held)), p.Model.StateIndex)
}

func (p *phasePlane) inPlane(point []float64) bool {
	for i, v := range point {
		if p.isHeld(i) && math.Abs(v-p.held[i]) > sameValue*math.Abs(v) {
			return false
		}
	}
	return true
}

// failures tells of the first path that failed, if any did.
func (p *phasePlane) failures() []string {
	for _, o := range p.trajectories {
		if o.failure != nil {
			return []string{"A path failed: " + o.failure.Error() + "."}
		}
	}
	return nil
}

func (p *phasePlane) delayed() bool { return p.Model.System().Delays != nil }

func (p *phasePlane) caveats() (notes []string) {
	if p.Model.Seasonal() {
		return []string{"The flow changes with time: drawn at t = 0."}
	}
	if !p.equilibria.Complete && p.equilibria.Note != "" {
		notes = append(notes, p.equilibria.Note)
	}
	return notes
}

func (p *phasePlane) howToRead() []string {
	if p.Model.IsMap() {
		return p.howToReadSteps()
	}
	if p.delayed() && p.y < 0 {
		return []string{"The curve is the rate after a long rest.", "A moving path has another: it depends on the past."}
	} else if p.delayed() {
		return []string{"No arrows: the flow depends on the past.", "Curves hold for states that have been at rest."}
	}
	flow := "Arrows show the flow."
	if p.Random() {
		flow = "Arrows show the flow without noise."
	}
	if names := p.Model.RegimeNames(); names != nil {
		return []string{"Arrows show the flow in regime " + names[0] + "."}
	} else if p.Model.HasEvents() {
		return []string{"Arrows show the flow between events."}
	}
	switch {
	case p.Model.Seasonal():
		return []string{flow, "Only equilibria that last at all times are marked."}
	case len(p.Model.States) > 2+len(p.dependent): // where the curves cross, the held states may still be changing
		return []string{flow, "Paths are projected on this plane."}
	case p.y < 0:
		return []string{flow, "Equilibria lie where the curve meets 0."}
	}
	return []string{flow, "Equilibria lie where solid and dashed curves cross."}
}
