package verdicts

import (
	"math"
	"math/rand/v2"
	"slices"
)

// finding is what a path, or a set of paths, shows of a state.
type finding string

const (
	kept    finding = "kept"
	lost    finding = "lost"
	both    finding = "both"
	unclear finding = "unclear"
)

// care is how closely a path is followed. It doubles in length while it is unclear.
type care struct {
	shortest, longest    float64
	tolerance, noiseStep float64
}

var (
	quick = care{200, 3200, 1e-4, 0.25}
	// patient repeats a path that contradicts a verdict, before the verdict is called wrong.
	patient = care{12800, 25600, 1e-7, 0.05}
)

// run is a start, and what became of each state.
type run struct {
	start    []float64
	seed     uint64
	findings []finding
	repeated bool // with patience
}

// survey follows the given start, scattered ones, and one with each group rare.
func survey(s *system) []run {
	random := rand.New(rand.NewPCG(1, 2))
	starts := [][]float64{s.start}
	for _, sizes := range [][2]float64{{1, 6}, {0.01, 5}, {0.01, 5}, {0.001, 3}} {
		x := make([]float64, len(s.start))
		for i := range x {
			x[i] = sizes[0] * math.Pow(sizes[1]/sizes[0], random.Float64())
		}
		starts = append(starts, s.level(x))
	}
	for _, group := range s.groups {
		x := slices.Clone(s.start)
		for _, i := range group {
			x[i] *= 1e-7
		}
		starts = append(starts, s.level(x))
	}
	var runs []run
	for n, x := range starts {
		runs = append(runs, follow(s, x, quick, uint64(n)))
	}
	return runs
}

// level scales x to the totals of the given start.
func (s *system) level(x []float64) []float64 {
	for _, total := range s.totals {
		scale := sum(s.start, total) / sum(x, total)
		for _, i := range total {
			x[i] *= scale
		}
	}
	return x
}

func count(runs []run, state int, f finding) (n int) {
	for _, r := range runs {
		if r.findings[state] == f {
			n++
		}
	}
	return n
}

// overall is unclear unless the paths differ clearly, or half of them are clear.
func overall(runs []run, state int) finding {
	keeps, losses := count(runs, state, kept), count(runs, state, lost)
	switch {
	case keeps > 0 && losses > 0:
		return both
	case 2*keeps >= len(runs):
		return kept
	case 2*losses >= len(runs):
		return lost
	}
	return unclear
}

func follow(s *system, start []float64, c care, seed uint64) run {
	p := newPath(s, start, c, seed)
	findings := make([]finding, len(start))
	p.advance(c.shortest / 2)
	for length := c.shortest; ; length *= 2 {
		early, late := p.advance(length/4), p.advance(length/4)
		for i := range findings {
			findings[i] = p.read(early[i], late[i])
		}
		if length >= c.longest || !slices.Contains(findings, unclear) {
			break
		}
	}
	// Without noise an unclear state is still on its way, and may yet change the others' fates.
	if p.failed || !s.noisy() && slices.Contains(findings, unclear) || p.returns() {
		findings = slices.Repeat([]finding{unclear}, len(start))
	}
	return run{start: start, seed: seed, findings: findings}
}

// read tells a state's fate from the last two quarters of a path.
func (p *path) read(early, late span) finding {
	fall := math.Log(early.high / late.high)
	switch {
	case late.high < 1e20*floor:
		return lost
	case late.low > 0 && max(early.high, late.high) < min(early.low, late.low)*(1+10*p.tolerance):
		return kept // at rest, however low, like those whom an epidemic spares
	case fall > 1 && math.Log(late.high) < -p.depth():
		return lost
	case p.noisy():
		if min(early.there, late.there) > 0.8 && fall < 2 {
			return kept
		}
	case late.high > 10*present && math.Abs(fall) < 0.002+0.05*min(3, math.Log(late.high/late.low)):
		return kept // the peaks of a wide swing are allowed to vary more
	}
	return unclear
}

// depth is how far the logarithm must fall for a loss: beyond where noise alone would take it.
func (p *path) depth() float64 {
	var sigma float64
	for _, n := range p.shocks {
		sigma = max(sigma, n.sigma)
	}
	for _, n := range p.exchanges {
		sigma = max(sigma, 2*n.sigma)
	}
	for _, v := range p.resets {
		sigma = math.Hypot(sigma, math.Sqrt(v.rate)*math.Log(v.factor))
	}
	if r := p.regimes; r != nil { // a telegraph signal, on a state of size 1
		sigma = math.Hypot(sigma, r.of.value*(r.factor-1)/math.Sqrt(2*(r.leaveRates[0]+r.leaveRates[1])))
	}
	return 30 + 2*sigma*math.Sqrt(p.t)
}

// returns puts back a trace of the states that reached the floor, and reports whether one
// grows: then it was in a trough. The first to vanish is the rarest, as ratios may matter.
func (p *path) returns() bool {
	trace, revived := 1e-150, []int(nil)
	for _, i := range slices.Backward(p.vanished) {
		if p.x[i] == 0 {
			p.x[i], trace, revived = trace, trace*1e-8, append(revived, i)
		}
	}
	if revived == nil {
		return false
	}
	p.advance(40)
	early, late := p.advance(40), p.advance(40)
	return p.failed || slices.ContainsFunc(revived, func(i int) bool { return late[i].high > early[i].high })
}
