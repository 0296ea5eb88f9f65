// Package individuals follows the Markov chain of whole numbers that reactions describe: one
// firing at a time (exact.go), or by leaps where populations are large (leap.go).
//
// A path draws its next move in full, and then shows as much of it as has happened.
// So it does not depend on the times asked for.
package individuals

import (
	"context"
	"fmt"
	"math"
	"slices"

	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
	"trophic/sim/internal/system"
	"trophic/sim/work"
)

const (
	// mostMoves is the limit on a path's firings and leaps within one Config.Horizon: about half a minute.
	mostMoves = 1 << 30
	// A path offers to pause after so many moves.
	movesPerPause = 1 << 14
	// Above this, a float does not hold every whole number.
	mostIndividuals = 1 << 53
	// Rates are bounded over at most this time, which is past any run.
	longestWindow = 1 << 44
)

// Config describes a path that starts at t = 0.
type Config struct {
	Params, Init []float64
	Stream       draw.Stream
	Horizon      float64 // about how long it will run
	LostBelow    float64 // the level of FirstBelow
}

// Path is one path, whose parameters can change as it runs. It is not safe for concurrent use.
type Path struct {
	*network
	config   Config
	channels []channel
	rates    *expr.Machine
	gauges   *expr.Machine     // nil without any
	bounds   *interval.Machine // nil until it is needed

	since  float64   // the end of the last move
	counts []float64 // at that time
	next   move
	window float64 // the length over which the rates were last bounded
	wait   int     // moves before the next attempt to leap

	time         float64
	shown, logs  []float64
	firstBelow   []float64
	moves        int
	countedSince float64
	warnings     []string
	failure      error

	stride Checkpoint // where the last Stride began
	box    []interval.Interval
	middle []float64
}

// move is what happens next: a leap or a wait, and then perhaps one firing.
type move struct {
	drawn, leaps bool
	length       float64
	fires        int // a channel, or none
}

const none = -1

// NewPath starts a path.
func NewPath(sys *system.System, c Config) *Path {
	n := len(c.Init)
	p := &Path{network: networkOf(sys), config: c, window: 1, firstBelow: slices.Repeat([]float64{math.Inf(1)}, n)}
	numbers := make([]float64, 4*n)
	p.counts, p.shown, p.logs, p.middle = numbers[:n:n], numbers[n:2*n:2*n], numbers[2*n:3*n:3*n], numbers[3*n:]
	p.rates, p.channels = p.program.Machine(c.Params), newChannels(p.network, c)
	if p.gaugeRates != nil {
		p.gauges = p.gaugeRates.Machine(c.Params)
	}
	p.Restart(0, c.Init, nil)
	return p
}

// Advance moves on to time t. After a *system.Failure it fails until SetParams or Restart.
// If the context ends, it stops short of t with that error.
func (p *Path) Advance(ctx context.Context, t float64) error {
	for p.failure == nil && t > p.time {
		if !p.next.drawn {
			p.rush(t)
			p.drawMove()
			continue
		}
		if p.since+p.next.length > t {
			p.show(t)
			break
		}
		p.makeMove()
		p.moves++
		if p.moves%movesPerPause != 0 {
			continue
		}
		p.limitMoves()
		if err := work.Pause(ctx); err != nil {
			p.show(p.since)
			return err
		}
	}
	return p.failure
}

func (p *Path) limitMoves() {
	if p.config.Horizon > 0 && p.since > p.countedSince+p.config.Horizon {
		p.moves, p.countedSince = 0, p.since
	}
	if p.moves >= mostMoves {
		p.fail("", fmt.Sprintf("the reactions have fired %.2g times, which is the limit: lower t-end, or use the rate equations", float64(mostMoves)))
	}
}

func (p *Path) fail(state, reason string) {
	p.failure = &system.Failure{Time: p.since, State: state, Reason: reason}
}

// show puts the path at a time within its next move.
func (p *Path) show(t float64) {
	p.time = t
	copy(p.shown, p.counts)
	p.integrate(p.shown, t-p.since)
	if p.next.drawn && p.next.leaps {
		p.addLeap(p.shown, (t-p.since)/p.next.length)
	}
}

// interrupt ends the next move at the time shown. The clocks keep what is left on them.
func (p *Path) interrupt() {
	if p.next.drawn {
		p.runClocks(p.time - p.since)
	}
	copy(p.counts, p.shown)
	p.since, p.next, p.wait, p.failure = p.time, move{}, 0, nil
}

// SetParams changes the parameters from Time on.
func (p *Path) SetParams(params []float64) {
	p.Restart(p.time, p.shown, nil)
	p.config.Params, p.bounds = slices.Clone(params), nil
	p.rates.SetParams(params)
	if p.gauges != nil {
		p.gauges.SetParams(params)
	}
}

// Restart puts the path at a new time and state.
func (p *Path) Restart(t float64, state, _ []float64) {
	p.interrupt()
	p.time, p.since = t, t
	copy(p.shown, state)
	copy(p.counts, state)
	for i, x := range state[:p.counted] {
		if x != math.Floor(x) || x < 0 || x > mostIndividuals {
			p.fail(p.names[i], fmt.Sprintf("is %g, and individuals come in whole numbers from 0 to 2^53", x))
		}
		p.watch(i)
	}
	if p.refusal != "" {
		p.fail("", p.refusal)
	}
}

// watch notes when state i is first lost.
func (p *Path) watch(i int) {
	if p.counts[i] < p.config.LostBelow {
		p.firstBelow[i] = min(p.firstBelow[i], p.since)
	}
}

// Time is the time last reached.
func (p *Path) Time() float64 { return p.time }

// State is the numbers of individuals, in a slice that Advance overwrites.
func (p *Path) State() []float64 { return p.shown }

// Logs is State for ln x.
func (p *Path) Logs() []float64 {
	for i, x := range p.shown {
		p.logs[i] = math.Log(x)
	}
	return p.logs
}

// FirstBelow is the time at which each state was first below Config.LostBelow, or +∞.
func (p *Path) FirstBelow() []float64 { return p.firstBelow }

// Warnings says whether the path has leapt.
func (p *Path) Warnings() []string { return p.warnings }
