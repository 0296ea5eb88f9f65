package analyze

import (
	"math"
	"slices"

	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/process"
	"trophic/sim/internal/system"
)

// passListedEvents takes the analysis past the events at listed times. There are only so many, so all that they
// do to the long run is to choose its start: who is present, and the totals' levels. Where the path to the last of them
// fails, or their draws may decide that, they stay, and no method covers the model.
func (a *analysis) passListedEvents() {
	isListed := func(v system.Event) bool { return timesOf(v) != nil }
	if !slices.ContainsFunc(a.sys.Events, isListed) {
		return
	}
	last := 0.0
	for _, v := range a.sys.Events {
		if isListed(v) {
			if draw.In(v.Set...) {
				return
			}
			last = max(last, slices.Max(append(expr.Compile(timesOf(v)...).Machine(a.s.Params).Eval(0, nil, nil), 0)))
		}
	}
	path := process.NewFlow(a.sys.Quiet(), a.s.Params, a.s.Init, 0)
	path.LimitSteps(listedSteps)
	if path.Advance(a.ctx, last) != nil {
		return
	}
	a.start, a.since = slices.Clone(path.State()), last
	for i, size := range path.Logs() {
		if a.start[i] >= 0 && a.start[i] < leastStart && !math.IsInf(size, -1) {
			a.start[i] = leastStart
		}
	}
	type key struct{}
	written := a.s.Model.System()
	a.sys = system.Cached(written, key{}, func() *system.System {
		unlisted := func(e system.Equations) system.Equations {
			e.Events = slices.DeleteFunc(slices.Clone(e.Events), isListed)
			return e
		}
		if r := written.Regimes; r != nil {
			return unlisted(r.Joint).WithRegimes(r.Names, r.Rates).System()
		}
		return unlisted(written.Equations).System()
	}).At(a.s.Params, a.start)
}

// timesOf gives the times of an event that lists them, or whose condition is just a time, such as t ≥ 5.
func timesOf(v system.Event) []expr.Expr {
	if v.Trigger == system.Listed {
		return v.Timing
	}
	condition := v.Timing[0]
	if op := condition.Op(); v.Trigger != system.Conditional || op != expr.OpLess && op != expr.OpLessEq {
		return nil
	}
	if time := condition.Arg(0); condition.Arg(1) == expr.Time() && !time.Uses(expr.OnState|expr.OnTime) {
		const justAfter = 1 + 1e-9 // the search for a condition ends a rounding late
		return []expr.Expr{expr.Mul(time, expr.Const(justAfter))}
	}
	return nil
}

const (
	listedSteps = 200_000 // about a tenth of a second
	// A margin: far too rare to affect the others, yet ten decades above the solver's floor of 1e-40.
	leastStart = 1e-30 // a state that is rarer by then, yet present, starts again at this size
)
