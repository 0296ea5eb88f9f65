package simulate

import (
	"context"
	"errors"
	"math"

	"trophic/sim/internal/process"
)

// Work is the cost of runs. It is counted from the solvers' operations and not timed, so
// limits on it give the same answers on any machine.
type Work float64

// Millisecond is the Work that takes about that long on one core.
const Millisecond Work = 1e6

// errSpent ends a run that has cost all that it may.
var errSpent = errors.New("the run has used up its work")

// A batch is checked against its allowance after so many steps of its grid. Halvings
// can make a step hundreds of times as dear as planned, so it must not be many.
const stepsPerCheck = 32

// metered is a batch that stops with errSpent.
type metered struct {
	process.Batch
	step, time float64
	allowance  Work
}

func (m *metered) Advance(ctx context.Context, t float64) error {
	for m.time < t {
		m.time = min(t, (math.Round(m.time/m.step)+stepsPerCheck)*m.step)
		if err := m.Batch.Advance(ctx, m.time); err != nil {
			return err
		}
		if Work(m.Cost()) > m.allowance {
			return errSpent
		}
	}
	return nil
}
