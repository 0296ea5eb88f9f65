package number_test

import (
	"testing"

	"trophic/sim/analyze/internal/number"
)

func TestErrorsNeverCancel(t *testing.T) {
	n := number.Number{Value: 5, Error: 1, Slack: 0.25}
	for _, k := range []float64{2, -2} {
		if got, want := n.Plus(k, n), (number.Number{Value: 5 + 5*k, Error: 3, Slack: 0.75}); got != want {
			t.Errorf("n + %g n is %+v, want %+v", k, got, want)
		}
	}
}

func TestASignCountsOnlyBeyondThreeErrorsAndTheSlack(t *testing.T) {
	for value, sure := range map[float64]bool{0: false, 3.4: false, 3.6: true} {
		above, below := number.Number{Value: value, Error: 1, Slack: 0.5}, number.Number{Value: -value, Error: 1, Slack: 0.5}
		if above.Positive() != sure || below.Negative() != sure || above.Negative() || below.Positive() || above.Differs(below) != sure {
			t.Errorf("the signs of ±%g, with an error of 1 and a slack of 0.5, must be sure: %v", value, sure)
		}
	}
	if unknown := number.Unknown(); unknown.Positive() || unknown.Negative() {
		t.Error("an unknown number has a sign")
	}
}
