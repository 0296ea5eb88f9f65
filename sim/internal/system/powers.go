package system

import (
	"math"

	"trophic/sim/internal/expr"
)

// The states at which a per-capita rate with a power is probed: evenly spaced in ln x, and with squares that are floats.
var powerProbes = [3]float64{1e-50, 1e-100, 1e-150}

// powerPole tells whether a per-capita rate grows as a power of 1/x towards 0, as that of x^0.99 does.
// The state then reaches 0 in a finite time.
type powerPole struct {
	state   int
	program *expr.Program // the rate at each of powerProbes
}

// newPowerPole is not ok unless the rate has a power of state i.
func newPowerPole(rate expr.Expr, i int) (p powerPole, ok bool) {
	x := expr.State(i)
	if expr.Find(func(e expr.Expr) bool { return e.Op() == expr.OpPow && e.Arg(0).Contains(x) }, rate) == nil {
		return p, false
	}
	with := map[expr.Expr]expr.Expr{}
	expr.Walk([]expr.Expr{rate}, func(leaf expr.Expr) {
		if op := leaf.Op(); op.Arity() == 0 && op != expr.OpConst && op != expr.OpParam {
			with[leaf] = expr.Const(1 + Spread(len(with), 0)/2)
		}
	})
	var probes []expr.Expr
	for _, at := range powerProbes {
		with[x] = expr.Const(at)
		probes = append(probes, expr.Replace([]expr.Expr{rate}, with)...)
	}
	return powerPole{i, expr.Compile(probes...)}, true
}

// holds compares the rate's two changes between the probes: ln x makes them equal, and x^−ε makes the second 10^50ε times the first.
func (p powerPole) holds(params []float64) bool {
	const (
		leastGain   = 1.01 // ε = 1e-4
		leastChange = 1e-9 // of the rate, which rounding cannot explain
	)
	rates := p.program.Machine(params).Eval(0, nil, nil)
	first, second := math.Abs(rates[1]-rates[0]), math.Abs(rates[2]-rates[1])
	return math.IsInf(rates[2], 0) || second > leastGain*first && second > leastChange*math.Abs(rates[2])
}

// powerPoles are the Proportional states that may be Absorbed, depending on their powers.
func (s *System) powerPoles() (poles []powerPole) {
	for i, kind := range s.Kinds {
		if kind != Proportional {
			continue
		}
		if p, ok := newPowerPole(s.SkeletonGrowth[i], i); ok {
			poles = append(poles, p)
		}
	}
	return poles
}
