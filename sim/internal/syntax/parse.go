package syntax

import (
	"slices"
	"strconv"
)

// deepestNesting bounds brackets, signs and powers inside one another.
const deepestNesting = 200

// Kind is the kind of a Node.
type Kind int

// The kinds of node.
const (
	Number Kind = iota
	Name
	Call
	Group  // brackets
	Prefix // - or not
	Infix  // + - * / ^, a comparison, and, or
)

// Node is a formula as it was written.
type Node struct {
	Kind   Kind
	Text   string // the digits, the name or the operator
	Value  float64
	Args   []*Node
	Offset int
}

// Comparisons lists the Text of the nodes that compare.
var Comparisons = []string{"<", "≤", "=", "≠", "≥", ">"}

var closers = map[string]string{"(": ")", "[": "]", "{": "}"}

// parser keeps its first error and skips to the end, so the grammar reads straight down.
type parser struct {
	tokens         []token
	classify       Classifier
	equalsCompares bool
	depth          int
	err            error
}

func parse(tokens []token, classify Classifier, equalsCompares bool) (*Node, error) {
	p := &parser{tokens: unglue(tokens, classify), classify: classify, equalsCompares: equalsCompares}
	node := p.disjunction()
	if p.peek().kind != endToken {
		p.unexpected()
	}
	return node, p.err
}

func (p *parser) peek() token { return p.tokens[0] }

func (p *parser) take() token {
	t := p.tokens[0]
	if t.kind != endToken {
		p.tokens = p.tokens[1:]
	}
	return t
}

func (p *parser) at(signs ...string) bool {
	return p.peek().kind == signToken && slices.Contains(signs, p.peek().text)
}

func (p *parser) fail(at token, format string, args ...any) {
	if p.err == nil {
		p.err = Errorf(at.offset, format, args...)
	}
	p.tokens = p.tokens[len(p.tokens)-1:]
}

func (p *parser) unexpected() {
	switch t := p.peek(); {
	case t.is(",") && p.tokens[1].kind == numberToken:
		p.fail(t, `unexpected ","; in a formula, write decimals with a point`)
	case t.is("="):
		p.fail(t, `unexpected "="; give each equation its own line, and compare with ==`)
	case t.kind == numberToken:
		p.fail(t, "an operator is missing before %v", t)
	case t.kind == endToken:
		p.fail(t, "the formula ends too early")
	default:
		p.fail(t, "unexpected %v", t)
	}
}

func infix(operator string, offset int, left, right *Node) *Node {
	return &Node{Kind: Infix, Text: operator, Args: []*Node{left, right}, Offset: offset}
}

func (p *parser) leftToRight(operand func() *Node, operators ...string) *Node {
	node := operand()
	for p.at(operators...) {
		t := p.take()
		node = infix(t.text, t.offset, node, operand())
	}
	return node
}

func (p *parser) nested(inner func() *Node) *Node {
	p.depth++
	if p.depth > deepestNesting {
		p.fail(p.peek(), "the formula is nested too deep: the limit is %d levels", deepestNesting)
	}
	defer func() { p.depth-- }()
	return inner()
}

func (p *parser) prefix(operand func() *Node) *Node {
	t := p.take()
	return &Node{Kind: Prefix, Text: t.text, Args: []*Node{p.nested(operand)}, Offset: t.offset}
}

func (p *parser) disjunction() *Node { return p.leftToRight(p.conjunction, "or") }

func (p *parser) conjunction() *Node { return p.leftToRight(p.negation, "and") }

func (p *parser) negation() *Node {
	if p.at("not") {
		return p.prefix(p.negation)
	}
	return p.comparison()
}

// comparison reads a < b < c as a < b and b < c.
func (p *parser) comparison() *Node {
	left := p.sum()
	node := left
	for chained := false; p.at("<", "≤", "==", "≠", "≥", ">") || p.equalsCompares && p.at("="); chained = true {
		t := p.take()
		if t.text == "==" {
			t.text = "="
		}
		right := p.sum()
		if link := infix(t.text, t.offset, left, right); chained {
			node = infix("and", t.offset, node, link)
		} else {
			node = link
		}
		left = right
	}
	return node
}

