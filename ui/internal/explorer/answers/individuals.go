package answers

import (
	"fmt"
	"math"
	"strings"

	"trophic/sim/model"
	"trophic/sim/solve"
	"trophic/ui/internal/cell"
)

// whoseVerdict says that the analysis knows nothing of individuals.
func (a Answers) whoseVerdict() string {
	if a.Scenario.Method == model.Individuals {
		return "Equations: "
	}
	return ""
}

// lossRemarks set what chance does to individuals beside the equations' verdict.
func (a Answers) lossRemarks() []remark {
	s := a.Scenario
	switch {
	case s.Method != model.Individuals:
		return nil
	case a.Losses == nil:
		return []remark{{color: cell.Dim, text: "Individuals can be lost by chance: counting…"}}
	case a.Losses.Err != nil:
		return []remark{{color: cell.Bad, text: "Individuals: " + a.Losses.Err.Error() + "."}}
	}
	var parts []string
	for i, state := range a.Losses.States {
		if lost := state.TimeLost; lost.Share > 0 && s.Init[i] > 0 {
			parts = append(parts, a.symbol(i)+" reaches 0 "+lossText(lost, a.Losses.Paths))
		}
	}
	if parts == nil {
		parts = []string{"none that is present at the start reaches 0"}
	}
	text := fmt.Sprintf("Individuals, %d paths to t = %s: %s.", a.Losses.Paths, cell.Number(s.TEnd, 4), strings.Join(parts, "; "))
	return []remark{{color: cell.Warn, text: text}}
}

func lossText(lost solve.TimeLost, paths int) string {
	if lost.HasMean() {
		return fmt.Sprintf("in all, at a mean time of %s ± %s", cell.Number(lost.Mean, 3), cell.Number(lost.MeanError, 1))
	}
	text := "in " + cell.Percent(lost.Share) + " ± " + cell.Number(100*math.Sqrt(lost.Share*(1-lost.Share)/float64(paths)), 1)
	if lost.HasMedian() {
		text += ", half by t = " + cell.Number(lost.Median, 2)
	}
	return text
}
