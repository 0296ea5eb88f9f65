package dde

import (
	"math"

	"trophic/sim/internal/random"
)

// rootInterval is that of package sde, so a seed has one Brownian path with delays and without.
const rootInterval = 1 << 20

// brownian gives one Brownian motion at any time, by halving a long interval with bridges. Times are in steps of the grid.
type brownian struct {
	source *random.Source
	path   int
	motion uint16
	dt     float64
	nested []span // from a root down to the last time asked for
}

// span is an interval, with the motion at its start, middle and end. The middle is NaN until it is drawn.
type span struct {
	from, length float64
	w            [3]float64
}

func (b *brownian) normal(depth int, s span) float64 {
	node := random.Node{Motion: b.motion, Depth: int16(depth), Index: uint64(s.from / s.length)}
	return b.source.Normal(b.path, node)
}

// at is the motion at u, up to a constant. It is straight within intervals of the finest length.
func (b *brownian) at(u, finest float64) float64 {
	start := 0.0
	for len(b.nested) > 0 {
		s := &b.nested[len(b.nested)-1]
		if s.from <= u && u <= s.from+s.length {
			break
		}
		start, b.nested = s.w[2], b.nested[:len(b.nested)-1]
	}
	if len(b.nested) == 0 {
		length := math.Ldexp(1, max(0, math.Ilogb(rootInterval)-math.Ilogb(b.dt)))
		root := span{from: math.Floor(math.Nextafter(u, 0)/length) * length, length: length}
		root.w = [3]float64{start, math.NaN(), start + math.Sqrt(length*b.dt)*b.normal(-1, root)}
		b.nested = append(b.nested, root)
	}
	for {
		s := &b.nested[len(b.nested)-1]
		if u == s.from || u == s.from+s.length || s.length <= finest {
			return s.w[0] + (s.w[2]-s.w[0])*(u-s.from)/s.length
		}
		if math.IsNaN(s.w[1]) {
			s.w[1] = (s.w[0]+s.w[2])/2 + math.Sqrt(s.length*b.dt)/2*b.normal(len(b.nested)-1, *s)
		}
		half := span{s.from, s.length / 2, [3]float64{s.w[0], math.NaN(), s.w[1]}}
		if u > s.from+half.length {
			half.from, half.w[0], half.w[2] = s.from+half.length, s.w[1], s.w[2]
		}
		b.nested = append(b.nested, half)
	}
}
