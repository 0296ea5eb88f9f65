package expr

import (
	"math"
	"math/rand/v2"
	"testing"

	"trophic/sim/internal/spline"
)

func eval(e Expr, x float64) float64 {
	return Compile(e).Machine([]float64{0.7}).Eval(0.3, []float64{x}, nil)[0]
}

func TestEveryDerivativeMatchesADifferenceQuotient(t *testing.T) {
	x := State(0)
	args := []Expr{Mul(x, Param(0)), Add(Mul(x, x), Time()), Apply(OpSin, x)}
	curve := spline.Smooth("curve", []float64{0, 0.3, 0.5, 1}, []float64{1, 2, 4, 3})
	for op := OpNeg; op <= OpIf; op++ {
		e := Apply(op, args[:op.Arity()]...)
		if op == OpSeries { // its second argument is a key, not a formula
			e = Series(curve, args[0])
		}
		for _, at := range []float64{0.2, 0.9} {
			const h = 1e-6
			want := (eval(e, at+h) - eval(e, at-h)) / (2 * h)
			if got := eval(Diff(e, x), at); !(math.Abs(got-want) < 1e-7) {
				t.Errorf("op %d at %g: slope %g, want %g", op, at, got, want)
			}
		}
	}
}

// randomFormula returns a simplified formula with its value computed plainly.
func randomFormula(r *rand.Rand, depth int, x float64) (Expr, float64) {
	if depth == 0 {
		c := float64(r.IntN(5) - 2)
		i := r.IntN(3)
		return []Expr{Const(c), State(0), Param(0)}[i], []float64{c, x, 0.7}[i]
	}
	a, u := randomFormula(r, depth-1, x)
	if r.IntN(6) == 0 {
		n := float64(r.IntN(5))
		return Pow(a, Const(n)), math.Pow(u, n)
	}
	b, v := randomFormula(r, r.IntN(depth), x)
	op := []Op{OpAdd, OpSub, OpMul, OpNeg, OpMin}[r.IntN(5)]
	return Apply(op, []Expr{a, b}[:op.Arity()]...), op.Eval(u, v, 0)
}

func TestSimplifyingKeepsValues(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		x := r.NormFloat64()
		e, want := randomFormula(r, 4, x)
		if got := eval(e, x); !(math.Abs(got-want) <= 1e-11*max(1, math.Abs(want))) {
			t.Fatalf("got %g, want %g", got, want)
		}
	}
}

func TestSharedAndParameterPartsAreComputedOnce(t *testing.T) {
	x, rate := State(0), Apply(OpExp, Param(0))
	program := Compile(Mul(rate, x), Add(Mul(x, rate), One))
	if program.Size() != 2 {
		t.Errorf("%d operations, want one product and one sum", program.Size())
	}
	m := program.Machine([]float64{5})
	m.SetParams([]float64{0})
	if got := m.Eval(0, []float64{3}, nil); got[0] != 3 || got[1] != 4 {
		t.Errorf("got %v after a change of parameter, want [3 4]", got)
	}
}

func TestReplaceSwapsAllAtOnce(t *testing.T) {
	x, y := State(0), State(1)
	if Replace([]Expr{Sub(x, y)}, map[Expr]Expr{x: y, y: x})[0] != Sub(y, x) {
		t.Error("x − y did not become y − x")
	}
}
