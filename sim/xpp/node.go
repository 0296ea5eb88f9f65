package xpp

import (
	"slices"
	"strconv"
	"strings"

	"trophic/sim/internal/lists"
)

type nodeKind int

const (
	numberNode   nodeKind = iota
	nameNode              // a symbol, t or pi
	callNode              // of a symbol or a built-in function
	operatorNode          // with one argument or two
)

// node is part of a formula.
type node struct {
	kind      nodeKind
	name      string // an operator's as trophic spells it
	value     float64
	symbol    *symbol
	args      []*node
	at        place
	bracketed bool
	depth     int
}

func number(v float64) *node { return &node{kind: numberNode, value: v} }

func reference(s *symbol) *node { return &node{kind: nameNode, symbol: s} }

func operator(name string, args ...*node) *node {
	return &node{kind: operatorNode, name: name, args: args}
}

func builtinCall(name string, args ...*node) *node {
	return &node{kind: callNode, name: name, args: args}
}

func (n *node) isNumber(v float64) bool { return n.kind == numberNode && n.value == v }

func (n *node) isOperator(names ...string) bool {
	return n.kind == operatorNode && slices.Contains(names, n.name)
}

var comparisons = []string{"<", "<=", ">", ">=", "==", "!="}

// withArgs returns a copy of n with other arguments.
func (n *node) withArgs(args ...*node) *node {
	c := *n
	c.args = args
	return &c
}

// mapArgs returns a copy of n with each argument changed.
func (n *node) mapArgs(change func(*node) *node) *node {
	return n.withArgs(lists.Convert(n.args, change)...)
}

func (n *node) placed(at place) *node {
	n.at = at
	return n
}

// calls reports whether n is a call of one of the built-in functions.
func (n *node) calls(names ...string) bool {
	return n.kind == callNode && n.symbol == nil && slices.Contains(names, n.name)
}

func (n *node) isDraw() bool { return n.calls("ran", "normal", "poisson") }

func (n *node) isTime() bool { return n.kind == nameNode && n.symbol == nil && n.name == "t" }

// isNamed reports whether n's value needs more than arithmetic on its arguments.
func (n *node) isNamed() bool { return n.symbol != nil || n.isTime() || n.isDraw() }

// has reports whether any part of n, as written, passes the test.
func (n *node) has(test func(*node) bool) bool {
	return test(n) || slices.ContainsFunc(n.args, func(arg *node) bool { return arg.has(test) })
}

func (n *node) size() (parts int) {
	n.has(func(*node) bool { parts++; return false })
	return parts
}

// How tightly trophic's operators bind.
const (
	bindsLogic = iota
	bindsComparison
	bindsSum
	bindsSign
	bindsProduct
	bindsPower
	bindsAtom
)

func (n *node) binding() int {
	switch {
	case n.kind == numberNode && n.value < 0, n.isOperator("-") && len(n.args) == 1:
		return bindsSign
	case n.kind != operatorNode:
		return bindsAtom
	case n.isOperator("^"):
		return bindsPower
	case n.isOperator("*", "/"):
		return bindsProduct
	case n.isOperator("+", "-"):
		return bindsSum
	case n.isOperator(comparisons...):
		return bindsComparison
	}
	return bindsLogic
}

// printer writes formulas in trophic's syntax. It stops at maxTranslation bytes.
type printer struct{ strings.Builder }

func (p *printer) full() bool { return p.Len() > maxTranslation }

func formatNumber(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }

// formula writes n, in brackets if it binds less tightly than least.
func (p *printer) formula(n *node, least int) {
	if p.full() {
		return
	}
	if n.binding() < least {
		p.WriteByte('(')
		defer p.WriteByte(')')
	}
	switch {
	case n.kind == numberNode:
		p.WriteString(formatNumber(n.value))
	case n.kind == operatorNode:
		p.operation(n)
	case n.symbol != nil:
		p.WriteString(n.symbol.spelled)
	case n.calls("delay"):
		p.formula(n.args[0], bindsAtom)
		p.WriteString("(t - ")
		p.formula(n.args[len(n.args)-1], bindsProduct)
		p.WriteByte(')')
		return
	case n.calls("ran"):
		p.WriteByte('(')
		p.formula(times(n.args[0], builtinCall("uniform", number(0), number(1))), bindsLogic)
		p.WriteByte(')')
		return
	case n.calls("flr"):
		p.WriteString("floor")
	default:
		p.WriteString(n.name)
	}
	if n.kind == callNode {
		separator := "("
		for _, arg := range n.args {
			p.WriteString(separator)
			p.formula(arg, bindsLogic)
			separator = ", "
		}
		p.WriteByte(')')
	}
}

func (p *printer) operation(n *node) {
	own := n.binding()
	left, right, sign := own+1, own+1, " "+n.name+" "
	switch own {
	case bindsSum:
		left, right = own, bindsProduct
	case bindsProduct:
		left, sign = bindsSign, n.name
	case bindsPower, bindsSign:
		sign = n.name
	}
	if len(n.args) == 2 {
		p.formula(n.args[0], left)
	} else {
		sign, right = strings.TrimLeft(sign, " "), max(right, bindsProduct)
	}
	p.WriteString(sign)
	p.formula(n.args[len(n.args)-1], right)
}

func (n *node) String() string {
	var p printer
	p.formula(n, bindsLogic)
	return p.String()
}
