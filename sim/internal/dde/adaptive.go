package dde

import (
	"math"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/ode"
	"trophic/sim/internal/system"
)

const (
	// Errors add up over the steps: this leaves Mackey-Glass right to 3e-9 at t = 300.
	defaultTolerance = 1e-10
	order            = 8
	denseTerms       = 8
	// Any length would do, since error control mends it within a few tries.
	firstStep = 1e-3

	// The standard controller of Hairer, Nørsett and Wanner, "Solving Ordinary Differential Equations I", II.4.
	safety, largestShrink, largestGrowth = 0.85, 0.2, 5
	// rounding bounds the relative error of t, and of a rate against the size of its terms.
	rounding = 0x1p-48
	// A discontinuity in a rate takes a step or two that rounding keeps from being accurate. More are a singularity.
	mostForcedSteps = 32
	// A step that reads itself is repeated until it changes by this share of the error allowed, and so adds little
	// to its own error. The iterations are a budget: a shorter step converges faster.
	settledShare, mostIterations = 0.1, 12
	shortShare                   = 1.0 / 8 // of a step, below which a lag is short
	// A lag that rests on a discontinuity could pass it to and fro for ever.
	mostPasses = 1024
)

var pair = ode.DormandPrince

// adaptive takes Dormand–Prince steps of order 8, whose interpolants are the history (Hairer, Nørsett and
// Wanner, "Solving Ordinary Differential Equations I", II.17; Bellen and Zennaro, "Numerical Methods for Delay Differential Equations").
type adaptive struct {
	*Path
	h              float64 // the next step that accuracy allows
	limit          float64 // at which a varying lag is expected to reach a discontinuity
	varies         bool    // some lag does
	stages         [][]float64
	end, work      []float64
	sizes          *expr.Machine
	allowed, terms []float64 // by state: the error of this step, and the size of the terms of its rate
	passes, forced int
	rejected       bool
}

func newAdaptive(p *Path) *adaptive {
	n := len(p.y)
	a := &adaptive{Path: p, h: firstStep, end: make([]float64, n), work: make([]float64, n), allowed: make([]float64, n)}
	for range pair.Nodes {
		a.stages = append(a.stages, make([]float64, n))
	}
	type key struct{}
	a.sizes = system.Cached(p.sys, key{}, func() *expr.Program {
		sizes := drift(p.sys, p.logged)
		for i, rate := range sizes {
			sizes[i] = expr.Size(rate)
		}
		return expr.Compile(sizes...)
	}).Machine(p.options.Params)
	a.varies = slices.ContainsFunc(p.delays, func(d delay) bool { return d.varying != nil })
	p.pending.c = make([]float64, n*denseTerms)
	return a
}

func (a *adaptive) begin() {
	a.limit, a.passes, a.forced = math.Inf(1), 0, 0
	a.seat()
}

func (a *adaptive) between(t float64, y []float64) { a.last().at(t, y) }

func (a *adaptive) try() error {
	t := a.reached
	shortest := max(rounding*t, 1e-100)
	a.h = max(a.h, shortest)
	next := a.fixedCrossing()
	if next.after <= shortest {
		a.pass(next.delay, true)
		return nil
	}
	h := min(a.h, a.limit, next.after)
	for h > max(shortest, sameTime*a.h) && a.forcing.misses(t, h) {
		h /= 2
	}
	h = (t + h) - t
	if err := a.depart(a.stages[0]); err != nil {
		return err
	}
	a.terms = a.sizes.Eval(t, a.point, nil)
	ratio := a.iterate(h)
	if finite(ratio) && a.varies && a.stopsShort(h) {
		return nil
	}
	factor := min(max(safety*math.Pow(ratio, -1.0/order), largestShrink), largestGrowth)
	switch {
	case ratio <= 1:
		a.forced = 0
	case h > 2*shortest:
		a.h, a.rejected = h*factor, true
		return nil
	case !finite(ratio):
		return a.failed()
	case a.forced == mostForcedSteps:
		a.blame(t, 0)
		return a.failed()
	default:
		a.forced++
	}
	if a.rejected {
		factor = min(factor, 1)
	}
	if cutShort := h < safety*a.h; !cutShort || factor < 1 {
		a.h = min(h*factor, math.MaxFloat64/largestGrowth)
	}
	a.limit, a.passes, a.rejected = math.Inf(1), 0, false
	copy(a.add(t, h, denseTerms, a.frame), a.pending.c)
	return a.accept(t+h, a.end)
}

