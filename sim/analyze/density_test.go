package analyze_test

import (
	"math"
	"testing"

	"trophic/sim/analyze"
	"trophic/sim/internal/fixture"
)

func TestADensityThatDivergesAtZeroSaysSo(t *testing.T) {
	// Near 0 the SIS density goes as I to the power 2(βN − γ)/(σN)² − 2.
	for loss, atZero := range map[string]float64{"45": math.Inf(1), "25": 0} {
		s := fixture.Written(t, "dI = I*(0.5*(100 - I) - "+loss+") dt + 0.03*I*(100 - I) dW", "I=10")
		density, ok := analyze.Stationary(t.Context(), s, 0)
		if !ok {
			t.Fatal("no density")
		}
		if density(0) != atZero || density(-1) != 0 {
			t.Errorf("loss %s: %g at 0 and %g below, want %g and 0", loss, density(0), density(-1), atZero)
		}
		if power := math.Log10(density(1e-200) / density(1e-201)); loss == "45" && math.Abs(power-(10.0/9-2)) > 1e-6 {
			t.Errorf("the density goes as the power %g", power)
		}
	}
}
