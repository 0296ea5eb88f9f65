package phase

import (
	"context"
	"math"
	"slices"

	"trophic/sim/internal/process"
	"trophic/sim/internal/space"
	"trophic/sim/model"
	"trophic/sim/work"
)

const (
	arrival      = 3e-3 // of the window: a path this near to an attractor has reached it, unless another limit set is near too
	clearance    = 0.2  // of the way to the nearest other limit set
	arrivalLooks = 3    // in a row, so that a path that only passes by is not counted
	basinLooks   = 80   // at times that grow by basinGrowth, which reaches 10⁷ times the first
	basinGrowth  = 1.2
	firstLook    = 0.01 // of the scenario's span
)

// Basins tells which limit set the path from a point reaches, without noise. It is safe for concurrent use.
type Basins struct {
	canvas     canvas
	states     *space.Space
	attractors []Curve
	radii      []float64 // within which a path has arrived at each
}

// NewBasins is for a model of one or two states that does not change with time, with state x across, and is nil for any other.
// Each limit set is an equilibrium's one point or the points of a cycle. Those that repel bound how near a path must come to the others.
func NewBasins(s model.Scenario, x int, w Window, attractors, repellers []Curve) *Basins {
	plane := Plane{X: x, Y: 1 - x, Window: w, Held: s.Init}
	if len(s.Init) == 1 {
		plane.Y, plane.Window.YMin, plane.Window.YMax = -1, 0, 1
	}
	if len(s.Init) > 2 || !autonomous(s) || plane.check(len(s.Init)) != nil {
		return nil
	}
	b := &Basins{canvas: newCanvas(s, plane), states: space.WithoutNoise(s), attractors: attractors}
	for i, attractor := range attractors {
		radius := arrival
		for _, other := range slices.Concat(attractors[:i], attractors[i+1:], repellers) {
			for _, at := range other {
				radius = min(radius, clearance*plane.Window.distanceTo(attractor, at))
			}
		}
		b.radii = append(b.radii, radius)
	}
	return b
}

// At is the index of the attractor that a point leads to. It is −1 if the states cannot be there, or
// the path is not seen to reach any. Its only errors are the context's.
func (b *Basins) At(ctx context.Context, at Point) (int, error) {
	c, s := b.canvas, b.canvas.scenario
	start := slices.Clone(s.Init)
	c.put(start, at)
	if !b.states.Contains(start) {
		return -1, ctx.Err()
	}
	path := process.NewFlow(s.System(), s.Params, start, flowTolerance)
	path.LimitSteps(flowSteps)
	near, looks, wait := -1, 0, firstLook*s.TEnd
	for range basinLooks {
		if path.Advance(ctx, path.Time()+wait) != nil {
			break
		}
		if found := b.reached(c.place(path.State())); found != near {
			near, looks = found, 0
		}
		looks, wait = looks+1, wait*basinGrowth
		if near >= 0 && looks == arrivalLooks {
			return near, work.Pause(ctx)
		}
	}
	return -1, work.Pause(ctx)
}

func (b *Basins) reached(at Point) int {
	for i, attractor := range b.attractors {
		if b.canvas.Window.distanceTo(attractor, at) < b.radii[i] {
			return i
		}
	}
	return -1
}

// distanceTo is the distance from a point to the nearest on a curve.
func (w Window) distanceTo(curve Curve, p Point) float64 {
	width, height, least := w.XMax-w.XMin, w.YMax-w.YMin, math.Inf(1)
	for k, to := range curve {
		from := curve[max(k-1, 0)]
		dx, dy, px, py := (to.X-from.X)/width, (to.Y-from.Y)/height, (p.X-from.X)/width, (p.Y-from.Y)/height
		if squared := dx*dx + dy*dy; squared > 0 {
			share := min(max((px*dx+py*dy)/squared, 0), 1)
			px, py = px-share*dx, py-share*dy
		}
		least = min(least, px*px+py*py)
	}
	return math.Sqrt(least)
}
