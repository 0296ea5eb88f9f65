package periodic

import (
	"math"
	"math/cmplx"

	"trophic/sim/branch/internal/arc"
)

const (
	// A cycle is not followed once a multiplier is larger than this. What comes of it there is seldom seen.
	mostMultiplier = 8
	// A cycle has become one of a shorter period where its points are this near theirs, in the curve's scale.
	// A margin over arc.Together, within which the two curves cross.
	collapsed = 1e-3
)

// The places of a curve's tests. One for each multiplier follows.
const (
	turningTest = iota
	collapseTest
	repellingTest
	signTest
	multiplierTests
)

// curve is the cycles of one period k: fᵏ(x) = x, in x and the parameter.
type curve struct {
	*Families
	*arc.Follower
	period int
	scale  []float64
}

func (f *Families) curve(period int) *curve {
	if f.curves[period] != nil {
		return f.curves[period]
	}
	// Each doubling shrinks a cycle's features by Feigenbaum's 2.5 = 2^1.3, and its range of the parameter by 4.67 = 2^2.2.
	c, k := &curve{Families: f, period: period}, float64(period)
	for _, size := range f.sizes {
		c.scale = append(c.scale, size/math.Pow(k, 1.3))
	}
	c.scale = append(c.scale, (f.hi-f.lo)/math.Pow(k, 2.2))
	cost := period * (f.program.Size() + 100 + f.n*f.n*f.n)
	c.Follower = &arc.Follower{Curve: c, Lo: []float64{f.lo}, Hi: []float64{f.hi}, Spend: func() bool { return f.spend(cost) }}
	f.curves[period] = c
	return c
}

// Evaluate is that of arc.Curve.
func (c *curve) Evaluate(u, residual, sizes, jacobian []float64) {
	l := c.lap(u, c.period)
	for i, x := range l.points[c.period] {
		residual[i], sizes[i] = x-u[i], math.Abs(x)+math.Abs(u[i])
		for j, column := range l.slopes {
			jacobian[i*len(u)+j] = column[i]
		}
		jacobian[i*len(u)+i]--
	}
}

// Scale is that of arc.Curve.
func (c *curve) Scale([]float64) []float64 { return c.scale }

// Tests is that of arc.Curve.
func (c *curve) Tests(p arc.Point) []arc.Test {
	// A margin of ten over the step at which Newton's method has converged.
	const noise = 1e-9
	l := c.lap(p.U, c.period)
	multipliers, lowest := l.multipliers(c.states()), 1.0
	for i := range c.nonNegative.All() {
		lowest = min(lowest, p.U[i]/c.scale[i]+noise)
	}
	tests := []arc.Test{
		turningTest:   {Value: p.Tangent[c.n] / c.scale[c.n], Noise: noise},
		collapseTest:  {Value: c.separation(l) - collapsed, Limit: true},
		repellingTest: {Value: mostMultiplier - cmplx.Abs(multipliers[0]), Limit: true},
		signTest:      {Value: lowest, Limit: true},
	}
	for _, multiplier := range multipliers {
		tests = append(tests, arc.Test{Value: cmplx.Abs(multiplier) - 1, Noise: noise})
	}
	return tests
}

// separation is how far a cycle is from having a shorter period.
func (c *curve) separation(l lap) float64 {
	least := math.Inf(1)
	for shorter := 1; shorter < c.period; shorter++ {
		if c.period%shorter != 0 {
			continue
		}
		widest := 0.0
		for k := range c.period {
			widest = max(widest, apart(l.points[k], l.points[(k+shorter)%c.period], c.scale[:c.n]))
		}
		least = min(least, widest)
	}
	return least
}
