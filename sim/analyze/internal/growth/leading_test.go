package growth

import (
	"math"
	"testing"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/fixture"
	"trophic/sim/internal/system"
)

func TestFirstOrderIsTheLimitOfAFormulaOverItsScale(t *testing.T) {
	for formula, wantOK := range map[string]bool{
		"2*x*y/(x + 3*y) - x^2 + z*y": true, "x*y^2/(x^2 + y^2)*exp(-x - z)": true, "x*y/(1 + x)": true, "y - x*z/(z + x)": true,
		"(1 - exp(-x))*y/(x + y)": false, "x^0.5 + y": false, "min(x, y)": false,
	} {
		f := fixture.Written(t, "x' = "+formula+"; y' = 0; z' = 0", "x = 1; y = 1; z = 1").System().Drift[0]
		part, ok := firstOrder(f, system.Every(2).Zeros())
		if ok != wantOK {
			t.Errorf("%s: ok is %v", formula, ok)
		}
		if !ok {
			continue
		}
		const scale = 1e-9
		got := expr.Compile(part).Machine(nil).Eval(0, []float64{0.3, 0.7, 2}, nil)[0]
		want := expr.Compile(f).Machine(nil).Eval(0, []float64{0.3 * scale, 0.7 * scale, 2}, nil)[0] / scale
		if !(math.Abs(got-want) < 1e-8) {
			t.Errorf("%s: %g, want %g", formula, got, want)
		}
	}
}
