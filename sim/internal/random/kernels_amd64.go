package random

import "trophic/sim/internal/lanes"

//go:generate go run -C ../lanes/gen . -kernels random -out ../../random/kernels_amd64.s

// splitBlocks is Split by vector kernels, for whole blocks from the counter's on. It changes the counter.
func (s *Source) splitBlocks(part, rest, whole *float64, blocks int, counter *[4]uint64, cut Cut) {
	if weights := (&[2]float64{cut.Share, cut.Spread}); s.kernels == lanes.AVX512 {
		splitAVX512(part, rest, whole, blocks, counter, &s.keys[0], weights)
	} else {
		splitAVX2(part, rest, whole, blocks, counter, &s.keys[0], weights)
	}
}

//go:noescape
func splitAVX2(part, rest, whole *float64, blocks int, counter *[4]uint64, keys *uint64, weights *[2]float64)

//go:noescape
func splitAVX512(part, rest, whole *float64, blocks int, counter *[4]uint64, keys *uint64, weights *[2]float64)
