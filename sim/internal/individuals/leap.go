package individuals

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// tolerance is the share by which a rate may change within a leap. The error
	// of a variance is of that order, and that of a mean of its square.
	tolerance = 0.02
	// A reaction that changes a population smaller than this fires one at a time, so that losses are exact.
	few = 1000
	// A leap costs about as much as 30 firings. It must stand for so many.
	leastFirings = 200
	// After an attempt that fails, so many firings pass before the next.
	firingsPerAttempt = 256
)

// drawLeap draws a leap, if one pays. The reactions of large populations fire in Poisson numbers, at the rates of
// the leap's middle (Gillespie, "Approximate accelerated stochastic simulation of chemically reacting systems").
// The first firing of any other ends it (Cao, Gillespie and Petzold, "Efficient step size selection for the tau-leaping simulation method").
func (p *Path) drawLeap() bool {
	p.wait = firingsPerAttempt
	if slices.Max(p.counts) < few {
		return false
	}
	leaping, others := 0.0, 0.0
	for k := range p.channels {
		if p.leaps(k) {
			leaping += p.channels[k].rate
		} else {
			others += p.channels[k].rate
		}
	}
	if !(leaping > leastFirings*others) {
		return false
	}
	shortest := leastFirings / leaping
	length := max(2*p.window, shortest)
	for !p.ratesHold(length) {
		length /= 2
		if length < shortest {
			return false
		}
	}
	p.window, p.wait = length, 0
	rates := p.middleRates(length)
	p.next = p.firstFiring(length)
	p.next.leaps = true
	for k, rate := range rates {
		c := &p.channels[k]
		c.firings = 0
		if mean := rate * p.next.length; p.leaps(k) && mean > 0 {
			c.firings, c.scatter = distuv.Poisson{Lambda: mean, Src: &c.source}.Rand(), c.random.NormFloat64()
		}
	}
	if p.warnings == nil {
		p.warnings = []string{fmt.Sprintf("from t = %.4g large populations move by leaps, not one by one: within a leap no rate changes by more than %g%%",
			p.since, 100*tolerance)}
	}
	return true
}

// leaps reports whether a reaction changes only large populations, and states that merely count.
func (p *Path) leaps(k int) bool {
	return !slices.ContainsFunc(p.changes[k], func(c change) bool {
		return p.matters[c.state] && p.counts[c.state] < max(few*math.Abs(c.by), p.config.LostBelow*(1+tolerance))
	})
}

// ratesHold reports whether the rates keep within the tolerance over a leap, even if gains and losses do not offset each other.
func (p *Path) ratesHold(length float64) bool {
	box := p.standStill()
	for k, changes := range p.changes {
		if !p.leaps(k) {
			continue
		}
		for _, c := range changes {
			moved := c.by * p.channels[k].rate * length
			box[c.state].Lo += min(moved, 0)
			box[c.state].Hi += max(moved, 0)
		}
	}
	for i, side := range box {
		if side.Lo < (1-tolerance)*p.counts[i] {
			return false
		}
	}
	for _, b := range p.rangesOver(length) {
		// A rate that starts from 0 changes by any share, but by very few firings.
		if width := b.Hi - b.Lo; !b.Empty() && !(width <= tolerance*b.Lo || width*length <= tolerance*tolerance) {
			return false
		}
	}
	return true
}

// middleRates are those halfway through a leap. It sets the clocks to them, or stops those of reactions that leap.
func (p *Path) middleRates(length float64) []float64 {
	for k := range p.channels {
		if c := &p.channels[k]; !p.leaps(k) && c.left < c.rate*length {
			length = c.left / c.rate
		}
	}
	copy(p.middle, p.counts)
	for k, changes := range p.changes {
		for _, c := range changes {
			if p.leaps(k) {
				p.middle[c.state] += c.by * p.channels[k].rate * length / 2
			}
		}
	}
	rates := p.rates.Eval(p.since+length/2, p.middle, nil)
	for k, rate := range rates {
		p.channels[k].rate = 0
		if !p.leaps(k) && rate > 0 {
			p.channels[k].rate = rate
		}
	}
	return rates
}

// addLeap adds what has happened at a share of the way through the leap: a binomial part of its firings, drawn as a normal.
func (p *Path) addLeap(counts []float64, share float64) {
	for k, changes := range p.changes {
		all := p.channels[k].firings
		fired := math.Round(all*share + p.channels[k].scatter*math.Sqrt(all*max(share*(1-share), 0)))
		for _, c := range changes {
			counts[c.state] += c.by * min(max(fired, 0), all)
		}
	}
}

// land ends a leap.
func (p *Path) land() {
	p.addLeap(p.counts, 1)
	for i, x := range p.counts {
		if x > mostIndividuals {
			p.fail(p.names[i], "grows past 2^53, beyond which individuals cannot be counted")
		}
		p.watch(i)
	}
}