// stopsShort reports whether a varying lag reaches a discontinuity inside the step, which must then be tried again.
func (a *adaptive) stopsShort(h float64) bool {
	c, near := a.varyingCrossing(a.work), sameTime*max(a.reached, a.h)
	switch {
	case c.delay == nil || a.passes >= mostPasses:
		return false
	case c.after <= near:
		a.pass(c.delay, c.forwards)
		a.passes, a.limit = a.passes+1, math.Inf(1)
	case c.after < h-near:
		a.limit = c.after
	default:
		return false
	}
	return true
}

// iterate leaves a step in pending, and returns its error in units of that allowed, or +Inf if it has no value.
func (a *adaptive) iterate(h float64) float64 {
	a.guessLine(h, func(i int) float64 { return h * a.stages[0][i] })
	for k := range a.delays {
		d := &a.delays[k]
		d.short = d.lag < shortShare*h && math.IsInf(d.to, 1)
	}
	for range mostIterations {
		a.overlaps = false
		if !a.runStages(h) {
			return math.Inf(1)
		}
		ratio, change := a.errorOf(h), a.interpolate(h)
		if !a.overlaps || change <= settledShare*max(1, ratio) {
			return ratio
		}
	}
	return math.MaxFloat64
}

func (a *adaptive) weigh(weights []float64, i int) (sum float64) {
	for j, w := range weights {
		sum += w * a.stages[j][i]
	}
	return sum
}

func (a *adaptive) runStages(h float64) bool {
	for stage := 1; stage < len(a.stages); stage++ {
		y := a.work
		if stage == pair.Solution {
			y = a.end
		}
		for i := range y {
			y[i] = a.y[i] + h*a.weigh(pair.Weights[stage], i)
		}
		if !a.eval(a.reached+pair.Nodes[stage]*h, y, a.stages[stage]) {
			return false
		}
	}
	return true
}

// errorOf is e₅²/√(e₅² + e₃²/100), which falls as h⁸. It also sets the errors allowed.
func (a *adaptive) errorOf(h float64) float64 {
	const plainLogarithm = 100 // beyond this size, a logarithm is held to a relative error
	var fifth, third float64
	for i, y := range a.y {
		size := max(math.Abs(y), math.Abs(a.end[i]))
		if a.logged[i] {
			size = 1 + size/plainLogarithm
		}
		a.allowed[i] = max(a.tolerance, defaultTolerance)*size + smallestSeen
		if finite(a.terms[i]) {
			a.allowed[i] += rounding * h * a.terms[i]
		}
		fifth = max(fifth, h*math.Abs(a.weigh(pair.FifthOrderError, i))/a.allowed[i])
		third = max(third, h*math.Abs(a.weigh(pair.Weights[pair.Solution], i)-a.weigh(pair.ThirdOrder, i))/a.allowed[i])
	}
	if fifth == 0 || !finite(fifth) {
		return min(fifth, math.MaxFloat64)
	}
	return fifth * (fifth / math.Hypot(fifth, third/10))
}

// interpolate makes the step pending, and returns how far that has moved, in units of the error allowed.
func (a *adaptive) interpolate(h float64) (moved float64) {
	for i, y := range a.y {
		change, start := a.end[i]-y, a.stages[0][i]
		c := [denseTerms]float64{y, change, h*start - change, 2*change - h*(start+a.stages[pair.Solution][i])}
		for j, weights := range pair.Dense {
			for stage, w := range weights {
				c[4+j] += h * w * (a.stages[stage][i] - start)
			}
		}
		old := a.pending.c[i*denseTerms:][:denseTerms]
		for j, v := range c {
			moved = max(moved, math.Abs(v-old[j])/(a.allowed[i]*float64(int(1)<<j))) // each term has one more factor near ½
			old[j] = v
		}
	}
	return moved
}
