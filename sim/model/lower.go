package model

import (
	"errors"
	"slices"
	"strings"

	"trophic/sim/internal/document"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/lists"
	"trophic/sim/internal/syntax"
)

const (
	// mostSteps bounds the nodes that a file's formulas expand to, since functions
	// that call each other twice double them at every level.
	mostSteps = 200_000
	// deepestDefinitions bounds names that are defined through one another.
	deepestDefinitions = 500
)

// arguments are the values of a function's arguments, by canonical name.
type arguments map[string]expr.Expr

// elsewhere is an error inside a definition, which may stand in another string
// than the formula that uses it.
type elsewhere struct {
	source *document.Value
	err    error
}

func (e *elsewhere) Error() string { return e.err.Error() }

// lower turns a formula as written into its graph, with all definitions expanded.
func (s *scope) lower(n *syntax.Node, args arguments) (expr.Expr, error) {
	s.steps++
	if s.steps > mostSteps {
		return expr.Expr{}, syntax.Errorf(n.Offset, "the formulas are too long with their functions expanded: the limit is %d operations", mostSteps)
	}
	switch {
	case n.Kind == syntax.Number:
		return expr.Const(n.Value), nil
	case n.Kind == syntax.Name:
		return s.lookUp(n, args)
	case n.Kind == syntax.Call && s.classify(n.Text) == syntax.Unknown:
		return expr.Expr{}, s.unknown(n)
	case n.Text == "^" && s.isEulersNumber(n.Args[0], args):
		exponent, err := s.lower(n.Args[1], args)
		if err != nil {
			return exponent, err
		}
		return expr.Apply(expr.OpExp, exponent), nil
	}
	values := make([]expr.Expr, len(n.Args))
	for i, arg := range n.Args {
		var err error
		values[i], err = s.lower(arg, args)
		if err != nil {
			return expr.Expr{}, err
		}
	}
	switch n.Kind {
	case syntax.Call:
		return s.call(n, values)
	case syntax.Prefix:
		return prefixes[n.Text](values[0]), nil
	case syntax.Infix:
		return infixes[n.Text](values[0], values[1]), nil
	}
	return values[0], nil
}

// isEulersNumber accepts an undeclared e only as the base of a power, so that a
// forgotten parameter e is still an error.
func (s *scope) isEulersNumber(base *syntax.Node, args arguments) bool {
	return base.Kind == syntax.Name && syntax.Canonical(base.Text) == "e" && s.bindings["e"] == nil && !args["e"].Valid()
}

func (s *scope) lookUp(n *syntax.Node, args arguments) (expr.Expr, error) {
	name := syntax.Canonical(n.Text)
	if value, ok := args[name]; ok {
		return value, nil
	}
	b := s.bindings[name]
	if b == nil {
		return s.builtinValue(n)
	}
	b.used = true
	if b.series != nil {
		return b.series.read(expr.Time()), nil
	}
	if b.value.Valid() {
		return b.value, nil
	}
	return s.expand(b, nil, n.Offset)
}

func (s *scope) call(n *syntax.Node, values []expr.Expr) (expr.Expr, error) {
	name := syntax.Canonical(n.Text)
	b, builtin := s.bindings[name], builtins[name]
	want := builtin.arity
	switch {
	case b != nil && b.series != nil:
		want = 1
	case b != nil && b.class == syntax.State:
		return s.delayed(n, b.value, values)
	case b != nil:
		want = len(b.args)
	case isChance(name):
		return s.chanceCall(n, name, values)
	case builtin.build == nil:
		want = theoryFunctions[name]
	case builtin.folds:
		want = max(want, len(values))
	}
	switch {
	case len(values) != want:
		return expr.Expr{}, syntax.Errorf(n.Offset, "%s takes %d argument(s), not %d", n.Text, want, len(values))
	case b != nil && b.series != nil:
		return b.series.call(n, values[0])
	case b != nil:
		return s.expand(b, values, n.Offset)
	case builtin.build == nil:
		return s.theoryCall(n, name, values)
	}
	return builtin.build(values), nil
}

// checkDefinition expands a definition once, so that one that nothing uses is checked too.
func (s *scope) checkDefinition(b *binding) (expr.Expr, error) {
	if b.value.Valid() {
		return b.value, nil
	}
	return s.expand(b, slices.Repeat([]expr.Expr{expr.Time()}, len(b.args)), 0)
}

// expand works out a definition that is used at the given offset.
func (s *scope) expand(b *binding, values []expr.Expr, offset int) (value expr.Expr, err error) {
	if i := slices.Index(s.open, b); i >= 0 {
		path := lists.Convert(s.open[i:], func(link *binding) string { return link.name })
		return value, syntax.Errorf(offset, "circular definition: %s needs itself (%s → %s)", b.name, strings.Join(path, " → "), b.name)
	}
	if len(s.open) >= deepestDefinitions {
		return value, syntax.Errorf(offset, "definitions are nested too deep: the limit is %d levels", deepestDefinitions)
	}
	s.open = append(s.open, b)
	value, err = s.expandBody(b, values)
	s.open = s.open[:len(s.open)-1]
	if _, unplaced := errors.AsType[*syntax.Error](err); unplaced {
		return value, &elsewhere{b.source, err}
	}
	if b.args == nil && err == nil {
		b.value = value
		if stem, ok := strings.CutSuffix(b.name, "_t"); ok && value.Uses(expr.OnTime) {
			b.symbol = syntax.Symbol(stem) + "(t)" // a_t is a(t) in print
		}
	}
	return value, err
}

func (s *scope) expandBody(b *binding, values []expr.Expr) (_ expr.Expr, err error) {
	args := arguments{}
	for i, name := range b.args {
		args[name] = values[i]
	}
	if b.body == nil {
		b.body, err = b.parse(func(name string) syntax.Class {
			if args[syntax.Canonical(name)].Valid() {
				return syntax.Value
			}
			return s.classify(name)
		})
		if err != nil {
			return expr.Expr{}, err
		}
		s.note(b.source, b.body)
	}
	return s.lower(b.body, args)
}
