package view

import (
	"context"
	"math"

	"trophic/sim/solve"
)

// A trajectory is a path sampled at even times from 0.
type trajectory struct {
	name         string // in a phase plane
	times        []float64
	values, logs [][]float64 // by state
	failure      error       // why it ends early, if it does
}

// follow samples a path in so many steps up to end. Its only error is the context's.
func follow(ctx context.Context, path *solve.Path, end float64, steps int) (trajectory, error) {
	states := len(path.State())
	o := trajectory{values: make([][]float64, states), logs: make([][]float64, states)}
	at := func(k int) float64 { return end * float64(k) / float64(steps) }
	o.failure = path.Walk(ctx, steps+1, at, func(stop solve.Stop) error {
		o.times = append(o.times, stop.Time)
		for i, v := range path.State() {
			o.values[i] = append(o.values[i], v)
		}
		for i, ln := range path.Logs() {
			if path.State()[i] < 0 {
				ln = math.NaN()
			}
			o.logs[i] = append(o.logs[i], ln)
		}
		return nil
	})
	return o, ctx.Err()
}
