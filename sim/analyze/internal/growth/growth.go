package growth

import (
	"slices"

	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// Log is the growth of ln xᵢ, for a state that nothing feeds. It has a value at 0 if the kind is Proportional.
func (p Process) Log(i int) (expr.Expr, system.Kind) {
	kind := system.Proportional
	classify := func(drift, skeleton []expr.Expr, noise [][]expr.Expr) *system.System {
		e := p.Flow(drift)
		e.Skeleton = skeleton
		copy(e.Noise, noise)
		sys := e.SystemOf(i)
		if sys.Kinds[i] != system.Proportional {
			kind = sys.Kinds[i]
		}
		return sys
	}
	growth := p.byRegime(func(q Process) expr.Expr {
		logFactor := func(values []expr.Expr) expr.Expr { return q.meanLog(classify(values, values, nil).LogGrowth(i)) }
		if q.IsMap() {
			return expr.Add(logFactor(q.Next), q.overEvents(system.Only(i), logFactor))
		}
		return expr.Add(classify(q.Drift, q.Skeleton, q.Noise).LogGrowth(i), q.overEvents(system.Only(i), logFactor))
	})
	return growth, kind
}

// Change is the growth of xᵢ itself.
func (p Process) Change(i int) expr.Expr {
	change := func(values []expr.Expr) expr.Expr { return p.mean(expr.Sub(values[i], expr.State(i))) }
	if p.IsMap() {
		return expr.Add(change(p.Next), p.overEvents(system.Only(i), change))
	}
	return expr.Add(p.Drift[i], p.overEvents(system.Only(i), change))
}

// overEvents adds up an effect of the new values, over the events that change some states. A jump
// counts at its rate, since what that leaves out is a martingale.
func (p Process) overEvents(states system.Set, effect func(values []expr.Expr) expr.Expr) expr.Expr {
	sum := expr.Zero
	for k, v := range p.Events {
		if !slices.ContainsFunc(states.List(), v.Changes) {
			continue
		}
		frequency := Tick(k)
		if v.Trigger == system.AtRandom {
			frequency = v.Timing[0]
		}
		sum = expr.Add(sum, expr.Mul(frequency, effect(v.Set)))
	}
	return sum
}

func (p Process) mean(e expr.Expr) expr.Expr {
	if mean, ok := p.Draws.Mean(e); ok {
		return mean
	}
	return Unknown
}

// meanLog is E ln |e|. Products are taken apart, and the logarithms that Gauss's rule would miss at 0 have closed forms.
func (p Process) meanLog(e expr.Expr) expr.Expr {
	const eulerGamma = 0.5772156649015329
	a, b, draws := e.Arg(0), e.Arg(1), p.Draws.Read(e)
	switch op := e.Op(); {
	case op == expr.OpMul:
		return expr.Add(p.meanLog(a), p.meanLog(b))
	case op == expr.OpDiv && (draws != nil || b.Op() != expr.OpState): // f(x)/x stays whole, for its limit at 0
		return expr.Sub(p.meanLog(a), p.meanLog(b))
	case op == expr.OpNeg:
		return p.meanLog(a)
	case op == expr.OpExp:
		return p.mean(a)
	case op == expr.OpPow && !draw.In(b):
		return expr.Mul(b, p.meanLog(a))
	case draws == nil:
		return logSize(e)
	}
	leaf, law := draw.Leaf(draws[0]), p.Draws[draws[0]].Law
	switch {
	case e == leaf && law == draw.Exponential:
		return expr.Const(-eulerGamma)
	case len(draws) == 1 && law == draw.Uniform && p.isAffine(e, leaf) && !e.With(Regime, expr.Zero).Uses(expr.OnState):
		return meanLogBetween(e.With(leaf, expr.Zero), e.With(leaf, expr.One))
	}
	return expr.Mul(expr.Const(0.5), p.mean(expr.Apply(expr.OpLog, expr.Mul(e, e))))
}

func (p Process) isAffine(e, leaf expr.Expr) bool {
	stepped := expr.Find(func(n expr.Expr) bool { return n.Op().IsDiscontinuous() && n.Contains(leaf) }, e) != nil
	return !stepped && p.mean(e) != Unknown && !expr.Diff(e, leaf).Contains(leaf)
}

func logSize(e expr.Expr) expr.Expr { return expr.Apply(expr.OpLog, expr.Abs(e)) }

// meanLogBetween is (b ln b − a ln a)/(b − a) − 1, the mean of ln u over (a, b).
func meanLogBetween(a, b expr.Expr) expr.Expr {
	const narrow = 1e-5 // the quotient's rounding and the midpoint's error are then both below 1e-10
	xLogX := func(x expr.Expr) expr.Expr { return expr.If(x, expr.Mul(x, logSize(x)), expr.Zero) }
	width := expr.Sub(b, a)
	return expr.If(expr.Apply(expr.OpLessEq, expr.Abs(width), expr.Mul(expr.Const(narrow), expr.Abs(a))),
		logSize(expr.Mul(expr.Const(0.5), expr.Add(a, b))), expr.Sub(expr.Div(expr.Sub(xLogX(b), xLogX(a)), width), expr.One))
}

// Inflow is what state i gains while it is at 0, for its sign. It is not sure if an event or a regime may never come.
func (p Process) Inflow(i int) (gain expr.Expr, sure bool) {
	each := p.InEachRegime(p.Present(p.Skeleton[i : i+1])[0])
	for k, e := range each {
		each[k] = system.AtZero(e, i)
	}
	gain, sure = p.blended(each), len(each) == 1 || p.Shares != nil
	for _, v := range p.Events {
		frequency, value := expr.One, system.AtZero(p.Draws.AtMeans(v.Set[i : i+1])[0], i)
		if v.Trigger == system.AtRandom {
			frequency = system.AtZero(v.Timing[0], i)
		}
		if v.Trigger != system.Conditional {
			gain = expr.Add(gain, expr.Mul(frequency, value))
		}
	}
	return gain, sure && !gain.Contains(Regime)
}

// Slopes lists by how much each event multiplies a difference in state i, on average. It fails unless
// each new value is affine in that state alone, and the event's times do not depend on any.
func (p Process) Slopes(i int) (slopes []expr.Expr, ok bool) {
	for _, v := range p.Events {
		if !v.Changes(i) {
			continue
		}
		slope := p.mean(expr.Diff(v.Set[i], expr.State(i)))
		rest := expr.Sub(p.mean(v.Set[i]), expr.Mul(slope, expr.State(i)))
		if slope.Uses(expr.OnState|expr.OnTime) || p.Reads(v.Set[i])&^system.Only(i) != 0 || rest.Contains(Unknown) ||
			system.TraitsOf(rest) != 0 || v.Trigger == system.Conditional || p.Reads(v.Timing...) != 0 {
			return nil, false
		}
		slopes = append(slopes, slope)
	}
	return slopes, true
}
