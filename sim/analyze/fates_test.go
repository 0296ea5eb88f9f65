package analyze_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"trophic/sim/analyze"
	"trophic/sim/internal/fixture"
	"trophic/sim/model"
)

var (
	inf = math.Inf(1)
	nan = math.NaN()
)

// A kind is a small model whose answers can be worked out by hand. Rates and means are by species; nil skips them.
type kind struct {
	name, equations, starts, fates string
	rates, means                   []float64
	method                         analyze.Method // of the last species' rate
	why                            string         // part of the last species' explanation
}

func (k kind) run(t *testing.T) {
	r := check(t, fixture.Written(t, k.equations, k.starts), analyze.Full)
	if signs(r) != k.fates || r.Pending {
		t.Fatalf("%s (pending: %t), want %s", r.Verdict, r.Pending, k.fates)
	}
	for i, sp := range r.Species {
		if k.rates != nil && !near(sp.Rate.Value, k.rates[i], 1e-6+4*sp.Rate.Error) {
			t.Errorf("%s has rate %v, want %g", sp.Name, sp.Rate, k.rates[i])
		}
		if k.means != nil && !near(sp.Mean.Value, k.means[i], 1e-6*min(k.means[i], math.MaxFloat64)+4*sp.Mean.Error) {
			t.Errorf("%s has mean %v, want %g", sp.Name, sp.Mean, k.means[i])
		}
		if last := i == len(r.Species)-1; last && (k.method != "" && sp.Method != k.method || !strings.Contains(sp.Why, k.why)) {
			t.Errorf("%s: by %s, because %q; want %s and %q", sp.Name, sp.Method, sp.Why, k.method, k.why)
		}
	}
}

func runKinds(t *testing.T, kinds []kind) {
	t.Helper()
	for _, k := range kinds {
		t.Run(k.name, k.run)
	}
}

const (
	one   = "x = 0.8"
	two   = "x = 0.8; y = 0.1"
	three = "x = 0.3; y = 0.2; z = 0.1"
)

func ring(weak, strong float64) string {
	return fmt.Sprintf("dx = x*(1 - x - %[1]g*y - %[2]g*z) dt + 0.1*x dW1; dy = y*(1 - y - %[1]g*z - %[2]g*x) dt + 0.1*y dW2;"+
		"dz = z*(1 - z - %[1]g*x - %[2]g*y) dt + 0.1*z dW3", weak, strong)
}

