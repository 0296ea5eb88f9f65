package solve

import (
	"math"
	"sync"

	"trophic/sim/internal/lanes"
)

// Below this a float loses digits, and a path's logarithm says more than its value.
const smallestNormal = 0x1p-1022

// sieves has one for each quantile.
type sieves [len(quantileLevels)]sieve

// newSieves takes the nearest ranks. They need their space before use.
func newSieves(paths int, margin float64) (all sieves) {
	for j, level := range quantileLevels {
		all[j] = newSieve(int(math.Round(level*float64(paths-1))), paths, margin)
	}
	return all
}

func (all *sieves) capacity() (numbers int) {
	for j := range all {
		numbers += all[j].capacity()
	}
	return numbers
}

func (all sieves) withSpace() *sieves {
	space := make([]float64, all.capacity())
	for j := range all {
		n := all[j].capacity()
		all[j].kept, space = space[:0:n], space[n:]
	}
	return &all
}

// A spread gathers one state's quantiles at one time, from batches that run in parallel.
type spread struct {
	mutex      sync.Mutex
	seen, lost int
	negative   bool
	values     *sieves
	logs       *sieves // of the values that underflow; nil until one does
}

// A sifter is what one batch needs to add to spreads.
type sifter struct {
	empty          *sieves
	lostBelow      float64
	small, scratch []float64
}

func (f *sifter) add(s *spread, values, logs []float64) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.seen, s.negative, f.small = s.seen+len(values), s.negative || anyNegative(values, logs), f.small[:0]
	for i, x := range values {
		if x < f.lostBelow {
			s.lost++
		}
		if x < smallestNormal && !s.negative {
			f.small = append(f.small, logs[i])
		}
	}
	if s.logs == nil && len(f.small) > 0 {
		s.logs = f.empty.withSpace()
	}
	for j := range s.values {
		f.scratch = s.values[j].add(values, s.seen, f.scratch)
		if len(f.small) > 0 {
			f.scratch = s.logs[j].add(f.small, s.seen, f.scratch)
		}
	}
}

// quantiles reports false if a sieve has missed.
func (s *spread) quantiles() (q, logQ Quantiles, found bool) {
	for j := range q {
		q[j], found = s.values[j].value()
		logQ[j] = lanes.Log(q[j])
		if found && q[j] < smallestNormal && !s.negative {
			logQ[j], found = s.logs[j].value()
		}
		if !found {
			break
		}
	}
	return q, logQ, found
}
