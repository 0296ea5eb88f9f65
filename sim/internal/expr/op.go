package expr

import "math"

// Op is the kind of a node.
type Op uint8

// Leaves, then operations by their number of arguments. The only discontinuities are
// OpLess, OpLessEq and OpFloor, so a solver has just these to locate; OpEqual
// holds on a set of no width. Comparisons give 0 or 1, and OpIf takes its
// second argument when the first is not 0.
const (
	OpConst Op = iota
	OpTime
	OpState
	OpParam
	OpInput
	OpPast

	OpNeg
	OpExp
	OpLog
	OpSqrt
	OpAbs
	OpSin
	OpCos
	OpTan
	OpAsin
	OpAcos
	OpAtan
	OpSinh
	OpCosh
	OpTanh
	OpErf
	OpFloor

	OpAdd
	OpSub
	OpMul
	OpDiv
	OpPow
	OpMin
	OpMax
	OpAtan2
	OpLess
	OpLessEq
	OpEqual
	OpSeries // see series.go

	OpIf
)

var unary = [...]func(float64) float64{
	OpExp: math.Exp, OpLog: math.Log, OpSqrt: math.Sqrt, OpAbs: math.Abs,
	OpSin: math.Sin, OpCos: math.Cos, OpTan: math.Tan,
	OpAsin: math.Asin, OpAcos: math.Acos, OpAtan: math.Atan,
	OpSinh: math.Sinh, OpCosh: math.Cosh, OpTanh: math.Tanh,
	OpErf: math.Erf, OpFloor: math.Floor,
}

// Arity is the number of arguments that op takes.
func (op Op) Arity() int {
	switch {
	case op < OpNeg:
		return 0
	case op < OpAdd:
		return 1
	case op < OpIf:
		return 2
	}
	return 3
}

// IsDiscontinuous reports whether op is one of the three with discontinuities.
func (op Op) IsDiscontinuous() bool { return op == OpLess || op == OpLessEq || op == OpFloor }

// Eval applies an operation to numbers, ignoring those beyond its arity.
func (op Op) Eval(a, b, c float64) float64 {
	switch op {
	case OpNeg:
		return -a
	case OpAdd:
		return a + b
	case OpSub:
		return a - b
	case OpMul:
		return a * b
	case OpDiv:
		return a / b
	case OpPow:
		return math.Pow(a, b)
	case OpMin:
		return min(a, b)
	case OpMax:
		return max(a, b)
	case OpAtan2:
		return math.Atan2(a, b)
	case OpSeries:
		return seriesAt(a, b)
	case OpLess:
		return Truth(a < b)
	case OpLessEq:
		return Truth(a <= b)
	case OpEqual:
		return Truth(a == b)
	case OpIf:
		if a != 0 {
			return b
		}
		return c
	}
	return unary[op](a)
}

// Truth is the value of a comparison: 1 if it holds, else 0.
func Truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