func TestLotkaVolterra(t *testing.T) {
	runKinds(t, []kind{
		{
			name: "however written", equations: "dx = (1*x - x^2 - x*y) dt + 0.3*x dW1; dy = y*(x/2 - 0.1) dt + y*0.2 dW2", starts: two,
			fates: "++", rates: []float64{0.955, 0.3575}, means: []float64{0.24, 0.715}, method: analyze.LinearAlgebra,
		},
		{
			name: "at these parameters", equations: "dx = x*(1 - x - y/(1 + h*x)) dt + 0.2*x dW; y' = y*(x/(1 + h*x) - 0.5)", starts: two + "; [parameters]; h = 0",
			fates: "++", means: []float64{0.5, 0.48}, method: analyze.LinearAlgebra,
		},
		{name: "rivals", equations: "x' = x*(1 - x - 0.5*y); y' = y*(1 - y - 0.5*x)", starts: two, fates: "++", rates: []float64{0.5, 0.5}},
		{name: "exclusion", equations: "x' = x*(1 - x - 0.5*y); y' = y*(1 - y - 1.5*x)", starts: two, fates: "+-", means: []float64{1, 0}},
		{name: "founder control", equations: "x' = x*(1 - x - 1.5*y); y' = y*(1 - y - 1.5*x)", starts: two, fates: "~~", means: []float64{nan, nan}, why: "y alone"},
		{name: "equal rivals", equations: "x' = x*(1 - x - y); y' = y*(1 - x - y)", starts: two, fates: "++", means: []float64{8.0 / 9, 1.0 / 9}},
		{name: "attracting ring", equations: ring(0.8, 1.6), starts: three, fates: "???", why: "ring"},
		{name: "repelling ring", equations: ring(0.3, 1.1), starts: three, fates: "+++", means: []float64{0.995 / 2.4, 0.995 / 2.4, 0.995 / 2.4}},
		{
			name: "two predators on one prey", equations: "dx = x*(1 - x - y - z) dt + 0.2*x dW1; dy = y*(x - 0.3) dt + 0.2*y dW2; z' = z*(x - 0.4)", starts: three,
			fates: "++-", rates: []float64{0.98, 0.08, -0.08},
		},
		{name: "neutral cycles", equations: "x' = x*(1 - y); y' = y*(x - 2)", starts: two, fates: "++", rates: []float64{1, inf}, means: []float64{2, 1}},
		{name: "neutral cycles with noise", equations: "dx = x*(1 - y) dt + 0.1*x dW; y' = y*(x - 2)", starts: two, fates: "??"},
		{name: "unbounded", equations: "dx = x dt + 0.5*x dW", starts: one, fates: "+", rates: []float64{0.875}, means: []float64{inf}, why: "without bound"},
		{name: "unbounded guest", equations: "x' = x*(1 - x); y' = y*(x - 0.5)", starts: two, fates: "++", means: []float64{1, inf}},
		{name: "mutualism", equations: "dx = x*(1 - x + y/2) dt + 0.2*x dW; y' = y*(x/2 - 0.1 - y)", starts: two, fates: "++", means: []float64{1.24, 0.52}},
		{name: "mutualism that blows up", equations: "x' = x*(1 - x + 2*y); y' = y*(1 - y + 2*x)", starts: two, fates: "??", means: []float64{nan, nan}, why: "no long run"},
		{name: "obligate mutualism", equations: "x' = x*(2*y - 1 - x); y' = y*(2*x - 1 - y)", starts: two, fates: "~~"},
		{name: "a rate of 0 up to rounding", equations: "dx = x*(0.045 - x) dt + 0.3*x dW; y' = y*(x - 0.1)", starts: two, fates: "?-"},
		{name: "a start at 0", equations: "x' = x*(1 - x - y); y' = y*(x - 0.2)", starts: "x = 1; y = 0", fates: "+-", rates: []float64{1, 0.8}, means: []float64{1, 0}, why: "starts at 0"},
		{name: "correlated noise", equations: "dx = x*(1 - x) dt + 0.6*x dW1 + 0.8*x dW2; dy = y*(x - y) dt + 0.2*y dW1", starts: two, fates: "++", rates: []float64{0.5, 0.48}},
		{name: "coloured noise", equations: "x' = x*(u - x); du = (2 - u) dt + 3 dW", starts: "x = 1; u = 0", fates: "+", rates: []float64{2}, means: []float64{2}, method: analyze.LinearAlgebra},
	})
}

func TestAThresholdWrittenWithSignLeavesAPopulation(t *testing.T) {
	s := fixture.Written(t, "x' = x*(1 - x) - h*(1 + sign(x - limit))/2", one, "[parameters]", "h = 0.3", "limit = 0.6")
	if r := check(t, s, analyze.Full); signs(r) != "+" {
		t.Error(r.Verdict)
	}
}

func TestStratonovichNoiseCostsNoGrowth(t *testing.T) {
	s := fixture.Parse(t, "calculus = 'stratonovich'\nequations = 'dx = x*(1 - x) dt + 2*x dW'\n[initial]\nx = 1")
	if x := check(t, s, analyze.Quick).Species[0]; !near(x.Rate.Value, 1, 1e-12) || !near(x.Mean.Value, 1, 1e-12) {
		t.Errorf("rate %v and mean %v, want 1", x.Rate, x.Mean)
	}
}

