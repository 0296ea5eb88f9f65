package verify

import (
	"math"
	"testing"

	"trophic/sim/analyze"
	"trophic/sim/internal/fixture"
	"trophic/sim/model"
)

func TestAMeanOfNextToNothingIsNotPersistence(t *testing.T) {
	unknown := analyze.Estimate{Value: math.NaN()}
	species := []analyze.Species{{Name: "x", Fate: model.Persists, Rate: unknown, Mean: unknown}}
	for level, want := range map[string]Status{"1e-3": Agrees, "1e-29": Inconclusive} {
		checks, _, err := simulate(t.Context(), fixture.Written(t, "x' = x*ln("+level+"/x)", "x = 1"), species)
		if err != nil || checks[0].Status != want {
			t.Errorf("at %s: %+v (%v), want %s", level, checks, err, want)
		}
	}
}

// The claim fails only where K > 2, and there paths cross the constraint.
func TestCounterexamplesKeepToTheConstraints(t *testing.T) {
	const text = `
equations = """
x' = x*(K - x)
y' = y*(x - 2.1 - y)
"""
initial = { x = 0.5, y = 0.5 }
parameters = { K = { value = 1, min = 0.1, max = 5 } }
theorems = [{ id = "starves", claims = { y = "extinct" } }]
`
	for constraints, found := range map[string]bool{"": true, `constraints = ["x <= 2"]`: false} {
		searches, err := Counterexamples(t.Context(), fixture.Parse(t, constraints+text))
		if err != nil || searches[0].Tested == 0 || (searches[0].Found != nil) != found {
			t.Errorf("with %q: %+v, %v", constraints, searches, err)
		}
	}
}

func TestAClaimOnAStateWithoutAFateDoesNotPass(t *testing.T) {
	s := fixture.Written(t, "x' = -1 - x", "x = 1", "[[theorems]]", `id = "a"`, `claims = { x = "persists" }`)
	searches, err := Counterexamples(t.Context(), s)
	if report := examples(t, s.Model); report.Unexplained() != 1 || err != nil || searches[0].Tested != 0 {
		t.Errorf("%+v, %+v, %v", report, searches, err)
	}
}
