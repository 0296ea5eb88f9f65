package xpp

import (
	"slices"
	"strings"
)

// event is an entry of the translation's [[events]].
type event struct {
	at      place
	trigger string // its key: when, at, rate, or every, which also acts at the start
	timing  *node
	changes []change
}

func (e *event) sets(s *symbol) bool {
	return slices.ContainsFunc(e.changes, func(c change) bool { return c.target == s })
}

// hold makes s a state that only events change, and puts it after the file's own.
func (f *file) hold(s *symbol) {
	s.role, s.formula = roleState, number(0)
	if f.discrete {
		s.formula = reference(s)
	}
	f.symbols = append(slices.DeleteFunc(f.symbols, func(other *symbol) bool { return other == s }), s)
}

func (f *file) heldState(name string, at place) *symbol {
	s := &symbol{name: name, at: at, invented: true}
	f.hold(s)
	return s
}

// checkEvents refuses what an event cannot read, and frees the states that one may take below 0.
func (f *file) checkEvents() error {
	for _, e := range f.events {
		all, _ := f.traceFormula(e.timing)
		for _, c := range e.changes {
			r, _ := f.traceFormula(c.value)
			all.add(r)
			c.target.signed = c.target.signed || !c.target.formula.isNumber(0) && !f.staysPositive(c.value, c.target)
		}
		switch {
		case all.noise:
			return f.refuse(e.at, "wiener noise in a global or a markov rate")
		case all.delay:
			return f.refuse(e.at, "a delay in a global or a markov rate")
		}
	}
	return nil
}

// staysPositive reports whether a new value for s is plainly at least 0 if s was, at the file's parameters.
func (f *file) staysPositive(n *node, s *symbol) bool {
	switch {
	case n.symbol == s:
		return true
	case f.isSteady(n):
		return f.valueAtStart(n) >= 0
	}
	return n.isOperator("+", "*", "/") && f.staysPositive(n.args[0], s) && f.staysPositive(n.args[1], s)
}

func (t *translation) event(e *event) {
	t.line(top, "")
	t.line(e.at, "[[events]]")
	t.line(e.at, "%s = %s", e.trigger, quote(e.timing.String()))
	if e.trigger == "every" {
		t.line(e.at, "first = 0")
	}
	var changes []string
	for _, c := range e.changes {
		if t.full() {
			return
		}
		changes = append(changes, tomlKey(c.target.spelled)+" = "+quote(c.value.String()))
	}
	t.line(e.at, "set = { %s }", strings.Join(changes, ", "))
}
