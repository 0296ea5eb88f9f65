// Package random draws Brownian motions that are pure functions of a seed and a
// path's number: any increment of any path can be had without drawing the others.
package random

import (
	"math"

	"trophic/sim/internal/lanes"
)

const (
	// Philox4x32-10, of Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as
	// easy as 1, 2, 3". Each counter gives two 64-bit words, and each word two normals.
	rounds                   = 10
	multiplier0, multiplier1 = 0xD2511F53, 0xCD9E8D57
	keyStep0, keyStep1       = 0x9E3779B9, 0xBB67AE85

	// Paths are drawn in blocks. Path 16q + j of a block takes counter j: the first word
	// if q is even and else the second, and its first normal if q < 2 and else its second.
	counters = 16
	block    = 4 * counters

	// Of a word, the high bits give the radius of the Box–Muller transform, which
	// reaches 7.5; the low bits give an angle in one quadrant, and the two between its signs.
	radiusBits, angleBits = 40, 22
)

// Node names one draw of one Brownian motion: the one that cuts the Index-th
// interval at Depth halvings.
type Node struct {
	Motion uint16
	Depth  int16
	Index  uint64
}

func (n Node) counter() [4]uint64 {
	return [4]uint64{0, uint64(n.Motion)<<16 | uint64(uint16(n.Depth)), n.Index, n.Index >> 32}
}

// Source gives a standard normal for each path and Node. It is immutable.
type Source struct {
	kernels lanes.Kernels
	keys    [rounds]uint64 // for each two rounds and each of their words: the first round's key, and below it the second's
}

// NewSource makes the source for a seed.
func NewSource(kernels lanes.Kernels, seed uint64) *Source {
	s := &Source{kernels: kernels}
	for round := range uint32(rounds) {
		for word, key := range [2]uint32{uint32(seed) + round*keyStep0, uint32(seed>>32) + round*keyStep1} {
			both := &s.keys[int(round&^1)+word]
			*both = *both<<32 | uint64(key)
		}
	}
	return s
}

// Cut says how much of an increment falls to the first part of its interval:
// Share × increment + Spread × a standard normal.
type Cut struct{ Share, Spread float64 }

// Bridge cuts an interval of the given length at a share of its way, by the law of
// the Brownian bridge.
func Bridge(length, share float64) Cut { return Cut{share, math.Sqrt(length * share * (1 - share))} }

// Split cuts the increments in whole into part and rest. paths gives each lane's
// path, in ascending order. part may be whole; rest may not. Later lanes may be overwritten.
func (s *Source) Split(part, rest, whole *lanes.Row, paths []int, node Node, cut Cut) {
	counter := node.counter()
	if s.kernels == lanes.Portable {
		s.splitPortable(part, rest, whole, paths, &counter, cut)
		return
	}
	if n := len(paths); paths[0]%block == 0 && paths[n-1] == paths[0]+n-1 {
		counter[0] = uint64(paths[0] / block * counters)
		s.splitBlocks(&part[0], &rest[0], &whole[0], (n+block-1)/block, &counter, cut)
		return
	}
	var parts, rests [block]float64
	for start, end := 0, 0; start < len(paths); start = end {
		first := paths[start] / block * block
		for ; end < len(paths) && paths[end] < first+block; end++ {
			parts[paths[end]-first] = whole[end]
		}
		counter[0] = uint64(first / block * counters)
		s.splitBlocks(&parts[0], &rests[0], &parts[0], 1, &counter, cut)
		for i := start; i < end; i++ {
			part[i], rest[i] = parts[paths[i]-first], rests[paths[i]-first]
		}
	}
}
