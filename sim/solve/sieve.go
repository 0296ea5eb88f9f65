package solve

import (
	"math"
	"slices"
)

// A sieve finds the value of one rank among n that come in random order, exactly, while it keeps about √n of them
// (Munro and Paterson, "Selection and Sorting with Limited Storage"). Of those seen so far, it keeps the ones
// near the rank that the answer should have among them, and only counts the rest.
type sieve struct {
	rank, total int
	margin      float64 // in standard deviations

	low, high            float64
	below, atLow, atHigh int       // if the ends are equal, only atLow counts
	kept                 []float64 // from low to high
}

const (
	// With this margin, fewer than one fan in a thousand has a sieve that misses, and must be run again.
	sieveMargin = 5.5
	// Ranks added to the margin, for the long tail of a count whose mean is small.
	sieveTail = 4
	// A sieve holds this many times what it must, so that it seldom has to narrow.
	sieveSlack = 1.3
)

func newSieve(rank, total int, margin float64) sieve {
	return sieve{rank: rank, total: total, margin: margin, low: math.Inf(-1), high: math.Inf(1)}
}

// span is the ranks, among the first so many values, between which the answer should lie.
// The count of those below it is hypergeometric.
func (s *sieve) span(seen int) (from, to int) {
	p, m, n := (float64(s.rank)+0.5)/float64(s.total), float64(seen), float64(s.total)
	reach := s.margin*math.Sqrt(p*(1-p)*m*(n-m)/n) + sieveTail
	return int(math.Floor(p*m - reach)), int(math.Ceil(p*m + reach))
}

// capacity is the most values that it keeps.
func (s *sieve) capacity() int {
	from, to := s.span(s.total / 2)
	return min(s.total, int(sieveSlack*float64(to-from)))
}

// add takes more values, which make so many in all. Any of those that it is not given must be greater than all that it is.
// It returns its scratch space.
func (s *sieve) add(values []float64, seen int, scratch []float64) []float64 {
	scratch = slices.Grow(scratch[:0], len(s.kept)+len(values)+1)
	scratch = scratch[:cap(scratch)]
	n, below, low, high := 0, 0, s.low, s.high
	for _, x := range values { // without a branch on the data
		scratch[n] = x
		under, upTo := 0, 0
		if x < low {
			under = 1
		}
		if x <= high {
			upTo = 1
		}
		below, n = below+under, n+upTo-under
	}
	s.below += below
	taken := scratch[:n]
	if len(s.kept)+n > cap(s.kept) {
		taken, s.kept = s.narrow(append(taken, s.kept...), seen), s.kept[:0]
	}
	s.kept = append(s.kept, taken...)
	return scratch
}

// narrow moves the ends in, and returns the values that are strictly between them.
func (s *sieve) narrow(values []float64, seen int) []float64 {
	from, to := s.span(seen)
	first := s.below + s.atLow // the rank of the least of the values
	from, to = from-first, to-first
	ranks := [...]int{min(max(from, 0), len(values)-1), min(max(to, 0), len(values)-1)}
	place(values, 0, ranks[:])
	low, high := s.low, s.high
	if from >= 0 {
		low = values[ranks[0]]
	}
	if to < len(values) {
		high = values[ranks[1]]
	}
	oldLow, oldHigh, atLow, atHigh := s.low, s.high, s.atLow, s.atHigh
	s.low, s.high, s.atLow, s.atHigh = low, high, 0, 0
	s.count(oldLow, atLow)
	s.count(oldHigh, atHigh)
	return slices.DeleteFunc(values, func(x float64) bool { return s.count(x, 1) })
}

// count reports false, and does nothing, for a value strictly between the ends.
func (s *sieve) count(x float64, copies int) bool {
	switch {
	case x < s.low:
		s.below += copies
	case x == s.low:
		s.atLow += copies
	case x == s.high:
		s.atHigh += copies
	case x < s.high:
		return false
	}
	return true
}

// value reports false if the answer has slipped out of what was kept.
func (s *sieve) value() (float64, bool) {
	switch rank := s.rank - s.below - s.atLow; {
	case rank < 0:
		return s.low, rank >= -s.atLow
	case rank >= len(s.kept):
		return s.high, rank < len(s.kept)+s.atHigh
	default:
		place(s.kept, 0, []int{rank})
		return s.kept[rank], true
	}
}
