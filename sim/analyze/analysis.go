package analyze

import (
	"cmp"
	"context"
	"slices"

	"trophic/sim/analyze/internal/community"
	"trophic/sim/analyze/internal/growth"
	"trophic/sim/analyze/internal/memo"
	"trophic/sim/analyze/internal/number"
	"trophic/sim/analyze/internal/simulate"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/space"
	"trophic/sim/internal/system"
	"trophic/sim/model"
	"trophic/sim/phase"
)

// handled are the traits of the processes whose long run is found here. Any other is undecided.
var handled = system.Diffusive | system.Forced | system.Switched | growth.Beyond

// analysis is the work on one scenario. Everything in it is found when first asked for.
type analysis struct {
	ctx    context.Context
	s      model.Scenario
	effort Effort
	sys    *system.System // the model's, with the kinds of state that hold at these parameters

	start []float64 // the scenario's, or where the last event at a listed time leaves the states
	since float64   // the time of that event

	space       *space.Space
	solver      *community.Solver
	quiet       *community.Solver // of the model without noise
	auxiliaries []*community.Solver

	points *phase.Set         // the positive equilibria
	terms  [][]*number.Number // by equilibrium, then term
}

func newAnalysis(ctx context.Context, s model.Scenario, effort Effort) *analysis {
	a := &analysis{ctx: ctx, s: s, effort: effort, sys: s.System(), start: s.Init}
	a.passListedEvents()
	a.space = space.From(s.Model, a.sys, s.Params, a.start)
	return a
}

// hasFate reports whether state i stays non-negative.
func (a *analysis) hasFate(i int) bool { return a.space.Box[i].Lo >= 0 }

// newSolver returns nil for a system with too many states, or a trait that is not handled.
func (a *analysis) newSolver(sys *system.System, setting community.Setting) *community.Solver {
	if len(setting.Start) > system.MostStates || !sys.Traits(setting.Params).Within(handled) || !community.Covers(sys, setting.Params) {
		return nil
	}
	setting.Seed, setting.Effort = a.s.Seed, min(simulate.Effort(a.effort), simulate.Full)
	return community.NewSolver(a.ctx, sys, setting)
}

// communities is the solver of the model's own equations, or nil if there is none.
func (a *analysis) communities() *community.Solver {
	if a.solver == nil {
		a.solver = a.newSolver(a.sys, community.Setting{Params: a.s.Params, Start: a.start, Space: a.space, Equilibria: a.equilibriaOf, Stable: a.stable})
	}
	return a.solver
}

// reproduction is R₀ for a state's group, which is that of the model without noise.
func (a *analysis) reproduction(i int) (number.Number, []expr.Expr) {
	if a.s.Traits().Has(growth.Beyond) {
		return number.Unknown(), nil // the next generation is that of differential equations
	}
	if a.quiet == nil && a.s.RandomEquations() {
		sys := a.sys.Quiet().At(a.s.Params, a.s.Init)
		// The residents must rest, which a short search shows as well as a long one.
		brief := *a
		brief.effort = min(a.effort, Rough)
		a.quiet = brief.newSolver(sys, community.Setting{Params: a.s.Params, Start: a.s.Init, Space: space.WithoutNoise(a.s), Equilibria: a.equilibriaOf})
	}
	if a.communities() == nil {
		return number.Unknown(), nil
	}
	return cmp.Or(a.quiet, a.solver).Reproduction(i)
}

func (a *analysis) fate(i int) community.Verdict {
	switch {
	case a.communities() != nil:
		return a.solver.Fate(i)
	case len(a.s.Init) > system.MostStates:
		return community.Verdict{Fate: model.Undecided, Doubt: community.TooMany}
	}
	return community.Verdict{Fate: model.Undecided, Doubt: community.Unhandled}
}

func (a *analysis) invasion(i int) (number.Number, system.Set) {
	if a.communities() == nil || !a.hasFate(i) {
		return number.Unknown(), 0
	}
	return a.solver.Invasion(i)
}

func (a *analysis) mean(i int, sample bool) number.Number {
	if a.communities() == nil {
		return number.Unknown()
	}
	a.solver.SampleMeans = sample
	return a.solver.Mean(i)
}

func (a *analysis) equilibriaOf(present system.Set) (anchors []community.Anchor) {
	marks := make([]bool, len(a.s.Init))
	for i := range present.All() {
		marks[i] = true
	}
	for _, e := range a.equilibria(marks).Points {
		anchors = append(anchors, community.Anchor{Point: e.Point, Stable: e.Stability == phase.Stable})
	}
	return anchors
}

// stable lists the stable equilibria that a short search finds.
func (a *analysis) stable() (points [][]float64) {
	// Some milliseconds, which is enough for every face of a few species.
	operations := map[bool]int{true: 100_000, false: 2_000_000}[a.effort == Quick]
	set, _ := phase.Within(a.ctx, a.s, operations) // the context's error is reported by the caller
	for _, e := range set.Points {
		if e.Stability == phase.Stable && e.Kind != phase.Virtual {
			points = append(points, e.Point)
		}
	}
	return points
}

// equilibria lists those on a face that are not virtual. Noise does not move them.
func (a *analysis) equilibria(present []bool) phase.Set {
	type key struct{}
	sys := a.s.Model.System()
	table := system.Cached(sys, key{}, func() *memo.Table[phase.Set] { return memo.New[phase.Set](sys.Skeleton...) })
	others := slices.Clone(a.s.Init)
	for i, in := range present {
		if in {
			others = append(others, float64(i))
		}
	}
	return table.Get(a.s.Params, others, func() (phase.Set, bool) {
		set, err := phase.OnFace(a.ctx, a.s, present)
		set.Points = slices.DeleteFunc(set.Points, func(e phase.Equilibrium) bool { return e.Kind == phase.Virtual })
		return set, err == nil
	})
}

// runs says whether the answers so far rest on simulation, and on sampling, and what that has cost.
func (a *analysis) runs() (simulated, sampled bool, cost simulate.Work) {
	for _, solver := range append(a.auxiliaries, a.solver) {
		if solver != nil {
			simulated, sampled, cost = simulated || solver.Simulated, sampled || solver.Sampled, cost+solver.Work
		}
	}
	return simulated, sampled, cost
}

func estimate(n number.Number) Estimate { return Estimate{n.Value, n.Error} }

func method(n number.Number) Method {
	if !n.Known() {
		return ""
	}
	return [...]Method{
		number.ClosedForm: ClosedForm, number.TimeAverage: TimeAverage, number.LinearAlgebra: LinearAlgebra,
		number.Eigenvalue: Eigenvalue, number.Floquet: Floquet,
		number.Quadrature: Quadrature, number.Attractor: Attractor, number.Sampling: Sampling,
	}[n.Method]
}
