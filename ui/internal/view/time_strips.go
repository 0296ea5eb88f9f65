package view

import (
	"slices"

	"trophic/sim/analyze"
	"trophic/sim/model"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/scene"
)

// Curves is how the time chart arranges its curves. The zero value leaves it to InStrips.
type Curves string

// The arrangements.
const (
	Strips   Curves = "strips"
	Together Curves = "together"
)

func (c Curves) check() error {
	if c != "" && c != Strips && c != Together {
		return model.Unknown("arrangement of curves", string(c), []string{string(Strips), string(Together)})
	}
	return nil
}

// InStrips reports whether each state has a strip of its own in a chart of so many rows of cells.
// Unasked it has where the curves would tangle, since a cell has one colour. That goes by the model
// and the room, and not by the path, so that the chart keeps its shape while a slider moves.
func (o Options) InStrips(preset model.Scenario, rows int) bool {
	const leastRows = 2 // for a strip to show a shape
	states := min(len(preset.Init), mostCurves)
	if o.Curves != "" {
		return o.Curves == Strips && states > 1 && rows > states
	}
	return states > 1 && rows > leastRows*states && (states > 2 || preset.Random() || rows < roomyRows)
}

// groups are the states in each panel.
func (c TimeChart) groups(states int) [][]int {
	if !c.Strips {
		return [][]int{lists.Indices(states)}
	}
	return lists.Convert(lists.Indices(states), func(i int) []int { return []int{i} })
}

func (c TimeChart) guidesOf(group []int) []analyze.Guide {
	return slices.DeleteFunc(slices.Clone(c.Guides), func(g analyze.Guide) bool { return !slices.Contains(group, g.State) })
}

// untagged is a mark for the strips below the first, which names it for all.
func untagged(mark scene.Layer) scene.Layer {
	if moment, ok := mark.(scene.Moment); ok {
		moment.Tag = ""
		return moment
	}
	return mark
}
