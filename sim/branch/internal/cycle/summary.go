package cycle

import (
	"math"
	"math/cmplx"
	"slices"
	"sort"

	"trophic/sim/phase"
)

// Summary describes an oscillation at one value of the parameter.
type Summary struct {
	Param       float64
	Period      float64      // NaN if it has none
	Low, High   []float64    // by state
	Peaks       [][]float64  // by state: its successive maxima
	Multipliers []complex128 // by falling modulus; none if it was found by simulation alone
}

// Stability is what the multipliers say.
func (s Summary) Stability() phase.Stability {
	if len(s.Multipliers) == 0 {
		return phase.Stable
	}
	switch largest := math.Log(cmplx.Abs(s.Multipliers[0])); {
	case largest < -neutral:
		return phase.Stable
	case largest <= neutral:
		return phase.Marginal
	case cmplx.Abs(s.Multipliers[len(s.Multipliers)-1]) < 1:
		return phase.Saddle
	}
	return phase.Unstable
}

// Still reports whether nothing moves, as at an equilibrium that the seasons leave alone.
func (s Summary) Still() bool {
	for i, high := range s.High {
		if high-s.Low[i] > 1e-10*math.Abs(high)+1e-100 {
			return false
		}
	}
	return true
}

// track is a curve known at rising times. An event's time comes twice, with the points before and after it.
type track struct {
	n             int
	times, values []float64
}

func (t track) point(k int) []float64 { return t.values[k*t.n:][:t.n] }

// from is the track without its first k points.
func (t track) from(k int) track { return track{t.n, t.times[k:], t.values[k*t.n:]} }

// eval interpolates between the six nearest points.
func (t track) eval(point []float64, time float64) { t.evalNear(point, time, 6) }

func (t track) evalNear(point []float64, time float64, order int) {
	// A margin over the rounding of a time, which could put it before an event that it is at.
	const rounding = 1e-14
	// The points are those from lo to hi, between two events.
	next := sort.SearchFloat64s(t.times, time*(1+rounding)+math.SmallestNonzeroFloat64)
	lo := max(next-1, 0)
	hi := lo + 1
	for lo > max(0, next-order) && t.times[lo-1] < t.times[lo] {
		lo--
	}
	for hi < min(len(t.times), next+order) && t.times[hi-1] < t.times[hi] {
		hi++
	}
	first := max(lo, min(next-order/2, hi-order))
	near := t.times[first:min(first+order, hi)]
	clear(point)
	for k := range near {
		addScaled(point, lagrange(near, k, time), t.point(first+k))
	}
}

// extremes gives a coordinate's range and its maxima. Each turn is taken from exact, at the vertex of a parabola.
func (t track) extremes(c int, exact func(time float64) float64) (low, high float64, peaks []float64) {
	low, high = t.values[c], t.values[c]
	for k := 1; k+1 < len(t.times); k++ {
		v, before, after := t.values[k*t.n+c], t.times[k]-t.times[k-1], t.times[k+1]-t.times[k]
		low, high = min(low, v), max(high, v)
		if before == 0 || after == 0 {
			if t.peaksAtEvent(c, k) {
				peaks = append(peaks, v)
			}
			continue
		}
		rise, fall := (v-t.values[(k-1)*t.n+c])/before, (t.values[(k+1)*t.n+c]-v)/after
		if rise > 0 && fall <= 0 || rise < 0 && fall >= 0 {
			turn := exact(t.times[k] - before/2 + (before+after)/2*rise/(rise-fall))
			low, high = min(low, turn), max(high, turn)
			if rise > 0 && rise*before-fall*after > 1e-11*math.Abs(v) { // more than rounding
				peaks = append(peaks, max(v, turn))
			}
		}
	}
	return low, high, peaks
}

// peaksAtEvent reports whether a coordinate has a maximum at the k-th point, which is one of an event's two.
func (t track) peaksAtEvent(c, k int) bool {
	// An event that changes a value by less leaves it alone: that is fineTolerance.
	const untouched = 1e-7
	value := func(k int) float64 { return t.point(min(k, len(t.times)-1))[c] }
	v, next := value(k), k+1
	same := func(other int) bool {
		return t.times[other] == t.times[k] && math.Abs(value(other)-v) <= untouched*math.Abs(v)
	}
	if same(next) {
		next++
	}
	return !same(k-1) && v-value(k-1) > 1e-11*math.Abs(v) && v > value(next)
}

// states gives the orbit's states at its nodes, against the phase, and a function for any other phase.
func (o *orbit) states() (track, func(phase float64) []float64) {
	decode, u := o.chart.decode.Machine(o.chart.params(o.param)), make([]float64, o.n)
	count := nodes*o.intervals() + 2 // so that every node lies between two others
	t := track{len(o.chart.sizes), make([]float64, 0, count), make([]float64, 0, count*len(o.chart.sizes))}
	for k := range count {
		j := k / nodes % o.intervals()
		phase := float64(k/nodes/o.intervals()) + o.phase(j, k%nodes)
		if k > 0 && k%nodes == 0 && o.chart.beatAt(o.mesh[j], o.seasons) != nil {
			t.times, t.values = append(t.times, phase), append(t.values, decode.Eval(0, o.end((k-1)/nodes), nil)...)
		}
		t.times, t.values = append(t.times, phase), append(t.values, decode.Eval(0, o.node(j, k%nodes), nil)...)
	}
	return t, func(phase float64) []float64 {
		o.eval(u, phase)
		return decode.Eval(0, u, nil)
	}
}

// outline is the orbit's summary without its multipliers.
func (o *orbit) outline(period float64) Summary {
	s := Summary{Param: o.param, Period: period}
	t, at := o.states()
	for i := range t.n {
		low, high, peaks := t.extremes(i, func(phase float64) float64 { return at(phase)[i] })
		s.Low, s.High, s.Peaks = append(s.Low, low), append(s.High, high), append(s.Peaks, peaks)
	}
	return s
}

// start is the orbit's state at phase 0.
func (o *orbit) start() []float64 {
	return slices.Clone(o.chart.decode.Machine(o.chart.params(o.param)).Eval(0, o.node(0, 0), nil))
}

// same reports whether two orbits at one value of the parameter differ only in phase.
func (o *orbit) same(other *orbit) bool {
	// A margin: two meshes give one orbit's range to about four digits, and its period to more.
	const tolerance = 2e-3
	if o.chart != other.chart || math.Abs(o.Period/other.Period-1) > tolerance/10 {
		return false
	}
	for k, unit := range o.chart.metricAt(o.loop).units {
		mean, low, high := o.spread(k)
		otherMean, otherLow, otherHigh := other.spread(k)
		if math.Abs(mean-otherMean) > tolerance*unit/10 || math.Abs(high-low-otherHigh+otherLow) > 5*tolerance*unit {
			return false
		}
	}
	return true
}
