package verdicts

import (
	"math"
	"slices"
	"sort"
)

const (
	// The past is read between the ends of steps, so with a delay they are no longer than this.
	longestLateStep = 0.125
	// A step that takes a state past a limit is repeated until it overshoots by less than this share.
	overshoot = 1e-3
)

// segment is one step of a path's past.
type segment struct {
	from, to   float64
	start, end [maxStates]float64
}

// schedule draws the first time of each reset, and then of the switch of regime.
func (p *path) schedule() {
	p.due, p.above = slices.Repeat([]float64{math.Inf(1)}, len(p.resets)+1), make([]bool, len(p.resets))
	for k, v := range p.resets {
		p.wait(k)
		p.above[k] = p.x[v.states[0]] >= v.limit
	}
	p.wait(len(p.resets))
}

func (p *path) wait(k int) {
	switch {
	case k == len(p.resets):
		if p.regimes != nil {
			p.due[k] = p.t + p.random.ExpFloat64()/p.regimes.leaveRates[p.regime]
		}
	case p.resets[k].period > 0:
		p.due[k] = p.t + p.resets[k].period
	case p.resets[k].rate > 0:
		p.due[k] = p.t + p.random.ExpFloat64()/p.resets[k].rate
	}
}

// overshoots reports whether the step just tried has gone too far past a limit.
func (p *path) overshoots() bool {
	for k, v := range p.resets {
		if v.limit > 0 && !p.above[k] && p.next[v.states[0]] > v.limit*(1+overshoot) {
			return true
		}
	}
	return false
}

// fire applies whatever is due.
func (p *path) fire() {
	const rounding = 1e-10
	for k, due := range p.due {
		if due <= p.t+rounding {
			if k < len(p.resets) {
				p.apply(p.resets[k])
			} else {
				p.regime = 1 - p.regime
			}
			p.wait(k)
		}
	}
	for k, v := range p.resets {
		if v.limit > 0 && !p.above[k] && p.x[v.states[0]] >= v.limit {
			p.apply(v)
		}
		p.above[k] = p.x[v.states[0]] >= v.limit
	}
}

func (p *path) apply(v reset) {
	factor := v.factor
	if v.drawn {
		factor += (1 - factor) * p.random.Float64()
	}
	for _, i := range v.states {
		if v.to != outside {
			p.x[v.to] += (1 - factor) * p.x[i]
		}
		p.x[i] *= factor
	}
	p.x[v.released] += v.release
}

// remember notes the step just taken, and forgets those that no lag reaches.
func (p *path) remember(h float64) {
	s := segment{from: p.t, to: p.t + h, end: p.next}
	copy(s.start[:], p.x)
	p.history = append(p.history, s)
	for p.history[0].to < p.t-p.lag {
		p.history = p.history[1:]
	}
}

// recall gives the states one lag before t, on straight lines in their logarithms.
func (p *path) recall(t float64) []float64 {
	then := t - p.lag
	if then <= 0 {
		return p.first
	}
	s := &p.history[sort.Search(len(p.history)-1, func(k int) bool { return p.history[k].to >= then })]
	share := (then - s.from) / (s.to - s.from)
	for i := range p.x {
		p.past[i] = s.start[i] + share*(s.end[i]-s.start[i])
		if s.start[i] > 0 && s.end[i] > 0 {
			p.past[i] = s.start[i] * math.Exp(share*math.Log(s.end[i]/s.start[i]))
		}
	}
	return p.past[:len(p.x)]
}

// iterate is flow for a map.
func (p *path) iterate(length float64, spans []span) {
	for range int(length) {
		for i, step := range p.steps {
			p.next[i] = step.at(p.x)
		}
		for _, n := range p.shocks {
			p.next[n.state] *= math.Exp(n.sigma * p.random.NormFloat64())
		}
		p.accept(1, spans)
	}
}
