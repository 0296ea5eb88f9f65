package system

import (
	"maps"
	"slices"
	"sync"

	"trophic/sim/internal/expr"
)

// Inflows say which states feed which, and so which can be 0 together. A set of
// states that stays at 0 is a siphon, in the language of Petri nets; the states
// outside it are a closed set, or face. Inflows are safe for concurrent use.
type Inflows struct {
	terms    [][]expr.Expr // by state: its drift and noise; nil if it keeps its sign by itself
	fed      Set
	counters Set      // no equation reads them, so they only add up, and need no logarithm
	closures sync.Map // by Set
	groups   sync.Map
}

// Inflows are the system's at these parameters, of which only the zeros matter.
// They are nil for more than MostStates states.
func (s *System) Inflows(params []float64) *Inflows {
	if len(s.Names) > MostStates {
		return nil
	}
	type readKey struct{}
	read := Cached(s, readKey{}, func() (leaves []expr.Expr) {
		return expr.Find(func(e expr.Expr) bool { return e.Op() == expr.OpParam }, slices.Concat(s.fedTerms()...)...)
	})
	pattern := make([]byte, len(read))
	for k, leaf := range read {
		if params[leaf.Index()] == 0 {
			pattern[k] = 1
		}
	}
	type key string
	return Cached(s, key(pattern), func() *Inflows {
		zeros := map[expr.Expr]expr.Expr{}
		for k, leaf := range read {
			if pattern[k] == 1 {
				zeros[leaf] = expr.Zero
			}
		}
		f := &Inflows{terms: s.fedTerms()}
		if len(s.Delays) == 0 {
			f.counters = Every(len(s.Names)) &^ StatesIn(slices.Concat(s.Drift, slices.Concat(s.Noise...))...)
		}
		for i, terms := range f.terms {
			if terms != nil {
				f.terms[i], f.fed = expr.Replace(terms, zeros), f.fed|Only(i)
			}
		}
		return f
	})
}

func (s *System) fedTerms() [][]expr.Expr {
	terms := make([][]expr.Expr, len(s.Names))
	for _, e := range s.InEachRegime() {
		for i := range terms {
			if !s.KeepsSign(i) {
				terms[i] = append(terms[i], s.feeding(slices.Concat(e.Skeleton[i:i+1], e.Noise[i], e.NewValues(i), e.nextOf([]int{i})))...)
			}
		}
	}
	return terms
}

// Feeds reports whether state i leaves 0 when just the given others are not 0.
func (f *Inflows) Feeds(present Set, i int) bool {
	if !f.fed.Has(i) {
		return false
	}
	zeros := (Every(len(f.terms))&^present | Only(i)).Zeros()
	return slices.ContainsFunc(f.terms[i], func(term expr.Expr) bool { return !vanishesWith(term, maps.Clone(zeros), applyToVanishing) })
}

// applyToVanishing takes 0/0 as 0, which is the limit of βSI/(S + I) at the origin.
func applyToVanishing(op expr.Op, args []expr.Expr) expr.Expr {
	if op == expr.OpDiv && args[0] == expr.Zero {
		return expr.Zero
	}
	return applyAtZero(op, args)
}

// Closure is the least face that holds the given states.
func (f *Inflows) Closure(present Set) Set {
	if f.fed&^present == 0 {
		return present
	}
	if closed, ok := f.closures.Load(present); ok {
		return closed.(Set)
	}
	closed := present
	for i := range (f.fed &^ present).All() {
		if f.Feeds(closed, i) {
			closed |= Only(i)
		}
	}
	if closed != present {
		closed = f.Closure(closed)
	}
	f.closures.Store(present, closed)
	return closed
}

// Groups lists the least sets of states, among the given ones, that can vanish from a
// face: one state by itself, or E and I, juveniles and adults, patches. They may overlap.
func (f *Inflows) Groups(face, among Set) []Set {
	key := [2]Set{face, among}
	if groups, ok := f.groups.Load(key); ok {
		return groups.([]Set)
	}
	var groups []Set
	kept := face &^ among
	for i := range (face & among).All() {
		if !f.Feeds(face, i) {
			groups, kept = append(groups, Only(i)), kept|Only(i)
		}
	}
	// Any other group lacks a member of the one just found, so each member is kept in turn.
	seen := map[Set]bool{}
	var search func(kept Set)
	search = func(kept Set) {
		if kept == face || seen[kept] || len(seen) > mostSearched {
			return
		}
		seen[kept] = true
		largest := kept
		for i := range (face &^ kept).All() {
			if grown := f.Closure(largest|Only(i)) & face; grown != face {
				largest = grown
			}
		}
		if !slices.Contains(groups, face&^largest) {
			groups = append(groups, face&^largest)
		}
		for i := range (face &^ largest).All() {
			search(f.Closure(kept|Only(i)) & face)
		}
	}
	search(f.Closure(kept) & face)
	f.groups.Store(key, groups)
	return groups
}

// Groups that do not overlap take one search each. Only overlaps multiply them.
const mostSearched = 4096

// Vanishing is the largest siphon among some small states: those that no others feed.
func (f *Inflows) Vanishing(small Set) Set {
	return small &^ f.Closure(Every(len(f.terms))&^small)
}

// Members are the states that do not keep their sign by themselves, but can vanish with others.
func (f *Inflows) Members() Set {
	if f == nil {
		return 0
	}
	return f.fed &^ f.Closure(0) &^ f.counters
}
