// Package naming calls a scenario and its parts the same in every command, view and file.
package naming

import (
	"strings"

	"trophic/sim/branch"
	"trophic/sim/model"
	"trophic/ui/internal/lists"
)

// Scenario is MODEL/PRESET, or MODEL alone if s has no preset.
func Scenario(s model.Scenario) string {
	if s.Preset == "" {
		return s.Model.Name
	}
	return s.Model.Name + "/" + s.Preset
}

// Values puts each value under its variable's name.
func Values[Number ~float64](variables []model.Variable, values []float64) map[string]Number {
	named := make(map[string]Number, len(variables))
	for i, v := range variables {
		named[v.Name] = Number(values[i])
	}
	return named
}

// States lists some of a model's states by their symbols.
func States(m *model.Model, states []int) string {
	return lists.Join(states, func(state int) string { return m.States[state].Symbol })
}

// Bifurcation is a bifurcation's name in full, as in "supercritical Hopf".
func Bifurcation(kind branch.EventKind, criticality branch.Criticality) string {
	return strings.TrimSpace(string(criticality) + " " + string(kind))
}

// Point is Bifurcation for a point of a diagram.
func Point(e branch.Event) string {
	if e.SaddleNode {
		return "saddle-node on a cycle"
	}
	return Bifurcation(e.Kind, e.Criticality)
}
