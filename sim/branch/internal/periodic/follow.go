package periodic

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"trophic/sim/branch/internal/arc"
	"trophic/sim/internal/space"
	"trophic/sim/internal/system"
	"trophic/sim/work"
)

const (
	// longestPeriod is the longest that is followed. A cascade is then within 0.1% of its end.
	longestPeriod = 32
	// The work is cut short after about so many operations: a second or two.
	mostOperations = 5e8
)

// Kind is the way in which a multiplier passes the unit circle.
type Kind int

// The kinds.
const (
	Fold Kind = iota
	Pitchfork
	Invasion
	Doubling
	Torus
)

// Cycle is one cycle.
type Cycle struct {
	Param       float64
	Points      [][]float64
	Multipliers []complex128 // by falling modulus
}

// Bifurcation is a special point of a family of cycles.
type Bifurcation struct {
	Kind Kind
	Cycle
}

// Gap is a place at which a family could not be followed.
type Gap struct {
	Param  float64
	Reason string
}

// Families are a map's cycles along a range of its parameter.
type Families struct {
	*Map
	Stretches    [][]Cycle // each of one stability, by rising parameter
	Bifurcations []Bifurcation
	Gaps         []Gap

	ctx         context.Context
	lo, hi      float64
	sizes       []float64 // by state
	nonNegative system.Set
	curves      map[int]*curve
	spent       int
}

// NewFamilies has no cycles yet. The tails give the states' sizes.
func NewFamilies(ctx context.Context, m *Map, lo, hi float64, tails []Tail) *Families {
	f := &Families{Map: m, ctx: ctx, lo: lo, hi: hi, curves: map[int]*curve{}}
	f.nonNegative = space.WithoutNoise(m.scenario.WithParam(m.param, lo/2+hi/2)).NonNegative
	for i, start := range m.scenario.Init {
		var sizes []float64
		for _, t := range tails {
			if slices.ContainsFunc(t.Points, func(point []float64) bool { return point[i] < 0 }) {
				f.nonNegative &^= system.Only(i)
			}
			if t.Period > 1 && t.sizes[i] > 0 {
				sizes = append(sizes, t.sizes[i])
			}
		}
		slices.Sort(sizes)
		if sizes == nil {
			sizes = []float64{max(math.Abs(start), 1)}
		}
		f.sizes = append(f.sizes, sizes[len(sizes)/2])
	}
	return f
}

func (f *Families) spend(operations int) bool {
	// About a millisecond, so that a job that is cancelled stops within a frame.
	const operationsPerPause = 1 << 18
	before := f.spent
	f.spent += operations
	if f.spent/operationsPerPause != before/operationsPerPause && work.Pause(f.ctx) != nil {
		f.spent = mostOperations
	}
	return f.spent < mostOperations
}

func (f *Families) gap(param float64, reason string) {
	if f.spent >= mostOperations {
		reason = "There are too many cycles to follow them all."
	}
	if !slices.ContainsFunc(f.Gaps, func(g Gap) bool { return g.Reason == reason }) {
		f.Gaps = append(f.Gaps, Gap{param, reason})
	}
}

const reasonStalled = "A cycle could not be followed further: the map is singular or not smooth there."

// From follows the cycle on which a path has ended, if it has.
func (f *Families) From(t Tail) {
	if t.Period < 2 || t.Period > longestPeriod {
		return
	}
	c := f.curve(t.Period)
	start, ok := c.Correct(append(slices.Clone(t.Points[0]), t.Param), arc.Axis(f.n, f.n+1))
	if ok {
		c.follow(start)
	} else {
		f.gap(t.Param, reasonStalled)
	}
}

// Double follows the cycle that branches off where one of the given period has the multiplier −1.
func (f *Families) Double(param float64, point []float64, period int) {
	if 2*period > longestPeriod {
		f.gap(param, fmt.Sprintf("Cycles of periods above %d are not followed.", longestPeriod))
		return
	}
	c := f.curve(2 * period)
	u, direction := c.widestSplit(append(slices.Clone(point), param), period)
	for aside := 20 * collapsed; direction != nil && aside > collapsed/2; aside /= 3 {
		guess := arc.Point{U: u, Tangent: direction}.Ahead(aside)
		if start, ok := c.Correct(guess, direction); ok && c.separation(c.lap(start.U, c.period)) > collapsed {
			c.follow(start)
			return
		}
	}
	f.gap(param, reasonStalled)
}

// widestSplit is the point of a cycle at which its eigenvector for −1 is longest, and that vector at length 1.
func (c *curve) widestSplit(u []float64, period int) (at, direction []float64) {
	var eigen mat.Eigen
	l := c.lap(u, period)
	if a := l.block(c.states()); a == nil || !eigen.Factorize(a, mat.EigenRight) {
		return nil, nil
	}
	values := eigen.Values(nil)
	cmplxs.AddConst(1, values)
	var vectors mat.CDense
	eigen.VectorsTo(&vectors)
	v, zero, longest := make([]float64, c.n+1), make([]float64, c.n), 0.0
	for i := range c.n {
		v[i] = real(vectors.At(i, cmplxs.MinAbsIdx(values)))
	}
	for _, point := range l.points[:period] {
		here := append(slices.Clone(point), u[c.n])
		if length := apart(v, zero, c.scale[:c.n]); length > longest {
			at, direction, longest = here, arc.Point{U: make([]float64, c.n+1), Tangent: v}.Ahead(1/length), length
		}
		_, slopes := c.step(0, here)
		c.push(v, slices.Clone(v), slopes)
	}
	return at, direction
}

// follow takes the family through a point, unless it is known by any of its cycle's points.
func (c *curve) follow(start arc.Point) {
	for _, point := range c.lap(start.U, c.period).points[1:c.period] {
		if c.Visited(append(slices.Clone(point), start.U[c.n])) {
			return
		}
	}
	if path, ok := c.Follow(start); ok {
		c.record(path)
	}
}

func (c *curve) cycle(u []float64) Cycle {
	l := c.lap(u, c.period)
	return Cycle{u[c.n], l.points[:c.period], l.multipliers(c.states())}
}

// Repelling counts the multipliers outside the unit circle.
func (c Cycle) Repelling() (count int) {
	for _, multiplier := range c.Multipliers {
		if cmplx.Abs(multiplier) > 1 {
			count++
		}
	}
	return count
}
