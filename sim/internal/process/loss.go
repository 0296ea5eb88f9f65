package process

import (
	"cmp"
	"context"
	"math"
	"slices"

	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// A path without a grid is looked at so often over its horizon, which is finer than a picture of it.
const looks = 2048

// Watched is a batch that notes when its paths are lost.
type Watched interface {
	Batch
	// FirstBelow gives the time at which a state was first below Config.LostBelow on each path, or +∞.
	FirstBelow(state int) []float64
}

// Watch takes a batch of c's paths at t = 0, which are numbered from first. It leaves the watch to the batch, if that keeps one.
func Watch(b Batch, sys *system.System, c Config, first int) Watched {
	if own, ok := b.(Watched); ok {
		return own
	}
	w := &looker{Batch: b, sys: sys, config: c, first: first}
	for _, x := range c.Init {
		time := math.Inf(1)
		if x < c.LostBelow {
			time = 0
		}
		w.times, w.before = append(w.times, []float64{time}), append(w.before, []float64{x})
	}
	return w
}

// looker watches any batch from outside. It joins what it sees by Brownian bridges, or without noise by straight lines.
type looker struct {
	Batch
	sys           *system.System
	config        Config
	first         int
	time          float64
	look          uint64
	times, before [][]float64 // by state, then path; before the first look, one stands for all
	variances     *expr.Machine
}

func (w *looker) FirstBelow(state int) []float64 { return w.times[state] }

func (w *looker) Advance(ctx context.Context, t float64) error {
	for w.config.LostBelow > 0 && w.time < t {
		stride := cmp.Or(w.Step(), w.config.Horizon/looks, t)
		next := min(t, stride*(math.Floor(w.time/stride*(1+0x1p-48))+1))
		if err := w.Batch.Advance(ctx, next); err != nil {
			return err
		}
		w.bridge(next - w.time)
		w.time, w.look = next, w.look+1
	}
	return w.Batch.Advance(ctx, t)
}

// bridge looks for crossings since the look before.
func (w *looker) bridge(length float64) {
	now, point := make([][]float64, len(w.times)), make([]float64, len(w.times))
	for i := range now {
		now[i] = slices.Clone(w.Values(i))
		if w.look == 0 {
			w.times[i], w.before[i] = slices.Repeat(w.times[i], len(now[i])), slices.Repeat(w.before[i], len(now[i]))
		}
	}
	if w.variances == nil {
		w.variances = variancesOf(w.sys).Machine(w.config.Params)
	}
	for path := range now[0] {
		for i := range point {
			point[i] = w.before[i][path]
		}
		for i, variance := range w.variances.Eval(w.time, point, nil) {
			if math.IsInf(w.times[i][path], 1) {
				w.times[i][path] = w.time + length*w.crossing(path, i, point[i], now[i][path], variance*length)
			}
		}
	}
	w.before = now
}

func (w *looker) crossing(path, i int, x, next, variance float64) float64 {
	level := w.config.LostBelow
	from, to := x-level, next-level
	if w.sys.Kinds[i] == system.Proportional && next > 0 {
		// Since ln(x/level) ≥ 1 − level/x, most paths need no logarithm.
		if draw.Remote(from/x, to/next, variance/(x*x)) {
			return math.Inf(1)
		}
		from, to, variance = math.Log(x/level), math.Log(next/level), variance/(x*x)
	}
	if draw.Remote(from, to, variance) {
		return math.Inf(1)
	}
	return draw.Crossing(from, to, variance, draw.Crossings(w.config.Seed, w.first+path, i).Branch(w.look))
}

// variancesOf compiles each state's variance per unit of time, in the first regime and with the past taken for the present.
func variancesOf(sys *system.System) *expr.Program {
	type key struct{}
	return system.Cached(sys, key{}, func() *expr.Program {
		var variances []expr.Expr
		for _, row := range sys.InEachRegime()[0].Noise {
			variances = append(variances, expr.SumOfSquares(row))
		}
		return expr.Compile(sys.Substitute(variances, func(_ int, d system.Delay) expr.Expr { return expr.State(d.State) })...)
	})
}
