package phase

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/process"
	"trophic/sim/internal/space"
	"trophic/sim/internal/system"
	"trophic/sim/model"
	"trophic/sim/work"
)

// Lengths are in widths and heights of the window.
const (
	saddleOffset      = 1e-5 // of a separatrix's start; its error is the square of this
	separatrixSpacing = 4e-3 // between points, which looks smooth in print
	separatrixLength  = 6    // in view: a few turns round a cycle, of which more would only blot it
	separatrixReach   = 4    // beyond the window, from where a curve may still come back
	separatrixPoints  = 4000 // bounds the work where a curve creeps
	flowSteps         = 5000 // bounds the work of one path; those of the presets take a few hundred
	flowTolerance     = 1e-7 // of a step: far below a dot of the picture
)

// Separatrix is one branch of a saddle's stable or unstable manifold.
type Separatrix struct {
	Curve  Curve // from the saddle outwards
	Stable bool  // paths on it lead into the saddle
}

// autonomous reports whether the model without noise is a flow that does not change with time.
func autonomous(s model.Scenario) bool {
	return s.CheckValues() == nil && s.Traits().Within(system.Diffusive|system.Switched)
}

// Separatrices follows the manifolds of the real saddles of a model of two states, with state x across. Those along
// an axis are left out, and each ends where it starts to slide. Other models, and those that change with time, have none.
func Separatrices(ctx context.Context, s model.Scenario, equilibria []Equilibrium, x int, w Window) ([]Separatrix, error) {
	if len(s.Init) != 2 || !autonomous(s) {
		return nil, nil
	}
	plane := Plane{X: x, Y: 1 - x, Window: w, Held: s.Init}
	if err := plane.check(2); err != nil {
		return nil, err
	}
	c, states := newCanvas(s, plane), space.WithoutNoise(s)
	var all []Separatrix
	for _, e := range equilibria {
		var eigen mat.Eigen
		if e.Kind != Real || e.Stability != Saddle || len(e.Eigenvalues) != 2 || !eigen.Factorize(jacobianAt(s, e.Point), mat.EigenRight) {
			continue
		}
		var vectors mat.CDense
		eigen.VectorsTo(&vectors)
		for k, value := range eigen.Values(nil) {
			along := Point{real(vectors.At(c.X, k)), real(vectors.At(c.Y, k))}
			for _, side := range []float64{-1, 1} {
				offset, start := side*saddleOffset/w.distance(along, Point{}), make([]float64, 2)
				c.put(start, Point{e.Point[c.X] + offset*along.X, e.Point[c.Y] + offset*along.Y})
				onAxis := start[0] == 0 && s.System().KeepsSign(0) || start[1] == 0 && s.System().KeepsSign(1)
				if onAxis || !states.Contains(start) {
					continue
				}
				curve, err := c.manifold(ctx, start, real(value), states)
				if err != nil {
					return nil, err
				}
				all = append(all, Separatrix{slices.Insert(curve, 0, c.place(e.Point)), real(value) < 0})
			}
		}
	}
	return all, nil
}

// distance is in widths and heights of the window.
func (w Window) distance(a, b Point) float64 {
	return math.Hypot((a.X-b.X)/(w.XMax-w.XMin), (a.Y-b.Y)/(w.YMax-w.YMin))
}

// beyond is how far a point lies outside the window.
func (w Window) beyond(p Point) float64 {
	return w.distance(p, Point{min(max(p.X, w.XMin), w.XMax), min(max(p.Y, w.YMin), w.YMax)})
}

// place is where a state lies in the plane.
func (p Plane) place(state []float64) Point {
	if p.Y < 0 {
		return Point{X: state[p.X]}
	}
	return Point{state[p.X], state[p.Y]}
}

// reversed is the flow with time running backwards.
func reversed(sys *system.System) *system.System {
	type key struct{}
	return system.Cached(sys, key{}, func() *system.System {
		drift := make([]expr.Expr, len(sys.Skeleton))
		for i, rate := range sys.Skeleton {
			drift[i] = expr.Sub(expr.Zero, rate)
		}
		return sys.Flow(drift).System()
	})
}

// manifold follows the path from beside a saddle away from it, which is backwards if its eigenvalue is negative.
func (c canvas) manifold(ctx context.Context, start []float64, eigenvalue float64, states *space.Space) (Curve, error) {
	sys := c.scenario.System()
	if eigenvalue < 0 {
		sys = reversed(sys)
	}
	path, field := process.NewFlow(sys, c.scenario.Params, start, flowTolerance), c.evaluator(c.field())
	path.LimitSteps(flowSteps)
	curve, length := Curve{c.place(start)}, 0.0
	for len(curve) < separatrixPoints && length < separatrixLength {
		last := curve[len(curve)-1]
		speed, outside := c.Window.distance(c.place(field(last)), Point{}), c.Window.beyond(last)
		// Beside a saddle the speed grows e-fold in 1/|eigenvalue|, so the present speed says little of a longer step.
		step := min((separatrixSpacing+outside/10)/speed, 0.5/math.Abs(eigenvalue))
		if outside > separatrixReach || !(step > 0) || speed < math.Abs(eigenvalue)*saddleOffset/100 {
			break
		}
		if path.Advance(ctx, path.Time()+step) != nil || path.Sliding() || !states.Contains(path.State()) {
			break
		}
		curve = append(curve, c.place(path.State()))
		if outside == 0 {
			length += c.Window.distance(last, curve[len(curve)-1])
		}
	}
	return curve, work.Pause(ctx)
}
