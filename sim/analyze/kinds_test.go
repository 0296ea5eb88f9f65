package analyze

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"trophic/sim/model"
)

// kindCase is a model with the first letter of each fate, in capitals if it is proved. Its rate and mean are the last state's, or NaN.
type kindCase struct {
	name, equations, rest, fates string
	rate, mean                   float64
}

func events(lines ...string) string { return "\n[[events]]\n" + strings.Join(lines, "\n") }

const twoRegimes = "\n[regimes]\nnames = ['a', 'b']\nrates = [[0, 1], [3, 0]]" // three quarters of the time in the first

var (
	unasked = math.NaN()
	ln2     = math.Ln2
	omega   = 0.5671432904097838 // the root of λ = exp(−λ)
	halving = events("every = 1", "set = { x = 'x/2' }")
)

var kindCases = []kindCase{
	{"cull", "x' = x*(1 - x)", "x = 1" + halving, "P", 1 - ln2, 1 - ln2},
	{"heavy cull", "x' = x*(0.6 - x)", "x = 1" + halving, "E", 0.6 - ln2, 0},
	{"cull that begins late", "x' = x*(1 - x/(1 + x)*2)", "x = 1" + events("every = 1", "first = 500", "set = { x = 'x/2' }"), "p", 1 - ln2, unasked},
	{"birth pulses", "x' = -x*(0.5 + x)", "x = 1" + events("every = 1", "set = { x = '2*x' }"), "P", ln2 - 0.5, ln2 - 0.5},
	{"crowded birth pulses", "x' = -0.5*x", "x = 1" + events("every = 1", "set = { x = '2*x/(1 + x)' }"), "p", ln2 - 0.5, (2*math.Exp(-0.5) - 1) / math.Exp(-0.5) * (1 - math.Exp(-0.5)) / 0.5},
	{"releases", "y' = -0.5*y\nx' = x*(1 - x - y)", "y = 0\nx = 1" + events("every = 2", "set = { y = 'y + 1.5' }"), "PE", -0.5, 0},
	{"quota", "x' = x*(1 - x)", "x = 1" + events("every = 1", "set = { x = 'max(0, x - 0.1)' }"), "d", unasked, unasked},
	{"threshold harvest", "x' = x", "x = 0.5" + events("when = 'x >= 1'", "set = { x = 'x/2' }"), "p", 1, 0.5 / ln2},
	{"threshold sprays", "y' = y*(0.2*x - 0.5)\nx' = x*(1 - 0.1*x - y)", "y = 0.1\nx = 1" + events("when = 'x >= 2'", "set = { x = 'x/2', y = 'y + 0.1' }"), "pp", 1, unasked},
	{"wiped out when common", "x' = x*(1 - x)", "x = 0.1" + events("when = 'x >= 0.5'", "set = { x = 0 }"), "d", 1, unasked},
	{"introduction", "x' = x*(1 - x - y)\ny' = y*(x - 0.5)", "x = 1\ny = 0" + events("at = [5]", "set = { y = 'y + 0.1' }"), "PP", 0.5, 0.5},
	{"eradication", "x' = x*(1 - x)", "x = 1" + events("at = [5]", "set = { x = 0 }"), "E", 1, 0},
	{"pulse vaccination, closed", "S' = 0.1*(I + R) - 2*S*I\nR' = 0.9*I - 0.1*R\nI' = 2*S*I - I", "S = 0.9\nR = 0\nI = 0.1" + events("every = 2", "set = { S = 'S/2', R = 'R + S/2' }"),
		"ppe", 2*(1-0.5*(math.Exp(0.2)-1)/(0.2*(math.Exp(0.2)-0.5))) - 1, 0},
	{"stages with a cull", "J' = 4*A - 2*J\nA' = J - 2*A - A^2", "J = 1\nA = 1" + events("every = 1", "set = { J = 'J/2', A = 'A/2' }"), "EE", -ln2, 0},

	{"disasters from 0", "x' = x*(1.5 - x)", "x = 1" + events("rate = 1", "set = { x = 'x*uniform(0, 1)' }"), "P", 0.5, 0.5},
	{"exponential sizes", "x' = x*(1 - x)", "x = 1" + events("rate = 1", "set = { x = 'x*exponential(1)' }"), "P", 1 - 0.5772156649015329, unasked},
	{"lognormal, compensated", "x' = x*(1 - x)", "x = 1" + events("rate = 2", "compensated = true", "set = { x = 'x*exp(normal(0, 0.5))' }"), "P", 3 - 2*math.Exp(0.125), unasked},
	{"immigrants", "y' = -y\nx' = x*(1 - x - y)", "y = 0\nx = 1" + events("rate = 0.5", "set = { y = 'y + exponential(1)' }"), "PP", 0.5, 0.5},
	{"kinked sizes", "x' = x*(0.1 - x)", "x = 1" + events("rate = 1", "set = { x = 'x*min(1, uniform(0, 2))' }"), "e", unasked, 0},
	{"disasters and a Holling predator", "x' = x*(1 - x - y/(1 + x))\ny' = y*(x/(1 + x) - 0.6)", "x = 1\ny = 1" + events("rate = 0.2", "set = { x = 'x/2' }"), "pe", unasked, 0},

	{"regimes", "dx = x*(regime(1, -1) - x) dt + regime(0.2, 0.4)*x dW", "x = 1" + twoRegimes, "P", 0.465, 0.465},
	{"switched attack", "x' = 1 - x - regime(1, 3)*x*y\ny' = y*(regime(1, 3)*x - 1)", "x = 1\ny = 1" + twoRegimes, "PP", 0.5, unasked},
	{"switched SIS", "S' = I - regime(0.5, 2)*S*I\nI' = regime(0.5, 2)*S*I - I", "S = 0.9\nI = 0.1" + twoRegimes, "PE", -0.125, 0},
	{"switched stages", "J' = 4*A - regime(1, 3)*J\nA' = J - regime(1, 3)*A - A^2", "J = 1\nA = 1" + twoRegimes, "pp", 0.5, unasked},
	{"two traps", "x' = x*(regime(0, 1, -1) - x)", "x = 1\n[regimes]\nnames = ['a', 'b', 'c']\nrates = [[0, 1, 1], [0, 0, 0], [0, 0, 0]]", "u", unasked, unasked},

	{"Hutchinson's cycles", "x' = 2*x*(1 - x(t - 1))", "x = 0.5", "p", 2, 1},
	{"recruitment", "x' = x(t - 1) - x^2", "x = 0.5", "p", omega, 1},
	{"too little recruitment", "x' = x(t - 1)*exp(-x(t - 1)) - (1 + exp(1))*x", "x = 0.5", "e", -1, 0},
	{"recruitment with noise", "dx = (x(t - 1) - 3*x - x^2) dt + 0.3*x dW", "x = 0.5", "e", unasked, 0},
	{"recruitment with a cull", "x' = x(t - 1) + log(2)*x - x^2", "x = 0.5" + halving, "p", omega, unasked},
	{"incubation", "S' = 1 - S - S*I(t - 1)\nI' = S*I(t - 1) - 2*I", "S = 1\nI = 0.1", "pe", unasked, 0},
	{"lagged neutral cycles", "x' = x*(1 - y)\ny' = y*(x(t - 0.5) - 1)", "x = 1\ny = 0.5", "uu", unasked, unasked},
	{"lagged Holling predator", "x' = x*(1 - x - y/(1 + x))\ny' = y*(x(t - 1)/(1 + x(t - 1)) - 0.3)", "x = 1\ny = 0.5", "pp", 0.2, unasked},

	{"Ricker's chaos", "x(t+1) = x*exp(3 - x)", "x = 0.5", "p", 3, 3},
	{"Beverton-Holt", "x(t+1) = 2*x/(1 + x)", "x = 0.5", "p", ln2, 1},
	{"a cycle of two", "x(t+1) = 3.2*x*(1 - x)", "x = 0.3", "p", math.Log(3.2), 4.2 / 6.4},
	{"an Allee map", "x(t+1) = 3*x^2/(1 + x^2)", "x = 1", "d", unasked, unasked},
	{"parasitoid", "H(t+1) = H*exp(1 - H - P)\nP(t+1) = 2*H*(1 - exp(-P))", "H = 1\nP = 0.5", "pp", ln2, unasked},
	{"a parasitoid that just fails", "H(t+1) = 2*H*exp(-P)/(1 + H)\nP(t+1) = 0.998*H*(1 - exp(-P))", "H = 1\nP = 0.5", "pe", math.Log(0.998), 0},
	{"good and bad years", "x(t+1) = x*(0.5 + 2*binomial(1, 0.5))/(1 + x)", "x = 1", "p", math.Log(1.25) / 2, unasked},
	{"one bad year in four", "x(t+1) = x*if(uniform(0, 1) < 0.25, 0.5, 3)/(1 + x)", "x = 1", "p", math.Log(0.5)/4 + 0.75*math.Log(3), unasked},
	{"counted offspring", "x(t+1) = poisson(x*exp(1 - x/100))", "x = 10", "d", unasked, unasked},
	{"a family that may grow for ever", "x(t+1) = poisson(1.02*x)", "x = 1", "u", unasked, unasked},
	{"a family that just replaces itself", "x(t+1) = poisson(x)", "x = 1", "u", unasked, unasked},
	{"a rare year without recruits", "x(t+1) = x*max(0, normal(2, 0.5))/(1 + x)", "x = 1", "u", unasked, unasked},
	{"a gene that is counted out", "x(t+1) = binomial(100, x)/100", "x = 0.3", "u", unasked, unasked},
	{"years in turn", "x(t+1) = x*exp(0.05 - 0.5*(-1)^t - x)", "x = 1", "p", 0.05, 0.05},
	{"three bad months", "x(t+1) = x*exp(0.45 - if(mod(t, 12) <= 2, 2, 0) - x)", "x = 1", "E", -0.05, 0},
	{"removed at a time", "x' = x*(1 - x)", "x = 0.1" + events("when = 't >= 5'", "set = { x = '0' }"), "E", 1, 0},
	{"jumps that stop with it", "x' = -x", "x = 1" + events("rate = '0.1*x'", "set = { x = 'x + 1' }"), "u", unasked, unasked},
	{"branching in seasons", "dx = x*(1 + 0.1*sin(t)) dt + sqrt(x) dW", "x = 50", "u", unasked, unasked},
	{"geometric mean", "x(t+1) = x*uniform(0, 2.5)/(1 + x)", "x = 1", "E", math.Log(2.5) - 1, 0},
	{"Leslie", "J(t+1) = 4*A/(1 + A)\nA(t+1) = 0.5*J", "J = 1\nA = 1", "pp", ln2 / 2, unasked},
	{"random Leslie", "J(t+1) = 4*A*exp(normal(0, 0.3))/(1 + A)\nA(t+1) = 0.5*J", "J = 1\nA = 1", "pp", ln2 / 2, unasked},
	{"a map with all else", "x(t+1) = x*exp(regime(2, 0) - x + normal(0, 0.1))", "x = 1" + events("every = 2", "set = { x = 'x/2' }") + twoRegimes, "p", unasked, unasked},
}

