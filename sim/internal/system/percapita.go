package system

import (
	"math"

	"trophic/sim/internal/expr"
)

const (
	// Below this size, f(x)/x is taken from f′ where x is no factor of f: the
	// quotient would lose its digits, as (1 − exp(−x))/x does.
	smallState = 1e-5
	// A term with a threshold or a cap loses none, and f′ is no guide to it, so its
	// quotient serves down to this size.
	tinyState = 1e-200
	// A formula is probed at this state for its limit at 0.
	probeState = 1e-100
	// A per-capita rate that passes this at probeState has a pole, which ln x does not. In some units a rate is
	// just large, so it must also have grown by this factor since the root of probeState.
	largestRate, poleGrowth = 1e9, 1e3
)

// The sizes given to the other leaves in a probe. In a drift, x^p passes as a
// multiple of x; in a noise term it does not, since p = ½ is common there.
var (
	aboveOne = []float64{1.03, 1.7, 2.9}
	belowOne = []float64{0.31}
)

// classify sets the kind of state i, and its per-capita forms if it has them.
func (s *System) classify(i int) {
	x := expr.State(i)
	terms := append([]expr.Expr{s.Drift[i], s.Skeleton[i]}, s.Noise[i]...)
	rates := make([]expr.Expr, len(terms))
	kind := Proportional
	for k, term := range terms {
		rate, isFactor := divide(term, x, map[expr.Expr]expr.Expr{})
		if !isFactor && !vanishes(term, x) {
			return
		}
		// The terms as written decide, since Itô's correction to Stratonovich √x noise is a constant.
		if asWritten := k > 0; asWritten && probe(term, x, probeState, aboveOne) > 1/largestRate {
			return // x × (h/x) is h
		}
		if !isFactor {
			rate = divideTerms(term, x, map[expr.Expr]expr.Expr{})
		}
		isNoise := k >= 2
		if hasPole(rate, x, aboveOne) || isNoise && hasPole(rate, x, belowOne) {
			kind = Absorbed
		}
		rates[k] = rate
	}
	s.Kinds[i] = kind
	if kind == Proportional {
		s.Growth[i], s.SkeletonGrowth[i], s.NoisePerCapita[i] = rates[0], rates[1], rates[2:]
	}
}

func hasPole(rate, x expr.Expr, scales []float64) bool {
	size := probe(rate, x, probeState, scales)
	return size > largestRate && (math.IsInf(size, 0) || size > poleGrowth*probe(rate, x, math.Sqrt(probeState), scales))
}

// divideTerms is e/x, term by term, for an e that vanishes at x = 0.
func divideTerms(e, x expr.Expr, done map[expr.Expr]expr.Expr) expr.Expr {
	if rate, ok := done[e]; ok {
		return rate
	}
	rate, isFactor := divide(e, x, map[expr.Expr]expr.Expr{})
	switch op, args := e.Op(), e.Args(); {
	case isFactor:
	case (op == expr.OpAdd || op == expr.OpSub || op == expr.OpNeg) && vanishes(args[0], x):
		for i, arg := range args {
			args[i] = divideTerms(arg, x, done)
		}
		rate = expr.Apply(op, args...)
	default:
		small := smallState
		if piecewise(e, x) {
			small = tinyState
		}
		nearZero := expr.Apply(expr.OpLess, expr.Abs(x), expr.Const(small))
		midpointSlope := expr.Diff(e, x).With(x, expr.Mul(expr.Const(0.5), x))
		rate = expr.If(nearZero, midpointSlope, expr.Div(e, x))
	}
	done[e] = rate
	return rate
}

// piecewise reports whether e has a threshold or a cap on x, and no exponential
// of x, whose digits 1 − exp(−x) would lose.
func piecewise(e, x expr.Expr) bool {
	reads := map[expr.Expr]bool{x: true}
	var pieces, exponential bool
	expr.Walk([]expr.Expr{e}, func(n expr.Expr) {
		if op := n.Op(); reads[n.Arg(0)] || reads[n.Arg(1)] || reads[n.Arg(2)] {
			reads[n] = true
			pieces = pieces || op == expr.OpLess || op == expr.OpLessEq || op == expr.OpMin || op == expr.OpMax
			exponential = exponential || op == expr.OpExp || op == expr.OpLog
		}
	})
	return pieces && !exponential
}

// divide cancels the factor x from e, if every term of e has it.
func divide(e, x expr.Expr, done map[expr.Expr]expr.Expr) (expr.Expr, bool) {
	result, ok := done[e]
	if !ok {
		result = quotient(e, x, done)
		done[e] = result
	}
	return result, result.Valid()
}

func quotient(e, x expr.Expr, done map[expr.Expr]expr.Expr) expr.Expr {
	switch e {
	case x:
		return expr.One
	case expr.Zero:
		return expr.Zero
	}
	args := e.Args()
	cancel := func(i int) (ok bool) {
		if q, isFactor := divide(args[i], x, done); isFactor {
			args[i], ok = q, true
		}
		return ok
	}
	cancelled := false
	switch e.Op() {
	case expr.OpAdd, expr.OpSub:
		cancelled = cancel(0) && cancel(1)
	case expr.OpMul:
		cancelled = cancel(0) || cancel(1)
	case expr.OpNeg, expr.OpDiv:
		cancelled = cancel(0)
	case expr.OpIf:
		cancelled = cancel(1) && cancel(2)
	case expr.OpPow:
		if base := args[0]; cancel(0) {
			return expr.Mul(args[0], expr.Pow(base, expr.Sub(args[1], expr.One)))
		}
	}
	if !cancelled {
		return expr.Expr{}
	}
	return expr.Apply(e.Op(), args...)
}

// probe is the largest |e| with x at the given value and the other leaves at
// unremarkable values of the given scales. Points where e is undefined are passed
// over; if all are, on both sides of 0, the result is NaN.
func probe(e, x expr.Expr, at float64, scales []float64) float64 {
	largest := math.NaN()
	for _, scale := range scales {
		values := map[expr.Expr]expr.Expr{x: expr.Const(at)}
		expr.Walk([]expr.Expr{e}, func(leaf expr.Expr) {
			if leaf != x && leaf.Op().Arity() == 0 && leaf.Op() != expr.OpConst {
				_, spread := math.Modf(float64(len(values)) * math.Phi)
				values[leaf] = expr.Const(scale * (1 + spread/2))
			}
		})
		size := math.Abs(expr.Replace([]expr.Expr{e}, values)[0].Value())
		if size > largest || math.IsNaN(largest) {
			largest = size
		}
	}
	if math.IsNaN(largest) && at > 0 {
		return probe(e, x, -at, scales)
	}
	return largest
}
