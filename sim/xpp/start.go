package xpp

import (
	"math"
	"slices"

	"trophic/sim/internal/lists"
	"trophic/sim/model"
)

// startFormula is what stands right of x(0)=: the history of x, or in an array with a range its start.
type startFormula struct {
	name    string
	at      place
	written text
	formula *node // once it is known to be of use
	ranged  bool
}

// readStart reads x(0)=value.
func (f *file) readStart(line text, name string, ranged bool) error {
	at, written := line[0].at, line[line.index('=')+1:].trim()
	if line.before('(').index(' ') >= 0 {
		f.warn(at, "XPPAUT misreads the space before (0); here the line sets the start of %s, as written", name)
	}
	if ranged && written.index('[') < 0 {
		formula, err := f.parseFormula(written, line.end())
		f.startFormulas = append(f.startFormulas, startFormula{name, at, written, formula, true})
		return err
	}
	value, err := f.readSetting(item{name: name, at: at, value: written})
	f.starts = append(f.starts, assignment{name, at, value})
	f.startFormulas = append(f.startFormulas, startFormula{name: name, at: at, written: written})
	return err
}

func (f *file) variable(name string, at place) (*symbol, error) {
	switch s := f.byName[key(name)]; {
	case s == nil:
		states := lists.Convert(f.withRole(roleState), func(state *symbol) string { return state.name })
		return nil, f.errorAt(at, "%v", model.Unknown("variable", name, states))
	case s.role != roleState:
		return nil, f.errorAt(at, "%s is a %s, and only a variable has an initial value", s.name, s.role)
	default:
		return s, nil
	}
}

func (f *file) applyStarts() error {
	for _, start := range f.starts {
		s, err := f.variable(start.name, start.at)
		if err != nil {
			return err
		}
		s.setting = start.setting
	}
	return nil
}

// applyArrayStarts comes after all other starts, as in XPPAUT. Those that draw are set by an event at t = 0.
func (f *file) applyArrayStarts() error {
	drawn := &event{trigger: "at", timing: number(0)}
	for _, start := range f.startFormulas {
		if !start.ranged {
			continue
		}
		s, err := f.variable(start.name, start.at)
		if err != nil {
			return err
		}
		drawn.changes = slices.DeleteFunc(drawn.changes, func(c change) bool { return c.target == s })
		r, _ := f.traceFormula(start.formula)
		if r.draw {
			drawn.at, drawn.changes = start.at, append(drawn.changes, change{target: s, value: start.formula})
			continue
		}
		if r.parameter {
			f.warn(start.at, "these starts are worked out once, with the file's parameters")
		}
		s.value = f.valueAtStart(start.formula)
		if math.IsNaN(s.value - s.value) {
			return f.errorAt(start.at, "the start of %s is %g", s.name, s.value)
		}
	}
	if len(drawn.changes) > 0 {
		f.events = append(f.events, drawn)
	}
	return nil
}

// findHistories checks the delays, and gives each delayed state the formula of its x(0)=, or else 0.
func (f *file) findHistories(t0 float64) error {
	for _, n := range f.delays() {
		s := n.args[0].symbol
		switch {
		case f.discrete:
			return f.refuse(n.at, "a delay in a map; keep the past in a variable, as in y(t+1)=x")
		case s == nil || s.role != roleState:
			return f.refuse(n.at, "a delay of anything but a variable")
		case f.numberOption("delay", 0) <= 0:
			f.warn(n.at, "without @ delay=…, XPPAUT takes the present value; here the lag is as written")
		}
		if s.history != nil {
			continue
		}
		if err := f.readHistory(s, t0); err != nil {
			return err
		}
	}
	return nil
}

// delays lists those that the states' equations read.
func (f *file) delays() (found []*node) {
	seen := map[*symbol]bool{}
	var visit func(*node) bool
	visit = func(n *node) bool {
		if n.calls("delay") {
			found = append(found, n)
		}
		if s := n.symbol; s != nil && s.role != roleState && s.formula != nil && !seen[s] {
			seen[s] = true
			s.formula.has(visit)
		}
		return false
	}
	for _, s := range f.withRole(roleState) {
		s.formula.has(visit)
	}
	return found
}

func (f *file) readHistory(s *symbol, t0 float64) (err error) {
	for _, start := range slices.Backward(f.startFormulas) {
		if start.ranged || key(start.name) != key(s.name) {
			continue
		}
		s.history, err = f.parseFormula(start.written.before('['), start.at)
		if err != nil {
			return err
		}
		if err := f.bind(s.history, nil, t0); err != nil {
			return err
		}
		u := unroller{file: f}
		s.history, s.historyAt = u.formula(s.history, nil), start.at
		if r, _ := f.traceFormula(s.history); r.state || r.noise || r.draw {
			return f.refuse(start.at, "a history that reads variables or draws")
		}
		return u.err
	}
	s.history, s.historyAt = number(0), s.at
	if s.value != 0 {
		f.warn(s.at, "%[1]s is 0 before the start, as in XPPAUT; to give it a history, write %[1]s(0)=%[2]g on a line of its own", s.name, s.value)
	}
	return nil
}

func (t *translation) histories(states []*symbol) {
	states = slices.DeleteFunc(states, func(s *symbol) bool { return s.history == nil })
	if len(states) > 0 {
		t.heading("[history]")
	}
	for _, s := range states {
		t.line(s.historyAt, "%s = %s", tomlKey(s.spelled), quote(s.history.String()))
	}
}