func (c kindCase) scenario(t *testing.T) model.Scenario {
	t.Helper()
	m, err := model.Parse("kind.toml", fmt.Appendf(nil, "equations = '''\n%s\n'''\n[initial]\n%s\n", c.equations, c.rest))
	if err != nil {
		t.Fatal(err)
	}
	return m.Default()
}

func TestEveryKindHasItsFates(t *testing.T) {
	for _, c := range kindCases {
		t.Run(c.name, func(t *testing.T) {
			r, err := Check(t.Context(), c.scenario(t), Full)
			if err != nil || len(r.Species) == 0 {
				t.Fatal(r.Verdict, err)
			}
			fates := ""
			for _, sp := range r.Species {
				fates += map[bool]string{true: strings.ToUpper(string(sp.Fate[:1])), false: string(sp.Fate[:1])}[sp.Proved]
			}
			last := r.Species[len(r.Species)-1]
			misses := func(got Estimate, want float64) bool {
				return !math.IsNaN(want) && !(math.Abs(got.Value-want) <= 1e-5+4*got.Error && got.Error < 0.03)
			}
			if fates != c.fates || misses(last.Rate, c.rate) || misses(last.Mean, c.mean) {
				t.Errorf("fates %s, rate %v and mean %v, want %s, %g and %g. %s", fates, last.Rate, last.Mean, c.fates, c.rate, c.mean, last.Why)
			}
		})
	}
}

func TestTheCriticalCullIsAMark(t *testing.T) {
	s := kindCase{equations: "x' = x*(1 - x)", rest: "x = 1\n[parameters]\np = 0.5" + events("every = 1", "set = { x = '(1 - p)*x' }")}.scenario(t)
	marks, err := Marks(t.Context(), s, 0, 0, 1, Rough)
	if err != nil || len(marks) != 1 || !slices.ContainsFunc(marks, func(m Mark) bool { return math.Abs(m.Value-(1-math.Exp(-1))) < 1e-6 }) {
		t.Error(marks, err)
	}
}
