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
	Side  Side
}

// Side tells the two stops at a jump from those that were asked for.
type Side uint8

// The sides. A jump's stops have the Index of the next time asked for.
const (
	Asked Side = iota
	Before
	After
)

// Jumper is a path that can stop at its jumps.
type Jumper interface {
	// Approach moves on to t, or to just before an earlier jump, and reports whether one is due.
	Approach(ctx context.Context, t float64) (due bool, err error)
	Jump() error
	Time() float64
}

// ThroughJumps is Along, and also visits both sides of each jump. A time asked for comes after the jumps at it.
func ThroughJumps(ctx context.Context, path Jumper, stops int, at func(k int) float64, visit func(Stop) error) error {
	m := &sided{Jumper: path, visit: visit}
	return Along(ctx, m, stops, at, func(stop Stop) error {
		m.index++
		return visit(stop)
	})
}

type sided struct {
	Jumper
	visit func(Stop) error
	index int
}

func (s *sided) Advance(ctx context.Context, t float64) error {
	for {
		if due, err := s.Approach(ctx, t); !due {
			return err
		}
		at := min(s.Time(), t)
		if err := s.visit(Stop{s.index, at, Before}); err != nil {
			return err
		}
		if err := s.Jump(); err != nil {
			return err
		}
		if err := s.visit(Stop{s.index, at, After}); err != nil {
			return err
		}
	}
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
