package model

import (
	"fmt"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/spline"
	"trophic/sim/internal/syntax"
)

// series is a function that is given by measured points.
type series struct {
	name          string
	times, values []float64
	between       string
	period        float64 // 0 if it does not repeat
	straight      bool    // it carries on past its ends with the slope that it has there
	general       bool    // it may be read at any argument

	curve *spline.Spline
	reads []expr.Expr // the arguments that it is read at, of those that depend on time alone
}

// join makes the curve. A series that repeats gets its neighbours from the cycles before and after.
func (s *series) join() {
	times, values, last := s.times, s.values, len(s.times)-1
	if s.period > 0 && times[last] < times[0]+s.period {
		second := min(1, last)
		times = slices.Concat([]float64{times[last] - s.period}, times, []float64{times[0] + s.period, times[second] + s.period}[:second+1])
		values = slices.Concat(values[last:], values, values[:second+1])
	}
	if s.between == "smooth" {
		s.curve = spline.Smooth(s.name, times, values)
	} else {
		s.curve = spline.Linear(s.name, times, values)
	}
}

// at is the series' value at x. Steps and repeats are written with floors, which every solver locates.
func (s *series) at(x expr.Expr) expr.Expr {
	first, last := expr.Const(s.times[0]), expr.Const(s.times[len(s.times)-1])
	if s.period > 0 {
		elapsed, period := expr.Sub(x, first), expr.Const(s.period)
		x = expr.Add(first, expr.Sub(elapsed, expr.Mul(period, expr.Apply(expr.OpFloor, expr.Div(elapsed, period)))))
	}
	if s.between == "step" {
		_, coefficients := s.curve.ByPiece()
		return expr.Series(coefficients[0], expr.Piece(s.curve, x))
	}
	value := expr.Series(s.curve, x)
	if n := len(s.times); s.straight && n > 1 {
		slope := func(k int) expr.Expr { return expr.Const((s.values[k+1] - s.values[k]) / (s.times[k+1] - s.times[k])) }
		value = expr.Add(value, expr.Mul(slope(0), expr.Apply(expr.OpMin, expr.Sub(x, first), expr.Zero)))
		value = expr.Add(value, expr.Mul(slope(n-2), expr.Apply(expr.OpMax, expr.Sub(x, last), expr.Zero)))
	}
	return value
}

// read is at, for a formula of the file.
func (s *series) read(x expr.Expr) expr.Expr {
	if x.Uses(expr.OnTime) && !x.Uses(expr.OnState|expr.OnInput) && !slices.Contains(s.reads, x) {
		s.reads = append(s.reads, x)
	}
	return s.at(x)
}

// call is read with an argument in brackets. Papers write r(1 − x) for a product, so an
// argument that is not a time needs the file's word for it.
func (s *series) call(n *syntax.Node, x expr.Expr) (expr.Expr, error) {
	speed := expr.Diff(x, expr.Time())
	if !s.general && (speed == expr.Zero || speed.Uses(expr.OnTime|expr.OnState)) {
		return expr.Expr{}, syntax.Errorf(n.Offset,
			`%[1]s is a series in time: write %[1]s*(…) to multiply, or give it beyond = "hold" to read it at any argument`, n.Text)
	}
	return s.read(x), nil
}

// SeriesWarnings names the series that a path from t = 0 to until reads beyond their measurements.
func (s Scenario) SeriesWarnings(until float64) (warnings []string) {
	for _, each := range s.Model.series {
		if each.period > 0 || each.general || each.reads == nil {
			continue
		}
		reads := expr.Compile(each.reads...).Machine(s.Params)
		ends := slices.Concat(slices.Clone(reads.Eval(0, nil, nil)), reads.Eval(until, nil, nil))
		first, last := each.times[0], each.times[len(each.times)-1]
		if slices.Min(ends) < first {
			warnings = append(warnings, fmt.Sprintf("the series %s starts at t = %g, and is held at its first value before that", each.name, first))
		}
		if slices.Max(ends) > last {
			warnings = append(warnings, fmt.Sprintf("the series %s ends at t = %g, and is held at its last value after that", each.name, last))
		}
	}
	return warnings
}
