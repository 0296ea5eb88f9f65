package sde

import (
	"context"
	"math"

	"trophic/sim/internal/lanes"
	"trophic/sim/internal/system"
	"trophic/sim/work"
)

// block takes up to lanes.Width paths along a plan's grid.
type block struct {
	*Plan
	levels   []*level // by the number of halvings of the step
	brownian *brownian
	spikes   *spikes // nil if nothing in the equations can be brief
	watch    watch
	ceilings ceilings
	passage  *passage // nil unless it is asked for

	events       Events // nil unless the block is of a batch that has some
	lane         *Lane
	pieces       *pieces
	sideHalvings int

	keeper   *system.Keeper // nil without totals
	point    []float64
	nextRows []*lanes.Row

	scaledLanes []scaledLane
	asked       [2]system.Set // the small and the present states of the last path looked at
	answer      system.Set    // and its small members

	at          gridTime // where the paths stand
	sideStepped bool     // the last time asked for is further on, and its values are in the next rows
	budget      int      // shorter steps that may yet be taken
	runs        int
	lastRun     int // for a pilot
}

// gridTime is a time in steps of the grid.
type gridTime struct {
	step  int64
	share float64 // of the way through it
}

// lastStep is the last one whose halves still have distinct times.
const lastStep = 1 << 50

// Below this, a float loses digits.
const smallestNormal = 0x1p-1022

// locate counts a time within rounding of the grid as on it.
func (p *Plan) locate(t float64) gridTime {
	// Sixteen roundings: a margin for the sums and products that made the time.
	const rounding = 0x1p-48
	steps := t / p.dt
	if nearest := math.Round(steps); math.Abs(steps-nearest) <= rounding*steps {
		return gridTime{int64(nearest), 0}
	}
	whole, share := math.Modf(steps)
	return gridTime{int64(whole), share}
}

func newBlock(p *Plan, first, count int) *block {
	s := &block{Plan: p, at: p.locate(p.start.time), budget: largestBudget, spikes: p.forcing.start(p)}
	s.watch.warnings, s.sideHalvings = p.warnings(), sideHalvingsOf(p.sys)
	top := s.level(0)
	for lane := range count {
		top.paths = append(top.paths, first+lane)
	}
	for row, value := range append(p.startRows(), p.start.peaks...) {
		for lane := range lanes.Width {
			top.machine.Row(row)[lane] = value
		}
	}
	for i := range p.members.All() {
		if logarithm := p.start.logs[i]; math.Abs(p.start.state[i]) < smallestNormal && logarithm < math.Log(smallestNormal) && !math.IsInf(logarithm, -1) {
			for lane := range lanes.Width {
				top.machine.Row(p.scaleRow(i))[lane] = logarithm
			}
		}
	}
	if p.adapts() {
		s.keeper, s.point = system.NewKeeper(p.totals), make([]float64, p.states())
	}
	s.brownian = newBrownian(p, top.paths)
	return s
}

// startRows are the frame's rows at the start.
func (p *Plan) startRows() []float64 {
	rows := make([]float64, p.rows())
	copy(rows, p.start.state)
	for i, row := range p.logRows {
		rows[row] = p.start.logs[i]
	}
	return rows
}

// advance moves on to time t. The paths themselves stop at the last grid time, and the
// rest of the way is a side step, so asking for a time changes nothing after it.
func (s *block) advance(ctx context.Context, t float64) error {
	if !(t/s.dt < lastStep) {
		return &TooLongError{t, s.dt, 1}
	}
	target := s.locate(t)
	s.sideStepped = false
	for s.at.step < target.step {
		if s.screen != nil {
			s.raiseCeilings()
		}
		if err := s.step(ctx, 1); err != nil {
			return err
		}
		s.levels[0].machine.Commit()
		s.at = gridTime{s.at.step + 1, 0}
		s.budget = min(s.budget+budgetPerStep, largestBudget)
		if s.passage != nil && s.at.step%stepsPerScan == 0 {
			s.scanPassage(float64(s.at.step) * s.dt)
		}
	}
	if target.step < s.at.step || target.share <= s.at.share {
		return nil
	}
	budget := s.budget
	err := s.passage.sideStep(func() error { return s.step(ctx, target.share) })
	s.budget, s.sideStepped = budget, err == nil
	return err
}

// step finds the next rows, at a share of the way through the present step.
func (s *block) step(ctx context.Context, share float64) error {
	n := s.at.step
	s.brownian.draw(s.levels[0], n)
	whole := piece{index: uint64(n), start: float64(n) * s.dt, from: s.at.share, to: share}
	if s.watch.due(n) {
		s.inspect(whole.start)
	}
	if err := s.cover(ctx, whole); err != nil || s.events == nil {
		return err
	}
	return s.interrupt(ctx, whole, share == 1)
}

// tick counts a run of the program.
func (s *block) tick(ctx context.Context, p *piece) error {
	s.runs++
	switch {
	case s.runs == s.lastRun:
		return &stop{s.originOf(s.levels[p.halvings], p.start)}
	case s.runs%runsPerPause == 0:
		return work.Pause(ctx)
	}
	return nil
}

// row is a row of the frame at the time last asked for.
func (s *block) row(i int) []float64 {
	top := s.levels[0]
	if s.sideStepped {
		return top.machine.Next(i)[:len(top.paths)]
	}
	return top.machine.Row(i)[:len(top.paths)]
}

// appendLogs appends ln |x| of a state for each path.
func (s *block) appendLogs(logs []float64, state int) []float64 {
	if s.logRowOf[state] > 0 {
		return append(logs, s.row(s.logRowOf[state])...)
	}
	for lane, x := range s.row(state) {
		if s.members.Has(state) && s.row(s.scaleRow(state))[lane] != 0 {
			logs = append(logs, s.row(s.scaleRow(state))[lane])
		} else {
			logs = append(logs, lanes.Log(math.Abs(x)))
		}
	}
	return logs
}
