package sde

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	chance "trophic/sim/internal/draw"
	"trophic/sim/internal/lanes"
	"trophic/sim/internal/random"
)

// Lane is one path of a block, taken through one step in pieces, with the same increments in all.
//
// Each piece is a step of its own length, whose increments a Brownian bridge cuts from what is left. Where
// the path is searched for a condition or a spike, pieces come from halving instead, as for a single path.
type Lane struct {
	*block
	passed func(t float64) // is told of both sides of each reset

	halves   bool
	brief    *spikes // which only halving looks for
	gridStep float64

	from, looked, end float64
	cuts              uint64    // names the piece
	left, parts       []float64 // the increments from from to the end and to looked, by place among the motions
	stream            chance.Stream
	normals           *rand.Rand // of stream
	state, logs       []float64
}

// firstCut names a step's first piece, and the others count down from it. No step of the grid has such an index.
func firstCut(step int64) uint64 { return ^(uint64(step) << 24) }

func newLane(p *Plan) *Lane {
	own := *p
	own.config.Kernels, own.config.Paths, own.source = lanes.Portable, 1, random.NewSource(lanes.Portable, p.config.Seed)
	l := &Lane{block: newBlock(&own, 0, 1), gridStep: p.dt, left: make([]float64, len(p.motions)), parts: make([]float64, len(p.motions))}
	l.passed = func(float64) {}
	l.brief, l.normals, l.state = l.spikes, rand.New(&l.stream), make([]float64, p.states())
	return l
}

func (l *Lane) setHalving(halves bool) {
	l.halves, l.spikes = halves, nil
	if halves {
		l.spikes = l.brief
		l.setStep(l.gridStep)
	}
}

func (l *Lane) setStep(dt float64) {
	l.dt = dt
	for _, level := range l.levels {
		level.length, dt = dt, dt/2
	}
}

// enter takes up a lane of a block, whose next rows hold its values at a time within the step.
func (l *Lane) enter(s *block, lane int, t float64, left []float64, cuts uint64) {
	from, to := s.levels[0], l.levels[0]
	for row := range s.carried {
		to.machine.Row(row)[0] = from.machine.Next(row)[lane]
	}
	copy(l.left, left)
	for place, motion := range s.motions {
		to.increment(motion)[0] = left[place]
	}
	to.paths[0], l.at, l.brownian.drawn, l.sideStepped = from.paths[lane], s.at, s.at.step, false
	l.from, l.end, l.looked, l.cuts = t, float64(s.at.step+1)*s.dt, math.NaN(), cuts
}

// cut gives the increments over the first part of a span, given those over all of it, in a slice that it reuses.
func (l *Lane) cut(path int, name uint64, whole []float64, length, span float64) []float64 {
	const cutBranch = 255 // of a path's streams; the events' have a lower last byte
	copy(l.parts, whole)
	if length < span && len(whole) > 0 {
		bridge := random.Bridge(span, length/span)
		l.stream = chance.NewStream(l.config.Seed, path).Branch(cutBranch).Branch(name)
		for place, increment := range whole {
			l.parts[place] = bridge.Share*increment + bridge.Spread*l.normals.NormFloat64()
		}
	}
	return l.parts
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
		clear(l.parts)
		return nil
	}
	top := l.levels[0]
	l.setStep(t - l.from)
	for place, part := range l.cut(top.paths[0], l.cuts, l.left, l.dt, l.end-l.from) {
		top.increment(l.motions[place])[0] = part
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
	floats.Sub(l.left, l.parts)
}
