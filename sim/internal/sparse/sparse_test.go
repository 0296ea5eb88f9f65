package sparse

import (
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

func TestSolvesRandomSystems(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for n := 1; n < 40; n++ {
		columns := make([][]int, n)
		for i := range columns {
			columns[i] = random.Perm(n)[:min(n, 3)]
		}
		p := NewPlan(columns)
		values, x, b := make([]complex128, p.Slots), make([]complex128, n), make([]complex128, n)
		for i := range x {
			x[i], values[i] = complex(random.NormFloat64(), random.NormFloat64()), 4+1i
			b[i] = values[i] * x[i]
		}
		for i, row := range columns {
			for _, j := range row {
				entry := complex(random.Float64(), 0)
				values[p.Slot(i, j)] += entry
				b[i] += entry * x[j]
			}
		}
		Factor(p, values)
		Solve(p, values, b)
		for i := range x {
			if !(cmplx.Abs(b[i]-x[i]) < 1e-13) {
				t.Fatalf("size %d: x[%d] is %v, not %v", n, i, b[i], x[i])
			}
		}
	}
}

func TestRingWithAHubCostsItsLength(t *testing.T) {
	const n = 300
	columns := make([][]int, n)
	for i := 1; i < n; i++ {
		columns[0], columns[i] = append(columns[0], i), []int{0, 1 + i%(n-1), 1 + (i+n-3)%(n-1)}
	}
	if p := NewPlan(columns); p.Slots > 7*n {
		t.Errorf("%d slots for %d rows", p.Slots, n)
	}
}
