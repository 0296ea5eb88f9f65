package xpp

import (
	"maps"
	"slices"
	"strings"

	"trophic/sim/model"
)

// root is a whole formula, with the arguments that it may read.
type root struct {
	*node
	arguments []*symbol
}

// formulas lists all that the file has written.
func (f *file) formulas() (all []root) {
	for _, s := range f.symbols {
		if s.formula != nil {
			all = append(all, root{s.formula, s.args})
		}
	}
	for _, g := range f.globals {
		all = append(all, root{node: g.condition})
		for _, c := range g.changes {
			all = append(all, root{node: c.value})
		}
	}
	for _, c := range f.chains {
		for _, rate := range c.rates {
			all = append(all, root{node: rate})
		}
	}
	for _, start := range f.startFormulas {
		if start.ranged {
			all = append(all, root{node: start.formula})
		}
	}
	return all
}

// resolve binds every name to what it stands for.
func (f *file) resolve(t0 float64) error {
	if len(f.withRole(roleState)) == 0 {
		return f.errorAt(top, "the file has no differential equation, such as x'=-x")
	}
	for _, each := range f.formulas() {
		if err := f.bind(each.node, each.arguments, t0); err != nil {
			return err
		}
	}
	for _, c := range f.chains {
		f.hold(c.variable)
	}
	f.rankPeers()
	if f.discrete {
		f.drawWieners()
	}
	return nil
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
	case name == "t" || name == "pi" || name == counter:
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
	if n.symbol == nil && key(n.name) == "sum" && len(n.args) != arity {
		return f.errorAt(n.at, "expected sum(first,last)of(formula)")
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
