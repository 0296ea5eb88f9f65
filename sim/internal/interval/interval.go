// Package interval evaluates formulas over ranges of their arguments, with
// rounding outwards, so that a result which leaves out 0 proves that there is no
// root in the range.
package interval

import "math"

// epsilon is the relative widening that covers one rounding.
const epsilon = 0x1p-52

// Interval is the closed range from Lo to Hi, whose ends may be infinite. It is
// empty, the value of a formula that is undefined throughout, unless Lo ≤ Hi.
type Interval struct{ Lo, Hi float64 }

var (
	empty       = Interval{math.NaN(), math.NaN()}
	entire      = Interval{math.Inf(-1), math.Inf(1)}
	nonNegative = Interval{0, math.Inf(1)}
)

// Point holds v alone.
func Point(v float64) Interval { return Interval{v, v} }

// Around holds the numbers within radius of v.
func Around(v, radius float64) Interval { return Interval{v - radius, v + radius} }

// Empty reports whether a holds no number.
func (a Interval) Empty() bool { return !(a.Lo <= a.Hi) }

// Bounded reports whether a is neither empty nor infinite.
func (a Interval) Bounded() bool { return a.Hi-a.Lo < math.MaxFloat64 }

// Contains reports whether a holds v.
func (a Interval) Contains(v float64) bool { return a.Lo <= v && v <= a.Hi }

// IsZero reports whether a holds 0 and nothing else.
func (a Interval) IsZero() bool { return a.Lo == 0 && a.Hi == 0 }

// Width is Hi − Lo.
func (a Interval) Width() float64 { return a.Hi - a.Lo }

// Mid is the middle of a bounded interval.
func (a Interval) Mid() float64 { return a.Lo/2 + a.Hi/2 }

// Largest is the largest absolute value in a.
func (a Interval) Largest() float64 { return max(-a.Lo, a.Hi) }

// Smallest is the smallest absolute value in a.
func (a Interval) Smallest() float64 { return max(a.Lo, -a.Hi, 0) }

// Meet is the part that a and b share.
func (a Interval) Meet(b Interval) Interval {
	if both := (Interval{max(a.Lo, b.Lo), min(a.Hi, b.Hi)}); both.Lo <= both.Hi {
		return both
	}
	return empty
}

func (a Interval) hull(b Interval) Interval {
	switch {
	case a.Empty():
		return b
	case b.Empty():
		return a
	}
	return Interval{min(a.Lo, b.Lo), max(a.Hi, b.Hi)}
}

// outward widens by one rounding. An end that overflowed is only known to be large.
func outward(lo, hi float64) Interval {
	if lo > math.MaxFloat64 {
		lo = math.MaxFloat64
	}
	if hi < -math.MaxFloat64 {
		hi = -math.MaxFloat64
	}
	return Interval{lo - math.Abs(lo)*epsilon, hi + math.Abs(hi)*epsilon}
}

// Neg is −a.
func (a Interval) Neg() Interval { return Interval{-a.Hi, -a.Lo} }

// Add is a + b.
func (a Interval) Add(b Interval) Interval { return outward(a.Lo+b.Lo, a.Hi+b.Hi) }

// Sub is a − b.
func (a Interval) Sub(b Interval) Interval { return outward(a.Lo-b.Hi, a.Hi-b.Lo) }

// Mul is a × b. An exact 0 times anything is 0.
func (a Interval) Mul(b Interval) Interval {
	if a.Lo > 0 && b.Lo > 0 {
		return outward(a.Lo*b.Lo, a.Hi*b.Hi)
	}
	p, q, r, s := times(a.Lo, b.Lo), times(a.Lo, b.Hi), times(a.Hi, b.Lo), times(a.Hi, b.Hi)
	return outward(min(p, q, r, s), max(p, q, r, s))
}

func times(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}

// Scale is k × a, for bounded a.
func (a Interval) Scale(k float64) Interval {
	if k < 0 {
		return outward(k*a.Hi, k*a.Lo)
	}
	return outward(k*a.Lo, k*a.Hi)
}

// Div is a / b over the part of b that is not 0.
func (a Interval) Div(b Interval) Interval {
	switch {
	case a.Empty() || b.Empty() || b.IsZero():
		return empty
	case b.Lo >= 0:
		return a.Mul(outward(1/b.Hi, 1/math.Abs(b.Lo)))
	case b.Hi <= 0:
		return a.Neg().Div(b.Neg())
	}
	return a.Mul(entire)
}

func (a Interval) abs() Interval { return Interval{a.Smallest(), a.Largest()} }

func (a Interval) square() Interval {
	size := a.abs()
	return outward(size.Lo*size.Lo, size.Hi*size.Hi)
}
