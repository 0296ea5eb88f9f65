package sde

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"trophic/sim/internal/lanes"
	"trophic/sim/internal/system"
	"trophic/sim/model"
)

// violent needs many of its steps halved, on some paths and not on others.
func violent(t testing.TB) (*system.System, Config) {
	return parse(t, "dx = x*(r - x - if(x > 1, y, 0)) dt + s*x dW1; dy = y*(x - 0.5 - y) dt + 0.5*y dW2; dw = dW1", "x = 1, y = 1, w = 0",
		"parameters = {r = 3, s = 2}")
}

func stateAt(t *testing.T, p *Path, time float64) []float64 {
	t.Helper()
	if err := p.Advance(t.Context(), time); err != nil {
		t.Fatal(err)
	}
	return slices.Clone(p.State())
}

func TestAPathIsTheSameInAnyBatch(t *testing.T) {
	sys, c := violent(t)
	c.Dt, c.Paths = 0.1, 200
	for _, c.Kernels = range lanes.Available() {
		plan := NewPlan(sys, c)
		all := advanced(t, plan.Batch(0, 200), 5.03)
		if len(all.blocks[0].levels) <= 1+outputHalvings {
			t.Fatal("no step was refined")
		}
		for _, part := range [][2]int{{0, 1}, {77, 1}, {3, 150}, {128, 72}} {
			if got := advanced(t, plan.Batch(part[0], part[1]), 5.03).Values(0); !slices.Equal(got, all.Values(0)[part[0]:][:part[1]]) {
				t.Errorf("%s: paths from %d differ", c.Kernels, part[0])
			}
		}
		if sorted := slices.Sorted(slices.Values(all.Values(0))); len(slices.Compact(sorted)) != 200 {
			t.Errorf("%s: two paths are the same", c.Kernels)
		}
	}
}

func TestKernelSetsAgree(t *testing.T) {
	sys, c := parse(t, "dx = x*(2 - x) dt + x dW1; dy = (x - y) dt + sqrt(y) dW2", "x = 1, y = 1")
	c.Kernels = lanes.Portable
	want := runTo(t, sys, c, 100, 1).Values(1)
	for _, c.Kernels = range lanes.Available() {
		for i, y := range runTo(t, sys, c, 100, 1).Values(1) {
			if !(math.Abs(y-want[i]) < 1e-6) {
				t.Fatalf("%s: path %d ends at %v, not %v", c.Kernels, i, y, want[i])
			}
		}
	}
}

func TestAPathDoesNotDependOnTheTimesAskedFor(t *testing.T) {
	sys, c := violent(t)
	rng := rand.New(rand.NewPCG(1, 1))
	for _, c.Method = range []model.Method{model.Auto, model.LogEuler, model.Euler, model.Milstein} {
		often := NewPath(sys, c)
		for _, end := range []float64{0.3337, 1, 2.5001} {
			for often.Time() < end {
				stateAt(t, often, min(end, often.Time()+0.02*rng.Float64()))
				often.SetParams(c.Params)
			}
			if want := stateAt(t, NewPath(sys, c), end); !slices.Equal(often.State(), want) {
				t.Errorf("%s at t = %v: %v, not %v", c.Method, end, often.State(), want)
			}
		}
	}
}

func TestALongerRunBeginsWithTheShorter(t *testing.T) {
	sys, c := violent(t)
	for _, c.Dt = range []float64{0, 0.1} {
		short, long := c, c
		short.Horizon, long.Horizon = 1, 500
		if a, b := stateAt(t, NewPath(sys, short), 1), stateAt(t, NewPath(sys, long), 1); !slices.Equal(a, b) {
			t.Errorf("dt = %v: %v and %v", c.Dt, a, b)
		}
	}
}

