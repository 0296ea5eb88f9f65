package system

import (
	"math"
	"slices"

	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
)

// Trigger says when an event happens.
type Trigger uint8

// The triggers, with what Event.Timing holds for each.
const (
	Periodic    Trigger = iota // the period and the first time, which read only parameters
	Listed                     // the times, which read only parameters
	Conditional                // a condition: the event happens where it turns from 0
	AtRandom                   // the rate of a jump at random times
)

// Event resets states. Its formulas read the values from before it.
type Event struct {
	Name    string // for errors, as in "the event at line 9"
	Trigger Trigger
	Timing  []expr.Expr
	Set     []expr.Expr // by state: the new value, which may read draws, or the state itself
	// Floored states are populations: a run fails if the event changes the sign of one.
	Floored []bool
	// Compensator is by state, and nil unless the jump is compensated: the rate times the mean change.
	// The process's drift is Drift minus this.
	Compensator []expr.Expr
}

// Changes reports whether the event sets state i.
func (v Event) Changes(i int) bool { return v.Set[i] != expr.State(i) }

// Factor is the number by which the event multiplies state i, if its new value has that form.
func (v Event) Factor(i int) (expr.Expr, bool) {
	return divide(v.Set[i], expr.State(i), map[expr.Expr]expr.Expr{})
}

// Compensated returns the jump with its Compensator. It fails where draw.Table.Mean does.
func (v Event) Compensated(draws draw.Table) (_ Event, ok bool) {
	v.Compensator = make([]expr.Expr, len(v.Set))
	for i, value := range v.Set {
		x := expr.State(i)
		factor, isMultiple := v.Factor(i)
		size, change := expr.One, expr.Sub(value, x)
		if isMultiple {
			size, change = x, expr.Sub(factor, expr.One)
		}
		change, ok = draws.Mean(change)
		if !ok {
			return v, false
		}
		v.Compensator[i] = expr.Mul(size, expr.Mul(v.Timing[0], change))
	}
	return v, true
}

// eventsWith copies the events, with an edit made to each.
func (e Equations) eventsWith(edit func(*Event)) []Event {
	events := slices.Clone(e.Events)
	for k := range events {
		edit(&events[k])
	}
	return events
}

func (e Equations) eventsRewritten(change func([]expr.Expr) []expr.Expr) []Event {
	return e.eventsWith(func(v *Event) {
		v.Timing, v.Set = change(v.Timing), change(v.Set)
		if v.Compensator != nil {
			v.Compensator = change(v.Compensator)
		}
	})
}

func (e Equations) eventsOf(states []int) []Event {
	return e.eventsWith(func(v *Event) {
		v.Set, v.Floored = Pick(v.Set, states), Pick(v.Floored, states)
		if v.Compensator != nil {
			v.Compensator = Pick(v.Compensator, states)
		}
	})
}

// eventsAugmented leave so many more states alone.
func (e Equations) eventsAugmented(more int) []Event {
	return e.eventsWith(func(v *Event) {
		for range more {
			v.Set, v.Floored = append(slices.Clip(v.Set), expr.State(len(v.Set))), append(slices.Clip(v.Floored), false)
			if v.Compensator != nil {
				v.Compensator = append(slices.Clip(v.Compensator), expr.Zero)
			}
		}
	})
}

// quietEvents are those at set times and on conditions, with each draw at its mean.
func (e Equations) quietEvents() []Event {
	events := e.eventsWith(func(v *Event) { v.Set = e.Draws.AtMeans(v.Set) })
	return slices.DeleteFunc(events, func(v Event) bool { return v.Trigger == AtRandom })
}

// IsHybrid reports whether there are events or regimes.
func (e Equations) IsHybrid() bool { return len(e.Events) > 0 || e.Regimes != nil }

func (e Equations) eventTraits() (t Traits) {
	for _, v := range e.Events {
		t |= [...]Traits{Periodic: Pulsed, Listed: Pulsed, Conditional: Triggered, AtRandom: Jumping}[v.Trigger] | TraitsOf(v.Timing...)&Forced
		if draw.In(v.Set...) {
			t |= Drawn
		}
	}
	if draw.In(e.Next...) {
		t |= Drawn
	}
	if e.Regimes != nil {
		t |= Modulated | TraitsOf(slices.Concat(e.Regimes.Rates...)...)&Forced
	}
	return t
}

// eventsKeepSign reports whether no event takes state i from 0, or across it.
func (e Equations) eventsKeepSign(i int) bool {
	return !slices.ContainsFunc(e.Events, func(v Event) bool {
		return v.Changes(i) && (!v.Floored[i] || !vanishes(v.Set[i], expr.State(i)))
	})
}

// withOpaqueDraws makes the draws unrelated functions of t, so that a total is kept only if it is for all their values.
func (e Equations) withOpaqueDraws(formulas []expr.Expr) []expr.Expr {
	opaque := map[expr.Expr]expr.Expr{}
	for k := range e.Draws {
		opaque[draw.Leaf(k)] = expr.Apply(expr.OpSin, expr.Add(expr.Time(), expr.Const(math.Phi*float64(k+1))))
	}
	return expr.Replace(formulas, opaque)
}

// eventChanges lists what each event does to each state.
func (e Equations) eventChanges() (columns [][]expr.Expr) {
	for _, v := range e.Events {
		column := e.withOpaqueDraws(v.Set)
		for i := range column {
			column[i] = expr.Sub(column[i], expr.State(i))
		}
		columns = append(columns, column)
	}
	return columns
}

// jumpGenerator is the jumps' part of Lh: Σ rate × (E h(new) − h), less the compensators' drift.
// It is NaN where draw.Table.Mean fails.
func (e Equations) jumpGenerator(h expr.Expr) expr.Expr {
	sum := expr.Zero
	for _, v := range e.Events {
		if v.Trigger != AtRandom {
			continue
		}
		after := map[expr.Expr]expr.Expr{}
		for i, value := range v.Set {
			after[expr.State(i)] = value
		}
		mean, ok := e.Draws.Mean(expr.Replace([]expr.Expr{h}, after)[0])
		if !ok {
			return expr.Const(math.NaN())
		}
		sum = expr.Add(sum, expr.Mul(v.Timing[0], expr.Sub(mean, h)))
		for i, drift := range v.Compensator {
			sum = expr.Sub(sum, expr.Mul(drift, expr.Diff(h, expr.State(i))))
		}
	}
	return sum
}

// NewValues lists the values that the events give to state i.
func (e Equations) NewValues(i int) (values []expr.Expr) {
	for _, v := range e.Events {
		if v.Changes(i) {
			values = append(values, v.Set[i])
		}
	}
	return values
}
