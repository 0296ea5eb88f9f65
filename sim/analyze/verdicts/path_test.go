package verdicts

import (
	"math"
	"math/rand/v2"
	"slices"
)

const (
	maxStates = 6
	// A state below floor is set to 0, before it becomes a slow and inexact subnormal number.
	floor = 1e-250
	// present is the size above which a state counts as there. The models' sizes are of order 1.
	present = 1e-5
	// A patient path takes about a million steps. One that crawls would fill the memory with its history.
	mostTries = 5_000_000
)

// The pair of Cash and Karp, "A variable order Runge-Kutta method for initial value problems
// with rapidly varying right-hand sides".
var (
	nodes  = [6]float64{0, 1. / 5, 3. / 10, 3. / 5, 1, 7. / 8}
	stages = [6][5]float64{{}, {1. / 5}, {3. / 40, 9. / 40}, {3. / 10, -9. / 10, 6. / 5}, {-11. / 54, 5. / 2, -70. / 27, 35. / 27},
		{1631. / 55296, 175. / 512, 575. / 13824, 44275. / 110592, 253. / 4096}}
	fifth  = [6]float64{37. / 378, 0, 250. / 621, 125. / 594, 0, 512. / 1771}
	fourth = [6]float64{2825. / 27648, 0, 18575. / 48384, 13525. / 55296, 277. / 14336, 1. / 4}
)

// path is one solution. Its error is relative to each state, however small, so it is
// accurate in logarithms. Noise is solved exactly, between steps of the drift (Strang splitting).
type path struct {
	*system
	care
	random   *rand.Rand
	t, h     float64
	x        []float64
	vanished []int // the states that reached the floor, in that order
	failed   bool  // the step collapsed
	tries    int
	slopes   [6][maxStates]float64
	next     [maxStates]float64

	due     []float64 // by reset, and then for the switch of regime
	above   []bool    // by reset: its limit has been reached
	regime  int
	first   []float64 // the start, which is all the past before it
	history []segment
	past    [maxStates]float64
}

// span is what a state did over a stretch of time.
type span struct {
	low, high float64
	there     float64 // the share of the time in which it was present
}

func newPath(s *system, start []float64, c care, seed uint64) *path {
	p := &path{system: s, care: c, random: rand.New(rand.NewPCG(seed, 0)), h: 0.01, x: slices.Clone(start), first: start}
	p.schedule()
	return p
}

func (p *path) advance(length float64) []span {
	spans := make([]span, len(p.x))
	for i, x := range p.x {
		spans[i] = span{low: x, high: x}
	}
	switch {
	case p.steps != nil:
		p.iterate(length, spans)
	case p.motions == 0:
		p.flow(length, spans)
	default:
		steps := math.Ceil(length / p.noiseStep)
		h := length / steps
		p.shake(h / 2)
		for n := steps; n > 0; n-- {
			p.fire()
			p.flow(h, spans)
			p.shake(h * min(n, 2) / 2)
		}
	}
	for i := range spans {
		spans[i].there /= length
	}
	return spans
}

func (p *path) flow(length float64, spans []span) {
	for length > 0 && !p.failed {
		if p.lag > 0 {
			p.h = min(p.h, longestLateStep)
		}
		h := min(p.h, length, slices.Min(p.due)-p.t)
		p.tries++
		p.failed = p.tries > mostTries
		excess := p.try(h)
		if excess > 1 || math.IsNaN(excess) || p.overshoots() {
			p.h = h / 2
			p.failed = p.failed || p.h < 1e-14
			continue
		}
		if h == p.h {
			// The longest step still samples a season and a cycle.
			p.h = min(2, h*min(4, 0.85/math.Sqrt(math.Sqrt(excess))))
		}
		if p.lag > 0 {
			p.remember(h)
		}
		length -= h
		p.accept(h, spans)
		p.fire()
	}
}

// accept moves the path on to next.
func (p *path) accept(h float64, spans []span) {
	p.t += h
	for i := range p.x {
		x := p.next[i]
		if x < floor {
			x = 0
			if !slices.Contains(p.vanished, i) {
				p.vanished = append(p.vanished, i)
			}
		}
		s := &spans[i]
		p.x[i], s.low, s.high = x, min(s.low, x), max(s.high, x)
		if x > present {
			s.there += h
		}
	}
}

// try puts a step's result in next, and returns its error as a multiple of the tolerance.
func (p *path) try(h float64) (excess float64) {
	n := len(p.x)
	for s := range stages {
		for i, x := range p.x {
			for j, a := range stages[s][:s] {
				x += h * a * p.slopes[j][i]
			}
			p.next[i] = x
		}
		t, past := p.t+nodes[s]*h, p.first
		if p.lag > 0 {
			past = p.recall(t)
		}
		p.drift(t, p.regime, p.next[:n], past, p.slopes[s][:n])
	}
	for i, x := range p.x {
		var slope, gap float64
		for s := range stages {
			slope += fifth[s] * p.slopes[s][i]
			gap += (fifth[s] - fourth[s]) * p.slopes[s][i]
		}
		p.next[i] = x + h*slope
		if p.next[i] < -1e10*floor {
			return math.Inf(1)
		}
		excess = max(excess, math.Abs(h*gap)/(p.tolerance*max(x, p.next[i])+1e10*floor))
	}
	return excess
}

// shake applies the Itô noise of a time h, without the drift.
func (p *path) shake(h float64) {
	var w [maxStates]float64
	for m := range p.motions {
		w[m] = math.Sqrt(h) * p.random.NormFloat64()
	}
	for _, n := range p.shocks {
		p.x[n.state] *= math.Exp(n.sigma*w[n.motion] - n.sigma*n.sigma*h/2)
	}
	for _, n := range p.exchanges {
		from, to := p.x[n.from], p.x[n.to]
		if from == 0 || to == 0 {
			continue
		}
		// dq = s·q(1 − q) dW is the filter of a hidden coin with chance q (Wonham), so
		// its log-odds move by s·W ± s²h/2, with the sign of the coin.
		both := from + to
		s := n.sigma * both
		if n.among != nil {
			s /= sum(p.x, n.among)
		}
		lean := s * s * h / 2
		if p.random.Float64()*both >= to {
			lean = -lean
		}
		to *= math.Exp(s*w[n.motion] + lean)
		scale := both / (from + to)
		p.x[n.from], p.x[n.to] = from*scale, to*scale
	}
}
