package view

import (
	"fmt"
	"math"
	"unicode/utf8"

	"trophic/sim/live"
	"trophic/ui/internal/cell"
)

// labels name the curves. In a terminal they carry the present values, at a fixed width so
// that the legend stands still. To keep to one line they lose the values first, and then their words.
func (c TimeChart) labels(path *live.Snapshot) (labels []string) {
	const swatchWidth = 4 // columns that a legend's entry takes besides its text
	states := path.Scenario.Model.States
	others := 0 // columns of the other entries
	for _, overlay := range path.Overlays {
		others += swatchWidth + utf8.RuneCountInString(overlay.Label)
	}
	if len(path.Sliding) > 0 {
		others += swatchWidth + len("sliding")
	}
	for _, form := range [...]struct{ words, value bool }{{true, true}, {true, false}, {false, true}, {false, false}} {
		width := others
		labels = nil
		for i, state := range states[:min(len(states), mostCurves)] {
			label := state.Symbol
			if form.words && state.About != "" {
				label += " " + state.About
			}
			width += swatchWidth + utf8.RuneCountInString(label)
			if form.value && !c.inPrint() {
				label += fmt.Sprintf(" %-7s", presentValue(path.Trace, i))
				width += len(" 0.00123")
			}
			labels = append(labels, label)
		}
		if c.inPrint() || width <= c.LegendWidth {
			break
		}
	}
	return labels
}

func presentValue(trace live.Trace, state int) string {
	const tiny = 1e-3 // below this, three digits and an exponent overflow the legend's field
	value, log := trace.Last(state)
	switch {
	case math.Abs(value) >= tiny:
		return cell.Number(value, 3)
	case value < 0:
		return cell.Number(value, 1)
	}
	return cell.NumberFromLog(log, 1)
}
