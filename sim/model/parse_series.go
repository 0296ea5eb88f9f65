package model

import (
	"math"

	"trophic/sim/internal/document"
	"trophic/sim/internal/lists"
	"trophic/sim/internal/syntax"
)

// series declares each entry of [series].
func (r *reader) series(root *document.Value, names *scope) {
	for _, entry := range r.items(root.Get("series"), document.Table) {
		points, keys := r.listedPoints, "t values file"
		if entry.Get("file") != nil {
			points, keys = r.filedPoints, "file column t0"
		}
		r.allow(entry, keys+" between repeat beyond")
		s := &series{name: entry.Key, period: r.duration(entry.Get("repeat"), 0)}
		s.between = r.choice(entry.Get("between"), "way between points", []string{"linear", "step", "smooth"})
		s.straight = r.choice(entry.Get("beyond"), "way beyond the ends", []string{"hold", "straight"}) == "straight"
		s.general = entry.Get("beyond") != nil
		s.times, s.values = points(entry)
		if r.err != nil {
			return
		}
		r.checkSeries(entry, s)
		if r.err != nil {
			return
		}
		s.join()
		r.declare(names, entry, &binding{class: syntax.Series, symbol: syntax.Symbol(entry.Key), series: s})
		r.model.series = append(r.model.series, s)
	}
}

func (r *reader) listedPoints(entry *document.Value) (times, values []float64) {
	numbers := func(key string) []float64 {
		return lists.Convert(r.items(r.need(entry, key), document.List), func(v *document.Value) float64 { return r.number(v, 0) })
	}
	times, values = numbers("t"), numbers("values")
	if len(times) != len(values) || len(times) == 0 {
		r.fail(entry.KeyOffset, "the series %s needs one value for each time, and has %d times and %d values", entry.Key, len(times), len(values))
	}
	for k := 1; k < len(times); k++ {
		if times[k] <= times[k-1] {
			r.fail(entry.Get("t").Items[k].Offset, "the times of %s must rise, and %g follows %g", entry.Key, times[k], times[k-1])
		}
	}
	return times, values
}

func (r *reader) checkSeries(entry *document.Value, s *series) {
	const largest = 1e150 // of times, values and slopes, so that their products are finite
	for k, t := range s.times {
		steep := k > 0 && math.Abs(s.values[k]-s.values[k-1]) > largest*(t-s.times[k-1])
		if steep || max(math.Abs(t), math.Abs(s.values[k])) > largest {
			r.fail(entry.KeyOffset, "the series %s is too large or too steep at t = %g: the limit is %g", s.name, t, largest)
		}
	}
	first, last := s.times[0], s.times[len(s.times)-1]
	switch {
	case s.period > 0 && (last > first+s.period || first+s.period == first):
		r.fail(entry.Get("repeat").Offset, "%s runs from t = %g to %g, so it cannot repeat every %g", s.name, first, last, s.period)
	case s.straight && (s.period > 0 || s.between == "step"):
		r.fail(entry.Get("beyond").Offset, "a series that repeats or has steps cannot carry on straight")
	}
}
