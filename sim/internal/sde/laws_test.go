package sde

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"trophic/sim/model"
)

// Each case has a known mean and variance of its first state at the end.
func TestMomentsOfKnownLaws(t *testing.T) {
	e := math.Exp
	for _, test := range []struct {
		name, equations, starts, more string
		dt, end, mean, variance       float64
	}{
		{"additive", "du = -u dt + dW", "u = 0", "", 0.1, 6, 0, 0.5},
		{"an end between steps", "du = dW", "u = 0", "", 1, 0.013, 0, 0.013},
		{"a shared motion", "du = dW1 + dW1 + dW2", "u = 0", "", 0.5, 1, 0, 5},
		{"stiff, with a dt far too coarse", "du = -500*(u - 1000) dt + dW", "u = 1000", "", 0.1, 0.1, 1000, 0.001},
		{"stiff, with no dt", "du = -1e6*u dt + dW", "u = 1", "", 0, 1e-4, 0, 5e-7},
		{"a stiff follower, from 0", "du = -1000*(u - v) dt; dv = -v dt + dW", "u = 0, v = 0", "", 0, 0.25, 0, 0.196},
		{"slow", "du = -1e-7*u dt + 1e-3 dW", "u = 0", "", 0, 1e8, 0, 5},
		{"logistic, Gamma law", "dx = x*(1 - x) dt + x dW", "x = 0.5", "", 0.1, 20, 0.5, 0.25},
		{"logistic from far above", "dx = x*(2 - x) dt + x dW", "x = 1e12", "", 0.05, 10, 1.5, 0.75},
		{"a negative start", "dx = x*(2 + x) dt + x dW", "x = -1", "", 0.05, 10, -1.5, 0.75},
		{"Stratonovich", "dx = 0.5*x dW", "x = 1", "calculus = 'stratonovich'", 0.5, 2, e(0.25), e(1) - e(0.5)},
		{"proportional noise with immigration", "dx = (1 - x) dt + 0.5*x dW", "x = 0", "", 0.1, 15, 1, 1.0 / 7},
		{"square root", "dx = sqrt(x) dW", "x = 1", "", 0.05, 2, 1, 2},
		{"square root with weak immigration", "dx = (0.1 - x) dt + sqrt(x) dW", "x = 0", "", 0.05, 8, 0.1, 0.05},
		{"square root with strong decay", "dx = (0.5 - 2*x) dt + sqrt(x) dW", "x = 0", "", 0.1, 4, 0.25, 0.0625},
		{"square root below 0", "dx = sqrt(abs(x)) dW", "x = -1", "", 0.05, 2, -1, 2},
		{"births and deaths", "dx = -x dt + sqrt(x) dW1 - sqrt(2*x) dW2", "x = 2", "", 0.02, 1, 2 / math.E, 6 * (e(-1) - e(-2))},
		{"Wright–Fisher", "dx = sqrt(x*(1 - x)) dW", "x = 0.3", "", 0.02, 1, 0.3, 0.21 * (1 - e(-1))},
		{"noise that another state sets", "du = v dW2; dv = dW1", "u = 0, v = 0", "", 0.01, 1, 0, 0.5},
		{"a pole, Bessel process", "du = 1/u dt + dW", "u = 0.01", "", 0.01, 1, math.Sqrt(8 / math.Pi), 3 - 8/math.Pi},
		{"seasonal noise", "du = sin(40*t) dW", "u = 0", "", math.Pi / 20, math.Pi, 0, math.Pi / 2},
		{"a spike of noise", "du = if(t > 0.31 and t < 0.32, 10, 0) dW", "u = 0", "", 1, 1, 0, 1},
		{"a relay, Laplace law", "du = -sign(u) dt + 0.5 dW", "u = 0", "", 0.1, 4, 0, 1.0 / 32},
	} {
		t.Run(test.name, func(t *testing.T) {
			sys, c := parse(t, test.equations, test.starts, test.more)
			c.Dt = test.dt
			b := runTo(t, sys, c, 8192, test.end)
			wantMean(t, "the mean", b.Values(0), identity, test.mean, 0)
			wantMean(t, "the variance", b.Values(0), squaredFrom(test.mean), test.variance, 0.02*test.variance)
		})
	}
}

