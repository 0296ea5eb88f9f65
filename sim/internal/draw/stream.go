package draw

import "math"

// Stream is a sequence of random words that is a pure function of its name: SplitMix64, of
// Steele, Lea and Flood, "Fast splittable pseudorandom number generators".
type Stream uint64

const goldenGamma = 0x9e3779b97f4a7c15

// NewStream is the root of one path's streams.
func NewStream(seed uint64, path int) Stream { return Stream(0).Branch(seed).Branch(uint64(path)) }

// Branch is an independent stream for each label, such as the number of an event or a step.
func (s Stream) Branch(label uint64) Stream { return Stream(mix(mix(uint64(s)+goldenGamma) ^ label)) }

// Uint64 takes the next word.
func (s *Stream) Uint64() uint64 {
	*s += goldenGamma
	return mix(uint64(*s))
}

// Uniform takes a number strictly between 0 and 1.
func (s *Stream) Uniform() float64 { return (float64(s.Uint64()>>12) + 0.5) * 0x1p-52 }

// Exponential takes a waiting time of mean 1.
func (s *Stream) Exponential() float64 { return -math.Log(s.Uniform()) }

func mix(h uint64) uint64 {
	h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
	h = (h ^ h>>27) * 0x94d049bb133111eb
	return h ^ h>>31
}
