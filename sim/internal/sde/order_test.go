package sde

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"trophic/sim/internal/system"
	"trophic/sim/model"
)

// bare runs a scheme to t = 1 in so many steps, none of which is halved.
func bare(t *testing.T, sys *system.System, c Config, method model.Method, steps, paths int) *Batch {
	c.Method, c.Dt, c.Paths = method, 1/float64(steps), paths
	plan := NewPlan(sys, c)
	plan.dt, plan.rejection = c.Dt, 1e100
	return advanced(t, plan.Batch(0, paths), 1)
}

func slope(steps []int, errors []float64) float64 {
	var x, y []float64
	for i, n := range steps {
		x, y = append(x, -math.Log(float64(n))), append(y, math.Log(math.Abs(errors[i])))
	}
	_, order := stat.LinearRegression(x, y, nil, false)
	return order
}

// Each system carries w = W(t), from which the exact solution at t = 1 follows.
var solved = map[string]struct {
	equations, starts string
	exact             func(w float64) float64
}{
	"geometric": {"dx = x dt + x dW; dw = dW", "x = 1, w = 0", func(w float64) float64 { return math.Exp(0.5 + w) }},
	"sinh": {"dx = (x/8 + sqrt(1 + x^2)) dt + 0.5*sqrt(1 + x^2) dW; dw = dW", "x = 0, w = 0",
		func(w float64) float64 { return math.Sinh(1 + w/2) }},
	"logit": {"dx = x*(1 - x)*(1.5 - x) dt + x*(1 - x) dW; dw = dW", "x = 0.5, w = 0",
		func(w float64) float64 { return 1 / (1 + math.Exp(-1-w)) }},
}

func TestOrdersAgainstExactSolutions(t *testing.T) {
	const paths = 1 << 15
	steps := []int{8, 16, 32, 64}
	for _, test := range []struct {
		system       string
		method       model.Method
		strong, weak float64
	}{
		{"geometric", model.Euler, 0.5, 1}, {"geometric", model.Milstein, 1, 1},
		{"sinh", model.Milstein, 1, 1}, {"sinh", model.Auto, 1, 2},
		{"logit", model.LogEuler, 0.5, 1}, {"logit", model.Auto, 1, 2},
	} {
		problem := solved[test.system]
		sys, c := parse(t, problem.equations, problem.starts)
		var strong, weak []float64
		for _, n := range steps {
			b := bare(t, sys, c, test.method, n, paths)
			sum, absolute := 0.0, 0.0
			xs := b.Values(0)
			for i, w := range b.Values(1) {
				miss := xs[i] - problem.exact(w)
				sum, absolute = sum+miss, absolute+math.Abs(miss)
			}
			strong, weak = append(strong, absolute/paths), append(weak, sum/paths)
		}
		t.Logf("%s by %s: strong order %.2f, weak order %.2f", test.system, test.method, slope(steps, strong), slope(steps, weak))
		if got := slope(steps, strong); !(got > test.strong-0.15 && got < test.strong+0.5) {
			t.Errorf("%s by %s has strong order %.2f: %v", test.system, test.method, got, strong)
		}
		if got := slope(steps[:3], weak[:3]); !(math.Abs(got-test.weak) < 0.35) {
			t.Errorf("%s by %s has weak order %.2f: %v", test.system, test.method, got, weak)
		}
	}
}

// For dx = x(r − x)dt + σx dW, u = 1/x has the linear mean u′ = 1 − (r − σ²)u. The errors
// of coarse steps are measured against fine steps on the same Brownian paths, whose mean
// is checked against this, since sampling error would otherwise hide them.
func TestOrdersOnTheLogisticEquation(t *testing.T) {
	const paths, decay = 1 << 14, 2 - 0.25
	sys, c := parse(t, "dx = x*(2 - x) dt + 0.5*x dW", "x = 0.25")
	fine := bare(t, sys, c, model.Auto, 1024, paths).Values(0)
	wantMean(t, "1/x", fine, func(x float64) float64 { return 1 / x }, 1/decay+(4-1/decay)*math.Exp(-decay), 0)
	steps := []int{4, 8, 16, 32}
	for method, want := range map[model.Method]float64{model.Auto: 2, model.LogEuler: 1} {
		var strong, weak []float64
		for _, n := range steps {
			sum, absolute := 0.0, 0.0
			for i, x := range bare(t, sys, c, method, n, paths).Values(0) {
				sum, absolute = sum+1/x-1/fine[i], absolute+math.Abs(x-fine[i])
			}
			strong, weak = append(strong, absolute), append(weak, sum)
		}
		if s, w := slope(steps, strong), slope(steps, weak); !(s > 0.9 && math.Abs(w-want) < 0.2) {
			t.Errorf("%s has strong order %.2f and weak order %.2f", method, s, w)
		}
	}
}

func TestLogarithmicMethodsAreExactForGeometricMotion(t *testing.T) {
	problem := solved["geometric"]
	sys, c := parse(t, problem.equations, problem.starts)
	for _, method := range []model.Method{model.Auto, model.LogEuler} {
		b := bare(t, sys, c, method, 4, 100)
		xs := b.Values(0)
		for i, w := range b.Values(1) {
			if want := problem.exact(w); math.Abs(xs[i]/want-1) > 1e-13 {
				t.Fatalf("%s gives %v, not %v", method, xs[i], want)
			}
		}
	}
}

func TestEulerWithoutNoiseIsTheTextbookMethod(t *testing.T) {
	sys, c := parse(t, "dx/dt = -x", "x = 1")
	if got, want := bare(t, sys, c, model.Euler, 10, 1).Values(0)[0], math.Pow(0.9, 10); math.Abs(got-want) > 1e-15 {
		t.Errorf("got %v, not %v", got, want)
	}
}
