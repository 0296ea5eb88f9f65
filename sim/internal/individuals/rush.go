package individuals

import (
	"math"
	"math/bits"
)

// rush makes ordinary firings up to time t, with the arithmetic of drawMove and makeMove but none of
// their other cases. It stops before any firing that needs them.
func (p *Path) rush(t float64) {
	allowed := min(p.wait, movesPerPause-1-p.moves%movesPerPause)
	if p.timed || p.gauges != nil || allowed <= 0 {
		return
	}
	p.rates.Eval(0, p.counts, nil)
	made := p.fireUntil(t, allowed)
	p.wait, p.moves = p.wait-made, p.moves+made
}

func (p *Path) fireUntil(t float64, allowed int) int {
	registers, outputs, counts, level := p.rates.Registers(), p.program.Outputs, p.counts, max(p.config.LostBelow, 0)
	channels, infinity := p.channels[:len(outputs)], math.Float64bits(math.Inf(1))
	for made := range allowed {
		// The bits of floats that are not negative are in their order. The choice is made by a mask, since no
		// processor can predict it, and the compiler keeps a branch wherever an index depends on one.
		least, fires := infinity, 0
		for k, output := range outputs {
			rate := registers[output]
			if math.Float64bits(rate) >= infinity { // negative, or not finite
				return made
			}
			wait := math.Float64bits(channels[k].left / rate)
			_, sooner := bits.Sub64(wait, least, 0)
			least, fires = min(least, wait), fires+(k-fires)&-int(sooner)
		}
		length, changes := math.Float64frombits(least), p.changes[fires]
		if p.since+length > t {
			return made
		}
		for _, c := range changes {
			if x := counts[c.state] + c.by; x < level && (x < 0 || p.firstBelow[c.state] > p.since) {
				return made
			}
		}
		for k, output := range outputs {
			channels[k].left = runDown(channels[k].left, registers[output], length)
		}
		for _, c := range changes {
			x := counts[c.state] + c.by
			counts[c.state] = x
			if c.register >= 0 {
				registers[c.register] = x
			}
		}
		p.since += length
		p.rates.Rerun()
		channels[fires].left = channels[fires].random.ExpFloat64()
	}
	return allowed
}
