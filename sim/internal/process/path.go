// Package process runs a system. It is the only place that picks a solver, for one
// path (path.go) or for many (batch.go), and it does so by the system's traits.
package process

import (
	"context"
	"slices"

	"trophic/sim/internal/dde"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/hybrid"
	"trophic/sim/internal/ode"
	"trophic/sim/internal/sde"
	"trophic/sim/internal/system"
	"trophic/sim/model"
)

// Config describes a set of paths that start at t = 0.
type Config = sde.Config

// TooLongError refuses a computation that would take hours or more.
type TooLongError = sde.TooLongError

// Rough is the Config.Accuracy for pictures.
const Rough = sde.Rough

// ErrStepLimit is the error of a path that has reached the limit of LimitSteps.
var ErrStepLimit = ode.ErrStepLimit

// solver follows one path. Its methods are described on solve.Path.
type solver interface {
	Advance(ctx context.Context, t float64) error
	Time() float64
	State() []float64
	Logs() []float64
	SetParams(params []float64)
	Restart(t float64, state, logs []float64)
	Warnings() []string
}

// flow is a solver that steps to a tolerance.
type flow interface {
	SetTolerance(tolerance float64)
	LimitSteps(steps int)
	Steps() int
	Reached() float64
}

// Path is one path, whose parameters can change as it runs. It is not safe for concurrent use.
type Path struct {
	solver
	sys       *system.System
	config    Config
	number    int // among the paths of config
	noiseFree bool

	// With events or regimes, the solver is events, which wraps inner.
	events        *hybrid.Path
	inner         *Path
	betweenEvents bool // this is such an inner path
}

// NewPath starts path 0 of c.
func NewPath(sys *system.System, c Config) *Path { return (&Path{sys: sys, config: c}).start() }

// NewFlow starts the path of sys.Skeleton, whatever the noise. tolerance is the relative
// error of a step, for callers that need less than the default, which 0 stands for.
func NewFlow(sys *system.System, params, start []float64, tolerance float64) *Path {
	if sys.IsMap() {
		sys = sys.Quiet()
	}
	p := (&Path{sys: sys, config: Config{Params: params, Init: start}, noiseFree: true}).start()
	if adaptive, ok := p.core().(flow); ok {
		adaptive.SetTolerance(tolerance)
	}
	return p
}

// Failed is a path without states that can only give an error.
func Failed(err error) *Path { return &Path{solver: failed{err}, noiseFree: true} }

type failed struct{ err error }

func (f failed) Advance(context.Context, float64) error { return f.err }
func (failed) Time() float64                            { return 0 }
func (failed) State() []float64                         { return nil }
func (failed) Logs() []float64                          { return nil }
func (failed) SetParams([]float64)                      {}
func (failed) Restart(float64, []float64, []float64)    {}
func (failed) Warnings() []string                       { return nil }

// onGrid reports whether the path is stepped along a grid, and not to a tolerance.
func (p *Path) onGrid() bool {
	chosen := p.config.Method != "" && p.config.Method != model.Auto
	return !p.noiseFree && (chosen || p.sys.Traits(p.config.Params).Has(system.Diffusive))
}

func (p *Path) start() *Path {
	p.config.Params = slices.Clone(p.config.Params)
	if p.sys.IsHybrid() && !p.betweenEvents {
		p.startEvents()
		return p
	}
	switch {
	case movesInWholes(p.sys, p.config):
		p.solver = wholeSolver(p.sys, p.config, p.number)
	case p.sys.Delays != nil:
		p.solver = dde.New(p.sys, dde.Options{Config: p.config, Number: p.number, NoiseFree: p.noiseFree, Steered: p.config.Paths <= 1})
	case p.onGrid():
		p.solver = sde.NewPath(p.sys, p.config)
	default:
		p.solver = ode.New(p.sys, p.config.Params, 0, p.config.Init)
	}
	return p
}

// SetParams changes the parameters from Time on, and the solver with them if they change the traits.
func (p *Path) SetParams(params []float64) {
	if slices.Equal(params, p.config.Params) {
		return
	}
	old, wasOnGrid := p.solver, p.onGrid()
	p.config.Params = slices.Clone(params)
	if wasOnGrid == p.onGrid() || p.sys.Delays != nil || p.events != nil { // those solvers have both kinds of step
		old.SetParams(params)
	} else {
		p.start().Restart(old.Time(), old.State(), old.Logs())
	}
}

// Sliding reports whether the path slides along a switching surface.
func (p *Path) Sliding() bool {
	adaptive, ok := p.core().(*ode.Solver)
	return ok && adaptive.Sliding()
}

// Step is the step of the grid, or 0 where there is none.
func (p *Path) Step() float64 {
	if stepped, ok := p.core().(interface{ Step() float64 }); ok {
		return stepped.Step()
	}
	return 0
}

// LimitSteps makes a flow stop short with ErrStepLimit once Steps has passed this number.
func (p *Path) LimitSteps(steps int) {
	if adaptive, ok := p.core().(flow); ok {
		adaptive.LimitSteps(steps)
	}
}

// Steps counts the steps that a flow has tried, a measure of work that is the same on any machine.
func (p *Path) Steps() int { return p.core().(flow).Steps() }

// Cost is that of a flow's steps so far, or a map's: about nanoseconds, but the same on any machine.
func (p *Path) Cost() float64 {
	if adaptive, ok := p.core().(*ode.Solver); ok {
		return adaptive.Cost()
	}
	// A stage takes about so long for each state, beside the equations. A step with delays costs as much as so many, with its history.
	const perState, adaptiveStages, gridStages = 60, 24, 4
	type key struct{}
	evaluation := system.Cached(p.sys, key{}, func() float64 {
		formulas := slices.Concat(p.sys.Drift, p.sys.Next, slices.Concat(p.sys.Noise...))
		return float64(perState*len(p.sys.Names)) + expr.Compile(formulas...).Cost()
	})
	switch stepped, ok := p.core().(flow); {
	case !ok:
		return evaluation * p.Time()
	case p.onGrid():
		return evaluation * gridStages * float64(stepped.Steps())
	default:
		return evaluation * adaptiveStages * float64(stepped.Steps())
	}
}

// Reached is the end of a flow's last step, up to which it can advance without another.
func (p *Path) Reached() float64 { return p.core().(flow).Reached() }
