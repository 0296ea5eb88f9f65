package season

import (
	"math"
	"testing"
)

func TestTheCommonPeriodIsTheLeastMultipleOfAll(t *testing.T) {
	for text, want := range map[string]Periods{
		"mod(t, 2) + mod(t, 6)":           {2, 6, 6},
		"mod(t, 4) + mod(t, 6)":           {4, 6, 12},
		"sin(2*pi*t/3)*cos(2*pi*t/5)":     {3, 5, 15},
		"mod(t, 1) + sin(2*pi*t/sqrt(2))": {1, math.Sqrt2, 0},
	} {
		got := NewClock(formula(t, text)).Periods([]float64{0})
		if !(math.Abs(got.Shortest-want.Shortest)+math.Abs(got.Longest-want.Longest)+math.Abs(got.Common-want.Common) < 1e-12) {
			t.Errorf("%s has the periods %+v, want %+v", text, got, want)
		}
	}
}
