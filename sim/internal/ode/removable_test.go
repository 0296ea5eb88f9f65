package ode

import (
	"math"
	"strings"
	"testing"
)

func TestSwitchesReadRemovableSingularities(t *testing.T) {
	const ghk = "g = V/(exp(V/13) - 1); V' = 10; "
	checkPaths(t, []pathCase{
		{name: "passing", equations: ghk + "y' = heav(g - 1e-3)", from: values{-20, 0}, time: 4, want: values{20, 4}},
		{name: "at another switch", equations: ghk + "y' = heav(g - 1e-3)*heav(V)", from: values{-20, 0}, time: 4, want: values{20, 2}},
		{name: "from the start", equations: ghk + "y' = heav(g - 1e-3)", from: values{0, 0}, time: 2, want: values{20, 2}},
		{name: "at rest", equations: "V' = 0; y' = heav((V + 40)/(1 - exp(-(V + 40)/10)) - 9)", from: values{-40, 0}, time: 2, want: values{-40, 2}},
		{name: "0 but for rounding", equations: "V' = 0; g = V/(exp(V) - 1); y' = g*heav(g - 0.5)", from: values{1e-17, 0}, time: 2, want: values{0, 2}},
		{name: "in time", equations: "y' = heav(sin(t - 1)/(t - 1))", from: values{0}, time: 2, want: values{2}},
		{name: "a pole is a crossing", equations: "V' = 1; y' = heav(1/(exp(V) - 1))", from: values{-1, 0}, time: 3, want: values{2, 2}},
	})
}

func TestPowersThatAreParametersReachZero(t *testing.T) {
	for _, equations := range []string{"x' = -x^p; y' = x^p", "x' = -q*x^(p - 1)*x; y' = 2*x^(p - 1)*q*x"} {
		for _, p := range []float64{0.2, 0.5, 0.9, 0.97, 1.5} {
			s := New(load(t, equations), values{p, 1}, 0, values{1, 0})
			for _, time := range []float64{1, 40} {
				advance(t, s, time)
				want := math.Pow(max(1-(1-p)*time, 0), 1/(1-p))
				taken := s.State()[1] / float64(1+strings.Count(equations, "2*"))
				if x := s.State()[0]; math.Abs(x-want) > 1e-9*want || math.Abs(taken+want-1) > 1e-9 {
					t.Errorf("%s with p = %v: %v at t = %v, want x = %v", equations, p, s.State(), time, want)
				}
			}
		}
	}
}

func TestAStockThatRunsOutIsNotSaidToGrow(t *testing.T) {
	for from, want := range map[float64]string{1: "below 0 at t = 0.785398", -1: "x falls without bound"} {
		err := start(t, "x' = -1 - x^2", from).Advance(t.Context(), 10)
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "stock") != (from > 0) {
			t.Errorf("from %v: %v", from, err)
		}
	}
}
