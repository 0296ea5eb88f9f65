package system

import (
	"cmp"

	"trophic/sim/internal/expr"
)

// vanishes reports whether e is 0 at x = 0, whatever the time and the other leaves.
// Sampling cannot tell, since a pulse is 0 nearly everywhere. Exponents, thresholds
// and caps that x meets, as in x^p, x > θ and min(x, a y), are taken to be positive.
func vanishes(e, x expr.Expr) bool {
	return vanishesWith(e, map[expr.Expr]expr.Expr{x: expr.Zero}, applyAtZero)
}

// vanishesWith is vanishes for several leaves, which atZero maps to 0.
func vanishesWith(e expr.Expr, atZero map[expr.Expr]expr.Expr, apply func(expr.Op, []expr.Expr) expr.Expr) bool {
	expr.Walk([]expr.Expr{e}, func(n expr.Expr) {
		args, readsX := n.Args(), false
		for i, arg := range args {
			if value, ok := atZero[arg]; ok {
				args[i], readsX = value, true
			}
		}
		if readsX {
			atZero[n] = apply(n.Op(), args)
		}
	})
	return e == expr.Zero || atZero[e] == expr.Zero
}

// applyAtZero is Apply, but settles what the assumed signs settle.
func applyAtZero(op expr.Op, args []expr.Expr) expr.Expr {
	value := expr.Apply(op, args...)
	if value.Op() == expr.OpConst || len(args) != 2 {
		return value
	}
	a, b := args[0], args[1]
	if op == expr.OpPow && a == expr.Zero {
		return expr.Zero
	}
	compares := (op == expr.OpLess || op == expr.OpLessEq) && !value.Uses(expr.OnTime|expr.OnState)
	if a != expr.Zero && b != expr.Zero || !compares && op != expr.OpMin && op != expr.OpMax {
		return value
	}
	signA, signB := assumedSign(a), assumedSign(b)
	if outcome := op.Eval(signA, signB, 0); signA != signB && (compares || outcome == 0) {
		return expr.Const(outcome)
	}
	return value
}

// assumedSign is the sign of e if all leaves are positive, or 0 if that does not settle it.
func assumedSign(e expr.Expr) float64 {
	signs := map[expr.Expr]float64{}
	expr.Walk([]expr.Expr{e}, func(n expr.Expr) {
		a, b := signs[n.Arg(0)], signs[n.Arg(1)]
		switch op := n.Op(); {
		case op == expr.OpConst && n.Value() < 0:
			signs[n] = -1
		case op.Arity() == 0 && n != expr.Zero, op == expr.OpExp, (op == expr.OpPow || op == expr.OpSqrt) && a > 0:
			signs[n] = 1
		case op == expr.OpNeg:
			signs[n] = -a
		case op == expr.OpMul || op == expr.OpDiv:
			signs[n] = a * b
		case op == expr.OpAdd && a == b, op == expr.OpSub && a == -b:
			signs[n] = a
		}
	})
	return signs[e]
}

// AtZero is e with state i at 0, under the same assumptions as the states' kinds.
func AtZero(e expr.Expr, i int) expr.Expr {
	atZero := map[expr.Expr]expr.Expr{expr.State(i): expr.Zero} // i may be beyond a Set
	if vanishesWith(e, atZero, applyToVanishing) {
		return expr.Zero
	}
	return cmp.Or(atZero[e], e)
}
