package ode

import (
	"math"

	"trophic/sim/internal/interval"
)

// noSwitch stands where a crossing or a search concerns no one switch, but sliding.
const noSwitch = -1

// undefinedDepth is the size of the margin where a level is NaN, or was when its mode was set.
const undefinedDepth = 1e300

// crossing is the first point of a step past which the modes no longer hold.
type crossing struct {
	theta     float64
	crossed   int
	noSurface bool    // the level changed sides through a pole or NaN, so there is no surface here
	side      float64 // to which a path leaves the surface that it rested on
}

// scanner searches accepted steps for crossings.
type scanner struct {
	field  *field
	step   *step
	bounds bounder
	y      []float64

	target int     // the switch in question
	offset float64 // forgives a start that rounding has left on the wrong side
	budget int

	candidates []int // the targets that bounds over the whole step do not clear
}

// sample is the margin at a point of the step, and the part of it that allows for rounding.
type sample struct{ theta, margin, allowance float64 }

func newScanner(f *field, s *step) *scanner {
	return &scanner{field: f, step: s, bounds: f.levelBounds().bounder(f), y: make([]float64, f.size)}
}

// first returns the earliest crossing of the step, if there is one.
func (c *scanner) first() (e crossing, found bool) {
	f := c.field
	e.theta = 1
	c.candidates = c.candidates[:0]
	for k, bound := range c.levelBounds(0, 1) {
		c.target = k
		if !f.isSliding(k) && !(c.least(bound) >= 0) {
			c.candidates = append(c.candidates, k)
		}
	}
	if len(f.sliding) > 0 {
		c.candidates = append(c.candidates, noSwitch)
	}
	for _, c.target = range c.candidates {
		if earlier, ok := c.search(e.theta); ok {
			e, found = earlier, true
		}
	}
	if found && e.crossed != noSwitch && !e.noSurface && f.modes[e.crossed] == 0 && !f.switches[e.crossed].Stairs {
		// The path is analytic within a step, so one that leaves its surface was leaving from the start.
		levels, _ := f.levelsAt(c.locate(e.theta))
		e.theta, e.side = 0, sign(levels[e.crossed])
	}
	return e, found
}

// search returns the target's first crossing up to θ = until.
func (c *scanner) search(until float64) (crossing, bool) {
	c.offset, c.budget = 0, scanBudget
	start := c.sample(0)
	if start.margin < 0 {
		if c.target == noSwitch || start.margin == -undefinedDepth {
			return crossing{crossed: c.target, noSurface: true}, true
		}
		c.offset = -start.margin
		start = c.sample(0)
		start.margin = max(start.margin, 0)
	}
	end := c.sample(until)
	theta, found := c.scan(start, end, 0)
	e := crossing{theta: theta, crossed: c.target}
	switch {
	case !found:
	case c.target == noSwitch:
		e.theta = min(theta+lateExit+roundingMargin*math.Abs(c.step.t)/c.step.h, until)
	default:
		depth := -c.sample(theta).margin
		e.noSurface = depth == undefinedDepth || depth > start.margin+math.Abs(end.margin)
	}
	return e, found
}

func (c *scanner) locate(theta float64) float64 {
	t := c.step.at(theta, c.y)
	c.field.locate(c.y)
	return t
}

// sample evaluates the margin, which is negative where the target's mode, or sliding, no longer holds.
func (c *scanner) sample(theta float64) sample {
	f, t := c.field, c.locate(theta)
	if c.target == noSwitch {
		if !f.slide(t, f.trial) {
			return sample{theta: theta}
		}
		return sample{theta: theta, margin: f.hold()}
	}
	levels, rounding := f.levelsAt(t)
	level := levels[c.target]
	// A comparison with NaN is a mode of its own.
	switch undefined := math.IsNaN(f.modes[c.target]); {
	case undefined != math.IsNaN(level):
		return sample{theta: theta, margin: -undefinedDepth}
	case undefined:
		return sample{theta: theta, margin: undefinedDepth}
	}
	allowance := min(rounding[c.target], 1) + c.offset
	return sample{theta, c.least(interval.Point(level)) + allowance, allowance}
}

