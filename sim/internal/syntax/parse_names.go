package syntax

func (p *parser) name() *Node {
	t := p.take()
	node := &Node{Kind: Name, Text: t.text, Offset: t.offset}
	class := p.classify(t.text)
	switch {
	case class == Callable:
		return p.application(node)
	case class == Unknown && p.at("("), class == Series && p.at("(") && (!p.peek().spaced || p.atTime()):
		node.Kind = Call
		p.arguments(node)
	case p.atTime():
		p.timeArgument(node, class)
	}
	return node
}

// application reads what follows a function's name: (x), t as in sin t, or a power and then either.
func (p *parser) application(call *Node) *Node {
	call.Kind = Call
	result := call
	if p.at("^") {
		caret := p.take()
		result = infix("^", caret.offset, call, p.nested(p.argument))
		if ungrouped(result.Args[1]).Kind != Number {
			p.fail(caret, "this power of %[1]s is ambiguous: write %[1]s(…)^n, or name the inverse function", call.Text)
		}
	}
	if p.at("(", "[", "{") {
		p.arguments(call)
	} else {
		call.Args = []*Node{p.nested(func() *Node { return p.bareArgument(call) })}
	}
	return result
}

// bareArgument reads the t of sin t. It has several factors only as in ln 2x and sin ωt, and nothing
// may follow that could belong to it.
func (p *parser) bareArgument(call *Node) *Node {
	name := token{offset: call.Offset}
	if !p.atFactor() && p.peek().kind != numberToken {
		p.fail(name, "%[1]s is a function: write %[1]s(…)", call.Text)
	}
	continues := func() bool {
		class := p.classify(p.peek().text)
		return p.atFactor() && (p.peek().kind != nameToken || class != Differential && class != Callable)
	}
	node := p.power()
	last, isClear := node, true
	for continues() && !p.at("(", "[", "{") && !isTime(last) && p.classify(last.Text) != State {
		last = p.power()
		isClear = isTime(last) || node.Kind == Number
		node = infix("*", last.Offset, node, last)
	}
	if !isClear || continues() || p.at("*", "/") {
		p.fail(name, "it is not clear where the argument of %[1]s ends: write %[1]s(…)", call.Text)
	}
	return node
}

func isTime(n *Node) bool { return n.Kind == Name && Plain(n.Text) == "t" }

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

func (p *parser) atTime() bool {
	return p.at("(") && p.tokens[1].kind == nameToken && Plain(p.tokens[1].text) == "t"
}

// timeArgument deals with x(t), which papers write for x, and which must never
// be read as x times t, and with x(t − τ), which is a call of the state.
func (p *parser) timeArgument(node *Node, class Class) {
	switch alone := p.tokens[2].is(")"); {
	case alone && (class == State || class == Differential):
		p.tokens = p.tokens[3:]
	case alone:
		p.fail(token{offset: node.Offset}, "%[1]s(t) is ambiguous, as %[1]s is no function: write %[1]s, or %[1]s*t", node.Text)
	case class == State && (p.typeset || !p.peek().spaced):
		node.Kind = Call
		p.arguments(node)
	case p.tokens[2].is("-"):
		p.notes = append(p.notes, Note{NoDelay, node.Text, node.Offset})
	}
}
