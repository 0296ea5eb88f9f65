package steady

import (
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
	"trophic/sim/internal/roots"
	"trophic/sim/internal/system"
)

const (
	// With more states than this, the determinant's intervals are too wide to rule boxes out.
	mostFoldStates = 3
	// The search for folds may cost so many operations: about ten milliseconds.
	foldBudget = 400_000
)

// seedFolds searches the whole range for folds at which all states are present. A closed
// branch that lies between two censuses has some, however small it is.
func (t *tracer) seedFolds() error {
	if t.states > mostFoldStates || len(t.surfaces) > 0 || len(t.totals) > 0 {
		return nil
	}
	b, r := t.branches(system.Every(t.states), nil), t.ranges[0]
	problem := roots.Problem{Near: append(slices.Clone(t.typical), t.share(0.5)...), Budget: foldBudget}
	for i := range t.states {
		side := interval.Around(0, infinite*t.largest[i])
		if t.nonNegative.Has(i) {
			side.Lo = aside * t.stateScale(i, 0)
		}
		problem.Domain = append(problem.Domain, side)
	}
	problem.Domain = append(problem.Domain, interval.Interval{Lo: r.Lo, Hi: r.Hi})
	found, err := b.folds().Solver(t.scenario.Params).Solve(t.ctx, problem)
	for _, root := range found.Roots {
		if !b.Visited(root.Point) {
			t.sprout(b, b.Beside(root.Point, nil))
			t.drain()
		}
	}
	return err
}

// compileFolds adds the Jacobian's determinant to the equations.
func compileFolds(equations []expr.Expr) *roots.System {
	var minor func(row int, columns system.Set) expr.Expr
	minor = func(row int, columns system.Set) expr.Expr {
		if columns == 0 {
			return expr.One
		}
		sum := expr.Zero
		for _, j := range slices.Backward(columns.List()) {
			sum = expr.Sub(expr.Mul(expr.Diff(equations[row], expr.State(j)), minor(row+1, columns&^system.Only(j))), sum)
		}
		return sum
	}
	return roots.Compile(append(slices.Clip(equations), minor(0, system.Every(len(equations)))))
}
