package xpp

import (
	"slices"
	"strconv"
)

// exactlyZero is how near to 0 the condition of a global with sign 0 must be, in XPPAUT.
const exactlyZero = 5e-16

// global is a global line.
type global struct {
	at        place
	sign      int
	condition *node
	changes   []change
	crossed   *symbol // for sign 0: a state that is 1 once another global has carried the condition across 0
}

// change is one assignment of a global or an event.
type change struct {
	name   string
	at     place
	target *symbol
	value  *node
}

// readGlobal reads SIGN condition {name=formula;…}. The condition may be in braces too.
func (f *file) readGlobal(at place, rest text) error {
	written := rest.before(' ').before('{')
	sign, err := strconv.Atoi(written.String())
	rest = rest[len(written):].trim()
	if rest.starts('{') {
		rest = rest[1:]
	}
	open := rest.index('{')
	if err != nil || sign < -1 || sign > 1 || open < 1 {
		return f.errorAt(at, "expected global SIGN condition {name=formula;…}, with a sign of 1, -1 or 0")
	}
	g := &global{at: at, sign: sign}
	g.condition, err = f.parseFormula(rest[:open].before('}'), rest[open].at)
	if err != nil {
		return err
	}
	list := rest[open+1:].before('}')
	if after := rest[min(len(rest), open+len(list)+2):].skip(isSeparator); len(after) > 0 {
		f.warn(after[0].at, "what follows the } is skipped, as in XPPAUT")
	}
	for list = list.skip(isSeparator); len(list) > 0; list = list.skip(isSeparator) {
		one := list.before(';')
		list = list[len(one):]
		equals := one.index('=')
		if equals < 1 {
			return f.errorAt(one[0].at, "expected name=formula")
		}
		value, err := f.parseFormula(one[equals+1:], one.end())
		if err != nil {
			return err
		}
		g.changes = append(g.changes, change{name: one[:equals].trim().String(), at: one[0].at, value: value})
	}
	f.globals = append(f.globals, g)
	return nil
}

// bindTargets finds what each global sets. A parameter among them becomes a state that holds its value.
func (f *file) bindTargets() error {
	for _, g := range f.globals {
		for i, c := range g.changes {
			s := f.byName[key(c.name)]
			switch {
			case s == nil && key(c.name) == "arret":
				f.warn(c.at, "arret is not used: XPPAUT stops here, and this run goes on")
			case s == nil && (key(c.name) == "out_put" || key(c.name) == "no_interp"): // XPPAUT's rows, and its rounding of the time
			case s == nil:
				return f.unknown(c.name, c.at, nil)
			case s.role == roleParameter:
				s.wasParameter = true
				f.hold(s)
			case s.role != roleState:
				return f.errorAt(c.at, "%s is a %s, and a global sets variables and parameters", s.name, s.role)
			}
			g.changes[i].target = s
		}
		g.changes = slices.DeleteFunc(g.changes, func(c change) bool { return c.target == nil })
	}
	f.globals = slices.DeleteFunc(f.globals, func(g *global) bool { return len(g.changes) == 0 })
	return nil
}

// translateGlobals adds the events of each global.
func (f *file) translateGlobals() error {
	if len(f.globals) > maxGlobals {
		return f.errorAt(f.globals[maxGlobals].at, "the file has more than %d globals", maxGlobals)
	}
	for _, g := range f.globals {
		if g.sign == 0 && slices.ContainsFunc(f.globals, g.isMovedBy) {
			g.crossed = f.heldState("crossed", g.at)
		}
	}
	for _, g := range f.globals {
		r, _ := f.traceFormula(g.condition)
		switch {
		case g.sign == 0:
			f.onZero(g, r)
			continue
		case f.discrete:
			f.warn(g.at, "XPPAUT interpolates a global between a map's steps; here it acts after the step that meets it")
		case !r.state && f.valueAtStart(g.condition) == 0:
			f.warn(g.at, "the condition starts at 0, so this global does not act at the start, as in XPPAUT; one with the sign 0 would")
		}
		f.addEvent(g, "when", g.reaches(g.sign), nil)
	}
	return f.overspent()
}