func (p *parser) sum() *Node { return p.leftToRight(p.product, "+", "-") }

func (p *parser) product() *Node {
	node := p.signed()
	for divided := false; ; {
		switch t := p.peek(); {
		case p.at("*", "/"):
			divided = p.take().text == "/"
			node = infix(t.text, t.offset, node, p.signed())
		case t.kind == nameToken || p.at("(", "[", "{", "√"):
			if divided && (t.kind != nameToken || p.classify(t.text) != Differential) {
				p.fail(t, "a/b c is ambiguous: write a/b*c to multiply by %v, or a/(b*c) to divide", t)
			}
			node = infix("*", t.offset, node, p.power())
		default:
			return node
		}
	}
}

func (p *parser) signed() *Node {
	for p.at("+") {
		p.take()
	}
	if p.at("-") {
		return p.prefix(p.signed)
	}
	return p.power()
}

func (p *parser) power() *Node {
	base := p.atom()
	if !p.at("^") {
		return base
	}
	return infix("^", p.take().offset, base, p.nested(p.signed))
}

func (p *parser) atom() *Node {
	switch t := p.peek(); {
	case t.kind == numberToken:
		value, err := strconv.ParseFloat(p.take().text, 64)
		if err != nil {
			p.fail(t, "%v is not a finite number", t)
		}
		return &Node{Kind: Number, Text: t.text, Value: value, Offset: t.offset}
	case t.kind == nameToken:
		return p.name()
	case p.at("√"):
		p.take()
		radicand := p.nested(p.atom)
		if radicand.Kind == Number && p.peek().kind == nameToken && p.classify(p.peek().text) != Differential {
			p.fail(t, "it is not clear where this root ends: write √(…)")
		}
		return &Node{Kind: Call, Text: "sqrt", Args: []*Node{radicand}, Offset: t.offset}
	case p.at("(", "[", "{"):
		p.take()
		node := &Node{Kind: Group, Args: []*Node{p.nested(p.disjunction)}, Offset: t.offset}
		p.close(t)
		return node
	}
	p.unexpected()
	return &Node{}
}

func (p *parser) close(opener token) {
	switch {
	case p.at(closers[opener.text]):
		p.take()
	case p.peek().kind == endToken:
		p.fail(opener, "this %v is never closed", opener)
	default:
		p.unexpected()
	}
}

func (p *parser) name() *Node {
	t := p.take()
	node := &Node{Kind: Name, Text: t.text, Offset: t.offset}
	class := p.classify(t.text)
	switch {
	case class == Callable && !p.at("(", "[", "{"):
		p.fail(t, "%s is a function: write %s(…)", t.text, t.text)
	case class == Callable, class == Unknown && p.at("("),
		class == Series && p.at("(") && (p.peek().offset == t.offset+len(t.text) || Plain(p.tokens[1].text) == "t"):
		node.Kind = Call
		p.arguments(node)
	case p.at("(") && p.tokens[1].kind == nameToken && Plain(p.tokens[1].text) == "t":
		p.timeArgument(node, t, class)
	}
	return node
}

func (p *parser) arguments(call *Node) {
	opener := p.take()
	for {
		call.Args = append(call.Args, p.nested(p.disjunction))
		if !p.at(",") {
			p.close(opener)
			return
		}
		p.take()
	}
}

// timeArgument deals with x(t), which papers write for x, and which must never
// be read as x times t, and with x(t − τ), which is a call of the state.
func (p *parser) timeArgument(node *Node, name token, class Class) {
	touches := p.peek().offset == name.offset+len(name.text)
	switch alone := p.tokens[2].is(")"); {
	case alone && (class == State || class == Differential):
		p.tokens = p.tokens[3:]
	case alone:
		p.fail(name, "%[1]s(t) is ambiguous, as %[1]s is no function: write %[1]s, or %[1]s*t", name.text)
	case touches && class == State:
		node.Kind = Call
		p.arguments(node)
	}
}
