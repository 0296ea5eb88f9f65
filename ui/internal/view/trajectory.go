package view

import (
	"context"
	"math"

	"trophic/sim/solve"
)

// A trajectory is a path sampled at even times from 0, and perhaps on both sides of its jumps.
type trajectory struct {
	name         string // in a phase plane
	times        []float64
	values, logs [][]float64 // by state
	failure      error       // why it ends early, if it does
}

// follow samples a path in so many steps up to end. Its only error is the context's.
func follow(ctx context.Context, path *solve.Path, end float64, steps int, withJumps bool) (trajectory, error) {
	states := len(path.State())
	o := trajectory{values: make([][]float64, states), logs: make([][]float64, states)}
	at := func(k int) float64 { return end * float64(k) / float64(steps) }
	const spareJumps = 100
	crowded := false
	o.failure = path.Walk(ctx, steps+1, at, func(stop solve.Stop) error {
		// Jumps that come faster than the samples could not be told apart.
		if stop.Side == solve.Before {
			crowded = !withJumps || len(o.times) > 3*(stop.Index+spareJumps)
		}
		if stop.Side != solve.Asked && crowded {
			return nil
		}
		if n := len(o.times); n > 0 && stop.Side == solve.Asked && o.times[n-1] == stop.Time {
			return nil
		}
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
