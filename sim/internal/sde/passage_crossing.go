package sde

import (
	"math"

	chance "trophic/sim/internal/draw"
	"trophic/sim/internal/lanes"
)

// testPassage looks for crossings in a piece that has been taken, but for the lanes in which it is to be halved.
func (s *block) testPassage(l *level, p piece, halved lanes.Flags) {
	w := s.passage
	// The variance may have grown since the scan, but hardly by more than this.
	const growth = 4
	tested, length := w.toTest(l, p.halvings, halved), l.length*(p.to-p.from)
	for i, level := range w.levels {
		from, to, variances := l.machine.Row(s.positionRow(i)), l.machine.Next(s.positionRow(i)), w.scan.Next(i)
		safe := level + chance.RemoteHeight(growth*w.largest[i]*length)
		for _, t := range tested {
			lane, own := t.lane%lanes.Width, t.own%lanes.Width
			if from[lane] > safe && to[lane] > safe { // the same test, sooner done
				continue
			}
			if !chance.Remote(from[lane]-level, to[lane]-level, growth*variances[own]*length) && math.IsInf(w.times[i][own], 1) {
				w.times[i][own] = p.start + l.length*p.from + length*s.crossing(l, p, i, int(lane))
			}
		}
	}
}

// testedLane is a path's lane in a level, and its own in the block.
type testedLane struct{ lane, own uint8 }

// toTest lists the near paths of a level that are not to be halved. At the top, they seldom change between scans.
func (w *passage) toTest(l *level, halvings int, halved lanes.Flags) []testedLane {
	if halvings == 0 {
		wanted := w.near.Without(halved)
		if wanted != w.listed {
			w.listed, w.top = wanted, w.top[:0]
			for lane := range wanted.Lanes {
				w.top = append(w.top, testedLane{uint8(lane), uint8(lane)})
			}
		}
		return w.top
	}
	w.below = w.below[:0]
	for lane, path := range l.paths {
		if w.near.Has(path-w.first) && !halved.Has(lane) {
			w.below = append(w.below, testedLane{uint8(lane), uint8(path - w.first)})
		}
	}
	return w.below
}

// crossing is the share of a piece after which one path's state is first below the level, or +∞.
func (s *block) crossing(l *level, p piece, i, lane int) float64 {
	w, row := s.passage, s.positionRow(i)
	l.read(w.point, lane)
	variance := w.variances.Eval(p.start+l.length*(p.from+p.to)/2, w.point, nil)[i] * l.length * (p.to - p.from)
	stream := chance.Crossings(s.config.Seed, l.paths[lane], i).Branch(uint64(p.halvings)).Branch(p.index)
	return w.bridge(i, w.point[row], l.machine.Next(row)[lane], variance, stream)
}

// bridge is draw.Crossing between two positions of state i.
func (w *passage) bridge(i int, from, to, variance float64, stream chance.Stream) float64 {
	level := w.levels[i]
	if w.fading[i] && from > 0 { // noise that fades as √x is constant for √x
		from, to, level, variance = math.Sqrt(from), math.Sqrt(max(to, 0)), math.Sqrt(level), variance/(4*from)
	}
	return chance.Crossing(from-level, to-level, variance, stream)
}
