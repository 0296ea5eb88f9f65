// Package simulate finds long-run averages by running a system: along a trajectory
// without noise (trajectory.go), or over many noisy paths (sample.go).
package simulate

import (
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

// Spec describes a closed system, and what to average over it.
type Spec struct {
	growth.Process
	Logged   []bool      // by state: it is a factor of its own equation
	Tracked  []bool      // it is never negative, and is watched for dying out
	Growth   []expr.Expr // the drift of ln x if it is Logged, and of x otherwise
	Totals   []expr.Expr // each is a level less a weighted sum
	Averaged []expr.Expr // the states come first
	Params   int         // how many there are
}

// System is a compiled Spec. It is safe for concurrent use.
type System struct {
	spec          Spec
	clock         *clock.Clock
	paces, totals *expr.Program
	spans         *expr.Program // the periods of events and the lags, then the time for which a regime is remembered
	beyond        system.Traits

	flow        func() *system.System
	noisy       func() *system.System
	integrating func() *system.System // noisy, with a state for each of the integrands
	rests       func() *expr.Program  // nil if the flow is not smooth and autonomous
	tallies     func() *tallies
}

// Compile prepares a spec. Most of the work is left until it is needed.
func Compile(spec Spec) *System {
	spec.Process, spec.Growth = spec.Rewrite(withoutCancellation), withoutCancellation(spec.Growth)
	formulas, beyond := spec.Behind(slices.Concat(spec.Growth, spec.Averaged, slices.Concat(spec.Noise...), spec.Acting(system.Every(len(spec.Names))))...)
	if spec.IsPlain() {
		formulas = slices.Concat(spec.Growth, spec.Averaged)
	}
	s := &System{spec: spec, beyond: beyond, clock: clock.New(formulas...), paces: expr.Compile(paces(spec)...)}
	s.totals = compileTotals(spec)
	s.spans = expr.Compile(append(spec.Spans(formulas...), s.regimeMemory())...)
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

// compileTotals gives each total's level and then its weights.
func compileTotals(spec Spec) *expr.Program {
	var outputs []expr.Expr
	for _, gap := range spec.Totals {
		outputs = append(outputs, expr.Replace([]expr.Expr{gap}, system.Every(len(spec.Growth)).Zeros())[0])
		for i := range spec.Growth {
			outputs = append(outputs, expr.Neg(expr.Diff(gap, expr.State(i))))
		}
	}
	return expr.Compile(outputs...)
}

func (s *System) totalsAt(params []float64) (totals []system.Total) {
	for numbers := range slices.Chunk(s.totals.Machine(params).Eval(0, nil, nil), 1+len(s.spec.Growth)) {
		totals = append(totals, system.Total{Level: numbers[0], Weights: numbers[1:]})
	}
	return totals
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

func (s *System) all(n number.Number) []number.Number {
	return slices.Repeat([]number.Number{n}, len(s.spec.Averaged))
}

// withoutCancellation writes eᵘ − 1 as (eᵘ + 1) tanh(u/2). Otherwise rounding holds a predator with Ivlev's response,
// or a parasitoid, at rest near 1e-13 on its way out.
func withoutCancellation(formulas []expr.Expr) []expr.Expr {
	with := map[expr.Expr]expr.Expr{}
	for _, power := range expr.FindOp(expr.OpExp, formulas...) {
		less := expr.Mul(expr.Add(power, expr.One), expr.Apply(expr.OpTanh, expr.Div(power.Arg(0), expr.Const(2))))
		with[expr.Sub(power, expr.One)], with[expr.Sub(expr.One, power)] = less, expr.Neg(less)
	}
	if len(with) == 0 {
		return formulas
	}
	return expr.Replace(formulas, with)
}
