package sde

import (
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/lanes"
	"trophic/sim/model"
)

const (
	// Heun's stages are this share of a step inside its ends, so that a discontinuity in t
	// that falls on the grid is on the right side of both.
	inset = 0x1p-24
	// Noise that depends on more states than this goes without its second derivatives.
	// Their number grows as the square of the states'.
	mostCurvedStates = 8
)

// scheme is one step of a method, as formulas of a frame's rows.
type scheme struct {
	*frame
	carried    int         // rows that a step updates
	increments []expr.Expr // ΔW, by motion
	edges      []edges     // by state
}

func newScheme(f *frame, method model.Method) *scheme {
	s := &scheme{frame: f, carried: f.rows()}
	if method == model.Auto {
		s.carried = 2*f.states() + f.members.Len() // a state with no logarithm has a peak, and a member a scale
	}
	for k := range f.sys.Motions() {
		s.increments = append(s.increments, expr.State(s.carried+k))
	}
	for i := range f.states() {
		s.edges = append(s.edges, f.edgesOf(i))
	}
	return s
}

// spec is the program for a step. Every method flags a value that is not finite.
func (s *scheme) spec(method model.Method) lanes.Spec {
	spec := lanes.Spec{Rows: s.carried + len(s.increments)}
	switch {
	case s.implicit:
		spec.Next, spec.Limits = s.lobatto()
	case method == model.Auto:
		spec.Next, spec.Limits = s.heun()
	default:
		spec.Next = s.rowsAt(s.firstOrder(method == model.Milstein))
	}
	for _, x := range spec.Next[:s.states()] {
		spec.Limits = append(spec.Limits, lanes.Limit{Value: x, Bound: largestNumber})
	}
	return spec
}

// firstOrder is the Euler–Maruyama step y + ah + Σₖ bₖΔWₖ, with Milstein's term if asked
// (Kloeden and Platen, "Numerical Solution of Stochastic Differential Equations", 10.2 and 10.3).
func (s *scheme) firstOrder(milstein bool) []expr.Expr {
	next := make([]expr.Expr, s.states())
	for i := range next {
		y := sum(s.position(i), expr.Mul(s.drift[i], s.length()), dot(s.noise[i], s.increments))
		if milstein {
			y = expr.Add(y, s.milsteinTerm(i))
		}
		next[i] = s.edges[i].hold(y)
	}
	return next
}

// heun is the step ŷ = y + a(y)h + Σₖ bₖΔWₖ, y′ = ŷ + ½(a(ŷ) − a(y))h, with b taken at
// the step's middle. Where b depends on y, y′ gains Milstein's term and ½ Σₖ L⁰bₖ h ΔWₖ.
// It has weak order 2 and strong order 1 if the noise is commutative, and else 1 and ½.
func (s *scheme) heun() (next []expr.Expr, limits []lanes.Limit) {
	n, h := s.states(), s.length()
	before := s.at(s.drift, inset, nil)
	draws := s.drawsNearEdges(before)
	trial, moves := make([]expr.Expr, n), make([]expr.Expr, n)
	for i := range n {
		moves[i] = expr.Add(expr.Mul(before[i], h), dot(s.at(s.noise[i], 0.5, nil), s.increments))
		trial[i] = s.edges[i].hold(draws[i].or(expr.Add(s.position(i), moves[i])))
	}
	after := s.at(s.drift, 1-inset, trial)
	final, corrections := make([]expr.Expr, n), make([]expr.Expr, n)
	for i := range n {
		corrections[i] = expr.Mul(times(0.5, h), expr.Sub(after[i], before[i]))
		varying := s.at([]expr.Expr{expr.Add(s.milsteinTerm(i), s.noiseDriftTerm(i))}, 0.5, nil)[0]
		final[i] = s.edges[i].hold(draws[i].or(sum(trial[i], corrections[i], varying)))
	}
	return s.checked(trial, final, moves, corrections)
}

