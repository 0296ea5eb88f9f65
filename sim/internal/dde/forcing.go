package dde

import (
	"math"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
	"trophic/sim/internal/system"
)

// forcing keeps steps from passing over a spike in the terms that read only time.
type forcing struct {
	values  *expr.Machine // nil if there are none
	ranges  *interval.Machine
	largest []float64 // by term: its size so far
	sampled []interval.Interval
}

func newForcing(sys *system.System, params []float64) forcing {
	type programs struct {
		values *expr.Program
		ranges *interval.Program
	}
	p := system.Cached(sys, programs{}, func() programs {
		formulas := slices.Concat(sys.Drift, slices.Concat(sys.Noise...), sys.Lags())
		parts := slices.Clone(formulas)
		for _, e := range expr.Find(func(e expr.Expr) bool { return e.Uses(expr.OnState) }, formulas...) {
			parts = append(parts, e.Args()...)
		}
		parts = slices.DeleteFunc(parts, func(e expr.Expr) bool { return !system.IsForcing(e) })
		return programs{expr.Compile(parts...), interval.Compile(expr.Replace(parts, map[expr.Expr]expr.Expr{expr.Time(): expr.State(0)})...)}
	})
	n := len(p.values.Outputs)
	if n == 0 {
		return forcing{}
	}
	return forcing{p.values.Machine(params), p.ranges.Machine(interval.Points(params)), make([]float64, n), make([]interval.Interval, n)}
}

// misses reports whether a term may range, over a step, far beyond what its ends and middle show.
func (f *forcing) misses(t, h float64) bool {
	const (
		overestimate = 8    // of a range by interval arithmetic
		negligible   = 0.05 // of a term's size
	)
	if f.values == nil {
		return false
	}
	for k := range 3 {
		for j, v := range f.values.Eval(t+h*float64(k)/2, nil, nil) {
			if k == 0 {
				f.sampled[j] = interval.Point(v)
			}
			f.sampled[j] = interval.Interval{Lo: min(f.sampled[j].Lo, v), Hi: max(f.sampled[j].Hi, v)}
		}
	}
	for j, bound := range f.ranges.Eval([]interval.Interval{{Lo: t, Hi: t + h}}) {
		if size := max(math.Abs(bound.Lo), math.Abs(bound.Hi)); finite(size) {
			f.largest[j] = max(f.largest[j], size)
			if bound.Width() > overestimate*f.sampled[j].Width()+negligible*f.largest[j]+smallestSeen {
				return true
			}
		}
	}
	return false
}