func TestOneNoisyResident(t *testing.T) {
	const guest = "; y' = y*(x - 0.1 - y)"
	runKinds(t, []kind{
		{
			// x² is Gamma with shape 3.5 and scale 1/4.
			name: "theta-logistic", equations: "dx = x*(1 - x^2) dt + 0.5*x dW" + guest, starts: two,
			fates: "++", rates: []float64{0.875, math.Gamma(4)/math.Gamma(3.5)/2 - 0.1}, method: analyze.Quadrature,
		},
		{name: "Gompertz", equations: "dx = x*ln(2/x) dt + 0.5*x dW", starts: one, fates: "+", rates: []float64{inf}, means: []float64{2 * math.Exp(-0.0625)}},
		{name: "a sharp peak", equations: "dx = x*(1 - x) dt + 1e-6*x dW; y' = y*(x/(1 + x) - 0.4 - y)", starts: two, fates: "++", rates: []float64{1, 0.1}},
		{
			// x is exponential with mean ½.
			name: "a switch", equations: "dx = x*(1 - x) dt + x dW; y' = y*(if(x > 0.7, 1, 0) - 0.5 - y)", starts: two,
			fates: "+-", rates: []float64{0.5, math.Exp(-1.4) - 0.5},
		},
		{
			// The mean growth of ln x and of x are both 0, which fixes the first two moments.
			name: "SIS", equations: "dx = x*(2*(1 - x) - 1) dt + 0.5*x*(1 - x) dW", starts: "x = 3", fates: "+", rates: []float64{0.875}, means: []float64{14.0 / 29},
		},
		{name: "fixation", equations: "dx = 0.2*x*(1 - x) dt + 0.3*x*(1 - x) dW", starts: one, fates: "+", means: []float64{1}},
		{name: "fixation or loss", equations: "dx = 0.02*x*(1 - x) dt + x*(1 - x) dW", starts: one, fates: "~"},
		{name: "Allee effect with weak noise", equations: "dx = x*(x - 0.2)*(1 - x) dt + 0.1*x dW", starts: one, fates: "~", why: "at last"},
		{name: "Allee effect with strong noise", equations: "dx = x*(x - 0.2)*(1 - x) dt + 0.5*x dW", starts: one, fates: "-"},
		{name: "Feller's diffusion", equations: "dx = sqrt(x) dW", starts: one, fates: "-", rates: []float64{-inf}},
		{name: "demographic noise", equations: "dx = x*(1 - x/100) dt + sqrt(x) dW", starts: one, fates: "-", why: "sooner or later"},
		{name: "neutral drift fixes or loses a gene", equations: "dx = sqrt(x*(1 - x)) dW", starts: one, fates: "~"},
		{name: "so does drift against selection", equations: "dx = -0.2*x*(1 - x) dt + sqrt(x*(1 - x)/10) dW", starts: one, fates: "~"},
		{name: "mutation frees it", equations: "dx = (0.1*(1 - x) - x) dt + sqrt(x*(1 - x)) dW", starts: one, fates: "+", means: []float64{1.0 / 11}},
		{name: "touching 0 and returning", equations: "dx = (0.1 - x) dt + sqrt(x) dW", starts: one, fates: "+", means: []float64{0.1}},
		{name: "Gompertz growth, far below any scan", equations: "dx = 0.01*x*log(1e9/x) dt + 2.3*x dW", starts: "x = 1e6", fates: "+"},
		{
			name: "a basin that only invasion finds", starts: "x = 0.215; y = 1.59", fates: "~+",
			equations: "dx = x*(1.575 + 0.3*sin(t) - 0.15*x - 1.09*y) dt + 0.19*x dW1; dy = y*(1.92/(1 + 1.4*y) - 0.431 - 0.121*x) dt + 0.19*y dW2",
		},
		{name: "branching", equations: "dx = x dt + sqrt(x) dW", starts: one, fates: "~"},
		{name: "demographic noise on a predator", equations: "x' = x*(1 - x - y); dy = y*(x - 0.2) dt + 0.1*sqrt(y) dW", starts: two, fates: "+-"},
		{name: "Gaussian weather", equations: "du = -u dt + dW; x' = x*(exp(u) - 1 - x)", starts: "u = 0; x = 1", fates: "+", rates: []float64{math.Expm1(0.25)}},
		{name: "Gamma weather", equations: "du = (1 - u) dt + 0.5*sqrt(u) dW; x' = x*(u^2 - 1 - x)", starts: "u = 0; x = 1", fates: "++", rates: []float64{nan, 0.125}},
	})
}

func TestANoisyStateBesideOneAtRestNeedsNoSampling(t *testing.T) {
	// With y at 1, x is logistic with growth 2/1.4 − 1 − σ²/2 and crowding 2/4.2.
	r := check(t, fixture.Preset(t, "amensalism/figure-1a", fixture.Settings{"sigma1": 0.5}), analyze.Quick)
	if x := r.Species[0].Mean; r.MeansWait || x.Error != 0 || !near(x.Value, 0.6375, 1e-7) {
		t.Errorf("x has the mean %v", x)
	}
	runKinds(t, []kind{
		{
			// x² is Gamma with shape 3.5 and scale 1/4.
			name: "a guest of both", equations: "y' = y*(2 - y); dx = x*(y/2 - x^2) dt + 0.5*x dW; z' = z*(x*y - 0.1 - z)", starts: three,
			fates: "+++", rates: []float64{2, 0.875, math.Gamma(4)/math.Gamma(3.5) - 0.1}, method: analyze.Quadrature,
		},
	})
	s := fixture.Written(t, "y' = y*(1 - y) - if(y > 0.5, 0.8*y, 0); dx = x*(if(y > 0.5, 1, 0) - x) dt + 0.1*x dW", two)
	if x := check(t, s, analyze.Quick).Species[1].Mean; x.Known() {
		t.Errorf("beside a rest on a switch, x has the mean %v without sampling", x)
	}
}

