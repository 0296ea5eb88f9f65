package system_test

import (
	"math"
	"testing"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/fixture"
	"trophic/sim/internal/system"
)

func valueAt(e expr.Expr, point ...float64) float64 {
	return expr.Compile(e).Machine(nil).Eval(0, point, nil)[0]
}

func TestTraitsFollowTheEquationsAndTheParameters(t *testing.T) {
	for equations, want := range map[string]system.Traits{
		"x' = -x + s":                    0,
		"x' = s - x*sin(t)":              system.Forced,
		"x' = s - if(t > 1, x, 0)":       system.Forced,
		"x' = s - if(x > 1, x, 0)":       system.Switched,
		"x' = if(s > 0, -x, x)":          0,
		"dx = -x dt + s*x dW":            system.Diffusive,
		"dx = -x dt + (s - 1)*x dW":      0,
		"dx = -x dt + s*cos(t)*x dW":     system.Diffusive | system.Forced,
		"dx = floor(x) dt + s*sin(x) dW": system.Diffusive | system.Switched,
	} {
		if got := fixture.Written(t, equations, "x = 1", "[parameters]", "s = 1").Traits(); got != want {
			t.Errorf("%s has the traits %b, not %b", equations, got, want)
		}
	}
}

func TestTheGeneratorHasTheCrossTermsOfSharedNoise(t *testing.T) {
	sys := fixture.Written(t, "dx = 2*x dt + 3*x dW\ndy = -y dt + 5*y dW", "x = 1;y = 1").System()
	// The product grows at 2 − 1 + 3 × 5.
	if got := valueAt(sys.Generator(expr.Mul(expr.State(0), expr.State(1))), 7, 11); got != 16*77 {
		t.Errorf("L(xy) = %g", got)
	}
	log := sys.Generator(expr.Apply(expr.OpLog, expr.State(0)))
	if got, want := valueAt(sys.LogGrowth(0), 0, 1), valueAt(log, 4, 1); math.Abs(got-want) > 1e-14 || got != -2.5 {
		t.Errorf("ln x grows at %g, and by the generator at %g", got, want)
	}
}

func TestDerivedEquationsKeepWhatTheyDoNotChange(t *testing.T) {
	sys := fixture.Written(t, "dx = x*(1 - x - y) dt + x dW\ndy = y*(2 - x - y) dt + (3 + x)*y dW", "x = 1;y = 1").System()
	alone, _ := sys.Restrict([]int{1})
	counted := alone.Augment("total", []expr.Expr{expr.State(0)}).System()
	got := [...]float64{valueAt(counted.Drift[0], 5, 0), valueAt(counted.Noise[0][0], 5, 0), valueAt(counted.Skeleton[1], 5, 0)}
	if got != [...]float64{-15, 15, 5} || counted.Names[0] != "y" || counted.Noise[1][0] != expr.Zero {
		t.Errorf("y alone, with its total, is %v: %v", counted.Names, got)
	}
	if traits := sys.Flow(sys.Skeleton).System().Traits(nil); traits != 0 {
		t.Errorf("the flow has the traits %b", traits)
	}
}
