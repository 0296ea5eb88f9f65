// Package sde integrates stochastic differential equations: one path, or a batch.
//
// A method's whole step is built as formulas (scheme.go) and compiled for the lanes
// machine. A Plan fixes a grid of steps, and a block takes up to lanes.Width paths
// along it. Paths for which a step is too long take two half steps in its place, on
// the same Brownian path, and so on down. A path therefore depends only on the plan,
// the seed and its number.
package sde

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/lanes"
	"trophic/sim/internal/random"
	"trophic/sim/internal/system"
	"trophic/sim/model"
)

// Config describes a set of paths that start at t = 0.
type Config struct {
	Params, Init []float64
	Method       model.Method // "" is model.Auto
	Seed         uint64
	Paths        int // numbered from 0

	Dt        float64        // the step, which Auto halves where it must; 0 has it chosen
	Trusted   bool           // Dt is known to suit, so no pilot tries it; single steps are still halved
	Totals    []system.Total // if Trusted, those to keep; their weights may leave out the last states
	Accuracy  Accuracy       // of a chosen step
	Horizon   float64        // about how long the paths will run; 0 if that is not known
	Unit      float64        // if set, a chosen step is this times a power of two
	LostBelow float64        // if set, batches note when each path first falls below it

	Hidden  int           // how many of the last states only serve events, and so are never lost
	Kernels lanes.Kernels // "" is lanes.Default()
}

// TooLongError refuses a computation that would take hours or more.
type TooLongError struct {
	Span, Step float64
	Paths      int
}

func (e *TooLongError) Error() string {
	steps := e.Span / e.Step
	if steps > mostSteps {
		return fmt.Sprintf("a time of %g takes %.2g steps of dt = %.3g, and the limit is %.0g: lower t-end, raise dt or slow the fastest rate",
			e.Span, steps, e.Step, mostSteps)
	}
	return fmt.Sprintf("%d paths of %.2g steps make %.2g path-steps, and the limit is %.0g: lower paths or t-end, or raise dt",
		e.Paths, steps, steps*float64(e.Paths), mostPathSteps)
}

// origin is where paths start.
type origin struct {
	time        float64
	state, logs []float64
	peaks       []float64 // nil, or the sizes of the states that have no logarithm
}

func originOf(t float64, state, logs []float64) origin {
	o := origin{time: t, state: slices.Clone(state), logs: slices.Clone(logs)}
	if logs == nil {
		for _, x := range state {
			o.logs = append(o.logs, lanes.Log(math.Abs(x)))
		}
	}
	return o
}

// compiled is what depends on neither the parameters' values nor the step.
type compiled struct {
	*frame
	program     *lanes.Program
	screen      *screen // nil if the rate limit has none
	carried     int
	diagnostics *expr.Program // the squared rate, then the radicands
	forcing     *forcing
	scaling     *scaling              // nil if nothing can need a scale
	ownSteps    func() *lanes.Program // for the pieces between events
	passages    func() passagePrograms
}

func coordinatesOf(sys *system.System, method model.Method, start origin) []coordinate {
	coordinates := make([]coordinate, len(start.state))
	for i, x := range start.state {
		switch {
		case sys.Kinds[i] != system.Proportional:
		case math.IsInf(start.logs[i], -1):
			coordinates[i] = extinct
		case method == model.Euler || method == model.Milstein:
		case math.Signbit(x):
			coordinates[i] = logNegative
		default:
			coordinates[i] = logPositive
		}
	}
	return coordinates
}

