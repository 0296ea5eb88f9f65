package model_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"trophic/sim/internal/expr"
	"trophic/sim/model"
)

const paperValues = `[initial]
x = 0.7
y1 = 0.4
[parameters]
r = 2
K = 4
a11 = 0.3
a_2 = 0.9
d = 0.15
u = 0.6
nu = 0.35
beta = 3
tau = 1.5
phi = 0.2
sigma1 = 0.1
x_star = 5
Kmax = 7
xbar = 6
`

// paper is a file whose equations start on line 2.
func paper(quotes, equations string) string {
	return "equations = " + quotes + "\n" + equations + "\n" + quotes + "\n" + paperValues
}

// dynamics evaluates all that a model's equations give, at one point.
func dynamics(m *model.Model) []float64 {
	s := m.System()
	formulas := slices.Concat(s.Drift, s.Next, slices.Concat(s.Noise...))
	past := map[expr.Expr]expr.Expr{}
	for k, d := range s.Delays {
		past[expr.Past(k)] = expr.Add(expr.State(d.State), expr.Mul(d.Lag, expr.Const(0.37)))
	}
	for k, draw := range s.Draws {
		past[s.Draws.Value(k)] = draw.Args[len(draw.Args)-1]
	}
	for _, reaction := range s.Reactions {
		formulas = append(formulas, reaction.Rate)
	}
	var params, states []float64
	for i, p := range m.Params {
		params = append(params, p.Value+0.01*float64(i+1))
	}
	for i, state := range m.States {
		states = append(states, state.Value+0.02*float64(i+1))
	}
	return expr.Compile(expr.Replace(formulas, past)...).Machine(params).Eval(1.3, append(states, 0), nil)
}

func sameDynamics(a, b *model.Model) bool {
	return slices.Equal(model.Names(a.States), model.Names(b.States)) &&
		slices.EqualFunc(dynamics(a), dynamics(b), func(u, v float64) bool { return math.Abs(u-v) <= 1e-13*math.Abs(v) })
}

// pasted pairs equations as papers have them with plain ones. y1' = 0 is added where y has no equation.
var pasted = [][2]string{
	{`\frac{dx}{dt} = rx\left(1 - \dfrac{x}{K}\right) - \beta xy_1.`, "x' = r*x*(1 - x/K) - beta*x*y1"},
	{`\frac{\mathrm{d} x(t)}{\mathrm{~d} t}=a_{11} x^{2}(t) - a_2x^r(t)`, "x' = a11*x^2 - a_2*x^r"},
	{`\frac{d}{dt}x(t) = \frac12 x + \frac\beta K + \tfrac{1}{2}\cdot 3 + 2\times10^{-3}`, "x' = x/2 + beta/K + 1.502"},
	{`\frac{{d{x}}}{{dt}} = {a_{11}}{x}\left( t \right){y_1}(t)`, "x' = a11*x*y1"},
	{`\dot x = \sqrt{r}x + \sqrt[3]{K}x + xe^{-d\tau} \quad (2.1)`, "x' = sqrt(r)*x + K^(1/3)*x + x*exp(-d*tau)"},
	{`x^{\prime}(t) = \varphi\,(x^* - \bar{x})/K_{\max} \label{eq:a_1} \nonumber`, "x' = phi*(x_star - xbar)/Kmax"},
	{`\dot{x} = \sin^2 \nu t + \cos\frac{2\pi}{K}t + \ln 2x + \sin t\cos t`, "x' = sin(nu*t)^2 + cos(2*pi/K*t) + ln(2*x) + sin(t)*cos(t)"},
	{`\dot{x} = \max\{r, K\} \left|x - 1\right| + \log_{10} K - dx`, "x' = K*abs(x - 1) + log10(K) - d*x"},
	{`\dot{x} = x \left(t - \tau\right) + y_{1} (t-1) + x^2(t - 2)`, "x' = x(t - tau) + y1(t - 1) + x(t - 2)^2"},
	{`d x=x\Big[r-d\Big] d t+\sigma_{1} x d B_{1}(t)`, "dx = x*(r - d) dt + sigma1*x dW"},
	{`{\rm d}x_t = r x_t\,{\rm d}t + \sigma_1 x_t\,\mathrm{d}W_t`, "dx = r*x dt + sigma1*x dW"},
	{`dx(t) = x(t)(r - a_{11}x(t))dt + xy_1dW, (1)`, "dx = x*(r - a11*x) dt + x*y1 dW"},
	{`\dot{x} = \begin{cases} 1, & x < 0.1, \\ r x & \text{if } x \le K \\ 0 & \text{otherwise}. \end{cases}`, "x' = r*x"},
	{`$$\begin{cases} \dot{x} = \nu x, \\[2pt] \dot{y}_1 = \tau. \end{cases} \quad (1)$$`, "x' = nu*x\ny1' = tau"},
	{"\\[\\left\\{\\begin{array}{rl}\n% prey\n\\dot{x} &= r\n x \\\\ & \\quad - K \\\\\n\\dot{y_1} &= x\n\\end{array}\\right.\\tag{3}\\]", "x' = r*x - K\ny1' = x"},
	{`\begin{align*} x' &= \left[r \right. \\ &\left. + K\right] x, \qquad \frac{dy_1}{dt} = 2 \end{align*}`, "x' = (r + K)*x\ny1' = 2"},
	{`x_{n+1} = r x_n (1 - x_n) \\ y1(t+1) = x`, "x(t+1) = r*x*(1 - x)\ny1(t+1) = x"},
	{`x + y_1 \xrightarrow{\beta x y_1} 2 y_1 \\ \emptyset \to x : \nu`, "x + y1 -> 2 y1 : beta*x*y1\n-> x : nu"},
	{"ẋ = βxy₁ - r sin t\nẏ₁ = Kx", "x' = beta*x*y1 - r*sin(t)\ny1' = K*x"},
	{"d ln x = (r - ln x) dt + u dW1 + d dW2", "dx = x*(r - ln(x) + (u^2 + d^2)/2) dt + u*x dW1 + d*x dW2"},
	{`\frac{\mathrm{d}\ln x}{\mathrm{d}t} = r`, "x' = r*x"},
	{`\mathrm{d}\ln(x(t)) = r\,dt`, "x' = r*x"},
	{"ẋ = 2\ndy_1 = 3\nk_ = 5\nx' = ẋ*dy_1*k_{r}*x^2(t)\ny1' = 0", "x' = 30*r*x^2*t\ny1' = 0"},
	{"births_2 = if(x == 1 or not r < 2 < K, 1e-3, -x/K)^2\nf(v) = -v*-2\nx' = d*t + x*(t - 1) + f(births_2)*x_star^2/ceil(r)*(-r/K)", ""},
}

