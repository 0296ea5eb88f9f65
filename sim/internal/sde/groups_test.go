package sde

import (
	"math"
	"slices"
	"testing"
)

// One motion multiplies both stages, so from (1, 0) each tends to exp(−2t − σ²t/2 + σW)/2, which is x/2.
const noisyStages = "dJ = (A - 3*J) dt + 0.5*J dW; dA = (J - 3*A) dt + 0.5*A dW; dx = -2*x dt + 0.5*x dW"

func TestGroupKeepsItsLogarithm(t *testing.T) {
	for _, starts := range []string{"J = 1, A = 0, x = 1", "J = 1e-300, A = 0, x = 1e-300"} {
		sys, c := parse(t, noisyStages, starts)
		c.Dt = 1.0 / 64
		b := runTo(t, sys, c, 20, 600)
		for path, want := range b.Logs(2) {
			// Heun's error in a rate λ is λ³h²/6, which comes to 0.2 here.
			if got := b.Logs(1)[path] + math.Ln2; !(math.Abs(got-want) < 0.6) || want > -1000 {
				t.Errorf("from %s, path %d has ln 2A = %g, want %g", starts, path, got, want)
			}
		}
		if alone := runTo(t, sys, c, 1, 600).Logs(1)[0]; alone != b.Logs(1)[0] {
			t.Errorf("path 0 has ln A = %v alone, and %v among others", alone, b.Logs(1)[0])
		}
	}
}

func TestGroupReturnsAfterAChange(t *testing.T) {
	sys, c := parse(t, "dJ = (A - m*J) dt + 0.5*J dW; dA = (J - m*A) dt + 0.5*A dW; dx = (1 - m)*x dt + 0.5*x dW",
		"J = 1, A = 1, x = 1", "parameters = {m = 3}")
	p := NewPath(sys, c)
	for _, end := range []float64{500.003, 1000} {
		if err := p.Advance(t.Context(), end); err != nil {
			t.Fatal(err)
		}
		if logs := p.Logs(); !(math.Abs(logs[0]-logs[2]) < 0.3) {
			t.Errorf("at t = %g the logarithms %v differ", end, logs)
		}
		p.SetParams([]float64{-1.1})
	}
	if p.State()[0] < 1e-30 {
		t.Errorf("J has not returned: %v", p.State())
	}
}

// I/S tends to 1 while the host dies out, whether S is fed by I or has a logarithm of its own.
func TestRatiosInAHostThatDiesOut(t *testing.T) {
	const infected = "; dI = (2*S*I/(S + I) - 4*I) dt + 0.3*I dW"
	for _, susceptible := range []string{"dS = (I - 2*S*I/(S + I) - 3*S) dt + 0.3*S dW", "dS = S*(-4 + 2*I/(S + I)) dt + 0.3*S dW"} {
		sys, c := parse(t, susceptible+infected, "S = 0.9, I = 0.1")
		b := runTo(t, sys, c, 4, 400)
		for path, logS := range b.Logs(0) {
			if ratio := math.Exp(b.Logs(1)[path] - logS); !(math.Abs(ratio-1) < 0.02) || logS > -1000 {
				t.Errorf("%s: I/S = %g at ln S = %g, want 1", susceptible, ratio, logS)
			}
		}
	}
}

func TestTotalsAreKept(t *testing.T) {
	for _, c := range []struct{ equations, starts string }{
		{"dS = (0.25*I - 0.5*S*I) dt - 0.3*S*I dW; dI = (0.5*S*I - 0.25*I) dt + 0.3*S*I dW", "S = 0.1, I = 0.9"},
		{"dx = x*(-3 + 3*x + 2*y) dt + 0.3*x*y dW; dy = y*(-2 + 3*x + 2*y) dt - 0.3*x*y dW", "x = 0.5, y = 0.5"},
	} {
		sys, config := parse(t, c.equations, c.starts)
		b := runTo(t, sys, config, 16, 900.001)
		for path, x := range b.Values(0) {
			if y := b.Values(1)[path]; !(math.Abs(x+y-1) < 2e-15) || x < 0 || y < 0 {
				t.Errorf("%s: path %d is at %g + %g", c.equations, path, x, y)
			}
		}
	}
}

// At this step, Heun's method by itself takes a state below 0.
func TestInflowKeepsAStatePositive(t *testing.T) {
	sys, c := parse(t, "dS = (1e-9 - S*y) dt + S dW1; dy = y*(1 - y) dt + 2*y dW2; dR = (S - R) dt + 1.5*R dW2 + 1.5*R dW3", "S = 1, y = 1, R = 0")
	c.Paths, c.Dt, c.Trusted = 512, 0.25, true
	b := NewBatch(sys, c)
	for step := range 200 {
		advanced(t, b, float64(step+1)*c.Dt)
		if least := min(slices.Min(b.Values(0)), slices.Min(b.Values(2))); !(least > 0) {
			t.Fatalf("a state is %g after %d steps", least, step+1)
		}
	}
}

func BenchmarkSmallGroup(b *testing.B) {
	sys, c := parse(b, `dS = (0.02 - 0.01*S*I/(S + E + I + R) - 0.02*S) dt + 0.05*S dW1
		dE = (0.01*S*I/(S + E + I + R) - 0.5*E) dt + 0.2*E dW2
		dI = (0.48*E - 0.3*I) dt + 0.2*I dW3
		dR = (0.28*I - 0.5*R) dt + 0.05*R dW4`, "S = 1, E = 0, I = 1e-40, R = 0")
	c.Dt, c.Trusted = 0.125, true
	for b.Loop() {
		runTo(b, sys, c, 128, 1000)
	}
}
