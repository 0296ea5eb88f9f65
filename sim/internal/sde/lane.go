package sde

import (
	"context"
	"math"

	"trophic/sim/internal/lanes"
	"trophic/sim/internal/random"
)

// Lane is one path of a block, taken through one step in pieces, with the same increments in all.
//
// Each piece is a step of its own length, whose increments a Brownian bridge cuts from what is left. Where
// the path is searched for a condition or a spike, pieces come from halving instead, as for a single path.
type Lane struct {
	*block
	halves bool
	passed func(t float64) // is told of both sides of each reset

	from, looked, end float64
	cuts              uint64    // names the piece
	left, beyond      []float64 // the increments from from and from looked to the end, by place among the motions
	rest              lanes.Row
	state, logs       []float64
}

// The depth that names the draws of the cuts. A root's is −1, and the halvings' are from 0.
const cutDepth = -2

func newLane(p *Plan, hasConditions bool) *Lane {
	own := *p
	own.config.Kernels, own.config.Paths, own.source = lanes.Portable, 1, random.NewSource(lanes.Portable, p.config.Seed)
	l := &Lane{block: newBlock(&own, 0, 1), left: make([]float64, len(p.motions)), beyond: make([]float64, len(p.motions))}
	l.halves, l.state = hasConditions || l.spikes != nil, make([]float64, p.states())
	l.passed = func(float64) {}
	return l
}

// enter takes up a lane of a block at the start of its step.
func (l *Lane) enter(s *block, lane int) {
	from, to := s.levels[0], l.levels[0]
	for row := range s.carried {
		to.machine.Row(row)[0] = from.machine.Row(row)[lane]
	}
	for place, motion := range s.motions {
		l.left[place] = from.increment(motion)[lane]
		to.increment(motion)[0] = l.left[place]
	}
	to.paths[0], l.at, l.brownian.drawn, l.sideStepped = from.paths[lane], s.at, s.at.step, false
	l.from, l.end = float64(s.at.step)*s.dt, float64(s.at.step+1)*s.dt
	// Shifted so that no two steps share a name, and no piece shares one with a step of the grid.
	l.looked, l.cuts = math.NaN(), ^(uint64(s.at.step) << 24)
}

// Look sets State and Logs to the path at a time between the last Reset and the end of the step.
func (l *Lane) Look(ctx context.Context, t float64) error {
	if t == l.looked {
		return nil
	}
	l.looked = t
	if l.halves {
		return l.look(ctx, t)
	}
	l.sideStepped = t > l.from
	if !l.sideStepped {
		copy(l.beyond, l.left)
		return nil
	}
	top, span := l.levels[0], l.end-l.from
	l.dt, top.length = t-l.from, t-l.from
	for halvings := 1; halvings < len(l.levels); halvings++ {
		l.levels[halvings].length = l.levels[halvings-1].length / 2
	}
	for place, motion := range l.motions {
		part := top.increment(motion)
		part[0], l.rest[0] = l.left[place], 0
		if l.dt < span {
			l.source.Split(part, &l.rest, part, top.paths, random.Node{Motion: uint16(motion), Depth: cutDepth, Index: l.cuts}, random.Bridge(span, l.dt/span))
		}
		l.beyond[place] = l.rest[0]
	}
	l.budget = largestBudget
	return l.cover(ctx, piece{index: l.cuts, start: l.from, to: 1})
}

// State is the states' values at the time looked at.
func (l *Lane) State() []float64 {
	for i := range l.state {
		l.state[i] = l.row(i)[0]
	}
	return l.state
}

// Logs is State for ln |x|.
func (l *Lane) Logs() []float64 {
	l.logs = l.logs[:0]
	for i := range l.state {
		l.logs = l.appendLogs(l.logs, i)
	}
	return l.logs
}

// Reset gives the path new values at the time looked at.
func (l *Lane) Reset(t float64, state, logs []float64) {
	if l.halves {
		l.at.share = l.shareAt(t)
	}
	l.passed(t)
	l.put(state, logs)
	l.passed(t)
	l.from, l.cuts = t, l.cuts-1
	copy(l.left, l.beyond)
}
