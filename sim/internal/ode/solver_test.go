package ode

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"trophic/sim/internal/system"
)

func advance(t testing.TB, s *Solver, to float64) {
	t.Helper()
	if err := s.Advance(t.Context(), to); err != nil {
		t.Fatal(err)
	}
}

// kinds of problem that between them use every part of the solver.
var kinds = map[string]string{
	"smooth":  "x' = x*(1 - y); y' = y*(x - 1)",
	"stiff":   "x' = 1e5*(y - x); y' = cos(t) - x",
	"sliding": "x' = 2*sin(t) - sign(x); y' = if(mod(t, 3) < 1, x, -y)",
	"corner":  "x' = sin(t)/2 - sign(x); y' = sign(x)/3 - sign(y)",
}

func TestPathDoesNotDependOnTheCalls(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, equations := range kinds {
		whole, pieces := start(t, equations, 2, 0.5), start(t, equations, 2, 0.5)
		advance(t, whole, 20)
		for pieces.Time() < 20 {
			advance(t, pieces, min(20, pieces.Time()+random.ExpFloat64()/10))
			pieces.SetParams(values{1, 1})
		}
		if !slices.Equal(whole.State(), pieces.State()) {
			t.Errorf("%s: %v in one call, %v in many", name, whole.State(), pieces.State())
		}
	}
}

func TestStepsDoNotAllocate(t *testing.T) {
	for name, equations := range kinds {
		s := start(t, equations, 2, 0.5)
		advance(t, s, 60) // programs are compiled on first use
		if n := testing.AllocsPerRun(3, func() { advance(t, s, s.Time()+7) }); n != 0 {
			t.Errorf("%s: %v allocations", name, n)
		}
	}
}

func TestInterpolationIsAsGoodAsTheSteps(t *testing.T) {
	for _, equations := range []string{"x' = -sin(t)", "x' = -1e3*(x - cos(t)) - sin(t)", "x' = -1e9*(x - cos(t)) - sin(t)"} {
		s := start(t, equations, 1)
		for time := 0.0; time < 10; time += 0.0037 {
			if advance(t, s, time); math.Abs(s.State()[0]-math.Cos(time)) > 1e-8 {
				t.Fatalf("%s: x(%v) = %v, want %v", equations, time, s.State()[0], math.Cos(time))
			}
		}
	}
}

func TestOrders(t *testing.T) {
	// x = sin t, by an equation that is both nonlinear and time-dependent.
	errorAfter := func(steps int, stiff bool) float64 {
		s := start(t, "x' = cos(t) + sin(t)^2 - x^2", 0)
		f, step, implicit := s.field, s.step, s.implicit.renewed(1)
		for step.h = 2 / float64(steps); steps > 0; steps-- {
			copy(step.y, step.end)
			f.eval(step.t, step.y, step.rates)
			if stiff {
				implicit.linearize(f, step)
				implicit.try(f, step)
			} else {
				step.tryExplicit(f)
			}
			step.t += step.h
		}
		return math.Abs(step.end[0] - math.Sin(2))
	}
	if order := math.Log2(errorAfter(8, false) / errorAfter(16, false)); math.Abs(order-explicitOrder) > 0.7 {
		t.Errorf("explicit order %.2f", order)
	}
	if order := math.Log2(errorAfter(40, true) / errorAfter(80, true)); math.Abs(order-implicitOrder) > 0.3 {
		t.Errorf("implicit order %.2f", order)
	}
}

func TestLotkaVolterraKeepsItsInvariant(t *testing.T) {
	s := start(t, kinds["smooth"], 8, 0.1)
	invariant := func() float64 { return s.State()[0] + s.State()[1] - s.Logs()[0] - s.Logs()[1] }
	before := invariant()
	if advance(t, s, 1000); math.Abs(invariant()-before) > 1e-9 {
		t.Errorf("the invariant drifted by %g", invariant()-before)
	}
}

