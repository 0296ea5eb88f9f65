package sde

import (
	"trophic/sim/internal/expr"
	"trophic/sim/internal/lanes"
	"trophic/sim/internal/lists"
	"trophic/sim/internal/sparse"
)

const (
	// Newton's method takes so many steps. The second puts a fast state on a curved slow manifold, and the third shows whether it did.
	newtonSteps = 3
	// The last counts this many times as much as Heun's correction, since it is an error, and not a bound on one.
	newtonWeight = 16
	// The slope of a root counts as 0 above this, as at its zero. Any vast slope would do whose cube is still a float.
	steepestRoot = 1e100
)

// lobatto is the implicit form of Heun's step, Lobatto IIIC with two stages, which damps fast modes however long the step is.
// With g the noise's move as in heun, and aₖ the drift at y + Zₖ, at the step's start and end,
//
//	Z₁ = ½h(a₁ − a₂), Z₂ = ½h(a₁ + a₂) + g, y′ = y + Z₂.
//
// For Z = Z₁ + iZ₂ and α = (1 + i)/2 that is Z = αh(a₁ + ia₂) + ig, so Newton's method needs one matrix, I − αhJ.
// Z₁ is minus Heun's correction for a slow state, and for a fast one its distance from where it is drawn to.
func (s *scheme) lobatto() (next []expr.Expr, limits []lanes.Limit) {
	n, h := s.states(), s.length()
	matrix := s.newtonMatrix()
	// What a step makes of the drift. A fast state's own is huge at the least distance from its slow manifold.
	slow := *s.frame
	slow.drift = lists.Convert(matrix.solve(lists.Convert(s.drift, fromReal)), func(z complexExpr) expr.Expr { return z.re })
	damped := &scheme{&slow, s.carried, s.increments, s.edges}
	draws := s.drawsNearEdges(slow.drift)
	kicks, z := make([]expr.Expr, n), make([]complexExpr, n)
	for i := range n {
		kick := sum(dot(s.noise[i], s.increments), s.milsteinTerm(i), damped.noiseDriftTerm(i))
		drawn := draw{draws[i].near, expr.Sub(draws[i].value, expr.Add(s.position(i), expr.Mul(h, slow.drift[i])))}
		kicks[i], z[i] = drawn.or(s.at([]expr.Expr{kick}, 0.5, nil)[0]), fromReal(expr.Zero)
	}
	var starts, ends []expr.Expr // nil is the present point
	var corrections []complexExpr
	for range newtonSteps {
		first, second, residuals := s.at(s.drift, inset, starts), s.at(s.drift, 1-inset, ends), make([]complexExpr, n)
		for i := range n {
			moves := complexExpr{expr.Mul(times(0.5, h), expr.Sub(first[i], second[i])), expr.Add(expr.Mul(times(0.5, h), expr.Add(first[i], second[i])), kicks[i])}
			residuals[i] = moves.minus(z[i])
		}
		corrections, starts, ends = matrix.solve(residuals), make([]expr.Expr, n), make([]expr.Expr, n)
		for i := range n {
			z[i] = complexExpr{expr.Add(z[i].re, corrections[i].re), expr.Add(z[i].im, corrections[i].im)}
			starts[i], ends[i] = s.edges[i].hold(expr.Add(s.position(i), z[i].re)), s.edges[i].hold(expr.Add(s.position(i), z[i].im))
		}
	}
	final, moves, errors := make([]expr.Expr, n), make([]expr.Expr, n), make([]expr.Expr, n)
	for i := range n {
		final[i], moves[i] = s.edges[i].hold(draws[i].or(ends[i])), z[i].im
		errors[i] = expr.Add(expr.Abs(z[i].re), times(newtonWeight, expr.Abs(corrections[i].im)))
	}
	next, limits = s.checked(ends, final, moves, errors)
	return next, append(limits, s.explicitLimits(matrix, draws)...)
}

