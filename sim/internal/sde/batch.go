package sde

import (
	"context"

	"trophic/sim/internal/lanes"
)

// Batch is a set of paths that advance together. It is not safe for concurrent use.
type Batch struct {
	plan         *Plan
	blocks       []*block
	time         float64
	values, logs [][]float64 // by state
}

// Batch starts some of the plan's paths. It is fastest if first and count are
// multiples of lanes.Width.
func (p *Plan) Batch(first, count int) *Batch {
	b := &Batch{plan: p, values: make([][]float64, p.states()), logs: make([][]float64, p.states())}
	for done := 0; done < count; done += lanes.Width {
		s := newBlock(p, first+done, min(lanes.Width, count-done))
		if p.config.LostBelow > 0 {
			s.watchPassage()
		}
		b.blocks = append(b.blocks, s)
	}
	return b
}

// Advance moves every path on to time t. It fails with a *system.Failure or a
// *TooLongError, after which the values mean nothing.
// It calls work.Pause as it goes.
func (b *Batch) Advance(ctx context.Context, t float64) error {
	if t <= b.time {
		return nil
	}
	if err := b.plan.Check(t - b.time); err != nil {
		return err
	}
	for _, s := range b.blocks {
		if err := s.advance(ctx, t); err != nil {
			return err
		}
	}
	b.time = t
	return nil
}

// Step is the step of the batch's grid.
func (b *Batch) Step() float64 { return b.plan.dt }

// Values gives a state's value on each path, in a slice that the next call for that state overwrites.
func (b *Batch) Values(state int) []float64 {
	b.values[state] = b.values[state][:0]
	for _, s := range b.blocks {
		b.values[state] = append(b.values[state], s.row(state)...)
	}
	return b.values[state]
}

// Logs is Values for ln |x|. For a state that is followed as a logarithm, or in a group, it is right
// far below the smallest float.
func (b *Batch) Logs(state int) []float64 {
	b.logs[state] = b.logs[state][:0]
	for _, s := range b.blocks {
		b.logs[state] = s.appendLogs(b.logs[state], state)
	}
	return b.logs[state]
}

// FirstBelow gives the time at which a state was first below Config.LostBelow on each path, or +∞.
func (b *Batch) FirstBelow(state int) (times []float64) {
	for _, s := range b.blocks {
		times = s.appendFirstBelow(times, state, b.time)
	}
	return times
}

// Cost is that of all the steps so far, as lanes.Machine counts it.
func (b *Batch) Cost() (cost float64) {
	for _, s := range b.blocks {
		cost += s.cost()
	}
	return cost
}

func (s *block) cost() (cost float64) {
	for _, l := range s.levels {
		cost += l.machine.Cost()
		if l.scaled != nil {
			cost += l.scaled.Cost()
		}
	}
	if s.events != nil {
		cost += s.pieces.machine.Cost() + s.lane.cost()
	}
	return cost
}

// Warnings are the doubts so far.
func (b *Batch) Warnings() (w Warnings) {
	for _, s := range b.blocks {
		w.Merge(s.watch.warnings)
	}
	return w
}
