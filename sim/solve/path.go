// Package solve follows a scenario: one path, or statistics over many.
//
// With the auto method, a model without noise is integrated to a tolerance; in every
// other case the paths are stepped along a grid. Path i depends only on the scenario
// and i, so no result depends on the number of workers.
package solve

import (
	"context"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/lists"
	"trophic/sim/internal/process"
	"trophic/sim/internal/system"
	"trophic/sim/internal/walk"
	"trophic/sim/model"
)

// Failure says when, and in which state, a path blew up or became undefined.
type Failure = system.Failure

// TooLongError refuses a scenario that would need an absurd number of steps.
type TooLongError = process.TooLongError

// Stop is a place at which Walk shows a path.
type Stop = walk.Stop

// The values of Stop.Side: a time asked for, and the two sides of an event or a switch of regime.
const (
	Asked  = walk.Asked
	Before = walk.Before
	After  = walk.After
)

// Checkpoint is all that a path needs to go on, such as its regime and the waits for its jumps. It never changes.
type Checkpoint struct{ path process.Checkpoint }

// Path is one path, whose parameters can change as it runs. It is not safe for
// concurrent use, and the slices that it returns are overwritten by later calls.
// If its scenario fails Scenario.CheckValues, it has no states, and Advance gives that error.
type Path struct {
	path     *process.Path
	outputs  *expr.Machine
	scenario model.Scenario // that it started from
}

// NewPath starts the scenario's path at t = 0.
func NewPath(s model.Scenario) *Path {
	return newPath(s, func(sys *system.System) *process.Path { return process.NewPath(sys, configOf(s)) })
}

// NewNoiseFreePath starts the path of the scenario's drift as written, whatever its noise and method.
// It keeps the events at set times and on conditions, with draws at their means, and stays in the first regime.
func NewNoiseFreePath(s model.Scenario) *Path {
	return newPath(s, func(sys *system.System) *process.Path { return process.NewFlow(sys, s.Params, s.Init, 0) })
}

func newPath(s model.Scenario, start func(*system.System) *process.Path) *Path {
	if err := s.CheckValues(); err != nil {
		return &Path{process.Failed(err), expr.Compile().Machine(nil), model.Scenario{Model: &model.Model{}}}
	}
	type key struct{}
	outputs := system.Cached(s.Model.System(), key{}, func() *expr.Program {
		formulas := lists.Convert(s.Model.Outputs, func(output model.Output) expr.Expr { return output.Formula.Expr() })
		return expr.Compile(formulas...)
	})
	return &Path{start(s.Model.System()), outputs.Machine(s.Params), s}
}

func configOf(s model.Scenario) process.Config {
	return process.Config{Params: s.Params, Init: s.Init, Method: s.Method, Seed: s.Seed, Dt: s.Dt, Horizon: s.TEnd}
}

// Advance moves on to time t, which may be past TEnd; an earlier t changes nothing.
// The path does not depend on the times asked for. On a *Failure it stays where it
// was. Even t = 0 gives a *TooLongError if TEnd is out of reach.
// If the context ends, it stops short of t with that error.
func (p *Path) Advance(ctx context.Context, t float64) error { return p.path.Advance(ctx, t) }

// Walk advances to the times at(0) to at(stops − 1), which must not fall, and calls
// visit at each, and on both sides of every event on the way. It ends at the first error of either.
func (p *Path) Walk(ctx context.Context, stops int, at func(k int) float64, visit func(Stop) error) error {
	return walk.ThroughJumps(ctx, p.path, stops, at, visit)
}

// Time is the time last reached.
func (p *Path) Time() float64 { return p.path.Time() }

// State is the states' values at Time.
func (p *Path) State() []float64 { return p.path.State() }

// Logs is ln |x| of each state. For a population it is right far below the smallest float.
func (p *Path) Logs() []float64 { return p.path.Logs() }

// Outputs is the values of the model's outputs at Time.
func (p *Path) Outputs() []float64 { return p.outputs.Eval(p.Time(), p.State(), nil) }

// Sliding reports whether the path slides along a switching surface. A noisy path never does.
func (p *Path) Sliding() bool { return p.path.Sliding() }

// Step is the dt in force, or 0 where the steps are chosen one by one, as they are without noise.
func (p *Path) Step() float64 { return p.path.Step() }

// Warnings says what may make the path so far wrong, or one of several.
func (p *Path) Warnings() []string {
	return slices.Concat(p.path.Warnings(), p.scenario.SeriesWarnings(p.Time()))
}

// SetParams changes the parameters from Time on, and forgets any failure. The
// Brownian motions stay the same, even if the noise is turned off and on again.
func (p *Path) SetParams(params []float64) {
	p.outputs.SetParams(params)
	p.path.SetParams(params)
}

// Restart moves the path to a new time and state, and forgets any failure. logs, which
// may be nil, carry the populations that are too small for a float.
func (p *Path) Restart(t float64, state, logs []float64) { p.path.Restart(t, state, logs) }

// Regime is the position, in Model.RegimeNames, of the regime at Time.
func (p *Path) Regime() int { return p.path.Regime() }

// Checkpoint records the path at Time.
func (p *Path) Checkpoint() Checkpoint { return Checkpoint{p.path.Checkpoint()} }

// Resume carries on from the checkpoint of a path of the same model.
func (p *Path) Resume(c Checkpoint) { p.path.Resume(c.path) }
