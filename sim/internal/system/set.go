package system

import (
	"iter"
	"math/bits"
	"slices"

	"trophic/sim/internal/expr"
)

// MostStates is the number of states that a Set can tell apart.
const MostStates = 64

// Set is a set of states.
type Set uint64

// Only is the set of state i alone.
func Only(i int) Set { return 1 << i }

// Has reports whether state i is in the set.
func (s Set) Has(i int) bool { return s&Only(i) != 0 }

// Len is the number of states in the set.
func (s Set) Len() int { return bits.OnesCount64(uint64(s)) }

// First is the lowest state of a set that is not empty.
func (s Set) First() int { return bits.TrailingZeros64(uint64(s)) }

// All yields the states in ascending order.
func (s Set) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := s; rest != 0 && yield(rest.First()); {
			rest &= rest - 1
		}
	}
}

// List is All as a slice.
func (s Set) List() []int { return slices.AppendSeq(make([]int, 0, s.Len()), s.All()) }

// Closure is the set with all that its states lead to, directly or not.
func (s Set) Closure(next []Set) Set {
	for done := Set(0); s != done; {
		i := (s &^ done).First()
		s, done = s|next[i], done|Only(i)
	}
	return s
}

// Every is the set of the first n states.
func Every(n int) Set { return Only(n) - 1 }

// StatesIn is the set of states that the formulas read.
func StatesIn(formulas ...expr.Expr) (states Set) {
	for _, e := range formulas {
		states |= Set(e.States())
	}
	return states
}

// NonZero is the set of states that are not 0 at a point.
func NonZero(point []float64) (states Set) {
	for i, x := range point {
		if x != 0 {
			states |= Only(i)
		}
	}
	return states
}

// Zeros is the substitution that sets the states to 0.
func (s Set) Zeros() map[expr.Expr]expr.Expr {
	zeros := map[expr.Expr]expr.Expr{}
	for i := range s.All() {
		zeros[expr.State(i)] = expr.Zero
	}
	return zeros
}
