package analyze_test

import (
	"testing"

	"trophic/sim/analyze"
	"trophic/sim/internal/fixture"
)

// y smooths cos x, whose stationary mean for this Ornstein–Uhlenbeck process is exp(−¼).
func TestSidesWithinTheirSamplingErrorCannotBeToldApart(t *testing.T) {
	s := fixture.Written(t, "dx = -x dt + dW; dy = (cos(x) - y) dt", "x = 0; y = 0", "[[theorems]]", `id = "1"`, `says = "y has a mean."`,
		`when = ["mean(y) < exp(-1/4)", "mean(y) >= exp(-1/4)", "mean(y) < 1", "mean(y) > 1"]`)
	conditions := check(t, s, analyze.Full).Theorems[0].Conditions
	for i, want := range []analyze.Truth{analyze.Unknown, analyze.Unknown, analyze.Holds, analyze.Fails} {
		if got := conditions[i]; got.Holds != want || !(got.Left.Error > 0) {
			t.Errorf("got %+v, want a sampled mean and the truth %v", got, want)
		}
	}
}
