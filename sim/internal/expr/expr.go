// Package expr holds formulas as immutable graphs, and simplifies,
// differentiates and compiles them.
package expr

import (
	"math"
	"unique"
)

// Expr is an interned formula: == is structural equality, so equal
// subexpressions are one node, and any goroutine may use it.
type Expr struct{ handle unique.Handle[node] }

type node struct {
	op     Op
	uses   Dependence
	bits   uint64 // a constant's value or a leaf's index
	hash   uint64 // orders the arguments of + and ×, the same way in every run
	states uint64 // see States
	args   [3]Expr
}

// Dependence is a set of the kinds of leaf that a formula reads.
type Dependence uint8

// The kinds of leaf.
const (
	OnTime Dependence = 1 << iota
	OnState
	OnParam
	OnInput
	OnPast // always with OnState
)

// Zero and One are the constants that simplification looks for.
var (
	Zero = Const(0)
	One  = Const(1)
)

// Const is the number v.
func Const(v float64) Expr {
	if v == 0 {
		v = 0 // one node for +0 and −0
	}
	return intern(node{op: OpConst, bits: math.Float64bits(v)})
}

// Time is the leaf t.
func Time() Expr { return intern(node{op: OpTime, uses: OnTime}) }

// State is the leaf for the i-th state.
func State(i int) Expr {
	return intern(node{op: OpState, uses: OnState, bits: uint64(i), states: 1 << i})
}

// Param is the leaf for the i-th parameter. Parts that read only parameters
// are computed once, when the parameters are set.
func Param(i int) Expr { return intern(node{op: OpParam, uses: OnParam, bits: uint64(i)}) }

// Input is a leaf whose meaning the caller chooses, such as a random draw.
func Input(i int) Expr { return intern(node{op: OpInput, uses: OnInput, bits: uint64(i)}) }

// Past is the leaf for the k-th delayed state. It counts as a state, of which nothing else is known. A
// program reads it as NaN, and as any number among intervals, so put a state or an input in its place.
func Past(k int) Expr { return intern(node{op: OpPast, uses: OnState | OnPast, bits: uint64(k)}) }

func operation(op Op, args ...Expr) Expr {
	n := node{op: op}
	copy(n.args[:], args)
	return intern(n)
}

func intern(n node) Expr {
	n.hash = mix(mix(hashCodes[n.op]+1) ^ n.bits)
	for _, arg := range n.args[:n.op.Arity()] {
		child := arg.handle.Value()
		n.uses, n.states = n.uses|child.uses, n.states|child.states
		n.hash = mix(n.hash*3 + child.hash)
	}
	return Expr{unique.Make(n)}
}

// mix is the SplitMix64 finaliser.
func mix(h uint64) uint64 {
	h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
	h = (h ^ h>>27) * 0x94d049bb133111eb
	return h ^ h>>31
}

// States has a bit for each of the first 64 states that e reads.
func (e Expr) States() uint64 { return e.handle.Value().states }

// mayRead is false only if e is sure to lack a part.
func (e Expr) mayRead(part Expr) bool {
	whole, needed := e.handle.Value(), part.handle.Value()
	return needed.uses&^whole.uses == 0 && needed.states&^whole.states == 0
}

// Valid reports whether e is a formula and not the zero Expr.
func (e Expr) Valid() bool { return e != Expr{} }

// Op is the operation at the root of e.
func (e Expr) Op() Op { return e.handle.Value().op }

// Arg is the i-th argument of the root operation.
func (e Expr) Arg(i int) Expr { return e.handle.Value().args[i] }

// Args are the arguments of the root operation.
func (e Expr) Args() []Expr {
	n := e.handle.Value()
	return n.args[:n.op.Arity()]
}

// Value is the number that an OpConst holds.
func (e Expr) Value() float64 { return math.Float64frombits(e.handle.Value().bits) }

// Index is the position that an OpState, OpParam or OpInput reads.
func (e Expr) Index() int { return int(e.handle.Value().bits) }

// Hash stands for e, the same in every run.
func (e Expr) Hash() uint64 { return e.handle.Value().hash }

// Uses reports whether e reads any leaf of the given kinds.
func (e Expr) Uses(kinds Dependence) bool { return e.handle.Value().uses&kinds != 0 }
