package individuals

import (
	"context"
	"math"
	"math/rand/v2"
)

// Checkpoint is what a path remembers beside its state. It never changes.
type Checkpoint struct {
	channels                  []channel
	counts, shown, firstBelow []float64
	since, time, window       float64
	next                      move
	wait                      int
}

// Checkpoint records the path at Time.
func (p *Path) Checkpoint() *Checkpoint {
	var c Checkpoint
	p.record(&c)
	return &c
}

func (p *Path) record(c *Checkpoint) {
	*c = Checkpoint{append(c.channels[:0], p.channels...), append(c.counts[:0], p.counts...), append(c.shown[:0], p.shown...),
		append(c.firstBelow[:0], p.firstBelow...), p.since, p.time, p.window, p.next, p.wait}
}

// Resume carries on from the checkpoint of a path with the same system and parameters.
func (p *Path) Resume(c *Checkpoint) {
	for k, saved := range c.channels {
		p.channels[k] = saved
		p.channels[k].random = *rand.New(&p.channels[k].source)
	}
	copy(p.counts, c.counts)
	copy(p.shown, c.shown)
	copy(p.firstBelow, c.firstBelow)
	p.since, p.time, p.window, p.next, p.wait, p.failure = c.since, c.time, c.window, c.next, c.wait, nil
}

// Stride goes on to a time, and returns the end of the move that follows it.
func (p *Path) Stride(ctx context.Context, from, _ float64) (float64, error) {
	if err := p.Advance(ctx, from); err != nil {
		return from, err
	}
	if !p.next.drawn {
		p.drawMove()
	}
	p.record(&p.stride)
	// A path on which nothing more happens still ends its strides.
	return max(min(p.since+p.next.length, 2*from+1), math.Nextafter(from, math.Inf(1))), p.failure
}

// Look moves to any time within the last Stride, earlier ones included.
func (p *Path) Look(ctx context.Context, t float64) error {
	if t < p.time && p.stride.channels != nil {
		p.Resume(&p.stride)
	}
	return p.Advance(ctx, t)
}

// integrate moves on the states that events add to time themselves. Their rates hold between moves.
func (p *Path) integrate(state []float64, length float64) {
	if p.gauges == nil {
		return
	}
	for k, rate := range p.gauges.Eval(p.since, p.counts, nil) {
		state[p.counted+k] += rate * length
	}
}
