package dde

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"trophic/sim/internal/fixture"
	"trophic/sim/internal/sde"
	"trophic/sim/model"
)

func pathOf(s model.Scenario) *Path {
	return New(s.System(), Options{Config: sde.Config{Params: s.Params, Init: s.Init, Seed: 1, Dt: s.Dt, Method: s.Method}, Steered: true})
}

func reach(t *testing.T, p *Path, time float64) float64 {
	t.Helper()
	if err := p.Advance(t.Context(), time); err != nil {
		t.Fatal(err)
	}
	return p.State()[0]
}

func near(t *testing.T, name string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s: got %.13g, want %.13g within %g", name, got, want, within)
	}
}

// series is Σₖ ((k − first)τ − t)ᵏ/k!, which solves x′ = −x(t − τ) from 1. The history is 0 if first is 0, and 1 if it is 1.
func series(tau, t, first float64) (sum float64) {
	for k := 0.0; t > (k-first)*tau && k < 100; k++ {
		sum += math.Pow((k-first)*tau-t, k) / math.Gamma(k+1)
	}
	return sum
}

func TestAnEventIsNotTakenForAStall(t *testing.T) {
	s := fixture.Written(t, "x' = -x(t - 1)", "x = 1")
	p := pathOf(s)
	reach(t, p, 1)
	p.tries = triesPerLook - 1
	p.Restart(1, s.Init, nil)
	near(t, "the end", reach(t, p, 2), 0.5, 1e-9)
}

func TestClosedForms(t *testing.T) {
	pantograph := 0.0
	for k := range 30 {
		pantograph += math.Pow(-4, float64(k)) * math.Pow(0.5, float64(k*(k-1)/2)) / math.Gamma(float64(k+1))
	}
	for _, c := range []struct {
		equations, start, history string
		t, want                   float64
	}{
		{"x' = -x(t - 1)", "x = 1", "", 7.5, series(1, 7.5, 1)},
		{"x' = -x(t - 0.7)", "x = 1", "x = 0", 5, series(0.7, 5, 0)},
		{"x' = -x(t - 1e-6)", "x = 1", "", 3, series(1e-6, 3, 1)},
		{"x' = -x(t - 0.05)", "x = 1", "", 3, series(0.05, 3, 1)},
		{"x' = -x(t - t/2)", "x = 1", "", 4, pantograph},
		{"x' = -x(t - pi/2)", "x = 0", `x = "sin(t)"`, 50, math.Sin(50)},
		{"x' = x(t - 2*t)", "x = 1", `x = "cos(t)"`, 3, 1 + math.Sin(3)},
		// Neves and Feldstein's equation, whose lag reaches discontinuities at e and e², with t moved by 1.
		{"x' = x*x(t - (t + 1 - ln(x)))/(t + 1)", "x = 1", "", math.Exp(2) - 1, math.Exp(math.E)},
		{"x' = y(t - 1)*exp(-((t - 50)/0.01)^2)\ny' = 0", "x = 0; y = 1", "", 100, 0.01 * math.SqrtPi},
		{"x' = y(t - 1)*(t > 2.5)\ny' = 0", "x = 0; y = 1", "", 4, 1.5},
		{"x' = if(x(t - 1) > 0, -1, 1)", "x = 1", "", 10.5, -0.5},
	} {
		s := fixture.Written(t, c.equations, c.start, "[history]", c.history)
		near(t, c.equations, reach(t, pathOf(s), c.t), c.want, 2e-8*max(1, math.Abs(c.want)))
	}
}

func TestLogarithmsAreRightBelowTheSmallestFloat(t *testing.T) {
	// The history e^−t goes on for ever, in a population that its past feeds and in one that it does not.
	s := fixture.Written(t, "x' = exp(-1)*x(t - 1) - 2*x\ny' = -3*y", "x = 1; y = 1", "[history]", `x = "exp(-t)"`)
	p := pathOf(s)
	reach(t, p, 2000)
	near(t, "fed", p.Logs()[0], -2000, 1e-5)
	near(t, "proportional", p.Logs()[1], -6000, 1e-5)
	p.Restart(2000, p.State(), p.Logs())
	reach(t, p, 2100)
	near(t, "restarted", p.Logs()[0], -2100, 1e-5)
}

func TestAResetEchoes(t *testing.T) {
	p := pathOf(fixture.Written(t, "x' = -x(t - 1)", "x = 1"))
	p.Restart(2.3, []float64{reach(t, p, 2.3) + 2}, nil)
	near(t, "x", reach(t, p, 8), series(1, 8, 1)+2*series(1, 5.7, 0), 1e-9)
}

