package sde

import (
	"math"
	"slices"

	"trophic/sim/internal/lanes"
	"trophic/sim/internal/system"
)

// scaledLane is a path that takes its step in the scaled frame.
type scaledLane struct {
	lane    int
	members system.Set // those that are small
}

// listScaled finds the paths of a level that need the scaled frame.
func (s *block) listScaled(l *level) []scaledLane {
	var suspects lanes.Flags
	for _, i := range s.scaling.watched {
		for lane, x := range l.machine.Row(i)[:len(l.paths)] {
			if math.Abs(x) < scaleBelow {
				suspects.Set(lane)
			}
		}
	}
	s.scaledLanes = s.scaledLanes[:0]
	for lane := range suspects.Lanes {
		var small, tiny, present system.Set
		for i := range s.states() {
			x := math.Abs(l.machine.Row(i)[lane])
			hasLog := s.isLog(i) || s.members.Has(i) && l.machine.Row(s.scaleRow(i))[lane] != 0
			if x == 0 || x < scaleBelow && (hasLog || s.members.Has(i)) {
				small |= system.Only(i)
			}
			if x < divisorBelow {
				tiny |= system.Only(i)
			}
			if x != 0 || hasLog {
				present |= system.Only(i)
			}
		}
		if question := [2]system.Set{small, present}; question != s.asked {
			s.asked, s.answer = question, s.inflows.Vanishing(small)&s.inflows.Closure(present)&s.members
		}
		if s.answer != 0 || slices.ContainsFunc(s.scaling.divisors, func(states system.Set) bool { return states&^tiny == 0 }) {
			s.scaledLanes = append(s.scaledLanes, scaledLane{lane, s.answer})
		}
	}
	return s.scaledLanes
}

// rerunScaled takes a step again for the paths that need the scaled frame, and amends their flags.
func (s *block) rerunScaled(l *level, t float64, flags *lanes.Flags) {
	picked := s.listScaled(l)
	if len(picked) == 0 {
		return
	}
	if l.scaled == nil {
		l.scaled = s.scaling.program().Machine(s.config.Kernels, l.params)
	}
	for row := range s.carried + s.sys.Motions() {
		to, from := l.scaled.Row(row), l.machine.Row(row)
		for k, p := range picked {
			to[k] = from[p.lane]
		}
	}
	for k, p := range picked {
		s.scaleDown(l.scaled, k, p.members)
	}
	rejected := l.scaled.Run(t, len(picked))
	for k, p := range picked {
		for i := range p.members.All() {
			l.scaled.Next(s.peakRow(i))[k] = l.machine.Row(s.peakRow(i))[p.lane]
		}
		flags.Clear(p.lane)
	}
	for k := range rejected.Lanes {
		flags.Set(picked[k].lane)
	}
	for row := range s.carried {
		to, from := l.machine.Next(row), l.scaled.Next(row)
		for k, p := range picked {
			to[p.lane] = from[k]
		}
	}
}

// scaleDown makes each small member ±1 times its scale. One that is 0 takes the lowest scale of any state.
func (f *frame) scaleDown(m *lanes.Machine, lane int, small system.Set) {
	lowest := math.Log(scaleBelow)
	for i := range f.members.All() {
		x, scale := &m.Row(i)[lane], &m.Row(f.scaleRow(i))[lane]
		if !small.Has(i) {
			*scale = 0
			continue
		}
		if *scale == 0 && *x != 0 {
			*scale = lanes.Log(math.Abs(*x))
		}
		if *scale != 0 {
			*x, lowest = math.Copysign(1, *x), min(lowest, *scale)
		}
		m.Row(f.peakRow(i))[lane] = 1 / scaleBelow // as far above the state as a plain step has it
	}
	for _, row := range f.logRows {
		lowest = min(lowest, m.Row(row)[lane])
	}
	for i := range small.All() {
		if m.Row(i)[lane] == 0 {
			m.Row(f.scaleRow(i))[lane] = lowest
		}
	}
}
