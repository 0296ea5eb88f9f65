package season

import (
	"math"
	"testing"

	"trophic/sim/internal/clock"
)

func TestTheCommonPeriodIsTheLeastMultipleOfAll(t *testing.T) {
	for text, want := range map[string]clock.Periods{
		"mod(t, 2) + mod(t, 6)":           {Shortest: 2, Longest: 6, Common: 6},
		"mod(t, 4) + mod(t, 6)":           {Shortest: 4, Longest: 6, Common: 12},
		"sin(2*pi*t/3)*cos(2*pi*t/5)":     {Shortest: 3, Longest: 5, Common: 15},
		"mod(t, 1) + sin(2*pi*t/sqrt(2))": {Shortest: 1, Longest: math.Sqrt2},
	} {
		got := clock.New(formula(t, text)).Periods([]float64{0})
		if !(math.Abs(got.Shortest-want.Shortest)+math.Abs(got.Longest-want.Longest)+math.Abs(got.Common-want.Common) < 1e-12) {
			t.Errorf("%s has the periods %+v, want %+v", text, got, want)
		}
	}
}
