package filippov

import "trophic/sim/internal/expr"

// expose rewrites formulas so that each discontinuity is where the level of a switch changes sign.
func expose(formulas []expr.Expr) []expr.Expr {
	formulas = exposeSigns(formulas)
	if expr.Find(func(e expr.Expr) bool { return unclamped(e) != e }, formulas...) == nil {
		return formulas
	}
	return expr.Rewrite(formulas, unclamped)
}

// unclamped splits a comparison or a floor at a clamp that can hold its level still. The level of
// min(x, 3) ≥ 3 reaches 0 and stays there, so no change of sign would show that it has come to hold.
func unclamped(e expr.Expr) expr.Expr {
	const moves = expr.OnTime | expr.OnState
	if op := e.Op(); op != expr.OpLess && op != expr.OpLessEq && op != expr.OpFloor {
		return e
	}
	for _, clamp := range expr.Find(func(n expr.Expr) bool { return n.Op() == expr.OpMin || n.Op() == expr.OpMax }, e) {
		free, limit := clamp.Arg(0), clamp.Arg(1)
		if limit.Uses(moves) {
			free, limit = limit, free
		}
		if held := e.With(clamp, limit); free.Uses(moves) && !held.Uses(moves) {
			within := expr.Apply(expr.OpLess, free, limit)
			if clamp.Op() == expr.OpMax {
				within = expr.Apply(expr.OpLess, limit, free)
			}
			return expr.If(unclamped(within), unclamped(e.With(clamp, free)), held)
		}
	}
	return e
}

// exposeSigns writes the discontinuity of v/|v|, a common spelling of friction, as a comparison.
func exposeSigns(formulas []expr.Expr) []expr.Expr {
	signed := func(v, size expr.Expr) expr.Expr {
		return expr.If(expr.Apply(expr.OpLess, v, expr.Zero), expr.Neg(size), size)
	}
	with := map[expr.Expr]expr.Expr{}
	for _, e := range expr.FindOp(expr.OpDiv, formulas...) {
		above, below := e.Arg(0), e.Arg(1)
		if above.Op() == expr.OpAbs && above.Arg(0) == below {
			with[e] = signed(below, expr.One)
		}
		if v := below.Arg(0); below.Op() == expr.OpAbs {
			switch {
			case above == v:
				with[e] = signed(v, expr.One)
			case above.Op() == expr.OpMul && above.Arg(0) == v:
				with[e] = signed(v, above.Arg(1))
			case above.Op() == expr.OpMul && above.Arg(1) == v:
				with[e] = signed(v, above.Arg(0))
			}
		}
	}
	return expr.Replace(formulas, with)
}
