package model

import (
	"cmp"
	"slices"
	"strings"

	"trophic/sim/internal/document"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/lists"
	"trophic/sim/internal/syntax"
	"trophic/sim/internal/system"
)

// block is a table's equations and initial values, once read.
type block struct {
	states  []Variable // in the order of their equations
	printed []string
	typeset []func() string
	system  *system.System
}

func (r *reader) dynamics(root *document.Value, names *scope) {
	m := r.model
	m.Params = r.variables(root.Get("parameters"))
	for i, entry := range r.items(root.Get("parameters"), document.Table) {
		r.declare(names, entry, &binding{class: syntax.Value, symbol: m.Params[i].Symbol, value: expr.Param(i)})
	}
	names.regimes = r.regimeNames(root.Get("regimes"))
	main := r.block(root, names, 0)
	if r.err != nil {
		return
	}
	m.States, m.Equations, m.system = main.states, main.printed, main.system
	m.latex.equations, m.latex.symbols = main.typeset, lists.Convert(Names(slices.Concat(m.Params, m.States)), names.latex().Name)
	names.states = len(m.States)

	inDrift, inNoise := expr.FindOp(expr.OpParam, m.system.Skeleton...), expr.FindOp(expr.OpParam, append(slices.Concat(m.system.Noise...), m.system.Next...)...)
	inDrift = append(inDrift, expr.FindOp(expr.OpParam, system.Memory{Delays: names.delays}.Lags()...)...)
	for i := range m.Params {
		p := &m.Params[i]
		p.Noise = slices.Contains(inNoise, expr.Param(i)) && !slices.Contains(inDrift, expr.Param(i))
		if p.Noise {
			p.Group = cmp.Or(p.Group, "Noise")
		}
		p.Group = cmp.Or(p.Group, "Parameters")
	}
	for i := range m.States {
		m.States[i].Group = cmp.Or(m.States[i].Group, "Start")
	}
}

func (r *reader) declare(names *scope, entry *document.Value, b *binding) {
	if err := names.declare(entry.Key, b); err != nil {
		r.fail(entry.KeyOffset, "%v", err)
	}
}

// block reads a table's equations, whose states are numbered from first while
// names are resolved, and from 0 in the result.
func (r *reader) block(table *document.Value, names *scope, first int) block {
	equations, initial := r.need(table, "equations"), r.need(table, "initial")
	starts := r.variables(initial)
	if !r.is(equations, document.String) {
		return block{}
	}
	if len(starts) == 0 || len(starts) > mostStates {
		r.fail(initial.Offset, "a model has from 1 to %d states, and [initial] lists %d", mostStates, len(starts))
	}
	statements, err := syntax.Statements(equations.Text)
	if !r.check(equations, err) {
		return block{}
	}
	statements, err = withRateEquations(respelt(statements, starts), starts)
	if !r.check(equations, err) {
		return block{}
	}
	lines := r.declareLines(equations, initial, statements, starts, names, first)
	if r.err != nil {
		return block{}
	}
	result, err := names.build(lines, first, r.model.Calculus)
	r.check(equations, err)
	r.warnOfInstants(equations, lines, result.system)
	return result
}

// declareLines declares the states and definitions, and pairs each state with its equation.
func (r *reader) declareLines(equations, initial *document.Value, statements []syntax.Statement, starts []Variable, names *scope, first int) []line {
	lines := make([]line, len(statements))
	hasEquation := make([]bool, len(starts))
	for k, statement := range statements {
		lines[k].Statement, lines[k].source = statement, equations
		i := stateOf(statement, starts)
		switch {
		case statement.Form == syntax.Reaction:
		case i >= 0 && hasEquation[i]:
			r.check(equations, syntax.Errorf(statement.Offset, "%s has two equations", starts[i].Name))
		case i >= 0 && statement.Log && starts[i].Value <= 0:
			r.fail(initial.Items[i].Offset, "%s must start above 0, since its equation is for its logarithm", starts[i].Name)
		case i >= 0:
			hasEquation[i], lines[k].state = true, &starts[i]
			r.declare(names, initial.Items[i], &binding{class: syntax.State, symbol: starts[i].Symbol, value: expr.State(first)})
			first++
		case statement.Form == syntax.Rate || statement.Form == syntax.Step:
			r.check(equations, missingStart(statement.Offset, statement.Name))
		case statement.Log:
			r.check(equations, missingStart(statement.Offset, strings.TrimPrefix(statement.Name, "d")))
		}
	}
	for k := range lines {
		if l := &lines[k]; l.state == nil && l.Form != syntax.Reaction && r.err == nil {
			l.definition = newDefinition(l.Statement, equations)
			if slices.ContainsFunc(starts, func(v Variable) bool { return syntax.SameName(v.Name, l.Name, false) }) {
				r.check(equations, syntax.Errorf(l.Offset, "%[1]s is a state, so its equation starts d%[1]s/dt =", l.Name))
			} else if err := names.declare(l.Name, l.definition); err != nil {
				r.check(equations, syntax.Errorf(l.Offset, "%v", err))
			}
		}
	}
	if i := slices.Index(hasEquation, false); i >= 0 {
		r.fail(initial.Items[i].KeyOffset, "the state %[1]s has no equation; add d%[1]s/dt = …, or move it to [parameters]", starts[i].Name)
	}
	return lines
}

// stateOf returns the state whose equation a statement is, or −1.
func stateOf(s syntax.Statement, states []Variable) int {
	prefix := "d"
	switch {
	case s.Form == syntax.Rate || s.Form == syntax.Step:
		prefix = ""
	case s.Form == syntax.Function && !slices.Equal(s.Args, []string{"t"}):
		return -1
	}
	name := syntax.Canonical(s.Name)
	return slices.IndexFunc(states, func(v Variable) bool { return prefix+syntax.Canonical(v.Name) == name })
}

func missingStart(offset int, state string) error {
	return syntax.Errorf(offset, "%[1]s has no starting value; add %[1]s = … under [initial]", state)
}
