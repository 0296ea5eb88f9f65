package dde

import (
	"cmp"
	"math"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/lanes"
	"trophic/sim/internal/random"
	"trophic/sim/internal/sde"
	"trophic/sim/model"
)

const (
	// A chosen step is this times a power of two, so that round times fall on the grid.
	defaultUnit = 0.01
	// It is lengthened if a run would take more steps than these, and shortened if it would take fewer than the last.
	// These are budgets: at about a microsecond a step, a path takes a tenth of a second, and a thousand paths four seconds.
	stepsOfOnePath, stepsInEnsemble, fewestSteps = 1 << 17, 1 << 12, 1 << 7
	// These are a quarter of an hour and a day: more is taken for a mistake in dt.
	mostSteps, mostPathSteps = 1e9, 1e11

	// A step is halved if Heun's correction is above this share of a state's size, or if h Σ (∂b/∂y)² is above the second.
	// The first is what package sde plans for in one path, 1/512. The second keeps the noise within about a fifth of itself over a step.
	largestCorrection, largestSpread = 2e-3, 0.05
	moveWeight                       = 8 // of the noise of a step, in a state's size, as in package sde
	// Halving ends here, and much sooner for the noise, whose slope is infinite at the zero of a root.
	mostHalvings, spreadHalvings = 24, 3
	// Between nodes the Brownian path is drawn to this share of a step, which leaves out a thirty-second of a step's spread.
	outputShare = 0x1p-10
	// Heun's stages are this share of a step inside its ends, so that a discontinuity on the grid is on the right side of both.
	inset = 0x1p-20
)

// grid takes steps of Heun's method with Milstein's term, or of the method asked for. The history is straight between nodes.
type grid struct {
	*Path
	method   model.Method
	dt       float64
	node     float64 // the last, in steps
	halvings int
	motions  []brownian
	noise    *expr.Machine
	floors   *expr.Machine

	before, after, end []float64
	peaks              []float64 // by state: its largest size so far
	// Of the last step: where it started, its share of dt, the point there, and the inputs of the noise.
	from, share   float64
	origin, draws []float64
}

// StepFor is the step of the grid.
func StepFor(c sde.Config) float64 {
	if c.Dt > 0 {
		return c.Dt
	}
	unit, longest, affordable := cmp.Or(c.Unit, defaultUnit), defaultUnit, float64(stepsOfOnePath)
	if c.Paths > 1 {
		affordable = stepsInEnsemble
	}
	if c.Horizon > 0 {
		longest = min(max(longest, c.Horizon/affordable), c.Horizon/fewestSteps)
	}
	return math.Ldexp(unit, math.Ilogb(longest/unit))
}

// CheckSpan returns a *sde.TooLongError if paths on a grid should not be run for so long.
func CheckSpan(dt, span float64, paths int) error {
	if steps := span / dt; dt > 0 && !(steps <= mostSteps && steps*float64(paths) <= mostPathSteps) {
		return &sde.TooLongError{Span: span, Step: dt, Paths: paths}
	}
	return nil
}

func newGrid(p *Path, method model.Method) *grid {
	n, o, programs := len(p.y), p.options, noiseOf(p.sys, p.logged)
	g := &grid{
		Path: p, method: method, dt: StepFor(o.Config), noise: programs.step.Machine(o.Params), floors: programs.floors.Machine(o.Params),
		before: make([]float64, n), after: make([]float64, n), end: make([]float64, n), peaks: make([]float64, n),
		origin: make([]float64, len(p.point)), draws: make([]float64, p.sys.Motions()+1),
	}
	source := random.NewSource(lanes.Portable, o.Seed)
	for k := range p.sys.Motions() {
		g.motions = append(g.motions, brownian{source: source, path: o.Number, motion: uint16(k), dt: g.dt})
	}
	p.pending.c = make([]float64, 2*n)
	return g
}

// inSteps counts a time in steps, and puts it on the grid if only rounding keeps it off.
func (g *grid) inSteps(t float64) float64 {
	u := t / g.dt
	if whole := math.Round(u); math.Abs(u-whole) <= rounding*u {
		return whole
	}
	return u
}

func (g *grid) begin() { g.node, g.halvings = g.inSteps(g.reached), 0 }

