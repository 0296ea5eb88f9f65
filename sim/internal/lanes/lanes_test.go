package lanes

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"trophic/sim/internal/expr"
)

var (
	x, y    = expr.State(0), expr.State(1)
	special = []float64{0, math.Copysign(0, -1), 1, -1, 2, -2, 0.5, math.Inf(1), math.Inf(-1), math.NaN(),
		math.MaxFloat64, -math.MaxFloat64, math.SmallestNonzeroFloat64, 0x1p-1022, 709.78, 709.79, -708.4, -745.1, -745.2}
)

func eachSet(t *testing.T, test func(*testing.T, Kernels)) {
	for _, kernels := range Available() {
		t.Run(string(kernels), func(t *testing.T) { test(t, kernels) })
	}
}

// evaluate computes e for each pair of xs and ys.
func evaluate(kernels Kernels, e expr.Expr, xs, ys []float64) (results []float64) {
	m := Compile(Spec{Rows: 2, Next: []expr.Expr{e}}).Machine(kernels, nil)
	for start := 0; start < len(xs); start += Width {
		n := copy(m.Row(0)[:], xs[start:])
		copy(m.Row(1)[:], ys[start:])
		m.Run(0, n)
		results = append(results, m.Next(0)[:n]...)
	}
	return results
}

func ulps(got, want float64) float64 {
	if got == want || math.IsNaN(got) && math.IsNaN(want) {
		return 0
	}
	size := math.Abs(want)
	if apart := math.Abs(got-want) / (size - math.Nextafter(size, -1)); !math.IsNaN(apart) {
		return apart
	}
	return math.Inf(1)
}

// randomFormulas draws each node's arguments from the nodes before it, so that parts are shared.
func randomFormulas(rng *rand.Rand, count int) []expr.Expr {
	nodes := []expr.Expr{x, y, expr.State(2), expr.Time(), expr.Param(0), expr.Param(1), expr.Const(1.5)}
	ops := []expr.Op{expr.OpAdd, expr.OpAdd, expr.OpSub, expr.OpSub, expr.OpMul, expr.OpMul, expr.OpMul, expr.OpNeg, expr.OpSin, expr.OpMax, expr.OpDiv}
	pick := func() expr.Expr { return nodes[rng.IntN(len(nodes))] }
	for range 25 {
		op, args := ops[rng.IntN(len(ops))], []expr.Expr{nodes[len(nodes)-1-rng.IntN(3)], pick()}
		if op == expr.OpDiv {
			args[1] = expr.Add(expr.One, expr.Mul(args[1], args[1]))
		}
		nodes = append(nodes, expr.Apply(op, args[:op.Arity()]...))
	}
	formulas := []expr.Expr{nodes[len(nodes)-1]}
	for len(formulas) < count {
		formulas = append(formulas, pick())
	}
	return formulas
}

func TestRandomProgramsAgreeWithTheScalarMachine(t *testing.T) {
	eachSet(t, func(t *testing.T, kernels Kernels) {
		rng := rand.New(rand.NewPCG(3, 4))
		for trial := range 600 {
			formulas, params := randomFormulas(rng, 3), []float64{rng.Float64(), -rng.Float64()}
			scalar, m := expr.Compile(formulas...).Machine(params), Compile(Spec{Rows: 3, Next: formulas}).Machine(kernels, []float64{9, 9})
			m.SetParams(params)
			for range 2 { // once for each copy of the rows
				n, now := 1+rng.IntN(Width), rng.Float64()
				for i := range 3 * n {
					m.Row(i % 3)[i/3] = 2*rng.Float64() - 1
				}
				m.Run(now, n)
				for lane := range n {
					for i, want := range scalar.Eval(now, []float64{m.Row(0)[lane], m.Row(1)[lane], m.Row(2)[lane]}, nil) {
						if got := m.Next(i)[lane]; !(math.Abs(got-want) <= 1e-9*(1+math.Abs(want))) {
							t.Fatalf("trial %d: formula %d is %v in lane %d, not %v", trial, i, got, lane, want)
						}
					}
				}
				m.Commit()
			}
		}
	})
}

