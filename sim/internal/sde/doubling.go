package sde

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"trophic/sim/internal/walk"
)

const (
	// Step doubling compares means at so many times, over at most so many steps.
	// Both are budgets: the comparison is made before the run, and must cost little beside it.
	comparedTimes = 8
	comparedSteps = 1 << 15
	// A change to a running path must be answered at once.
	comparedStepsMidRun = 1 << 11
	// It allows a mean to be off by these shares of the state's size and standard deviation,
	// after discounting so many standard errors.
	// The second is the standard error of 2500 paths. Four standard errors keep chance from halving a step.
	biasSizeShare, biasSpreadShare = 0.005, 0.02
	biasStandardErrors             = 4
	// Where the step is not halved, so many times as much error earns a warning.
	warningFactor = 10
)

// controlGlobalError halves the step, or warns, where errors that are small in each step add up
// over the horizon, as in the phase of a long oscillation.
func (p *Plan) controlGlobalError(ctx context.Context) {
	c, aim := p.config, aims[p.config.Accuracy]
	if c.Trusted || c.Horizon == 0 || p.Check(c.Horizon) != nil || c.Accuracy == Fine && c.Dt == 0 && p.adapts() {
		return
	}
	halvings := aim.biasHalvings
	if c.Dt > 0 && !p.adapts() {
		halvings = 0
	}
	for ; halvings > 0 && c.Horizon/p.dt <= aim.affordableSteps; halvings-- {
		if _, _, found := p.findBias(ctx, aim.biasFactor); !found {
			return
		}
		p.dt /= 2
	}
	if state, t, found := p.findBias(ctx, warningFactor); found {
		p.biasWarning = fmt.Sprintf("by t = %.4g, %s depends on dt = %.3g, so the results may be wrong: use a smaller dt", t, p.sys.Names[state], p.dt)
	}
}

// findBias estimates the error by step doubling (Richardson). It runs the
// pilot's paths with the step and with twice the step. It returns the first
// state and time at which the difference shows a mean to be off by more than is allowed.
func (p *Plan) findBias(ctx context.Context, factor float64) (state int, t float64, found bool) {
	fine := newBlock(p.trial(p.config.Method, p.start, p.dt), 0, pilotPaths)
	doubled := p.trial(p.config.Method, p.start, 2*p.dt)
	doubled.rejection *= 2 // or it would halve its steps back
	coarse := newBlock(doubled, 0, pilotPaths)
	fine.lastRun, coarse.lastRun = 2*comparedSteps, 2*comparedSteps
	if p.adapts() {
		factor *= 3 // the difference is 2^order − 1 times the error
	}
	steps := min(p.config.Horizon/p.dt, comparedSteps)
	if p.start.time > 0 {
		steps = min(steps, comparedStepsMidRun)
	}
	sizes, differences := make([]float64, p.states()), make([]float64, pilotPaths)
	at := func(k int) float64 {
		return 2 * p.dt * math.Floor((p.start.time/p.dt+steps*float64(k+1)/comparedTimes)/2)
	}
	// A pilot that fails shows nothing.
	_ = walk.Along(ctx, pair{fine, coarse}, comparedTimes, at, func(stop walk.Stop) error {
		for i := 0; i < len(sizes) && !found; i++ {
			row := p.position(i).Index()
			values := fine.row(row)
			sizes[i] = max(sizes[i], floats.Norm(values, math.Inf(1)), math.Abs(p.start.state[i]))
			if p.isLog(i) {
				sizes[i] = max(1, math.Abs(stat.Mean(values, nil)-p.start.logs[i]))
			}
			miss, scatter := stat.MeanStdDev(floats.SubTo(differences, coarse.row(row), values), nil)
			allowed := biasSizeShare*sizes[i] + biasSpreadShare*stat.StdDev(values, nil)
			state, t, found = i, stop.Time, math.Abs(miss)-biasStandardErrors*stat.StdErr(scatter, pilotPaths) > factor*allowed
		}
		if found {
			return walk.ErrDone
		}
		return nil
	})
	return state, t, found
}

// pair is two sets of paths that advance side by side.
type pair [2]*block

func (p pair) Advance(ctx context.Context, t float64) error {
	return cmp.Or(p[0].advance(ctx, t), p[1].advance(ctx, t))
}
