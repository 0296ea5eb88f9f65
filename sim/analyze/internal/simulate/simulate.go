// Package simulate finds long-run averages by running a system: along a trajectory
// without noise (trajectory.go), or over many noisy paths (sample.go).
package simulate

import (
	"math"
	"slices"
	"sync"

	"trophic/sim/analyze/internal/growth"
	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/clock"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// Effort bounds the length of a run.
type Effort int

// The efforts. Quick does not sample.
const (
	Quick Effort = iota
	Rough
	Full
)

// Work counts the cost of runs, in steps of one noisy path.
type Work float64

// About what these cost: an adaptive step without noise, for a small system and for
// each operation of a large one; a pilot; and a noisy run that halves its steps until it fails.
const flowStepCost, operationCost, pilotCost, failureCost = 250, 6, 1e5, 1e7

// Spec describes a closed system, and what to average over it.
type Spec struct {
	growth.Process
	Logged   []bool      // by state: it is a factor of its own equation
	Tracked  []bool      // it is never negative, and is watched for dying out
	Growth   []expr.Expr // the drift of ln x if it is Logged, and of x otherwise
	Totals   []expr.Expr // each is 0 on its level
	Averaged []expr.Expr // the states come first
	Params   int         // how many there are
}

// System is a compiled Spec. It is safe for concurrent use.
type System struct {
	spec   Spec
	clock  *clock.Clock
	paces  *expr.Program
	spans  *expr.Program // the periods of events and the lags, then the time for which a regime is remembered
	beyond system.Traits

	stepCost Work // of a trajectory

	flow        func() *system.System
	noisy       func() *system.System
	integrating func() *system.System // noisy, with a state for each of the integrands
	rests       func() *expr.Program  // nil if the flow is not smooth and autonomous
	tallies     func() *tallies
}

// Compile prepares a spec. Most of the work is left until it is needed.
func Compile(spec Spec) *System {
	formulas, beyond := spec.Behind(slices.Concat(spec.Growth, spec.Averaged, slices.Concat(spec.Noise...), spec.Acting(system.Every(len(spec.Names))))...)
	if spec.IsPlain() {
		formulas = slices.Concat(spec.Growth, spec.Averaged)
	}
	s := &System{spec: spec, beyond: beyond, clock: clock.New(formulas...), paces: expr.Compile(paces(spec)...)}
	s.spans = expr.Compile(append(spec.Spans(formulas...), s.regimeMemory())...)
	s.stepCost = Work(max(flowStepCost, operationCost*expr.Compile(spec.Growth...).Size()))
	s.flow = sync.OnceValue(s.compileFlow)
	s.noisy = sync.OnceValue(func() *system.System { return spec.Needed().System() })
	s.integrating = sync.OnceValue(s.compileIntegrals)
	s.rests = sync.OnceValue(s.compileRests)
	s.tallies = sync.OnceValue(s.compileTallies)
	return s
}

// Profile is that of the process, with whatever chance there is in what is averaged over it.
func (spec Spec) Profile() *system.Profile {
	if spec.IsPlain() {
		return spec.Equations.Profile()
	}
	return spec.Integrating(spec.Averaged).Needed().Profile()
}

// regimeMemory is about how long the chain takes to forget its regime: exactly so for two.
func (s *System) regimeMemory() expr.Expr {
	sum := expr.Zero
	for _, rate := range s.spec.Smoothed(slices.Concat(s.spec.Switches...)...) {
		sum = expr.Add(sum, rate)
	}
	if !s.beyond.Has(system.Modulated) {
		return expr.Zero
	}
	return expr.If(sum, expr.Div(expr.Const(float64(len(s.spec.Switches)-1)), sum), expr.Zero)
}

// longest is the longest of the seasons, the periods of events, the lags and the memory of a regime.
func (s *System) longest(params, point []float64) float64 {
	return max(s.clock.Periods(params).Longest, slices.Max(s.spans.Machine(params).Eval(0, point, nil)))
}

// paces says how fast each state moves, in units of 1/time: its own rate of
// change and variance, plus how strongly that answers to the states.
func paces(spec Spec) []expr.Expr {
	paces := make([]expr.Expr, len(spec.Growth))
	for i, growth := range spec.Smoothed(spec.Growth...) {
		noise := spec.Smoothed(spec.Noise[i]...)
		if !spec.Logged[i] {
			paces[i] = expr.Abs(expr.Diff(growth, expr.State(i)))
			for _, g := range noise {
				if spec.Tracked[i] && expr.FindOp(expr.OpSqrt, g) == nil {
					paces[i] = expr.Add(paces[i], expr.Pow(expr.Diff(g, expr.State(i)), expr.Const(2)))
				}
			}
			continue
		}
		paces[i] = expr.Abs(growth)
		for _, g := range noise {
			paces[i] = expr.Add(paces[i], expr.Pow(expr.Div(g, expr.State(i)), expr.Const(2)))
		}
		for j := range spec.Growth {
			paces[i] = expr.Add(paces[i], expr.Abs(expr.Mul(expr.State(j), expr.Diff(growth, expr.State(j)))))
		}
	}
	return paces
}

// paceRange is the least and greatest pace above 0, each averaged over the points. Both are 1 if there is none.
func (s *System) paceRange(params []float64, points ...[]float64) (slowest, fastest float64) {
	machine, means := s.paces.Machine(params), make([]float64, len(s.spec.Growth))
	for _, point := range points {
		for i, pace := range machine.Eval(0, point, nil) {
			if !math.IsNaN(pace) {
				means[i] += pace / float64(len(points))
			}
		}
	}
	means = slices.DeleteFunc(means, func(pace float64) bool { return !(pace > 0) || math.IsInf(pace, 0) })
	if len(means) == 0 {
		return 1, 1
	}
	return slices.Min(means), slices.Max(means)
}

func (s *System) all(n number.Number) []number.Number {
	return slices.Repeat([]number.Number{n}, len(s.spec.Averaged))
}
