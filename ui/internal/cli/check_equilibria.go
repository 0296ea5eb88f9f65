package cli

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"trophic/sim/phase"
)

const (
	longestWholeList = 64 // every community of six species
	nearestListed    = 5  // of a longer list, beside the stable ones
)

// shortList is the equilibria that check gives, and how many it leaves out. Of
// a long list it keeps the stable ones and then the nearest to the start.
func (f findings) shortList() (listed []phase.Equilibrium, omitted int) {
	all := f.equilibria.Points
	if f.allEquilibria || len(all) <= longestWholeList {
		return all, 0
	}
	distance := func(e phase.Equilibrium) (sum float64) {
		for i, x := range f.scenario.Init {
			sum += math.Abs(e.Point[i]-x) / cmp.Or(math.Abs(e.Point[i])+math.Abs(x), 1) // in shares, as states differ in their units
		}
		return sum
	}
	var stable, others []phase.Equilibrium
	for _, e := range slices.SortedStableFunc(slices.Values(all), func(a, b phase.Equilibrium) int { return cmp.Compare(distance(a), distance(b)) }) {
		if e.Stability == phase.Stable && e.Kind != phase.Virtual && len(stable) < longestWholeList {
			stable = append(stable, e)
		} else {
			others = append(others, e)
		}
	}
	listed = slices.Concat(stable, others[:min(len(others), nearestListed)])
	return listed, len(all) - len(listed)
}

// equilibriaNotes say why the list that is given may lack some.
func (f findings) equilibriaNotes(omitted int) (notes []string) {
	if omitted > 0 {
		notes = append(notes, fmt.Sprintf("The stable equilibria come first, then the nearest to the start. Add --all-equilibria for the other %d that were found.", omitted))
	}
	if f.equilibria.Note != "" {
		notes = append(notes, f.equilibria.Note)
	}
	return notes
}
