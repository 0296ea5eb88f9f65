package analyze_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"trophic/sim/analyze"
	"trophic/sim/internal/fixture"
	"trophic/sim/model"
)

const (
	seir      = "S' = 0.1 - 2*S*I - 0.1*S; E' = 2*S*I - 0.4*E; I' = 0.3*E - 0.5*I; R' = 0.4*I - 0.1*R"
	seirStart = "S = 2; E = 0; I = 0.01; R = 0"
)

// finalSize solves S = S₀ exp(−R₀(1 − S)) for an epidemic in a total of 1.
func finalSize(start, r0 float64) (s float64) {
	for range 500 {
		s = start * math.Exp(-r0*(1-s))
	}
	return s
}

func TestGroups(t *testing.T) {
	invades := (-0.9 + math.Sqrt(0.01+4*0.6)) / 2
	stages := (-1.3 + math.Sqrt(0.49+4)) / 2
	runKinds(t, []kind{
		{name: "SEIR", equations: seir, starts: seirStart, fates: "++++", rates: []float64{nan, invades, invades, nan}, means: []float64{1.0 / 3, 1.0 / 6, 0.1, 0.4}},
		{name: "SEIR below its threshold", equations: strings.ReplaceAll(seir, "2*S", "0.5*S"), starts: seirStart, fates: "+---", means: []float64{1, 0, 0, 0}},
		{name: "stages without limit", equations: "J' = 2*A - J; A' = 0.5*J - 0.3*A", starts: "J = 1; A = 0", fates: "++", means: []float64{inf, inf}, method: analyze.Eigenvalue},
		{
			name: "stages under one weather", equations: "dJ = (2*A - J) dt + 0.6*J dW; dA = (0.5*J - 0.3*A - A^2) dt + 0.6*A dW", starts: "J = 1; A = 1",
			fates: "++", rates: []float64{stages - 0.18, stages - 0.18}, method: analyze.Eigenvalue,
		},
		{
			// A season that both stages share multiplies out.
			name: "stages under one season", equations: "J' = 2*A - J + 3*sin(t)*J; A' = 0.5*J - 0.3*A - A^2 + 3*sin(t)*A", starts: "J = 1; A = 1",
			fates: "++", rates: []float64{stages, stages}, method: analyze.Floquet,
		},
		{name: "a source and its sinks", equations: "u' = u*(0.8 - u); v' = 0.2*u - 0.4*v", starts: "u = 1; v = 0", fates: "++", rates: []float64{0.8, nan}, means: []float64{0.8, 0.4}},
		{name: "an inflow that dries up", equations: "u' = u*(0.8 - u); v' = max(0, u - 1) - v", starts: "u = 2; v = 0", fates: "+-"},
		{name: "an inflow that fades as a power", equations: "v' = 1/(1 + t) - v", starts: "v = 1", fates: "?", why: "towards 0"},
		{name: "a capacity that fades", equations: "v' = v*(1 - v*(1 + t))", starts: "v = 1", fates: "?", why: "towards 0"},
		{name: "a death rate that fades", equations: "v' = -v*(1 + v)/(1 + t)^2", starts: "v = 1", fates: "?"},
		{name: "a chemostat by the year", equations: "S' = 365*(1 - S) - 1095*S*x/(1 + S); x' = x*(1095*S/(1 + S) - 365)", starts: "S = 1; x = 0.1", fates: "++", means: []float64{0.5, 0.5}},
		{name: "sizes in millionths", equations: "x' = x*(1 - 1e6*x) - (x/1e-6)*(y/1e-6)*1e-2/(1 + x/1e-6); y' = (x/1e-6)*(y/1e-6)*1e-2/(1 + x/1e-6) - 4e3*y", starts: "x = 1e-6; y = 1e-10", fates: "++", means: []float64{2e-6 / 3, 1e-10 * 5 / 9}},
		{name: "an epidemic that spares almost nobody", equations: "S' = -100*S*I; I' = 100*S*I - I; R' = I", starts: "S = 0.999; I = 0.001; R = 0", fates: "+-+"},
		{name: "a dose, whose sum is not found", equations: "v' = 2*exp(-t)", starts: "v = 0", fates: "+", means: []float64{nan}},
		{name: "an inflow under a toxin that builds up", equations: "u' = 1; v' = 1 - u*v", starts: "u = 0; v = 1", fates: "+?"},
		{name: "a beat too slow to average", equations: "v' = v*(-0.05 + sin(t)*sin(1.0005*t) - v)", starts: "v = 0.5", fates: "?"},
		{name: "an optimum that wanders off", equations: "du = 0.03 dW; dv = v*(1 - u^2 - v) dt", starts: "u = 0; v = 1", fates: "?"},
		{name: "an invader at a rate of 0 is no second outcome", equations: "x' = x*(1 - x - y); y' = y*(1 - y - 1.5*x)", starts: two, fates: "??"},
		{name: "an inflow that fades", equations: "v' = exp(-t) - v", starts: "v = 0", fates: "-"},
		{name: "cases that add up", equations: "x' = x*(1 - x); C' = x", starts: "x = 0.1; C = 0", fates: "++", means: []float64{1, inf}},
		{name: "a capacity that rises in steps", equations: "x' = x*(1 - x/(10 + floor(t/5))) - 0.2*x*y; y' = 0.1*x*y - 0.2*y", starts: two, fates: "++", means: []float64{2, 5}},
	})
}

