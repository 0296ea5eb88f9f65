package engine

import (
	"context"
	"fmt"

	"trophic/sim/model"
	"trophic/sim/solve"
)

// lossPaths are the sizes of the ensembles that count losses: a quick one, and one that has a share to about 1%.
var lossPaths = [...]int{128, 2048}

// countLosses runs ensembles of individuals, which can be lost where their equations persist.
func (e *Engine) countLosses() {
	s := e.results.Setup.Scenario
	e.results.Losses = nil
	if s.Method != model.Individuals {
		e.counting.halt()
		return
	}
	e.counting.start(e.ctx, func(ctx context.Context) {
		for _, paths := range lossPaths {
			if !rest(ctx, stillFor) {
				return
			}
			summary, err := fetch(ctx, e, &e.Commons.losses, keyOf(s, fmt.Sprint(paths)), func(ctx context.Context) (solve.Summary, error) {
				return solve.Ensemble(ctx, s, solve.EnsembleOptions{Paths: paths})
			})
			e.publish(ctx, func(r *Results) { r.Losses = &Losses{summary, err} })
		}
	})
}

// Losses is an ensemble of the present scenario's individuals.
type Losses struct {
	solve.Summary
	Err error
}
