// Package fit finds the parameters and starts with which a model's path, without its noise,
// comes closest to measurements, by least squares.
package fit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trophic/sim/model"
)

// Options say what is fitted.
type Options struct {
	Free []string // parameters, and states for their starts
	Log  bool     // compare logarithms
}

// Result is the best fit that was found.
type Result struct {
	Scenario  model.Scenario
	Estimates []Estimate // in the order of Options.Free
	SSE       float64    // the sum of squared differences
	Points    int
	Settled   bool // the misfit has a local minimum here
	Starts    int  // that were tried
	Agreeing  int  // that ended at this misfit
	Warnings  []string
}

// Estimate is a fitted value. Its standard error is NaN where there is none, and a warning says why.
type Estimate struct {
	Name          string
	Value, StdErr float64
}

// Misfit is the sum of the squared differences between the path without noise and the data, or between their logarithms.
func Misfit(ctx context.Context, s model.Scenario, d *Data, log bool) (float64, error) {
	p, err := newProblem(s, d, log)
	if err != nil {
		return 0, err
	}
	residuals, err := p.residuals(ctx, nil, stage{points: len(p.points)})
	return floats.Dot(residuals, residuals), err
}

// Check returns the error that Fit would give for the request itself.
func (o Options) Check(s model.Scenario, d *Data) error {
	_, err := o.problem(s, d)
	return err
}

func (o Options) problem(s model.Scenario, d *Data) (*problem, error) {
	p, err := newProblem(s, d, o.Log)
	if err == nil {
		err = p.free(o.Free)
	}
	switch {
	case err != nil:
		return nil, err
	case len(o.Free) == 0:
		return nil, errors.New("name at least one parameter or state to fit")
	case len(p.points) < len(o.Free):
		return nil, fmt.Errorf("%d measurement(s) cannot fix %d values", len(p.points), len(o.Free))
	}
	return p, nil
}

// Fit searches from the scenario's values and from others around them. Its result is the same in every run.
func Fit(ctx context.Context, s model.Scenario, d *Data, o Options) (*Result, error) {
	p, err := o.problem(s, d)
	if err != nil {
		return nil, err
	}
	p.deriveSlopes()
	all := stage{points: len(p.points)}
	found, err := p.search(ctx)
	if err != nil {
		return nil, err
	}
	p.stepLimit *= 100 // the finest tolerance takes more steps
	agreeing := found[:p.agreeing(found)]
	// Of equal fits the slowest is taken: a faster one may only have whole cycles between the measurements.
	slices.SortStableFunc(agreeing, func(a, b minimum) int { return cmp.Compare(a.pace(), b.pace()) })
	best := p.descend(ctx, found[0].values, descent{stage: all, goal: 1e-11, iterations: 200})
	if best.err != nil {
		return nil, cmp.Or(ctx.Err(), fmt.Errorf("no start gave a path to compare: %w", best.err))
	}
	r := &Result{Scenario: p.at(best.values), SSE: best.sse, Points: len(p.points), Settled: best.settled, Starts: len(found), Agreeing: len(agreeing)}
	p.judge(ctx, r, best, agreeing)
	return r, ctx.Err()
}
