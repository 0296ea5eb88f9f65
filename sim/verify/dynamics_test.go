package verify_test

import (
	"math"
	"slices"
	"testing"

	"trophic/sim/branch"
	"trophic/sim/internal/fixture"
	"trophic/sim/model"
	"trophic/sim/solve"
)

// What the tours of the models with events, delays, steps and individuals say, and their facts cannot.

func TestTheDelayedChainCyclesPastItsHopfPoint(t *testing.T) {
	s := fixture.Preset(t, "food-chain-shocks/slow-births")
	critical := bifurcationOf(t, s, branch.Hopf, 0, 2).Param
	for share, cycles := range map[float64]bool{0.8: false, 1.2: true} {
		at := s.WithParam(s.Model.ParamIndex("tau"), share*critical)
		gap := math.Abs(stateAt(t, at, 600)[0]-stateAt(t, at, 602)[0]) + math.Abs(stateAt(t, at, 601)[0]-stateAt(t, at, 603)[0])
		if gap > 0.01 != cycles {
			t.Errorf("at %g of the critical delay, x still moves by %g", share, gap)
		}
	}
	if s.Params[s.Model.ParamIndex("tau")] < critical || bifurcationOf(t, s.WithParam(s.Model.ParamIndex("a33"), 0.4), branch.Hopf, 0, 2).Param < critical {
		t.Errorf("the critical delay %g is not where the tour says", critical)
	}
}

func TestHutchinsonHasItsCriticalDelay(t *testing.T) {
	near(t, "the critical delay", bifurcationOf(t, fixture.Preset(t, "hutchinson", fixture.Settings{"r": 0.8}), branch.Hopf, 0, 3).Param, math.Pi/1.6, 1e-7)
}

func TestAnEradicatedPestFallsByItsFloquetMultiplier(t *testing.T) {
	const r, p, q, mu, d, period = 1, 0.6, 0.2, 1.6, 0.4, 4
	eaten := mu * (1 - math.Exp(-d*period)) / (d * (1 - (1-q)*math.Exp(-d*period)))
	s := fixture.Preset(t, "pest-control/eradicated")
	near(t, "the multiplier", stateAt(t, s, 201+period)[0]/stateAt(t, s, 201)[0], (1-p)*math.Exp(r*period-eaten), 1e-5)
}

func TestRickerHasTheCyclesOfItsTour(t *testing.T) {
	for r, period := range map[float64]int{1.98: 1, 2.02: 2, 2.52: 2, 2.53: 4, 2.7: 0, 3.12: 3} {
		s := fixture.Preset(t, "ricker", fixture.Settings{"r": r})
		start := stateAt(t, s, 4000)[0]
		found := 1 + slices.IndexFunc([]float64{1, 2, 3, 4, 5, 6, 7, 8}, func(years float64) bool { return math.Abs(stateAt(t, s, 4000+years)[0]-start) < 1e-8 })
		if found != period || s.Random() {
			t.Errorf("at r = %g the period is %d, not %d, or the path counts as random", r, found, period)
		}
	}
	if !fixture.Preset(t, "ricker/bad-years").Random() {
		t.Error("bad years do not count as random")
	}
}

func TestChanceEndsASmallEpidemic(t *testing.T) {
	for preset, share := range map[string][2]float64{"first-case": {0.46, 0.55}, "classroom": {0.85, 1}, "village": {0, 0.01}} {
		s := fixture.Preset(t, "small-epidemic/"+preset)
		s.Method = model.Individuals
		summary, err := solve.Ensemble(t.Context(), s, solve.EnsembleOptions{Paths: 1024})
		if err != nil {
			t.Fatal(err)
		}
		if lost := summary.States[1].Lost; lost < share[0] || lost > share[1] {
			t.Errorf("%s: the infection is lost on a share %g of the paths", preset, lost)
		}
	}
}