// least is how far the target's level, within a bound, is sure to stay inside its mode.
func (c *scanner) least(level interval.Interval) float64 {
	switch mode := c.field.modes[c.target]; {
	case c.field.switches[c.target].Stairs:
		return min(level.Lo-mode, mode+1-level.Hi)
	case mode > 0:
		return level.Lo
	case mode < 0:
		return -level.Hi
	}
	return min(level.Lo, -level.Hi)
}

func (c *scanner) levelBounds(a, b float64) []interval.Interval {
	f, s := c.field, c.step
	for i := range f.x {
		c.bounds.box[i] = f.stateRange(i, s.enclose(i, a, b))
	}
	return c.bounds.over(f, s.t+a*s.h, s.t+b*s.h)
}

// scan returns the first point from a to b with a negative margin; a has none.
// Interval bounds clear most pieces. They are too wide where the path runs close
// to the surface, and there a parabola through samples decides, but only if
// halving has shrunk the overestimate: the gap between the bound and the samples. A
// real dip keeps its depth.
func (c *scanner) scan(a, b sample, earlierOverestimate float64) (float64, bool) {
	bound := math.Inf(-1)
	if c.target != noSwitch {
		bound = c.least(c.levelBounds(a.theta, b.theta)[c.target]) + min(a.allowance, b.allowance)
		if bound >= 0 && b.margin >= 0 {
			return 0, false
		}
	}
	c.budget--
	if c.budget < 0 || b.theta-a.theta <= c.resolution() {
		return c.refine(a, b)
	}
	middle := c.sample((a.theta + b.theta) / 2)
	overestimate := min(a.margin, middle.margin, b.margin) - bound
	trusted := c.target == noSwitch || math.IsNaN(bound) || finite(overestimate) && overestimate <= overestimateShrink*earlierOverestimate
	if trusted && c.isResolved(a, middle, b) {
		return c.refine(a, b)
	}
	if theta, found := c.scan(a, middle, overestimate); found {
		return theta, true
	}
	return c.scan(middle, b, overestimate)
}

// isResolved reports whether the margin is close enough to the parabola through three
// samples to be sure that it stays positive, or falls through 0 just once.
func (c *scanner) isResolved(a, middle, b sample) bool {
	const safety = 4 // on the misfit, which two samples can only underestimate
	// The parabola is middle + slope·u + bend·u², for u from −1 to 1.
	slope, bend := (b.margin-a.margin)/2, (a.margin+b.margin)/2-middle.margin
	misfit := 0.0 // taken near ±1/√3, where a cubic is furthest from the parabola
	for _, u := range [...]float64{-0.6, 0.55} {
		at := c.sample(middle.theta + u*(b.theta-middle.theta))
		misfit = max(misfit, math.Abs(at.margin-(middle.margin+u*(slope+u*bend))))
	}
	if b.margin < 0 {
		return -slope > 2*math.Abs(bend)+safety*safety*misfit
	}
	lowest := min(a.margin, b.margin)
	if math.Abs(slope) < 2*bend {
		lowest = middle.margin - slope*slope/(4*bend)
	}
	return lowest >= safety*misfit
}

// resolution is the smallest difference in θ that matters.
func (c *scanner) resolution() float64 {
	return min(epsilon*(2+math.Abs(c.step.t)/c.step.h), explicitTolerance)
}

// refine returns a point just past the margin's root, if it is negative at b, by
// the Illinois method with a bisection now and then.
func (c *scanner) refine(a, b sample) (float64, bool) {
	if !(b.margin < 0) {
		return 0, false
	}
	resolution, kept := c.resolution(), 0
	for i := 1; b.theta-a.theta > resolution; i++ {
		theta := a.theta + (b.theta-a.theta)*(a.margin/(a.margin-b.margin))
		if i%bisectionPeriod == 0 || !finite(theta) {
			theta = (a.theta + b.theta) / 2
		}
		at := c.sample(min(max(theta, a.theta+resolution/2), b.theta-resolution/2))
		if at.margin < 0 {
			if kept < 0 {
				a.margin /= 2
			}
			b, kept = at, -1
		} else {
			if kept > 0 {
				b.margin /= 2
			}
			a, kept = at, 1
		}
	}
	return b.theta, true
}