func complete(equations string) string {
	if _, err := model.Parse("m.toml", []byte(paper("'''", equations))); err != nil && strings.Contains(err.Error(), "y1 has no equation") {
		return equations + "\ny1' = 0"
	}
	return equations
}

func TestEquationsAsTheyStandInAPaper(t *testing.T) {
	for _, c := range pasted {
		t.Run(c[0], func(t *testing.T) {
			for _, quotes := range []string{"'''", `"""`} {
				got := parse(t, paper(quotes, complete(c[0])))
				if c[1] != "" && !sameDynamics(got, parse(t, paper("'''", complete(c[1])))) {
					t.Errorf("in %s it is read as %q", quotes, got.Equations)
				}
				wantRoundTrip(t, got)
			}
		})
	}
}

func TestStratonovichKeepsTheChainRuleForALogarithm(t *testing.T) {
	const calculus = "calculus = 'stratonovich'\n"
	if !sameDynamics(parse(t, calculus+file("d ln x = r dt + K dW")), parse(t, calculus+file("dx = r*x dt + K*x dW"))) {
		t.Error("a term has been added")
	}
}

func TestDoubtfulNotationIsRefusedOrExplained(t *testing.T) {
	for equations, want := range map[string]string{
		`x' = \beta xy_1 + rx - rx`:               "warning 2:12: read xy_1 as x·y₁, rx as r·x|",
		`x' = \frac{\beta x}{1 + \gamma}`:         `error 2:25: unknown name "gamma"`,
		`x' = \alpha_{12} + \foo`:                 `error 2:20: unknown LaTeX command \foo`,
		`x' = \frac{x}`:                           "error 2:14: expected {…}",
		`x' = \phi - \varphi`:                     `error 2:13: unknown name "varphi"`,
		`x' = {x^2}(t - \tau)`:                    "error 2:11: it is not clear what this time belongs to",
		`x' = (r + \beta)(t)`:                     "error 2:17: (t) follows no state",
		`x' = \sin^{-1} x`:                        "error 2:10: this power of sin is ambiguous",
		`dx = \beta \circ dW`:                     `error 2:12: \circ cannot be read; for Stratonovich`,
		`\frac{dx}{ds} = r`:                       "error 2:1: the left side",
		`\dot{z} = r \\ x' = 1`:                   "error 2:1: z has no starting value",
		`x' = \beta % 2`:                          `error 2:12: unexpected "%"`,
		"x' = sin t/2":                            "error 2:6: it is not clear where the argument of sin ends",
		"x' = ln x y1":                            "error 2:6: it is not clear where the argument of ln ends",
		"x' = e^rt":                               `error 2:8: unknown name "rt"`,
		"x' = 1/rx":                               "error 2:9: a/b c is ambiguous",
		"m = 1\nx' = \\mu":                        `error 3:6: unknown name "mu"`,
		"m = 1\nx' = mu":                          `error 3:6: unknown name "mu"`,
		"b_x = 1\nx' = b_{xr}":                    `error 3:6: unknown name "b_xr"`,
		"x' = x^2_r":                              `error 2:9: unknown name "_r"`,
		"x' = rxr":                                `error 2:6: unknown name "rxr"`,
		"rx = 1\nx' = rxK":                        `error 3:6: unknown name "rxK"`,
		"x' = rsinh(x)":                           `error 2:6: unknown name "rsinh"`,
		"x' = x^2(t)":                             "warning 2:6: x is multiplied",
		"N = 2x\nx' = N\\left(t - \\tau\\right)":  "warning 3:6: N is multiplied",
		`x' = r -\nu x`:                           `warning 2:9: this backslash is read as an escape`,
		`x' = \begin{cases} 1 \\ 2 \end{cases}`:   "error 2:22: this case has no condition",
		`x'=\begin{cases}1&x<1\\2&x>2\end{cases}`: "warning 2:27: this last case is taken wherever no other holds",
	} {
		m, err := model.Parse("", []byte(paper(`"""`, equations+"\ny1' = 0")))
		got := fmt.Sprint("error ", err)
		if err == nil {
			got = ""
			for _, warning := range m.Warnings {
				got += fmt.Sprint("warning ", warning, "|")
			}
		}
		if !strings.HasPrefix(strings.Replace(got, " :", " ", 1), want) {
			t.Errorf("%s\n got %s\nwant %s", equations, got, want)
		}
	}
}

