package space

import (
	"math"
	"slices"

	"trophic/sim/internal/algebra"
	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
	"trophic/sim/internal/system"
)

// mapKeepsSign reports whether a map takes a box to where state i is not negative, whatever it draws.
// A step can pass over 0, so it is not enough to look there.
func mapKeepsSign(sys *system.System, i int, params []float64, box []interval.Interval) bool {
	n, leaves := len(box), map[expr.Expr]expr.Expr{}
	box = slices.Clip(box)
	for k, d := range sys.Draws {
		values := interval.Interval{Hi: math.Inf(1)}
		if d.Law == draw.Normal {
			values.Lo = math.Inf(-1)
		}
		if d.Law == draw.Uniform {
			values.Hi = 1
		}
		leaves[draw.Leaf(k)], box = expr.State(n+k), append(box, values)
	}
	type key int
	prover := system.Cached(sys, key(i), func() *algebra.Prover { return algebra.NewProver(expr.Replace(sys.Next[i:i+1], leaves)[0], len(box)) })
	return prover.Signs(params, box).AtLeastZero()
}