func TestTheBrownianPathOutlastsEveryChange(t *testing.T) {
	sys, c := violent(t)
	want := stateAt(t, NewPath(sys, c), 2.56)[2]
	check := func(name string, p *Path) {
		if got := stateAt(t, p, 2.56)[2]; math.Abs(got-want) > 1e-9 {
			t.Errorf("%s: W is %v, not %v", name, got, want)
		}
	}
	for _, params := range [][]float64{{3, 0}, {3, 0.1}, {300, 9}} {
		other := c
		other.Params = params
		check("other parameters", NewPath(sys, other))
	}
	for _, dt := range []float64{0.04, 0.0025} {
		other := c
		other.Dt, other.Method = dt, model.LogEuler
		check("another dt", NewPath(sys, other))
	}
	changed := NewPath(sys, c)
	stateAt(t, changed, 0.77)
	changed.SetParams([]float64{2.9, 2})
	check("a change on the way", changed)
}

func TestAChangeActsFromThePresentTime(t *testing.T) {
	sys, c := parse(t, "dx = v dt; dw = dW", "x = 0, w = 0", "parameters = {v = 1}")
	p := NewPath(sys, c)
	stateAt(t, p, 0.12345)
	p.SetParams([]float64{-2})
	for _, end := range []float64{0.12346, 0.127, 1} {
		if got, want := stateAt(t, p, end)[0], 0.12345-2*(end-0.12345); math.Abs(got-want) > 1e-12 {
			t.Errorf("x(%v) is %v, not %v", end, got, want)
		}
	}
}

func TestOutputBetweenStepsIsBrownian(t *testing.T) {
	const gap, n = 0.0023, 8000
	sys, c := parse(t, "dw = dW", "w = 0")
	p := NewPath(sys, c)
	moves := make([]float64, n)
	for k := range moves {
		before := p.State()[0]
		moves[k] = stateAt(t, p, gap*float64(k+1))[0] - before
	}
	wantMean(t, "the squared move", moves, squaredFrom(0), gap, 0.02*gap)
}

func TestFailuresSayWhenAndWhere(t *testing.T) {
	for _, test := range []struct {
		equation, reason string
		time             float64
	}{
		{"dx = x^2 dt + 1e-6*x dW", "grows without bound", 1},
		{"dx = (1 + x^2) dt + 1e-6 dW", "grows without bound", math.Pi / 4},
		{"dx = x^9 dt + 1e-6*x dW", "without bound", 0.125},
		{"dx = 1000*x dt + 1e-6*x dW", "grows without bound", 0.7098},
		{"dx = sqrt(1.5 - t) dt + dW", "not a number", 1.5},
		{"dx = (-1 + 1e-9*ln(x)) dt + 1e-6 dW", "not a number", 1},
	} {
		sys, c := parse(t, "dy = (x - y) dt + dW2; "+test.equation, "y = 0, x = 1")
		c.Horizon, c.Paths = 2, 20
		path := NewPath(sys, c)
		stateAt(t, path, 0.1)
		for _, err := range []error{path.Advance(t.Context(), 2), path.Advance(t.Context(), 0.11), NewBatch(sys, c).Advance(t.Context(), 2)} {
			var failure *system.Failure
			if !errors.As(err, &failure) || failure.State != "x" || !strings.Contains(failure.Reason, test.reason) || math.Abs(failure.Time-test.time) > 0.005 {
				t.Errorf("%s: %v", test.equation, err)
			}
		}
		if path.Time() != 0.1 {
			t.Errorf("%s: the path moved to %v", test.equation, path.Time())
		}
	}
}

func TestARatioOfVanishedPopulationsIsExplained(t *testing.T) {
	sys, c := parse(t, "dx = x*(y/(x + y) - 9) dt + 0.1*x dW; dy = y*(x/(x + y) - 9) dt", "x = 1, y = 1")
	c.Method = model.LogEuler // which has no scales
	if err := NewPath(sys, c).Advance(t.Context(), 200); err == nil || !strings.Contains(err.Error(), "divide by it") {
		t.Error(err)
	}
}

func TestEverGrowingStiffnessEndsTheRun(t *testing.T) {
	sys, c := parse(t, "dx = -exp(3*t)*x dt + dW", "x = 1")
	p := NewPath(sys, c)
	p.running().budget = 1000
	var failure *system.Failure
	if err := p.Advance(t.Context(), 100); !errors.As(err, &failure) || !strings.Contains(failure.Reason, "too fast") {
		t.Error(err)
	}
}

