package expr_test

import (
	"testing"

	"trophic/sim/internal/expr"
)

func TestTheSlopeBesideAKinkIsThatOfTheSideInForce(t *testing.T) {
	x := expr.State(0)
	triple := expr.Mul(expr.Const(3), x)
	for name, c := range map[string]struct {
		formula      expr.Expr
		below, above float64
	}{
		"|3x|":       {expr.Abs(triple), -3, 3},
		"min(x, 3x)": {expr.Apply(expr.OpMin, x, triple), 3, 1},
		"max(x, 3x)": {expr.Apply(expr.OpMax, x, triple), 1, 3},
	} {
		slope := expr.Compile(expr.Diff(c.formula, x)).Machine(nil)
		for at, want := range map[float64]float64{-0.5: c.below, 0.5: c.above} {
			if got := slope.Eval(0, []float64{at}, nil)[0]; got != want {
				t.Errorf("%s has the slope %g at %g, want %g", name, got, at, want)
			}
		}
	}
}
