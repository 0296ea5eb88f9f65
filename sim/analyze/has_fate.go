package analyze

import (
	"slices"
	"sync/atomic"

	"trophic/sim/internal/space"
	"trophic/sim/internal/system"
	"trophic/sim/model"
)

// HasFate reports whether a state stays at or above 0, by itself or through its inflow, and so has a fate.
func HasFate(s model.Scenario, state int) bool {
	if s.IsPopulation(state) {
		return true
	}
	// A screen asks about every state at every frame, so the last answer is kept.
	type key struct{}
	type answer struct {
		params, start []float64
		space         *space.Space
	}
	last := system.Cached(s.Model.System(), key{}, func() *atomic.Pointer[answer] { return new(atomic.Pointer[answer]) })
	known := last.Load()
	if known == nil || !slices.Equal(known.params, s.Params) || !slices.Equal(known.start, s.Init) {
		known = &answer{slices.Clone(s.Params), slices.Clone(s.Init), space.Of(s)}
		last.Store(known)
	}
	return known.space.NonNegative.Has(state)
}