func TestTwoNoisyPatchesAgreeWithThreeOfWhichTwoAreOne(t *testing.T) {
	// y and z share their noise and start, so they act as one patch. The first rate is by quadrature, the second sampled.
	pair := fixture.Written(t, "dx = (x*(0.3 - x) + 0.5*(y - x)) dt + x dW1; dy = (y*(0.3 - y) + 0.5*(x - y)) dt + y dW2", "x = 1; y = 0")
	three := fixture.Written(t, "dx = (x*(0.3 - x) + 0.25*(y + z) - 0.5*x) dt + x dW1; dy = (y*(0.3 - y) + 0.5*(x - y)) dt + y dW2;"+
		"dz = (z*(0.3 - z) + 0.5*(x - z)) dt + z dW2", "x = 1; y = 0; z = 0")
	exact, sampled := check(t, pair, analyze.Quick).Species[0], check(t, three, analyze.Rough).Species[0]
	if exact.Method != analyze.Quadrature || !near(sampled.Rate.Value, exact.Rate.Value, 4*sampled.Rate.Error+1e-4) || !exact.Proved || sampled.Proved {
		t.Errorf("%+v against %+v", exact, sampled)
	}
}

func TestTotals(t *testing.T) {
	left := finalSize(0.99, 2.5)
	runKinds(t, []kind{
		{
			name: "Gray's SIS", equations: "dS = (25*I - 0.5*S*I) dt - 0.03*S*I dW; dI = (0.5*S*I - 25*I) dt + 0.03*S*I dW", starts: "S = 10; I = 90",
			fates: "++", rates: []float64{nan, 20.5}, method: analyze.ClosedForm,
		},
		{name: "an epidemic that burns out", equations: "S' = -0.5*S*I; I' = 0.5*S*I - 0.2*I; R' = 0.2*I", starts: "S = 0.99; I = 0.01; R = 0", fates: "+-+", means: []float64{left, 0, 1 - left}},
		{
			name: "and its deaths", equations: "S' = -0.5*S*I; I' = 0.5*S*I - 0.2*I; R' = 0.15*I; D' = 0.05*I; C' = 0.5*S*I", starts: "S = 0.99; I = 0.01; R = 0; D = 0; C = 0.01",
			fates: "+-+++", means: []float64{left, 0, 0.75 * (1 - left), 0.25 * (1 - left), 1 - left},
		},
		{name: "hawks and doves", equations: "m = 3*x*y + y*(x + 2*y); x' = x*(3*y - m); y' = y*(x + 2*y - m)", starts: "x = 0.4; y = 0.6", fates: "++", rates: []float64{1, 1}, means: []float64{0.5, 0.5}},
		{name: "a neutral game", equations: "x' = x*(y - z); y' = y*(z - x); z' = z*(x - y)", starts: "x = 0.5; y = 0.3; z = 0.2", fates: "+++"},
		{name: "an enzyme", equations: "S' = C - S*E; E' = 3*C - S*E; C' = S*E - 3*C; P' = 2*C", starts: "S = 4; E = 1; C = 0; P = 0", fates: "-+-+", means: []float64{0, 1, 0, 4}},
		{name: "drift to fixation or loss", equations: "dp = 0.1*p*(1 - p) dt + sqrt(p*(1 - p)/10) dW", starts: "p = 0.3", fates: "~"},
		{name: "a declared bound", equations: "p' = -p*(1 - p)*(0.65 - 0.3*p)", starts: "p = { value = 0.3, at_most = 1 }", fates: "-"},
	})
}

func TestRatiosAtTheOrigin(t *testing.T) {
	const host = "N = S + I; S' = 0.1*N*(1 - N/10) - S*I/N + 0.1*I; I' = S*I/N - 0.5*I"
	for equations, decays := range map[string][]float64{
		// Prevalence tends to 2/3.
		host: {0.1 - 0.4*2/3, 0.1 - 0.4*2/3},
		"dS = S*(1 - S/2 - 2*I/(S + I)) dt + 0.1*S dW1; dI = I*(0.8*S/(S + I) - 0.3) dt + 0.1*I dW2": {-1.005, -0.305},
	} {
		r := check(t, fixture.Written(t, equations, "S = 1.5; I = 1"), analyze.Full)
		if signs(r) != "--" || !near(r.Species[0].Decay.Value, decays[0], 1e-6) || !near(r.Species[1].Decay.Value, decays[1], 1e-6) {
			t.Errorf("%s: %+v", equations, r.Species)
		}
	}
}

