package process

import (
	"context"

	"trophic/sim/internal/dde"
	"trophic/sim/internal/system"
)

// delayedPlan follows each path of a system with delays by itself.
func delayedPlan(sys *system.System, c Config) Plan {
	dt := dde.StepFor(c)
	batch := func(first, count int) Batch {
		b := &delayedBatch{values: make([][]float64, len(c.Init)), logs: make([][]float64, len(c.Init))}
		for k := range count {
			b.paths = append(b.paths, dde.New(sys, dde.Options{Config: c, Number: first + k}))
		}
		return b
	}
	return Plan{c.Paths, batch, func(span float64) error { return dde.CheckSpan(dt, span, c.Paths) }}
}

type delayedBatch struct {
	paths        []*dde.Path
	values, logs [][]float64 // by state
}

func (b *delayedBatch) Advance(ctx context.Context, t float64) error {
	for _, p := range b.paths {
		if err := p.Advance(ctx, t); err != nil {
			return err
		}
	}
	return nil
}

func (b *delayedBatch) gather(rows [][]float64, state int, read func(*dde.Path) []float64) []float64 {
	rows[state] = rows[state][:0]
	for _, p := range b.paths {
		rows[state] = append(rows[state], read(p)[state])
	}
	return rows[state]
}

func (b *delayedBatch) Values(state int) []float64 {
	return b.gather(b.values, state, (*dde.Path).State)
}
func (b *delayedBatch) Logs(state int) []float64 { return b.gather(b.logs, state, (*dde.Path).Logs) }
func (b *delayedBatch) Step() float64            { return b.paths[0].Step() }

// Warnings are none: only a path that is steered has any.
func (b *delayedBatch) Warnings() []string { return nil }
