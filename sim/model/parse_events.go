package model

import (
	"fmt"
	"slices"
	"strings"

	"trophic/sim/internal/document"
	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/lists"
	"trophic/sim/internal/system"
)

// Like the other limits on a file, it is far beyond any written model, and bounds the work that a file can ask for.
const mostEvents = 1000

var triggerKeys = [...]string{system.Periodic: "every", system.Listed: "at", system.Conditional: "when", system.AtRandom: "rate"}

// HasEvents reports whether the model has events or regimes, at which its paths jump or bend.
func (m *Model) HasEvents() bool { return m.system.IsHybrid() }

// hybrid adds the file's draws, events and regimes to the system.
func (r *reader) hybrid(root *document.Value, names *scope) {
	m := r.model
	for k, table := range r.tables(root.Get("events"), "every first at when rate compensated set") {
		if k == mostEvents {
			r.fail(table.Offset, "too many events: the limit is %d", mostEvents)
		}
		if r.err == nil {
			m.system.Events = append(m.system.Events, r.event(table, names))
		}
	}
	rates := r.switchingRates(root.Get("regimes"), names)
	e := m.system.Equations
	if r.err != nil || len(e.Events)+len(names.draws)+len(names.regimes) == 0 {
		return
	}
	e.Draws = names.draws
	if names.regimes != nil {
		e = e.WithRegimes(names.regimes, rates)
	}
	m.system = e.System()
}

func (r *reader) event(table *document.Value, names *scope) (v system.Event) {
	var trigger *document.Value
	for kind, key := range triggerKeys {
		if entry := table.Get(key); entry != nil && trigger != nil {
			r.fail(entry.KeyOffset, "an event has one trigger, and this has both %s and %s; write two events", trigger.Key, key)
		} else if entry != nil {
			trigger, v.Trigger = entry, system.Trigger(kind)
		}
	}
	if trigger == nil {
		r.fail(table.Offset, "an event needs one of every, at, when and rate")
		return v
	}
	line, _ := document.Place(r.source, trigger.KeyOffset)
	v.Name = fmt.Sprintf("the event at line %d", line)
	heading := r.timing(&v, trigger, table.Get("first"), names)
	assignments := r.assignments(&v, r.need(table, "set"), names)
	if compensated := table.Get("compensated"); r.flag(compensated) {
		heading += ", compensated"
		v = r.compensated(v, compensated, names)
	}
	r.model.Equations = append(r.model.Equations, heading+": "+assignments)
	r.typesetEvent(table, trigger, names)
	return v
}

// timing reads an event's trigger, and returns it in print.
func (r *reader) timing(v *system.Event, trigger, first *document.Value, names *scope) string {
	entries := []*document.Value{trigger}
	switch {
	case first != nil && v.Trigger != system.Periodic:
		r.fail(first.KeyOffset, "first goes with every, not with %s", trigger.Key)
	case first != nil:
		entries = append(entries, first)
	case v.Trigger == system.Listed && trigger.Kind == document.List:
		entries = trigger.Items
	}
	var texts []string
	for _, entry := range entries {
		f := r.dynamicFormula(entry, names, false)
		if r.err != nil {
			return ""
		}
		switch isTime := v.Trigger <= system.Listed; {
		case isTime && (f.expr.Uses(expr.OnTime|expr.OnState|expr.OnInput) || f.expr.Contains(system.RegimeLeaf)):
			r.fail(entry.Offset, "the times of an event may read only parameters; for other times, use when")
		case v.Trigger == system.Conditional && !slices.Contains([]expr.Op{expr.OpLess, expr.OpLessEq, expr.OpIf}, f.expr.Op()),
			v.Trigger == system.Conditional && expr.Find(isMovingEquality, f.expr) != nil:
			r.fail(entry.Offset, `when takes inequalities, as in "x >= limit"`)
		}
		v.Timing, texts = append(v.Timing, f.expr), append(texts, f.Text)
	}
	if v.Trigger == system.Periodic && first == nil {
		v.Timing = append(v.Timing, v.Timing[0])
	}
	if r.err == nil && !slices.ContainsFunc(v.Timing, func(e expr.Expr) bool { return e.Contains(system.RegimeLeaf) }) {
		r.check(trigger, v.Check(values(r.model.Params)))
	}
	if first != nil {
		return "every " + strings.Join(texts, " from t = ")
	}
	return [...]string{"every ", "at t = ", "when ", "at rate "}[v.Trigger] + strings.Join(texts, ", ")
}

// isMovingEquality reports whether e holds only at instants, which no solver would meet.
func isMovingEquality(e expr.Expr) bool { return e.Op() == expr.OpEqual && e.Uses(expr.OnTime) }

// assignments reads an event's set, and returns it in print.
func (r *reader) assignments(v *system.Event, set *document.Value, names *scope) string {
	m := r.model
	for i := range m.States {
		v.Set, v.Floored = append(v.Set, expr.State(i)), append(v.Floored, m.isFloored(i))
	}
	texts := lists.Convert(r.items(set, document.Table), func(entry *document.Value) string {
		if m.ParamIndex(entry.Key) >= 0 {
			r.fail(entry.KeyOffset, "an event sets states, and %[1]s is a parameter; move it to [initial], and add the equation %[1]s' = 0", entry.Key)
		}
		i, f := r.state(entry.Key, entry.KeyOffset), r.dynamicFormula(entry, names, true)
		v.Set[i] = f.expr
		return m.States[i].Symbol + " ← " + f.Text
	})
	if r.err == nil && len(texts) == 0 {
		r.fail(set.Offset, `set is empty; give new values, as in set = { x = "x/2" }`)
	}
	return strings.Join(texts, ", ")
}

// isFloored reports whether an event must not make state i negative: the file bounds it, or it
// moves and keeps its sign between events, and its slider has no negative values.
func (m *Model) isFloored(i int) bool {
	moves := m.system.Skeleton[i] != expr.Zero || expr.SumOfSquares(m.system.Noise[i]) != expr.Zero
	return m.States[i].Domain.Low >= 0 || moves && m.system.KeepsSign(i) && m.States[i].Min >= 0
}

func (r *reader) compensated(v system.Event, flag *document.Value, names *scope) system.Event {
	if v.Trigger != system.AtRandom || r.model.IsMap() {
		r.fail(flag.KeyOffset, "only a jump with a rate, in continuous time, can be compensated")
		return v
	}
	v, ok := v.Compensated(names.draws)
	if !ok {
		r.fail(flag.KeyOffset, "the mean of this jump cannot be found: it must be smooth in its draws, linear in its counts, and curved in at most two; "+
			"take the mean out of the drift by hand")
	}
	return v
}

// dynamicFormula reads a formula that is part of the dynamics, and so may read the regime.
func (r *reader) dynamicFormula(v *document.Value, names *scope, mayDraw bool) Formula {
	node := r.written(v, names)
	if r.err != nil {
		return Formula{}
	}
	value, err := names.lower(node, nil)
	switch {
	case !r.check(v, err):
		return Formula{}
	case hasDifferential(value):
		r.fail(v.Offset, "dt and dW belong in a state's equation")
	case draw.In(value) && !mayDraw:
		r.fail(v.Offset, misplacedDraw)
	case value.Uses(expr.OnPast):
		r.fail(v.Offset, "events and regimes read present values, not delayed ones")
	}
	return Formula{names.print(node), value}
}