func (g *global) reaches(sign int) *node {
	if sign > 0 {
		return operator(">=", g.condition, number(0))
	}
	return operator("<=", g.condition, number(0))
}

// isMovedBy reports whether another global sets something that g's condition names.
func (g *global) isMovedBy(other *global) bool {
	return other != g && g.condition.has(func(n *node) bool {
		return n.symbol != nil && slices.ContainsFunc(other.changes, func(c change) bool { return c.target == n.symbol })
	})
}

// onZero adds the events of a global with sign 0. XPPAUT looks at the start, after each step and after other globals.
func (f *file) onZero(g *global, r reads) {
	c := g.condition
	isZero := operator("<", builtinCall("abs", c), number(exactlyZero))
	switch {
	case c.isTime():
		f.addEvent(g, "at", number(0), nil)
		return
	case c.calls("mod") && c.args[0].isTime() && f.isSteady(c.args[1]):
		f.warn(g.at, "XPPAUT acts only if a step lands exactly on a multiple of %s; here the global acts at each", abridge(c.args[1].String()))
		f.addEvent(g, "every", c.args[1], nil)
		return
	}
	f.addEvent(g, "at", number(0), isZero)
	if !r.state && !f.discrete {
		f.warn(g.at, "XPPAUT acts only if a step lands exactly on the condition's 0; here the global acts whenever it passes 0")
		f.addEvent(g, "when", g.reaches(1), nil)
		f.addEvent(g, "when", g.reaches(-1), nil)
		return
	}
	f.warn(g.at, "with the sign 0, a global acts where its condition is exactly 0 or another global carries it across, as in XPPAUT; "+
		"while it stays 0, XPPAUT acts at every step, and here it acts once")
	f.addEvent(g, "when", isZero, nil)
	if g.crossed != nil {
		e := f.addEvent(g, "when", operator(">", reference(g.crossed), number(0.5)), nil)
		e.changes = append(e.changes, change{target: g.crossed, value: number(0)})
	}
}

func (f *file) isSteady(n *node) bool {
	r, _ := f.traceFormula(n)
	return !r.varies() && !r.draw
}

// addEvent turns g's assignments, which run in order, into an event's, which all read the values from before.
// If there is a guard, they act only where it holds.
func (f *file) addEvent(g *global, trigger string, timing, guard *node) *event {
	e, now := &event{at: g.at, trigger: trigger, timing: timing}, map[*symbol]*node{}
	for _, c := range g.changes {
		if c.value.has(func(n *node) bool { return n.symbol != nil && n.symbol.wasParameter && e.sets(n.symbol) }) {
			f.warn(c.at, "%s reads a parameter's value from before this global, as in XPPAUT", c.name)
		}
		c.value = f.after(c.value, now)
		if guard != nil {
			c.value = builtinCall("if", guard, c.value, reference(c.target))
		}
		if !c.target.wasParameter {
			now[c.target] = c.value
		}
		e.changes = append(slices.DeleteFunc(e.changes, func(old change) bool { return old.target == c.target }), c)
	}
	for _, c := range e.changes {
		now[c.target] = c.value
	}
	for _, other := range f.globals {
		if other.crossed != nil && f.spent <= maxExpansion && other.isMovedBy(g) {
			across := operator("<", operator("*", other.condition, f.after(other.condition, now)), number(0))
			e.changes = append(e.changes, change{target: other.crossed, value: builtinCall("max", reference(other.crossed), across)})
		}
	}
	f.events = append(f.events, e)
	return e
}

// after returns a copy of n that reads the new values. Fixed quantities keep their old ones, as in XPPAUT.
func (f *file) after(n *node, now map[*symbol]*node) *node {
	if !f.spend(n) {
		return number(0)
	}
	if value := now[n.symbol]; value != nil {
		if len(value.args) > 0 { // with a name, a draw in it is made once
			formula := *value
			*value = *reference(f.define(roleFixed, n.symbol.name+"_new", n.at, &formula))
		}
		return value.withArgs()
	}
	if s := n.symbol; s != nil && s.role == roleFunction && s.formula != nil && len(now) > 0 && s.reads.state {
		return f.after(f.inline(n), now)
	}
	return n.mapArgs(func(arg *node) *node { return f.after(arg, now) })
}
