package steady

import (
	"math"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/space"
	"trophic/sim/internal/system"
	"trophic/sim/phase"
)

// nearEnd is the share of a range at which its end is looked at. The very ends are often special.
const nearEnd = 1e-3 * math.Phi

func (f *family) findSpace() {
	middle := space.WithoutNoise(f.scenario)
	f.inflows, f.nonNegative, f.totals = middle.Inflows, middle.NonNegative, middle.Totals
	constraints, somewhere := slices.Clone(middle.Constraints), middle.NonNegative
	for _, share := range []float64{nearEnd, math.Sqrt2 / 6, math.Sqrt2 / 2, 1 - nearEnd} {
		other := space.WithoutNoise(f.at(f.share(share)))
		f.nonNegative, somewhere = f.nonNegative&other.NonNegative, somewhere|other.NonNegative
		f.totalsEnd = f.totalsEnd || len(other.Totals) != len(f.totals)
		constraints = slices.DeleteFunc(constraints, func(c space.Constraint) bool {
			return !slices.ContainsFunc(other.Constraints, func(d space.Constraint) bool { return c.Text == d.Text })
		})
		f.totalsMove = f.totalsMove || !slices.EqualFunc(f.totals, other.Totals, func(a, b system.Total) bool { return slices.Equal(a.Weights, b.Weights) })
	}
	free := f.mayBeNegative()
	f.keepSignsOfSliders(free)
	f.unbounded = somewhere &^ f.nonNegative & free
	var excesses []expr.Expr
	for _, c := range constraints {
		for k, r := range f.ranges {
			c.Excess = c.Excess.With(expr.Param(r.Param), expr.State(f.states+k))
		}
		excesses = append(excesses, c.Excess)
	}
	f.constraints = compileWithSizes(excesses).Machine(f.scenario.Params)
}

// totalsAt are the conserved totals at values of the free parameters.
func (f *family) totalsAt(values []float64) []system.Total {
	if f.totalsMove {
		if totals := f.sys.Totals(f.at(values).Params, f.scenario.Init); len(totals) == len(f.totals) {
			return totals
		}
	}
	return f.totals
}

// mayBeNegative are the states that nothing but a flow from outside holds above 0. They have no declared
// bound and no total, and are under no root, logarithm or fraction bar, which would be meant for a population.
func (f *family) mayBeNegative() system.Set {
	free := f.inflows.Closure(0)
	for _, t := range f.totals {
		free &^= t.States()
	}
	for i := range free.All() {
		reads := func(e expr.Expr) bool {
			return expr.Find(func(leaf expr.Expr) bool { return leaf == expr.State(i) }, e) != nil
		}
		restricts := func(e expr.Expr) bool {
			op := e.Op()
			return op == expr.OpDiv && reads(e.Arg(1)) || (op == expr.OpLog || op == expr.OpSqrt) && reads(e.Arg(0)) ||
				op == expr.OpPow && reads(e.Arg(0)) && !isNatural(e.Arg(1))
		}
		if f.scenario.Model.States[i].Domain.Low >= 0 || expr.Find(restricts, f.sys.Skeleton...) != nil {
			free &^= system.Only(i)
		}
	}
	return free
}

func isNatural(e expr.Expr) bool {
	return e.Op() == expr.OpConst && e.Value() >= 0 && e.Value() == math.Floor(e.Value())
}

// keepSignsOfSliders drops the bound of those given states that lose it at an end of a free parameter's slider,
// as x′ = p − 1 + x − x³ does. A narrow range then shows the branches that a wide one does.
func (f *family) keepSignsOfSliders(among system.Set) {
	for _, r := range f.ranges {
		p := f.scenario.Model.Params[r.Param]
		for _, share := range []float64{nearEnd, 1 - nearEnd} {
			if among&f.nonNegative != 0 {
				f.nonNegative &^= among &^ space.WithoutNoise(f.scenario.WithParam(r.Param, p.Min+share*(p.Max-p.Min))).NonNegative
			}
		}
	}
}

// sowBelowZero searches from a start at which the unbounded states are negative, since a search keeps to its start's side.
func (t *tracer) sowBelowZero() error {
	const values = 5 // a budget: each costs a global search
	if t.unbounded == 0 {
		return nil
	}
	for _, value := range t.spread(0, values, 0) {
		s := t.at([]float64{value})
		s.Init = slices.Clone(s.Init)
		for i := range t.unbounded.All() {
			s.Init[i] = -t.typical[i]
		}
		set, err := phase.Within(t.ctx, s, t.budget)
		if err != nil {
			return err
		}
		t.sow([]census{{value, set}}, false)
	}
	return nil
}
