// Package season finds the long-run mean, infimum and supremum of a formula in time.
package season

import (
	"math"
	"slices"
	"sync"

	"trophic/sim/analyze/internal/memo"
	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/clock"
	"trophic/sim/internal/expr"
)

const (
	// A formula with no common period is followed for so many of its longest
	// cycles, and none for more than the second number of its shortest. Both are budgets: the second is half a million points.
	longRunCycles, mostFollowed = 256, 4096
	// The error allowed in a mean or an extreme, as a share of the formula's size.
	// It is a margin over the rounding of a sum of that many points.
	tolerance = 1e-10
	// The order of the taper over a formula with no period, and that taper's mean.
	smoothTaper, smoothTaperMean = 8, 35.0 / 128
)

// Signal is a formula in time and parameters. It is safe for concurrent use.
type Signal struct {
	steady *memo.Program // its value and size, if it does not read time

	whole, late *curve // as written, and after its transients
	clock       *clock.Clock
	terms       func() []*Signal           // the two that add up to it, if it is a sum
	earlier     map[float64]func() *Signal // by far time, if it has transients
	means       *memo.Table[number.Number]
	ranges      *memo.Table[[2]number.Number]
}

// Compile prepares a formula that reads only time and parameters.
func Compile(e expr.Expr) *Signal { return compile(e, FarTime) }

func compile(e expr.Expr, far float64) *Signal {
	if !e.Uses(expr.OnTime) {
		return &Signal{steady: memo.Compile(e, expr.Size(e))}
	}
	late := Eventually(e, far)
	s := &Signal{whole: newCurve(e), clock: clock.New(e), means: memo.New[number.Number](e), ranges: memo.New[[2]number.Number](e)}
	s.late = s.whole
	if late != e {
		s.late = newCurve(late)
		s.earlier = map[float64]func() *Signal{}
		for _, t := range earlierTimes {
			s.earlier[t] = sync.OnceValue(func() *Signal { return compile(e, t) })
		}
	}
	s.terms = sync.OnceValue(func() []*Signal {
		switch e.Op() {
		case expr.OpAdd:
			return []*Signal{compile(e.Arg(0), far), compile(e.Arg(1), far)}
		case expr.OpSub:
			return []*Signal{compile(e.Arg(0), far), compile(expr.Neg(e.Arg(1)), far)}
		}
		return nil
	})
	return s
}

// Limit asks for a number, and checks that it does not turn on the time that stands for t → ∞.
func (s *Signal) Limit(ask func(*Signal) number.Number) number.Number {
	if s.earlier == nil {
		return ask(s)
	}
	return Limit(func(far float64) number.Number {
		if far == FarTime {
			return ask(s)
		}
		return ask(s.earlier[far]())
	})
}

func (s *Signal) value(params []float64) number.Number {
	machine := s.steady.Borrow(params)
	defer s.steady.Return(machine)
	out := machine.Eval(0, nil, nil)
	return number.Rounded(out[0], out[1])
}

// Mean is the limit of (1/T) ∫₀ᵀ f dt. It carries an error if f has no period.
func (s *Signal) Mean(params []float64) number.Number {
	if s.steady != nil {
		return s.value(params)
	}
	return s.means.Get(params, nil, func() (number.Number, bool) {
		mean := s.findMean(params)
		mean.Method = number.TimeAverage
		return mean, true
	})
}

func (s *Signal) findMean(params []float64) number.Number {
	f, periods := s.late.at(params), s.clock.Periods(params)
	span, repeats := s.span(f, periods)
	if repeats {
		return f.mean(span, func(float64) float64 { return 1 })
	}
	if terms := s.terms(); terms != nil {
		return terms[0].Mean(params).Plus(1, terms[1].Mean(params))
	}
	taper := func(share float64) float64 { return Taper(share, smoothTaper) / smoothTaperMean }
	mean := f.mean(span, taper)
	span.length, span.cycles = span.length/math.E, span.cycles/math.E
	mean.Error = math.Abs(mean.Value - f.mean(span, taper).Value)
	return mean
}

// Taper is the weight sin(πs)^order on [0, 1]. An average under it over n cycles
// forgets where they were cut off as 1/n^(order+1), where a plain one does as 1/n.
func Taper(s, order float64) float64 { return math.Pow(math.Sin(math.Pi*s), order) }

// span is a stretch of time from 0, and the number of shortest cycles in it.
type span struct{ length, cycles float64 }

// span is one period of f if it repeats, and otherwise a long stretch.
func (s *Signal) span(f trace, p clock.Periods) (_ span, repeats bool) {
	switch {
	case p.Longest == 0 && !s.clock.Irregular:
		return span{1, 1}, true
	case p.Longest == 0:
		return span{longRunCycles, longRunCycles}, false
	case p.Common > 0 && f.repeatsAfter(p.Common):
		return span{p.Common, min(p.Common/p.Shortest, mostFollowed)}, true
	}
	length := longRunCycles * p.Longest
	return span{length, min(length/p.Shortest, mostFollowed)}, false
}

// Range is the infimum and supremum over t ≥ 0.
func (s *Signal) Range(params []float64) [2]number.Number {
	if s.steady != nil {
		value := s.value(params)
		return [2]number.Number{value, value}
	}
	return s.ranges.Get(params, nil, func() ([2]number.Number, bool) { return s.findRange(params), true })
}

func (s *Signal) findRange(params []float64) [2]number.Number {
	f, periods := s.late.at(params), s.clock.Periods(params)
	stretch, repeats := s.span(f, periods)
	if terms := s.terms(); !repeats && terms != nil && s.independent(terms, params) {
		a, b := terms[0].Range(params), terms[1].Range(params)
		return [2]number.Number{a[0].Plus(1, b[0]), a[1].Plus(1, b[1])}
	}
	times := f.times(stretch)
	bounds := f.extremes(times)
	if !repeats {
		for i, earlier := range f.extremes(times[:len(times)/16]) {
			bounds[i].Error = math.Abs(bounds[i].Value - earlier.Value)
		}
	}
	if s.whole != s.late {
		early := s.whole.at(params)
		b := early.extremes(early.transientTimes(periods))
		if b[0].Value < bounds[0].Value {
			bounds[0] = b[0]
		}
		if b[1].Value > bounds[1].Value {
			bounds[1] = b[1]
		}
	}
	return bounds
}

// independent reports whether the terms of a sum that has no period reach their
// extremes together: one is constant, or each has a period of its own.
func (s *Signal) independent(terms []*Signal, params []float64) bool {
	if slices.ContainsFunc(terms, func(t *Signal) bool { return t.steady != nil }) {
		return true
	}
	return s.whole == s.late && !slices.ContainsFunc(terms, func(t *Signal) bool {
		_, repeats := t.span(t.late.at(params), t.clock.Periods(params))
		return !repeats
	})
}
