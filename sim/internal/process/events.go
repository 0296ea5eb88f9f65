package process

import (
	"context"
	"errors"
	"slices"

	"trophic/sim/internal/dde"
	"trophic/sim/internal/hybrid"
	"trophic/sim/internal/individuals"
	"trophic/sim/internal/sde"
	"trophic/sim/internal/system"
)

// startEvents puts the events around a path of their own, which picks its solver as any other does.
func (p *Path) startEvents() {
	sys := p.sys
	if p.noiseFree {
		sys = sys.Quiet()
	}
	m, c := hybrid.Of(sys), p.config
	c.Init = m.Start(c.Init)
	p.inner = (&Path{sys: m.System, config: c, number: p.number, noiseFree: p.noiseFree, betweenEvents: true}).start()
	p.events = m.Path(between{p.inner}, eventsConfig(c), p.number)
	p.solver = p.events
}

func eventsConfig(c Config) hybrid.Config {
	return hybrid.Config{Params: c.Params, Seed: c.Seed, Horizon: c.Horizon}
}

// core is the solver of the equations.
func (p *Path) core() solver {
	if p.inner != nil {
		return p.inner.solver
	}
	return p.solver
}

// stepwise is a solver within whose steps events can be searched for. Its methods are described on hybrid.Solver.
type stepwise interface {
	Stride(ctx context.Context, from, target float64) (float64, error)
	Look(ctx context.Context, t float64) error
}

// resetter is a solver that has a better way than Restart to take on the values after an event.
type resetter interface {
	Reset(t float64, state, logs []float64)
}

// between is a path as the solver between events.
type between struct{ *Path }

func (b between) Stride(ctx context.Context, from, target float64) (float64, error) {
	if s, ok := b.solver.(stepwise); ok {
		return s.Stride(ctx, from, target)
	}
	return from, errors.New("this kind of model can have events only at set times or at steady rates")
}

func (b between) Look(ctx context.Context, t float64) error {
	if s, ok := b.solver.(stepwise); ok {
		return s.Look(ctx, t)
	}
	return nil
}

func (b between) Reset(t float64, state, logs []float64) {
	if s, ok := b.solver.(resetter); ok {
		s.Reset(t, state, logs)
	} else {
		b.Restart(t, state, logs)
	}
}

// Approach is Advance, but stops just before the first event. It reports whether it has, and then Jump must follow.
func (p *Path) Approach(ctx context.Context, t float64) (due bool, err error) {
	if p.events == nil {
		return false, p.Advance(ctx, t)
	}
	return p.events.Approach(ctx, t)
}

// Jump applies the events that Approach has stopped at.
func (p *Path) Jump() error { return p.events.Jump() }

// Regime is the number of the regime in force, from 0.
func (p *Path) Regime() int {
	if p.events == nil {
		return 0
	}
	return p.events.Regime()
}

// Checkpoint is all that a path needs to go on. It never changes.
type Checkpoint struct {
	time        float64
	state, logs []float64
	events      *hybrid.Checkpoint
	history     *dde.Checkpoint
	chain       *individuals.Checkpoint
}

// Checkpoint records the path at Time.
func (p *Path) Checkpoint() Checkpoint {
	if p.events != nil {
		c := p.inner.Checkpoint()
		c.time, c.events = p.Time(), p.events.Checkpoint()
		return c
	}
	if chain, ok := p.solver.(*individuals.Path); ok {
		return Checkpoint{time: p.Time(), state: slices.Clone(p.State()), chain: chain.Checkpoint()}
	}
	c := Checkpoint{time: p.Time(), state: slices.Clone(p.State()), logs: slices.Clone(p.Logs())}
	if delayed, ok := p.solver.(*dde.Path); ok {
		c.history = delayed.Checkpoint()
	}
	return c
}

// Resume carries on from the checkpoint of a path of the same system.
func (p *Path) Resume(c Checkpoint) {
	if p.events != nil {
		p.inner.Resume(c)
		p.events.Resume(c.time, c.events)
		return
	}
	if chain, ok := p.solver.(*individuals.Path); ok && c.chain != nil {
		chain.Resume(c.chain)
		return
	}
	if delayed, ok := p.solver.(*dde.Path); ok && c.history != nil {
		delayed.Resume(c.history)
	}
	p.Restart(c.time, c.state, c.logs)
}

// planWithEvents takes the vector kernels for the steps, with or without white noise.
func planWithEvents(ctx context.Context, sys *system.System, c Config) (Plan, error) {
	if sys.Delays != nil {
		return delayedPlan(sys, c), nil
	}
	m := hybrid.Of(sys)
	c.Init, c.Hidden = m.Start(c.Init), len(m.System.Names)-len(sys.Names)
	plan, err := sde.NewPlanContext(ctx, m.System, c)
	events := func(first, count int) sde.Events { return m.Events(eventsConfig(c), c.Init, first, count) }
	return Plan{c.Paths, func(first, count int) Batch {
		batch := plan.Batch(first, count)
		if err := batch.Interrupt(events); err != nil {
			return failedBatch{vector{batch}, err}
		}
		return vector{batch}
	}, plan.Check}, err
}

// failedBatch has met an error at t = 0.
type failedBatch struct {
	vector
	err error
}

func (f failedBatch) Advance(context.Context, float64) error { return f.err }