// checked gives the rows after a step to final, and the limits within which its errors must stay.
func (s *scheme) checked(trial, final, moves, errors []expr.Expr) (next []expr.Expr, limits []lanes.Limit) {
	tolerance := s.tolerance(trial)
	var peaks []expr.Expr
	for i := range final {
		if s.guarded.Has(i) {
			var limit lanes.Limit
			final[i], limit = s.guard(final[i])
			limits = append(limits, limit)
		}
		bound := tolerance
		if !s.isLog(i) {
			peak := expr.State(s.peakRow(i))
			if len(s.edges[i]) > 0 {
				limits = append(limits, s.spreadLimit(i, peak))
			}
			peak = larger(peak, larger(expr.Abs(s.position(i)), expr.Abs(trial[i])))
			peaks = append(peaks, peak)
			bound = expr.Mul(tolerance, sum(peak, times(moveWeight, expr.Abs(moves[i])), expr.Const(smallestScale)))
		}
		limits = append(limits, lanes.Limit{Value: errors[i], Bound: bound})
	}
	scales := slices.Repeat([]expr.Expr{expr.Zero}, s.members.Len())
	return slices.Concat(s.rowsAt(final), peaks, scales), append(limits, s.rateLimit(), s.switchLimit(trial))
}

// along is Lₗ e = Σⱼ bⱼₗ ∂e/∂yⱼ, the change of e that motion l causes.
func (s *scheme) along(l int, g gradient) expr.Expr {
	total := expr.Zero
	for _, j := range g.states() {
		total = expr.Add(total, expr.Mul(s.noise[j][l], g[j]))
	}
	return total
}

// milsteinTerm is ½ Σₖₗ Lₗbᵢₖ (ΔWₖΔWₗ − δₖₗh). Next to the zero of a root, where the
// series that it comes from diverges, a coefficient is dropped.
func (s *scheme) milsteinTerm(i int) expr.Expr {
	const largestRatio = 2 // of a term to the noise that it corrects; beyond about 1, it is no correction
	total := expr.Zero
	for k, b := range s.noise[i] {
		if b == expr.Zero { // as nearly all are where each of many states has its own motion
			continue
		}
		g := s.gradient(b)
		for l := range s.increments {
			slope := s.along(l, g)
			if slope == expr.Zero {
				continue
			}
			if hasRoot(slope) {
				slope = within(slope, expr.Mul(expr.Abs(b), expr.Div(expr.Const(largestRatio), sqrt(s.length()))))
			}
			product := expr.Mul(s.increments[k], s.increments[l])
			if k == l {
				product = expr.Sub(product, s.length())
			}
			total = expr.Add(total, expr.Mul(slope, product))
		}
	}
	return times(0.5, total)
}

// noiseDriftTerm is ½ Σₖ L⁰bᵢₖ h ΔWₖ, where L⁰ = Σⱼ aⱼ∂ⱼ + ½ Σⱼₘ (b bᵀ)ⱼₘ ∂ⱼ∂ₘ.
func (s *scheme) noiseDriftTerm(i int) expr.Expr {
	changes := slices.Clone(s.noise[i])
	for k, b := range s.noise[i] {
		if b == expr.Zero {
			continue
		}
		g, rate := s.gradient(b), expr.Zero
		for _, j := range g.states() {
			rate = expr.Add(rate, expr.Mul(s.drift[j], g[j]))
			if len(g) > mostCurvedStates {
				continue
			}
			second := s.gradient(g[j])
			for l, bj := range s.noise[j] {
				rate = expr.Add(rate, times(0.5, expr.Mul(bj, s.along(l, second))))
			}
		}
		changes[k] = expr.Mul(times(0.5, s.length()), rate)
		if hasRoot(rate) {
			changes[k] = within(changes[k], expr.Abs(b))
		}
	}
	return dot(changes, s.increments)
}