func TestALooserToleranceTradesAccuracyForWork(t *testing.T) {
	exact, loose := start(t, kinds["smooth"], 2, 1), start(t, kinds["smooth"], 2, 1)
	loose.SetTolerance(1e-8)
	advance(t, exact, 100)
	advance(t, loose, 100)
	if gap := math.Abs(exact.State()[0] - loose.State()[0]); gap > 1e-4 || 2*loose.Steps() > exact.Steps() {
		t.Errorf("%d steps against %d, for an error of %g", loose.Steps(), exact.Steps(), gap)
	}
}

func TestALimitedPathStopsAndGoesOnUnchanged(t *testing.T) {
	free, limited := start(t, kinds["smooth"], 2, 1), start(t, kinds["smooth"], 2, 1)
	limited.LimitSteps(20)
	if err := limited.Advance(t.Context(), 100); !errors.Is(err, ErrStepLimit) || limited.Steps() > 30 || limited.Time() <= 0 {
		t.Fatalf("%v at t = %g, after %d steps", err, limited.Time(), limited.Steps())
	}
	limited.LimitSteps(0)
	advance(t, free, 100)
	if advance(t, limited, 100); limited.State()[0] != free.State()[0] {
		t.Errorf("%v, not %v", limited.State(), free.State())
	}
}

func TestMethodChangesBothWays(t *testing.T) {
	s := start(t, "x' = -if(t > 5 and t < 10, 1e6, 1)*(x - cos(t)) - sin(t)", 1)
	for _, c := range []struct {
		time  float64
		stiff bool
	}{{4, false}, {9, true}, {30, false}} {
		if advance(t, s, c.time); s.stiff != c.stiff {
			t.Errorf("at t = %v, stiff is %v", c.time, s.stiff)
		}
	}
}

func TestRescueFromBelowTheSmallestFloat(t *testing.T) {
	for _, x0 := range []float64{1, -1} {
		s := start(t, "x' = -x*(p + q*x^2)", x0)
		s.SetParams(values{1, 0})
		if advance(t, s, 5000); s.State()[0] != 0 || math.Abs(s.Logs()[0]+5000) > 1e-8 {
			t.Fatalf("x = %v, ln|x| = %v", s.State(), s.Logs())
		}
		s.SetParams(values{-1, 1})
		if advance(t, s, 10000); math.Abs(s.State()[0]-x0/math.Sqrt2) > 1e-8 {
			t.Errorf("x = %v, want %v", s.State()[0], x0/math.Sqrt2)
		}
	}
}

func TestRatiosSurviveExtinction(t *testing.T) {
	s := start(t, "x' = x*(1 - x) - 2*x*y/(x + y); y' = y*(x/(x + y) - 0.5)", 0.5, 0.5)
	advance(t, s, 100)
	before := slices.Clone(s.Logs())
	advance(t, s, 5100)
	if x, y := s.Logs()[0]-before[0], s.Logs()[1]-before[1]; math.Hypot(x+5000, y+2500) > 1e-6 {
		t.Errorf("ln x and ln y changed by %v and %v, want -5000 and -2500", x, y)
	}
}

func TestNegativeThresholdLetsAStateCrossZero(t *testing.T) {
	s := start(t, "x' = -if(x > p, 1, 0)", 2)
	advance(t, s, 2)
	s.SetParams(values{-3, 1})
	if advance(t, s, 10); math.Abs(s.State()[0]+3) > 1e-12 {
		t.Errorf("x = %v, want -3", s.State())
	}
}

func TestParametersMoveASurfaceUnderThePath(t *testing.T) {
	s := start(t, "x' = if(x < p, 1, -1)", 0)
	advance(t, s, 2)
	s.SetParams(values{3, 1})
	if advance(t, s, 3); s.Sliding() || math.Abs(s.State()[0]-2) > 1e-12 {
		t.Errorf("x = %v, sliding %v", s.State(), s.Sliding())
	}
}

