package lanes

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"trophic/sim/internal/expr"
)

// The standard library on amd64 overflows early in Exp, and misreads subnormal numbers in Log.
func referenceExp(v float64) float64 {
	if v > 709 {
		return math.Exp(v-1) * math.E
	}
	return math.Exp(v)
}

func TestExpAndLogAreWithinAFewUlp(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	values := slices.Clone(special)
	for range 50_000 {
		values = append(values, math.Float64frombits(rng.Uint64()), 1500*rng.Float64()-750, 4*rng.Float64()-2,
			1+rng.NormFloat64()*1e-6, math.Float64frombits(rng.Uint64()>>12))
	}
	eachSet(t, func(t *testing.T, kernels Kernels) {
		for op, reference := range map[expr.Op]func(float64) float64{expr.OpExp: referenceExp, expr.OpLog: Log} {
			bound := map[expr.Op]float64{expr.OpExp: 4, expr.OpLog: 2}[op]
			for i, got := range evaluate(kernels, expr.Apply(op, x), values, values) {
				if ulps(got, reference(values[i])) > bound {
					t.Fatalf("operation %d of %v is %v, not %v", op, values[i], got, reference(values[i]))
				}
			}
		}
	})
}

func TestHyperbolicFunctionsKeepTheirDigits(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	// Just past 709, the standard library overflows early.
	values := slices.DeleteFunc(slices.Clone(special), func(v float64) bool { return v > 709 && v < 711 })
	for range 20_000 {
		values = append(values, math.Float64frombits(rng.Uint64()), 1400*rng.Float64()-700, 0.3*rng.NormFloat64())
	}
	eachSet(t, func(t *testing.T, kernels Kernels) {
		for op, bound := range map[expr.Op]float64{expr.OpCosh: 6, expr.OpTanh: 48, expr.OpSinh: 48} {
			for i, got := range evaluate(kernels, expr.Apply(op, x), values, values) {
				if want := op.Eval(values[i], 0, 0); ulps(got, want) > bound {
					t.Fatalf("operation %d of %v is %v, not %v", op, values[i], got, want)
				}
			}
		}
	})
}

func TestLogOfSubnormalNumbers(t *testing.T) {
	if got := Log(0x1p-1070); ulps(got, -1070*math.Ln2) > 1 {
		t.Errorf("got %v", got)
	}
}

func TestOtherOperationsAreExact(t *testing.T) {
	var xs, ys []float64
	for _, a := range special {
		for _, b := range special {
			xs, ys = append(xs, a), append(ys, b)
		}
	}
	eachSet(t, func(t *testing.T, kernels Kernels) {
		for op := expr.OpNeg; op <= expr.OpIf; op++ {
			if op == expr.OpExp || op == expr.OpLog || isHyperbolic(op) {
				continue
			}
			e := expr.Apply(op, []expr.Expr{x, y, expr.Const(7)}[:op.Arity()]...)
			for i, got := range evaluate(kernels, e, xs, ys) {
				if want := op.Eval(xs[i], ys[i], 7); ulps(got, want) > 0 {
					t.Fatalf("operation %d of %v and %v is %v, not %v", op, xs[i], ys[i], got, want)
				}
			}
		}
	})
}

func TestPowersWithOneExponent(t *testing.T) {
	bases := []float64{0, 1, -1, 0.3, -2.5, 1e6, math.Inf(1), math.NaN()}
	eachSet(t, func(t *testing.T, kernels Kernels) {
		for _, exponent := range []float64{0, 1, 2, 3, -3, 0.7, -1.5} {
			m := Compile(Spec{Rows: 1, Next: []expr.Expr{expr.Pow(x, expr.Param(0))}}).Machine(kernels, []float64{exponent})
			m.Run(0, copy(m.Row(0)[:], bases))
			for i, base := range bases {
				if got, want := m.Next(0)[i], math.Pow(base, exponent); ulps(got, want) > 64 {
					t.Errorf("%v^%v is %v, not %v", base, exponent, got, want)
				}
			}
		}
	})
}

// A value out of range sends its neighbours another way too, which must not change them.
func TestExpIsTheSameInAnyCompany(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	alone := make([]float64, 1<<14)
	for i := range alone {
		alone[i] = 1400*rng.Float64() - 700
	}
	mixed := slices.Clone(alone)
	for i := 0; i < len(mixed); i += group {
		mixed[i] = -1500
	}
	eachSet(t, func(t *testing.T, kernels Kernels) {
		want := evaluate(kernels, expr.Apply(expr.OpExp, x), alone, alone)
		for i, got := range evaluate(kernels, expr.Apply(expr.OpExp, x), mixed, mixed) {
			if i%group != 0 && got != want[i] {
				t.Fatalf("exp(%v) is %v or %v", alone[i], got, want[i])
			}
		}
	})
}

func TestExpOfOneNumberIsRightToTheLastBits(t *testing.T) {
	for x := -800.0; x < 800; x += 0.0137 {
		if got, want := Exp(x), math.Exp(x); got != want && !(math.Abs(got/want-1) < 1e-15) {
			t.Fatalf("Exp(%g) is %g, not %g", x, got, want)
		}
	}
	if !math.IsNaN(Exp(math.NaN())) || Exp(math.Inf(-1)) != 0 {
		t.Error("Exp has lost NaN or −∞")
	}
}
