package roots

import (
	"math"
	"slices"

	"trophic/sim/internal/algebra"
	"trophic/sim/internal/expr"
)

// implied is a combination of two equations that has none of their exponentials, as a stirred tank's balance of heat and
// matter has not. It bounds the unknowns where an exponential is too steep for intervals to rule anything out.
type implied struct {
	formula expr.Expr
	from    [2]int
}

func impliedBy(equations []expr.Expr) (all []implied) {
	expanded := make([]algebra.Polynomial, len(equations))
	for i, e := range equations {
		branches := expr.Find(func(n expr.Expr) bool { return n.Op() == expr.OpIf }, e) != nil
		if branches || !hasExponential(e) {
			continue
		}
		expanded[i] = algebra.Expand(e)
		for j, other := range expanded[:i] {
			if formula, ok := eliminate(expanded[i], other); ok {
				all = append(all, implied{formula, [2]int{j, i}})
			}
		}
	}
	return all
}

func hasExponential(e expr.Expr) bool {
	return expr.Find(func(n expr.Expr) bool { return n.Op() == expr.OpExp && n.Uses(expr.OnState) }, e) != nil
}

// eliminate combines p and q so that their first exponential term cancels. It fails unless the others do too.
func eliminate(p, q algebra.Polynomial) (sum expr.Expr, ok bool) {
	coefficient := func(in algebra.Polynomial, like algebra.Term) expr.Expr {
		if k := slices.IndexFunc(in, func(t algebra.Term) bool { return t.Monomial() == like.Monomial() }); k >= 0 {
			return in[k].Coefficient
		}
		return expr.Zero
	}
	pivot := slices.IndexFunc(p, func(t algebra.Term) bool { return hasExponential(t.Product()) })
	if pivot < 0 || coefficient(q, p[pivot]) == expr.Zero {
		return sum, false
	}
	a, b, sum := coefficient(q, p[pivot]), p[pivot].Coefficient, expr.Zero
	for k, t := range slices.Concat(p, q) {
		left, right := expr.Mul(a, coefficient(p, t)), expr.Mul(b, coefficient(q, t))
		switch {
		case k >= len(p) && coefficient(p, t) != expr.Zero: // it has been taken with p's
		case !hasExponential(t.Product()):
			sum = expr.Add(sum, expr.Mul(expr.Sub(left, right), t.Product()))
		case !identical(left, right):
			return sum, false
		}
	}
	return sum, true
}

// identical reports whether two rational functions of the parameters are one, by their values at unremarkable points.
func identical(a, b expr.Expr) bool {
	// That is 45 roundings: a margin for short formulas.
	const rounding = 1e-14
	count, rational := 0, true
	expr.Walk([]expr.Expr{a, b}, func(n expr.Expr) {
		if n.Op() == expr.OpParam {
			count = max(count, n.Index()+1)
		}
		rational = rational && slices.Contains([]expr.Op{expr.OpConst, expr.OpParam, expr.OpAdd, expr.OpSub, expr.OpNeg, expr.OpMul, expr.OpDiv}, n.Op())
	})
	program, params := expr.Compile(a, b), make([]float64, count)
	for trial := range 3 {
		for k := range params {
			params[k] = math.Exp(2 * math.Sin(float64(1+trial+3*k*k)))
		}
		if values := program.Machine(params).Eval(0, nil, nil); !(math.Abs(values[0]-values[1]) <= rounding*math.Abs(values[0])) {
			return false
		}
	}
	return rational
}