func TestALagCanBeRaisedAndAPathResumed(t *testing.T) {
	s := fixture.Written(t, "x' = y(t - tau)\ny' = cos(t)", "x = 0; y = 0", "[parameters]", "tau = 0.1")
	p, resumed := pathOf(s), pathOf(s.WithParam(0, 30))
	x := reach(t, p, 50)
	resumed.Resume(p.Checkpoint())
	resumed.Restart(50, p.State(), p.Logs())
	p.SetParams([]float64{30})
	for _, path := range []*Path{p, resumed} {
		near(t, "x", reach(t, path, 60), x+math.Cos(20)-math.Cos(30), 1e-8)
	}
}

func TestMemoryStaysFlat(t *testing.T) {
	s := fixture.Written(t, "x' = 2*x*(1 - x(t - 1 - 0.1*sin(t)))", "x = 0.5")
	p := New(s.System(), Options{Config: sde.Config{Init: s.Init}})
	reach(t, p, 1000)
	if len(p.segments) > 50 || len(p.breaks) > 20 {
		t.Errorf("%d segments and %d discontinuities are kept", len(p.segments), len(p.breaks))
	}
}

func TestFailuresGiveTheirTime(t *testing.T) {
	for equations, want := range map[string]string{
		"x' = -x(t - (2 - t))":           "t = 2, the lag of x(t − (2 − t)) falls below 0",
		"x' = x^2*x(t - 5)":              "t = 1, x grows without bound",
		"x' = -2*sign(x) + 0.1*x(t - 1)": "too short",
	} {
		if err := pathOf(fixture.Written(t, equations, "x = 1")).Advance(t.Context(), 100); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", equations, err, want)
		}
	}
}

func TestStationaryVariance(t *testing.T) {
	// Küchler and Mensch: dx = −x(t − τ) dt + dW has the variance (1 + sin τ)/(2 cos τ).
	s := fixture.Written(t, "dx = -x(t - 0.77) dt + dW", "x = 0")
	s.Dt = 0.04
	p, values := pathOf(s), make([]float64, 10000)
	for k := range values {
		values[k] = reach(t, p, 20+1.37*float64(k))
	}
	near(t, "variance", stat.Variance(values, nil), (1+math.Sin(0.77))/(2*math.Cos(0.77)), 0.07)
}

func TestStrongOrder(t *testing.T) {
	s := fixture.Written(t, "dx = (2*x(t - 1)*exp(-x(t - 1)) - x) dt + 0.5*x dW", "x = 1")
	at := func(number int, dt float64) float64 {
		return reach(t, New(s.System(), Options{Config: sde.Config{Init: s.Init, Dt: dt}, Number: number}), 3)
	}
	var coarse, fine float64
	for k := range 100 {
		exact := at(k, 0x1p-10)
		coarse, fine = coarse+math.Abs(at(k, 0x1p-5)-exact), fine+math.Abs(at(k, 0x1p-7)-exact)
	}
	near(t, "order", math.Log2(coarse/fine)/2, 1, 0.25)
}

func TestASeedHasOnePath(t *testing.T) {
	s := fixture.Written(t, "dx = x*(1 - x(t - tau)) dt + 0.3*x dW", "x = 0.5", "[parameters]", "tau = 0")
	often := pathOf(s)
	for k := range 300 {
		reach(t, often, 0.0123*float64(k))
	}
	near(t, "other outputs", reach(t, often, 10), reach(t, pathOf(s), 10), 0)

	plain := sde.NewPath(s.System().AtRest(), sde.Config{Params: s.Params, Init: s.Init, Seed: 1})
	if err := plain.Advance(t.Context(), 10); err != nil {
		t.Fatal(err)
	}
	near(t, "without the delay", often.State()[0], plain.State()[0], 1e-3)
}

func BenchmarkMackeyGlass(b *testing.B) {
	s := fixture.Written(b, "x' = 0.2*x(t - 17)/(1 + x(t - 17)^10) - 0.1*x", "x = 1.2")
	var p *Path
	for b.Loop() {
		p = pathOf(s)
		if err := p.Advance(b.Context(), 300); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(1e9*math.Abs(p.State()[0]-1.15251509999), "error×10⁹")
	b.ReportMetric(float64(p.Steps()), "tries")
}
