package sde

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"trophic/sim/model"
)

func TestStiffLaws(t *testing.T) {
	for _, c := range []struct {
		name, equations, starts string
		mean, variance          float64 // of the first state at t = 5
	}{
		{"follows a noisy state", "x' = -1e6*(x - y); dy = -y dt + dW", "x = 3, y = 0", 0, 0.5},
		{"on a curved manifold", "x' = 1e9*(y^2 - x); dy = -y dt + dW", "x = 0, y = 0", 0.5, 0.5},
		{"feeds the slow state back", "dy = -x dt + dW; x' = 1e6*(y - x)", "x = 0, y = 0", 0, 0.5},
		// The total decays at rate 1, with a variance of 8, and a holds a quarter of it.
		{"noise on a fast exchange", "da = (1e6*(b - 3*a) - 4*a) dt + 4 dW; b' = 1e6*(3*a - b)", "a = 0, b = 0", 0, 0.5},
		{"fast prey", "dx = 1e6*x*(1 - x/y) dt + 0.1*x dW1; dy = 0.2*y dW2", "x = 0.01, y = 1", 1, math.Expm1(0.2)},
		{"follows a root's process", "x' = 1e6*(y - x); dy = 2*(1 - y) dt + 2*sqrt(y) dW", "x = 1, y = 1", 1, 1},
	} {
		t.Run(c.name, func(t *testing.T) {
			sys, config := parse(t, c.equations, c.starts)
			config.Paths, config.Horizon = 2048, 5
			plan := NewPlan(sys, config)
			if !plan.implicit || plan.dt < 1e-4 {
				t.Fatalf("implicit is %v, with dt = %g", plan.implicit, plan.dt)
			}
			b := advanced(t, plan.Batch(0, config.Paths), 5)
			t.Log(plan.dt, b.blocks[0].runs, b.Warnings().List())
			wantMean(t, "the mean", b.Values(0), identity, c.mean, 0)
			wantMean(t, "the variance", b.Values(0), squaredFrom(c.mean), c.variance, 0)
		})
	}
}

func TestImplicitStepIsRefusedWhereItWouldBeWrong(t *testing.T) {
	for name, c := range map[string][2]string{
		"noise drives the fast mode": {"dx = -1e6*x dt + 1000 dW", "x = 0"},
		"a small fast oscillation":   {"x' = 1e5*(1 - y); y' = 1e5*(x - 1); dz = -z dt + dW", "x = 1.0001, y = 1, z = 0"},
		"not stiff":                  {"x' = -100*(x - y); dy = -y dt + dW", "x = 0, y = 0"},
	} {
		sys, config := parse(t, c[0], c[1])
		config.Paths, config.Horizon = 1, 5
		if NewPlan(sys, config).implicit {
			t.Errorf("%s: the step is implicit", name)
		}
	}
}

func TestFaintFastNoiseIsLeftOutWithAWarning(t *testing.T) {
	sys, c := parse(t, "dx = 1e6*x*(1 - x) dt + 0.3*x dW", "x = 0.5")
	b := runTo(t, sys, c, 16, 5)
	wantMean(t, "x", b.Values(0), identity, 1, 1e-6)
	if got := strings.Join(b.Warnings().List(), "\n"); !strings.Contains(got, "x fluctuates by about 0.02%") { // σ/√(2λ)
		t.Errorf("warnings %q", got)
	}
}

func TestOneStiffPathKeepsItsBrownianPath(t *testing.T) {
	end := func(rate string) []float64 {
		sys, c := parse(t, "x' = "+rate+"*(y - x); dy = -y dt + dW", "x = 1, y = 0")
		c.Horizon = 10
		p := NewPath(sys, c)
		if err := p.Advance(t.Context(), 9.876); err != nil {
			t.Fatal(err)
		}
		return p.State()
	}
	if stiff, mild := end("1e7"), end("1"); math.Abs(stiff[1]-mild[1]) > 0.01 || math.Abs(stiff[0]-stiff[1]) > 0.01 {
		t.Errorf("the stiff path ends at %v, and the other at %v", stiff, mild)
	}
}

func TestImplicitOrders(t *testing.T) {
	const paths = 1 << 15
	steps, problem := []int{8, 16, 32}, solved["sinh"]
	sys, c := parse(t, problem.equations, problem.starts)
	var strong, weak []float64
	for _, n := range steps {
		c.Dt, c.Paths, c.Trusted = 1/float64(n), paths, true
		plan := NewPlan(sys, c)
		plan.compiled, plan.rejection = compile(sys, model.Auto, plan.start, c.Params, true), 1e100
		b := advanced(t, plan.Batch(0, paths), 1)
		xs := b.Values(0)
		misses, sizes := make([]float64, paths), make([]float64, paths)
		for k, w := range b.Values(1) {
			misses[k] = xs[k] - problem.exact(w)
			sizes[k] = math.Abs(misses[k])
		}
		strong, weak = append(strong, stat.Mean(sizes, nil)), append(weak, stat.Mean(misses, nil))
	}
	if s, w := slope(steps, strong), slope(steps, weak); s < 0.9 || math.Abs(w-2) > 0.3 {
		t.Errorf("strong order %.2f and weak order %.2f, from %.2g", s, w, weak)
	}
}
