package xpp

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// refusedFunctions names the feature behind each unsupported function.
var refusedFunctions = map[string]string{
	"ishift":  "ishift",
	"hom_bcs": "hom_bcs (boundary conditions)",
	"besselj": "besselj",
	"bessely": "bessely",
	"besseli": "besseli",
	"lgamma":  "lgamma",
}

// operatorSpellings maps XPPAUT's operators to trophic's where they differ.
var operatorSpellings = map[string]string{"**": "^", "&": "and", "|": "or"}

// formulaParser reads a formula with XPPAUT's precedence, loosest first:
//
//	sum     + - |
//	product * / &
//	signed  - not
//	power   ^ ** and the comparisons, from the left
//
// After the first error it consumes nothing more.
type formulaParser struct {
	file    *file
	rest    text
	end     place
	nesting int
	err     error
}

func (f *file) parseFormula(formula text, end place) (*node, error) {
	p := formulaParser{file: f, rest: formula, end: end}
	n := p.sum()
	p.rest = p.rest.skip(func(r rune) bool { return r == ' ' || r == ';' })
	if len(p.rest) > 0 {
		p.unexpected("an operator")
	}
	return n, p.err
}

func (p *formulaParser) here() place {
	p.rest = p.rest.skip(isSpace)
	if len(p.rest) == 0 {
		return p.end
	}
	return p.rest[0].at
}

func (p *formulaParser) fail(err error) *node {
	p.err = cmp.Or(p.err, err)
	p.rest = nil
	return number(0)
}

func (p *formulaParser) unexpected(wanted string) *node {
	at, found := p.here(), "the end of the line"
	if len(p.rest) > 0 {
		found = strconv.Quote(p.rest[:max(1, p.rest.span(isNamePart))].String())
	}
	return p.fail(p.file.errorAt(at, "expected %s, found %s", wanted, found))
}

// accept consumes the first of the tokens that comes next and returns it, or "".
func (p *formulaParser) accept(tokens ...string) string {
	p.here()
	for _, token := range tokens {
		n := len(token)
		if isNameStart(rune(token[0])) && p.rest.span(isNamePart) != n {
			continue
		}
		if len(p.rest) >= n && strings.EqualFold(p.rest[:n].String(), token) {
			p.rest = p.rest[n:]
			return token
		}
	}
	return ""
}

func (p *formulaParser) expect(token string) {
	if p.accept(token) == "" {
		p.unexpected(strconv.Quote(token))
	}
}

// chain reads operands joined, from the left, by any of the operators.
func (p *formulaParser) chain(first *node, operand func() *node, operators ...string) *node {
	for {
		at, name := p.here(), p.accept(operators...)
		if name == "" {
			return first
		}
		name = cmp.Or(operatorSpellings[name], name)
		first = p.finish(operator(name, first, operand()), at)
	}
}

func (p *formulaParser) sum() *node { return p.chain(p.product(), p.product, "+", "-", "|") }

func (p *formulaParser) product() *node { return p.chain(p.signed(), p.signed, "*", "/", "&") }

func (p *formulaParser) signed() *node {
	at := p.here()
	p.nesting++
	if p.nesting > maxNesting {
		return p.fail(p.file.errorAt(at, "the formula is nested more than %d deep", maxNesting))
	}
	defer func() { p.nesting-- }()
	switch sign := p.accept("-", "+", "not"); sign {
	case "":
		return p.chain(p.atom(), p.exponent, "^", "**", "<=", ">=", "==", "!=", "<", ">")
	case "+":
		return p.signed()
	default:
		return p.finish(operator(sign, p.signed()), at)
	}
}

// exponent also takes 2^-1 and x>-1, where XPPAUT insists on brackets.
func (p *formulaParser) exponent() *node {
	p.here()
	if p.rest.starts('-') || p.rest.starts('+') {
		return p.signed()
	}
	return p.atom()
}

func (p *formulaParser) atom() *node {
	p.here()
	switch {
	case len(p.rest) > 0 && isNameStart(p.rest[0].r):
		return p.named()
	case len(p.rest) > 0 && (isDigit(p.rest[0].r) || p.rest.starts('.')):
		return p.number()
	case p.rest.starts('('):
		return p.bracketed()
	}
	return p.unexpected("a number, a name or (")
}

func (p *formulaParser) bracketed() *node {
	p.expect("(")
	n := p.sum()
	p.expect(")")
	n.bracketed = true
	return n
}

func (p *formulaParser) number() *node {
	// One sign can be part of a number: that of its exponent.
	n := p.rest.span(isNamePart)
	if n < len(p.rest) {
		n += 1 + p.rest[n+1:].span(isDigit)
	}
	digits := leadingNumber.FindString(p.rest[:n].String())
	v, err := strconv.ParseFloat(digits, 64)
	if err != nil {
		return p.unexpected("a finite number")
	}
	p.rest = p.rest[len(digits):]
	return number(v)
}

func (p *formulaParser) named() *node {
	length := p.rest.span(isNamePart)
	n := &node{kind: nameNode, name: p.rest[:length].String(), at: p.here()}
	p.rest = p.rest[length:]
	if key(n.name) == "i" && p.rest.starts('\'') {
		n.name, p.rest = counter, p.rest[1:]
		return n
	}
	if key(n.name) == "if" {
		condition := p.bracketed()
		p.expect("then")
		yes := p.bracketed()
		p.expect("else")
		return p.finish(builtinCall("if", condition, yes, p.bracketed()), n.at)
	}
	if p.accept("(") == "" {
		return n
	}
	if feature, ok := refusedFunctions[key(n.name)]; ok {
		return p.fail(p.file.refuse(n.at, feature))
	}
	n.kind = callNode
	for more := true; more; more = p.accept(",") != "" {
		n.args = append(n.args, p.sum())
	}
	p.expect(")")
	if key(n.name) == "sum" && p.accept("of") != "" {
		n.args = append(n.args, p.bracketed())
	}
	return p.finish(n, n.at)
}

// finish places a node that has arguments, and checks it for size and surprises.
func (p *formulaParser) finish(n *node, at place) *node {
	n.at = at
	for _, arg := range n.args {
		n.depth = max(n.depth, arg.depth+1)
	}
	if n.depth > maxOperations {
		return p.fail(p.file.errorAt(at, "the formula has more than %d operations in a row", maxOperations))
	}
	if rule := surprise(n); rule != "" && p.err == nil && len(p.file.warnings) < maxWarnings {
		p.file.warn(at, "%s, as in XPPAUT: this is read as %s", rule, abridge(n.String()))
	}
	return n
}

// surprise names the rule by which XPPAUT groups n otherwise than mathematics does, if it does.
func surprise(n *node) string {
	bare := func(names ...string) bool {
		return slices.ContainsFunc(n.args, func(arg *node) bool { return !arg.bracketed && arg.isOperator(names...) })
	}
	arithmetic := n.isOperator("+", "-", "*", "/", "^")
	switch {
	case n.isOperator("^") && bare("^"):
		return "powers group from the left"
	case arithmetic && bare(comparisons...):
		return "a comparison binds as tightly as ^"
	case arithmetic && bare("and", "or"):
		return "& binds like * and | like +"
	}
	return ""
}

func abridge(s string) string {
	const longest = 60
	if runes := []rune(s); len(runes) > longest {
		return string(runes[:longest]) + "…"
	}
	return s
}
