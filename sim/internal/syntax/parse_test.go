package syntax_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"trophic/sim/internal/syntax"
)

var classes = map[string]syntax.Class{
	"a": syntax.Value, "b": syntax.Value, "c": syntax.Value, "r": syntax.Value, "t": syntax.Value,
	"alpha": syntax.Value, "beta": syntax.Value, "sigma1": syntax.Value, "rate": syntax.Value,
	"x": syntax.State, "y": syntax.State,
	"f": syntax.Callable, "sqrt": syntax.Callable, "abs": syntax.Callable, "mean": syntax.Callable,
	"dt": syntax.Differential, "dW": syntax.Differential, "dW1": syntax.Differential,
}

func classify(name string) syntax.Class { return classes[syntax.Canonical(name)] }

// tree writes a formula with each operator before its operands, so that no precedence is left to assume.
func tree(n *syntax.Node) string {
	switch n.Kind {
	case syntax.Number:
		return fmt.Sprint(n.Value)
	case syntax.Name:
		return syntax.Canonical(n.Text)
	case syntax.Group:
		return tree(n.Args[0])
	}
	parts := []string{n.Text}
	for _, arg := range n.Args {
		parts = append(parts, tree(arg))
	}
	return "(" + strings.Join(parts, " ") + ")"
}

func parse(t *testing.T, text string) *syntax.Node {
	t.Helper()
	n, err := syntax.Parse(text, classify)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return n
}

func wantTrees(t *testing.T, trees map[string]string) {
	t.Helper()
	for text, want := range trees {
		if got := tree(parse(t, text)); got != want {
			t.Errorf("%s is read as %s, want %s", text, got, want)
		}
	}
}

// wantFault checks the error of a text in which ‸ marks the place of the fault.
func wantFault(t *testing.T, marked, words string, read func(text string) error) {
	t.Helper()
	before, after, _ := strings.Cut(marked, "‸")
	fault, ok := errors.AsType[*syntax.Error](read(before + after))
	if !ok {
		t.Errorf("%s gives no error with a place", marked)
	} else if fault.Offset != len(before) || !strings.Contains(fault.Message, words) {
		t.Errorf("%s: %q at byte %d, want %q at %d", marked, fault.Message, fault.Offset, words, len(before))
	}
}

func TestPrecedenceAndAssociation(t *testing.T) {
	wantTrees(t, map[string]string{
		"a - b - c":            "(- (- a b) c)",
		"a - b + c":            "(+ (- a b) c)",
		"a/b/c":                "(/ (/ a b) c)",
		"a/b*c":                "(* (/ a b) c)",
		"a + b*c":              "(+ a (* b c))",
		"[a + b]*{c - x}":      "(* (+ a b) (- c x))",
		"a*b^c":                "(* a (^ b c))",
		"a^b^c":                "(^ a (^ b c))",
		"-a^b":                 "(- (^ a b))",
		"a^-b*c":               "(* (^ a (- b)) c)",
		"a - -b + +c":          "(+ (- a (- b)) c)",
		"a + b < c*x":          "(< (+ a b) (* c x))",
		"a < b <= c":           "(and (< a b) (≤ b c))",
		"a = b or a == c":      "(or (= a b) (= a c))",
		"a or b and c":         "(or a (and b c))",
		"not a < b and c":      "(and (not (< a b)) c)",
		"a != b && a >= c||x":  "(or (and (≠ a b) (≥ a c)) x)",
		"f(a + b, -c, a or b)": "(f (+ a b) (- c) (or a b))",
	})
}

func TestProductsWithoutASign(t *testing.T) {
	wantTrees(t, map[string]string{
		"2x^2":        "(* 2 (^ x 2))",
		"a -b":        "(- a b)",
		"r(1 - x)":    "(* r (- 1 x))",
		"f(1 - x)":    "(f (- 1 x))",
		"g(1 - x)":    "(g (- 1 x))",
		"(a)(b)":      "(* a b)",
		"a/b dt":      "(* (/ a b) dt)",
		"a/b*c x":     "(* (* (/ a b) c) x)",
		"αβx":         "(* (* alpha beta) x)",
		"σ₁xdW₁":      "(* (* sigma1 x) dW1)",
		"rr":          "rr",
		"αz":          "alphaz",
		"x(t) dW(t)":  "(* x dW)",
		"x (t - 1)":   "(* x (- t 1))",
		"a√x y":       "(* (* a (sqrt x)) y)",
		"√2 dW":       "(* (sqrt 2) dW)",
		"2e3x + .5e1": "(+ (* 2000 x) 5)",
	})
}

func TestPastedNotation(t *testing.T) {
	wantTrees(t, map[string]string{
		"a − b × c ÷ x":    "(- a (/ (* b c) x))",
		"x² + y⁻¹²":        "(+ (^ x 2) (^ y (- 12)))",
		"x**2":             "(^ x 2)",
		"½σ₁²":             "(* 0.5 (^ sigma1 2))",
		"（𝑥＋１）⩾２":          "(≥ (+ x 1) 2)",
		"a\u00a0+\u200b b": "(+ a b)",
		"a + # why\n b":    "(+ a b)",
	})
}

func TestFaultsAreNamedAndPlaced(t *testing.T) {
	for marked, words := range map[string]string{
		"a +‸":         "ends too early",
		"a*‸(b + (c)":  "never closed",
		"(a + b‸]":     `unexpected "]"`,
		"a + b‸) + (":  `unexpected ")"`,
		"x ‸2":         "operator is missing",
		"0‸,5*x":       "decimals with a point",
		"a/b ‸c":       "ambiguous",
		"1/2‸(a + b)":  "ambiguous",
		"‸√2x":         "where this root ends",
		"a*‸1e999":     "not a finite number",
		"a + ‸f*x":     "f is a function",
		"1 + ‸r(t)":    "r is no function",
		"σ₁ − 𝑥 × ‸|y": "abs(x)",
		"（α＋β）‸％2":     "mod(a, b)",
		"αx² + ‸\xff":  "not UTF-8",
		strings.Repeat("(", 201) + "‸x" + strings.Repeat(")", 201): "nested too deep",
	} {
		wantFault(t, marked, words, func(text string) error {
			_, err := syntax.Parse(text, classify)
			return err
		})
	}
}

func TestOnlyDepthCountsAsNesting(t *testing.T) {
	if got := strings.Count(tree(parse(t, strings.Repeat("(x) + ", 500)+"(x)")), "x"); got != 501 {
		t.Errorf("%d terms, want 501", got)
	}
}

func TestNodesPointIntoTheTextAsItWasWritten(t *testing.T) {
	const text = "𝑥 − σ₁y × f（２）"
	var check func(n *syntax.Node)
	check = func(n *syntax.Node) {
		if n.Kind != syntax.Infix && !strings.HasPrefix(syntax.Plain(text[n.Offset:]), syntax.Plain(n.Text)) {
			t.Errorf("%s is placed at %q", n.Text, text[n.Offset:])
		}
		for _, arg := range n.Args {
			check(arg)
		}
	}
	check(parse(t, text))
}
