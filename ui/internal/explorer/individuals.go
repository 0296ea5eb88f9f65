package explorer

import (
	"math"

	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/sliders"
	"trophic/ui/internal/lists"
)

func (a *app) showsIndividuals() bool { return a.setup.Scenario.Method == model.Individuals }

// toggleIndividuals goes between a model's rate equations and its chain of whole individuals.
func (a *app) toggleIndividuals() {
	s := a.setup.Scenario
	switch {
	case !a.model.Reacts():
		a.say(cell.Dim, "Individuals need reactions, such as X -> 2 X : b*X. This model has none.")
	case a.showsIndividuals():
		s.Method = model.Auto
		a.change(s)
		a.say(cell.Accent, "The rate equations: no chance, and fractions of individuals.")
	default:
		s.Method, s.Init = model.Individuals, lists.Convert(s.Init, math.Round)
		a.change(s)
		a.say(cell.Accent, "Whole individuals, from the nearest whole start. Press n for another path.")
	}
}

// whole rounds a start's new value away from its old one, so that the smallest nudge adds an individual.
func (a *app) whole(s sliders.Slider, value float64) float64 {
	old := s.In(a.setup.Scenario)
	if !s.Start || !a.showsIndividuals() {
		return value
	}
	rounded := math.Floor(value)
	if value > old {
		rounded = math.Ceil(value)
	}
	if s.Check(rounded) != nil || rounded < 0 {
		return old
	}
	return rounded
}
