// Package clock finds the periods of the terms in time that formulas have.
package clock

import (
	"math"
	"slices"

	"trophic/sim/internal/expr"
)

const (
	// A common period may span so many of the fastest cycles.
	mostCycles = 1000
	// Frequencies are commensurate if their ratio is this near a fraction.
	ratioTolerance = 1e-11
	// Beats are sought among so many harmonics. One of under so many cycles is averaged out with the cycles themselves.
	harmonics, slowBeat = 3, 16
)

// CycleLength is the period of an operation in its argument, or 0.
func CycleLength(op expr.Op) float64 {
	switch op {
	case expr.OpSin, expr.OpCos, expr.OpTan:
		return 2 * math.Pi
	case expr.OpFloor:
		return 1
	}
	return 0
}

// IsRemainder recognises a − floor(…) and a − b × floor(…).
func IsRemainder(e expr.Expr) bool {
	if e.Op() != expr.OpSub {
		return false
	}
	isFloor := func(n expr.Expr) bool { return n.Op() == expr.OpFloor && !expr.IsPiece(n) }
	taken := e.Arg(1)
	return isFloor(taken) || taken.Op() == expr.OpMul && slices.ContainsFunc(taken.Args(), isFloor)
}

// Clock finds the cycles in formulas. It is immutable.
type Clock struct {
	frequencies *expr.Program
	Irregular   bool // some phase does not advance at a steady speed
}

// New makes the clock for formulas, which may read states too.
func New(formulas ...expr.Expr) *Clock {
	c := &Clock{}
	var frequencies []expr.Expr
	expr.Walk(formulas, func(e expr.Expr) {
		length := CycleLength(e.Op())
		if length == 0 || !e.Uses(expr.OnTime) || expr.IsPiece(e) {
			return
		}
		if speed := expr.Diff(e.Arg(0).With(expr.Apply(expr.OpFloor, expr.Time()), expr.Time()), expr.Time()); speed.Uses(expr.OnTime | expr.OnState) {
			c.Irregular = true
		} else {
			frequencies = append(frequencies, expr.Div(speed, expr.Const(length)))
		}
	})
	c.frequencies = expr.Compile(frequencies...)
	return c
}

// Periods are the lengths of a formula's cycles. All are 0 if it has none.
type Periods struct {
	Shortest float64
	Longest  float64 // of the cycles or, without a common period, of a slow beat between two
	Common   float64 // 0 if the cycles never fall into step
}

// Periods gives the cycles at these parameters.
func (c *Clock) Periods(params []float64) Periods {
	var periods []float64
	for _, frequency := range c.frequencies.Machine(params).Eval(0, nil, nil) {
		if period := 1 / math.Abs(frequency); period > 0 && !math.IsInf(period, 0) {
			periods = append(periods, period)
		}
	}
	if periods == nil {
		return Periods{}
	}
	p := Periods{Shortest: slices.Min(periods), Longest: slices.Max(periods)}
	for k := 1.0; !c.Irregular && (k == 1 || k*p.Longest <= mostCycles*p.Shortest); k++ {
		outOfStep := func(period float64) bool {
			cycles := k * p.Longest / period
			return math.Abs(cycles-math.Round(cycles)) > ratioTolerance*cycles
		}
		if !slices.ContainsFunc(periods, outOfStep) {
			p.Common = k * p.Longest
			return p
		}
	}
	if beat := slowestBeat(periods); beat > slowBeat*p.Longest {
		p.Longest = beat
	}
	return p
}

// slowestBeat is the longest period of a difference between two cycles' low harmonics. A product of the two stays off its mean for that long.
func slowestBeat(periods []float64) (slowest float64) {
	for i, a := range periods {
		for _, b := range periods[:i] {
			for k := range harmonics * harmonics {
				if gap := math.Abs(float64(1+k/harmonics)/a - float64(1+k%harmonics)/b); gap*a > ratioTolerance {
					slowest = max(slowest, 1/gap)
				}
			}
		}
	}
	return slowest
}
