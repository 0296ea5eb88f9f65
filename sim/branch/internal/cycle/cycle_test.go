package cycle

import (
	"math"
	"testing"

	"trophic/sim/internal/fixture"
	"trophic/sim/phase"
)

func TestThePeriodConvergesWithOrderEight(t *testing.T) {
	pr := Fixed(fixture.Written(t, "m = 1 - x^2 - y^2; x' = m*x - y; y' = m*y + x", "x = 1; y = 0"))
	s := pr.chartOf(pr.faceOf(pr.sizes), pr.sizes).solver(0)
	s.tolerance = fineTolerance
	errorOn := func(intervals int) float64 {
		guess := newLoop(2, evenMesh(intervals), func(u []float64, phase float64) { u[1], u[0] = math.Sincos(2 * math.Pi * phase) })
		guess.logPeriod = math.Log(6)
		o, ok := s.correct(guess, guess.alongParam())
		if !ok {
			t.Fatalf("no orbit on %d intervals", intervals)
		}
		return math.Abs(math.Exp(o.logPeriod) - 2*math.Pi)
	}
	if order := math.Log2(errorOn(8) / errorOn(16)); math.Abs(order-8) > 0.5 {
		t.Errorf("the order is %g", order)
	}
}

// BenchmarkTwoDoublings is the part of a diagram that AUTO also computes: the families from the Hopf point.
func BenchmarkTwoDoublings(b *testing.B) {
	const hopf = 2.11378652
	s := fixture.Preset(b, "hastings-powell")
	param := s.Model.ParamIndex("b1")
	set, err := phase.OnFace(b.Context(), s.WithParam(param, hopf), nil)
	if err != nil || len(set.Points) != 1 {
		b.Fatal(set, err)
	}
	for b.Loop() {
		families := NewFamilies(Along(s, param, 2, 2.385))
		if err := families.FromHopf(b.Context(), hopf, set.Points[0].Point); err != nil || len(families.Bifurcations) != 2 {
			b.Fatal(families.Bifurcations, err)
		}
	}
}
