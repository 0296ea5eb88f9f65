package draw

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// remoteness makes the chance of a crossing e⁻¹⁶ at most.
const remoteness = 8

// Remote reports whether a Brownian bridge between two heights has less than a chance of 10⁻⁷ to touch 0.
func Remote(from, to, variance float64) bool { return from > 0 && from*to > remoteness*variance }

// RemoteHeight is one above which every bridge is Remote.
func RemoteHeight(variance float64) float64 { return math.Sqrt(remoteness * variance) }

// Crossing draws the share of a step after which a Brownian bridge between two heights is first below 0,
// or +∞ if it never is. The drift does not matter. The chance is exp(−2 from·to/variance), and
// share/(1 − share) is inverse Gaussian, with the mean from/|to| and the shape from²/variance.
func Crossing(from, to, variance float64, stream Stream) float64 {
	switch {
	case from < 0:
		return 0
	case !(variance > 0) && to < 0:
		return from / (from - to)
	case !(variance > 0) || Remote(from, to, variance):
		return math.Inf(1)
	case from == 0:
		return 0
	}
	if to > 0 && stream.Uniform() >= math.Exp(-2*from*to/variance) {
		return math.Inf(1)
	}
	// Michael, Schucany and Haas, "Generating random variates using transformations with
	// multiple roots", for the reciprocal, which has a value where to is 0.
	z, ratio := mathext.NormalQuantile(stream.Uniform()), math.Abs(to)/from
	half := z * z * variance / (2 * from * from)
	inverse := ratio + half + math.Sqrt(half*(half+2*ratio))
	if stream.Uniform()*(inverse+ratio) > inverse {
		inverse = ratio * ratio / inverse
	}
	return 1 / (1 + inverse)
}

// Crossings is the stream that decides where a path's state crosses a level. Its label spells "lost".
func Crossings(seed uint64, path, state int) Stream {
	return NewStream(seed, path).Branch(0x6c6f7374).Branch(uint64(state))
}
