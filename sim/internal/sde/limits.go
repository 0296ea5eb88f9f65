package sde

import (
	"math"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/lanes"
)

func (f *frame) rateLimit() lanes.Limit {
	reach := expr.Div(expr.Mul(f.own(resolutionParam), f.own(slackParam)), f.length())
	return lanes.Limit{Value: f.squaredRate(), Bound: square(reach)}
}

// tolerance bounds the corrector, relative to the state's size. A step across a
// switch has an error of first order, so it gets no slack; and since no step is
// short enough on a sliding surface, it gets no bound once patience has run out.
func (f *frame) tolerance(trial []expr.Expr) expr.Expr {
	strict := times(toleranceRatio, f.own(resolutionParam))
	crossed := f.crossings(expr.Find(isSwitch, f.drift...), trial)
	return expr.If(crossed, expr.If(f.patient(), strict, expr.Const(math.Inf(1))), expr.Mul(strict, f.own(slackParam)))
}

func isSwitch(e expr.Expr) bool { return e.Op().IsDiscontinuous() && e.Uses(expr.OnState) }

// crossings is not 0 where any of the jumps differs between the step's start and trial.
func (f *frame) crossings(jumps, trial []expr.Expr) expr.Expr {
	changes := f.at(jumps, 1-inset, trial)
	for k, before := range f.at(jumps, inset, nil) {
		changes[k] = expr.Sub(changes[k], before)
	}
	return sumOfSquares(changes)
}

// jumpLimit has a step halved until it locates a jump of clockJumps or poleJumps.
func (f *frame) jumpLimit(trial []expr.Expr) lanes.Limit {
	located := less(f.length(), times(locationShare, f.own(patienceParam)))
	return lanes.Limit{Value: f.crossings(append(f.clockJumps(), f.poleJumps()...), trial), Bound: expr.If(located, largestNumber, expr.Zero)}
}

// clockJumps are the switches that read only clocks, which are states that neither
// noise nor any state moves. They can make a pulse, as a function of time can. The
// middle of a pulse written as |clock − c| < width counts too.
func (f *frame) clockJumps() []expr.Expr {
	isNoClock := func(e expr.Expr) bool {
		i := e.Index()
		return e.Op() == expr.OpState && (i >= f.states() || f.drift[i].Uses(expr.OnState) || f.isNoisy(i))
	}
	jumps := slices.DeleteFunc(expr.Find(isSwitch, f.terms()...), func(e expr.Expr) bool { return expr.Find(isNoClock, e) != nil })
	for _, kink := range expr.Find(func(e expr.Expr) bool { return e.Op() == expr.OpAbs }, jumps...) {
		jumps = append(jumps, less(kink.Arg(0), expr.Zero))
	}
	return jumps
}

// poleJumps change where a state passes a pole of its own drift, such as c/x.
func (f *frame) poleJumps() (jumps []expr.Expr) {
	for i, a := range f.drift {
		x := expr.State(i)
		if f.coordinates[i] != plain {
			continue
		}
		for _, quotient := range expr.Find(func(e expr.Expr) bool { return e.Op() == expr.OpDiv && !e.Arg(0).Contains(x) }, a) {
			for _, pole := range zeros(quotient.Arg(1), x) {
				jumps = append(jumps, less(x, pole))
			}
		}
	}
	return jumps
}

// spreadLimit keeps the noise of one step small beside the peak of a state that has
// edges. Longer steps have the right moments, but reach an edge too seldom.
func (f *frame) spreadLimit(i int, peak expr.Expr) lanes.Limit {
	spread := expr.Mul(expr.Mul(f.own(resolutionParam), f.own(slackParam)), larger(peak, expr.Abs(f.position(i))))
	return lanes.Limit{Value: expr.Mul(expr.Mul(f.patient(), f.length()), sumOfSquares(f.noise[i])), Bound: square(spread)}
}
