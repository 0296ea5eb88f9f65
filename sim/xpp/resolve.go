package xpp

import (
	"maps"
	"slices"
	"strings"

	"trophic/sim/internal/lists"
	"trophic/sim/model"
)

// resolve binds every name to what it stands for, and checks the definitions' order.
func (f *file) resolve(t0 float64) error {
	if len(f.withRole(roleState)) == 0 {
		return f.errorAt(top, "the file has no differential equation, such as x'=-x")
	}
	for _, s := range f.symbols {
		if s.formula == nil {
			continue
		}
		if err := f.bind(s.formula, s.args, t0); err != nil {
			return err
		}
	}
	for _, s := range f.symbols {
		if err := f.trace(s); err != nil {
			return err
		}
		f.checkOrder(s)
	}
	return f.applyStarts()
}

func (f *file) bind(n *node, args []*symbol, t0 float64) error {
	for _, arg := range n.args {
		if err := f.bind(arg, args, t0); err != nil {
			return err
		}
	}
	if n.kind != nameNode && n.kind != callNode {
		return nil
	}
	name := key(n.name)
	n.symbol = f.byName[name]
	if i := slices.IndexFunc(args, func(a *symbol) bool { return key(a.name) == name }); i >= 0 && n.kind == nameNode {
		n.symbol = args[i]
	}
	switch {
	case n.kind == callNode:
		return f.bindCall(n)
	case n.symbol != nil && n.symbol.role == roleFunction:
		return f.errorAt(n.at, "%[1]s is a function: write %[1]s(…)", n.name)
	case n.symbol != nil:
	case name == "t" && t0 != 0:
		*n = *operator("+", &node{kind: nameNode, name: "t"}, number(t0))
	case name == "t" || name == "pi":
		n.name = name
	default:
		return f.unknown(n.name, n.at, args, "t", "pi")
	}
	return nil
}

func (f *file) bindCall(n *node) error {
	b, isBuiltin := builtins[key(n.name)]
	arity := b.arity
	switch {
	case n.symbol != nil && n.symbol.role != roleFunction:
		return f.errorAt(n.at, "%[1]s is a %[2]s, not a function; to multiply, write %[1]s*(…)", n.name, n.symbol.role)
	case n.symbol != nil:
		arity = len(n.symbol.args)
	case !isBuiltin:
		return f.unknown(n.name, n.at, nil, slices.Sorted(maps.Keys(builtins))...)
	}
	if len(n.args) != arity {
		return f.errorAt(n.at, "%s takes %d arguments, not %d", n.name, arity, len(n.args))
	}
	n.name = key(n.name)
	return nil
}

func (f *file) unknown(name string, at place, args []*symbol, known ...string) error {
	for _, s := range slices.Concat(args, f.symbols) {
		if s.role != roleAux {
			known = append(known, s.name)
		} else if key(s.name) == key(name) {
			return f.errorAt(at, "%[1]s is an aux quantity, which formulas cannot use; define it as %[1]s=… too", name)
		}
	}
	for _, line := range f.swallowed {
		if slices.Contains(strings.FieldsFunc(key(line.String()), func(r rune) bool { return !isNamePart(r) }), key(name)) {
			return f.errorAt(at, `unknown name %.80q; line %d is part of the comment above it, which has a \`, name, line[0].at.line)
		}
	}
	if nearest := model.Suggest(name, known); nearest != "" {
		return f.errorAt(at, "unknown name %.80q; did you mean %s?", name, nearest)
	}
	return f.errorAt(at, "unknown name %.80q; declare it, as in par %.80s=1", name, name)
}

// reads is what a formula depends on, through any definitions.
type reads struct {
	noise, change bool    // change: t or a state
	latest        *symbol // the last in the file of the quantities that it uses, directly or through functions
}

func (r *reads) add(other reads) {
	r.noise, r.change = r.noise || other.noise, r.change || other.change
	if l := other.latest; l != nil && (r.latest == nil || l.at.line > r.latest.at.line) {
		r.latest = l
	}
}

// trace finds what s reads, and refuses a definition that needs itself.
func (f *file) trace(s *symbol) error {
	if s.formula == nil || s.reads != nil {
		return nil
	}
	if s.tracing {
		return f.errorAt(s.at, "%s is defined in terms of itself", s.name)
	}
	s.tracing = true
	r, err := f.traceFormula(s.formula)
	s.reads = &r
	return err
}

func (f *file) traceFormula(n *node) (reads, error) {
	var r reads
	switch s := n.symbol; {
	case s == nil:
		r.change = n.kind == nameNode && n.name == "t"
	case s.role == roleState || s.formula == nil:
		r.change, r.noise = s.role == roleState, s.role == roleWiener
	default:
		if err := f.trace(s); err != nil {
			return r, err
		}
		r = *s.reads
		if s.role != roleFunction {
			r.latest = nil
		}
		if s.role == roleFixed {
			r.latest = s
		}
	}
	for _, arg := range n.args {
		inner, err := f.traceFormula(arg)
		if err != nil {
			return r, err
		}
		r.add(inner)
	}
	return r, nil
}

func (f *file) checkOrder(s *symbol) {
	switch {
	case s.role == roleFixed && s.reads.latest != nil && s.reads.latest.at.line > s.at.line:
		f.warn(s.at, "%s uses %s, which line %d defines later; XPPAUT takes its stale value, and here it has its current one",
			s.name, s.reads.latest.name, s.reads.latest.at.line)
	case s.role == roleDerived && s.reads.change:
		f.warn(s.at, "!%s depends on time or a variable; XPPAUT computes it once before a run, and here it follows them", s.name)
	}
}

func (f *file) applyStarts() error {
	for _, start := range f.starts {
		switch s := f.byName[key(start.name)]; {
		case s == nil:
			states := lists.Convert(f.withRole(roleState), func(state *symbol) string { return state.name })
			return f.errorAt(start.at, "%v", model.Unknown("variable", start.name, states))
		case s.role != roleState:
			return f.errorAt(start.at, "%s is a %s, and only a variable has an initial value", s.name, s.role)
		default:
			s.setting = start.setting
		}
	}
	return nil
}
