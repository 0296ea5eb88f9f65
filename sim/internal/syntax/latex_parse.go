package syntax

import "unicode/utf8"

// argument reads what a command or a power takes: braces, or one symbol.
func (p *parser) argument() *Node {
	switch t := p.peek(); {
	case p.at("{"):
		return p.group()
	case t.kind == numberToken:
		return p.atom()
	case t.kind == nameToken && t.note == "":
		p.take()
		return &Node{Kind: Name, Text: t.text, Offset: t.offset}
	}
	p.fail(p.peek(), "expected {…}, not %v", p.peek())
	return &Node{}
}

// exponent leaves a bracket after it to the base, in LaTeX, as x^n(t) needs.
func (p *parser) exponent() *Node {
	t := p.peek()
	if !p.typeset || !p.at("{") && (t.kind != nameToken || p.classify(t.text) == Callable) {
		return p.signed()
	}
	node := p.argument()
	if p.at("^") {
		return infix("^", p.take().offset, node, p.nested(p.exponent))
	}
	return node
}

func group(n *Node) *Node {
	if n.Kind == Group {
		return n
	}
	return &Node{Kind: Group, Args: []*Node{n}, Offset: n.Offset}
}

func ungrouped(n *Node) *Node {
	for n.Kind == Group {
		n = n.Args[0]
	}
	return n
}

// operand is n with brackets only if it has parts.
func operand(n *Node) *Node {
	if inner := ungrouped(n); inner.Kind != Infix && inner.Kind != Prefix {
		return inner
	}
	return n
}

func (p *parser) fraction() *Node {
	t := p.take()
	part := func() *Node {
		if next := p.peek(); next.kind == numberToken && utf8.RuneCountInString(next.text) > 1 {
			p.fail(next, "expected {…}, not %v", next)
		}
		return operand(p.argument())
	}
	above := part()
	if inner := ungrouped(above); inner.Text == "*" || inner.Text == "^" {
		above = inner
	}
	return &Node{Kind: Group, Text: fractionSign, Args: []*Node{infix("/", t.offset, above, part())}, Offset: t.offset}
}

// root reads \sqrt[n]{x}.
func (p *parser) root() *Node {
	t := p.take()
	one := &Node{Kind: Number, Text: "1", Value: 1, Offset: t.offset}
	if !p.at("[") {
		p.unexpected()
	}
	exponent := group(infix("/", t.offset, one, operand(p.group())))
	return group(infix("^", t.offset, operand(p.argument()), exponent))
}

// cases reads rows of a value and its condition, as ifs inside one another.
func (p *parser) cases() *Node {
	begin := p.take()
	var values, conditions []*Node
	hasOtherwise := false
	for !hasOtherwise && !p.at(casesEndSign) && p.peek().kind != endToken {
		values = append(values, p.disjunction())
		p.skip(",", columnSign)
		hasOtherwise = p.at(otherwiseSign)
		if hasOtherwise {
			p.take()
		} else {
			conditions = append(conditions, p.condition())
		}
		p.skip(",", ".")
		if !p.at(rowSign, casesEndSign) && p.peek().kind != endToken {
			p.unexpected()
		}
		p.skip(rowSign)
	}
	if !p.at(casesEndSign) || len(values) < 2 || len(values) > deepestNesting {
		p.fail(begin, `cases need from 2 to %d rows, each of a value and its condition, and then \end`, deepestNesting)
		return &Node{}
	}
	p.take()
	last := len(values) - 1
	if !hasOtherwise {
		p.notes = append(p.notes, Note{LastCase, "", conditions[last].Offset})
	}
	node := values[last]
	for i := last - 1; i >= 0; i-- {
		node = &Node{Kind: Call, Text: "if", Args: []*Node{conditions[i], values[i], node}, Offset: begin.offset}
	}
	return node
}

func (p *parser) condition() *Node {
	if p.at(rowSign, casesEndSign) {
		p.fail(p.peek(), `this case has no condition; write one after &, or \text{otherwise}`)
	}
	return p.disjunction()
}

func (p *parser) skip(signs ...string) {
	for p.at(signs...) {
		p.take()
	}
}
