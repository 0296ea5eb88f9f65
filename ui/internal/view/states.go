package view

import (
	"math"
	"slices"

	"trophic/sim/analyze"
	"trophic/sim/model"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/naming"
	"trophic/ui/internal/scene"
)

// mostPanels is how many states a figure shows when none is chosen.
const mostPanels = 6

// WithFates lists the states that have a fate: those that keep their sign by themselves, and
// those that others feed. In a table, the columns of the second sort come after all others.
func WithFates(s model.Scenario) (populations, fed []int) {
	for i := range s.Init {
		if s.IsPopulation(i) {
			populations = append(populations, i)
		} else if analyze.HasFate(s, i) {
			fed = append(fed, i)
		}
	}
	return populations, fed
}

func (j job) hasFate(state int) bool { return analyze.HasFate(j.Scenario, state) }

// populations lists the states that have a fate.
func (j job) populations() []int {
	return slices.DeleteFunc(j.states(), func(i int) bool { return !j.hasFate(i) })
}

func (j job) states() []int { return lists.Indices(len(j.Model.States)) }

// choose is the state that the user chose, or as many of the first candidates
// as have room, in the model's order, with a note if that is not all.
func (j job) choose(candidates []int, room int) (shown []int, notes []string) {
	if i := j.Model.StateIndex(j.options.Species); i >= 0 {
		return []int{i}, nil
	}
	n := min(max(room, 1), mostPanels, len(candidates))
	if n < len(candidates) {
		notes = []string{"Not shown: " + naming.States(j.Model, slices.Sorted(slices.Values(candidates[n:]))) + "."}
	}
	return slices.Sorted(slices.Values(candidates[:n])), notes
}

func (j job) logarithmic(state int) bool { return j.options.Log && j.hasFate(state) }

// stateAxis shows a state from lo to hi, with a little room and round ends. On a
// log scale, lo and hi are logarithms.
func (j job) stateAxis(state int, lo, hi float64) scene.Axis {
	if j.logarithmic(state) {
		return scene.Axis{Label: j.label(j.Model.States[state]), Min: lo, Max: hi, Log: true}.Rounded()
	}
	room := headroom * (hi - lo)
	axis := scene.Axis{Label: j.label(j.Model.States[state]), Min: lo - room, Max: hi + room}
	if j.hasFate(state) && lo >= 0 {
		axis.Min = max(axis.Min, 0)
	}
	return axis.Rounded()
}

// statePanel is a panel with a state upwards, named in full however low it is.
func (j job) statePanel(state int, y scene.Axis) scene.Panel {
	v := j.Model.States[state]
	y.Label = j.label(v)
	if j.print {
		return scene.Panel{Y: y}
	}
	y.Label = v.Symbol
	return scene.Panel{Y: y, Title: v.About}
}

// noiseAdvice is a sentence, after a space, on how to turn noise on.
func (j job) noiseAdvice() string {
	if i := slices.IndexFunc(j.Model.Params, func(p model.Variable) bool { return p.Noise }); i >= 0 {
		return " Raise " + j.Model.Params[i].Symbol + "."
	}
	return ""
}

// nearlyHalf is the tail that leaves bulk only the median.
const nearlyHalf = 0.499

// bulk is the range of the finite values without a share of them at each end,
// or +Inf and -Inf if there are none.
func bulk(values []float64, tail float64) (lo, hi float64) {
	const enough = 4096 // values to judge by
	var sorted []float64
	for i := 0; i < len(values); i += len(values)/enough | 1 {
		if v := values[i]; scene.Finite(v) {
			sorted = append(sorted, v)
		}
	}
	if len(sorted) == 0 {
		return math.Inf(1), math.Inf(-1)
	}
	slices.Sort(sorted)
	skip := int(tail * float64(len(sorted)))
	return sorted[skip], sorted[len(sorted)-1-skip]
}
