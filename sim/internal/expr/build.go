package expr

import "math"

// Whole powers up to this one become products, which are faster and show the
// form of a polynomial.
const largestExpandedPower = 8

// Add is a + b.
func Add(a, b Expr) Expr { return Apply(OpAdd, a, b) }

// Sub is a − b.
func Sub(a, b Expr) Expr { return Apply(OpSub, a, b) }

// Mul is a × b.
func Mul(a, b Expr) Expr { return Apply(OpMul, a, b) }

// Div is a / b.
func Div(a, b Expr) Expr { return Apply(OpDiv, a, b) }

// Neg is −a.
func Neg(a Expr) Expr { return Apply(OpNeg, a) }

// Abs is |a|.
func Abs(a Expr) Expr { return Apply(OpAbs, a) }

// Pow is a to the power b.
func Pow(a, b Expr) Expr { return Apply(OpPow, a, b) }

// If is a where condition is not 0, and b elsewhere.
func If(condition, a, b Expr) Expr { return Apply(OpIf, condition, a, b) }

// SumOfSquares is Σ aₖ².
func SumOfSquares(terms []Expr) Expr {
	sum := Zero
	for _, a := range terms {
		sum = Add(sum, Mul(a, a))
	}
	return sum
}

// Apply builds op(args), folding constants and dropping identities. It takes
// 0 × a, 0 / a and a − a for 0 even where a is not finite.
func Apply(op Op, args ...Expr) Expr {
	if value, ok := fold(op, args); ok {
		return Const(value)
	}
	switch op {
	case OpAdd:
		return sum(args[0], args[1])
	case OpSub:
		return difference(args[0], args[1])
	case OpMul:
		return product(args[0], args[1])
	case OpDiv:
		return quotient(args[0], args[1])
	case OpPow:
		return power(args[0], args[1])
	case OpIf:
		return choice(args[0], args[1], args[2])
	case OpNeg:
		if args[0].Op() == OpNeg {
			return args[0].Arg(0)
		}
	case OpLog:
		if args[0].Op() == OpExp {
			return args[0].Arg(0)
		}
	}
	return operation(op, args...)
}

func fold(op Op, args []Expr) (float64, bool) {
	var values [3]float64
	for i, arg := range args {
		if arg.Op() != OpConst {
			return 0, false
		}
		values[i] = arg.Value()
	}
	return op.Eval(values[0], values[1], values[2]), true
}

func commutative(op Op, a, b Expr) Expr {
	if b.handle.Value().hash < a.handle.Value().hash {
		a, b = b, a
	}
	return operation(op, a, b)
}

func sum(a, b Expr) Expr {
	switch {
	case a == Zero:
		return b
	case b == Zero:
		return a
	case b.Op() == OpNeg:
		return Sub(a, b.Arg(0))
	case a.Op() == OpNeg:
		return Sub(b, a.Arg(0))
	}
	return commutative(OpAdd, a, b)
}

func difference(a, b Expr) Expr {
	switch {
	case b == Zero:
		return a
	case a == Zero:
		return Neg(b)
	case a == b:
		return Zero
	case b.Op() == OpNeg:
		return Add(a, b.Arg(0))
	}
	return operation(OpSub, a, b)
}

func product(a, b Expr) Expr {
	if b.Op() == OpConst {
		a, b = b, a
	}
	switch {
	case a == Zero:
		return Zero
	case a == One:
		return b
	case a.Op() == OpConst && a.Value() == -1:
		return Neg(b)
	case a.Op() == OpNeg:
		return Neg(Mul(a.Arg(0), b))
	case b.Op() == OpNeg:
		return Neg(Mul(a, b.Arg(0)))
	}
	return commutative(OpMul, a, b)
}

func quotient(a, b Expr) Expr {
	switch {
	case a == Zero:
		return Zero
	case b == One:
		return a
	case a.Op() == OpNeg:
		return Neg(Div(a.Arg(0), b))
	}
	return operation(OpDiv, a, b)
}

func power(base, exponent Expr) Expr {
	if exponent.Op() != OpConst {
		return operation(OpPow, base, exponent)
	}
	switch n := exponent.Value(); {
	case n == 0.5:
		return Apply(OpSqrt, base)
	case n != math.Trunc(n) || math.Abs(n) > largestExpandedPower:
		return operation(OpPow, base, exponent)
	case n < 0:
		return Div(One, power(base, Const(-n)))
	case n == 0:
		return One
	case math.Mod(n, 2) == 1:
		return Mul(base, power(base, Const(n-1)))
	default:
		half := power(base, Const(n/2))
		return Mul(half, half)
	}
}

func choice(condition, a, b Expr) Expr {
	switch {
	case a == b:
		return a
	case condition == Zero:
		return b
	case condition.Op() == OpConst:
		return a
	}
	return operation(OpIf, condition, a, b)
}
