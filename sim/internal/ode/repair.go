package ode

import (
	"math"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

const (
	// The argument of a root is 0 if it is negative by less than this share of
	// its terms, or by less than rootFloor: a step cannot stop exactly at 0.
	// Both are margins: far above the error of a step, and far below a mistake in a model.
	rootShare = 1e-9
	rootFloor = 1e-20
)

// softenRoots makes √(kx) a straight line where |x| < rootFloor, and says for which states
// x it did. At 0 the root is infinitely stiff, and no step could follow a trickle into an empty tank.
func softenRoots(formulas []expr.Expr, kinds []system.Kind) (softened []expr.Expr, rooted []bool) {
	rooted = make([]bool, len(kinds))
	with, floor := map[expr.Expr]expr.Expr{}, expr.Const(rootFloor)
	for _, e := range expr.FindOp(expr.OpSqrt, formulas...) {
		x := e.Arg(0)
		if x.Op() == expr.OpMul && !x.Arg(0).Uses(expr.OnState) {
			x = x.Arg(1)
		} else if x.Op() == expr.OpMul && !x.Arg(1).Uses(expr.OnState) {
			x = x.Arg(0)
		}
		if x.Op() == expr.OpState && kinds[x.Index()] != system.Proportional {
			rooted[x.Index()] = true
			with[e] = expr.If(expr.Apply(expr.OpLess, expr.Abs(x), floor), expr.Mul(expr.Div(x, floor), e.With(x, floor)), e)
		}
	}
	return expr.Replace(formulas, with), rooted
}

// guardRoots passes the base of every root and power through guard.
func guardRoots(formulas []expr.Expr, guard func(base expr.Expr) expr.Expr) []expr.Expr {
	return expr.Rewrite(formulas, func(e expr.Expr) expr.Expr {
		if e.Op() != expr.OpSqrt && e.Op() != expr.OpPow {
			return e
		}
		args := e.Args()
		args[0] = guard(args[0])
		return expr.Apply(e.Op(), args...)
	})
}

func notNegative(base expr.Expr) expr.Expr { return expr.Apply(expr.OpMax, base, expr.Zero) }

func nearlyZero(base expr.Expr) expr.Expr {
	terms := roundingOf([]expr.Expr{base})[0]
	margin := expr.Add(expr.Const(rootFloor), expr.Mul(expr.Const(rootShare), terms))
	return expr.If(expr.Apply(expr.OpLess, expr.Neg(margin), base), notNegative(base), base)
}

// finite is not v − v == 0, which fails where v is a product that the compiler fuses with the subtraction.
func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

func finiteOrZero(v float64) float64 {
	if finite(v) {
		return v
	}
	return 0
}

// repair fills in the rates that have no value at (t, f.x), where one is due: a held
// branch may be undefined beyond its surface, a root's argument may have just
// passed 0, and 0/0 may have a limit. It reports whether all rates are now finite.
func (f *field) repair(t float64, rates []float64) bool {
	written := f.written.eval(f.params, t, f.point, nil)
	clamped := f.clamped.eval(f.params, t, f.point, f.modes)
	for i := range f.x {
		switch {
		case finite(rates[i]):
		case finite(written[i]) && finite(clamped[i]):
			rates[i] = clamped[i]
		case finite(written[i]):
			rates[i] = written[i]
		default:
			limit, ok := f.limit(i, t)
			if !ok {
				f.fault = fault{i, rates[i]}
				return false
			}
			rates[i] = limit
		}
	}
	return true
}
