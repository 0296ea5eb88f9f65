package dde

import (
	"math"
	"sort"
)

const (
	// A discontinuity in a higher derivative than this does not disturb a step of order 8.
	highestOrder = 7
	// Echoes multiply with the number of lags. Beyond so many within reach, those above the second derivative are left to error control.
	mostEchoes = 256
	// Times nearer than this, relative to their size or to the step, are one.
	sameTime = 1e-12
)

// discontinuity is a time at which a derivative of the path, of the given order, is not continuous.
// It has an echo, one order higher, whenever a delay passes it.
type discontinuity struct {
	time  float64
	order int
}

// breakAfter is the index of the first discontinuity after t.
func (h *history) breakAfter(t float64) int {
	return sort.Search(len(h.breaks), func(k int) bool { return h.breaks[k].time > t })
}

// addBreak takes times in order.
func (h *history) addBreak(t float64, order int) {
	if last := len(h.breaks) - 1; last >= 0 && (t == h.breaks[last].time || order > 0 && t-h.breaks[last].time <= sameTime*t) {
		h.breaks[last].order = min(h.breaks[last].order, order)
		return
	}
	h.breaks = append(h.breaks, discontinuity{t, order})
}

// confine has a delay read between the discontinuities around a time.
func (h *history) confine(d *delay, t float64) {
	k := h.breakAfter(t)
	d.from, d.to = math.Inf(-1), math.Inf(1)
	if k > 0 {
		d.from = h.breaks[k-1].time
	}
	if k < len(h.breaks) {
		d.to = h.breaks[k].time
	}
}

// seat confines each delay to where it is at the last node.
func (p *Path) seat() {
	p.guessLine(1, func(int) float64 { return 0 })
	for k := range p.delays {
		d := &p.delays[k]
		d.from, d.to, d.short = math.Inf(-1), math.Inf(1), false
	}
	p.recall(p.reached, p.y) // a fault is met again by the first step
	for k := range p.delays {
		p.confine(&p.delays[k], p.reached-p.delays[k].lag)
	}
}

// pass takes a delay over the discontinuity that it has reached, and notes the echo.
func (p *Path) pass(d *delay, forwards bool) {
	passed, beyond := d.to, d.to
	if !forwards {
		passed, beyond = d.from, math.Nextafter(d.from, math.Inf(-1))
	}
	if k := p.breakAfter(passed) - 1; k >= 0 {
		if order := p.breaks[k].order + 1; order <= 2 || order <= highestOrder && len(p.breaks)-k < mostEchoes {
			p.addBreak(p.reached, order)
		}
	}
	p.confine(d, beyond)
	for k := range p.delays {
		p.confine(&p.delays[k], p.delays[k].from)
	}
}

// crossing is a delay's arrival at a discontinuity.
type crossing struct {
	after    float64 // the last node
	delay    *delay  // nil if there is none
	forwards bool
}

// fixedCrossing is the first arrival of a constant lag.
func (p *Path) fixedCrossing() crossing {
	first := crossing{after: math.Inf(1)}
	for k := range p.delays {
		if d := &p.delays[k]; d.varying == nil && d.to+d.lag-p.reached < first.after {
			first = crossing{d.to + d.lag - p.reached, d, true}
		}
	}
	return first
}

// varyingCrossing is the first arrival of another lag within the pending step, by bisection. y is room to work in.
func (p *Path) varyingCrossing(y []float64) (first crossing) {
	// The halvings leave 4e-15 of a look, which is rounding. A lag that passes and comes back between two looks is left to error control.
	const looks, halvings = 4, 48
	outside := func(after float64) bool {
		p.pending.at(p.reached+after, y)
		if !p.recall(p.reached+after, y) {
			return false
		}
		for k := range p.delays {
			d := &p.delays[k]
			if when := p.reached + after - d.lag; d.varying != nil && (when < d.from || when > d.to) {
				first = crossing{after, d, when > d.to}
				return true
			}
		}
		return false
	}
	for look := 1.0; look <= looks && first.delay == nil; look++ {
		if inside := p.pending.h * (look - 1) / looks; outside(p.pending.h * look / looks) {
			for range halvings {
				if middle := (inside + first.after) / 2; !outside(middle) {
					inside = middle
				}
			}
		}
	}
	return first
}