func TestEscapesThatSpellLaTeX(t *testing.T) {
	for equations, want := range map[string]string{
		`"x' = \tau \beta; y1' = \nu"`:    "x' = tau*beta\ny1' = nu",
		`"x' = \\frac{x}{K}\ny1' = \\nu"`: "x' = x/K\ny1' = nu",
		`"x' = e; y1' = 1\ne = 3"`:        "x' = 3\ny1' = 1",
	} {
		got := parse(t, "equations = "+equations+"\n"+paperValues)
		if !sameDynamics(got, parse(t, paper("'''", want))) || len(got.Warnings) > 0 {
			t.Errorf("%s is read as %q, with warnings %v", equations, got.Equations, got.Warnings)
		}
	}
}

func TestAStarInAQuantitysName(t *testing.T) {
	text := file("x' = r*x") + "[quantities]\nx* = '3*K'\nq = "
	for formula, want := range map[string]float64{"x*": 12, "r*x*/K": 6, "x* - 1": 11, "x* * x": 6, "(x*)^2 + x^*": 156, "x * r": 1} {
		m := parse(t, text+"'"+formula+"'")
		if got := at(m, m.Quantities[1].Formula.Expr()); got != want {
			t.Errorf("%s is %g, want %g", formula, got, want)
		}
	}
	for _, formula := range []string{"x*(1 - r)", "x*-1", "x**r", "x* r"} {
		if _, err := model.Parse("m.toml", []byte(text+"'"+formula+"'")); err == nil || !strings.Contains(err.Error(), "13:6: x* is a name, so this is ambiguous") {
			t.Errorf("%s: %v", formula, err)
		}
	}
}

func TestValuesMayBeArithmetic(t *testing.T) {
	for text, want := range map[string]float64{"1/70": 1.0 / 70, `\frac{1}{4}`: 0.25, "2×10^3": 2000, "ln(2)/5": math.Ln2 / 5} {
		if got := parse(t, file("x' = q")+`q = "`+text+`"`).Params[4].Value; math.Abs(got-want) > 1e-15*want {
			t.Errorf("%s is %g", text, got)
		}
	}
	for _, text := range []string{"1/0", "1/r", "t/2", "dt/2", "normal(0, 1)", "1,000/2"} {
		if _, err := model.Parse("m.toml", []byte(file("x' = q")+`q = "`+text+`"`)); err == nil {
			t.Errorf("%s is taken for a number", text)
		}
	}
}
