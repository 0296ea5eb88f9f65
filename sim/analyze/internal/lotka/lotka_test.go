package lotka

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/system"
)

// randomWeb is D⁻¹(K − BBᵀ) with K skew, which is dissipative, with growth rates of both signs.
func randomWeb(random *rand.Rand, n int) (Matrix, []number.Number) {
	a, b := NewMatrix(n, n), make([]number.Number, n)
	for i := range n {
		b[i] = number.Rounded(random.NormFloat64(), 1)
		a[i][i] = -1 - random.Float64()
		for j := range i {
			skew, shared := random.NormFloat64(), random.Float64()/float64(n)
			a[i][j], a[j][i] = skew-shared, -skew-shared
		}
	}
	for _, row := range a {
		weight := math.Exp(random.NormFloat64())
		for j := range row {
			row[j] *= weight
		}
	}
	return a, b
}

func TestSaturatedIsTheOnlyUninvadableCommunity(t *testing.T) {
	const n = 6
	random, certified := rand.New(rand.NewPCG(3, 4)), 0
	all := system.Only(n) - 1
	for range 100 {
		a, b := randomWeb(random, n)
		if a.Dissipative(all) {
			certified++
		}
		got, _ := a.Saturated(b, all, all)
		for residents := range all + 1 {
			means, _ := a.Balance(b, residents)
			if settled := a.misplaced(b, all, residents, means) < 0; settled != (residents == got) {
				t.Fatalf("pivoting gives %b, but %b is uninvadable: %t", got, residents, settled)
			}
		}
	}
	if certified < 90 {
		t.Errorf("only %d of 100 dissipative webs are recognised", certified)
	}
}

func TestBalanceMatchesLU(t *testing.T) {
	const n = 5
	random := rand.New(rand.NewPCG(5, 6))
	for range 50 {
		a, b := NewMatrix(n, n), make([]number.Number, n)
		dense, right := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil)
		for i := range n {
			b[i].Value = random.NormFloat64()
			right.SetVec(i, b[i].Value)
			for j := range n {
				a[i][j] = random.NormFloat64()
				dense.Set(i, j, -a[i][j])
			}
		}
		var want mat.VecDense
		if err := want.SolveVec(dense, right); err != nil {
			t.Fatal(err)
		}
		means, canHold := a.Balance(b, system.Only(n)-1)
		for i, mean := range means {
			if math.Abs(mean.Value-want.AtVec(i)) > 1e-9*want.Norm(2) || canHold != (mat.Det(dense) > 0) {
				t.Fatalf("got %v and %t, want %v", means, canHold, want.RawVector().Data)
			}
		}
	}
}

func TestNotDissipative(t *testing.T) {
	for name, a := range map[string]Matrix{
		"founder control": {{-1, -1.5}, {-1.5, -1}},
		"equal rivals":    {{-1, -1}, {-1, -1}},
		"blow-up":         {{-1, 2}, {2, -1}},
		"a ring":          {{-1, -0.8, -1.6}, {-1.6, -1, -0.8}, {-0.8, -1.6, -1}},
	} {
		if a.Dissipative(system.Only(len(a)) - 1) {
			t.Error(name)
		}
	}
}

func TestSingularUpToRounding(t *testing.T) {
	if means, _ := (Matrix{{-0.1, -0.3}, {-0.7, -2.1}}).Balance(make([]number.Number, 2), 3); means != nil {
		t.Errorf("got %v", means)
	}
}
