package syntax_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"trophic/sim/internal/syntax"
)

var printer = syntax.Printer{Symbol: syntax.Symbol, Classify: classify}

func TestPrintingUsesRealNotation(t *testing.T) {
	for text, want := range map[string]string{
		"sigma1^2 > 2*r":        "σ₁² > 2r",
		"r*x*[1 - x/a]*dt":      "rx(1 − x/a) dt",
		"2*3 + x*2 + rate*x":    "2·3 + x·2 + rate·x",
		"a/b*c":                 "a/b·c",
		"x^a*y + x^2*y + x^0.5": "x^a·y + x²y + x^0.5",
		"mean(x) <= abs(-y)":    "⟨x⟩ ≤ |−y|",
		"√(a + b) + sqrt(c)":    "√(a + b) + √(c)",
	} {
		if got := printer.Print(parse(t, text)); got != want {
			t.Errorf("%s is printed as %s, want %s", text, got, want)
		}
	}
}

// randomFormula keeps to what can be read back: xy would be one name, and |x| and ⟨x⟩ are only for show.
func randomFormula(r *rand.Rand, depth int) string {
	if depth == 0 {
		leaves := []string{"alpha", "beta", "sigma1", "rate", "2", "10", "0.5", "1e-3"}
		return leaves[r.IntN(len(leaves))]
	}
	shapes := []string{"%s + %s", "%s - %s", "%s*%s", "%s*%s", "%s/%s", "%s^%s", "-%s*%s", "(%s)*%s", "%s*[%s]",
		"f(%s, %s)", "sqrt(%s)*%s", "(%s <= %s)", "(not %s or %s)"}
	return fmt.Sprintf(shapes[r.IntN(len(shapes))], randomFormula(r, depth-1), randomFormula(r, r.IntN(depth)))
}

func TestWhatIsPrintedReadsBackTheSame(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		text := randomFormula(r, 1+r.IntN(4))
		written := parse(t, text)
		printed := printer.Print(written)
		if got, want := tree(parse(t, printed)), tree(written); got != want {
			t.Fatalf("%s is printed as %s, which is %s and not %s", text, printed, got, want)
		}
	}
}

func TestSpellingsOfAName(t *testing.T) {
	for _, c := range []struct{ written, canonical, symbol string }{
		{"σ₁", "sigma1", "σ₁"}, {"ς", "sigma", "σ"}, {"τ", "tau", "τ"}, {"Ω", "Omega", "Ω"}, {"µ", "mu", "μ"},
		{"𝑎_12", "a_12", "a₁₂"}, {"x_star", "x_star", "x*"}, {"β_max", "beta_max", "β_max"}, {"betamax", "betamax", "betamax"},
	} {
		canonical, symbol := syntax.Canonical(c.written), syntax.Symbol(c.written)
		if canonical != c.canonical || symbol != c.symbol || !syntax.IsName(c.written) {
			t.Errorf("%s is spelt %s and shown as %s, want the name %s, shown as %s", c.written, canonical, symbol, c.canonical, c.symbol)
		}
	}
	for _, text := range []string{"", "2x", "a b", "x ", "x'", "x²", "and"} {
		if syntax.IsName(text) {
			t.Errorf("%q is taken for a name", text)
		}
	}
	if syntax.SameName("Σ", "sigma", false) || !syntax.SameName("Σ", "sigma", true) {
		t.Error("Σ and sigma must be one name only if case is ignored")
	}
}
