package hybrid

import (
	"context"
	"math"
	"slices"

	"trophic/sim/internal/system"
)

// Solver follows Model.System between events.
type Solver interface {
	flow
	Advance(ctx context.Context, t float64) error
	// Stride takes the step that goes on from a time, if it has not been taken, and returns its end.
	// The target serves only to judge the pace. Only models with conditions or varying rates need it, and Look.
	Stride(ctx context.Context, from, target float64) (end float64, err error)
	Time() float64
	SetParams(params []float64)
	Restart(t float64, state, logs []float64)
	Warnings() []string
}

// Path is one path with its events. It is not safe for concurrent use.
type Path struct {
	solver   Solver
	runner   *runner
	schedule schedule
	time     float64
	ahead    float64 // nothing happens before this
	found    bool    // something happens then
	failure  error
}

// Path starts the path of a given number, on a solver that stands at Start and t = 0.
func (m *Model) Path(solver Solver, c Config, number int) *Path {
	p := &Path{solver: solver, runner: m.runner(c)}
	p.schedule = p.runner.start(number, solver.State())
	p.begin(0)
	return p
}

// begin forgets what was found ahead.
func (p *Path) begin(t float64) {
	p.time, p.ahead, p.found, p.failure = t, t, false, nil
	if err := p.runner.written.CheckEvents(p.runner.Params); err != nil {
		p.failure = &system.Failure{Time: t, Reason: err.Error()}
	}
}

// Advance moves on to time t, and through any event there.
func (p *Path) Advance(ctx context.Context, t float64) error {
	for {
		due, err := p.Approach(ctx, t)
		if !due {
			return err
		}
		if err := p.Jump(); err != nil {
			return err
		}
	}
}

// Approach is Advance, but stops just before the first event. It reports whether it has, and then Jump must follow.
func (p *Path) Approach(ctx context.Context, t float64) (due bool, err error) {
	if p.failure != nil || !isBy(p.time, t) {
		return false, p.failure
	}
	move := p.solver.Look
	if len(p.runner.watched) == 0 {
		move, p.ahead, p.found = p.solver.Advance, max(p.time, p.schedule.soonest), true
	} else if err := p.scan(ctx, t); err != nil {
		return false, err
	}
	due = p.found && isBy(p.ahead, t)
	t = max(t, p.time)
	if due {
		t = p.ahead
	}
	if err := move(ctx, t); err != nil {
		p.time = max(p.time, p.solver.Time())
		return false, err
	}
	p.time = t
	if due && ctx.Err() != nil {
		return false, ctx.Err()
	}
	return due, nil
}

// scan searches whole steps of the solver, so that what it finds does not depend on t.
func (p *Path) scan(ctx context.Context, t float64) error {
	steady := context.WithoutCancel(ctx) // a step half searched could not be taken up again
	for !p.found && p.ahead <= t {
		if err := p.solver.Look(steady, p.ahead); err != nil {
			return err
		}
		p.time = p.ahead
		end, err := p.solver.Stride(ctx, p.ahead, t)
		if err != nil {
			return err
		}
		p.ahead, p.found, p.failure = p.runner.next(steady, &p.schedule, p.solver, p.ahead, end)
		if p.failure != nil {
			_ = p.solver.Look(steady, p.time) // it has been there before
			return p.failure
		}
	}
	return nil
}

// Jump applies the events that Approach has stopped at.
func (p *Path) Jump() error {
	p.ahead, p.found, p.failure = p.time, false, p.runner.fire(&p.schedule, p.solver, p.time)
	return p.failure
}

// Time is the time last reached.
func (p *Path) Time() float64 { return p.time }

// State is the written states at Time.
func (p *Path) State() []float64 { return p.written(p.solver.State()) }

// Logs is State for ln |x|.
func (p *Path) Logs() []float64 { return p.written(p.solver.Logs()) }

func (p *Path) written(all []float64) []float64 {
	return slices.Clip(all[:len(p.runner.written.Names)])
}

// Regime is the number of the regime in force, from 0.
func (p *Path) Regime() int {
	if p.runner.written.Regimes == nil {
		return 0
	}
	return int(p.solver.State()[len(p.runner.written.Names)]) - 1
}

// Warnings are the solver's.
func (p *Path) Warnings() []string { return p.solver.Warnings() }

// SetParams changes the parameters from Time on. A condition that this turns true sets its event off.
func (p *Path) SetParams(params []float64) {
	s, c, state := &p.schedule, p.runner.Config, slices.Clone(p.solver.State())
	p.runner.arm(s, p.time, state)
	c.Params = params
	p.runner = p.runner.runner(c)
	p.solver.SetParams(params)
	p.runner.read(s, p.time, state)
	p.runner.retime(s, p.time, state)
	p.begin(p.time)
}

// Restart moves the path to a new time and state. It keeps its regime, and what is left of the wait for each jump.
func (p *Path) Restart(t float64, state, logs []float64) {
	s, all, allLogs := &p.schedule, slices.Clone(p.solver.State()), slices.Clone(p.solver.Logs())
	p.runner.retime(s, p.time, all)
	for k := range s.clocks {
		s.clocks[k].since, s.clocks[k].last = t, math.Inf(-1)
	}
	copy(all, state)
	copy(allLogs, logs)
	if logs == nil {
		allLogs = nil
	}
	s.fired, s.paceFrom = 0, t
	p.solver.Restart(t, all, allLogs)
	p.settle(t)
}

func (p *Path) settle(t float64) {
	p.runner.arm(&p.schedule, t, p.solver.State())
	p.runner.retime(&p.schedule, t, p.solver.State())
	p.begin(t)
}

// Checkpoint is what a path remembers of its events. It never changes.
type Checkpoint struct{ schedule schedule }

// Checkpoint records the path at Time. Its solver needs a record of its own.
func (p *Path) Checkpoint() *Checkpoint {
	var c Checkpoint
	c.schedule.copyFrom(&p.schedule)
	return &c
}

// Resume carries on from a checkpoint at time t, once the solver has been put there.
func (p *Path) Resume(t float64, c *Checkpoint) {
	p.schedule.copyFrom(&c.schedule)
	p.settle(t)
}