func TestAbsurdRunsAreRefused(t *testing.T) {
	sys, c := parse(t, "dx = -k*x dt + dW", "x = 1", "parameters = {k = 1}")
	for _, test := range []struct{ k, dt, horizon float64 }{{1, 1e-12, 1}, {1, 1e-300, 1}, {1, 0, 1e12}, {1e12, 0, 100}, {1e200, 0.1, 1}} {
		c.Params, c.Dt, c.Horizon = []float64{test.k}, test.dt, test.horizon
		var tooLong *TooLongError
		var failure *system.Failure
		if err := NewPath(sys, c).Advance(t.Context(), test.horizon); !errors.As(err, &tooLong) && !(test.k > 1e100 && errors.As(err, &failure)) {
			t.Errorf("%v: %v", test, err)
		}
	}
}

func TestACancelledPathGoesOnUnchanged(t *testing.T) {
	sys, c := violent(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := NewPath(sys, c)
	for range 3 { // first while the step is chosen, then on the way
		if err := p.Advance(ctx, 20); !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
		next := p.Time() + 0.001
		if got, want := stateAt(t, p, next), stateAt(t, NewPath(sys, c), next); !slices.Equal(got, want) {
			t.Errorf("at t = %v: %v, not %v", next, got, want)
		}
	}
	if got, want := stateAt(t, p, 20), stateAt(t, NewPath(sys, c), 20); !slices.Equal(got, want) {
		t.Errorf("%v, not %v", got, want)
	}
}

func TestWarnings(t *testing.T) {
	for _, test := range []struct {
		equation string
		method   model.Method
		dt       float64
		want     string
	}{
		{"dx = x*(1 - x) dt + 0.3*x dW", model.Milstein, 0.01, ""},
		{"dx = x*(1 - x) dt + 0.3*x dW", model.Auto, 0.05, ""},
		{"dx = -300*x dt + 0.3*x dW", model.Euler, 0, ""},
		{"dx = sqrt(x) dW", model.Euler, 0.01, ""},
		{"dx = heav(t - 1.005) dt + dW", model.Euler, 0.01, ""},
		{"dx = x*(30 - x) dt + 0.3*x dW", model.Auto, 0.1, "refined"},
		{"dx = x*(15 - x) dt + 0.3*x dW", model.LogEuler, 0.1, "too coarse"},
		{"dx = -15*x dt + 0.3*x dW", model.Euler, 0.1, "too coarse"},
		{"dx = x*(2.5 - x) dt + 2*x dW", model.Euler, 0.01, "too coarse"},
		{"dx = x*(2.5 - x) dt + 2*x dW", model.Milstein, 0.01, ""},
		{"dx = 3*x dW", model.Euler, 0.1, "too coarse"},
		{"dx = if(t > 1.001 and t < 1.002, 1000, 0) dt + dW", model.Euler, 0.01, "within a few steps"},
		{"dx = exp(-1e6*(t - 1.005)^2) dt + dW", model.Euler, 0.01, "within a few steps"},
		{"dx = 0.5*x dt + 0.001*x dW", model.Euler, 0.01, ""},
		{"dx = 9*x dt + 0.001*x dW", model.Euler, 0.01, "depends on dt"},
		{"dx = -2 dt + 0.1*sqrt(x) dW", model.Auto, 0.01, "negative number"},
	} {
		sys, c := parse(t, test.equation, "x = 1")
		c.Method, c.Dt = test.method, test.dt
		got := strings.Join(runTo(t, sys, c, 8, 2).Warnings().List(), "\n")
		if !strings.Contains(got, test.want) || test.want == "" && got != "" {
			t.Errorf("%s by %s warns %q, not %q", test.equation, test.method, got, test.want)
		}
	}
}

func TestStepsDoNotAllocate(t *testing.T) {
	sys, c := violent(t)
	c.Dt, c.Paths = 0.1, 200
	for _, c.Method = range []model.Method{model.Auto, model.LogEuler} {
		b, now := NewBatch(sys, c), 50.03
		advanced(t, b, now).Values(0)
		if allocations := testing.AllocsPerRun(20, func() {
			now += 1.01
			advanced(t, b, now).Values(0)
		}); allocations > 0 {
			t.Errorf("%s allocates %v times", c.Method, allocations)
		}
	}
}
