package analyze

import (
	"testing"

	"trophic/sim/internal/fixture"
	"trophic/sim/internal/system"
	"trophic/sim/model"
)

func TestATraitThatIsNotHandledLeavesFatesUndecided(t *testing.T) {
	defer func(all system.Traits) { handled = all }(handled)
	handled &^= system.Forced
	for equations, want := range map[string]model.Fate{"x' = x*(1 + sin(t) - x)": model.Undecided, "x' = x*(1 - x)": model.Persists} {
		r, err := Check(t.Context(), fixture.Written(t, equations, "x = 1"), Full)
		if err != nil || r.Species[0].Fate != want || r.Species[0].Rate.Known() != (want == model.Persists) {
			t.Errorf("%s: %+v, %v", equations, r.Species, err)
		}
	}
}
