package periodic

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"trophic/sim/internal/process"
	"trophic/sim/internal/walk"
)

const (
	// A path has come back to a point that it is this near, in the states' sizes.
	// That is far above rounding, and too near for chaos to meet by chance.
	recurrence = 1e-9
	// A state that is dying out is measured in this share of its peak, or it would never be seen to come back.
	leastSize = 1e-3
	// An exponent below this is not told from 0: on a torus, a million steps leave a few times 1e-6, and a bad start more.
	faintExponent = 1e-4
)

// Tail is the end of a path.
type Tail struct {
	Param  float64
	Points [][]float64 // in the order of time; those of one period, if it has one
	Period int         // or 0
	sizes  []float64   // by state; 0 for one that has been absent all along
}

// follower takes a path without draws on, and remembers its peaks.
type follower struct {
	*process.Path
	peaks []float64
}

func (m *Map) start(params []float64) follower {
	return follower{process.NewFlow(m.sys, params, m.scenario.Init, 0), make([]float64, m.n)}
}

// run takes so many steps, and visits the state before each.
func (f follower) run(ctx context.Context, steps int, visit func(k int)) error {
	from := f.Time()
	return walk.Along(ctx, f, steps+1, func(k int) float64 { return from + float64(k) }, func(stop walk.Stop) error {
		for i, x := range f.State() {
			f.peaks[i] = max(f.peaks[i], math.Abs(x))
		}
		if stop.Index < steps {
			visit(stop.Index)
		}
		return nil
	})
}

// tail passes over so many steps, and keeps so many more. A period counts if it is seen four times.
func (f follower) tail(ctx context.Context, skipped, kept int) (Tail, error) {
	t := Tail{sizes: make([]float64, len(f.peaks))}
	err := f.run(ctx, skipped+kept, func(k int) {
		if k < skipped {
			return
		}
		t.Points = append(t.Points, slices.Clone(f.State()))
		for i, x := range f.State() {
			t.sizes[i] = max(t.sizes[i], math.Abs(x), leastSize*f.peaks[i])
		}
	})
	for period := 1; err == nil && t.Period == 0 && period <= kept/4; period++ {
		if t.repeats(period, recurrence) {
			t.Period = period
		}
	}
	if t.Period == 0 {
		return t, err
	}
	// A path that alternates as it closes in comes back after two periods sooner than after one.
	for shorter := t.Period - 1; shorter > 0; shorter-- {
		if t.Period%shorter == 0 && t.repeats(shorter, math.Sqrt(recurrence)) {
			t.Period = shorter
		}
	}
	t.Points = t.Points[kept-t.Period:]
	return t, nil
}

func (t Tail) repeats(period int, within float64) bool {
	for k := period; k < len(t.Points); k++ {
		if !(apart(t.Points[k], t.Points[k-period], t.sizes) <= within) {
			return false
		}
	}
	return true
}

// present lists the states that have not been absent all along.
func (t Tail) present() (states []int) {
	for i, size := range t.sizes {
		if size > 0 {
			states = append(states, i)
		}
	}
	return states
}

// TailAt is the end of the path at a value of the parameter: a column of the orbit diagram. It has no points if the path fails.
// Unlike the other methods, it is safe for concurrent use.
func (m *Map) TailAt(ctx context.Context, value float64) (Tail, error) {
	const skipped, kept = 2000, 256 // enough to settle where a multiplier is 0.99, and to fill a column
	t, err := m.start(m.scenario.WithParam(m.param, value).Params).tail(ctx, skipped, kept)
	if err != nil {
		t = Tail{}
	}
	t.Param = value
	return t, ctx.Err()
}

// Attractor is where the path from the start ends up. If it is none of a cycle, chaos and a torus, Why says so.
type Attractor struct {
	Period          int // 1 at a fixed point
	Chaos, Torus    bool
	Exponent, Error float64 // per step
	Why             string
}

