package sde

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/lanes"
	"trophic/sim/internal/system"
)

// A state that fails after growing by this factor is said to have blown up.
// It only picks the message, and any large factor would do.
const blowUpFactor = 1e6

// failure explains why the first flagged lane cannot take a piece.
func (s *block) failure(l *level, p piece, flags lanes.Flags) error {
	lane := slices.Min(slices.Collect(flags.Lanes))
	n := s.states()
	growth, change, next := make([]float64, n), make([]float64, n), make([]float64, n)
	for i := range n {
		x := l.machine.Row(i)[lane]
		next[i] = l.machine.Next(i)[lane]
		growth[i] = math.Abs(x) / max(1, math.Abs(s.start.state[i]))
		change[i] = math.Abs(next[i]-x) / (math.Abs(x) + smallestScale)
	}
	var culprit int
	var reason string
	switch divisor := s.vanishedDivisor(l, lane); {
	case divisor >= 0:
		culprit, reason = divisor, "has all but died out, and the equations divide by it"
	case s.budget < 0:
		culprit, reason = floats.MaxIdx(change), fmt.Sprintf("changes too fast to follow: it keeps needing steps below %.2g", l.length)
	case floats.Max(growth) > blowUpFactor:
		culprit = floats.MaxIdx(growth)
		reason = system.Unbounded(l.machine.Row(culprit)[lane], s.start.state[culprit] > 0)
	case floats.HasNaN(next):
		culprit, reason = s.firstUndefined(l, p, lane, next), "is not a number: its equation is undefined here"
	default:
		culprit, reason = floats.MaxIdx(change), "changes too fast to follow: it may grow without bound"
	}
	if !s.adapts() {
		reason += fmt.Sprintf(" (or dt = %g is too coarse for %s)", s.dt, s.config.Method)
	}
	failure := &system.Failure{Time: p.start + p.from*l.length, State: s.sys.Names[culprit], Reason: reason}
	if s.config.Paths > 1 {
		return fmt.Errorf("path %d: %w", l.paths[lane], failure)
	}
	return failure
}

// vanishedDivisor is a population that is too small to divide by, or −1.
func (s *block) vanishedDivisor(l *level, lane int) int {
	// It only picks the message: a square underflows near e⁻³⁵⁴, and this is a margin above that.
	const vanishedLog = -300
	vanished := map[expr.Expr]expr.Expr{}
	for i, row := range s.logRows {
		if l.machine.Row(row)[lane] < vanishedLog {
			vanished[expr.State(i)] = expr.Zero
		}
	}
	for _, quotient := range expr.FindOp(expr.OpDiv, s.terms()...) {
		if divisor := quotient.Args()[1:]; expr.Replace(divisor, vanished)[0] == expr.Zero {
			if causes := expr.Find(func(e expr.Expr) bool { return vanished[e].Valid() }, divisor...); causes != nil {
				return causes[0].Index()
			}
		}
	}
	return -1
}

// firstUndefined prefers a state whose own equation is NaN to one that caught it within the step.
func (s *block) firstUndefined(l *level, p piece, lane int, next []float64) int {
	rows := make([]float64, s.rows())
	l.read(rows, lane)
	for _, t := range []float64{p.start, p.start + l.length} {
		for i := range next {
			terms := expr.Compile(append([]expr.Expr{s.drift[i]}, s.noise[i]...)...)
			if floats.HasNaN(terms.Machine(l.params).Eval(t, rows, nil)) {
				return i
			}
		}
	}
	return slices.IndexFunc(next, math.IsNaN)
}

// read fills rows with one lane's values.
func (l *level) read(rows []float64, lane int) {
	for row := range rows {
		rows[row] = l.machine.Row(row)[lane]
	}
}
