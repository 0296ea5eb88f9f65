package view

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"trophic/sim/analyze"
	"trophic/sim/branch"
	"trophic/sim/model"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/scene"
)

const (
	leastBlocks   = 8                // across the first lattice
	mostBlocks    = 12               // likewise, since a point may take milliseconds of sampling
	planePatience = 30 * time.Second // after this, a sampled plane starts no finer pass
	finestSampled = 96               // rows of nodes in a plane that has to be sampled
)

// A parameterPlane classifies the plane of two parameters.
type parameterPlane struct {
	job
	x, y     int
	panel    scene.Panel
	raster   scene.Raster
	grid     *adaptiveGrid[*analyze.Outcome]
	outcomes sync.Map // gives equal outcomes one address, so that pointers compare them
	sampled  atomic.Bool
	gaveUp   bool
	loci     branch.Plane
}

// failedOutcome stands where the analysis failed, and nil where it has yet to run.
var failedOutcome = new(analyze.Outcome)

func computePlane(ctx context.Context, j job) error {
	r := &parameterPlane{job: j}
	r.x, r.y = j.options.PlanePair(j.Model)
	switch {
	case r.y < 0:
		return j.cannot("A map needs two parameters, and this model has fewer.")
	case j.options.Theorems && len(j.Model.Theorems) == 0:
		return j.cannot("This model states no theorems. Colour the map by fate instead.")
	case !j.options.Theorems && len(j.populations()) == 0:
		return j.cannot("A map shows who survives, and no state of this model is a population. Branches shows how its equilibria depend on a parameter.")
	}
	if err := r.explore(ctx); err != nil {
		return err
	}
	if err := r.traceLoci(ctx); err != nil {
		return err
	}
	j.emit(r.picture())
	return nil
}

// explore takes a glance, covers the plane, and then refines its boundaries.
func (r *parameterPlane) explore(ctx context.Context) error {
	stride, began := r.plan(), time.Now()
	err := r.grid.begin(ctx, 2*stride, func() { r.draft(r.picture) })
	if !r.sampled.Load() { // points are cheap, so look for small regions too
		stride = min(stride/2, 4)
	}
	for err == nil && !r.fineEnough() {
		r.gaveUp = r.sampled.Load() && time.Since(began) > planePatience
		if r.gaveUp {
			break
		}
		r.draft(r.picture)
		if r.grid.stride > stride {
			err = r.grid.cover(ctx, r.grid.stride/2)
		} else {
			err = r.grid.refine(ctx)
		}
	}
	return err
}

// fineEnough stops a sampled plane early, once it has a row of nodes for each half cell.
func (r *parameterPlane) fineEnough() bool {
	rows := r.raster.Rows / r.grid.stride
	return r.grid.stride == 1 || r.sampled.Load() && rows >= min(2*r.size.Rows, finestSampled)
}

// plan gives the plane at least a node for each half cell, and returns the
// stride of the lattice that is always computed in full.
func (r *parameterPlane) plan() (stride int) {
	x, y := r.options.PlaneX.axis(r.Scenario, r.x), r.options.PlaneY.axis(r.Scenario, r.y)
	x.Label, y.Label = r.label(r.Model.Params[r.x]), r.label(r.Model.Params[r.y])
	r.panel = scene.Panel{X: x, Y: y}
	stride = 8
	for r.size.Cols > stride*mostBlocks {
		stride *= 2
	}
	nodes := func(cells, least int) int {
		blocks := min(max((cells+stride-1)/stride, least), mostBlocks)
		return (blocks+blocks%2)*stride + 1 // even, for a first glance at twice the stride
	}
	r.raster = scene.Raster{
		X0: x.Min, X1: x.Max, Y0: y.Min, Y1: y.Max,
		Cols: nodes(r.size.Cols, leastBlocks), Rows: nodes(2*r.size.Rows, leastBlocks*3/4),
	}
	r.grid = newAdaptiveGrid(r.raster.Cols, r.raster.Rows, r.classify)
	return stride
}

func (r *parameterPlane) classify(ctx context.Context, node int) (*analyze.Outcome, error) {
	x, y := r.raster.Center(node)
	analysis := analyze.Fates
	if r.options.Theorems {
		analysis = analyze.Classify
	}
	o, err := analysis(ctx, r.WithParam(r.x, x).WithParam(r.y, y), analyze.Rough)
	if err != nil {
		return failedOutcome, ctx.Err()
	}
	if o.Sampled {
		r.sampled.Store(true)
	}
	first, _ := r.outcomes.LoadOrStore(fmt.Sprint(o.Fates, o.Holds, o.Contradicted), &o)
	return first.(*analyze.Outcome), nil
}

