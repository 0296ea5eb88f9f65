package target

import (
	"cmp"
	"slices"

	"trophic/presets"
	"trophic/sim/model"
)

// The sections of a list of models, in their order.
const (
	papers = iota
	ownModels
	classics
	eventsAndDelays
	stepsAndIndividuals
)

var shelfNames = [...]string{"Papers", "Your models", "Classics", "Pulses, jumps and delays", "Maps and individuals"}

func shelfOf(m *model.Model) int {
	switch system := m.System(); {
	case !IsBuiltIn(m):
		return ownModels
	case slices.Contains(presets.Papers(), m):
		return papers
	case m.IsMap() || m.Reacts():
		return stepsAndIndividuals
	case system.IsHybrid() || len(system.Delays) > 0:
		return eventsAndDelays
	}
	return classics
}

// Shelf names the section of a list in which a model stands.
func Shelf(m *model.Model) string { return shelfNames[shelfOf(m)] }

// Shelved returns the models in the order of their sections.
func Shelved(models []*model.Model) []*model.Model {
	return slices.SortedStableFunc(slices.Values(models), func(m, n *model.Model) int { return cmp.Compare(shelfOf(m), shelfOf(n)) })
}
