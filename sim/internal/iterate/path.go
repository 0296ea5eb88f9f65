// Package iterate follows a map, x(t+1) = f(x), with its draws. Between whole times a path holds its value.
package iterate

import (
	"context"
	"math"
	"slices"

	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
	"trophic/sim/work"
)

const (
	// Below this size a state is carried by its logarithm. A product of six larger ones is still a float.
	tiny = 1e-50
	// A path offers to pause after so many steps.
	stepsPerPause = 1 << 14
	// streamLabel keeps a map's draws apart from those of events. It spells "map".
	streamLabel = 0x6d6170
)

// programs compute the next states: plainly, and as mantissas followed by scales.
// The second reads the states, then their mantissas, then their scales.
type programs struct{ plain, scaled *draw.Program }

func compile(sys *system.System) programs {
	type key struct{}
	return system.Cached(sys, key{}, func() programs {
		n, leaves := len(sys.Next), map[expr.Expr]system.Scaled{}
		for i := range n {
			leaves[expr.State(i)] = system.Scaled{Mantissa: expr.State(n + i), Scale: expr.State(2*n + i)}
		}
		parts := make([]expr.Expr, 2*n)
		for i, next := range system.ScaleExponentials(sys.Next, leaves) {
			parts[i], parts[n+i] = next.Mantissa, next.Scale
		}
		return programs{sys.Draws.Compile(sys.Next...), sys.Draws.Compile(parts...)}
	})
}

// Path is one path, whose parameters can change as it runs. It is not safe for concurrent use.
type Path struct {
	sys           *system.System
	params        []float64
	plain, scaled *draw.Sampler // the second is nil until it is needed
	stream        draw.Stream

	time, step  float64
	state, logs []float64 // a logarithm is kept up only while its state is tiny
	parts, next []float64
	failure     error

	stride struct { // where the last Stride began
		time        float64
		state, logs []float64
	}

	lostBelow  float64
	firstBelow []float64
}

// NewPath starts a path at t = 0. Its draws depend only on the stream and the step. lostBelow is the level of FirstBelow.
func NewPath(sys *system.System, params, start []float64, stream draw.Stream, lostBelow float64) *Path {
	n := len(start)
	p := &Path{sys: sys, stream: stream.Branch(streamLabel), state: make([]float64, n), logs: make([]float64, n), next: make([]float64, 2*n),
		lostBelow: lostBelow, firstBelow: slices.Repeat([]float64{math.Inf(1)}, n)}
	p.SetParams(params)
	p.Restart(0, start, nil)
	return p
}

// StepAt is the whole time in force at t. One within rounding counts as reached.
func StepAt(t float64) float64 { return math.Floor(t * (1 + 0x1p-48)) }

// Advance moves on to time t. After a *system.Failure it stays at the last good step, and fails until
// SetParams or Restart. If the context ends, it stops short of t with that error.
func (p *Path) Advance(ctx context.Context, t float64) error {
	for last := StepAt(t); p.failure == nil && p.step < last; {
		p.failure = p.iterate()
		if p.failure == nil && int64(p.step)%stepsPerPause == 0 {
			if err := work.Pause(ctx); err != nil {
				return err
			}
		}
	}
	if p.failure == nil {
		p.time = max(p.time, t)
	}
	return p.failure
}

func isTiny(x float64) bool { return math.Abs(x) < tiny }

func (p *Path) iterate() error {
	stream, n := p.stream.Branch(uint64(p.step)), len(p.state)
	plain, err := p.plain.Eval(p.step, p.state, stream)
	if err != nil {
		return &system.Failure{Time: p.step, Reason: err.Error()}
	}
	next, logs := p.next[:n], p.next[n:]
	copy(next, plain)
	if slices.ContainsFunc(next, func(x float64) bool { return isTiny(x) || math.IsNaN(x-x) }) || slices.ContainsFunc(p.state, isTiny) {
		p.rescale(next, logs, stream)
	}
	for i, x := range next {
		if math.IsInf(x, 0) {
			return &system.Failure{Time: p.step + 1, State: p.sys.Names[i], Reason: system.Unbounded(x, false)}
		} else if math.IsNaN(x) {
			return &system.Failure{Time: p.step + 1, State: p.sys.Names[i], Reason: "is not a number: its equation is undefined there"}
		}
	}
	p.step++
	p.settle(p.step, next, logs)
	return nil
}

// rescale takes the step again with scales, and mends the values that have lost their digits without.
func (p *Path) rescale(next, logs []float64, stream draw.Stream) {
	n := len(p.state)
	if p.scaled == nil {
		p.scaled, p.parts = compile(p.sys).scaled.Sampler(p.params), make([]float64, 3*n)
	}
	for i, x := range p.state {
		p.parts[i], p.parts[n+i], p.parts[2*n+i] = x, x, 0
		if isTiny(x) && !math.IsInf(p.logs[i], -1) {
			p.parts[n+i], p.parts[2*n+i] = math.Copysign(1, x), p.logs[i]
		}
	}
	parts, _ := p.scaled.Eval(p.step, p.parts, stream) // the same draws have just succeeded
	for i, plain := range next {
		const agreement = 1e-9 // far more than a logarithm's rounding
		logs[i] = math.Log(math.Abs(parts[i])) + parts[n+i]
		x := math.Copysign(math.Exp(logs[i]), parts[i])
		if !(math.Abs(plain-x) <= agreement*math.Abs(x)) {
			next[i] = x
		}
	}
}

func (p *Path) settle(t float64, state, logs []float64) {
	p.time = t
	for i, x := range state {
		p.state[i] = x
		if isTiny(x) {
			p.logs[i] = math.Log(math.Abs(x))
			if logs != nil {
				p.logs[i] = logs[i]
			}
		}
		if x < p.lostBelow {
			p.firstBelow[i] = min(p.firstBelow[i], t)
		}
	}
}

// Time is the time last reached.
func (p *Path) Time() float64 { return p.time }

// State is the states' values, in a slice that Advance overwrites.
func (p *Path) State() []float64 { return p.state }

// Logs is State for ln |x|, which is right far below the smallest float.
func (p *Path) Logs() []float64 {
	for i, x := range p.state {
		if !isTiny(x) {
			p.logs[i] = math.Log(math.Abs(x))
		}
	}
	return p.logs
}

// FirstBelow is the time at which each state was first below the level, or +∞.
func (p *Path) FirstBelow() []float64 { return p.firstBelow }

// SetParams changes the parameters of the steps to come. Their draws stay the same.
func (p *Path) SetParams(params []float64) {
	p.params, p.plain, p.scaled, p.failure = slices.Clone(params), compile(p.sys).plain.Sampler(params), nil, nil
}

// Restart puts the path at a new time and state. logs may be nil.
func (p *Path) Restart(t float64, state, logs []float64) {
	p.step, p.failure = StepAt(t), nil
	p.settle(t, state, logs)
}

// Warnings are none: a step has no error but rounding.
func (p *Path) Warnings() []string { return nil }

// Stride goes on to a time, and returns the next whole one.
func (p *Path) Stride(ctx context.Context, from, _ float64) (float64, error) {
	err := p.Advance(ctx, from)
	p.stride.time = p.time
	p.stride.state, p.stride.logs = append(p.stride.state[:0], p.state...), append(p.stride.logs[:0], p.logs...)
	return p.step + 1, err
}

// Look moves to any time within the last Stride, earlier ones included.
func (p *Path) Look(ctx context.Context, t float64) error {
	if t < p.time && p.stride.state != nil {
		p.Restart(p.stride.time, p.stride.state, p.stride.logs)
	}
	return p.Advance(ctx, t)
}