func TestFailures(t *testing.T) {
	for _, c := range []struct {
		equations     string
		from          values
		time          float64 // NaN if it is not known
		state, reason string
	}{
		{"y' = 1; x' = x^2", values{0, 1}, 1, "x", "without bound"},
		{"x' = 1 + x^2", values{0}, math.Pi / 2, "x", "without bound"},
		{"x' = 1e6*x", values{1}, math.Log(math.MaxFloat64) / 1e6, "x", "without bound"},
		{"x' = exp(x)", values{0}, 1, "x", "infinite"},
		{"x' = -1; y' = sqrt(x)", values{1, 0}, 1, "y", "not a number"},
		{"x' = -1; y' = ln(x)", values{1, 0}, 1, "y", ""},
		{"x' = ln(x)", values{-1}, 0, "x", "not a number"},
		{"x' = 1", values{math.NaN()}, 0, "x", "not a number"},
		{"x' = 0; y' = 0; z' = x/(x + y)", values{0, 0, 0}, 0, "z", "not a number"},
		{"x' = 1/(1 - t)", values{0}, 1, "x", ""},
		{"x' = -1/x", values{1}, 0.5, "x", ""},
		{"x' = v; v' = -2*sign(x) - sign(v)", values{1, 0}, math.NaN(), "", "Zeno"},
		{"x' = v; v' = -sign(x) - v", values{1, 0}, math.NaN(), "", "Zeno"},
		{"x' = sign(sin(1/(1 - t)))", values{0}, math.NaN(), "", "Zeno"},
	} {
		t.Run(c.equations, func(t *testing.T) {
			s := start(t, c.equations, c.from...)
			err := s.Advance(t.Context(), 100)
			var failure *system.Failure
			if !errors.As(err, &failure) {
				t.Fatalf("error %v with state %v, want a failure", err, s.State())
			}
			t.Log(err, s.progress.work)
			if math.Abs(failure.Time-c.time) > 1e-6 || failure.State != c.state || !strings.Contains(failure.Reason, c.reason) {
				t.Errorf("got %q, want t = %v, state %q and %q", err, c.time, c.state, c.reason)
			}
			if s.Advance(t.Context(), 101) == nil || s.Time() != 0 {
				t.Errorf("the path went on to t = %v", s.Time())
			}
		})
	}
}

func TestNoValueAtABlowUpAndRecoveryAfterIt(t *testing.T) {
	s := start(t, "x' = p*x^2", 1)
	advance(t, s, 0.5)
	if s.Advance(t.Context(), 1) == nil {
		t.Fatalf("x(1) = %v", s.State())
	}
	s.SetParams(values{-1, 1})
	if advance(t, s, 1); math.Abs(s.State()[0]-1) > 1e-10 {
		t.Errorf("x = %v, want 1", s.State())
	}
}

func TestHopelessPaceFails(t *testing.T) {
	s := start(t, "x' = 1e9*y; y' = -1e9*x", 1, 0)
	s.progress.work = paceWork - 100 // spare the test most of the wait
	if err := s.Advance(t.Context(), 100); err == nil || !strings.Contains(err.Error(), "too short") {
		t.Errorf("error %v", err)
	}
}

func TestCancelledAdvanceCanGoOn(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s, whole := start(t, kinds["smooth"], 2, 1), start(t, kinds["smooth"], 2, 1)
	if err := s.Advance(ctx, 1e9); !errors.Is(err, context.Canceled) {
		t.Fatalf("error %v", err)
	}
	advance(t, s, 200)
	if advance(t, whole, 200); !slices.Equal(s.State(), whole.State()) {
		t.Errorf("%v after a cancelled call, %v without", s.State(), whole.State())
	}
}

func BenchmarkPath(b *testing.B) {
	for name, equations := range kinds {
		sys := load(b, equations)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				advance(b, New(sys, values{1, 1}, 0, values{2, 0.5}), 100)
			}
		})
	}
}
