package analyze_test

import (
	"fmt"
	"math"
	"testing"

	"trophic/sim/analyze"
	"trophic/sim/model"
)

func TestInvasionRatesUnderSeries(t *testing.T) {
	for series, want := range map[string]float64{
		`t = [0, 2, 5], values = [1, 3, 0], repeat = 5`:                        0.7,
		`t = [0, 2, 5], values = [1, 3, 0], repeat = 20, between = "step"`:     -0.45,
		`t = [0, 7.001, 7.002, 7.003], values = [0, 0, 20000, 0], repeat = 10`: 1,
		`t = [0, 5000], values = [3, 0.5], between = "step"`:                   -0.5,
	} {
		// The wave has its own period, and adds nothing to the mean.
		m, err := model.Parse("m.toml", fmt.Appendf(nil, "equations = \"x' = x*(r + sin(pi*t) - 1 - x)\"\n[initial]\nx = 1\n[series]\nr = { %s }", series))
		if err != nil {
			t.Fatal(err)
		}
		report, err := analyze.Check(t.Context(), m.Default(), analyze.Quick)
		if err != nil {
			t.Fatal(err)
		}
		if got := report.Species[0].Rate.Value; !(math.Abs(got-want) < 1e-6) {
			t.Errorf("%s: got %g, want %g", series, got, want)
		}
	}
}
