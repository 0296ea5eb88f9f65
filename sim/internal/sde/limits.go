package sde

import (
	"math"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/lanes"
	"trophic/sim/internal/system"
)

func (f *frame) rateLimit() lanes.Limit {
	reach := expr.Div(expr.Mul(f.own(resolutionParam), f.own(rejectionParam)), f.length())
	return lanes.Limit{Value: f.squaredRate(), Bound: square(reach)}
}

// tolerance bounds the corrector, relative to the state's size. A step across a
// switch has an error of first order, so it does not get the rejection factor; and since no step is
// short enough on a sliding surface, it gets no bound below the minimum step.
func (f *frame) tolerance(trial []expr.Expr) expr.Expr {
	strict := times(toleranceRatio, f.own(resolutionParam))
	crossed := f.crossings(expr.Find(system.IsSwitch, f.drift...), trial)
	return expr.If(crossed, expr.If(f.aboveMinStep(), strict, expr.Const(math.Inf(1))), expr.Mul(strict, f.own(rejectionParam)))
}

// crossings is not 0 where any of the switches differs between the step's start and trial.
func (f *frame) crossings(switches, trial []expr.Expr) expr.Expr {
	changes := f.at(switches, 1-inset, trial)
	for k, before := range f.at(switches, inset, nil) {
		changes[k] = expr.Sub(changes[k], before)
	}
	return sumOfSquares(changes)
}

// switchLimit has a step halved until it locates a change of clockSwitches or poleSwitches.
func (f *frame) switchLimit(trial []expr.Expr) lanes.Limit {
	return lanes.Limit{Value: f.crossings(append(f.clockSwitches(), f.poleSwitches()...), trial), Bound: expr.If(f.isShortest(), largestNumber, expr.Zero)}
}

// clockSwitches are the switches that read only clocks, which are states that neither
// noise nor any state moves. They can make a spike, as a function of time can. The
// middle of a spike written as |clock − c| < width counts too.
func (f *frame) clockSwitches() []expr.Expr {
	isNoClock := func(e expr.Expr) bool {
		i := e.Index()
		return e.Op() == expr.OpState && (i >= f.states() || f.drift[i].Uses(expr.OnState) || f.isNoisy(i))
	}
	switches := slices.DeleteFunc(expr.Find(system.IsSwitch, f.terms()...), func(e expr.Expr) bool { return expr.Find(isNoClock, e) != nil })
	for _, kink := range expr.FindOp(expr.OpAbs, switches...) {
		switches = append(switches, less(kink.Arg(0), expr.Zero))
	}
	return switches
}

// poleSwitches change where a state passes a pole of its own drift, such as c/x.
func (f *frame) poleSwitches() (switches []expr.Expr) {
	for i, a := range f.drift {
		x := expr.State(i)
		if f.coordinates[i] != plain {
			continue
		}
		for _, quotient := range expr.Find(func(e expr.Expr) bool { return e.Op() == expr.OpDiv && !e.Arg(0).Contains(x) }, a) {
			for _, pole := range zeros(quotient.Arg(1), x) {
				switches = append(switches, less(x, pole))
			}
		}
	}
	return switches
}

// spreadLimit keeps the noise of one step small beside the peak of a state that has
// edges. Longer steps have the right moments, but reach an edge too seldom.
func (f *frame) spreadLimit(i int, peak expr.Expr) lanes.Limit {
	spread := expr.Mul(expr.Mul(f.own(resolutionParam), f.own(rejectionParam)), larger(peak, expr.Abs(f.position(i))))
	return lanes.Limit{Value: expr.Mul(expr.Mul(f.aboveMinStep(), f.length()), sumOfSquares(f.noise[i])), Bound: square(spread)}
}
