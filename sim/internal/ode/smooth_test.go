package ode

import (
	"math"
	"testing"
)

func TestSmoothPaths(t *testing.T) {
	checkPaths(t, []pathCase{
		{name: "logistic", equations: "x' = x*(1 - x)", from: values{0.01}, time: 5, want: values{1 / (1 + 99*math.Exp(-5))}},
		{name: "negative proportional", equations: "x' = -x", from: values{-2}, time: 1, want: values{-2 / math.E}},
		{name: "zero stays zero", equations: "x' = 5*x; y' = 1 - x", from: values{0, 0}, time: 1000, want: values{0, 1000}},
		{name: "oscillator, 500 periods", equations: "x' = y; y' = -x", from: values{1, 0}, time: 3000,
			want: values{math.Cos(3000), -math.Sin(3000)}, work: 30_000},
		{name: "Kepler orbit, 100 periods", equations: "r = (x^2 + y^2)^1.5; x' = u; y' = v; u' = -x/r; v' = -y/r",
			from: values{0.5, 0, 0, math.Sqrt(3)}, time: 200 * math.Pi, want: values{0.5, 0}, within: 1e-7, work: 20_000},
		{name: "chain from rest", equations: "a' = 1; b' = a; c' = b; d' = c; e' = d; f' = e; g' = f; h' = g; i' = h; j' = i",
			from: make(values, 10), time: 2, want: values{2, 2, 4.0 / 3}},
		{name: "kink", equations: "x' = max(0, t - 1); y' = abs(sin(t))", from: values{0, 0}, time: 10 * math.Pi,
			want: values{(10*math.Pi - 1) * (10*math.Pi - 1) / 2, 20}},
		{name: "a rate that is all rounding", equations: "x' = sin(t)^2 + cos(t)^2 - 1", from: values{0}, time: 100, want: values{0}},
		{name: "far from zero in time", equations: "x' = cos(t) - x", from: values{0.5}, time: 2000,
			want: values{(math.Cos(2000) + math.Sin(2000)) / 2}, work: 30_000},
		{name: "trough of 1e-22 in a free state", equations: "x' = (t - 10)*y; y' = (t - 10)*x", from: values{1, 1}, time: 20, want: values{1, 1}},
	})
}

func TestRootsAndLimits(t *testing.T) {
	const sineIntegralAtOne = 0.946083070367183
	checkPaths(t, []pathCase{
		{name: "draining", equations: "x' = -sqrt(x)", from: values{1}, time: 1.5, want: values{1.0 / 16}},
		{name: "drained", equations: "x' = -sqrt(x)", from: values{1}, time: 10, want: values{0}, within: 1e-300},
		{name: "drained by a power", equations: "x' = -x^(p/3); y' = x^(p/3)", from: values{1, 0}, time: 10, want: values{0, 1}},
		{name: "tanks in series", equations: "x' = -sqrt(x); y' = sqrt(x) - sqrt(y); z' = sqrt(y)", from: values{1, 0, 0}, time: 20, want: values{0, 0, 1}},
		{name: "tanks level out", equations: "x' = -sqrt(x - y); y' = sqrt(x - y)", from: values{2, 1}, time: 10, want: values{1.5, 1.5}},
		{name: "drained and refilled", equations: "x' = if(t > 5, 1, 0) - sqrt(x)", from: values{1}, time: 100, want: values{1}},
		{name: "emptied again and again", equations: "x' = max(0, sin(t)) - sqrt(x)", from: values{0}, time: 6 * math.Pi, want: values{0}, within: 1e-300},
		{name: "a trickle into an empty tank", equations: "x' = exp(-t) - sqrt(x); y' = sqrt(x)", from: values{0, 0}, time: 200, want: values{0, 1}, work: 60_000},
		{name: "a cap that bites at a tiny size", equations: "x' = -min(1e6*x, 1); y' = min(1e6*x, 1)", from: values{1, 0}, time: 2, want: values{0, 1}},
		{name: "signed root", equations: "x' = -sign(x)*sqrt(abs(x))", from: values{-1}, time: 10, want: values{0}},
		{name: "sin(t)/t", equations: "x' = sin(t)/t", from: values{0}, time: 1, want: values{sineIntegralAtOne}},
		{name: "gate at its 0/0", equations: "v' = 0; m' = (v + 40)/(1 - exp(-(v + 40)/10))", from: values{-40, 0}, time: 1, want: values{-40, 10}, within: 1e-6},
		{name: "0/0 of parameters", equations: "m' = (p - 1)/ln(p)", from: values{0}, time: 1, want: values{1}, within: 1e-6},
		{name: "incidence in an empty population", equations: "s' = 1 - s*i/(s + i); i' = s*i/(s + i) - i", from: values{0, 0}, time: 2, want: values{2, 0}},
	})
}