func TestWithoutNoise(t *testing.T) {
	const allee = "x' = x*(x - 0.2)*(1 - x)"
	runKinds(t, []kind{
		{name: "Allee effect", equations: allee, starts: one, fates: "~", rates: []float64{-0.2}},
		{name: "a narrow Allee effect", equations: "x' = x*(x - 0.999)*(1 - x)", starts: one, fates: "~"},
		{name: "an Allee effect that a predator spares", equations: allee + " - x*y; y' = y*(x - 0.7)", starts: two, fates: "~~", rates: []float64{-0.2, 0.3}},
		{name: "an Allee effect that a predator trips", equations: allee + " - x*y; y' = y*(x - 0.3)", starts: two, fates: "--", why: "can invade"},
		{name: "pack hunting", equations: "x' = x*(1 - x/0.8) - (1 + 5*y)*x*y; y' = y*((1 + 5*y)*x - 1)", starts: two, fates: "+~", rates: []float64{1, -0.2}},
		{name: "a tiny basin", equations: "x' = x*(1 - x); y' = y*(1e-8*x - (y - 1)^2 - 0.1*(y - 1)^2*y)", starts: two, fates: "+~"},
		{name: "a tiny basin, in both states", equations: "x' = x*(x - 0.9999)*(1 - x); y' = y*(x*y - 0.9999)*(1 - y)", starts: two, fates: "~~"},
		{name: "growth that only tends to 0", equations: "x' = x*(2*x/(1 + x) - 2)", starts: one, fates: "-"},
		{name: "growth that touches 0", equations: "x' = -x*(x^2 - 4*x + 4)", starts: one, fates: "~"},
		{
			// x feeds y, y feeds z, and together those two need x no longer, and eat it all.
			name: "a succession that ends in obligate partners", starts: three, fates: "-++",
			equations: "x' = x*(0.9 - 0.75*x - 2*y); y' = y*(1.4*x + 1.7*z/(1 + z) - 0.25 - 0.8*y); z' = z*(1.6*y/(1 + y) - 0.25 - 0.1*z)",
		},
		{name: "growth that fades but never ends", equations: "x' = x*(x - 1)*exp(-x)", starts: "x = 2", fates: "?"},
		{name: "growth that stops at a ceiling", equations: "x' = x*(x - 0.2)*max(0, 1 - x)", starts: one, fates: "~"},
		{name: "a fixed quota above a threshold", equations: "x' = x*(1 - x) - if(x > 0.6, 0.3, 0)", starts: one, fates: "+", rates: []float64{1}, means: []float64{0.6}},
		{name: "a predator limited by the scarcer of two", equations: "x' = x*(1 - x) - 0.6*min(x, y); y' = 0.5*min(x, y) - 0.3*y", starts: two, fates: "++", means: []float64{0.4, 2.0 / 3}},
		{name: "one that eats its prey to the end", equations: "x' = x*(1 - x) - 1.2*min(x, y); y' = 0.5*min(x, y) - 0.3*y", starts: two, fates: "--"},
		{name: "two sexes", equations: "x' = 4*x*y/(x + y) - x*(0.5 + x + y); y' = 4*x*y/(x + y) - y*(0.5 + x + y)", starts: two, fates: "++", rates: []float64{-0.5, -0.5}},
		{name: "a ratio that saturates", equations: "x' = x*(1 - x - y); y' = y*(1 - exp(-x/y) - 0.3)", starts: two, fates: "++", rates: []float64{1, 0.7}},
		{name: "too much food", equations: "x' = x*(1 - x/6 - y); y' = y*(x/(1 + x^2) - 0.2 - 0.2*y)", starts: two, fates: "+~"},
		{name: "saturating mutualism", equations: "x' = x*(3*y/(1 + y) - 1 - x/10); y' = y*(3*x/(1 + x) - 1 - y/10)", starts: two, fates: "~~"},
		{name: "two levels", equations: "x' = x*(1 - x)*(2 - x)*(3 - x)", starts: "x = 2.5", fates: "+", means: []float64{3}},
		{name: "Holling-Tanner", equations: "x' = x*(1 - x) - x*y/(x + 0.5); y' = 0.2*y*(1 - y/x)", starts: two, fates: "++", means: []float64{0.5, 0.5}},
		{name: "ratio dependence", equations: "x' = x*(1 - x) - 0.5*x*y/(x + y); y' = y*(0.5*x/(x + y) - 0.2)", starts: two, fates: "++", means: []float64{0.7, 1.05}},
		{name: "prey that is eaten to 0", equations: "x' = x*(1 - x) - sqrt(x)*y; y' = y*(sqrt(x) - 0.7)", starts: two, fates: "~~"},
		{
			name: "chemostat", equations: "R' = 1 - R - 2*R*x/(1 + R) - 3*R*y/(3 + R); x' = x*(2*R/(1 + R) - 0.5); y' = y*(3*R/(3 + R) - 0.5)", starts: "R = 1; " + two,
			fates: "++-", rates: []float64{nan, 0.25, -0.2}, means: []float64{1.0 / 3, 4.0 / 3, 0}, method: analyze.Attractor,
		},
		{name: "an outbreak", equations: "x' = -2*x*y; y' = 2*x*y - y", starts: two, fates: "+-", rates: []float64{0, 0.6}},
		{
			// The prey slides on x = ½, above it for 5/8 of the time.
			name: "sliding", equations: "x' = x*(1 - x) - if(x > 0.5, 0.8*x, 0); y' = y*(if(x > 0.5, 1, 0) - 0.5 - y)", starts: two,
			fates: "++", rates: []float64{1, 0.125}, means: []float64{0.5, 0.125},
		},
		{
			// On the cycle of x and y, y's mean growth is 0, so x/(1 + x) averages 0.3.
			name: "a guest on a limit cycle", equations: "x' = x*(1 - x/3 - y/(1 + x)); y' = y*(x/(1 + x) - 0.3); z' = z*(x/(1 + x) - 0.25 - z)", starts: three,
			fates: "+++", rates: []float64{1, 0.45, 0.05}, method: analyze.Attractor,
		},
		{name: "a switch at 0", equations: "x' = x*(1 - x - if(x > 0, 2, 0))", starts: one, fates: "-", rates: []float64{-1}},
		{
			name: "a start far too high", equations: "x' = x*(1 - x) - if(x > 0.5, 1e6*x*y, 0); y' = y*(if(x > 0.5, x, 0) - 0.25)", starts: two,
			fates: "++", means: []float64{0.5, 1e-6},
		},
		{name: "a weak Allee effect on its edge", equations: "x' = x^2*(1 - x)", starts: one, fates: "+", rates: []float64{0}, means: []float64{1}},
		{name: "losses that need a meeting", equations: "x' = x^2*(x/(1 + x^2) - 1)", starts: one, fates: "-"},
		{name: "an environment that remembers its start", equations: "u' = v; v' = -u; x' = x*(u^2 - 0.3 - x)", starts: "u = 1; v = 0; x = 1", fates: "~", rates: []float64{0.2}},
		{name: "an environment that leaves its equilibrium", equations: "u' = u*(1 - u^2 - v^2) - v; v' = v*(1 - u^2 - v^2) + u; x' = x*(u^2 - 0.3 - x)", starts: "u = 1; v = 0; x = 1", fates: "+", rates: []float64{0.2}},
		{name: "blow-up", equations: "x' = x*(1 + x)", starts: one, fates: "?"},
		{name: "a negative state is no population", equations: "x' = x*(1 + x); y' = y*(2 + x - y)", starts: "x = -0.5; y = 1", fates: "+", rates: []float64{1}},
		{name: "no populations", equations: "x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8/3*z", starts: three},
	})
}

