package season

import (
	"math"

	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/clock"
	"trophic/sim/internal/expr"
)

const (
	// FarTime stands for t → ∞ in terms that do not repeat. Even t^−¼ is then below reached, and t¹⁰ is still a float.
	FarTime = 1e30
	// A limit is checked at times that are this factor apart. The earliest of the three, 1e18, is still far beyond any run.
	farRatio = 1e6
	// It has been reached if it moves by less than this share of its size, or of 1.
	reached = 1e-6
	// It is infinite if each move is at least this share of the one before, as those of ln t are.
	undiminished = 0.99
)

// earlierTimes are those at which Limit checks what it found at FarTime.
var earlierTimes = [2]float64{FarTime / farRatio, FarTime / farRatio / farRatio}

// Eventually is what e becomes after its transients: each t that is not part of
// a cycle (inside sin, cos, tan or mod) is taken as the given far time.
func Eventually(e expr.Expr, far float64) expr.Expr {
	if !e.Uses(expr.OnTime) {
		return e
	}
	with := map[expr.Expr]expr.Expr{expr.Time(): expr.Const(far)}
	expr.Walk([]expr.Expr{e}, func(n expr.Expr) {
		if n.Op() != expr.OpFloor && clock.CycleLength(n.Op()) > 0 || clock.IsRemainder(n) || foldsStairs(n) {
			with[n] = n
		}
	})
	return expr.Replace([]expr.Expr{e}, with)[0]
}

// foldsStairs reports whether n may make a cycle of a floor of time, as t − floor(t) and (−1)^floor(t)
// do. By itself that floor is a trend, such as a capacity that rises in steps.
func foldsStairs(n expr.Expr) bool {
	if n.Op().Arity() != 2 || n.Uses(expr.OnState) || !n.Arg(1).Uses(expr.OnTime) || n.Op() != expr.OpPow && !n.Arg(0).Uses(expr.OnTime) {
		return false
	}
	return expr.Find(func(e expr.Expr) bool { return e.Op() == expr.OpFloor && e.Uses(expr.OnTime) && !expr.IsPiece(e) }, n) != nil
}

// Limit is the limit as t → ∞ of a number that is found with the transients taken
// at a far time. One that still moves there is infinite or, if it slows, not known.
func Limit(at func(far float64) number.Number) number.Number {
	last := at(FarTime)
	if !last.Known() || math.IsInf(last.Value, 0) {
		return last
	}
	before := at(earlierTimes[0])
	before.Slack += reached * max(1, math.Abs(last.Value))
	if !last.Differs(before) {
		return last
	}
	move, earlierMove := last.Value-before.Value, before.Value-at(earlierTimes[1]).Value
	if move/earlierMove >= undiminished {
		return number.Number{Value: math.Copysign(math.Inf(1), move), Method: last.Method}
	}
	return number.Unknown()
}

// Fades reports whether a number that is found at a far time has halved since the time before, as any power of 1/t has.
func Fades(at func(far float64) number.Number) bool {
	last := at(FarTime)
	return last.Known() && last.Value != 0 && math.Abs(at(earlierTimes[0]).Value) > 2*math.Abs(last.Value)+3*last.Error
}
