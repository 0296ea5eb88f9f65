// Package dde follows equations with delays.
//
// A path is a list of polynomial segments (history.go), from which its delays are read
// (recall.go). Without noise, steps are adaptive (adaptive.go) and end on the echoes of
// discontinuities (breaks.go). With it, they lie on a grid (grid.go).
package dde

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"trophic/sim/internal/ode"
	"trophic/sim/internal/quota"
	"trophic/sim/internal/sde"
	"trophic/sim/internal/system"
	"trophic/sim/model"
	"trophic/sim/work"
)

const (
	// A pause then costs nothing beside the steps.
	triesPerPause = 256
	// The pace is judged once in so many tries, and a path ends if it would need mostTries more.
	// At a microsecond a try, that is after a tenth of a second, and allows minutes.
	triesPerLook, mostTries = 1 << 17, 2e8
)

// stepper adds segments to a path.
type stepper interface {
	// begin starts afresh from the path's last node.
	begin()
	// try attempts one step. It may only prepare a better attempt.
	try() error
	// between sets y to the coordinates at a time within the last step.
	between(t float64, y []float64)
}

// Options say which path to follow.
type Options struct {
	sde.Config
	Number    int  // among the paths of the seed
	NoiseFree bool // follow the skeleton, whatever the noise and the method
	Steered   bool // keep more history than the lags need, since they may be raised
}

// Path is one path, whose parameters can change as it runs. It is not safe for concurrent use.
type Path struct {
	written *system.System
	options Options
	field
	history
	stepper stepper
	forcing forcing

	reached float64   // the last node
	y       []float64 // the coordinates there

	time        float64
	state, logs []float64
	failure     error

	tolerance        float64 // it cannot tighten the default
	tries, mostTries int
	mostNumbers      int     // in its history, as the context last allowed; 0 until that is known
	looked           float64 // the time at which the pace was last judged, or the path restarted
	triesThen        int
	warnings         []string
}

// New starts a path at t = 0.
func New(sys *system.System, o Options) *Path {
	n := len(o.Init)
	o.Params, o.Init = slices.Clone(o.Params), slices.Clone(o.Init)
	p := &Path{written: sys, options: o, y: make([]float64, n), state: make([]float64, n), logs: make([]float64, n)}
	p.Restart(0, o.Init, nil)
	return p
}

// Restart puts the path at a state, as a discontinuity in its history. What came after t is
// forgotten. If t is beyond the path, it is taken to have rested there. logs may be nil.
func (p *Path) Restart(t float64, state, logs []float64) { p.restart(t, state, logs, 0) }

// SetParams changes the parameters from Time on, and forgets any failure.
func (p *Path) SetParams(params []float64) {
	if p.failure != nil || !slices.Equal(params, p.options.Params) {
		p.options.Params, p.stepper, p.steered = slices.Clone(params), nil, true
		p.restart(p.time, p.state, p.logs, 1)
	}
}

// restart takes the order of the lowest derivative that is discontinuous.
func (p *Path) restart(t float64, state, logs []float64, order int) {
	copy(p.state, state)
	if logs != nil {
		copy(p.logs, logs)
	}
	for i, x := range p.state {
		if logs == nil || math.Abs(x) >= smallestSeen {
			p.logs[i] = math.Log(math.Abs(x))
		}
	}
	if sys := p.written.At(p.options.Params, p.state); p.stepper == nil || sys != p.source {
		p.prepare(sys)
	}
	p.encode()
	p.cut(t)
	if from := min(p.reached, math.Nextafter(t, 0)); t > p.reached || t > 0 && len(p.segments) == 0 {
		copy(p.add(from, t-from, 1, p.frame), p.y)
	}
	p.time, p.reached, p.looked, p.triesThen, p.failure = t, t, t, p.tries, nil
	p.addBreak(t, order)
	p.stepper.begin()
}

