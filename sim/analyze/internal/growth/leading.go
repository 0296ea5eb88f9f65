package growth

import (
	"math"

	"trophic/sim/internal/expr"
)

// term is how a formula behaves as some states shrink together by a factor ε: as coefficient × ε^order.
type term struct {
	coefficient expr.Expr
	order       float64
}

// firstOrder is the part of f that is homogeneous of degree 1 in some vanishing leaves, such as
// βSI/(S + I) of βSI/(S + I) − cI². ok is false where leading terms cancel, or are not powers.
func firstOrder(f expr.Expr, vanishing map[expr.Expr]expr.Expr) (part expr.Expr, ok bool) {
	terms := map[expr.Expr]term{}
	ok = true
	expr.Walk([]expr.Expr{f}, func(e expr.Expr) {
		var args []term
		moved := false
		for _, arg := range e.Args() {
			args, moved = append(args, terms[arg]), moved || terms[arg] != term{arg, 0}
		}
		switch {
		case vanishing[e].Valid():
			terms[e] = term{e, 1}
		case !moved || !ok:
			terms[e] = term{e, 0}
		default:
			terms[e] = leading(e.Op(), args)
			ok = !math.IsNaN(terms[e].order) && terms[e].coefficient != expr.Zero
		}
	})
	if terms[f].order > 1 || f == expr.Zero {
		return expr.Zero, ok
	}
	return terms[f].coefficient, ok && terms[f].order == 1
}

// leading applies an operation to terms. The order is NaN if they do not tell it.
func leading(op expr.Op, args []term) term {
	a, b := args[0], args[len(args)-1]
	switch sum := op == expr.OpAdd || op == expr.OpSub; {
	case op == expr.OpNeg:
		return term{expr.Neg(a.coefficient), a.order}
	case op == expr.OpMul:
		return term{expr.Mul(a.coefficient, b.coefficient), a.order + b.order}
	case op == expr.OpDiv:
		return term{expr.Div(a.coefficient, b.coefficient), a.order - b.order}
	case op == expr.OpPow && b.coefficient.Op() == expr.OpConst && b.order == 0:
		return term{expr.Pow(a.coefficient, b.coefficient), a.order * b.coefficient.Value()}
	case sum && a.order < b.order:
		return a
	case sum && a.order > b.order:
		return term{expr.Apply(op, expr.Zero, b.coefficient), b.order}
	case sum:
		return term{expr.Apply(op, a.coefficient, b.coefficient), a.order}
	case op == expr.OpExp && a.order > 0:
		return term{expr.One, 0}
	case op == expr.OpExp && a.order == 0:
		return term{expr.Apply(op, a.coefficient), 0}
	}
	return term{expr.One, math.NaN()}
}
