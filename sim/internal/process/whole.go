package process

import (
	"context"
	"errors"

	"trophic/sim/internal/draw"
	"trophic/sim/internal/individuals"
	"trophic/sim/internal/iterate"
	"trophic/sim/internal/sde"
	"trophic/sim/internal/system"
	"trophic/sim/model"
)

// movesInWholes reports whether paths move by whole steps or whole individuals.
func movesInWholes(sys *system.System, c Config) bool {
	return sys.IsMap() || c.Method == model.Individuals
}

// wholeSolver starts a path that moves in wholes.
func wholeSolver(sys *system.System, c Config, path int) solver {
	stream := draw.NewStream(c.Seed, path)
	if !sys.IsMap() && (sys.Reactions == nil || sys.Delays != nil) {
		return refused{NewFlow(sys, c.Params, c.Init, 0), errors.New("the method individuals needs reactions without delays")}
	}
	if !sys.IsMap() {
		return individuals.NewPath(sys, individuals.Config{Params: c.Params, Init: c.Init, Stream: stream, Horizon: c.Horizon, LostBelow: c.LostBelow})
	}
	steps := iterate.NewPath(sys, c.Params, c.Init, stream, c.LostBelow)
	if err := sde.CheckSteps(c.Horizon, 1, c.Paths); err != nil {
		return refused{steps, err}
	}
	return steps
}

// refused is a path that stays at its start.
type refused struct {
	solver
	err error
}

func (r refused) Advance(context.Context, float64) error { return r.err }
