package naming

import (
	"fmt"
	"slices"

	"trophic/sim/analyze"
	"trophic/sim/model"
	"trophic/ui/internal/cell"
)

// Simulated is the word for a fate that is not proved.
const Simulated = "simulated"

// FateHeading heads a column of fates: "exact" only if all that are decided are proved. If only
// some are, mixed is true, and each one that is not must say so itself.
func FateHeading(all []analyze.Species) (heading string, mixed bool) {
	proved := slices.ContainsFunc(all, func(s analyze.Species) bool { return s.Proved && s.Fate != model.Undecided })
	switch simulated := slices.ContainsFunc(all, BySimulation); {
	case proved == simulated:
		return "fate", proved
	case proved:
		return "exact", false
	}
	return Simulated, false
}

// BySimulation reports whether a fate is decided, but not proved.
func BySimulation(s analyze.Species) bool { return !s.Proved && s.Fate != model.Undecided }

// Reproduction has a sentence for each group that has an R₀. In a large web they would bury the rest, so there a single species gets none.
func Reproduction(m *model.Model, all []analyze.Species) (sentences []string) {
	const mostSpecies = 8
	noise := ""
	if slices.ContainsFunc(m.Params, func(p model.Variable) bool { return p.Noise }) {
		noise = " without noise"
	}
	for _, s := range all {
		if len(s.Group) == 0 || !s.R0.Known() || s.NewTerms == "" || len(s.Group) == 1 && len(all) > mostSpecies {
			continue
		}
		sentence := fmt.Sprintf("R₀ = %s for %s%s, counting %s as births or new cases.", cell.Number(s.R0.Value, 4), States(m, s.Group), noise, s.NewTerms)
		if !slices.Contains(sentences, sentence) {
			sentences = append(sentences, sentence)
		}
	}
	return sentences
}
