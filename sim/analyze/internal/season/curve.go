package season

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/clock"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

const (
	// Two kinks within 1% of a cycle can be missed. Every further point costs an evaluation in each cycle.
	pointsPerCycle = 128 // at which kinks and extremes are looked for
	// Quadrature starts with so many panels a cycle, each of so many Gauss–Legendre nodes.
	// Such a panel is exact to degree 15, which has an eighth of a sine to rounding.
	panelsPerCycle, gaussOrder = 8, 8
	// Bounds on work: a pole would be split for ever, and a fast switch has kinks without end.
	deepestSplit, mostSplits, mostKinks = 30, 1 << 16, 1 << 15
	mostRefined                         = 32 // local extremes, the best first
	// Transients are looked at between these times, at this ratio.
	// That is 2400 points, from far below any rate's time up to the longest run.
	earliest, latest, timeRatio = 1e-9, 1e12, 1.02
)

var gaussNodes, gaussWeights = func() (x, w [gaussOrder]float64) {
	quad.Legendre{}.FixedLocations(x[:], w[:], 0, 1)
	return x, w
}()

// curve computes a formula, and which side it is on of each kink and discontinuity.
type curve struct {
	value, sides *expr.Program
	measured     bool // it reads a series, whose extremes may lie at any of its corners
}

func newCurve(e expr.Expr) *curve {
	var sides []expr.Expr
	expr.Walk([]expr.Expr{e}, func(n expr.Expr) {
		if !n.Uses(expr.OnTime) {
			return
		}
		switch n.Op() {
		case expr.OpLess, expr.OpLessEq, expr.OpFloor:
			sides = append(sides, n)
		case expr.OpMin, expr.OpMax:
			sides = append(sides, expr.Apply(expr.OpLess, n.Args()...))
		case expr.OpSeries:
			if series := expr.Cornered(n); series != nil {
				sides = append(sides, expr.Piece(series, n.Arg(0)))
			}
		case expr.OpAbs:
			sides = append(sides, expr.Apply(expr.OpLess, n.Arg(0), expr.Zero))
		}
	})
	return &curve{expr.Compile(e, expr.Size(e)), expr.Compile(sides...), expr.FindOp(expr.OpSeries, e) != nil}
}

// trace is a curve at given parameters.
type trace struct {
	value, sides *expr.Machine
	measured     bool
}

func (c *curve) at(params []float64) trace {
	return trace{c.value.Machine(params), c.sides.Machine(params), c.measured}
}

func (f trace) eval(t float64) (value, size float64) {
	out := f.value.Eval(t, nil, nil)
	return out[0], out[1]
}

func (f trace) repeatsAfter(period float64) bool {
	for k := range 4 {
		t := period * system.Spread(k, 0)
		now, size := f.eval(t)
		if later, _ := f.eval(t + period); math.Abs(later-now) > math.Sqrt(tolerance)*size {
			return false
		}
	}
	return true
}

// kinks lists the times just before and just after each change of side, among
// the given times. A spike is found however short, if its ends differ in kind.
func (f trace) kinks(times []float64) []float64 {
	var found, before []float64
	same := func(t float64) bool { return slices.Equal(f.sides.Eval(t, nil, nil), before) }
	before = append(before, f.sides.Eval(times[0], nil, nil)...)
	for i := 1; i < len(times) && len(before) > 0; i++ {
		for from := times[i-1]; !same(times[i]) && len(found) < mostKinks; {
			last, next := number.Bisect(from, times[i], same)
			found, from = append(found, last, next), next
			copy(before, f.sides.Eval(next, nil, nil))
		}
	}
	return found
}

func grid(s span, perCycle float64) []float64 {
	n := math.Ceil(s.cycles * perCycle)
	times := make([]float64, int(n)+1)
	for i := range times {
		times[i] = s.length * float64(i) / n
	}
	return times
}

func merged(a, b []float64) []float64 {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}

// times covers a span finely, with both sides of each kink.
func (f trace) times(s span) []float64 {
	times := grid(s, pointsPerCycle)
	return merged(times, f.kinks(times))
}

func (f trace) transientTimes(p clock.Periods) []float64 {
	times := []float64{0}
	for t := earliest; t < latest; t *= timeRatio {
		times = append(times, t)
	}
	if p.Longest > 0 {
		times = merged(times, grid(span{longRunCycles * p.Shortest, longRunCycles}, pointsPerCycle))
	}
	return merged(times, f.kinks(times))
}

// mean is the weighted mean over a span, by adaptive Gauss quadrature between kinks.
func (f trace) mean(s span, weight func(share float64) float64) number.Number {
	rule := func(a, b float64) (sum, size float64) {
		for i, node := range gaussNodes {
			t := a + (b-a)*node
			value, scale := f.eval(t)
			w := gaussWeights[i] * (b - a) / s.length
			sum, size = sum+w*value*weight(t/s.length), size+w*scale
		}
		return sum, size
	}
	edges := merged(grid(s, panelsPerCycle), f.kinks(grid(s, pointsPerCycle)))
	wholes, size := make([]float64, len(edges)-1), 0.0
	for i := range wholes {
		whole, part := rule(edges[i], edges[i+1])
		wholes[i], size = whole, size+part
	}
	mean, splits := number.Rounded(0, size), 0
	var add func(a, b, whole float64, depth int)
	add = func(a, b, whole float64, depth int) {
		middle := (a + b) / 2
		left, _ := rule(a, middle)
		right, _ := rule(middle, b)
		gap := math.Abs(left + right - whole)
		splits++
		if gap > tolerance*size/float64(len(edges)) && depth < deepestSplit && splits < mostSplits {
			add(a, middle, left, depth+1)
			add(middle, b, right, depth+1)
			return
		}
		mean.Value += left + right
		if gap > 0 {
			mean.Slack += gap
		}
	}
	for i, whole := range wholes {
		add(edges[i], edges[i+1], whole, 0)
	}
	if mean.Slack > math.Sqrt(tolerance)*size {
		return number.Unknown() // a pole
	}
	return mean
}

// extremes are the least and greatest values at and between the given times.
func (f trace) extremes(times []float64) (bounds [2]number.Number) {
	values := make([]float64, len(times))
	for i, t := range times {
		values[i], _ = f.eval(t)
	}
	if slices.ContainsFunc(values, math.IsNaN) || f.measured && len(times) >= mostKinks {
		return [2]number.Number{number.Unknown(), number.Unknown()}
	}
	for side, sign := range []float64{1, -1} {
		at, least := f.least(times, values, sign)
		_, size := f.eval(at)
		bounds[side] = number.Rounded(sign*least, size)
		bounds[side].Method = number.TimeAverage
	}
	return bounds
}

// least is the minimum of sign × f, refined around the lowest of the dips in its values.
func (f trace) least(times, values []float64, sign float64) (at, least float64) {
	var dips []int
	last := len(times) - 1
	for i, v := range values {
		if sign*v <= sign*values[max(i-1, 0)] && sign*v <= sign*values[min(i+1, last)] {
			dips = append(dips, i)
		}
	}
	slices.SortStableFunc(dips, func(i, j int) int { return cmp.Compare(sign*values[i], sign*values[j]) })
	at, least = times[dips[0]], sign*values[dips[0]]
	for _, i := range dips[:min(len(dips), mostRefined)] {
		t, v := number.Minimum(times[max(i-1, 0)], times[min(i+1, last)], func(t float64) float64 {
			value, _ := f.eval(t)
			return sign * value
		})
		if v < least {
			at, least = t, v
		}
	}
	return at, least
}