// explicitLimits keep resolved what the implicit step would get wrong unnoticed: a mode that grows, which makes
// a pivot's real part 1 − hλ/2, and a fast state next to its edge, where its step is drawn explicitly.
func (s *scheme) explicitLimits(m *newtonMatrix, draws []draw) (limits []lanes.Limit) {
	reach := expr.Mul(s.own(resolutionParam), s.own(rejectionParam))
	for i, pivot := range m.pivots {
		growth := times(2, larger(expr.Sub(expr.One, pivot.re), expr.Zero))
		if hasRoot(growth) {
			growth = expr.Mul(s.aboveMinStep(), growth)
		}
		decay := expr.Zero
		if slope := s.slope(s.drift[i], i); !hasRoot(slope) {
			decay = expr.If(draws[i].near, expr.Mul(s.length(), slope), expr.Zero)
		}
		limits = append(limits, lanes.Limit{Value: growth, Bound: reach}, lanes.Limit{Value: decay, Bound: reach})
	}
	return limits
}

// newtonMatrix is the LU factors of I − αhJ, as sparse.Factor leaves them, but as formulas.
type newtonMatrix struct {
	plan            *sparse.Plan
	factors, pivots []complexExpr // by slot; by state
}

// jacobian is the drift's, by rows.
func (f *frame) jacobian() []gradient {
	rows := lists.Convert(f.drift, f.gradient)
	for _, row := range rows {
		for j, slope := range row {
			if hasRoot(slope) {
				row[j] = within(slope, expr.Const(steepestRoot))
			}
		}
	}
	return rows
}

func (f *frame) newtonMatrix() *newtonMatrix {
	jacobian := f.jacobian()
	plan := sparse.NewPlan(lists.Convert(jacobian, gradient.states))
	values, pivots := make([]complexExpr, plan.Slots), make([]complexExpr, f.states())
	for slot := range values {
		values[slot] = fromReal(expr.Const(expr.Truth(slot < f.states())))
	}
	for i, row := range jacobian {
		for j, slope := range row {
			half := expr.Mul(times(0.5, f.length()), slope)
			values[plan.Slot(i, j)] = values[plan.Slot(i, j)].minus(complexExpr{half, half})
		}
	}
	for _, pivot := range plan.Pivots {
		pivots[pivot.Row], values[pivot.Row] = values[pivot.Row], values[pivot.Row].inverse()
		for b, below := range pivot.Below {
			values[below.Slot] = values[below.Slot].times(values[pivot.Row])
			for r, right := range pivot.Right {
				slot := pivot.Updates[b*len(pivot.Right)+r]
				values[slot] = values[slot].minus(values[below.Slot].times(values[right.Slot]))
			}
		}
	}
	return &newtonMatrix{plan, values, pivots}
}

// solve overwrites b with the solution, and returns it.
func (m *newtonMatrix) solve(b []complexExpr) []complexExpr {
	pivots := m.plan.Pivots
	for _, pivot := range pivots {
		for _, below := range pivot.Below {
			b[below.Index] = b[below.Index].minus(m.factors[below.Slot].times(b[pivot.Row]))
		}
	}
	for k := len(pivots) - 1; k >= 0; k-- {
		i := pivots[k].Row
		for _, right := range pivots[k].Right {
			b[i] = b[i].minus(m.factors[right.Slot].times(b[right.Index]))
		}
		b[i] = b[i].times(m.factors[i])
	}
	return b
}

type complexExpr struct{ re, im expr.Expr }

func fromReal(e expr.Expr) complexExpr { return complexExpr{e, expr.Zero} }

func (a complexExpr) minus(b complexExpr) complexExpr {
	return complexExpr{expr.Sub(a.re, b.re), expr.Sub(a.im, b.im)}
}

func (a complexExpr) times(b complexExpr) complexExpr {
	return complexExpr{expr.Sub(expr.Mul(a.re, b.re), expr.Mul(a.im, b.im)), expr.Add(expr.Mul(a.re, b.im), expr.Mul(a.im, b.re))}
}

func (a complexExpr) inverse() complexExpr {
	scale := expr.Div(expr.One, expr.Add(square(a.re), square(a.im)))
	return complexExpr{expr.Mul(a.re, scale), expr.Neg(expr.Mul(a.im, scale))}
}
