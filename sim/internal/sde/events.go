package sde

import (
	"context"
	"fmt"

	"trophic/sim/internal/lanes"
)

// Events interrupt the paths of one block. All take each step together, as if nothing
// happened, and then those in which something does take it again, in pieces.
type Events interface {
	HasConditions() bool
	// Due flags the lanes in which something may happen within a step.
	Due(step Step) lanes.Flags
	// Follow takes one of those through the step, or what is left of it, and leaves it at the end.
	Follow(ctx context.Context, step Step, lane int, path *Lane) error

	// FirstStop and Land do the same a piece at a time, if there are no conditions. Land applies what
	// is due at the end of a piece. Both say where the next piece is to end.
	FirstStop(step Step, lane int) float64
	Land(step Step, lane int, end *Landing) (Verdict, float64, error)
}

// Verdict is what becomes of a piece.
type Verdict uint8

// The verdicts.
const (
	Landed   Verdict = iota
	Overshot         // an event lies within it, so it must be shorter
	Unsure           // Follow must go on from its start
)

// Step is one that a block has taken.
type Step struct {
	From, To float64
	Kept     bool // false for a side step, from which the paths do not go on
	top      *level
}

// Before is a state's value in each lane at From.
func (s Step) Before(state int) []float64 { return s.top.machine.Row(state)[:len(s.top.paths)] }

// After is Before at To.
func (s Step) After(state int) []float64 { return s.top.machine.Next(state)[:len(s.top.paths)] }

// Interrupt gives a new batch its events, and applies those at t = 0.
func (b *Batch) Interrupt(events func(first, count int) Events) error {
	for _, s := range b.blocks {
		top := s.levels[0]
		s.events, s.lane = events(top.paths[0], len(top.paths)), newLane(s.Plan)
		s.pieces = newPieces(s)
		if s.passage != nil {
			s.lane.passed = s.testLeg
		}
		for row := range s.carried {
			*top.machine.Next(row) = *top.machine.Row(row)
		}
		if err := s.interrupt(context.Background(), piece{}, true); err != nil {
			return err
		}
		top.machine.Commit()
	}
	return nil
}

// interrupt amends the next rows, which are at the end of a piece of the top level.
func (s *block) interrupt(ctx context.Context, p piece, kept bool) error {
	step := Step{p.start, (float64(s.at.step) + p.to) * s.dt, kept, s.levels[0]}
	due := s.events.Due(step)
	if due == (lanes.Flags{}) {
		return nil
	}
	whole := p
	whole.to = 1
	s.lane.setHalving(s.events.HasConditions() || s.adapts() && s.spikes.needHalving(whole, s.dt))
	if p.isWhole() && !s.lane.halves {
		return s.takePieces(ctx, step, due)
	}
	s.rewind(due)
	for lane := range due.Lanes {
		if err := s.follow(ctx, step, lane, s.pieces.left[lane], firstCut(s.at.step)); err != nil {
			return err
		}
	}
	return nil
}

// rewind puts some lanes' next rows back at the start of the step, and notes their increments.
func (s *block) rewind(due lanes.Flags) {
	p, top := s.pieces, s.levels[0]
	p.due = p.due[:0]
	for lane := range due.Lanes {
		p.due = append(p.due, lane)
	}
	for row := range p.reached {
		from, to := top.machine.Row(row), top.machine.Next(row)
		for _, lane := range p.due {
			to[lane] = from[lane]
		}
		p.reached[row] = to
	}
	for place, motion := range s.motions {
		increments := top.increment(motion)
		for _, lane := range p.due {
			p.left[lane][place] = increments[lane]
		}
	}
}

// follow takes a lane's next rows through the rest of a step, by itself.
func (s *block) follow(ctx context.Context, step Step, lane int, left []float64, cuts uint64) error {
	s.lane.enter(s, lane, step.From, left, cuts)
	if s.passage != nil {
		s.retakePassage(lane, step.From)
	}
	if err := s.events.Follow(ctx, step, lane, s.lane); err != nil {
		return s.onPath(ctx, lane, err)
	}
	s.lane.passed(step.To)
	for row := range s.carried {
		s.levels[0].machine.Next(row)[lane] = s.lane.row(row)[0]
	}
	return nil
}

// onPath says on which path a failure came.
func (s *block) onPath(ctx context.Context, lane int, err error) error {
	if s.config.Paths > 1 && ctx.Err() == nil {
		return fmt.Errorf("path %d: %w", s.levels[0].paths[lane], err)
	}
	return err
}
