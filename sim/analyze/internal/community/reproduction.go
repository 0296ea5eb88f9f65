package community

import (
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"trophic/sim/analyze/internal/memo"
	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// Reproduction is R₀ for a state's group, in the community that Invasion takes: the spectral radius of FV⁻¹
// (van den Driessche and Watmough), where F holds the terms that are returned too. There is none unless the
// residents rest, nothing reads time, and the group would die out without those terms.
func (s *Solver) Reproduction(i int) (r0 number.Number, newTerms []expr.Expr) {
	group := s.Group(i)
	if group == 0 || s.web.transient {
		return number.Unknown(), nil
	}
	_, c := s.invasion(group)
	if c.Doubt == Pending {
		return number.Pending(), nil
	}
	if c.Doubt != None {
		return number.Unknown(), nil
	}
	c = s.fromStart(c)
	var g *generation
	if s.whole != nil && s.whole.dissipative && s.pool.Len() > fewPopulations {
		g = s.whole.face.generation(group) // one face serves for all of a large web
	} else {
		g = s.faceOf(c.Members).generation(group)
	}
	point, ok := s.rest(c, g.needs)
	if !ok || g.traits.Has(system.Switched) || g.forced(s.params) {
		return number.Unknown(), nil
	}
	machine := g.slopes.Borrow(s.params)
	defer g.slopes.Return(machine)
	return g.radius(machine.Eval(0, point, nil))
}

// generation is the terms of a group's equations on a face.
type generation struct {
	size     int
	terms    []term
	formulas []expr.Expr // the slope of each term, by each member
	slopes   *memo.Program
	needs    Set
	traits   system.Traits
}

// forced reports whether the slopes read time at these parameters: seasons of no amplitude are none.
func (g *generation) forced(params []float64) bool {
	values := map[expr.Expr]expr.Expr{}
	for i, v := range params {
		values[expr.Param(i)] = expr.Const(v)
	}
	return g.traits.Has(system.Forced) && system.TraitsOf(expr.Replace(g.formulas, values)...).Has(system.Forced)
}

type term struct {
	row     int
	formula expr.Expr
	linear  bool // it is a constant times a member
}

func (f *face) generation(group Set) *generation {
	type key Set
	return memo.Once(&f.cache, key(group), func() *generation {
		g, absent := &generation{size: group.Len()}, f.web.populations&^f.states&^group
		var slopes []expr.Expr
		for row, i := range group.List() {
			for _, formula := range termsOf(f.web.equations.Skeleton[i], expr.State(i), group) {
				t := term{row, formula, true}
				for j := range group.All() {
					t.linear = t.linear && !expr.Diff(formula, expr.State(j)).Uses(expr.OnState)
					slope := expr.Diff(f.web.without(absent, formula)[0], expr.State(j))
					slopes = append(slopes, f.pin(atZero(slope, group))[0])
				}
				g.terms = append(g.terms, t)
			}
		}
		g.formulas = slopes
		g.slopes, g.needs, g.traits = memo.Compile(slopes...), f.needsOf(slopes...), system.TraitsOf(slopes...)
		return g
	})
}

// termsOf splits an equation as its author would: x(b − d) and d(v − u) are two terms, but (1 − p)βSI and ay(1 − x) are one.
func termsOf(e, own expr.Expr, group Set) []expr.Expr {
	each := func(e expr.Expr, change func(expr.Expr) expr.Expr) (terms []expr.Expr) {
		for _, t := range termsOf(e, own, group) {
			terms = append(terms, change(t))
		}
		return terms
	}
	a, b := e.Arg(0), e.Arg(1)
	switch e.Op() {
	case expr.OpAdd:
		return append(termsOf(a, own, group), termsOf(b, own, group)...)
	case expr.OpSub:
		return append(termsOf(a, own, group), each(b, expr.Neg)...)
	case expr.OpNeg:
		return each(a, expr.Neg)
	case expr.OpDiv:
		return each(a, func(t expr.Expr) expr.Expr { return expr.Div(t, b) })
	case expr.OpMul:
		for range 2 {
			inGroup := system.StatesIn(b)&group != 0
			if len(termsOf(b, own, group)) > 1 && (a == own || inGroup && (a.Contains(own) || expr.Replace([]expr.Expr{b}, group.Zeros())[0] == expr.Zero)) {
				return each(b, func(t expr.Expr) expr.Expr { return expr.Mul(a, t) })
			}
			a, b = b, a
		}
	}
	return []expr.Expr{e}
}

// radius tries ever wider notions of what is new. A gain that is another member's loss is never new. Of the
// others, births and contacts come first, then linear gains that exceed their source's loss, and failing both, all.
func (g *generation) radius(slopes []float64) (number.Number, []expr.Expr) {
	n := g.size
	of := func(k int) []float64 { return slopes[k*n : (k+1)*n] }
	losses := make([]float64, n)
	for k, t := range g.terms {
		losses[t.row] -= min(of(k)[t.row], 0)
	}
	ranks := make([]int, len(g.terms))
	for k, t := range g.terms {
		from := slices.IndexFunc(of(k), func(slope float64) bool { return slope > 0 })
		moved := func(other term) bool { return other.row != t.row && other.formula == expr.Neg(t.formula) }
		switch {
		case from < 0 || slices.ContainsFunc(g.terms, moved):
		case !t.linear || from == t.row:
			ranks[k] = 1
		case of(k)[from] > losses[from]:
			ranks[k] = 2
		default:
			ranks[k] = 3
		}
	}
	for widest := 1; widest <= 2 || widest == 3 && !slices.Contains(ranks, 1) && !slices.Contains(ranks, 2); widest++ {
		gains, rest := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
		var counted []expr.Expr
		for k, t := range g.terms {
			into := rest
			if ranks[k] != 0 && ranks[k] <= widest {
				into, counted = gains, append(counted, t.formula)
			}
			floats.Add(into.RawRowView(t.row), of(k))
		}
		var next mat.Dense
		var eigen mat.Eigen
		if counted == nil || !number.TopEigenvalue(rest).Negative() || !(mat.Min(gains) >= 0) || next.Solve(rest, gains) != nil || !eigen.Factorize(&next, mat.EigenNone) {
			continue
		}
		radius := 0.0
		for _, v := range eigen.Values(nil) {
			radius = max(radius, cmplx.Abs(v))
		}
		return number.Number{Value: radius, Slack: number.Rounding * radius, Method: number.Eigenvalue}, counted
	}
	return number.Unknown(), nil
}
