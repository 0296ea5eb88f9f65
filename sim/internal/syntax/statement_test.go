package syntax_test

import (
	"fmt"
	"strings"
	"testing"

	"trophic/sim/internal/syntax"
)

func readStatements(text string) (string, error) {
	statements, err := syntax.Statements(text)
	if err != nil {
		return "", err
	}
	forms := map[syntax.Form]string{syntax.Bare: "bare", syntax.Rate: "rate", syntax.Function: "function"}
	var lines []string
	for _, s := range statements {
		body, err := s.Parse(classify)
		if err != nil {
			return "", err
		}
		lines = append(lines, fmt.Sprintf("%s %s: %s", forms[s.Form], strings.Join(append([]string{s.Name}, s.Args...), " "), tree(body)))
	}
	return strings.Join(lines, "; "), nil
}

func TestStatements(t *testing.T) {
	for text, want := range map[string]string{
		"dx/dt = a":            "rate x: a",
		"dx(t)/dt = a":         "rate x: a",
		"x′ = a; y'(t) = b":    "rate x: a; rate y: b",
		"dx = a dt":            "bare dx: (* a dt)",
		"f(a, b) = a == b":     "function f a b: (= a b)",
		"a = 1,\n\nb = x.":     "bare a: 1; bare b: x",
		"a = b +\n c\n - x":    "bare a: (- (+ b c) x)",
		"a =\n (b\n)":          "bare a: b",
		"# a = 1\nb = 2 # = 3": "bare b: 2",
	} {
		if got, err := readStatements(text); got != want || err != nil {
			t.Errorf("%q is read as %q (%v), want %q", text, got, err, want)
		}
	}
}

func TestFaultsInStatementsArePlacedInTheWholeText(t *testing.T) {
	for marked, words := range map[string]string{
		"‸r*x":              `no "="`,
		"a = b\n‸c":         `no "="`,
		"a = (b)\n‸(c)":     `no "="`,
		"α = 1\n‸2x = a":    "left side",
		"‸x/dt = a":         "left side",
		"‸dx/dy = a":        "left side",
		"a = b ‸= c":        "its own line",
		"a = 1\nb = a +‸\n": "ends too early",
	} {
		wantFault(t, marked, words, func(text string) error {
			_, err := readStatements(text)
			return err
		})
	}
}
