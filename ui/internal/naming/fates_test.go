package naming

import (
	"testing"

	"trophic/sim/analyze"
	"trophic/sim/model"
)

func TestOnlyProvedFatesAreCalledExact(t *testing.T) {
	proved, simulated, undecided := analyze.Species{Fate: model.Extinct, Proved: true}, analyze.Species{Fate: model.Persists}, analyze.Species{Fate: model.Undecided}
	for _, c := range []struct {
		all     []analyze.Species
		heading string
		mixed   bool
	}{
		{[]analyze.Species{proved, undecided}, "exact", false},
		{[]analyze.Species{simulated, undecided}, "simulated", false},
		{[]analyze.Species{proved, simulated}, "fate", true},
		{[]analyze.Species{undecided}, "fate", false},
	} {
		if heading, mixed := FateHeading(c.all); heading != c.heading || mixed != c.mixed {
			t.Errorf("%+v: %q, mixed %t", c.all, heading, mixed)
		}
	}
}
