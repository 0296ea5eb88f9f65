package process

import (
	"context"
	"slices"

	"trophic/sim/internal/lists"
	"trophic/sim/internal/sde"
	"trophic/sim/internal/system"
	"trophic/sim/model"
)

// Batch is a set of paths that advance together. It is not safe for concurrent use.
type Batch interface {
	Advance(ctx context.Context, t float64) error
	// Values and Logs give x and ln |x| of a state on each path, in slices that later calls overwrite.
	Values(state int) []float64
	Logs(state int) []float64
	Step() float64      // of the grid, or 0
	Cost() float64      // of all the steps so far: about nanoseconds, but the same on any machine
	Warnings() []string // by cause, and empty where that has not arisen
}

// MergeWarnings lists the first warning for each cause among those of some batches.
func MergeWarnings(batches [][]string) (texts []string) {
	for cause := range slices.Max(lists.Convert(batches, func(warnings []string) int { return len(warnings) })) {
		k := slices.IndexFunc(batches, func(warnings []string) bool { return cause < len(warnings) && warnings[cause] != "" })
		if k >= 0 {
			texts = append(texts, batches[k][cause])
		}
	}
	return texts
}

// Plan makes the batches of a set of paths. It is safe for concurrent use.
type Plan struct {
	Distinct int // how many of the paths differ: 1 unless the system is random
	Batch    func(first, count int) Batch
	// Check returns a *TooLongError if the paths should not be run for so long.
	Check func(span float64) error
}

// NewPlan takes the vector kernels for a diffusion, and single paths for anything else.
// Its only errors are the context's.
func NewPlan(ctx context.Context, sys *system.System, c Config) (Plan, error) {
	random := sys.Traits(c.Params).Has(system.Random) || c.Method == model.Individuals
	if !random || movesInWholes(sys, c) {
		return planOfEach(sys, c, random), nil
	}
	if sys.IsHybrid() {
		return planWithEvents(ctx, sys, c)
	}
	if sys.Delays != nil {
		return delayedPlan(sys, c), nil
	}
	plan, err := sde.NewPlanContext(ctx, sys, c)
	return Plan{c.Paths, func(first, count int) Batch { return vector{plan.Batch(first, count)} }, plan.Check}, err
}

// vector is a batch on the vector kernels.
type vector struct{ *sde.Batch }

func (v vector) Warnings() []string {
	byCause := v.Batch.Warnings()
	return byCause[:]
}
