// Package number holds computed values together with how far they can be trusted.
package number

import "math"

const (
	// sigmas is how many standard errors from 0 a value must be for its sign to count.
	// A true 0 then gets a sign 3 times in 1000.
	sigmas = 3
	// Rounding is the share of a sum's terms below which the sum counts as 0.
	// It is about 450 roundings: a margin for long sums and for typed decimals.
	Rounding = 1e-13
)

// Method is how a number was found. Of two that are combined, the later one names the result.
type Method uint8

// The methods.
const (
	ClosedForm Method = iota
	TimeAverage
	LinearAlgebra
	Eigenvalue
	Quadrature
	Floquet
	Attractor
	Sampling
)

// Number is a value that may be inexact, or not known.
type Number struct {
	Value   float64 // NaN if not known
	Error   float64 // a standard error
	Slack   float64 // a bound on the error of rounding, quadrature and integration
	Method  Method
	Pending bool // not known yet, but more effort would tell
}

// Unknown is a number that cannot be had.
func Unknown() Number { return Number{Value: math.NaN()} }

// Pending is a number that needs more effort.
func Pending() Number { return Number{Value: math.NaN(), Pending: true} }

// Rounded is the result of arithmetic on terms whose absolute values add up to size.
func Rounded(value, size float64) Number {
	if math.IsInf(size, 0) || math.IsNaN(size) {
		size = 0
	}
	return Number{Value: value, Slack: Rounding * size}
}

// Known reports whether n has a value, which may be infinite.
func (n Number) Known() bool { return !math.IsNaN(n.Value) }

// Margin is the distance from n within which the truth should lie.
func (n Number) Margin() float64 { return sigmas*n.Error + n.Slack }

// Positive reports whether n is surely above 0.
func (n Number) Positive() bool { return n.Value > n.Margin() }

// Negative reports whether n is surely below 0.
func (n Number) Negative() bool { return n.Value < -n.Margin() }

// Differs reports whether n and o are surely not the same.
func (n Number) Differs(o Number) bool { return math.Abs(n.Value-o.Value) > n.Margin()+o.Margin() }

// Plus is n + k × o. Errors add in full, since they may come from the same paths.
func (n Number) Plus(k float64, o Number) Number {
	if k == 0 {
		return n
	}
	return Number{
		Value:   n.Value + k*o.Value,
		Error:   n.Error + math.Abs(k)*o.Error,
		Slack:   n.Slack + math.Abs(k)*o.Slack,
		Method:  max(n.Method, o.Method),
		Pending: n.Pending || o.Pending,
	}
}
