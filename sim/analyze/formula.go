package analyze

import (
	"math"
	"slices"

	"trophic/sim/analyze/internal/community"
	"trophic/sim/analyze/internal/memo"
	"trophic/sim/analyze/internal/number"
	"trophic/sim/analyze/internal/season"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/space"
	"trophic/sim/internal/system"
	"trophic/sim/model"
	"trophic/sim/phase"
)

// equilibriumSlack is the relative error of an equilibrium's coordinates.
// It is a margin of ten over the last step of Newton's method in package roots.
const equilibriumSlack = 1e-12

// formula is a compiled model.Formula, or the argument of a term.
type formula struct {
	program       *memo.Program // its value and size
	terms         []int         // those that it reads
	atEquilibrium bool          // it reads an equilibrium, directly or not

	// For the argument of a term, the terms that it reads become parameters after the model's.
	closed expr.Expr
	signal *season.Signal // if it reads no state
}

func compile(m *model.Model, e expr.Expr, argument bool) *formula {
	type key struct {
		model    *model.Model
		e        expr.Expr
		argument bool
	}
	return system.Cached(m.System(), key{m, e, argument}, func() *formula {
		f, asParams := &formula{}, map[expr.Expr]expr.Expr{}
		expr.Walk([]expr.Expr{e}, func(n expr.Expr) {
			if n.Op() == expr.OpInput {
				asParams[n] = expr.Param(len(m.Params) + len(f.terms))
				f.terms = append(f.terms, n.Index())
				f.atEquilibrium = f.atEquilibrium || readsEquilibrium(m, n.Index())
			}
		})
		if !argument {
			f.program = memo.Compile(e, expr.Size(e))
			return f
		}
		f.closed = expr.Replace([]expr.Expr{e}, asParams)[0]
		if !e.Uses(expr.OnState) {
			f.signal = season.Compile(f.closed)
		}
		return f
	})
}

func readsEquilibrium(m *model.Model, term int) bool {
	t := m.Terms()[term]
	return t.Kind == model.Equilibrium || t.Of().Valid() && compile(m, t.Of(), true).atEquilibrium
}

// positive lists the equilibria at which every population is present, the stable ones first.
func (a *analysis) positive() *phase.Set {
	if a.points == nil {
		present := make([]bool, len(a.s.Init))
		for i := range present {
			present[i] = a.hasFate(i)
		}
		set := a.equilibria(present)
		rank := map[phase.Stability]int{phase.Stable: -1}
		set.Points = slices.SortedStableFunc(slices.Values(set.Points), func(p, q phase.Equilibrium) int { return rank[p.Stability] - rank[q.Stability] })
		a.points = &set
	}
	return a.points
}

// value evaluates a formula at the given positive equilibrium. told is false if
// it rests on a term that could not be found; otherwise a NaN means that it has no value.
func (a *analysis) value(formula model.Formula, at int) (n number.Number, told bool) {
	f := compile(a.s.Model, formula.Expr(), false)
	machine := f.program.Borrow(a.s.Params)
	defer f.program.Return(machine)
	if f.atEquilibrium && len(a.positive().Points) == 0 {
		return number.Unknown(), a.positive().Complete
	}
	var inputs []float64
	if len(f.terms) > 0 {
		inputs = make([]float64, len(a.s.Model.Terms()))
	}
	n, told = a.propagate(f.terms, at, func(values []float64) number.Number {
		for k, term := range f.terms {
			inputs[term] = values[k]
		}
		out := machine.Eval(0, a.s.Init, inputs)
		return number.Rounded(out[0], out[1])
	})
	return n, told
}

// propagate computes a function of some terms, and adds what their errors do to it.
func (a *analysis) propagate(terms []int, at int, compute func(values []float64) number.Number) (n number.Number, told bool) {
	values := make([]float64, len(terms))
	for k, term := range terms {
		t := a.term(term, at)
		if !t.Known() {
			return t, false
		}
		values[k] = t.Value
	}
	n = compute(values)
	for k, term := range terms {
		t := a.term(term, at)
		effect := func(shift float64) float64 {
			if shift == 0 {
				return 0
			}
			values[k] = t.Value + shift
			change := math.Abs(compute(values).Value - n.Value)
			values[k] = t.Value
			if math.IsNaN(change) {
				return 0
			}
			return change
		}
		n.Error, n.Slack = n.Error+effect(t.Error), n.Slack+effect(t.Slack)
	}
	return n, true
}

func (a *analysis) term(k, at int) number.Number {
	if at > 0 && !readsEquilibrium(a.s.Model, k) {
		at = 0
	}
	for len(a.terms) <= at {
		a.terms = append(a.terms, make([]*number.Number, len(a.s.Model.Terms())))
	}
	if a.terms[at][k] == nil {
		n := a.findTerm(a.s.Model.Terms()[k], at)
		a.terms[at][k] = &n
	}
	return *a.terms[at][k]
}

func (a *analysis) findTerm(t model.Term, at int) number.Number {
	switch t.Kind {
	case model.Equilibrium:
		x := a.positive().Points[at].Point[t.State]
		return number.Number{Value: x, Slack: equilibriumSlack * math.Abs(x)}
	case model.InvasionRate:
		rate, _ := a.invasion(t.State)
		return rate
	case model.ReproductionNumber:
		r0, _ := a.reproduction(t.State)
		return r0
	case model.LongRunMean:
		return a.mean(t.State, true)
	}
	f := compile(a.s.Model, t.Of(), true)
	n, _ := a.propagate(f.terms, at, func(values []float64) number.Number {
		params := a.s.Params
		if len(values) > 0 {
			params = slices.Concat(params, values)
		}
		if f.signal == nil {
			return a.auxiliaryMean(f.closed, params)
		}
		return f.signal.Limit(func(s *season.Signal) number.Number {
			switch t.Kind {
			case model.Infimum:
				return s.Range(params)[0]
			case model.Supremum:
				return s.Range(params)[1]
			}
			return s.Mean(params)
		})
	})
	return n
}

// auxiliaryMean analyses the auxiliary system like any other, so the mean is
// exact where its states die out or it needs only one of them.
func (a *analysis) auxiliaryMean(e expr.Expr, params []float64) number.Number {
	auxiliary := a.s.Model.Auxiliary()
	sys := auxiliary.System().At(a.s.Params, auxiliary.Init)
	solver := a.newSolver(sys, community.Setting{Params: params, Start: auxiliary.Init, Space: space.New(sys, params, auxiliary.Init, nil), Extra: e})
	if solver == nil {
		return number.Unknown()
	}
	solver.SampleMeans, a.auxiliaries = true, append(a.auxiliaries, solver)
	return solver.Average()
}
