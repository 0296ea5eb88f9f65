package sde

import (
	"math"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
	"trophic/sim/internal/system"
)

const (
	// A function of time may cross this share of its range in one step. Its range is
	// taken over three windows of so many steps: the present one and its neighbours. A spike then gets eight steps up each flank.
	spikeShare  = 1.0 / 8
	spikeWindow = 64
	// A window is searched in parts of so many steps, with one more on each side,
	// in at most so many evaluations. That is a budget, enough for about two discontinuities in each step.
	spikePart   = 8
	spikeEffort = 1 << 13
	// In a spike's tails, change × length may be this share of what it is on the steepest flank.
	// Without that, the area of exp(−((t − 1.111)/0.001)²) is 30% too large at dt = 0.5.
	tailShare = 1.0 / 16
	// A discontinuity in time is located by halving the step so often. That leaves 6e-8 of the step, which is inset.
	spikeHalvings = 24
	// Two discontinuities within so many steps are too close for a method that cannot halve them.
	spikeSteps = 10
)

// forcing holds the functions of time alone that could make a spike. Sampling can
// step over a spike, so their ranges are found by interval arithmetic.
type forcing struct {
	nodes  []expr.Expr
	ranges *interval.Program
}

// newForcing is nil if there are no such functions. Waves count in squaredRate instead.
func newForcing(f *frame) *forcing {
	nodes := expr.Find(func(e expr.Expr) bool {
		switch e.Op() {
		case expr.OpLess, expr.OpLessEq, expr.OpFloor, expr.OpExp, expr.OpPow, expr.OpTanh, expr.OpErf, expr.OpAtan, expr.OpMin, expr.OpMax:
			return system.IsForcing(e)
		case expr.OpSeries:
			return system.IsForcing(e) && expr.Cornered(e) != nil
		case expr.OpDiv:
			return system.IsForcing(e) && system.IsForcing(e.Arg(1))
		}
		return false
	}, f.terms()...)
	if len(nodes) == 0 {
		return nil
	}
	return &forcing{nodes, interval.Compile(expr.Replace(nodes, map[expr.Expr]expr.Expr{expr.Time(): expr.State(0)})...)}
}

// spikes tells which steps are too long for a forcing. A nil *spikes finds none.
type spikes struct {
	*forcing
	machine *interval.Machine
	dt      float64
	box     [1]interval.Interval

	// What is known of the present window.
	window          float64
	allowed         []float64 // by node: the widest range within a step
	steepest        []float64 // by node: the shortest step that a smooth change needs
	discontinuities []float64 // times
	quiet           bool      // no step needs halving
	brief           bool      // some change is over within a few steps
	effort          int
}

func (f *forcing) start(p *Plan) *spikes {
	if f == nil {
		return nil
	}
	return &spikes{forcing: f, machine: f.ranges.Machine(interval.Points(p.config.Params)), dt: p.dt,
		window: -1, allowed: make([]float64, len(f.nodes)), steepest: make([]float64, len(f.nodes))}
}

func (p *spikes) over(from, to float64) []interval.Interval {
	p.box[0] = interval.Interval{Lo: max(0, from), Hi: max(0, to)}
	return p.machine.Eval(p.box[:])
}

// enter searches the window that holds time t.
func (p *spikes) enter(t float64) {
	const rounding, underflow = 1e-12, 0x1p-1000 // relative and absolute widths that are no change
	span := spikeWindow * p.dt
	window := math.Floor(t / span)
	if window == p.window {
		return
	}
	p.window, p.quiet, p.brief, p.discontinuities, p.effort = window, true, false, p.discontinuities[:0], 0
	for k, r := range p.over((window-1)*span, (window+2)*span) {
		p.allowed[k], p.steepest[k] = 0.5, math.Inf(1) // a comparison or a floor changes by 1 or more
		if !p.nodes[k].Op().IsDiscontinuous() {
			p.allowed[k] = min(math.MaxFloat64, spikeShare*r.Width()+rounding*r.Largest()+underflow)
		}
	}
	for k := range p.nodes {
		for step := -spikePart; step <= spikeWindow; step += spikePart {
			p.search(k, window*span+float64(step)*p.dt, spikePart*p.dt)
		}
	}
	slices.Sort(p.discontinuities)
	for i := 1; i < len(p.discontinuities); i++ {
		gap := (p.discontinuities[i] - p.discontinuities[i-1]) / p.dt
		p.brief = p.brief || gap > math.Ldexp(4, -spikeHalvings) && gap < spikeSteps
	}
}

// search looks for the steep places of node k, and reports whether it changes too much
// in the whole stretch.
func (p *spikes) search(k int, start, length float64) bool {
	margin := 0.0
	if length == p.dt {
		margin = inset * length
	}
	if !(p.over(start+margin, start+length-margin)[k].Width() > p.allowed[k]) {
		return false
	}
	p.quiet = p.quiet && length > p.dt
	p.effort += 2
	switch {
	case p.effort > spikeEffort:
		p.quiet, p.brief = false, true
	case length <= math.Ldexp(p.dt, -spikeHalvings):
		p.discontinuities = append(p.discontinuities, start)
	default:
		first, second := p.search(k, start, length/2), p.search(k, start+length/2, length/2)
		if !first && !second && length < p.dt && !p.nodes[k].Op().IsDiscontinuous() {
			p.steepest[k], p.brief = min(p.steepest[k], length/2), true
		}
	}
	return true
}

// needHalving reports whether a piece of the given length should be halved.
func (p *spikes) needHalving(piece piece, length float64) bool {
	if p == nil || piece.halvings >= spikeHalvings {
		return false
	}
	p.enter(piece.start + length/2)
	if p.quiet {
		return false
	}
	margin := inset * length
	for k, r := range p.over(piece.start+margin, piece.start+length-margin) {
		if r.Width() > p.allowed[k]*min(1, tailShare*p.steepest[k]/length) {
			return true
		}
	}
	return false
}

// areBrief reports whether a change near time t is over within a few steps.
func (p *spikes) areBrief(t float64) bool {
	if p == nil {
		return false
	}
	p.enter(t)
	return p.brief
}
