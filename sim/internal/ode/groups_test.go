package ode

import (
	"math"
	"testing"
)

func TestGroupsKeepTheirLogarithms(t *testing.T) {
	const stages = "J' = A - 3*J; A' = J - 3*A" // from (1, 0), both tend to e^−2t/2
	half := math.Log(0.5)
	for _, c := range []struct {
		name, equations string
		from            values
		time            float64
		want            values // logarithms of the first states
	}{
		{"stages", stages, values{1, 0}, 1e6, values{half - 2e6, half - 2e6}},
		{"a tiny start with an empty member", stages, values{1e-300, 0}, 20, values{half - 40 - 300*math.Ln10, half - 40 - 300*math.Ln10}},
		{"downstream", "R' = I - 3*R; I' = -I", values{0, 1}, 5000, values{half - 5000, -5000}},
		{"two strains", stages + "; E' = I - 2*E; I' = E - 2*I", values{1, 0, 1, 0}, 3000, values{half - 6000, half - 6000, half - 3000, half - 3000}},
		{"a return", "J' = A - if(t < 1000, 3, -1)*J; A' = J - if(t < 1000, 3, -1)*A", values{1, 0}, 2000, values{half, half}},
		{"in a host that declines", "E' = S*I/(S + E + I) - 3*E; I' = E - 3*I; S' = -S", values{1e-30, 0, 1}, 3000, values{half - 6000 - 30*math.Ln10}},
		{"a saturating response", "J' = 1 - exp(-A) - 3*J; A' = J - 3*A", values{1e-25, 0}, 1000, values{half - 2000 - 25*math.Ln10}},
		{"fed suddenly", "B' = if(t > 3000, A, 0) - 3*B; A' = -A", values{1, 1}, 3020, values{half - 3020}},
		{"fed from a kink on", "B' = max(t - 3000, 0)*A - 3*B; A' = -A", values{1, 1}, 3020, values{math.Log(9.75) - 3020}},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := start(t, c.equations, c.from...)
			s.LimitSteps(20_000)
			for _, share := range []float64{0.4, 1} {
				if err := s.Advance(t.Context(), share*c.time); err != nil {
					t.Fatal(err)
				}
				s.Restart(s.Time(), s.State(), s.Logs())
			}
			t.Log(s.Steps(), "steps")
			for i, want := range c.want {
				if got := s.Logs()[i]; !(math.Abs(got-want) < 1e-6+1e-11*math.Abs(want)) || math.Signbit(s.State()[i]) {
					t.Errorf("state %d is %g with logarithm %.12g, want %.12g", i, s.State()[i], got, want)
				}
			}
		})
	}
}

func TestSmallStatesCanChangeSign(t *testing.T) {
	for _, c := range []struct {
		equations  string
		from       values
		time, want float64
	}{
		{"x' = v - x; v' = -x - v", values{1, 0}, 60, math.Exp(-60) * math.Cos(60)},
		{"x' = (1 - t)*y; y' = 0*y", values{1e-25, 1e-25}, 4, -3e-25},
	} {
		s := start(t, c.equations, c.from...)
		if err := s.Advance(t.Context(), c.time); err != nil || !(math.Abs(s.State()[0]/c.want-1) < 1e-6) {
			t.Errorf("%s: x = %g, want %g (%v)", c.equations, s.State()[0], c.want, err)
		}
	}
}

// The mean fitness is negative, so the level x + y = 1 repels. On it, x/y = e^−t.
func TestTotalOnALevelThatRepels(t *testing.T) {
	s := start(t, "x' = x*(-3 + 3*x + 2*y); y' = y*(-2 + 3*x + 2*y)", 0.5, 0.5)
	for _, end := range []float64{1.5, 40, 2000} {
		if err := s.Advance(t.Context(), end); err != nil {
			t.Fatal(err)
		}
		x, want := s.State(), -end-math.Log1p(math.Exp(-end))
		if math.Abs(x[0]+x[1]-1) > 2e-15 || math.Abs(s.Logs()[0]-want) > 1e-8 {
			t.Errorf("at t = %g: %v with ln x = %.12g, want %.12g", end, x, s.Logs()[0], want)
		}
	}
}
