package syntax

import (
	"slices"
	"strings"
	"unicode"
)

// Printer writes formulas in real notation: sigma1^2 > 2*r1 becomes σ₁² > 2r₁.
type Printer struct {
	Symbol   func(name string) string
	Classify Classifier
}

// Print returns the formula, with the brackets that its author wrote.
func (p Printer) Print(n *Node) string {
	var text strings.Builder
	p.write(&text, term(n))
	return text.String()
}

func (p Printer) write(text *strings.Builder, n *Node) {
	switch n.Kind {
	case Number:
		text.WriteString(n.Text)
	case Name:
		text.WriteString(p.Symbol(n.Text))
	case Group:
		p.enclose(text, "(", n.Args, ")")
	case Call:
		p.call(text, n)
	case Prefix:
		text.WriteString(map[string]string{"-": "−", "not": "not "}[n.Text])
		p.write(text, n.Args[0])
	case Infix:
		left, right := n.Args[0], n.Args[1]
		if !slices.Contains([]string{"*", "/", "^"}, n.Text) {
			left, right = term(left), term(right)
		}
		p.write(text, left)
		if n.Text == "^" && right.Kind == Number && strings.Trim(right.Text, "0123456789") == "" {
			text.WriteString(strings.Map(func(r rune) rune { return []rune(superscripts)[r-'0'] }, right.Text))
			return
		}
		text.WriteString(p.operator(n.Text, left, right))
		p.write(text, right)
	}
}

// term drops the brackets that keep a \frac together, for places that need none.
func term(n *Node) *Node {
	if n.Kind == Group && n.Text == fractionSign {
		return n.Args[0]
	}
	return n
}

func (p Printer) call(text *strings.Builder, n *Node) {
	switch n.Text {
	case "mean":
		p.enclose(text, "⟨", n.Args, "⟩")
	case "abs":
		p.enclose(text, "|", n.Args, "|")
	case "sqrt":
		if n.Args[0].Kind == Group {
			n = n.Args[0]
		}
		p.enclose(text, "√(", n.Args, ")")
	default:
		p.enclose(text, p.Symbol(n.Text)+"(", n.Args, ")")
	}
}

func (p Printer) enclose(text *strings.Builder, opener string, args []*Node, closer string) {
	text.WriteString(opener)
	for i, arg := range args {
		if i > 0 {
			text.WriteString(", ")
		}
		p.write(text, term(arg))
	}
	text.WriteString(closer)
}

func (p Printer) operator(operator string, left, right *Node) string {
	switch operator {
	case "-":
		return " − "
	case "/", "^":
		return operator
	case "*":
		return p.times(left, right)
	}
	return " " + operator + " "
}

// times leaves the sign out wherever the factors stay distinct without it.
func (p Printer) times(left, right *Node) string {
	if right.Kind == Name && p.Classify(right.Text) == Differential {
		return " "
	}
	for left.Kind == Prefix || left.Kind == Infix && left.Text == "*" {
		left = left.Args[len(left.Args)-1]
	}
	if right.Kind == Infix && right.Text == "^" {
		right = right.Args[0]
	}
	if left.Kind == Infix && left.Text == "^" && left.Args[1].Kind == Number {
		left = left.Args[0]
	}
	if (left.Kind == Number || p.compact(left)) && p.compact(right) {
		return ""
	}
	return "·"
}

// compact reports whether n is in brackets, or a symbol of one letter.
func (p Printer) compact(n *Node) bool {
	if n.Kind != Name {
		return n.Kind == Group
	}
	letters := 0
	for _, r := range p.Symbol(n.Text) {
		if unicode.IsLetter(r) {
			letters++
		}
	}
	return letters == 1
}
