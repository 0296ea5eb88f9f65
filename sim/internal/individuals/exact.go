package individuals

import (
	"fmt"
	"math"

	"trophic/sim/internal/interval"
)

// drawMove chooses the next move, by the method of Anderson, "A modified next reaction method
// for simulating chemical systems with time dependent propensities and delays".
func (p *Path) drawMove() {
	for k, rate := range p.rates.Eval(p.since, p.counts, nil) {
		if !(rate >= 0 && rate <= math.MaxFloat64) {
			p.checkRate(k, rate)
			rate = 0
		}
		p.channels[k].rate = math.Abs(rate) // −0 is a rate
	}
	p.wait--
	if p.failure != nil || p.wait < 0 && p.drawLeap() {
		return
	}
	longest := math.Inf(1)
	if p.timed {
		longest = p.boundRates()
	}
	p.next = p.firstFiring(longest)
}

// runDown is what is left on a clock. Rounding may take that to the wrong side of 0.
func runDown(left, rate, length float64) float64 { return math.Abs(left - float64(rate*length)) }

// checkRate fails for a value that is no rate, unless it is the 0/0 of βSI/(S + I) once none is left.
func (p *Path) checkRate(k int, rate float64) {
	for _, c := range p.changes[k] {
		if math.IsNaN(rate) && p.counts[c.state]+c.by < 0 {
			return
		}
	}
	p.fail("", fmt.Sprintf("the rate of %s is %.3g, and must be finite and at least 0", p.reactions[k].Text, rate))
}

// firstFiring waits until a clock runs out, but no longer than given.
func (p *Path) firstFiring(longest float64) move {
	next := move{drawn: true, length: longest, fires: none}
	for k := range p.channels {
		if length := p.channels[k].left / p.channels[k].rate; length < next.length {
			next.length, next.fires = length, k
		}
	}
	return next
}

func (p *Path) runClocks(length float64) {
	for k := range p.channels {
		c := &p.channels[k]
		c.left = runDown(c.left, c.rate, length)
	}
}

// makeMove carries out the next move.
func (p *Path) makeMove() {
	p.runClocks(p.next.length)
	p.integrate(p.counts, p.next.length)
	p.since, p.next.drawn = p.since+p.next.length, false
	if p.next.leaps {
		p.land()
	}
	k := p.next.fires
	if k == none {
		return
	}
	channel := &p.channels[k]
	channel.left = channel.random.ExpFloat64()
	if p.timed && !p.next.leaps && !p.survivesThinning(k) {
		return
	}
	for _, c := range p.changes[k] {
		p.counts[c.state] += c.by
		if p.counts[c.state] < 0 {
			p.fail(p.names[c.state], fmt.Sprintf("is taken below 0 by %s, whose rate must be 0 when there are too few", p.reactions[k].Text))
		}
		p.watch(c.state)
	}
}

// survivesThinning keeps a firing with the chance rate/bound, as in Lewis and Shedler,
// "Simulation of nonhomogeneous Poisson processes by thinning".
func (p *Path) survivesThinning(k int) bool {
	c := &p.channels[k]
	return c.random.Float64()*c.rate < p.rates.Eval(p.since, p.counts, nil)[k]
}

// boundRates sets the clocks to bounds on the rates, and returns the time for which these hold.
func (p *Path) boundRates() float64 {
	const shortest = 0x1p-44 // of the time: little more than its rounding
	for p.window = min(2*p.window, longestWindow); ; p.window /= 2 {
		wasted, negative := 0.0, false
		p.standStill()
		bounds := p.rangesOver(p.window)
		for _, b := range bounds {
			if !b.Empty() {
				wasted, negative = wasted+(b.Hi-max(b.Lo, 0))*p.window, negative || b.Lo < 0
			}
		}
		// A rate that may be negative is looked at often enough to be caught.
		const looks = 1024
		unseen := negative && p.window > max(p.config.Horizon, 1)/looks
		if (wasted > 1 || math.IsNaN(wasted) || unseen) && p.window > shortest*max(p.since, shortest) {
			continue
		}
		for k, b := range bounds {
			if b.Hi > math.MaxFloat64 {
				p.checkRate(k, b.Hi)
			} else if !b.Empty() {
				p.channels[k].rate = max(b.Hi, 0)
			}
		}
		return p.window
	}
}

// standStill sets the box to the present numbers.
func (p *Path) standStill() []interval.Interval {
	p.box = p.box[:0]
	for _, x := range p.counts {
		p.box = append(p.box, interval.Point(x))
	}
	return p.box
}

// rangesOver bounds the rates over the box of states, and the coming length of time.
func (p *Path) rangesOver(length float64) []interval.Interval {
	if p.bounds == nil {
		p.bounds = p.ranges.Machine(interval.Points(p.config.Params))
	}
	p.box = append(p.box, interval.Interval{Lo: p.since, Hi: p.since + length})
	return p.bounds.Eval(p.box)
}
