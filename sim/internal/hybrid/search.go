package hybrid

import (
	"context"
	"fmt"
	"math"

	"trophic/sim/internal/system"
)

const (
	// Without noise a step is looked at in 2² places. The gauges keep it from holding more than one change.
	smoothLooks = 2
	// With noise it is halved up to so many times, wherever the path may have crossed and come back.
	// What is then missed is as if the threshold were 0.58 σ √(dt/1024) further off (Broadie, Glasserman and Kou).
	deepestLook = 10
	// A Brownian bridge between gaps a and b crosses with chance exp(−2ab/variance), which this keeps below e⁻¹⁰.
	closeCall = 5
	// A condition counts as still holding for this share of t after its event, which leaves it true only by rounding.
	settling = 1e-11
)

// flow is a path that can be read anywhere within its present step.
type flow interface {
	Look(ctx context.Context, t float64) error // sets State and Logs
	point
}

// point is a path at one time, at which it can be given new values.
type point interface {
	State() []float64
	Logs() []float64
	Reset(t float64, state, logs []float64)
}

// next finds the first event from one time to another, both within the flow's step. If there is none it returns to.
func (r *runner) next(ctx context.Context, s *schedule, f flow, from, to float64) (t float64, found bool, err error) {
	known := isBy(s.soonest, to)
	to = max(from, min(to, s.soonest))
	if len(r.watched) == 0 {
		return to, known, nil
	}
	if r.anyTriggered(s, s.reading) { // by a change of parameters
		return from, true, nil
	}
	if err := r.readAt(ctx, f, to, 0); err != nil {
		return to, false, err
	}
	t, found, err = r.search(ctx, s, f, from, to, r.ends[0], 0)
	return t, found || known, err
}

// readAt fills the readings of a depth.
func (r *runner) readAt(ctx context.Context, f flow, t float64, depth int) error {
	if err := f.Look(ctx, t); err != nil {
		return err
	}
	r.ends[depth] = append(r.ends[depth][:0], r.readings.Eval(t, f.State(), nil)...)
	return nil
}

// search goes from a, where s.reading is from, to b, where end is from.
func (r *runner) search(ctx context.Context, s *schedule, f flow, a, b float64, end []float64, depth int) (float64, bool, error) {
	if r.conditions && (!r.noisy && depth < smoothLooks || depth < deepestLook && r.isClose(s.reading, end, b-a)) {
		middle := (a + b) / 2
		if err := r.readAt(ctx, f, middle, depth+1); err != nil {
			return a, false, err
		}
		if t, found, err := r.search(ctx, s, f, a, middle, r.ends[depth+1], depth+1); found || err != nil {
			return t, found, err
		}
		return r.search(ctx, s, f, middle, b, end, depth+1)
	}
	first := b
	for place, k := range r.watched {
		if !r.triggered(s, place, end) {
			continue
		}
		t, err := r.locate(ctx, s, f, place, a, b, end)
		if err != nil {
			return a, false, err
		}
		if t < first || s.located < 0 {
			first, s.located = t, k
		}
	}
	if s.located >= 0 {
		return first, true, nil
	}
	return b, false, r.pass(s, b, end)
}

// pass moves the search on to a point at which nothing has happened.
func (r *runner) pass(s *schedule, t float64, reading []float64) error {
	for place, k := range r.watched {
		if rate := reading[2*place+1]; rate < 0 {
			return &system.Failure{Time: t, Reason: fmt.Sprintf("the rate of %s is %.3g, and a rate cannot be negative", r.events[k].Name, rate)}
		}
		if c := &s.clocks[k]; t-c.last > settling*t {
			c.holds = reading[2*place] != 0
		}
	}
	copy(s.reading, reading)
	return nil
}

// isClose reports whether noise may have taken a comparison across and back between two readings.
func (r *runner) isClose(start, end []float64, length float64) bool {
	for j := 2 * len(r.watched); j < len(end); j += 2 {
		if variance := max(start[j+1], end[j+1]) * length; variance > 0 && start[j]*end[j] < closeCall*variance {
			return true
		}
	}
	return false
}

// excess is at least 0 where a watched event is due: by how much a gauge has passed its mark, or ±1 for a condition.
func (r *runner) excess(s *schedule, place int, reading []float64) float64 {
	k := r.watched[place]
	switch c := &s.clocks[k]; {
	case r.events[k].Trigger == system.AtRandom:
		return reading[2*place] - (gaugeStart + c.left)
	case reading[2*place] != 0 && !c.holds:
		return 1
	}
	return -1
}

func (r *runner) triggered(s *schedule, place int, reading []float64) bool {
	return r.excess(s, place, reading) >= 0
}

func (r *runner) anyTriggered(s *schedule, reading []float64) bool {
	for place := range r.watched {
		if r.triggered(s, place, reading) {
			return true
		}
	}
	return false
}

// locate finds when a watched event falls due: by bisection for a condition, and for a gauge
// by false position with the Illinois rule.
func (r *runner) locate(ctx context.Context, s *schedule, f flow, place int, a, b float64, end []float64) (float64, error) {
	const (
		mostTries = 200 // bisection takes about 50, unless the event is far nearer to 0 than the step is long
		// A gauge need be no nearer to its mark than the solver has it: to a tolerance, or to second order on a grid.
		smoothMiss, gridMiss = 1e-12, 1e-3
	)
	isGauge, allowed := r.events[r.watched[place]].Trigger == system.AtRandom, smoothMiss
	if r.noisy || r.onGrid {
		allowed = gridMiss
	}
	low, high, side := r.excess(s, place, s.reading), r.excess(s, place, end), 0.0
	for range mostTries {
		t := (a + b) / 2
		if secant := a + (b-a)*low/(low-high); isGauge && a < secant && secant < b {
			t = secant
		}
		if !(a < t && t < b) {
			break
		}
		if err := r.readAt(ctx, f, t, len(r.ends)-1); err != nil {
			return a, err
		}
		switch miss := r.excess(s, place, r.ends[len(r.ends)-1]); {
		case math.Abs(miss) <= allowed:
			return t, nil
		case miss > 0:
			b, high, low, side = t, miss, low/(1+max(side, 0)), 1
		default:
			a, low, high, side = t, miss, high/(1-min(side, 0)), -1
		}
	}
	return b, nil
}
