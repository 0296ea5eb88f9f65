package solve_test

import (
	"math"
	"testing"

	"trophic/sim/internal/fixture"
	"trophic/sim/solve"
)

func TestDrawsBeginAfterTheBurnInAndCoverTheSpan(t *testing.T) {
	clock := fixture.Written(t, "x' = 1", "x = 0")
	clock.TEnd = 100
	draws, err := solve.Sample(t.Context(), clock, solve.SampleOptions{Paths: 1, Draws: 4, BurnIn: 2.9, Span: 2})
	if err != nil {
		t.Fatal(err)
	}
	if draws.From != 3 || draws.To != 4.5 || len(draws.Values[0]) != 4 {
		t.Fatalf("%d draws from %g to %g, want 4 from 3 to 4.5", len(draws.Values[0]), draws.From, draws.To)
	}
	for j, x := range draws.Values[0] {
		if want := 3 + 0.5*float64(j); !(math.Abs(x-want) < 1e-9) {
			t.Errorf("draw %d is at t = %g, want %g", j, x, want)
		}
	}
}
