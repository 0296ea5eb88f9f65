package expr

import "math"

// Diff is the derivative of e with respect to a leaf. A discontinuity counts as flat,
// so at a switch the result is that of the branch in force.
func Diff(e, leaf Expr) Expr {
	slopes := map[Expr]Expr{leaf: One}
	var diff func(Expr) Expr
	diff = func(e Expr) Expr {
		if !e.mayRead(leaf) {
			return Zero
		}
		if slope, ok := slopes[e]; ok {
			return slope
		}
		slope := Zero
		switch e.Op().Arity() {
		case 1:
			slope = chain(e, e.Arg(0), diff(e.Arg(0)))
		case 2:
			// Most terms of a large web do not read the leaf, and building their zeros took most of the time.
			da, db := diff(e.Arg(0)), diff(e.Arg(1))
			if da != Zero || db != Zero {
				slope = binarySlope(e, da, db)
			}
		case 3:
			slope = If(e.Arg(0), diff(e.Arg(1)), diff(e.Arg(2)))
		}
		slopes[e] = slope
		return slope
	}
	return diff(e)
}

// chain is the derivative of e = f(a), given da.
func chain(e, a, da Expr) Expr {
	switch e.Op() {
	case OpNeg:
		return Neg(da)
	case OpExp:
		return Mul(e, da)
	case OpLog:
		return Div(da, a)
	case OpSqrt:
		return Div(da, Mul(Const(2), e))
	case OpAbs:
		return If(Apply(OpLess, a, Zero), Neg(da), da)
	case OpSin:
		return Mul(Apply(OpCos, a), da)
	case OpCos:
		return Neg(Mul(Apply(OpSin, a), da))
	case OpTan:
		return Mul(Add(One, Mul(e, e)), da)
	case OpAsin:
		return Div(da, Apply(OpSqrt, Sub(One, Mul(a, a))))
	case OpAcos:
		return Neg(Div(da, Apply(OpSqrt, Sub(One, Mul(a, a)))))
	case OpAtan:
		return Div(da, Add(One, Mul(a, a)))
	case OpSinh:
		return Mul(Apply(OpCosh, a), da)
	case OpCosh:
		return Mul(Apply(OpSinh, a), da)
	case OpTanh:
		return Mul(Sub(One, Mul(e, e)), da)
	case OpErf:
		return Mul(Mul(Const(2/math.SqrtPi), Apply(OpExp, Neg(Mul(a, a)))), da)
	}
	return Zero
}

func binarySlope(e, da, db Expr) Expr {
	a, b := e.Arg(0), e.Arg(1)
	switch e.Op() {
	case OpAdd:
		return Add(da, db)
	case OpSub:
		return Sub(da, db)
	case OpMul:
		return Add(Mul(da, b), Mul(a, db))
	case OpDiv:
		return Div(Sub(da, Mul(e, db)), b)
	case OpPow:
		return Add(Mul(Mul(b, Pow(a, Sub(b, One))), da), Mul(Mul(e, Apply(OpLog, a)), db))
	case OpMin:
		return If(Apply(OpLess, b, a), db, da)
	case OpMax:
		return If(Apply(OpLess, a, b), db, da)
	case OpSeries:
		return Mul(seriesSlope(a, b), da)
	case OpAtan2:
		return Div(Sub(Mul(b, da), Mul(a, db)), Add(Mul(a, a), Mul(b, b)))
	}
	return Zero
}