func compile(sys *system.System, method model.Method, start origin, params []float64, implicit bool) *compiled {
	coordinates := coordinatesOf(sys, method, start)
	var members, guarded system.Set
	if method == model.Auto {
		members, guarded = membersOf(sys, params), guardedOf(sys, params, start.state)
	}
	type key struct {
		method           model.Method
		coordinates      string
		params           int
		members, guarded system.Set
		implicit         bool
	}
	return system.Cached(sys, key{method, string(coordinates), len(params), members, guarded, implicit}, func() *compiled {
		f := newFrame(sys, coordinates, len(params))
		f.members, f.guarded, f.implicit = members, guarded, implicit
		s := newScheme(f, method)
		spec, screen := f.screenRate(s.spec(method), method)
		return &compiled{f, lanes.Compile(spec), screen, s.carried,
			expr.Compile(append([]expr.Expr{f.watchedRate(method)}, f.radicands...)...), newForcing(f), newScaling(f, method),
			sync.OnceValue(func() *lanes.Program { return lanes.Compile(f.withOwnSteps(s.spec(method))) }), sync.OnceValue(f.passagePrograms)}
	})
}

// Plan is a compiled method with its step chosen. It is immutable, so several
// goroutines can make batches from one.
type Plan struct {
	*compiled
	config  Config
	start   origin
	source  *random.Source
	motions []int // those that move anything
	inflows *system.Inflows
	totals  []system.Total

	dt          float64
	resolution  float64
	rejection   float64 // the factor by which a step may miss the resolution
	minStep     float64 // below which no step is halved for a switch or a root
	biasWarning string
	fastWarning string
}

// NewPlanContext chooses the step for the paths of c, and calls work.Pause as it goes.
func NewPlanContext(ctx context.Context, sys *system.System, c Config) (*Plan, error) {
	p := newPlan(ctx, sys, c, originOf(0, c.Init, nil))
	return p, ctx.Err()
}

// newPlan cuts its pilots short if the context is cancelled; the plan is then of no use.
func newPlan(ctx context.Context, sys *system.System, c Config, start origin) *Plan {
	c.Method, c.Kernels, c.Unit = cmp.Or(c.Method, model.Auto), cmp.Or(c.Kernels, lanes.Default()), cmp.Or(c.Unit, defaultUnit)
	c.Params = slices.Clone(c.Params)
	p := &Plan{compiled: compile(sys.At(c.Params, start.state), c.Method, start, c.Params, false), config: c, start: start,
		source: random.NewSource(c.Kernels, c.Seed), rejection: rejectionFactor}
	p.inflows = p.sys.Inflows(c.Params)
	if !c.Trusted {
		p.totals = sys.Totals(c.Params, start.state)
	}
	for _, t := range c.Totals {
		t.Weights = slices.Concat(t.Weights, make([]float64, len(start.state)-len(t.Weights)))
		p.totals = append(p.totals, t)
	}
	p.findMotions()
	p.chooseStep(ctx)
	p.chooseImplicit(ctx)
	p.controlGlobalError(ctx)
	return p
}

func (p *Plan) findMotions() {
	values := map[expr.Expr]expr.Expr{}
	for i, v := range p.config.Params {
		values[expr.Param(i)] = expr.Const(v)
	}
	for entry, b := range expr.Replace(slices.Concat(p.noise...), values) {
		if k := entry % p.sys.Motions(); b != expr.Zero && !slices.Contains(p.motions, k) {
			p.motions = append(p.motions, k)
		}
	}
}

// Step is the step of the plan's grid.
func (p *Plan) Step() float64 { return p.dt }

// Check returns a *TooLongError if the plan's paths should not be run for so long a time.
func (p *Plan) Check(span float64) error { return CheckSteps(span, p.dt, p.config.Paths) }

// CheckSteps is Plan.Check for any grid.
func CheckSteps(span, dt float64, paths int) error {
	steps := span / dt
	if !(steps <= mostSteps && steps*float64(paths) <= mostPathSteps) {
		return &TooLongError{span, dt, paths}
	}
	return nil
}

func (p *Plan) adapts() bool { return p.config.Method == model.Auto }

// paramsFor appends the parameters of a step of the given length to buffer.
func (p *Plan) paramsFor(buffer []float64, length float64) []float64 {
	own := [ownParams]float64{lengthParam: length, resolutionParam: p.resolution, rejectionParam: p.rejection, minStepParam: p.minStep}
	return append(append(append(buffer, p.config.Params...), own[:]...), make([]float64, p.states())...)
}
