package spline

import "math"

const (
	blockSize = 128   // knots whose range is kept, so that a long series is not read whole for each range
	rounding  = 4e-15 // of a cubic by Horner's rule, as a share of its values at the knots
)

// Range holds every value of the derivative of the given order from a to b.
func (s *Spline) Range(a, b float64, order int) (low, high float64) {
	first, last := s.find(a), s.find(b)
	if order > 0 {
		return s.slopeRange(first, last, a, b, order)
	}
	low, high = s.around(first, a)
	endLow, endHigh := s.around(last, b)
	low, high = min(low, endLow), max(high, endHigh)
	for k := first + 1; k <= last; k++ {
		within := [2]float64{s.pieces[k][0], s.pieces[k][0]}
		if k%blockSize == 0 && k+blockSize <= last {
			within, k = s.blocks[k/blockSize], k+blockSize-1
		}
		low, high = min(low, within[0]), max(high, within[1])
	}
	return low, high
}

// Breaks reports whether the derivative of the given order may be discontinuous from a to b.
func (s *Spline) Breaks(a, b float64, order int) bool { return order > 0 && s.find(a) != s.find(b) }

// around holds the value at x on piece k, whatever its rounding.
func (s *Spline) around(k int, x float64) (low, high float64) {
	v := s.on(k, x, 0)
	// A place is what it is computed to be. With slack, a solver could never clear the start of a piece.
	if s.Auxiliary || k < 0 || k == len(s.knots)-1 || x == s.knots[k] {
		return v, v
	}
	p, q := s.pieces[k][0], s.pieces[k+1][0]
	slack := rounding * (math.Abs(p) + math.Abs(q))
	return max(v-slack, min(p, q)), min(v+slack, max(p, q))
}

// slopeRange looks at the ends of each piece and at its inflection, where a cubic is steepest.
func (s *Spline) slopeRange(first, last int, a, b float64, order int) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for k := first; k <= last; k++ {
		if k < 0 || k == len(s.knots)-1 {
			low, high = min(low, 0), max(high, 0)
			continue
		}
		from, to := max(a, s.knots[k]), min(b, s.knots[k+1])
		inflection := from
		if c := s.pieces[k]; c[3] != 0 {
			inflection = min(max(s.knots[k]-c[2]/(3*c[3]), from), to)
		}
		scale := math.Abs(s.on(k, s.knots[k], order)) + math.Abs(s.on(k, (s.knots[k]+s.knots[k+1])/2, order))
		for _, x := range [...]float64{from, inflection, to} {
			v := s.on(k, x, order)
			slack := rounding * (scale + math.Abs(v))
			low, high = min(low, v-slack), max(high, v+slack)
		}
	}
	return low, high
}
