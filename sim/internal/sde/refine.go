package sde

import (
	"context"
	"math"

	"trophic/sim/internal/lanes"
	"trophic/sim/internal/random"
	"trophic/sim/internal/system"
)

// level steps the paths that need a step halved a certain number of times.
type level struct {
	machine *lanes.Machine
	scaled  *lanes.Machine // nil until a group is small
	length  float64        // of a whole step
	setFor  float64        // the length that the machine is set to
	params  []float64
	paths   []int // by lane
	above   []int // by lane: the path's lane one level up
	firstDW int   // the row of the first increment
	spare   []lanes.Row
	covered float64 // path-time
}

func (l *level) increment(motion int) *lanes.Row { return l.machine.Row(l.firstDW + motion) }

func (s *block) level(halvings int) *level {
	if halvings == len(s.levels) {
		length := math.Ldexp(s.dt, -halvings)
		params := s.paramsFor(nil, length)
		s.levels = append(s.levels, &level{
			machine: s.program.Machine(s.config.Kernels, params), length: length, setFor: length, params: params,
			paths: make([]int, 0, lanes.Width), above: make([]int, 0, lanes.Width),
			firstDW: s.carried, spare: make([]lanes.Row, len(s.motions)),
		})
	}
	return s.levels[halvings]
}

// piece is a step of some level, of which the part between two shares is to be taken.
type piece struct {
	halvings int
	index    uint64
	start    float64
	from, to float64
}

func (p *piece) isWhole() bool { return p.from == 0 && p.to == 1 }

// half is the first (0) or second (1) half of a piece of the given length.
func (p *piece) half(which int, length float64) piece {
	shift := float64(which)
	return piece{p.halvings + 1, 2*p.index + uint64(which), p.start + shift*length/2, max(0, 2*p.from-shift), min(1, 2*p.to-shift)}
}

func (s *block) node(p piece, motion int) random.Node {
	return random.Node{Motion: uint16(motion), Depth: int16(s.brownian.depth + p.halvings), Index: p.index}
}

// cover finds the next rows of a piece's level, from its rows and increments.
func (s *block) cover(ctx context.Context, p piece) error {
	if err := s.tick(ctx, &p); err != nil {
		return err
	}
	l := s.levels[p.halvings]
	if !p.isWhole() && p.halvings < s.sideHalvings {
		return s.halve(ctx, p, lanes.All(len(l.paths)))
	}
	if s.adapts() && s.spikes.needHalving(p, l.length) {
		s.budget -= 2
		if s.budget < 0 {
			return &system.Failure{Time: p.start, Reason: "the equations change with t too often to follow"}
		}
		return s.halve(ctx, p, lanes.All(len(l.paths)))
	}
	flags := s.try(l, p)
	if s.passage != nil && (s.passage.near != lanes.Flags{}) {
		s.testPassage(l, p, flags)
	}
	l.covered += l.length * float64(len(l.paths)-flags.Count())
	if flags == (lanes.Flags{}) {
		return nil
	}
	s.budget -= 2
	if !s.adapts() || s.budget < 0 || p.halvings == mostHalvings || p.start+l.length/4 == p.start {
		return s.failure(l, p, flags)
	}
	return s.halve(ctx, p, flags)
}

// try takes a piece in one step.
func (s *block) try(l *level, p piece) lanes.Flags {
	if length := l.length * (p.to - p.from); length != l.setFor {
		l.params, l.setFor = s.paramsFor(l.params[:0], length), length
		l.machine.SetParams(l.params)
		if l.scaled != nil {
			l.scaled.SetParams(l.params)
		}
	}
	n := len(l.paths)
	if p.isWhole() {
		return s.run(l, p.start)
	}
	kept := s.level(p.halvings + 1).spare
	var early, unused lanes.Row
	for place, motion := range s.motions {
		part, whole := l.increment(motion), &kept[place]
		copy(whole[:], part[:n])
		s.source.Split(part, &unused, whole, l.paths, s.node(p, motion), random.Bridge(l.length, p.to))
		if p.from > 0 {
			s.source.Split(&early, &unused, whole, l.paths, s.node(p, motion), random.Bridge(l.length, p.from))
			for lane := range n {
				part[lane] -= early[lane]
			}
		}
	}
	flags := s.run(l, p.start+p.from*l.length)
	for place, motion := range s.motions {
		copy(l.increment(motion)[:], kept[place][:n])
	}
	return flags
}

// run finds the next rows of a level by one step from time t.
func (s *block) run(l *level, t float64) lanes.Flags {
	flags := l.machine.Run(t, len(l.paths))
	if s.scaling != nil {
		s.rerunScaled(l, t, &flags)
	}
	if s.keeper != nil {
		s.keepTotals(l)
	}
	return flags
}

// halve covers a piece in two halves, for the flagged lanes.
func (s *block) halve(ctx context.Context, p piece, flags lanes.Flags) error {
	l, below := s.levels[p.halvings], s.level(p.halvings+1)
	below.paths, below.above = below.paths[:0], below.above[:0]
	for lane := range flags.Lanes {
		below.paths, below.above = append(below.paths, l.paths[lane]), append(below.above, lane)
	}
	for row := range s.carried {
		gather(below.machine.Row(row), l.machine.Row(row), below.above)
	}
	for place, motion := range s.motions {
		first := below.increment(motion)
		gather(first, l.increment(motion), below.above)
		s.source.Split(first, &below.spare[place], first, below.paths, s.node(p, motion), random.Bridge(l.length, 0.5))
	}
	for which := range 2 {
		if half := p.half(which, l.length); half.from < half.to {
			if err := s.cover(ctx, half); err != nil {
				return err
			}
			below.machine.Commit()
		}
		for place, motion := range s.motions {
			copy(below.increment(motion)[:], below.spare[place][:len(below.paths)])
		}
	}
	for row := range s.carried {
		to, from := l.machine.Next(row), below.machine.Row(row)
		for lane, above := range below.above {
			to[above] = from[lane]
		}
	}
	return nil
}

func gather(to, from *lanes.Row, picked []int) {
	for lane, source := range picked {
		to[lane] = from[source]
	}
}
