package sde

import (
	"cmp"
	"context"
	"math"
	"slices"

	"trophic/sim/internal/lanes"
	"trophic/sim/internal/system"
)

// Stride goes on to the step of the grid that holds the times just after from, and returns its end.
func (p *Path) Stride(ctx context.Context, from, target float64) (float64, error) {
	if err := cmp.Or(p.failure, p.prepare(ctx)); err != nil {
		return from, err
	}
	s := p.block
	if err := s.Check(max(p.config.Horizon, target-from)); err != nil {
		return from, err
	}
	n := s.locate(from).step
	return float64(n+1) * s.dt, s.advance(ctx, float64(n)*s.dt)
}

// Look moves to any time within the step of the last Stride, earlier ones included.
func (p *Path) Look(ctx context.Context, t float64) error {
	if t == p.now.time {
		return nil
	}
	err := p.block.look(ctx, t)
	if err == nil {
		p.record(t)
	}
	return err
}

// Reset is Restart after an event. It keeps the plan, unless a state needs another coordinate.
func (p *Path) Reset(t float64, state, logs []float64) {
	s := p.block
	p.Restart(t, state, logs)
	if s != nil && slices.Equal(s.coordinates, coordinatesOf(s.sys, s.config.Method, p.now)) {
		s.put(state, logs)
		p.block, s.at = s, s.locate(t)
	}
}

// shareAt is how far a time is through the present step.
func (s *block) shareAt(t float64) float64 {
	at := s.locate(t)
	return max(0, min(1, float64(at.step-s.at.step)+at.share))
}

// look takes a side step to a time within the present step, its end included.
func (s *block) look(ctx context.Context, t float64) error {
	share, budget := s.shareAt(t), s.budget
	s.sideStepped = share > s.at.share
	if !s.sideStepped {
		return nil
	}
	err := s.step(ctx, share)
	s.budget = budget
	return err
}

// put gives the first path new values where it stands.
func (s *block) put(state, logs []float64) {
	s.write(s.levels[0].machine.Row, 0, state, logs)
	s.sideStepped = false
}

// write puts values into a lane of some rows.
func (f *frame) write(row func(int) *lanes.Row, lane int, state, logs []float64) {
	for i, x := range state {
		row(i)[lane] = x
		if f.logRowOf[i] > 0 {
			row(f.logRowOf[i])[lane] = logs[i]
		}
	}
	for i := range f.members.All() {
		row(f.scaleRow(i))[lane] = 0
		if math.Abs(state[i]) < smallestNormal && !math.IsInf(logs[i], -1) {
			row(f.scaleRow(i))[lane] = logs[i]
		}
	}
}

// sideHalvingsOf is how often a step is halved to reach a time within it.
func sideHalvingsOf(sys *system.System) int {
	if slices.ContainsFunc(sys.Events, func(v system.Event) bool { return v.Trigger == system.Conditional }) {
		return conditionHalvings
	}
	return outputHalvings
}
