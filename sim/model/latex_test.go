package model_test

import (
	"strings"
	"testing"

	"trophic/presets"
	"trophic/sim/internal/document"
	"trophic/sim/model"
)

// retyped is m's source with its equations as LaTeX prints them.
func retyped(m *model.Model) string {
	equations := strings.SplitAfter(model.LaTeX(m.Default()), "\n\\end{align*}\n")[0]
	root, _ := document.Parse(m.Source) // it has been read once already
	old := root.Get("equations")
	return m.Source[:old.Offset] + "'''\n" + equations + "'''" + m.Source[old.End():]
}

func wantRoundTrip(t *testing.T, m *model.Model) {
	t.Helper()
	back, err := model.Parse("m.toml", []byte(retyped(m)))
	if err != nil || !sameDynamics(back, m) {
		t.Errorf("%s does not read back (%v):\n%s", m.Name, err, retyped(m))
	}
}

func TestBuiltInModelsSurviveTheRoundTrip(t *testing.T) {
	for _, m := range presets.All() {
		wantRoundTrip(t, m)
	}
}

func TestASeriesSurvivesTheRoundTrip(t *testing.T) {
	wantRoundTrip(t, parse(t, file("x' = rain(t - 1/K) + rain*(1 - x/K)")+"[series]\nrain = { t = [0, 2, 5], values = [1, 3, 0] }"))
}

func TestLaTeXHasEveryPartAndEscapesText(t *testing.T) {
	m := parse(t, "title = '50% \\input{x}'\n"+file("x' = regime(r, K)*x(t - 1)")+`q_1 = { value = 2e-7, about = 'a & b_c $ σ \end{tabular}' }
q1 = 1
[history]
x = "1 + t"
[regimes]
names = ["wet #1", "dry"]
rates = [[0, "r/2"], [1, 0]]
[[events]]
every = "K"
first = 1
set = { x = "x/2" }
[[events]]
when = "x >= alpha"
set = { x = 1 }
`)
	got := model.LaTeX(m.Default().WithParam(0, 2.5))
	for _, want := range []string{
		`% 50\% \textbackslash{}input\{x\}`,
		`\frac{\mathrm{d}x}{\mathrm{d}t} &= \operatorname{regime}(r, K) x(t - 1)`,
		`x(t) &= 1 + t \quad (t < 0)`,
		`\text{every } K \text{ from } t = 1\colon \quad & x \mapsto \frac{x}{2} \\`,
		`\text{when } x \ge \alpha\colon \quad & x \mapsto 1`,
		`\text{wet \#1} &\xrightarrow{\frac{r}{2}} \text{dry}`,
		`$r$ & $2.5$ &`, `$x(0)$ & $0.5$ &`, `$\mathit{q1}$ & $1$ &`,
		`$q_{1}$ & $2 \times 10^{-7}$ & a \& b\_c \$ \ensuremath{\sigma} \textbackslash{}end\{tabular\} \\`,
	} {
		if !strings.Contains(got, want) {
			t.Errorf("no %s in\n%s", want, got)
		}
	}
}
