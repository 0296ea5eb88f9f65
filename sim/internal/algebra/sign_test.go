package algebra_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"trophic/sim/internal/algebra"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/fixture"
	"trophic/sim/internal/interval"
)

var quadrant = []interval.Interval{{Hi: math.Inf(1)}, {Hi: math.Inf(1)}}

func TestSignsOnTheQuadrant(t *testing.T) {
	for formula, want := range map[string]algebra.Signs{
		"x/(1 + x) - x/((1 + x)*(1 + y))":         algebra.Positive,
		"y*(1 - exp(-x))":                         algebra.Positive,
		"0.1*x + 0.2*x - 0.3*x":                   0,
		"x - (x + (1 + 0.9*cos(t))*x*y)":          algebra.Negative,
		"x - (x + (1 + 1.1*cos(t))*x*y)":          algebra.Either,
		"0.1 - exp(-((x - 5)/0.01)^2)":            algebra.Either,
		"1.1 + x/100 - exp(-((x - 5)/0.01)^2)":    algebra.Positive,
		"if(x > 1, x*y, 0) - if(x > 1, 2*x*y, 0)": algebra.Negative,
	} {
		e := fixture.Written(t, "x' = "+formula+"; y' = 0", "x = 1; y = 1").System().Drift[0]
		if got := algebra.NewProver(e, 2).Signs(nil, quadrant); got != want {
			t.Errorf("%s has the signs %b, not %b", formula, got, want)
		}
	}
}

func randomFormula(random *rand.Rand, depth int) expr.Expr {
	if depth == 0 {
		return []expr.Expr{expr.State(0), expr.State(1), expr.Const(0.1 + 2*random.Float64())}[random.IntN(3)]
	}
	op := []expr.Op{expr.OpAdd, expr.OpAdd, expr.OpSub, expr.OpMul, expr.OpDiv, expr.OpMin}[random.IntN(6)]
	return expr.Apply(op, randomFormula(random, depth-1), randomFormula(random, random.IntN(depth)))
}

func TestNoPointBeliesAProvedSign(t *testing.T) {
	random, proved := rand.New(rand.NewPCG(3, 5)), 0
	for range 300 {
		e := randomFormula(random, 4)
		signs := algebra.NewProver(e, 2).Signs(nil, quadrant)
		if signs != algebra.Either {
			proved++
		}
		machine := expr.Compile(e, expr.Size(e)).Machine(nil)
		for range 50 {
			out := machine.Eval(0, []float64{math.Exp(3 * random.NormFloat64()), math.Exp(3 * random.NormFloat64())}, nil)
			if rounding := 1e-9 * out[1]; signs.AtLeastZero() && out[0] < -rounding || signs.AtMostZero() && out[0] > rounding {
				t.Fatalf("%s is %g, against the signs %b", expr.Format(e, func(leaf expr.Expr) string { return "xy"[leaf.Index():][:1] }), out[0], signs)
			}
		}
	}
	if proved < 100 {
		t.Errorf("only %d signs were proved", proved)
	}
}
