package sde

import (
	"context"
	"fmt"

	"trophic/sim/internal/lanes"
)

// Events interrupt the paths of one block. All take each step together, as if nothing
// happened, and then the few in which something does take it again, one by one.
type Events interface {
	HasConditions() bool
	// Due flags the lanes in which something may happen within a step.
	Due(step Step) lanes.Flags
	// Follow takes one of those through the step, and leaves it at the end.
	Follow(ctx context.Context, step Step, lane int, path *Lane) error
}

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
		s.events = events(top.paths[0], len(top.paths))
		s.lane = newLane(s.Plan, s.events.HasConditions())
		if s.passage != nil {
			s.lane.passed = s.testLeg
		}
		for row := range s.carried {
			*top.machine.Next(row) = *top.machine.Row(row)
		}
		if err := s.interrupt(context.Background(), 0, true); err != nil {
			return err
		}
		top.machine.Commit()
	}
	return nil
}

// interrupt amends the next rows, which are at a share of the present step.
func (s *block) interrupt(ctx context.Context, share float64, kept bool) error {
	top, n := s.levels[0], float64(s.at.step)
	step := Step{n * s.dt, (n + share) * s.dt, kept, top}
	for lane := range s.events.Due(step).Lanes {
		s.lane.enter(s, lane)
		if s.passage != nil {
			s.retakePassage(lane, step.From)
		}
		if err := s.events.Follow(ctx, step, lane, s.lane); err != nil {
			if s.config.Paths > 1 && ctx.Err() == nil {
				return fmt.Errorf("path %d: %w", top.paths[lane], err)
			}
			return err
		}
		s.lane.passed(step.To)
		for row := range s.carried {
			top.machine.Next(row)[lane] = s.lane.row(row)[0]
		}
	}
	return nil
}