// prepare chooses the stepper, and sets the machines to the parameters.
func (p *Path) prepare(sys *system.System) {
	o := p.options
	method := cmp.Or(o.Method, model.Auto)
	onGrid := !o.NoiseFree && (method != model.Auto || sys.Traits(o.Params).Has(system.Diffusive))
	if onGrid {
		p.field = newField(sys, method != model.Euler && method != model.Milstein, o.Params)
		p.stepper = newGrid(p, method)
	} else {
		p.field = newField(sys.Quiet().At(o.Params, p.state), true, o.Params)
		p.stepper = newAdaptive(p)
	}
	p.source, p.forcing = sys, newForcing(p.sys, o.Params)
}

// Advance moves the path on to time t, on steps that do not depend on t. After a failure it
// stays where it was. If the context ends, it stops short of t with that error, and can go on later.
func (p *Path) Advance(ctx context.Context, t float64) error {
	switch {
	case p.failure != nil:
		return p.failure
	case !finite(t):
		return fmt.Errorf("cannot advance to t = %v", t)
	}
	if err := CheckSpan(p.Step(), max(p.options.Horizon, t-p.time), 1); err != nil || t <= p.time {
		return err
	}
	for p.reached < t {
		if err := p.interruption(ctx); err != nil {
			if p.reached > p.time {
				p.arrive(p.reached)
			}
			return err
		}
		p.failure = cmp.Or(p.checkPace(t), p.stepper.try())
		if p.failure != nil {
			return p.failure
		}
	}
	p.arrive(t)
	return nil
}

func (p *Path) interruption(ctx context.Context) error {
	p.tries++
	switch {
	case p.mostTries > 0 && p.tries > p.mostTries:
		return ode.ErrStepLimit
	case p.tries%triesPerPause == 0:
		p.mostNumbers = int(min(quota.Path(ctx)/8, mostSteered))
		return work.Pause(ctx)
	}
	return nil
}

func (p *Path) checkPace(target float64) error {
	if p.tries-p.triesThen < triesPerLook {
		return nil
	}
	pace := (p.reached - p.looked) / triesPerLook
	p.looked, p.triesThen = p.reached, p.tries
	if max(target, p.options.Horizon)-p.reached > mostTries*pace && (p.Step() == 0 || pace < p.Step()/2) {
		return &system.Failure{Time: p.reached, Reason: fmt.Sprintf("steps of %.2g are too short to finish: "+
			"with delays, neither very stiff equations nor sliding along a switch can be followed", pace)}
	}
	return nil
}

func (p *Path) arrive(t float64) {
	p.time = t
	p.stepper.between(t, p.state)
	p.last().frame.decode(p.state, p.logs)
}

// accept makes the end of a step, whose segment has been added, the last node.
func (p *Path) accept(t float64, y []float64) error {
	p.reached = t
	copy(p.y, y)
	p.absorb()
	p.rescale()
	return p.forget()
}

// Time is where the path has been advanced to.
func (p *Path) Time() float64 { return p.time }

// State is the path at Time, in a slice that it reuses.
func (p *Path) State() []float64 { return p.state }

// Logs is ln |x| at Time. For populations, it is right far below the smallest float.
func (p *Path) Logs() []float64 { return p.logs }

// Warnings are the doubts so far.
func (p *Path) Warnings() []string { return slices.Clip(p.warnings) }

// Reached is the end of the last step.
func (p *Path) Reached() float64 { return p.reached }

// Steps counts the steps tried.
func (p *Path) Steps() int { return p.tries }

// LimitSteps makes Advance stop short with ode.ErrStepLimit once Steps has passed this number. 0 lifts the limit.
func (p *Path) LimitSteps(steps int) { p.mostTries = steps }

// SetTolerance allows this relative error in each adaptive step from now on.
func (p *Path) SetTolerance(tolerance float64) { p.tolerance = tolerance }

// Step is the step of the grid, or 0 where there is none.
func (p *Path) Step() float64 {
	if g, ok := p.stepper.(*grid); ok {
		return g.dt
	}
	return 0
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
