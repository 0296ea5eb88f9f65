package model

import (
	"slices"

	"trophic/sim/internal/document"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// warnOfInstants finds tests such as t == 5 in a model in continuous time, where an instant moves nothing.
func (r *reader) warnOfInstants(equations *document.Value, lines []line, sys *system.System) {
	if r.err != nil || sys.IsMap() {
		return
	}
	i := 0
	for _, l := range lines {
		if l.state == nil {
			continue
		}
		if testsInstant(append([]expr.Expr{sys.Skeleton[i]}, sys.Noise[i]...)) {
			r.model.Warnings = append(r.model.Warnings, r.errorAt(equations.OffsetOf(l.Offset), "the equation of "+l.state.Name+
				" tests t for equality, which holds only for an instant and so changes nothing; to change a state at a time, use [[events]] with at = [5] or every = 5"))
		}
		i++
	}
}

// testsInstant passes over floor(t) == 5, which lasts, and the guard in if(t == 0, 1, sin(t)/t).
func testsInstant(terms []expr.Expr) bool {
	guards := map[expr.Expr]bool{}
	isSingular := func(e expr.Expr) bool {
		return e.Op() == expr.OpDiv && e.Arg(1).Uses(expr.OnTime) || e.Op() == expr.OpLog && e.Uses(expr.OnTime)
	}
	for _, choice := range expr.FindOp(expr.OpIf, terms...) {
		if expr.Find(isSingular, choice.Arg(1), choice.Arg(2)) != nil {
			expr.Walk([]expr.Expr{choice.Arg(0)}, func(e expr.Expr) { guards[e] = true })
		}
	}
	return slices.ContainsFunc(expr.Find(isMovingEquality, terms...), func(e expr.Expr) bool {
		return !guards[e] && expr.Diff(expr.Sub(e.Arg(0), e.Arg(1)), expr.Time()) != expr.Zero
	})
}
