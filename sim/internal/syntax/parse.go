package syntax

import (
	"slices"
	"strconv"
)

// deepestNesting bounds brackets, signs and powers inside one another.
// Any limit far beyond a written formula would do: it keeps the parser's recursion short.
const deepestNesting = 200

var closers = map[string]string{"(": ")", "[": "]", "{": "}"}

// parser keeps its first error and skips to the end, so the grammar reads straight down.
type parser struct {
	tokens         []token
	classify       Classifier
	equalsCompares bool
	typeset        bool
	depth          int
	notes          []Note
	err            error
}

func parse(tokens []token, names speller, equalsCompares bool) (*Node, error) {
	tokens, err := names.stars(joinNames(tokens, names.classify))
	if err != nil {
		return nil, err
	}
	p := &parser{tokens: names.unglue(tokens), classify: names.classify, equalsCompares: equalsCompares}
	p.typeset = slices.ContainsFunc(tokens, func(t token) bool { return t.typeset })
	node := p.disjunction()
	if p.peek().kind != endToken {
		p.unexpected()
	}
	node.Notes = p.notes
	return node, p.err
}

func (p *parser) peek() token { return p.tokens[0] }

func (p *parser) take() token {
	t := p.tokens[0]
	if t.kind != endToken {
		p.tokens = p.tokens[1:]
	}
	if t.note != "" {
		p.notes = append(p.notes, Note{Product, t.note, t.offset})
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
	for chained := false; p.at("<", "≤", "==", "≠", "≥", ">") || (p.equalsCompares || p.typeset && p.depth > 0) && p.at("="); chained = true {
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
		case p.atFactor():
			if divided && (t.kind != nameToken || p.classify(t.text) != Differential) {
				p.fail(t, "a/b c is ambiguous: write a/b*c to multiply by %v, or a/(b*c) to divide", t)
			}
			if p.typeset && p.atTime() && p.tokens[2].is(")") {
				p.fail(t, "(t) follows no state or function here: leave it out, or write \\cdot t")
			}
			node = infix("*", t.offset, node, p.power())
		default:
			return node
		}
	}
}

func (p *parser) atFactor() bool { return p.peek().startsFactor() }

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
	caret, exponent := p.take(), p.nested(p.exponent)
	if base.Kind == Name && p.classify(base.Text) == State && p.atTime() { // x^2(t)
		if p.typeset {
			p.timeArgument(base, State)
		} else {
			p.notes = append(p.notes, Note{NoDelay, base.Text, base.Offset})
		}
	}
	if base.Kind == Name && p.classify(base.Text) == Series && p.atTime() {
		p.fail(caret, "write a series' time before its power, as in %s(t)^2", base.Text)
	}
	return infix("^", caret.offset, base, exponent)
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
	case p.at(fractionSign):
		return p.fraction()
	case p.at(rootSign):
		return p.root()
	case p.at(casesSign):
		return p.nested(p.cases)
	case p.at("√"):
		p.take()
		radicand := p.nested(p.radicand)
		if radicand.Kind == Number && p.peek().kind == nameToken && p.classify(p.peek().text) != Differential {
			p.fail(t, "it is not clear where this root ends: write √(…)")
		}
		return &Node{Kind: Call, Text: "sqrt", Args: []*Node{radicand}, Offset: t.offset}
	case p.at("(", "[", "{"):
		node := p.group()
		if p.typeset && t.is("{") && p.atTime() {
			p.fail(p.peek(), "it is not clear what this time belongs to: write it straight after its state, as in x(t)^2")
		}
		return node
	}
	p.unexpected()
	return &Node{}
}

func (p *parser) radicand() *Node {
	if p.at("{") {
		return p.group()
	}
	return p.atom()
}

func (p *parser) group() *Node {
	opener := p.take()
	node := &Node{Kind: Group, Args: []*Node{p.nested(p.disjunction)}, Offset: opener.offset}
	p.close(opener)
	return node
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
