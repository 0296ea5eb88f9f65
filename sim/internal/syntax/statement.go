package syntax

import (
	"cmp"
	"slices"
	"strings"
)

// Form is the shape of the left side of an equation.
type Form int

// The forms.
const (
	Bare     Form = iota // eaten = …, or dx = …
	Rate                 // dx/dt = …, or x' = …
	Function             // f(a, b) = …
	Step                 // x(t+1) = …
	Reaction             // S + I -> 2 I : …
)

// Statement is one equation. Its right side is parsed later, once all names are known.
type Statement struct {
	Form   Form
	Name   string // for a Rate or a Step, the state's
	Args   []string
	Offset int
	Log    bool // the left side is d ln x, not dx
	body   []token
	index  string // the n of x_{n+1}

	Consumed, Made []Party // by a Reaction
}

// Statements splits text into equations. A line without "=" continues the one
// before it, if an operator or a bracket joins them.
func Statements(text string) ([]Statement, error) {
	tokens, err := scan(text)
	if err != nil {
		return nil, err
	}
	var statements []Statement
	for _, line := range lines(tokens) {
		if at, _ := arrow(line); at >= 0 {
			statement, err := reaction(line)
			if err != nil {
				return nil, err
			}
			statements = append(statements, statement)
			continue
		}
		equals := slices.IndexFunc(line, func(t token) bool { return t.is("=") })
		if equals < 0 {
			if len(statements) == 0 || !continues(statements[len(statements)-1].body, line[0]) {
				return nil, Errorf(line[0].offset, `this line has no "="; write an equation such as dx/dt = r*x`)
			}
			last := &statements[len(statements)-1]
			last.body = append(last.body[:len(last.body)-1], line...)
			continue
		}
		statement, ok := head(line[:equals])
		if !ok {
			return nil, Errorf(line[0].offset, "the left side must look like dx, dx/dt, x', d ln x, x(t+1), name or f(a, b); time is t, and starts go under [initial]")
		}
		statement.Offset, statement.body = line[0].offset, slices.Clone(line[equals+1:])
		statements = append(statements, statement)
	}
	return statements, nil
}

// lines returns the lines that are not empty, each closed by an endToken.
func lines(tokens []token) [][]token {
	separate(tokens)
	var all [][]token
	start := 0
	for i, t := range tokens {
		if t.kind == lineToken || t.kind == endToken {
			tokens[i].kind = endToken
			if i > start {
				all = append(all, tokens[start:i+1])
			}
			start = i + 1
		}
	}
	return all
}

// separate ends a line at each comma between two equations.
func separate(tokens []token) {
	depth, comma, hasEquals := 0, -1, false
	for i, t := range tokens {
		depth += t.nesting()
		switch {
		case t.kind == lineToken:
			depth, comma, hasEquals = 0, -1, false
		case depth != 0:
		case t.is(",") && hasEquals:
			comma = i
		case t.is("=") && comma >= 0:
			tokens[comma].kind, comma = lineToken, -1
		case t.is("="):
			hasEquals = true
		}
	}
}

func continues(body []token, first token) bool {
	if len(body) < 2 {
		return true
	}
	last := body[len(body)-2]
	return last.kind == signToken && !strings.ContainsAny(last.text, ")]}.'") && !last.is(casesEndSign) ||
		first.kind == signToken && !strings.ContainsAny(first.text, "([{.√") && !first.is(fractionSign) && !first.is(rootSign)
}

// Parse reads the right side. A closing comma or full stop, as papers have, is dropped.
func (s Statement) Parse(classify Classifier) (*Node, error) {
	return parse(s.unpunctuated(), speller{classify, cmp.Or(s.index, "t")}, false)
}

func (s Statement) unpunctuated() []token {
	body := s.body
	if n := len(body); n > 2 && (body[n-2].is(",") || body[n-2].is(".")) {
		body = append(body[:n-2:n-2], body[n-1])
	}
	return body
}

// Parse reads a formula that stands alone. In one, "=" compares.
func Parse(text string, classify Classifier) (*Node, error) {
	tokens, err := scan(text)
	if err != nil {
		return nil, err
	}
	return parse(slices.DeleteFunc(tokens, func(t token) bool { return t.kind == lineToken }), speller{classify, "t"}, true)
}