// Feller's diffusion is at 0 by time t with probability exp(−2x/t).
func TestSquareRootNoiseIsAbsorbed(t *testing.T) {
	sys, c := parse(t, "dx = sqrt(x) dW", "x = 1")
	for method, dt := range map[model.Method]float64{model.Auto: 1, model.Euler: 0.002, model.Milstein: 0.002} {
		c.Method, c.Dt = method, dt
		b := runTo(t, sys, c, 8192, 2)
		before := slices.Clone(b.Values(0))
		wantMean(t, string(method)+": the share at 0", before, isZero, math.Exp(-1), 0.005)
		for i, x := range advanced(t, b, 2.51).Values(0) {
			if x < 0 || before[i] == 0 && x != 0 {
				t.Fatalf("%s: path %d went from %v to %v", method, i, before[i], x)
			}
		}
	}
}

// In Stratonovich's sense 2√|x| is a Brownian motion, which starts 2 from 0 here.
func TestStratonovichRootsAreAbsorbed(t *testing.T) {
	for equations, start := range map[string]string{"dx = sqrt(x) dW": "x = 1", "dx = sqrt(abs(x)) dW": "x = -1"} {
		sys, c := parse(t, equations, start, "calculus = 'stratonovich'")
		c.Dt = 0.05
		wantMean(t, equations+": the share at 0", runTo(t, sys, c, 8192, 2).Values(0), isZero, math.Erfc(1), 0.003)
	}
}

func TestEdgesAreNotPassed(t *testing.T) {
	for _, equations := range []string{
		"dx = (0.05 - x) dt + 0.5*sqrt(x*(1 - x)) dW", "dx = 3*sqrt(x)*sqrt(1 - x) dW", "dx = (0.01 - 9*x) dt + 0.3*sqrt(abs(x)) dW",
		"dx = -sqrt(x) dt + 0.01*x^0.7 dW", "dx = -sqrt(x) dt",
	} {
		sys, c := parse(t, equations+"; dy = dW2", "x = 0.4, y = 0")
		for _, c.Method = range []model.Method{model.Auto, model.Euler, model.Milstein} {
			c.Dt, c.Paths = 0.01, 256
			b := NewBatch(sys, c)
			for k := range 20 {
				if xs := advanced(t, b, 0.123*float64(k)).Values(0); !(floats.Min(xs) >= 0 && floats.Max(xs) <= 1) {
					t.Fatalf("%s by %s reaches %v and %v", equations, c.Method, floats.Min(xs), floats.Max(xs))
				}
			}
		}
	}
}

func TestCorrelatedNoise(t *testing.T) {
	sys, c := parse(t, "dx = x dW1; dy = 0.6*y dW1 + 0.8*y dW2", "x = 1, y = 1")
	c.Dt = 0.25
	b := runTo(t, sys, c, 8192, 1)
	if r := stat.Correlation(b.Logs(0), b.Logs(1), nil); math.Abs(r-0.6) > 0.03 {
		t.Errorf("correlation %v", r)
	}
}

func TestLogsFollowPopulationsBelowTheSmallestFloat(t *testing.T) {
	sys, c := parse(t, "dx = -x dt + x dW; dy = -0.5*y*ln(y/2) dt + 0.1*y dW2", "x = 1, y = 1")
	wantMean(t, "ln x", runTo(t, sys, c, 256, 1000).Logs(0), identity, -1500, 0)

	// Gompertz growth reads ln y, and brings y back from where it has underflowed.
	path := NewPath(sys, c)
	path.Restart(0, []float64{0, 0}, []float64{-5000, -5000})
	if err := path.Advance(t.Context(), 40); err != nil || math.Abs(path.State()[1]-2) > 1 || math.Abs(path.Logs()[0]+5060) > 30 {
		t.Errorf("reached %v with logs %v: %v", path.State(), path.Logs(), err)
	}
}

