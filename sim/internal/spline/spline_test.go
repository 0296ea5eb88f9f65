package spline

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestRangesHoldValuesAndSlopesMatchDifferences(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var knots, values []float64
	for at := 0.0; at < 400; at += 0.1 + random.Float64() {
		knots, values = append(knots, at), append(values, max(0, random.NormFloat64()))
	}
	for _, s := range []*Spline{Linear("a", knots, values), Smooth("a", knots, values)} {
		for range 2000 {
			a := 420*random.Float64() - 10
			b := a + math.Pow(400, 2*random.Float64()-1)
			x := a + (b-a)*random.Float64()
			for order := range 3 {
				if low, high := s.Range(a, b, order); !(low <= s.At(x, order) && s.At(x, order) <= high) || order == 0 && low < 0 {
					t.Fatalf("order %d at %g is %g, and the range from %g to %g is %g to %g", order, x, s.At(x, order), a, b, low, high)
				}
			}
			const h = 1e-6
			if slope := (s.At(x+h, 0) - s.At(x-h, 0)) / (2 * h); math.Abs(slope-s.At(x, 1)) > 1e-5 {
				t.Fatalf("the slope at %g is %g, and differences give %g", x, s.At(x, 1), slope)
			}
		}
	}
}
