package sde

import (
	"math"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

const (
	// Within so many standard deviations of an edge, a step is drawn by its moments.
	// From further off, a step ends beyond it with a chance of 1e-9.
	edgeReach = 6
	// Andersen's draw turns from quadratic to exponential at this variance / mean².
	// Either draw is valid between 1 and 2, and this is the middle.
	exponentialFrom = 1.5
	// A barrier that is watched once a step is in effect this many standard deviations
	// further off: Broadie, Glasserman and Kou, "A continuity correction for discrete barrier options".
	overshoot = 0.5826
	// The drift's slope changes a step's variance by at most this share.
	// The correction is of first order, and this keeps the variance positive.
	mostStretch = 0.5
)

// edge is a value at which a state's noise vanishes like a root, as √x does at 0.
// A path can reach it, but cannot pass it unless the drift carries it over.
type edge struct {
	at    expr.Expr
	side  expr.Expr // 1 if the state is above it, else −1
	holds expr.Expr // whether the drift there keeps the state on that side
}

// edges are those of one state.
type edges []edge

func (f *frame) edgesOf(i int) (found edges) {
	x, isAbsorbed := expr.State(i), f.sys.Kinds[i] == system.Absorbed
	var places []expr.Expr
	if f.coordinates[i] == plain && hasRoot(f.sys.Noise[i]...) {
		places = commonZeros(f.sys.Noise[i], x)
	}
	if isAbsorbed && !slices.Contains(places, expr.Zero) {
		places = append(places, expr.Zero)
	}
	for _, at := range places {
		push, offset := f.drift[i].With(x, at), expr.Sub(x, at)
		if isAbsorbed && at == expr.Zero {
			push = expr.Zero
		}
		side := expr.If(less(expr.If(offset, offset, push), expr.Zero), expr.Const(-1), expr.One)
		found = append(found, edge{at, side, atMost(expr.Zero, expr.Mul(side, push))})
	}
	return found
}

// commonZeros lists values of x at which all the formulas are 0, whatever the other states.
func commonZeros(formulas []expr.Expr, x expr.Expr) []expr.Expr {
	formulas = slices.DeleteFunc(slices.Clone(formulas), func(e expr.Expr) bool { return e == expr.Zero })
	common := zeros(formulas[0], x)
	for _, e := range formulas[1:] {
		others := zeros(e, x)
		common = slices.DeleteFunc(common, func(zero expr.Expr) bool { return !slices.Contains(others, zero) })
	}
	return common
}

// zeros finds 0 itself, and the zeros of e's linear factors.
func zeros(e, x expr.Expr) []expr.Expr {
	switch e.Op() {
	case expr.OpMul:
		found := zeros(e.Arg(0), x)
		if e.Arg(1) == e.Arg(0) {
			return found
		}
		return append(found, slices.DeleteFunc(zeros(e.Arg(1), x), func(zero expr.Expr) bool { return slices.Contains(found, zero) })...)
	case expr.OpDiv, expr.OpNeg, expr.OpSqrt, expr.OpAbs, expr.OpPow:
		return zeros(e.Arg(0), x)
	case expr.OpMax:
		if k := slices.Index(e.Args(), expr.Zero); k >= 0 {
			return zeros(e.Arg(1-k), x)
		}
	}
	const moving = expr.OnState | expr.OnTime
	switch offset, slope := e.With(x, expr.Zero), expr.Diff(e, x); {
	case offset == expr.Zero:
		return []expr.Expr{expr.Zero}
	case slope != expr.Zero && !slope.Uses(moving) && !offset.Uses(moving):
		return []expr.Expr{expr.Neg(expr.Div(offset, slope))}
	}
	return nil
}

// distance is how far y is from the edge, on the state's side.
func (e edge) distance(y expr.Expr) expr.Expr { return expr.Mul(e.side, expr.Sub(y, e.at)) }

// hold stops y at the edges.
func (all edges) hold(y expr.Expr) expr.Expr {
	for _, e := range all {
		y = expr.If(expr.Mul(e.holds, less(e.distance(y), expr.Zero)), e.at, y)
	}
	return y
}

func (all edges) nearest(x expr.Expr) edge {
	best := all[0]
	for _, e := range all[1:] {
		nearer := less(e.distance(x), best.distance(x))
		best = edge{expr.If(nearer, e.at, best.at), expr.If(nearer, e.side, best.side), expr.If(nearer, e.holds, best.holds)}
	}
	return best
}

// draw is a step that takes the place of the scheme's near an edge.
type draw struct{ near, value expr.Expr }

func (d draw) or(far expr.Expr) expr.Expr { return expr.If(d.near, d.value, far) }

// drawsNearEdges gives each state's step the mean and variance of the midpoint rule.
// Stopping a normal step at the edge would instead raise the mean.
func (s *scheme) drawsNearEdges(drift []expr.Expr) []draw {
	h := s.length()
	middle := make([]expr.Expr, s.states())
	for i := range middle {
		middle[i] = s.edges[i].hold(expr.Add(s.position(i), expr.Mul(times(0.5, h), drift[i])))
	}
	draws := slices.Repeat([]draw{{expr.Zero, expr.Zero}}, s.states())
	for i, all := range s.edges {
		if len(all) == 0 || !s.isNoisy(i) {
			continue
		}
		e := all.nearest(s.position(i))
		terms := s.at(append([]expr.Expr{s.drift[i]}, s.noise[i]...), 0.5, middle)
		a, b := terms[0], terms[1:]
		mean := larger(e.distance(expr.Add(s.position(i), expr.Mul(h, a))), expr.Zero)
		variance := expr.Mul(h, sumOfSquares(b))
		z := expr.Div(expr.Mul(e.side, dot(b, s.increments)), sqrt(variance))
		// Over the rest of the step, the drift stretches or shrinks what the noise has done.
		stretch := s.at([]expr.Expr{expr.Mul(h, expr.Diff(s.drift[i], s.position(i)))}, 0.5, middle)[0]
		variance = expr.Mul(variance, expr.Add(expr.One, within(stretch, expr.Const(mostStretch))))
		draws[i] = draw{
			near:  expr.Mul(e.holds, less(square(mean), times(edgeReach*edgeReach, variance))),
			value: expr.If(s.touchesZero(i), expr.Zero, expr.Add(e.at, expr.Mul(e.side, quadraticExponential(mean, variance, z)))),
		}
	}
	return draws
}

// touchesZero reports whether a state that Stratonovich noise absorbs gets to 0
// within the step. Its moments cannot tell, since Itô's correction pushes it off again.
// Where the noise b grows as |x|^γ, |x|^(1−γ) is a Brownian motion, for which 0 is
// |x|/((1 − γ)b) units away.
func (s *scheme) touchesZero(i int) expr.Expr {
	if s.sys.Kinds[i] != system.Absorbed || s.sys.Drift[i] == s.sys.Skeleton[i] {
		return expr.Zero
	}
	x, b := s.position(i), s.at(s.noise[i], 0.5, nil)
	variance := sumOfSquares(b)
	power := expr.Div(expr.Mul(x, expr.Diff(variance, x)), times(2, variance))
	away := expr.Mul(expr.Div(x, expr.Abs(x)), dot(b, s.increments))
	towards := expr.Sub(times(overshoot, sqrt(expr.Mul(s.length(), variance))), away)
	return expr.Mul(less(power, expr.One), less(expr.Abs(x), expr.Mul(expr.Sub(expr.One, power), towards)))
}

// quadraticExponential turns a standard normal z into a number that is never negative
// and has the given mean and variance, as in Andersen, "Efficient simulation of the
// Heston stochastic volatility model". It is a scaled (b + z)² while the variance
// is small, and else 0 or an exponential variable.
func quadraticExponential(mean, variance, z expr.Expr) expr.Expr {
	c := times(2, expr.Div(square(mean), variance))
	excess := expr.Sub(c, expr.One)
	shiftSquared := expr.Add(excess, sqrt(expr.Mul(c, excess)))
	quadratic := expr.Div(expr.Mul(mean, square(expr.Add(sqrt(shiftSquared), z))), expr.Add(expr.One, shiftSquared))

	positive, tail := expr.Div(c, expr.Add(expr.One, times(0.5, c))), normalTail(z)
	exponential := expr.Mul(expr.Div(mean, positive), expr.Apply(expr.OpLog, expr.Div(positive, tail)))
	return expr.If(less(expr.Const(2/exponentialFrom), c), quadratic, expr.If(less(tail, positive), exponential, expr.Zero))
}

// normalTail is P(Z > z) to within 1e-7, by formula 26.2.17 of Abramowitz and Stegun.
// Unlike erf, it needs only operations that have vector kernels.
func normalTail(z expr.Expr) expr.Expr {
	t := expr.Div(expr.One, expr.Add(expr.One, times(0.2316419, expr.Abs(z))))
	series := expr.Zero
	for _, c := range []float64{1.330274429, -1.821255978, 1.781477937, -0.356563782, 0.319381530} {
		series = expr.Mul(t, expr.Add(series, expr.Const(c/math.Sqrt(2*math.Pi))))
	}
	tail := expr.Mul(series, expr.Apply(expr.OpExp, times(-0.5, square(z))))
	return expr.If(less(z, expr.Zero), expr.Sub(expr.One, tail), tail)
}