func TestAPopulationThatStartsAtZeroStaysThere(t *testing.T) {
	sys, c := parse(t, "dx = x*ln(3/x) dt + x dW1; dy = y*(2 - y - x) dt + y dW2", "x = 0, y = 1")
	for _, c.Method = range []model.Method{model.Auto, model.LogEuler, model.Euler, model.Milstein} {
		c.Dt = 0.01
		b := runTo(t, sys, c, 1024, 8)
		wantMean(t, "the share of x at 0", b.Values(0), isZero, 1, 0)
		wantMean(t, "y", b.Values(1), identity, 1.5, 0.01)
	}
}

// With faint noise, the refuge model must slide as Filippov's solution does, to (0.5, 5/12).
func TestFaintNoiseSlidesAlongASwitch(t *testing.T) {
	sys, c := parse(t, "eaten = if(x > 0.5, 2*x, 0)*y; dx = (x*(1 - x) - eaten) dt + 1e-4*x dW; dy/dt = 0.5*eaten - 0.3*y", "x = 0.9, y = 1.2")
	b := runTo(t, sys, c, 64, 30)
	wantMean(t, "x", b.Values(0), identity, 0.5, 0.003)
	wantMean(t, "y", b.Values(1), identity, 5.0/12, 0.003)
}

func TestSpikesAreNotSteppedOver(t *testing.T) {
	for spike, area := range map[string]float64{
		"if(t > 1.234 and t < 1.2341, 1e4, 0)":          1,
		"if(abs(t - 0.777) < 1e-5, 1e5, 0)":             2,
		"if(mod(t, 0.7) > 0.699, 1000, 0)":              2,
		"1000*exp(-((t - 1.111)/0.001)^2)":              math.SqrtPi,
		"1000*max(0, 1 - 1000*abs(t - 0.3))":            1,
		"1e-4/(1e-8 + (t - 0.55)^2)":                    math.Pi,
		"if(clock > 1.2345 and clock < 1.2346, 1e4, 0)": 1,
		"if(abs(clock - 0.777) < 1e-5, 1e5, 0)":         2,
		"1 - cos(200*pi*t)":                             2,
	} {
		sys, c := parse(t, "dx = ("+spike+") dt + 1e-9 dW; dclock/dt = 1", "x = 100, clock = 0")
		for _, c.Dt = range []float64{0, 0.5} {
			if got := runTo(t, sys, c, 1, 2).Values(0)[0] - 100; !(math.Abs(got/area-1) < 0.01) {
				t.Errorf("%s with dt = %v adds %v, not %v", spike, c.Dt, got, area)
			}
		}
	}
}

// Each step of an undamped oscillator is accurate, but the errors of phase add up.
func TestALongOscillationKeepsItsPhase(t *testing.T) {
	sys, c := parse(t, "dx = 50*v dt; dv = -50*x dt + 0.01 dW", "x = 1, v = 0")
	for _, c.Dt = range []float64{0, 0.1} {
		wantMean(t, "x", runTo(t, sys, c, 64, 4).Values(0), identity, math.Cos(200), 0.01)
	}
	c.Horizon = 4
	if warnings := NewPath(sys, c).Warnings(); !strings.Contains(strings.Join(warnings, " "), "depends on dt") {
		t.Errorf("one path warns %q", warnings)
	}
}

func TestAStateLeavesZeroWhenItsParametersLetIt(t *testing.T) {
	sys, c := parse(t, "dx = (if(x > threshold, 1, 0) - x) dt + 0.3*x dW", "x = 0", "parameters = {threshold = -1}")
	wantMean(t, "x", runTo(t, sys, c, 1024, 1).Values(0), identity, 1-math.Exp(-1), 0)
}

func TestATrustedStepIsKeptButHalvedWhereItMustBe(t *testing.T) {
	sys, c := parse(t, "du = -20*u dt + dW", "u = 1")
	c.Dt, c.Trusted = 0.5, true
	b := runTo(t, sys, c, 4096, 1)
	if b.Step() != c.Dt {
		t.Errorf("the step is %v", b.Step())
	}
	wantMean(t, "the variance", b.Values(0), squaredFrom(0), 0.025, 0.002)
}
