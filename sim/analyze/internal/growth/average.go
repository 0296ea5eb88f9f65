package growth

import (
	"math"
	"slices"

	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
	"trophic/sim/internal/system"
)

// Split gives two formulas whose long-run means add up to that of e: one that reads only time and
// parameters, and the rest. A change to a death rate or a noise strength then leaves the costly average of the rest as it is.
func (p Process) Split(e expr.Expr) (fixed, varying expr.Expr) {
	if p.IsPlain() {
		return split(e)
	}
	each := []expr.Expr{e}
	if p.Shares != nil {
		each = p.InEachRegime(e)
	}
	known := make([]expr.Expr, len(each))
	for r, within := range each {
		steady, effects := p.apart(within)
		known[r], each[r] = split(steady)
		for k, effect := range effects {
			if v := p.Events[k]; v.Trigger == system.Periodic {
				if constant, rest := split(effect); !constant.Uses(expr.OnTime) {
					known[r], effect = expr.Add(known[r], expr.Div(constant, v.Timing[0])), rest
				}
			}
			each[r] = expr.Add(each[r], expr.Mul(Tick(k), effect))
		}
	}
	return p.blended(known), p.withoutLags(joined(each))
}

// apart separates what a formula does between events from what it does at each.
func (p Process) apart(e expr.Expr) (between expr.Expr, effects []expr.Expr) {
	for k := range p.Events {
		effects = append(effects, expr.Diff(e, Tick(k)))
	}
	return p.silenced(func(system.Event) bool { return true }, e)[0], effects
}

func split(e expr.Expr) (fixed, varying expr.Expr) {
	parts := map[expr.Expr][2]expr.Expr{}
	expr.Walk([]expr.Expr{e}, func(n expr.Expr) {
		a, b, op := parts[n.Arg(0)], parts[n.Arg(1)], n.Op()
		switch {
		case !n.Uses(expr.OnState):
			parts[n] = [2]expr.Expr{n, expr.Zero}
		case op == expr.OpAdd || op == expr.OpSub:
			parts[n] = [2]expr.Expr{expr.Apply(op, a[0], b[0]), expr.Apply(op, a[1], b[1])}
		case op == expr.OpNeg:
			parts[n] = [2]expr.Expr{expr.Neg(a[0]), expr.Neg(a[1])}
		case (op == expr.OpMul || op == expr.OpDiv) && b[1] == expr.Zero:
			parts[n] = [2]expr.Expr{expr.Apply(op, a[0], b[0]), expr.Apply(op, a[1], b[0])}
		case op == expr.OpMul && a[1] == expr.Zero:
			parts[n] = [2]expr.Expr{expr.Mul(a[0], b[0]), expr.Mul(a[0], b[1])}
		default:
			parts[n] = [2]expr.Expr{expr.Zero, n}
		}
	})
	return parts[e][0], parts[e][1]
}

// withoutLags has the present in each term that reads nothing but the states of one constant time ago, which leaves its mean as it is.
func (p Process) withoutLags(e expr.Expr) expr.Expr {
	if p.Delays == nil || !e.Uses(expr.OnPast) {
		return e
	}
	var lags []expr.Expr
	for _, leaf := range expr.FindOp(expr.OpPast, e) {
		lag := leaf
		if leaf.Index() < firstLeaf {
			lag = p.Delays[leaf.Index()].Lag
		}
		lags = append(lags, lag)
	}
	const moving = expr.OnState | expr.OnTime
	switch a, b, op := e.Arg(0), e.Arg(1), e.Op(); {
	case len(slices.Compact(lags)) == 1 && !lags[0].Uses(moving) && !e.Uses(expr.OnTime) && system.StatesIn(e) == 0:
		return p.Present([]expr.Expr{e})[0]
	case op == expr.OpNeg:
		return expr.Neg(p.withoutLags(a))
	case op == expr.OpAdd || op == expr.OpSub || (op == expr.OpMul || op == expr.OpDiv) && !b.Uses(moving) || op == expr.OpMul && !a.Uses(moving):
		return expr.Apply(op, p.withoutLags(a), p.withoutLags(b))
	}
	return e
}

// Smoothed is formulas without their leaves, for judging sizes and never for an answer: the past is
// the present, the regimes are blended, and a periodic event is spread over its period.
func (p Process) Smoothed(formulas ...expr.Expr) []expr.Expr {
	if p.IsPlain() {
		return formulas
	}
	with := map[expr.Expr]expr.Expr{Unknown: expr.Zero}
	for k, v := range p.Events {
		if v.Trigger == system.Periodic {
			with[Tick(k)] = expr.Div(expr.One, v.Timing[0])
		}
	}
	smooth := expr.Replace(p.Present(p.silenced(func(v system.Event) bool { return v.Trigger != system.Periodic }, formulas...)), with)
	for k, e := range smooth {
		smooth[k] = p.blended(p.InEachRegime(e))
	}
	return smooth
}

// Opened makes each delay, tick and draw one more state, so that a sign can be proved for all their
// values. It lists the formulas for each regime in turn. Ranges gives those states' ranges.
func (p Process) Opened(formulas []expr.Expr) (opened []expr.Expr, states int) {
	n, with := len(p.Names), map[expr.Expr]expr.Expr{}
	if p.IsPlain() {
		return formulas, n
	}
	open := func(leaf expr.Expr) { with[leaf] = expr.State(n + len(with)) }
	for k := range p.Delays {
		open(expr.Past(k))
	}
	for k := range p.Events {
		open(Tick(k))
	}
	for k := range p.Draws {
		open(draw.Leaf(k))
	}
	open(Unknown)
	for _, e := range formulas {
		opened = append(opened, expr.Replace(p.InEachRegime(e), with)...)
	}
	return opened, n + len(with)
}

// Ranges extends a box to the states of Opened.
func (p Process) Ranges(box []interval.Interval) []interval.Interval {
	if p.IsPlain() {
		return box
	}
	positive, anywhere := interval.Interval{Hi: math.Inf(1)}, interval.Interval{Lo: math.Inf(-1), Hi: math.Inf(1)}
	box = slices.Clip(box)
	for _, d := range p.Delays {
		box = append(box, box[d.State])
	}
	box = append(box, slices.Repeat([]interval.Interval{positive}, len(p.Events))...)
	for _, d := range p.Draws {
		box = append(box, [...]interval.Interval{draw.Normal: anywhere, draw.Uniform: {Hi: 1},
			draw.Exponential: positive, draw.Poisson: positive, draw.Binomial: positive}[d.Law])
	}
	return append(box, anywhere)
}