func TestSeasons(t *testing.T) {
	runKinds(t, []kind{
		{name: "a cycle", equations: "x' = x*(0.1 + sin(t) - x)", starts: one, fates: "+", rates: []float64{0.1}, means: []float64{0.1}, method: analyze.TimeAverage},
		{name: "two cycles", equations: "dx = x*(max(0, sin(t)) + sin(sqrt(2)*t) - x) dt + 0.3*x dW", starts: one, fates: "+", rates: []float64{1/math.Pi - 0.045}},
		{name: "a change for good", equations: "x' = x*(1 - x - if(t > 50, 2, 0))", starts: one, fates: "-", rates: []float64{-1}},
		{name: "a fading loss", equations: "x' = -x/(1 + t)^2", starts: one, fates: "?"},
		{name: "a capacity that grows for ever", equations: "x' = x*(1 - x/(1 + t))", starts: one, fates: "+", rates: []float64{1}, means: []float64{inf}},
		{name: "a growth rate that creeps up for ever", equations: "x' = x*(ln(2 + t) - x)", starts: one, fates: "+", rates: []float64{inf}, means: []float64{inf}},
		{name: "a capacity that settles", equations: "x' = x*(1 - x/(2 - 1/sqrt(1 + t)))", starts: one, fates: "+", means: []float64{2}},
		{name: "a capacity that settles too slowly to tell", equations: "x' = x*(1 - x/(2 - 1/ln(2 + t)))", starts: one, fates: "+", means: []float64{nan}},
		{name: "pulses", equations: "x' = x*(1 - x - if(mod(t, 1) < 0.001, 500, 0))", starts: one, fates: "+", rates: []float64{0.5}},
		{
			name: "seasonal crowding", equations: "x' = x*(1 - x*(2 + sin(t))); y' = y*(x*(2 + sin(t)) - 0.3 - y)", starts: two,
			fates: "++", rates: []float64{1, 0.7}, method: analyze.Attractor,
		},
	})
}

