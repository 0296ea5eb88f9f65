package verify

import (
	"strings"
	"testing"

	"trophic/sim/analyze"
	"trophic/sim/internal/fixture"
	"trophic/sim/model"
)

func TestAnUndecidedFateNeitherConfirmsNorRefutesAClaim(t *testing.T) {
	j := judge{scenario: fixture.Written(t, "x' = -x", "x = 1"), report: analyze.Report{Species: []analyze.Species{{Fate: model.Undecided}}}}
	for claim, want := range map[model.Fate]Status{
		model.Persists: Inconclusive, model.Extinct: Inconclusive, model.NotPersistent: Inconclusive, model.Undecided: Agrees,
	} {
		if got := j.fates([]model.Claim{{Fate: claim}})[0].Status; got != want {
			t.Errorf("the claim %q: %s, want %s", claim, got, want)
		}
	}
}

// y smooths cos x, whose stationary mean for this Ornstein–Uhlenbeck process is exp(−¼).
func TestASampledNumberIsJudgedWithinItsError(t *testing.T) {
	s := fixture.Written(t, "dx = -x dt + dW; dy = (cos(x) - y) dt", "x = 0; y = 0", "[[presets]]", `name = "p"`,
		`printed = [{value = 0.77880078, formula = "mean(y)"}, {value = 0.80000000, formula = "mean(y)"}]`)
	for i, want := range []Status{Agrees, Differs} {
		check, err := judge{scenario: s}.number(t.Context(), *s.Origin().Printed[i].Number)
		if err != nil || check.Status != want || !strings.Contains(check.Found, "±") {
			t.Errorf("got %+v (%v), want a sampled number that %s", check, err, want)
		}
	}
}
