package dde

import (
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// noise is the formulas of a step's random part. Their inputs are the increments ΔW, and then the step's length.
type noise struct {
	// By state: Σₖ bₖΔWₖ; then Milstein's term; then Σₖ (∂bₖ/∂y)², which a step must resolve.
	step *expr.Program
	// By state: its drift while it is at 0, if its noise vanishes there, and else −1.
	floors *expr.Program
}

func noiseOf(sys *system.System, logged []bool) noise {
	type key bool
	return system.Cached(sys, key(slices.Contains(logged, true)), func() noise {
		n := len(logged)
		outputs, floors := slices.Repeat([]expr.Expr{expr.Zero}, 3*n), slices.Repeat([]expr.Expr{expr.Const(-1)}, n)
		for i, row := range sys.Noise {
			if !logged[i] && !slices.ContainsFunc(row, func(g expr.Expr) bool { return system.AtZero(g, i) != expr.Zero }) {
				floors[i] = system.AtZero(sys.Drift[i], i)
			}
			stretch := expr.One
			if logged[i] {
				row, stretch = sys.NoisePerCapita[i], expr.State(i)
			}
			for k, b := range row {
				outputs[i] = expr.Add(outputs[i], expr.Mul(b, expr.Input(k)))
				outputs[n+i] = expr.Add(outputs[n+i], milsteinTerm(sys, b, k))
				slope := expr.Mul(stretch, expr.Diff(b, expr.State(i)))
				outputs[2*n+i] = expr.Add(outputs[2*n+i], expr.Mul(slope, slope))
			}
		}
		return noise{expr.Compile(flat(sys, outputs...)...), expr.Compile(flat(sys, floors...)...)}
	})
}

// milsteinTerm is ½ Σₗ Lₗb (ΔWₖΔWₗ − δₖₗh), for the coefficient b of motion k. Delays count as known.
func milsteinTerm(sys *system.System, b expr.Expr, k int) expr.Expr {
	sum := expr.Zero
	for _, x := range expr.FindOp(expr.OpState, b) {
		slope := expr.Diff(b, x)
		for l, g := range sys.Noise[x.Index()] {
			product := expr.Mul(expr.Input(k), expr.Input(l))
			if k == l {
				product = expr.Sub(product, expr.Input(sys.Motions()))
			}
			sum = expr.Add(sum, expr.Mul(expr.Mul(g, slope), product))
		}
	}
	return expr.Mul(expr.Const(0.5), sum)
}
