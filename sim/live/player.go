package live

import (
	"context"
	"time"

	"trophic/sim/model"
)

// windowTime is how long the path takes to cross Scenario.TEnd at speed 1.
const windowTime = 30 * time.Second

const (
	headStart      = bucketsPerWindow / 3 // drawn at once, so that a new chart is not empty
	leastPatience  = 100 * time.Millisecond
	longestDelay   = 500 * time.Millisecond
	bucketsPerStep = bucketsPerWindow / 256
)

// Controls is all that a viewer decides about a path. Actions are counts, so
// that none is lost when newer controls overtake older ones.
type Controls struct {
	// A change of parameters acts from the present moment. Any other change
	// but of TEnd, and any change after a failure, starts the path again.
	Scenario model.Scenario
	Speed    float64
	Paused   bool
	Whole    bool // show the path from 0 to TEnd at rest, drawn anew on every change
	Restarts int  // each one goes back to t = 0
	Steps    int  // each one goes on a little
}

// A player turns controls and passing time into work for a simulation.
type player struct {
	controls Controls
	sim      *simulation
	owed     int     // buckets to compute as fast as can be
	due      float64 // buckets that the clock asks for
	lagging  bool
	stuck    bool // the last bucket was broken off
	costly   int  // frames in a row that were not cheap
	stalls   int  // times that this got nowhere, since the last change
}

func newPlayer(c Controls, from *Snapshot) *player {
	p := &player{controls: c}
	if from == nil || from.Err != nil {
		p.start(headStart)
		return p
	}
	p.sim = resumeSimulation(from)
	p.controls.Scenario = from.Scenario
	p.obey(c)
	return p
}

func (p *player) obey(c Controls) {
	old := p.controls
	p.controls = c
	changed := !c.Scenario.Equal(old.Scenario)
	p.stuck = false
	if changed {
		p.stalls = 0
	}
	switch {
	case c.Restarts != old.Restarts && !changed:
		p.start(0)
	case c.Restarts != old.Restarts, c.Whole && (changed || !old.Whole),
		changed && (p.sim.main.err != nil || !p.sim.continues(c.Scenario)):
		p.start(headStart)
	default:
		p.sim.change(c.Scenario)
		p.due = min(p.due, 1) // a backlog belongs to the old speed
	}
	p.owed += max(c.Steps-old.Steps, 0) * bucketsPerStep
}

func (p *player) start(ahead int) {
	p.sim, p.owed, p.due = newSimulation(p.controls.Scenario), ahead, 0
	if p.controls.Whole {
		p.owed = bucketsPerWindow
	}
}

func (p *player) running() bool {
	return !p.controls.Paused && !p.controls.Whole && p.sim.main.err == nil
}

func (p *player) behind() bool { return p.owed > 0 && p.sim.main.err == nil }

// catchUp computes what is owed, for at most about the given time.
func (p *player) catchUp(ctx context.Context, limit time.Duration) {
	p.work(ctx, limit, p.behind, func() { p.owed-- })
}

// work computes buckets while they are wanted and the limit has not passed. It
// breaks off one that takes very long, so that the controls are never ignored.
func (p *player) work(ctx context.Context, limit time.Duration, wanted func() bool, done func()) {
	ctx, cancel := context.WithTimeout(ctx, limit+leastPatience<<p.stalls)
	defer cancel()
	before := p.sim.progress()
	for start := time.Now(); wanted() && time.Since(start) < limit && p.sim.advance(ctx); {
		done()
	}
	p.stuck = ctx.Err() != nil
	if p.stuck && p.sim.progress() == before {
		p.stalls++ // one step of the solver needs longer
	}
}

// play lets time pass, computing for at most about limit, and reports whether
// the path moved. A short delay is made up for; past that, the path runs slower.
func (p *player) play(ctx context.Context, elapsed, limit time.Duration) bool {
	perSecond := p.controls.Speed * bucketsPerWindow / windowTime.Seconds()
	p.due += perSecond * elapsed.Seconds()
	if p.due < 1 {
		return false
	}
	p.work(ctx, limit, func() bool { return p.due >= 1 && p.running() }, func() { p.due-- })
	backlog := 1 + perSecond*longestDelay.Seconds()
	p.lagging, p.due = p.due > backlog || p.lagging && p.due >= 1, min(p.due, backlog)
	return true
}

func (p *player) snapshot() *Snapshot {
	s := p.sim.snapshot()
	s.Lagging = p.lagging && p.running() || p.stuck
	return s
}
