package scene

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"trophic/ui/internal/cell"
)

// Format is how an axis writes its values.
type Format uint8

// The formats.
const (
	Numbers  Format = iota
	Percents        // values are shares of 1
	Unmarked        // no ticks: only the shape matters
)

// Axis is one side of a panel. On a Log axis every coordinate, Min and Max
// too, is the natural logarithm of the value that the ticks show, so that
// values far below the smallest float64 can be drawn.
type Axis struct {
	Label    string
	Min, Max float64
	Log      bool
	Format   Format
}

// Limits beyond which the arithmetic of drawing would overflow or round to nothing.
const (
	largestEnd      = 1e300
	largestLog      = 1e12
	narrowestSpan   = 1e-300
	leastResolution = 1e-12
)

// Usable is a with finite ends in order, a little apart.
func (a Axis) Usable() Axis {
	if math.IsNaN(a.Min) || math.IsNaN(a.Max) || a.Min > a.Max {
		a.Min, a.Max = 0, 1
	}
	end, leastSize := largestEnd, 0.0
	if a.Log { // near 0, logarithms can be closer than the values that they stand for
		end, leastSize = largestLog, 10
	}
	a.Min, a.Max = min(max(a.Min, -end), end), min(max(a.Max, -end), end)
	size := max(math.Abs(a.Min), math.Abs(a.Max), leastSize)
	if size < narrowestSpan/leastResolution {
		a.Min, a.Max = 0, 1
	} else if a.Max-a.Min < size*leastResolution {
		a.Min, a.Max = a.Min-size/10, a.Max+size/10
	}
	return a
}

// Share is how far along the axis v lies: 0 at Min and 1 at Max.
func (a Axis) Share(v float64) float64 { return (v - a.Min) / (a.Max - a.Min) }

// At is the coordinate a share of the way along the axis.
func (a Axis) At(share float64) float64 { return a.Min + share*(a.Max-a.Min) }

// Holds reports whether v lies on the axis, allowing for rounding at its ends.
func (a Axis) Holds(v float64) bool {
	const slack = 1e-9 // so that rounding error does not lose an end
	return math.Abs(a.Share(v)-0.5) <= 0.5+slack
}

// Rounded is a widened to round ends.
func (a Axis) Rounded() Axis {
	const steps, slack = 8, 1e-9 // an end moves by about an eighth of the range at most
	a = a.Usable()
	step := roundStep((a.Max - a.Min) / steps)
	if a.Log {
		step = max(roundStep((a.Max-a.Min)/math.Ln10/steps), 1) * math.Ln10
	}
	a.Min, a.Max = math.Floor(a.Min/step+slack)*step, math.Ceil(a.Max/step-slack)*step
	return a
}

// Extent is the least and the greatest finite value, or +Inf and -Inf if there is none.
func Extent(series ...[]float64) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, values := range series {
		for _, v := range values {
			if Finite(v) {
				lo, hi = min(lo, v), max(hi, v)
			}
		}
	}
	return lo, hi
}

// Finite reports whether v can be drawn.
func Finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// Tick is a labelled coordinate.
type Tick struct {
	At    float64
	Label string
}

// Ticks are at most n round values on a, in order: multiples of 1, 2 or 5
// times a power of ten, or on a log axis powers of ten.
func (a Axis) Ticks(n int) []Tick {
	a = a.Usable()
	if n < 1 || a.Format == Unmarked {
		return nil
	}
	if a.Log {
		return a.logTicks(n)
	}
	_, step := multiples(a.Min, a.Max, n, 0)
	return a.TicksEvery(step)
}

// TicksEvery are the multiples of step on a linear axis. The step must have
// one significant digit, and be large enough for them to be listed.
func (a Axis) TicksEvery(step float64) []Tick {
	values := multiplesOf(step, a.Min, a.Max)
	ticks := make([]Tick, len(values))
	for i, v := range values {
		ticks[i] = Tick{v, tickLabel(v, step, max(math.Abs(a.Min), math.Abs(a.Max)))}
		if a.Format == Percents {
			ticks[i].Label = cell.Number(100*v, 3) + "%"
		}
	}
	return ticks
}

func (a Axis) logTicks(n int) []Tick {
	const fineDecades, slack = 3, 1e-9 // with so few, powers of ten alone would give too few ticks
	lo, hi := a.Min/math.Ln10, a.Max/math.Ln10
	var ticks []Tick
	if hi-lo < 1 && math.Abs(lo) < 300 {
		ticks = Axis{Min: math.Exp(a.Min), Max: math.Exp(a.Max)}.Ticks(n)
		for i := range ticks {
			ticks[i].At = math.Log(ticks[i].At)
		}
		return ticks
	}
	add := func(ln float64) {
		if ln >= a.Min-slack && ln <= a.Max+slack {
			ticks = append(ticks, Tick{ln, cell.NumberFromLog(ln, 1)})
		}
	}
	if hi-lo <= fineDecades {
		for decade := range fineDecades + 1 {
			for _, m := range [...]float64{1, 2, 5} {
				add((math.Floor(lo)+float64(decade))*math.Ln10 + math.Log(m))
			}
		}
		if len(ticks) <= n {
			return ticks
		}
		ticks = nil
	}
	decades, _ := multiples(lo, hi, n, 1)
	for _, decade := range decades {
		add(decade * math.Ln10)
	}
	if slices.ContainsFunc(ticks, func(t Tick) bool { return len(t.Label) > 5 || strings.Contains(t.Label, "e") }) {
		for i, tick := range ticks { // all in one notation
			if tick.Label != "1" {
				ticks[i].Label = "1e" + strconv.FormatFloat(math.Round(tick.At/math.Ln10), 'f', 0, 64)
			}
		}
	}
	return ticks
}

// multiples lists the multiples in [lo, hi] of the least round step, not
// below leastStep, that has at most n of them.
func multiples(lo, hi float64, n int, leastStep float64) (values []float64, step float64) {
	for step = max(roundStep((hi-lo)/float64(n+1)), leastStep); ; step = roundStep(step * 1.5) {
		values = multiplesOf(step, lo, hi)
		if len(values) <= n {
			return values, step
		}
	}
}

func multiplesOf(step, lo, hi float64) (values []float64) {
	const slack = 1e-9 // so that rounding error does not lose an end
	first, last := math.Ceil(lo/step-slack), math.Floor(hi/step+slack)
	for i := range int(last-first) + 1 {
		values = append(values, (first+float64(i))*step+0) // adding 0 turns -0 into 0
	}
	return values
}

// roundStep is the least of 1, 2 and 5 times a power of ten that is at least x.
func roundStep(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, m := range [...]float64{1, 2, 5} {
		if m*power >= x*(1-1e-9) {
			return m * power
		}
	}
	return 10 * power
}

// tickLabel gives all the ticks of an axis that reaches size the same decimals.
func tickLabel(v, step, size float64) string {
	const smallestPlain, largestPlain = 1e-3, 1e6 // beyond these, an exponent is shorter
	place := int(math.Floor(math.Log10(step) + 1e-9))
	if v == 0 || size < smallestPlain || size >= largestPlain {
		return cell.Number(v, int(math.Floor(math.Log10(size)))-place+1)
	}
	return strconv.FormatFloat(v, 'f', max(-place, 0), 64)
}
