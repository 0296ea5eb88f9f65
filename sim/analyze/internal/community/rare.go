package community

import (
	"math"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// A rare population whose equations cannot be divided by it is given this size.
// Its cube is still a float, and beside any other term it is lost in rounding.
const rare = 1e-100

// ownGrowth is the drift of ln x for a population that nothing feeds while the others in absent are 0.
func (w *web) ownGrowth(i int, absent Set) (expr.Expr, system.Kind) {
	others := absent &^ system.Only(i)
	if w.sys.KeepsSign(i) {
		return w.without(others, w.formulas[i])[0], w.kinds[i]
	}
	return w.equations.Without(others).Log(i)
}

// whileRare is the growth of the absent population i. The others go to 0 first,
// which matters where the limits do not commute.
func (w *web) whileRare(i int, absent Set) expr.Expr {
	growth, kind := w.ownGrowth(i, absent)
	x := expr.State(i)
	ownPast := func(k int, d system.Delay) expr.Expr {
		return map[bool]expr.Expr{true: x, false: expr.Past(k)}[d.State == i]
	}
	growth = w.equations.Substitute([]expr.Expr{growth}, ownPast)[0]
	if kind != system.Proportional {
		// The logarithm of rare is still a modest number.
		return expr.Replace([]expr.Expr{growth}, map[expr.Expr]expr.Expr{x: expr.Const(rare), expr.Apply(expr.OpLog, x): expr.Const(-hugeRate * hugeRate)})[0]
	}
	return atZero(growth, system.Only(i))
}

// atZero is e with some rare states at 0.
func atZero(e expr.Expr, states Set) expr.Expr {
	// A switch at 0 is on the side of a population that is rare, not absent.
	with, small := states.Zeros(), states.Zeros()
	for x := range small {
		small[x] = expr.Const(rare)
	}
	expr.Walk([]expr.Expr{e}, func(n expr.Expr) {
		if maySwitchAtZero(n, states) {
			with[n] = expr.Replace([]expr.Expr{n}, small)[0]
		}
	})
	return expr.Replace([]expr.Expr{e}, with)[0]
}

// maySwitchAtZero reports whether e is a discontinuity that is not plainly away from where the states are 0.
func maySwitchAtZero(e expr.Expr, states Set) bool {
	if op := e.Op(); op != expr.OpLess && op != expr.OpLessEq && op != expr.OpEqual {
		return op == expr.OpFloor
	}
	gap := expr.Replace([]expr.Expr{expr.Sub(e.Arg(0), e.Arg(1))}, states.Zeros())[0]
	return gap.Op() != expr.OpConst || !(math.Abs(gap.Value()) > 0)
}
