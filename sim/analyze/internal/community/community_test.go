package community

import (
	"math"
	"slices"
	"testing"

	"trophic/sim/analyze/internal/number"
	"trophic/sim/analyze/internal/simulate"
	"trophic/sim/internal/fixture"
	"trophic/sim/internal/space"
	"trophic/sim/model"
)

func solverOf(t *testing.T, equations, starts string) *Solver {
	t.Helper()
	s := fixture.Written(t, equations, starts)
	return NewSolver(t.Context(), s.System(), Setting{Start: s.Init, Space: space.Of(s), Seed: 1, Effort: simulate.Full})
}

func TestFounderControlHasTwoEnds(t *testing.T) {
	s := solverOf(t, "x' = x*(1 - x - 2*y)\ny' = y*(1 - y - 3*x)", "x = 1;y = 1")
	rate, among := s.Invasion(1)
	ends := slices.Sorted(slices.Values(s.Ends()))
	if !slices.Equal(ends, []Set{1, 2}) || s.Fate(0).Fate != model.DependsOnStart || rate.Value != -2 || among != 1 {
		t.Errorf("ends %v, rate %+v among %v", ends, rate, among)
	}
}

func TestOnlyARepellingHeteroclinicCycleLetsAllPersist(t *testing.T) {
	// May and Leonard: the boundary cycle attracts if α + β > 2.
	for beta, want := range map[string]model.Fate{"1.2": model.Persists, "1.9": model.Undecided} {
		s := solverOf(t, "b = "+beta+"\ndx = x*(1 - x - 0.5*y - b*z) dt + 0.1*x dW1\n"+
			"dy = y*(1 - y - 0.5*z - b*x) dt + 0.1*y dW2\ndz = z*(1 - z - 0.5*x - b*y) dt + 0.1*z dW3", "x = 1;y = 0.5;z = 0.2")
		if got := s.Fate(0); got.Fate != want {
			t.Errorf("β = %s: %+v", beta, got)
		}
	}
}

func TestARateIsAveragedByTheBestMethodThatApplies(t *testing.T) {
	for _, c := range []struct {
		prey, gain string
		method     number.Method
		rate       float64
	}{
		{"x' = x*(2 - x)", "x", number.LinearAlgebra, 2},
		{"dx = x*(1 - x) dt + 0.8*x dW", "x^2", number.Quadrature, 0.68},
		{"x' = x*(8 - x^3)", "x^2", number.Attractor, 4},
		{"x' = -x", "3 + sin(t)", number.TimeAverage, 3},
	} {
		got, _ := solverOf(t, c.prey+"\ny' = y*("+c.gain+" - y)", "x = 1;y = 1").Invasion(1)
		if got.Method != c.method || math.Abs(got.Value-c.rate) > 1e-6 {
			t.Errorf("%s: %+v", c.prey, got)
		}
	}
}

func TestADyingSpeciesDecaysAtItsRateAmongTheSurvivors(t *testing.T) {
	s := solverOf(t, "x' = x*(1 - x)\ny' = y*(x - 1.25)\nz' = z*(y - 0.5)", "x = 1;y = 1;z = 1")
	if y, z, mean := s.Decay(1).Value, s.Decay(2).Value, s.Mean(0).Value; y != -0.25 || z != -0.5 || mean != 1 {
		t.Errorf("y decays at %g and z at %g, and x has the mean %g", y, z, mean)
	}
}
