package model

import (
	"trophic/sim/internal/document"
	"trophic/sim/internal/expr"
)

func (r *reader) constraints(root *document.Value, names *scope) {
	m, list := r.model, root.Get("constraints")
	items := []*document.Value{list}
	if list == nil || list.Kind == document.List {
		items = r.items(list, document.List)
	}
	for _, item := range items {
		for _, c := range r.conditions(item, names) {
			if r.err != nil {
				return
			}
			switch excess := c.Excess(); {
			case c.Relation == Equal || c.Relation == NotEqual:
				r.fail(item.Offset, "a constraint is an inequality, as in \"P + Z <= 2\"; totals that stay constant are found from the equations")
			case !excess.Uses(expr.OnState) || excess.Uses(expr.OnTime):
				r.fail(item.Offset, "a constraint bounds states, and may read parameters but not t")
			case !(expr.Compile(excess).Machine(values(m.Params)).Eval(0, values(m.States), nil)[0] <= 0):
				r.fail(item.Offset, "the start in [initial] does not satisfy %s", c)
			}
			m.Constraints = append(m.Constraints, c)
		}
	}
}

// Excess is a formula that is above 0 where an inequality fails by more than rounding, as 0.1 + 0.2 ≤ 0.3 does not.
func (c Condition) Excess() expr.Expr {
	const rounding = 1e-12
	gap := expr.Sub(c.Left.expr, c.Right.expr)
	if c.Relation == Greater || c.Relation == GreaterEq {
		gap = expr.Neg(gap)
	}
	return expr.Sub(gap, expr.Mul(expr.Const(rounding), expr.Size(gap)))
}
