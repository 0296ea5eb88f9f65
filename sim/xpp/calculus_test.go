package xpp_test

import (
	"testing"

	"trophic/sim/internal/expr"
	"trophic/sim/xpp"
)

// x′ = x w has no drift in Itô's sense, and the drift x/2 if it is read in Stratonovich's.
func TestOnlyEulersMethodMeansItoNoise(t *testing.T) {
	for method, want := range map[string]float64{"euler": 0, "modeuler": 0.5, "rungekutta": 0.5, "backeul": 0.5} {
		m, err := xpp.Parse("test.ode", []byte("wiener w\nx'=x*w\ninit x=1\n@ meth="+method+"\n"))
		if err != nil {
			t.Fatal(err)
		}
		s := m.Default()
		if got := expr.Compile(m.System().Drift...).Machine(s.Params).Eval(0, s.Init, nil)[0]; got != want {
			t.Errorf("with meth=%s the drift at 1 is %g, want %g", method, got, want)
		}
	}
}
