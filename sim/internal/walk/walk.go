// Package walk is the one loop that takes paths through a list of times.
package walk

import (
	"context"
	"errors"
)

// ErrDone is for a visit that has seen enough.
var ErrDone = errors.New("the walk is done")

// Mover is a path, or a batch of them.
type Mover interface {
	Advance(ctx context.Context, t float64) error
}

// Stop is a place at which a walk shows its paths.
type Stop struct {
	Index int // among the times asked for
	Time  float64
}

// Along takes m to the times at(0) to at(stops − 1), which must not fall, and calls
// visit at each. It ends at the first error of either.
func Along(ctx context.Context, m Mover, stops int, at func(k int) float64, visit func(Stop) error) error {
	for k := range stops {
		stop := Stop{Index: k, Time: at(k)}
		if err := m.Advance(ctx, stop.Time); err != nil {
			return err
		}
		if err := visit(stop); err != nil {
			return err
		}
	}
	return nil
}
