// Package hybrid adds events, jumps and regimes to a solver that knows nothing of them.
//
// A Model is compiled once. Each path has a schedule (schedule.go) of what is due. Times that are
// known beforehand are simply stopped at; the others are searched for within each of the solver's
// steps (search.go). fire.go applies an event. path.go does all this for one path, and batch.go
// for the few lanes of a vector step in which something happens.
package hybrid

import (
	"slices"

	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/lanes"
	"trophic/sim/internal/system"
)

// Model is a system with events or regimes, ready to run. It is immutable.
type Model struct {
	// System is for the solver. After the written states it has the regime, and a gauge for each watched event.
	System *system.System

	written    *system.System
	events     []event
	watched    []int // the events whose times are not known beforehand
	conditions bool  // some of those are conditions
	// readings has, for each watched event, its condition or gauge and then its rate; and after
	// those, for each comparison in a condition, its gap and the variance of that in a unit of time.
	readings *expr.Program
	alarm    *lanes.Program
}

type event struct {
	system.Event
	timing *expr.Program
	// gauge is the state that integrates a varying rate. For a condition it integrates the truth,
	// so that the solver ends a step wherever that changes. It is 0 for an event that is not watched.
	gauge int

	changed    []int
	multiplies []bool // by changed state: set gives a factor, which keeps a logarithm right
	set        *draw.Program
}

// A gauge starts here, and not at 0, so that the solver's relative tolerance has a size to go by.
const gaugeStart = 1

// Of compiles a system.
func Of(sys *system.System) *Model {
	type key struct{}
	return system.Cached(sys, key{}, func() *Model { return compile(sys) })
}

func compile(sys *system.System) *Model {
	m, e := &Model{written: sys}, sys.Unfolded()
	isMoving := func(n expr.Expr) bool {
		return n.Op() == expr.OpTime || n.Op() == expr.OpState && n.Index() < len(sys.Names)
	}
	gauges := make([]int, len(e.Events))
	var readings, gaps []expr.Expr
	for k, v := range e.Events {
		formula := expr.Zero
		if v.Trigger >= system.Conditional {
			formula = v.Timing[0]
		}
		if v.Trigger != system.Conditional && expr.Find(isMoving, formula) == nil {
			continue
		}
		gauges[k], m.watched = len(e.Names), append(m.watched, k)
		e = e.Augment("the clock of "+v.Name, []expr.Expr{formula})
		if v.Trigger == system.AtRandom {
			e.Events[k].Set[gauges[k]] = expr.Const(gaugeStart)
			readings = append(readings, expr.State(gauges[k]), formula)
			continue
		}
		m.conditions, readings = true, append(readings, formula, expr.Zero)
		for _, test := range expr.Find(func(n expr.Expr) bool { return system.IsSwitch(n) && n.Op() != expr.OpFloor }, formula) {
			gap := expr.Sub(test.Arg(1), test.Arg(0))
			// Noise that reads the past is judged by the present, which is enough to know where to look closer.
			variance := e.Substitute([]expr.Expr{e.Variance(gap)}, func(_ int, d system.Delay) expr.Expr { return expr.State(d.State) })
			gaps = append(gaps, gap, variance[0])
		}
	}
	for k, v := range e.Events {
		m.events = append(m.events, compileEvent(v, gauges[k], e.Draws))
	}
	m.System, m.readings = e.System(), expr.Compile(slices.Concat(readings, gaps)...)
	m.alarm = m.alarmProgram()
	return m
}

func compileEvent(v system.Event, gauge int, draws draw.Table) event {
	c := event{Event: v, timing: expr.Compile(v.Timing...), gauge: gauge}
	var results []expr.Expr
	for i, value := range v.Set {
		if !v.Changes(i) {
			continue
		}
		factor, multiplies := v.Factor(i)
		if multiplies {
			value = factor
		}
		c.changed, c.multiplies, results = append(c.changed, i), append(c.multiplies, multiplies), append(results, value)
	}
	c.set = draws.Compile(results...)
	return c
}

// Start appends the hidden states' first values to a start.
func (m *Model) Start(init []float64) []float64 {
	const firstRegime = gaugeStart
	return slices.Concat(init, slices.Repeat([]float64{firstRegime}, len(m.System.Names)-len(init)))
}

// isSteady reports whether the event is a jump whose rate changes only with the regime.
func (v *event) isSteady() bool { return v.Trigger == system.AtRandom && v.gauge == 0 }