func TestLongChainBalances(t *testing.T) {
	const levels = 20
	var equations, starts string
	for i := range levels {
		growth := "10 - x0"
		if i > 0 {
			growth = fmt.Sprintf("x%d - 0.05 - 0.1*x%d", i-1, i)
		}
		if i+1 < levels {
			growth += fmt.Sprintf(" - x%d", i+1)
		}
		equations += fmt.Sprintf("dx%d = x%[1]d*(%s) dt + 0.1*x%[1]d dW%[1]d;", i, growth)
		starts += fmt.Sprintf("x%d = 1;", i)
	}
	r := check(t, fixture.Written(t, equations, starts), analyze.Quick)
	if strings.Trim(signs(r), "+") != "" {
		t.Fatal(r.Verdict)
	}
	for i := 1; i+1 < levels; i++ {
		if growth := r.Species[i-1].Mean.Value - 0.055 - 0.1*r.Species[i].Mean.Value - r.Species[i+1].Mean.Value; !near(growth, 0, 1e-9) {
			t.Errorf("level %d has mean growth %g", i, growth)
		}
	}
}

// Comparing every face of a long chain would take many seconds.
func TestAQuickLookAtALongNonlinearChainLeavesItPending(t *testing.T) {
	const levels = 30
	equations, starts := []string{"x0' = x0*(1 - x0 - x1/(1 + x0))"}, []string{"x0 = 1"}
	for i := 1; i < levels; i++ {
		equations = append(equations, fmt.Sprintf("x%[1]d' = x%[1]d*(x%[2]d/(1 + x%[2]d) - 0.01 - x%[1]d)", i, i-1))
		starts = append(starts, fmt.Sprintf("x%d = 1", i))
	}
	r := check(t, fixture.Written(t, strings.Join(equations, "; "), strings.Join(starts, "; ")), analyze.Quick)
	if !r.Pending || r.Species[0].Fate == model.Extinct {
		t.Errorf("%s (pending: %t)", r.Verdict, r.Pending)
	}
}

func TestManyWeakRivalsNeedNoEnumeration(t *testing.T) {
	const n = 30
	var equations, starts, total string
	for i := range n {
		total += fmt.Sprintf(" + x%d", i)
		equations += fmt.Sprintf("x%d' = x%[1]d*(%g - x%[1]d - total/2);", i, 1+float64(i)/n)
		starts += fmt.Sprintf("x%d = 1;", i)
	}
	r := check(t, fixture.Written(t, equations+"total = 0"+total, starts), analyze.Quick)
	crowd := 0.0
	for _, sp := range r.Species {
		crowd += sp.Mean.Value / 2
	}
	for i, sp := range r.Species {
		if want := math.Max(0, 1+float64(i)/n-crowd); !near(sp.Mean.Value, want, 1e-9) {
			t.Errorf("%s has mean %g, want %g", sp.Name, sp.Mean.Value, want)
		}
	}
}