func TestStiffPaths(t *testing.T) {
	const robertson = "a' = -0.04*a + 1e4*b*c; b' = 0.04*a - 1e4*b*c - 3e7*b^2; c' = 3e7*b^2"
	checkPaths(t, []pathCase{
		{name: "linear", equations: "x' = -1e5*(x - 1)", from: values{0}, time: 1e4, want: values{1}, work: 300},
		{name: "forced", equations: "x' = -1e6*(x - cos(t)) - sin(t)", from: values{0}, time: 10, want: values{math.Cos(10)}},
		// The next three are from Hairer and Wanner's test set.
		{name: "Robertson", equations: robertson, from: values{1, 0, 0}, time: 40, want: values{0.7158270687, 9.185534765e-6, 0.2841637457}},
		{name: "Robertson to 1e11", equations: robertson, from: values{1, 0, 0}, time: 1e11,
			want: values{2.083340149701255e-8, 8.333360770334713e-14}, within: 1e-15, work: 20_000},
		{name: "van der Pol", equations: "x' = y; y' = 1000*(1 - x^2)*y - x", from: values{2, 0}, time: 2000,
			want: values{1.706167732170469, -0.8928097010248125e-3}, work: 20_000},
		{name: "fast prey", equations: "x' = 1e6*x*(1 - x - y); y' = y*x", from: values{0.9, 0.1}, time: 100, want: values{0, 1}, within: 1e-4, work: 20_000},
		{name: "leaves an unstable equilibrium", equations: "x' = 1e5*(y - x); y' = (y - 1)*(2 - y) + 1e-13", from: values{0, 1}, time: 1000, want: values{2, 2}},
		{name: "while sliding", equations: "x' = y - 3*sign(x); y' = -1e6*(y - cos(t)) - sin(t)", from: values{1, 1}, time: 10,
			want: values{0, math.Cos(10)}, sliding: true},
	})
}

func TestSpikes(t *testing.T) {
	root := math.SqrtPi
	checkPaths(t, []pathCase{
		{name: "window", equations: "x' = if(t > 500 and t < 500.001, 1000, 0)", from: values{0}, time: 1000, want: values{1}},
		{name: "window by abs", equations: "x' = if(abs(t - 77) < 1e-4, 5000, 0)", from: values{0}, time: 1000, want: values{1}},
		{name: "window by a parabola", equations: "x' = if(t^2 - 154*t + 5929 < 1e-4, 50, 0)", from: values{0}, time: 1000, want: values{1}, within: 1e-7},
		{name: "by mod", equations: "x' = if(mod(t, 10) < 0.01, 100, 0)", from: values{0}, time: 995, want: values{100}},
		{name: "by mod, mid-period", equations: "x' = heav(mod(t, 0.7) - 0.3)*heav(0.301 - mod(t, 0.7))", from: values{0}, time: 70, want: values{0.1}},
		{name: "by sin", equations: "x' = if(sin(t) > 0.999999, 1, 0)", from: values{0}, time: 200 * math.Pi, want: values{200 * math.Acos(0.999999)}},
		{name: "stairs", equations: "x' = floor(t) - ceil(-t)", from: values{0}, time: 10, want: values{90}},
		{name: "Gaussian", equations: "x' = 1000*exp(-((t - 333)/0.001)^2)", from: values{0}, time: 1000, want: values{root}},
		{name: "Gaussian on a wave", equations: "x' = cos(t) + 0.1*exp(-((t - 33)/0.001)^2)", from: values{0}, time: 50, want: values{math.Sin(50) + 1e-4*root}},
		{name: "Gaussian on a population", equations: "x' = -x*100*exp(-((t - 33)/0.01)^2)", from: values{1}, time: 50, want: values{math.Exp(-root)}},
		{name: "Gaussian train", equations: "x' = 1000*exp(-((mod(t, 10) - 3)/0.001)^2)", from: values{0}, time: 100, want: values{10 * root}},
		{name: "Gaussian by a clock", equations: "x' = 1000*exp(-((c - 333)/0.001)^2); c' = 1", from: values{0, 0}, time: 1000, want: values{root}},
		{name: "Gaussian in a state", equations: "y' = x*exp(-100*(x - 50)^2); x' = x", from: values{0, 1}, time: 10, want: values{root / 10}},
		{name: "between two tanh", equations: "x' = tanh(1e4*(t - 60)) - tanh(1e4*(t - 60.01))", from: values{0}, time: 100, want: values{0.02}},
		{name: "tent", equations: "x' = max(0, 1 - 1000*abs(t - 41))", from: values{0}, time: 100, want: values{0.001}},
		{name: "in a stiff stretch", equations: "x' = 1e6*(y - x); y' = 100*exp(-((t - 333)/0.01)^2)", from: values{1, 0}, time: 1000, want: values{root, root}, work: 15_000},
	})
}

func TestMixIsWeighInEveryCoordinate(t *testing.T) {
	for size := 1; size <= 2*mixWidth+1; size++ {
		s := newStep(size)
		for j, stage := range s.stages {
			for i := range stage {
				stage[i] = math.Sin(float64(1 + 7*i + j*j))
			}
		}
		for _, weights := range explicitWeights {
			for i, got := range mix(s.mixed[0], weights, s.stages) {
				if want := weigh(weights, s.stages, i); math.Abs(got-want) > 1e-13 {
					t.Errorf("coordinate %d of %d is %g, not %g", i, size, got, want)
				}
			}
		}
	}
}