func TestLimitsFlagExactlyTheLanesThatBreakThem(t *testing.T) {
	program := Compile(Spec{Rows: 2, Limits: []Limit{{x, expr.One}, {expr.Const(-1), expr.Add(y, expr.One)}}})
	eachSet(t, func(t *testing.T, kernels Kernels) {
		m := program.Machine(kernels, nil)
		m.Row(0)[0], m.Row(0)[5], m.Row(0)[13], m.Row(0)[70], m.Row(0)[99] = 1, -1.5, math.NaN(), math.Inf(1), 2
		m.Row(1)[63] = -0.5
		if got, want := m.Run(0, 99), (Flags{1<<5 | 1<<13 | 1<<63, 1 << (70 - 64)}); got != want {
			t.Errorf("flags %x, not %x", got, want)
		}
	})
}

func TestScreenedLimitsWaitForAScreenToBreak(t *testing.T) {
	program := Compile(Spec{Rows: 2, Screened: []Limit{{expr.Apply(expr.OpTan, y), expr.One}}, Screens: []Limit{{x, expr.One}}})
	eachSet(t, func(t *testing.T, kernels Kernels) {
		m := program.Machine(kernels, nil)
		m.Row(1)[3], m.Row(0)[70] = 1.5, 2
		unscreened := m.Run(0, 70)
		m.Screen()
		screened, held := m.Run(0, 70), m.Screening()
		if broken, want := m.Run(0, 71), (Flags{low: 1 << 3}); unscreened != want || screened != (Flags{}) || broken != want || !held || m.Screening() {
			t.Errorf("flags %x, %x and %x", unscreened, screened, broken)
		}
	})
}

func TestAnExpThatOverflowsIsFlagged(t *testing.T) {
	grown := expr.Apply(expr.OpExp, x)
	program := Compile(Spec{Rows: 1, Next: []expr.Expr{grown}, Limits: []Limit{{grown, expr.Const(math.MaxFloat64)}}})
	eachSet(t, func(t *testing.T, kernels Kernels) {
		for lane, v := range slices.Concat(special, special, special) {
			m := program.Machine(kernels, nil)
			m.Row(0)[lane] = v
			var want Flags
			if !(referenceExp(v) <= math.MaxFloat64) {
				want.Set(lane)
			}
			if got := m.Run(0, Width); got != want {
				t.Errorf("exp(%v) in lane %d: flags %x", v, lane, got)
			}
		}
	})
}

func TestFlagsYieldTheirLanesInOrder(t *testing.T) {
	f, want := All(66).Without(All(62)), []int{0, 62, 63, 65, 127}
	f.Set(0)
	f.Set(127)
	f.Clear(64)
	backward := slices.Collect(f.Backward)
	slices.Reverse(backward)
	if got := slices.Collect(f.Lanes); !slices.Equal(got, want) || !slices.Equal(backward, want) || f.Count() != len(want) || f.Has(1) || !f.Has(65) {
		t.Errorf("lanes %v, and backward %v", got, backward)
	}
}

func TestALinearStepIsOneInstruction(t *testing.T) {
	r, a, b, h := expr.Param(0), expr.Param(1), expr.Param(2), expr.Param(3)
	growth := expr.Sub(expr.Sub(r, expr.Mul(a, x)), expr.Div(y, b))
	program := Compile(Spec{Rows: 3, Next: []expr.Expr{expr.Add(expr.State(2), expr.Mul(growth, h))}})
	if len(program.code[0]) != 1 {
		t.Errorf("%d instructions", len(program.code[0]))
	}
}

func TestTheEnvironmentChoosesKernels(t *testing.T) {
	t.Setenv(kernelsVariable, string(Portable))
	if Default() != Portable {
		t.Errorf("chose %s", Default())
	}
	t.Setenv(kernelsVariable, "abacus")
	if available := Available(); Default() != available[len(available)-1] {
		t.Errorf("chose %s of %v", Default(), available)
	}
}

func BenchmarkKernels(b *testing.B) {
	for name, e := range map[string]expr.Expr{
		"exp": expr.Apply(expr.OpExp, x), "log": expr.Apply(expr.OpLog, x), "sqrt": expr.Apply(expr.OpSqrt, x),
		"product": expr.Mul(x, y), "sum": expr.Sub(expr.Sub(expr.One, x), y),
	} {
		for _, kernels := range Available() {
			b.Run(name+"/"+string(kernels), func(b *testing.B) {
				m := Compile(Spec{Rows: 2, Next: []expr.Expr{e}}).Machine(kernels, nil)
				for lane := range Width {
					m.Row(0)[lane] = 0.1 * float64(lane+1)
				}
				for b.Loop() {
					m.Run(0, Width)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*Width), "ns/value")
			})
		}
	}
}
