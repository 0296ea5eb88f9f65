package engine

import (
	"context"
	"fmt"
	"time"

	"trophic/sim/analyze"
	"trophic/sim/branch"
	"trophic/sim/model"
	"trophic/sim/solve"
	"trophic/sim/work"
	"trophic/ui/internal/view"
)

// keptResults of each small kind outlast their users: a few megabytes, which cover a class's steps to and fro.
const keptResults = 512

// Commons is where engines compute. Those that ask for the same thing share one computation. It is safe for concurrent use.
type Commons struct {
	pool *work.Pool

	reports      shelf[analyze.Report]
	marks        shelf[Marks]
	bifurcations shelf[Bifurcations]
	attractors   shelf[branch.Attractor]
	losses       shelf[solve.Summary]
	pictures     shelf[*view.Picture] // too large to keep for nobody
}

// NewCommons makes commons that compute in a pool, or with nil on the whole machine.
func NewCommons(pool *work.Pool) *Commons {
	c := &Commons{pool: pool}
	c.reports.keep, c.marks.keep, c.bifurcations.keep, c.attractors.keep = keptResults, keptResults, keptResults, keptResults
	return c
}

// hurry runs a job at once, and has it queue only if it goes on.
func (c *Commons) hurry(ctx context.Context, job func(context.Context) error) error {
	const headStart = 20 * time.Millisecond // a quick analysis of a paper's model is over by then
	return c.pool.RunAhead(ctx, headStart, job)
}

// A key is all that a result depends on.
type key struct {
	model *model.Model
	data  *view.Data
	rest  string
}

// keyOf takes what else matters as text.
func keyOf(s model.Scenario, besides string) key {
	return key{model: s.Model, rest: fmt.Sprintf("%q %v %v %v %v %v %v %s", s.Preset, s.Params, s.Init, s.TEnd, s.Dt, s.Seed, s.Method, besides)}
}

// An order asks for a result.
type order[T any] struct {
	key
	run     func(context.Context, func(context.Context) error) error // the pool's Run, or hurry
	compute func(ctx context.Context, emit func(T)) error            // each result replaces the last
	show    func(T)                                                  // if set, it gets those on the way too
	notice  func(waiting bool)
}

// once is a computation with one result, which may be partial if it fails.
func once[T any](compute func(context.Context) (T, error)) func(context.Context, func(T)) error {
	return func(ctx context.Context, emit func(T)) error {
		result, err := compute(ctx)
		emit(result)
		return err
	}
}
