package model_test

import (
	"testing"

	"trophic/sim/internal/fixture"
	"trophic/sim/model"
)

func TestScenariosThatDifferInAnythingAreNotEqual(t *testing.T) {
	s := fixture.Written(t, "x' = -k*x", "x = 1", "[parameters]", "k = 1")
	if !s.Equal(s.WithParam(0, 1).WithInit(0, 1)) {
		t.Error("a copy is not equal")
	}
	for name, change := range map[string]func(*model.Scenario){
		"Model": func(o *model.Scenario) {
			o.Model = fixture.Written(t, "x' = k*x", "x = 1", "[parameters]", "k = 1").Model
		},
		"Preset": func(o *model.Scenario) { o.Preset = "other" },
		"Params": func(o *model.Scenario) { o.Params = []float64{2} },
		"Init":   func(o *model.Scenario) { o.Init = []float64{2} },
		"TEnd":   func(o *model.Scenario) { o.TEnd++ },
		"Dt":     func(o *model.Scenario) { o.Dt++ },
		"Seed":   func(o *model.Scenario) { o.Seed++ },
		"Method": func(o *model.Scenario) { o.Method = model.Euler },
	} {
		other := s
		change(&other)
		if s.Equal(other) {
			t.Errorf("a change of %s goes unseen", name)
		}
	}
}

func TestNoiseOnEitherSideOfASwitchCounts(t *testing.T) {
	s := fixture.Written(t, "dx = -x dt + if(x < 1, a*x, b*x) dW", "x = 1", "[parameters]", "a = 0", "b = 0")
	for _, c := range []struct {
		a, b float64
		want bool
	}{{0, 0, false}, {1, 0, true}, {0, 1, true}} {
		if got := s.WithParam(0, c.a).WithParam(1, c.b).Noisy(); got != c.want {
			t.Errorf("with a = %g and b = %g, Noisy is %v", c.a, c.b, got)
		}
	}
}