func (g *grid) try() error {
	g.share = 1 / float64(int(1)<<g.halvings)
	next := (math.Floor(g.node/g.share) + 1) * g.share
	t, h := g.reached, (next-g.node)*g.dt
	adapts := g.method == model.Auto && g.halvings < mostHalvings && next+g.share/2 > next
	if adapts && g.forcing.misses(t, h) {
		g.halvings++
		return nil
	}
	g.guessLine(h, func(int) float64 { return 0 })
	if !g.eval(t+inset*h, g.y, g.before) {
		return g.failed()
	}
	g.from = g.node
	copy(g.origin, g.point)
	for k := range g.motions {
		start := g.motions[k].at(g.node, outputShare*g.share)
		g.draws[k] = g.motions[k].at(next, 0) - start
	}
	g.draws[len(g.motions)] = h
	accurate, sound := g.step(t, h)
	switch {
	case adapts && (!accurate || !sound):
		g.halvings++
		return nil
	case !sound:
		return g.failed()
	}
	c := g.add(t, h, 2, g.frame)
	for i, y := range g.y {
		c[2*i], c[2*i+1] = y, g.end[i]-y
		g.peaks[i] = max(math.Abs(g.end[i]), g.peaks[i])
	}
	for _, d := range g.delays {
		g.longestLag = max(g.longestLag, d.lag)
	}
	g.node = next
	for g.halvings > 0 && math.Mod(next, 2*g.share) == 0 {
		g.halvings, g.share = g.halvings-1, 2*g.share
	}
	g.share = h / g.dt
	return g.accept(next*g.dt, g.end)
}

// step sets end, and reports whether the step is short enough, and whether it has a value.
func (g *grid) step(t, h float64) (accurate, sound bool) {
	n, noise := len(g.y), g.noise.Eval(t+h/2, g.origin, g.draws)
	accurate = true
	for i, y := range g.y {
		g.end[i] = y
		if g.frame.signs[i] == 0 {
			continue
		}
		g.end[i] += h*g.before[i] + noise[i]
		spread := h * noise[2*n+i]
		if (g.method == model.Auto && spread < 1 || g.method == model.Milstein) && finite(noise[n+i]) {
			g.end[i] += noise[n+i]
		}
		accurate = accurate && (g.halvings >= spreadHalvings || !(spread > largestSpread))
		if !finite(g.end[i]) {
			return false, g.blame(t, i)
		}
	}
	if g.method != model.Auto {
		return true, true
	}
	g.holdAtZero(t, g.y, g.end)
	g.guessLine(h, func(i int) float64 { return g.end[i] - g.y[i] })
	if !g.eval(t+(1-inset)*h, g.end, g.after) {
		return false, false
	}
	for i, y := range g.y {
		correction, size := h/2*(g.after[i]-g.before[i]), 1.0
		if !g.logged[i] {
			size = max(math.Abs(y), math.Abs(g.end[i])) + moveWeight*math.Abs(noise[i])
			if g.halvings >= spreadHalvings { // under √x noise, no step is short against a state near 0
				size = max(size, g.peaks[i])
			}
		}
		// A state that starts from 0 has no size to go by.
		accurate = accurate && (math.Abs(correction) <= largestCorrection*size || y == 0 && !g.logged[i] && g.halvings >= spreadHalvings)
		g.end[i] += correction
	}
	g.holdAtZero(t, g.y, g.end)
	return accurate, true
}

// holdAtZero stops the states that the equations cannot take below 0, though a step has.
func (g *grid) holdAtZero(t float64, start, end []float64) {
	for i, y := range end {
		if y < 0 && start[i] >= 0 && !g.logged[i] && g.floors.Eval(t, g.origin, nil)[i] >= 0 {
			end[i] = 0
		}
	}
}

// between adds to the chord what the Brownian bridge does.
func (g *grid) between(t float64, y []float64) {
	s, u := g.last(), g.inSteps(t)
	s.at(t, y)
	if u <= g.from || u >= g.node {
		return
	}
	for k := range g.motions {
		w, finest := &g.motions[k], outputShare*g.share
		start, middle, end := w.at(g.from, finest), w.at(u, finest), w.at(g.node, 0)
		g.draws[k] = middle - start - (end-start)*(u-g.from)/(g.node-g.from)
	}
	s.at(s.t, g.after)
	for i, bridge := range g.noise.Eval(t, g.origin, g.draws)[:len(y)] {
		if finite(bridge) {
			y[i] += bridge
		}
	}
	g.holdAtZero(t, g.after, y)
}
