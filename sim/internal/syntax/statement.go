package syntax

import (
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
	body   []token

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
			return nil, Errorf(line[0].offset, "the left side must look like dx, dx/dt, x', x(t+1), name or f(a, b)")
		}
		statement.Offset, statement.body = line[0].offset, slices.Clone(line[equals+1:])
		statements = append(statements, statement)
	}
	return statements, nil
}

// lines returns the lines that are not empty, each closed by an endToken.
func lines(tokens []token) [][]token {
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

func continues(body []token, first token) bool {
	if len(body) < 2 {
		return true
	}
	last := body[len(body)-2]
	return last.kind == signToken && !strings.ContainsAny(last.text, ")]}.'") ||
		first.kind == signToken && !strings.ContainsAny(first.text, "([{.√")
}

func head(tokens []token) (Statement, bool) {
	var shape strings.Builder
	var names []string
	for _, t := range tokens {
		if t.kind == nameToken {
			shape.WriteByte('n')
			names = append(names, t.text)
		} else {
			shape.WriteString(t.text)
		}
	}
	is := func(i int, name string) bool { return Plain(names[i]) == name }
	switch s := shape.String(); {
	case s == "n":
		return Statement{Name: names[0]}, true
	case s == "n'", s == "n'(n)" && is(1, "t"):
		return Statement{Form: Rate, Name: names[0]}, true
	case s == "n/n" && is(1, "dt"), s == "n(n)/n" && is(1, "t") && is(2, "dt"):
		state, ok := strings.CutPrefix(Plain(names[0]), "d")
		return Statement{Form: Rate, Name: state}, ok && state != ""
	case (s == "n(n+1)" || s == "n[n+1]") && is(1, "t"):
		return Statement{Form: Step, Name: names[0]}, true
	case len(names) > 1 && s == "n("+strings.Repeat("n,", len(names)-2)+"n)":
		return Statement{Form: Function, Name: names[0], Args: names[1:]}, true
	}
	return Statement{}, false
}

// Parse reads the right side. A closing comma or full stop, as papers have, is dropped.
func (s Statement) Parse(classify Classifier) (*Node, error) {
	return parse(s.unpunctuated(), classify, false)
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
	return parse(slices.DeleteFunc(tokens, func(t token) bool { return t.kind == lineToken }), classify, true)
}
