package ode

import (
	"slices"
	"sync"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/filippov"
	"trophic/sim/internal/system"
)

// programs are compiled once for all the solvers of a system, the rarely needed
// ones on first use. They read the states x and the switches' modes. A rate is
// dx/dt, or d ln|x|/dt for a Proportional or lifted state.
type programs struct {
	switches []filippov.Switch
	rooted   []bool // by state: it stands under a square root

	heldRates, writtenRates []expr.Expr
	asWritten               func() *expr.Program

	rates, rounding func() *expr.Program
	// For points where rates has no value: the rates with the switches as written and
	// roots of all but 0 taken as 0, and with the modes held and any negative root taken as 0.
	written, clamped func() *expr.Program
	levels           func() *expr.Program // each switch's level, then each level's rounding
	levelBounds      func() *boundsProgram
	jacobian         func() *derivatives // of the rates
	pattern          func() *pattern     // of the Jacobian
	normals          func() *derivatives // of the levels
	timed            *timedParts         // nil if nothing depends on time
}

func programsOf(sys *system.System) *programs {
	type key struct{}
	return system.Cached(sys, key{}, func() *programs { return compile(sys) })
}

func compile(sys *system.System) *programs {
	switched := filippov.Of(sys)
	written := slices.Clone(sys.Skeleton)
	for i, kind := range sys.Kinds {
		if kind == system.Proportional {
			written[i] = sys.SkeletonGrowth[i]
		}
	}
	rates, rooted := softenRoots(switched.Hold(written), sys.Kinds)
	var levels []expr.Expr
	for _, s := range switched.Switches {
		levels = append(levels, s.Level)
	}
	p := &programs{
		switches:     switched.Switches,
		rooted:       rooted,
		heldRates:    rates,
		writtenRates: written,
		asWritten:    compileLater(func() []expr.Expr { return sys.Skeleton }),
		levels:       compileLater(func() []expr.Expr { return slices.Concat(levels, roundingOf(levels)) }),
		levelBounds:  sync.OnceValue(func() *boundsProgram { return compileBounds(levels, len(rates)) }),
		normals:      sync.OnceValue(func() *derivatives { return differentiate(levels) }),
		timed:        findTimedParts(sys, rates, levels),
	}
	p.compileRates(slices.Clone)
	return p
}

// compileRates sets the programs that depend on the coordinates, for a change of them.
func (p *programs) compileRates(change func([]expr.Expr) []expr.Expr) {
	rates := sync.OnceValue(func() []expr.Expr { return change(p.heldRates) })
	p.rates = compileLater(rates)
	p.rounding = compileLater(func() []expr.Expr { return roundingOf(rates()) })
	p.written = compileLater(func() []expr.Expr { return change(guardRoots(p.writtenRates, nearlyZero)) })
	p.clamped = compileLater(func() []expr.Expr { return change(guardRoots(p.heldRates, notNegative)) })
	p.jacobian = sync.OnceValue(func() *derivatives { return differentiate(rates()) })
	p.pattern = sync.OnceValue(func() *pattern { return newPattern(p.jacobian(), len(p.heldRates)+min(len(p.switches), 1)) })
}

func compileLater(build func() []expr.Expr) func() *expr.Program {
	return sync.OnceValue(func() *expr.Program { return expr.Compile(build()...) })
}

// timeColumn stands for t among the indices of states.
const timeColumn = -1

// derivatives is a sparse matrix: the partial derivatives of formulas by the states and t.
type derivatives struct {
	program *expr.Program
	columns []int // of each output
	starts  []int // row i is outputs starts[i] to starts[i+1]
}

func differentiate(formulas []expr.Expr) *derivatives {
	d := &derivatives{starts: []int{0}}
	var entries []expr.Expr
	for _, formula := range formulas {
		expr.Walk([]expr.Expr{formula}, func(leaf expr.Expr) {
			switch leaf.Op() {
			case expr.OpState:
				d.columns = append(d.columns, leaf.Index())
			case expr.OpTime:
				d.columns = append(d.columns, timeColumn)
			default:
				return
			}
			entries = append(entries, expr.Diff(formula, leaf))
		})
		d.starts = append(d.starts, len(entries))
	}
	d.program = expr.Compile(entries...)
	return d
}

// row returns the columns and values of row i, given the program's outputs.
func (d *derivatives) row(i int, outputs []float64) ([]int, []float64) {
	from, to := d.starts[i], d.starts[i+1]
	return d.columns[from:to], outputs[from:to]
}

// machine runs a program, which it fetches and sets to the parameters on first use.
type machine struct {
	program func() *expr.Program
	running *expr.Machine
	current bool
}

func (m *machine) eval(params []float64, t float64, x, modes []float64) []float64 {
	switch {
	case m.running == nil:
		m.running = m.program().Machine(params)
	case !m.current:
		m.running.SetParams(params)
	}
	m.current = true
	return m.running.Eval(t, x, modes)
}
