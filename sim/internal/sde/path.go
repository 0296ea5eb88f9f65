package sde

import (
	"cmp"
	"context"
	"slices"

	"trophic/sim/internal/lanes"
	"trophic/sim/internal/system"
)

// Path is one path, whose parameters can change as it runs. It is not safe for concurrent use.
type Path struct {
	sys     *system.System
	config  Config
	now     origin
	block   *block // nil until it is needed after a change
	failure error
}

// NewPath starts path 0, with Fine accuracy. It uses the portable kernels, which
// are as fast for one lane, and do not differ between processors of one family.
func NewPath(sys *system.System, c Config) *Path {
	c.Paths, c.Accuracy, c.Kernels, c.Params = 1, Fine, lanes.Portable, slices.Clone(c.Params)
	return &Path{sys: sys, config: c, now: originOf(0, c.Init, nil)}
}

// prepare makes the block, unless the context is cancelled first.
func (p *Path) prepare(ctx context.Context) error {
	if p.block != nil {
		return nil
	}
	plan := newPlan(ctx, p.sys, p.config, originOf(p.now.time, p.now.state, p.now.logs))
	if err := ctx.Err(); err != nil {
		return err
	}
	p.block = newBlock(plan, 0, 1)
	return nil
}

func (p *Path) running() *block {
	_ = p.prepare(context.Background()) // only a context can make it fail
	return p.block
}

// Advance moves on to time t. The path does not depend on the times asked for. After a
// *system.Failure it stays where it was, and Advance fails until SetParams or Restart.
// Even t = 0 gives a *TooLongError if the horizon is out of reach.
// If the context ends, it stops short of t with that error.
func (p *Path) Advance(ctx context.Context, t float64) error {
	if err := cmp.Or(p.failure, p.prepare(ctx)); err != nil {
		return err
	}
	s := p.block
	if err := s.Check(max(p.config.Horizon, t-p.now.time)); err != nil || t <= p.now.time {
		return err
	}
	err := s.advance(ctx, t)
	switch reached := float64(s.at.step) * s.dt; {
	case err == nil:
		p.record(t)
	case ctx.Err() == nil:
		p.failure = err
	case reached > p.now.time:
		p.record(reached)
	}
	return err
}

func (p *Path) record(t float64) {
	p.now.time, p.now.logs = t, p.now.logs[:0]
	for i := range p.now.state {
		p.now.state[i], p.now.logs = p.block.row(i)[0], p.block.appendLogs(p.now.logs, i)
	}
}

// Time is the time last reached.
func (p *Path) Time() float64 { return p.now.time }

// State is the states' values, in a slice that Advance overwrites.
func (p *Path) State() []float64 { return p.now.state }

// Logs is State for ln |x|.
func (p *Path) Logs() []float64 { return p.now.logs }

// Step is the step of the grid in force.
func (p *Path) Step() float64 { return p.running().dt }

// SetParams changes the parameters from Time on. The Brownian path stays the same.
func (p *Path) SetParams(params []float64) {
	if !slices.Equal(params, p.config.Params) {
		p.config.Params, p.block, p.failure = slices.Clone(params), nil, nil
	}
}

// Restart puts the path at a new time and state. logs may be nil.
func (p *Path) Restart(t float64, state, logs []float64) {
	p.now, p.block, p.failure = originOf(t, state, logs), nil, nil
}

// Warnings are the doubts since the last change.
func (p *Path) Warnings() []string { return p.running().watch.warnings.List() }