func TestReproductionNumbers(t *testing.T) {
	for _, c := range []struct {
		equations, starts, terms string
		r0                       float64
	}{
		{seir, seirStart, "2 S I", 3},
		{"S' = 1 - S - 4*S*I; I' = (1 - p)*4*S*I - I", "S = 1; I = 0.1; [parameters]; p = 0.25", "4 S I (1 − p)", 3},
		{"x' = 0.3*y*(1 - x) - 0.2*x; y' = 0.6*x*(1 - y) - 0.4*y", two, "0.3 y (1 − x) and 0.6 x (1 − y)", 1.5},
		{"J' = b*A - (m + d)*J; A' = m*J - A - A^2", "J = 1; A = 1; [parameters]; b = 6; m = 1; d = 2", "b A", 2},
		{"S' = 1 - S - 4*S*I; I' = (4 + sin(t))*S*I - I", "S = 1; I = 0.1", "", nan},
	} {
		if sp := check(t, fixture.Written(t, c.equations, c.starts), analyze.Quick).Species[1]; !near(sp.R0.Value, c.r0, 1e-9) || sp.NewTerms != c.terms {
			t.Errorf("%s: R₀ = %g, of %q", c.equations, sp.R0.Value, sp.NewTerms)
		}
	}
	s := fixture.Written(t, seir, seirStart, "[[theorems]]\nid = 'T'\nwhen = 'r0(I) > 2.9'\nclaims = { R = 'extinct' }")
	if r := check(t, s, analyze.Quick); !r.Theorems[0].Contradicted || !slices.Equal(r.Species[1].Group, []int{1, 2}) || r.Species[3].Group != nil {
		t.Errorf("%+v", r)
	}
}

func TestANarrowWindowOfGrowthIsFoundAndShown(t *testing.T) {
	for _, width := range []string{"0.2", "0.002"} {
		x := check(t, fixture.Written(t, "x' = x*(-0.1 + exp(-((x - 5)/"+width+")^2))", "x = 1"), analyze.Full).Species[0]
		if x.LastsFrom == nil || x.LastsFrom[0] < 4.99 || x.LostFrom[0] > 4.6 || !x.Proved {
			t.Errorf("width %s: %+v", width, x)
		}
	}
}

func TestOnlyAVerdictWithoutASearchIsProved(t *testing.T) {
	for equations, proved := range map[string]bool{
		"x' = x*(1 - x) - x*y/(1 + x); y' = y*(x/(1 + x) - 0.3)":         true,
		"x' = x*(1 - x) - x*y/(1 + x); y' = y*(x/(1 + x) - 0.6)":         true,
		"x' = x*(1 - x) - (1 + y)*x*y; y' = y*((1 + y)*x - 3)":           false,
		"x' = x*(1 - x^2 + y^2/(1 + x)); y' = y*(1 - y^4 + x^3/(1 + y))": false,
	} {
		if y := check(t, fixture.Written(t, equations, two), analyze.Full).Species[1]; y.Proved != proved {
			t.Errorf("%s: %+v", equations, y)
		}
	}
}

func TestASlowLossUnderNoiseIsNotBistability(t *testing.T) {
	for _, noise := range []string{"0.82", "0.95"} {
		s := fixture.Written(t, "dx = (x*(1 - x/6) - x*y/(1 + x) - x*z) dt + "+noise+"*x dW; y' = y*(x/(1 + x) - 0.3); z' = 0.2*z*(x - 0.8)", three)
		if o, err := analyze.Fates(t.Context(), s, analyze.Rough); err != nil || o.Fates[1] != "extinct" {
			t.Errorf("at noise %s: %v, %v", noise, o.Fates, err)
		}
	}
}

func TestWaningImmunityLeavesExtinctionProvedAndMarked(t *testing.T) {
	const seirs = "S' = 0.01 - b*S*I - 0.01*S + 0.02*R; E' = b*S*I - 0.51*E; I' = 0.5*E - 0.26*I; R' = 0.2*I - 0.03*R"
	s := fixture.Written(t, seirs, seirStart, "[parameters]", "b = 0.1")
	marks, err := analyze.Marks(t.Context(), s, 0, 0, 3, analyze.Quick)
	if r := check(t, s, analyze.Quick); signs(r) != "+---" || !r.Species[2].Proved || err != nil || len(marks) != 3 || !near(marks[0].Value, 0.51*0.26/0.5, 1e-6) {
		t.Errorf("%+v; marks %v, %v", r.Species, marks, err)
	}
}

// Among rare y and z, a z that outnumbers y wipes it out and then starves. So x can be left alone, though y alone would invade.
func TestRatiosAreSettledFromEachMixAmongResidentsThatMove(t *testing.T) {
	s := fixture.Written(t, "x' = x*(1 + 0.2*sin(t) - x) - 0.1*x*y; y' = y*(1.05*x - y) - 0.52*y*z/(y + 0.33*z); z' = 0.52*y*z/(y + 0.33*z) - 0.51*z", "x = 1; y = 1; z = 0.01")
	r := check(t, s, analyze.Full)
	if y := r.Species[1]; y.Fate != model.DependsOnStart {
		t.Errorf("y is %s: %s", y.Fate, y.Why)
	}
}