func (r *parameterPlane) picture() Picture {
	cells := lists.Convert(lists.Indices(r.raster.Cols*r.raster.Rows), r.grid.at)
	s := scene.Scene{Title: "Who persists in the long run"}
	region := r.fateRegion
	if r.options.Theorems {
		s.Title, region = "Which theorem holds", r.theoremRegion
	}
	panel, regions := r.panel, paint(r.raster, cells, region)
	regions.Marked = append(r.underCrosshair(), r.underLoci()...)
	panel.Layers = append([]scene.Layer{regions}, r.lociLayers()...)
	if r.wide() { // for the legend: the Overlay has the crosshair itself
		panel.Layers = append(panel.Layers, scene.Crosshair{X: math.NaN(), Label: "current values"})
	}
	hatched := slices.ContainsFunc(regions.Classes, func(c scene.Class) bool { return c.Hatched })
	s.Panels, s.Notes, s.Urgent = []scene.Panel{panel}, r.notes(hatched), r.gaveUp || hatched
	return Picture{Scene: s, Table: r.table(cells)}
}

// underCrosshair is the nodes from which a region's name would run into the crosshair.
func (r *parameterPlane) underCrosshair() (nodes []int) {
	const reach = 8 // one part in this many of the width, to each side
	if at := r.raster.Index(r.Params[r.x], r.Params[r.y]); at >= 0 {
		cols := r.raster.Cols
		for col := max(at%cols-cols/reach, 0); col <= min(at%cols+cols/reach, cols-1); col++ {
			nodes = append(nodes, at-at%cols+col)
		}
	}
	return nodes
}

func (r *parameterPlane) notes(hatched bool) []string {
	m := r.Model
	notes := []string{"Each region names the species that persist there."}
	if r.options.Theorems {
		notes = []string{"Each region names the theorems that hold there."}
		noiseFree := slices.ContainsFunc(m.Theorems, func(t model.Theorem) bool { return t.NoiseFree })
		if noiseFree && (m.Params[r.x].Noise || m.Params[r.y].Noise || r.Random()) {
			notes = []string{"Theorems that assume no noise cannot hold here."}
		}
	}
	notes = append(r.lociNotes(), notes...)
	if hatched {
		notes = slices.Insert(notes, 0, "Hatched: its conditions hold, its claim is false.")
	}
	if r.gaveUp {
		return append([]string{"This map stays coarse: its points are slow."}, notes...)
	}
	if r.sampled.Load() {
		notes = append(notes, "Boundaries come from simulation, and are approximate.")
	}
	return notes
}

// table has a row for each node of the lattice, in the columns of a sweep.
// The column "computed" is 0 for a node that was filled in from its neighbours.
func (r *parameterPlane) table(cells []*analyze.Outcome) Table {
	m := r.Model
	populations, fed := WithFates(r.Scenario)
	names := lists.Convert(slices.Concat(fed, populations), func(i int) string { return "fate_" + m.States[i].Name })
	if r.options.Theorems {
		for _, t := range m.Theorems {
			names = append(names, "holds_"+t.ID, "contradicted_"+t.ID)
		}
	}
	table := newTable(append(names, m.Params[r.x].Name, m.Params[r.y].Name, "computed")...)
	rows := map[*analyze.Outcome][]string{nil: make([]string, len(names)), failedOutcome: make([]string, len(names))}
	for node, o := range cells {
		if node%r.raster.Cols%r.grid.stride != 0 || node/r.raster.Cols%r.grid.stride != 0 {
			continue
		}
		if _, ok := rows[o]; !ok {
			rows[o] = outcomeTexts(o, slices.Concat(fed, populations))
		}
		x, y := r.raster.Center(node)
		computed := 0.0
		if r.grid.computed[node] {
			computed = 1
		}
		table.add(rows[o], x, y, computed)
	}
	n := len(names)
	return slices.Concat(table[n:n+2], table[len(fed):n], table[n+2:], table[:len(fed)])
}

func outcomeTexts(o *analyze.Outcome, populations []int) []string {
	texts := lists.Convert(populations, func(i int) string { return string(o.Fates[i]) })
	truths := map[analyze.Truth]string{analyze.Holds: "true", analyze.Fails: "false", analyze.Unknown: string(model.Undecided)}
	for i, holds := range o.Holds {
		texts = append(texts, truths[holds], fmt.Sprint(o.Contradicted[i]))
	}
	return texts
}
