package model

import (
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/syntax"
)

// isMap reports whether the states' lines are a map's. They cannot be so in part.
func isMap(stateLines []line, values []expr.Expr) (bool, error) {
	first := slices.IndexFunc(stateLines, func(l line) bool { return l.Form == syntax.Step })
	if first < 0 {
		return false, nil
	}
	for i, l := range stateLines {
		switch {
		case l.Form != syntax.Step:
			return true, syntax.Errorf(l.Offset, "%s moves in whole steps, so all states must: write %s(t+1) = …; for resets of a flow, use [[events]]",
				stateLines[first].state.Name, l.state.Name)
		case values[i].Uses(expr.OnPast):
			return true, syntax.Errorf(l.Offset, "a map has no delays; keep the past in a state, as in y(t+1) = %s", l.state.Name)
		case hasDifferential(values[i]):
			return true, syntax.Errorf(l.Offset, "a map has no dt or dW; for noise, use a draw such as normal(0, sigma)")
		}
	}
	return true, nil
}

// IsMap reports whether the model moves in whole steps of time, as x(t+1) = … does.
func (m *Model) IsMap() bool { return m.system.IsMap() }
