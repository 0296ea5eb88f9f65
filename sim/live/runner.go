package live

import (
	"context"
	"time"

	"trophic/sim/work"
)

const (
	catchUpSlice = 60 * time.Millisecond // between looks at the controls
	playSlice    = 5 * time.Millisecond  // the most that one frame's worth of path may cost
	// A frame of a cheap path is over by then, even if the system interrupts it.
	playHeadStart = 4 * playSlice
	// A hundred paths that are cheaper than this cannot swamp two cores. One slow frame may be the system's doing, but several are the path's.
	cheapFrame, costlyFrames = time.Millisecond / 2, 3
)

// Runner is a solver goroutine. Fill it in, then call Run.
type Runner struct {
	Controls work.Latest[Controls]
	Publish  func(*Snapshot) // called from Run's goroutine; must not block
	Frame    time.Duration   // the time between snapshots of a running path
	Pool     *work.Pool      // where long stretches of path are computed
	From     *Snapshot       // if not nil, the first controls carry on from here
}

// Run waits for the first controls and runs until the context ends. While the
// path is at rest it does nothing. A panic or an unsound scenario is published as a
// failure, and the next controls start afresh.
func (r Runner) Run(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case c := <-r.Controls:
			err := work.Safely(func() error { return r.follow(ctx, &c) })
			if ctx.Err() == nil {
				r.From = nil
				r.Publish(&Snapshot{Scenario: c.Scenario, Err: err})
			}
		}
	}
}

// follow runs until the context ends, keeping the controls in force in c.
func (r Runner) follow(ctx context.Context, c *Controls) error {
	if err := c.Scenario.Check(); err != nil {
		return err
	}
	p := newPlayer(*c, r.From)
	clock := time.NewTicker(r.Frame)
	defer clock.Stop()
	for moved := true; ; {
		if p.behind() {
			if err := r.Pool.RunAhead(ctx, 0, func(ctx context.Context) error { p.catchUp(ctx, catchUpSlice); return nil }); err != nil {
				return err
			}
		}
		if moved && ctx.Err() == nil {
			r.Publish(p.snapshot())
		}
		var err error
		moved, err = r.await(ctx, p, clock, c)
		if err != nil {
			return err
		}
	}
}

// await waits for new controls or the next frame, and reports whether there is
// anything new to show.
func (r Runner) await(ctx context.Context, p *player, clock *time.Ticker, c *Controls) (bool, error) {
	if p.behind() && len(r.Controls) == 0 {
		return true, ctx.Err()
	}
	wasRunning := p.running()
	if !wasRunning {
		clock.Stop()
	}
	select {
	case <-ctx.Done():
		return false, ctx.Err()
	case *c = <-r.Controls:
		if err := c.Scenario.Check(); err != nil {
			return false, err
		}
		p.obey(*c)
		if !wasRunning {
			clock.Reset(r.Frame)
		}
		return true, nil
	case <-clock.C:
		return r.play(ctx, p)
	}
}

// play goes on by a frame. A cheap path never queues, but a costly one takes its turn in the pool.
func (r Runner) play(ctx context.Context, p *player) (moved bool, err error) {
	headStart := playHeadStart
	if p.costly >= costlyFrames {
		headStart = 0
	}
	err = r.Pool.RunAhead(ctx, headStart, func(ctx context.Context) error {
		begun := time.Now()
		moved = p.play(ctx, r.Frame, playSlice)
		p.costly++
		if time.Since(begun) < cheapFrame {
			p.costly = 0
		}
		return nil
	})
	return moved, err
}
