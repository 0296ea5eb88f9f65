package simulate

import (
	"math"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// paces says how fast each state moves, in units of 1/time: its own rate of
// change and variance, plus how strongly that answers to the states. After those come the
// turnovers of the states that others feed: how strongly their inflow answers, beside their size.
func paces(spec Spec) []expr.Expr {
	n := len(spec.Growth)
	paces := slices.Repeat([]expr.Expr{expr.Zero}, 2*n)
	for i, growth := range spec.Smoothed(spec.Growth...) {
		noise := spec.Smoothed(spec.Noise[i]...)
		answer := expr.Zero
		for j := range n {
			answer = expr.Add(answer, expr.Abs(expr.Mul(expr.State(j), expr.Diff(growth, expr.State(j)))))
		}
		if !spec.Logged[i] {
			if spec.Tracked[i] {
				paces[n+i] = expr.Div(answer, expr.State(i))
			}
			paces[i] = expr.Abs(expr.Diff(growth, expr.State(i)))
			for _, g := range noise {
				if spec.Tracked[i] && expr.FindOp(expr.OpSqrt, g) == nil {
					paces[i] = expr.Add(paces[i], expr.Pow(expr.Diff(g, expr.State(i)), expr.Const(2)))
				}
			}
			continue
		}
		paces[i] = expr.Add(expr.Abs(growth), answer)
		for _, g := range noise {
			paces[i] = expr.Add(paces[i], expr.Pow(expr.Div(g, expr.State(i)), expr.Const(2)))
		}
	}
	return paces
}

// paceRange is the least and greatest pace above 0, each averaged over the points. Both are 1 if there is none.
// A state that is leaving need not be waited for, and its logarithm falls as well in long steps.
// One that turns over fast is not slow, however little it answers to its own size.
func (s *System) paceRange(params []float64, leaving system.Set, points ...[]float64) (slowest, fastest float64) {
	n := len(s.spec.Growth)
	machine, means := s.paces.Machine(params), make([]float64, 2*n)
	for _, point := range points {
		for i, pace := range machine.Eval(0, point, nil) {
			if !math.IsNaN(pace) {
				means[i] += pace / float64(len(points))
			}
		}
	}
	slowest = math.Inf(1)
	for i, pace := range means[:n] {
		if !(pace > 0) || math.IsInf(pace, 0) || leaving.Has(i) && s.spec.Logged[i] && leaving.Len() < n {
			continue
		}
		fastest = max(fastest, pace)
		if !leaving.Has(i) {
			slowest = min(slowest, max(pace, min(means[n+i], turnoverFactor*pace)))
		}
	}
	if fastest == 0 {
		return 1, 1
	}
	return min(slowest, fastest), fastest
}

// Turnover can also be two flows that nearly cancel, so it raises a pace by no more than this.
const turnoverFactor = 10
