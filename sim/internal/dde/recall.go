package dde

import (
	"fmt"
	"math"

	"trophic/sim/internal/system"
)

// A lag that touches 0 may be this far below it by rounding.
const lagRounding = 1e-12

// recall sets the point to the states at y, and to the delays at time t. If it cannot, it reports false and sets the fault.
func (p *Path) recall(t float64, y []float64) bool {
	for i, v := range y {
		p.point[i] = p.seen(i, v, p.frame)
		if !finite(p.point[i]) {
			return p.blame(t, i)
		}
	}
	for k := range p.delays {
		d := &p.delays[k]
		if d.varying != nil {
			d.lag = d.varying.Eval(t, p.point, nil)[0]
		}
		if !(d.lag >= -lagRounding && finite(d.lag)) {
			p.fault = system.Failure{Time: t, State: "the lag of " + d.Text, Reason: "falls below 0 or has no value; a lag must be finite and at least 0"}
			return false
		}
		past, ok := p.read(d, t, y[d.State])
		if !ok {
			return false
		}
		p.point[len(y)+k] = past
	}
	return true
}

// read gives a delay at time t, when its state has the given coordinate.
func (p *Path) read(d *delay, t, now float64) (past float64, ok bool) {
	i, when := d.State, min(max(t-d.lag, d.from), d.to)
	fromLeft := when == d.to
	switch {
	case d.lag <= 0 && !fromLeft:
		return p.point[i], true
	case when < 0 || when == 0 && fromLeft:
		past = p.options.Init[i]
		if d.before != nil {
			past = d.before.Eval(when, nil, nil)[0]
		}
		if !finite(past) {
			p.fault = system.Failure{Time: t, State: "the history of " + p.sys.Names[i], Reason: fmt.Sprintf("has no value at %.6g", when)}
			return 0, false
		}
		past = shifted(past, -p.frame.shifts[i])
	case when >= p.reached && !fromLeft:
		p.overlaps = p.overlaps || when > p.reached
		past = p.seen(i, p.pending.coordinate(i, when), p.frame)
	default:
		d.guess = p.find(when, fromLeft, d.guess)
		if d.guess < 0 && !p.holdOldest(d, t) {
			return 0, false
		}
		s := &p.segments[d.guess]
		past = p.seen(i, s.coordinate(i, max(when, s.t)), s.frame)
	}
	if !d.short {
		return past, true
	}
	// The guess gives only the change over the lag, which is small, so few iterations are needed.
	p.overlaps = true
	miss := now - p.pending.coordinate(i, t)
	if p.logged[i] {
		return past * math.Exp(miss), true
	}
	return past + miss, true
}

// holdOldest deals with a lag that reaches beyond what is kept. After a slider has raised it, the oldest value stands in.
func (p *Path) holdOldest(d *delay, t float64) bool {
	text := fmt.Sprintf("reaches back beyond the history that is kept, which starts at t = %.6g", p.segments[0].t)
	p.fault, d.guess = system.Failure{Time: t, State: d.Text, Reason: text}, 0
	if p.steered && p.warnings == nil {
		p.warnings = []string{p.fault.Error() + "; the value there stands in"}
	}
	return p.steered
}

// guessLine makes the pending step a straight line with the given change.
func (p *Path) guessLine(h float64, change func(i int) float64) {
	terms := len(p.pending.c) / len(p.y)
	clear(p.pending.c)
	p.pending.t, p.pending.h, p.pending.frame = p.reached, h, p.frame
	for i, y := range p.y {
		p.pending.c[i*terms], p.pending.c[i*terms+1] = y, change(i)
	}
}

// depart sets rates to the drift at the last node.
func (p *Path) depart(rates []float64) error {
	for k := range p.delays {
		p.delays[k].short = false
	}
	p.guessLine(1, func(int) float64 { return 0 })
	if !p.eval(p.reached, p.y, rates) {
		return p.failed()
	}
	for _, d := range p.delays {
		p.longestLag = max(p.longestLag, d.lag)
	}
	return nil
}
