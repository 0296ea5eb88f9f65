package model

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"trophic/sim/internal/document"
	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/lists"
	"trophic/sim/internal/syntax"
	"trophic/sim/internal/system"
)

// scope holds the names of one file. They are declared in stages, so that an
// equation cannot see a quantity.
type scope struct {
	bindings map[string]*binding // by canonical name
	motions  []string
	draws    draw.Table
	regimes  []string
	delays   []system.Delay
	states   int // how many the model has; those after them are auxiliary
	terms    []Term
	theory   bool // mean, rate and the like are known
	steps    int  // nodes expanded so far
	open     []*binding
	notes    []note
}

// binding is what a name stands for. A definition's value is worked out on first use.
type binding struct {
	name, symbol string
	class        syntax.Class
	value        expr.Expr
	used         bool
	series       *series

	source *document.Value // the string that a definition stands in
	args   []string
	parse  func(syntax.Classifier) (*syntax.Node, error)
	body   *syntax.Node
}

var motionName = regexp.MustCompile(`^d(W\w*|B(\d*|_\w+))$`)

func newScope() *scope {
	return &scope{bindings: map[string]*binding{
		"t": {name: "t", symbol: "t", class: syntax.Value, value: expr.Time()},
	}}
}

func newDefinition(s syntax.Statement, source *document.Value) *binding {
	b := &binding{symbol: syntax.Symbol(s.Name), class: syntax.Value, source: source, parse: s.Parse}
	for _, arg := range s.Args {
		b.class, b.args = syntax.Callable, append(b.args, syntax.Canonical(arg))
	}
	return b
}

func (s *scope) declare(name string, b *binding) error {
	canonical := syntax.Canonical(name)
	switch earlier := s.bindings[canonical]; {
	case !syntax.IsName(name) && (!s.theory || !syntax.IsName(strings.TrimSuffix(canonical, "*"))):
		return fmt.Errorf("%q cannot be a name: use letters, digits and _, and start with a letter", name)
	case canonical == "t":
		return fmt.Errorf("%s is time, and cannot name anything else", name)
	case earlier != nil && earlier.name != name:
		return fmt.Errorf("%s is defined twice: %s is the same name", name, earlier.name)
	case earlier != nil:
		return fmt.Errorf("%s is defined twice", name)
	case len(slices.Compact(slices.Sorted(slices.Values(b.args)))) < len(b.args):
		return fmt.Errorf("two arguments of %s have the same name", name)
	}
	b.name, s.bindings[canonical] = name, b
	return nil
}

// classify tells what a name stands for. Any declared name wins over a built-in one.
func (s *scope) classify(name string) syntax.Class {
	name = syntax.Canonical(name)
	switch b := s.bindings[name]; {
	case b != nil:
		return b.class
	case name == "pi":
		return syntax.Value
	case name == "dt" || motionName.MatchString(name):
		return syntax.Differential
	case builtins[name].build != nil || isChance(name) || s.theory && theoryFunctions[name] != 0:
		return syntax.Callable
	}
	return syntax.Unknown
}

// builtinValue is the value of a name that is not declared.
func (s *scope) builtinValue(n *syntax.Node) (expr.Expr, error) {
	switch name := syntax.Canonical(n.Text); {
	case name == "pi":
		return expr.Const(math.Pi), nil
	case name == "dt":
		return dt, nil
	case motionName.MatchString(name):
		if !slices.Contains(s.motions, name) {
			s.motions = append(s.motions, name)
		}
		if len(s.motions) > mostMotions {
			return expr.Expr{}, syntax.Errorf(n.Offset, "too many Brownian motions: the limit is %d", mostMotions)
		}
		return dW(slices.Index(s.motions, name)), nil
	}
	return expr.Expr{}, s.unknown(n)
}

func (s *scope) unknown(n *syntax.Node) error {
	known := lists.Convert(slices.Sorted(maps.Keys(s.bindings)), func(name string) string { return s.bindings[name].name })
	if n.Kind == syntax.Call {
		known = append(slices.Sorted(maps.Keys(builtins)), known...)
	} else {
		known = append(known, "pi", "dt", "dW", "dW1", "dW2", "dW3")
	}
	advice := "declare it under [parameters]"
	if factors := s.factors(syntax.Canonical(n.Text)); len(slices.Compact(slices.Clone(factors))) > 1 {
		advice = "to multiply, write " + strings.Join(factors, "*")
	} else if nearest := Suggest(n.Text, known); nearest != "" {
		advice = "did you mean " + nearest + "?"
	} else if n.Kind == syntax.Call {
		advice = "define it in the equations, as in f(u) = u/(1 + u)"
	}
	return syntax.Errorf(n.Offset, "unknown name %.80q; %s", n.Text, advice)
}

// factors cuts a name into declared ones, longest first, or returns nil.
func (s *scope) factors(name string) []string {
	var factors []string
	for name != "" && len(name) <= longestSuggested {
		end := len(name)
		for end > 0 && s.bindings[name[:end]] == nil {
			end--
		}
		if end == 0 {
			return nil
		}
		factors, name = append(factors, s.bindings[name[:end]].name), name[end:]
	}
	return factors
}

func (s *scope) symbol(name string) string {
	if b := s.bindings[syntax.Canonical(name)]; b != nil {
		return b.symbol
	}
	return syntax.Symbol(name)
}

func (s *scope) print(n *syntax.Node) string {
	return syntax.Printer{Symbol: s.symbol, Classify: s.classify}.Print(n)
}