// Attractor takes milliseconds for a cycle, and a tenth of a second otherwise. Its only errors are the context's.
func (m *Map) Attractor(ctx context.Context) (Attractor, error) {
	// This bounds the periods that can be seen. It is a budget.
	const kept = 4096
	path, unknown := m.start(m.scenario.Params), Attractor{Exponent: math.NaN(), Error: math.NaN()}
	var tail Tail
	for _, skipped := range []int{1 << 10, 1 << 14, 1 << 18} {
		var err error
		tail, err = path.tail(ctx, skipped, kept)
		if err != nil {
			unknown.Why = "the path failed: " + err.Error()
			return unknown, ctx.Err()
		}
		if exponent := m.exponentOf(tail); exponent <= recurrence {
			return Attractor{Period: tail.Period, Exponent: exponent}, nil
		}
	}
	a, steady, err := m.measure(ctx, path, tail.present())
	switch {
	case err != nil:
		unknown.Why = "the path failed: " + err.Error()
		return unknown, ctx.Err()
	case tail.Period > 0 && a.Exponent < 0:
		a.Period = tail.Period
	case tail.Period > 0:
		unknown.Why = "the path lands on a cycle that does not attract, perhaps only by rounding"
		return unknown, nil
	case steady && a.Exponent > max(4*a.Error, faintExponent):
		a.Chaos = true
	case steady && math.Abs(a.Exponent) < faintExponent:
		a.Torus = true
	default:
		a.Why = "the path has not settled after a million steps"
	}
	return a, nil
}

// exponentOf is that of a tail's cycle, from its largest multiplier. It is NaN if there is none.
func (m *Map) exponentOf(t Tail) float64 {
	states := t.present()
	if t.Period == 0 || m.Forced() {
		return math.NaN()
	}
	if len(states) == 0 { // nothing leaves the origin, whatever its multipliers
		return min(0, math.Log(cmplx.Abs(m.lap(make([]float64, m.n+1), 1).multipliers(m.states())[0])))
	}
	return math.Log(cmplx.Abs(m.lap(append(slices.Clone(t.Points[0]), 0), t.Period).multipliers(states)[0])) / float64(t.Period)
}

// measure finds the largest exponent from the growth of a displacement, and its error from the spread over some
// stretches. steady says that the path covers the same range in the last of them as in the first.
func (m *Map) measure(ctx context.Context, path follower, states []int) (a Attractor, steady bool, err error) {
	// A million steps in all, which averages a growth of order 1 to about 0.001.
	const stretches, steps, sameRange = 16, 1 << 16, 0.1
	displacement, moved, u := make([]float64, m.n), make([]float64, m.n), make([]float64, m.n+1)
	for _, i := range states {
		displacement[i] = 1 + math.Sin(float64(i))/2
	}
	var growths, spreads []float64
	for range stretches {
		growth, low, high := 0.0, slices.Clone(path.State()), slices.Clone(path.State())
		err = path.run(ctx, steps, func(int) {
			for i, x := range path.State() {
				u[i], low[i], high[i] = x, min(low[i], x), max(high[i], x)
			}
			_, slopes := m.step(path.Time(), u)
			m.push(moved, displacement, slopes)
			length := floats.Norm(moved, math.Inf(1))
			growth += math.Log(length)
			floats.ScaleTo(displacement, 1/length, moved)
		})
		if err != nil {
			return a, false, err
		}
		growths, spreads = append(growths, growth/steps), append(spreads, floats.Distance(low, high, 1))
	}
	a.Exponent, a.Error = stat.Mean(growths, nil), stat.StdErr(stat.StdDev(growths, nil), stretches)
	// A path that drifts off for ever keeps its spread, but not its place.
	first := floats.Norm(path.peaks, 1)
	err = path.run(ctx, 4*steps, func(int) {})
	return a, math.Abs(spreads[stretches-1]-spreads[0]) < sameRange*spreads[0] && floats.Norm(path.peaks, 1)-first < sameRange*spreads[0], err
}
