package dde

import (
	"cmp"
	"context"
)

// Stride takes the step that goes on from a time, unless it has been taken, and returns its end.
// The target serves only to judge the pace.
func (p *Path) Stride(ctx context.Context, from, target float64) (float64, error) {
	if err := CheckSpan(p.Step(), max(p.options.Horizon, target-from), 1); err != nil {
		return from, err
	}
	for p.failure == nil && p.reached <= from {
		if err := p.interruption(ctx); err != nil {
			return from, err
		}
		p.failure = cmp.Or(p.checkPace(target), p.stepper.try())
	}
	return p.reached, p.failure
}

// Look moves to any time within the step of the last Stride, earlier ones included.
func (p *Path) Look(_ context.Context, t float64) error {
	if t != p.time {
		p.arrive(t)
	}
	return nil
}
