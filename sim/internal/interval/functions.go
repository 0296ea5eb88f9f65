package interval

import (
	"math"

	"trophic/sim/internal/expr"
)

var (
	unit    = Interval{-1, 1}
	unknown = Interval{0, 1} // a comparison that may go either way
)

// apply evaluates any operation but the four of arithmetic.
func apply(op expr.Op, a, b, c Interval) Interval {
	if op == expr.OpIf {
		return choose(a, b, c)
	}
	if a.Empty() || op.Arity() == 2 && b.Empty() {
		return empty
	}
	if op.Arity() == 1 {
		return unary(op, a)
	}
	switch op {
	case expr.OpPow:
		return power(a, b)
	case expr.OpSeries:
		s, order := expr.SplineOf(b.Lo)
		if s == nil {
			return entire
		}
		low, high := s.Range(a.Lo, a.Hi, order)
		return Interval{low, high}
	case expr.OpMin, expr.OpMax:
		return Interval{op.Eval(a.Lo, b.Lo, 0), op.Eval(a.Hi, b.Hi, 0)}
	case expr.OpLess, expr.OpLessEq:
		return Interval{op.Eval(a.Hi, b.Lo, 0), op.Eval(a.Lo, b.Hi, 0)}
	case expr.OpEqual:
		if a.Meet(b).Empty() || a.Width() == 0 && b.Width() == 0 {
			return Point(op.Eval(a.Lo, b.Lo, 0))
		}
		return unknown
	}
	return angle(a, b)
}

func unary(op expr.Op, a Interval) Interval {
	switch op {
	case expr.OpNeg:
		return a.Neg()
	case expr.OpAbs:
		return a.abs()
	case expr.OpFloor:
		return Interval{math.Floor(a.Lo), math.Floor(a.Hi)}
	case expr.OpExp:
		e := monotone(op, a)
		return Interval{e.Lo, max(e.Hi, math.SmallestNonzeroFloat64)}
	case expr.OpLog, expr.OpSqrt:
		return monotone(op, a.Meet(nonNegative))
	case expr.OpAsin, expr.OpAcos:
		return monotone(op, a.Meet(unit))
	case expr.OpCosh:
		return monotone(op, a.abs())
	case expr.OpSin:
		return wave(op, a, math.Pi/2)
	case expr.OpCos:
		return wave(op, a, 0)
	case expr.OpTan:
		if passes(a, math.Pi/2, math.Pi) {
			return entire
		}
	}
	return monotone(op, a)
}

// monotone is the range of op between its values at the ends of a.
func monotone(op expr.Op, a Interval) Interval {
	return between(op.Eval(a.Lo, 0, 0), op.Eval(a.Hi, 0, 0))
}

// between allows two roundings, since library functions are not exact to the last place.
func between(p, q float64) Interval {
	once := outward(min(p, q), max(p, q))
	return outward(once.Lo, once.Hi)
}

// wave is the range of a sine or cosine that has a crest at the given angle.
func wave(op expr.Op, a Interval, crest float64) Interval {
	if !(a.Width() < 2*math.Pi) {
		return unit
	}
	result := monotone(op, a)
	if passes(a, crest, 2*math.Pi) {
		result.Hi = 1
	}
	if passes(a, crest+math.Pi, 2*math.Pi) {
		result.Lo = -1
	}
	return result.Meet(unit)
}

// passes reports whether a may hold offset + k × period for a whole k.
func passes(a Interval, offset, period float64) bool {
	turns := a.Sub(between(offset, offset)).Div(between(period, period))
	return math.Ceil(turns.Lo) <= turns.Hi
}

func power(base, exponent Interval) Interval {
	result := empty
	if positive := base.Meet(nonNegative); !positive.Empty() {
		result = positivePower(positive, exponent)
	}
	// A negative base has whole powers only.
	if n := math.Ceil(exponent.Lo); base.Lo < 0 && n <= exponent.Hi {
		size := positivePower(base.Neg().Meet(nonNegative), exponent)
		several, odd := n+1 <= exponent.Hi, math.Mod(n, 2) != 0
		if several || odd {
			result = result.hull(size.Neg())
		}
		if several || !odd {
			result = result.hull(size)
		}
	}
	return result
}

// positivePower has its extremes at the corners, being monotone in each argument.
func positivePower(base, exponent Interval) Interval {
	base = base.abs() // −0 has powers of its own
	result := between(math.Pow(base.Lo, exponent.Lo), math.Pow(base.Hi, exponent.Lo)).
		hull(between(math.Pow(base.Lo, exponent.Hi), math.Pow(base.Hi, exponent.Hi)))
	// math.Pow multiplies repeatedly, and its error grows with the exponent.
	return result.Mul(Around(1, epsilon*min(exponent.Largest(), 1/epsilon)))
}

// angle is the range of atan2(y, x).
func angle(y, x Interval) Interval {
	if crossesCut(y, x) {
		return between(-math.Pi, math.Pi)
	}
	return between(math.Atan2(y.Lo, x.Lo), math.Atan2(y.Lo, x.Hi)).hull(between(math.Atan2(y.Hi, x.Lo), math.Atan2(y.Hi, x.Hi)))
}

func crossesCut(y, x Interval) bool { return x.Lo <= 0 && y.Contains(0) }

func crossesCorner(x, key Interval) bool {
	s, order := expr.SplineOf(key.Lo)
	return s == nil || s.Breaks(x.Lo, x.Hi, order)
}

func choose(condition, a, b Interval) Interval {
	switch {
	case condition.IsZero():
		return b
	case condition.Contains(0):
		return a.hull(b)
	}
	return a
}
