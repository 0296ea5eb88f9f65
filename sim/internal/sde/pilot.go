package sde

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trophic/sim/internal/lanes"
	"trophic/sim/internal/random"
	"trophic/sim/model"
)

// chooseStep sets dt, and the resolution that single steps are held to.
func (p *Plan) chooseStep(ctx context.Context) {
	c, aim := p.config, aims[p.config.Accuracy]
	longest := p.longestStep()
	p.dt, p.resolution, p.minStep = longest, aim.resolution, longest*minStepShare
	switch {
	case c.Dt > 0 && !p.adapts():
		return
	case c.Dt > 0:
		p.resolution = roughResolution
		if c.Trusted {
			return
		}
	case !p.adapts():
		p.resolution = explicitResolution
	}
	warm := p.warmUp(ctx, longest)
	p.dt = p.pilot(ctx, warm, longest)
	if !p.adapts() {
		p.dt = p.explicitStep(p.dt)
		return
	}
	p.start.peaks = warm.peaks
	// A stiff model would take too long at a fine resolution.
	for p.dt < longest && c.Horizon/p.dt > aim.affordableSteps && p.resolution < roughResolution {
		p.resolution *= 2
		p.dt = p.pilot(ctx, warm, longest)
	}
}

// longestStep is the step for a model that sets no limit of its own.
func (p *Plan) longestStep() float64 {
	c, aim := p.config, aims[p.config.Accuracy]
	unit, longest := c.Unit, defaultUnit
	switch {
	case c.Dt > 0 && p.adapts() && c.Horizon > 0:
		unit, longest = c.Dt, min(c.Dt, c.Horizon)
	case c.Dt > 0:
		return c.Dt
	case c.Horizon > 0 && c.Accuracy == Fine: // one path should not change with t-end, but at extremes
		longest = min(max(longest, c.Horizon/aim.affordableSteps), c.Horizon/aim.fewestSteps)
	case c.Horizon > 0:
		longest = c.Horizon / aim.fewestSteps
	}
	return math.Ldexp(unit, math.Ilogb(min(longest, rootInterval)/unit))
}

// trial is a copy of the plan for a pilot, whose failures are left for the real paths to report.
func (p *Plan) trial(method model.Method, start origin, dt float64) *Plan {
	trial := *p
	trial.config.Method, trial.config.Kernels = method, lanes.Default()
	trial.compiled, trial.start, trial.dt = compile(p.sys, method, p.start, p.config.Params, p.implicit), start, dt
	trial.source = random.NewSource(trial.config.Kernels, pilotSeed)
	return &trial
}

// stop ends a pilot that has used up its runs, and says where one of its paths stood.
type stop struct{ at origin }

func (*stop) Error() string { return "the pilot has seen enough" }

// warmUp takes one path loosely through the first few steps. A start can be far harder
// than what follows, and does not show the size of a state that is 0 there.
func (p *Plan) warmUp(ctx context.Context, longest float64) origin {
	trial := p.trial(model.Auto, p.start, longest)
	trial.resolution = roughResolution
	s := newBlock(trial, 0, 1)
	s.lastRun = warmUpRuns
	end := p.start.time + warmUpSteps*longest
	if p.config.Horizon > 0 && p.config.Accuracy != Fine {
		end = min(end, p.start.time+p.config.Horizon/warmUpSteps)
	}
	var stopped *stop
	switch err := s.advance(ctx, end); {
	case err == nil:
		return s.originOf(s.levels[0], max(p.start.time, float64(s.at.step)*longest))
	case errors.As(err, &stopped):
		return stopped.at
	}
	return p.start
}

// originOf is where the first path of a level stands.
func (s *block) originOf(l *level, t float64) origin {
	rows := make([]float64, s.carried)
	l.read(rows, 0)
	o := originOf(t, rows[:s.states()], nil)
	for i, row := range s.logRows {
		o.logs[i] = rows[row]
	}
	for i := range s.members.All() {
		o.logs[i] = cmp.Or(rows[s.scaleRow(i)], o.logs[i])
	}
	o.peaks = rows[s.rows() : s.carried-s.members.Len()]
	return o
}

// pilot runs a few paths that halve their steps until they meet the resolution itself,
// and returns the longest step that would have done for most of their time.
func (p *Plan) pilot(ctx context.Context, start origin, longest float64) float64 {
	trial := p.trial(model.Auto, start, longest)
	trial.rejection, trial.start.time = 1, math.Floor(start.time/longest)*longest
	s := newBlock(trial, 0, pilotPaths)
	s.lastRun = aims[p.config.Accuracy].pilotRuns
	end := start.time + longest*float64(s.lastRun)
	if p.config.Horizon > 0 && p.config.Accuracy != Fine {
		end = min(end, p.config.Horizon)
	}
	_ = s.advance(ctx, end)

	times := make([]float64, len(s.levels))
	for halvings, l := range s.levels {
		times[halvings] = l.covered
	}
	floats.CumSum(times, times)
	enough := pilotShare * times[len(times)-1]
	return math.Ldexp(longest, -slices.IndexFunc(times, func(time float64) bool { return time >= enough }))
}

// explicitStep shortens dt for the rate at the start, in the method's own coordinates:
// on x itself, fast decay is a fast rate, as it is not on ln x.
func (p *Plan) explicitStep(dt float64) float64 {
	rate := math.Sqrt(p.diagnostics.Machine(p.paramsFor(nil, 0)).Eval(p.start.time, p.startRows(), nil)[0])
	for halvings := 0; dt*rate > coarseExplicitStep/2 && halvings < mostHalvings; halvings++ {
		dt /= 2
	}
	return dt
}
