package sde

import (
	"math"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
)

const (
	// A function of time may cross this share of its range in one step. Its range is
	// taken over three windows of so many steps: the present one and its neighbours.
	pulseShare  = 1.0 / 8
	pulseWindow = 64
	// A window is searched in parts of so many steps, with one more on each side,
	// in at most so many evaluations.
	pulsePart   = 8
	pulseEffort = 1 << 13
	// In a pulse's tails, change × length may be this share of what it is on the steepest flank.
	tailShare = 1.0 / 16
	// A jump in time is located by halving the step so often.
	pulseHalvings = 24
	// Two jumps within so many steps are too close for a method that cannot halve them.
	pulseSteps = 10
)

// forcing holds the functions of time alone that could make a pulse. Sampling can
// step over a pulse, so their ranges are found by interval arithmetic.
type forcing struct {
	nodes  []expr.Expr
	ranges *interval.Program
}

// newForcing is nil if there are no such functions. Waves count in squaredRate instead.
func newForcing(f *frame) *forcing {
	nodes := expr.Find(func(e expr.Expr) bool {
		switch e.Op() {
		case expr.OpLess, expr.OpLessEq, expr.OpFloor, expr.OpExp, expr.OpPow, expr.OpTanh, expr.OpErf, expr.OpAtan, expr.OpMin, expr.OpMax:
			return e.Uses(expr.OnTime) && !e.Uses(expr.OnState)
		case expr.OpDiv:
			return e.Arg(1).Uses(expr.OnTime) && !e.Uses(expr.OnState)
		}
		return false
	}, f.terms()...)
	if len(nodes) == 0 {
		return nil
	}
	return &forcing{nodes, interval.Compile(expr.Replace(nodes, map[expr.Expr]expr.Expr{expr.Time(): expr.State(0)})...)}
}

// pulses tells which steps are too long for a forcing. A nil *pulses finds none.
type pulses struct {
	*forcing
	machine *interval.Machine
	dt      float64
	box     [1]interval.Interval

	// What is known of the present window.
	window   float64
	allowed  []float64 // by node: the widest range within a step
	steepest []float64 // by node: the shortest step that a smooth change needs
	jumps    []float64 // times
	quiet    bool      // no step needs halving
	brief    bool      // some change is over within a few steps
	effort   int
}

func (f *forcing) start(p *Plan) *pulses {
	if f == nil {
		return nil
	}
	return &pulses{forcing: f, machine: f.ranges.Machine(interval.Points(p.config.Params)), dt: p.dt,
		window: -1, allowed: make([]float64, len(f.nodes)), steepest: make([]float64, len(f.nodes))}
}

func (p *pulses) over(from, to float64) []interval.Interval {
	p.box[0] = interval.Interval{Lo: max(0, from), Hi: max(0, to)}
	return p.machine.Eval(p.box[:])
}

// enter searches the window that holds time t.
func (p *pulses) enter(t float64) {
	const rounding = 1e-12
	span := pulseWindow * p.dt
	window := math.Floor(t / span)
	if window == p.window {
		return
	}
	p.window, p.quiet, p.brief, p.jumps, p.effort = window, true, false, p.jumps[:0], 0
	for k, r := range p.over((window-1)*span, (window+2)*span) {
		if p.allowed[k], p.steepest[k] = 0.5, math.Inf(1); !p.nodes[k].Op().IsDiscontinuous() {
			p.allowed[k] = min(math.MaxFloat64, pulseShare*r.Width()+rounding*r.Largest()+0x1p-1000)
		}
	}
	for k := range p.nodes {
		for step := -pulsePart; step <= pulseWindow; step += pulsePart {
			p.search(k, window*span+float64(step)*p.dt, pulsePart*p.dt)
		}
	}
	slices.Sort(p.jumps)
	for i := 1; i < len(p.jumps); i++ {
		gap := (p.jumps[i] - p.jumps[i-1]) / p.dt
		p.brief = p.brief || gap > math.Ldexp(4, -pulseHalvings) && gap < pulseSteps
	}
}

// search looks for the steep places of node k, and reports whether it changes too much
// in the whole stretch.
func (p *pulses) search(k int, start, length float64) bool {
	margin := 0.0
	if length == p.dt {
		margin = inset * length
	}
	if !(p.over(start+margin, start+length-margin)[k].Width() > p.allowed[k]) {
		return false
	}
	p.quiet = p.quiet && length > p.dt
	switch p.effort += 2; {
	case p.effort > pulseEffort:
		p.quiet, p.brief = false, true
	case length <= math.Ldexp(p.dt, -pulseHalvings):
		p.jumps = append(p.jumps, start)
	default:
		first, second := p.search(k, start, length/2), p.search(k, start+length/2, length/2)
		if !first && !second && length < p.dt && !p.nodes[k].Op().IsDiscontinuous() {
			p.steepest[k], p.brief = min(p.steepest[k], length/2), true
		}
	}
	return true
}

// hideIn reports whether a piece of the given length should be halved.
func (p *pulses) hideIn(piece piece, length float64) bool {
	if p == nil || piece.halvings >= pulseHalvings {
		return false
	}
	if p.enter(piece.start + length/2); p.quiet {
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
func (p *pulses) areBrief(t float64) bool {
	if p == nil {
		return false
	}
	p.enter(t)
	return p.brief
}
