package community

import (
	"slices"

	"trophic/sim/analyze/internal/growth"
	"trophic/sim/analyze/internal/season"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// Covers reports whether a system has a long run of the sort that is found here. It has none if chance picks the regimes that last, if a lag
// grows without end, or if a state that others read wanders off. Nor has it with events that wait for a time, which are part of the way there.
func Covers(sys *system.System, params []float64) bool {
	_, ok := growth.RegimeShares(sys, params)
	drifts := func(e expr.Expr) bool {
		return season.Eventually(e, season.FarTime) != season.Eventually(e, season.FarTime/2)
	}
	waits := func(v system.Event) bool {
		return v.Trigger == system.Listed || v.Trigger == system.Conditional && season.Eventually(v.Timing[0], season.FarTime) != v.Timing[0]
	}
	wanders := sys.Traits(params).Has(system.Diffusive) && readsAWanderer(sys)
	return ok && !wanders && !slices.ContainsFunc(sys.Lags(), drifts) && !slices.ContainsFunc(sys.Events, waits)
}

// readsAWanderer reports whether an equation reads a Brownian state that nothing pulls back, other than as a phase.
func readsAWanderer(sys *system.System) bool {
	type key struct{}
	return system.Cached(sys, key{}, func() bool {
		phases := map[expr.Expr]expr.Expr{}
		for _, cycle := range expr.Find(func(e expr.Expr) bool { return e.Op() == expr.OpSin || e.Op() == expr.OpCos }, sys.Drift...) {
			phases[cycle] = expr.Time()
		}
		return slices.ContainsFunc(system.StatesIn(expr.Replace(sys.Drift, phases)...).List(), func(i int) bool {
			reset := slices.ContainsFunc(sys.Events, func(v system.Event) bool { return v.Changes(i) })
			noise := expr.SumOfSquares(sys.Noise[i])
			return noise != expr.Zero && !reset && !noise.Uses(expr.OnState) && !sys.Drift[i].Uses(expr.OnState)
		})
	})
}
