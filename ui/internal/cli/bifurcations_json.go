package cli

import (
	"strings"

	"trophic/sim/branch"
	"trophic/sim/model"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/naming"
)

type bifurcationsJSON struct {
	Model      string            `json:"model"`
	Preset     string            `json:"preset"`
	Parameters map[string]number `json:"parameters"`
	From       map[string]number `json:"from"`
	To         map[string]number `json:"to"`
	Scope      string            `json:"scope,omitempty"`
	Complete   bool              `json:"complete"`
	Points     []bifurcationJSON `json:"points"`
	Curves     []locusJSON       `json:"curves,omitzero"`
	Gaps       []gapJSON         `json:"gaps"`

	scenario model.Scenario
	axes     []model.Variable
}

type bifurcationJSON struct {
	Kind        string             `json:"kind"`
	At          map[string]number  `json:"at"`
	State       map[string]number  `json:"state"`
	Criticality branch.Criticality `json:"criticality,omitempty"`
	Period      number             `json:"period,omitempty"`
	SaddleNode  bool               `json:"saddle_node,omitempty"`

	name string
}

type locusJSON struct {
	Kind        string              `json:"kind"`
	Criticality branch.Criticality  `json:"criticality,omitempty"`
	At          map[string][]number `json:"at"`
	State       map[string][]number `json:"state"`

	name branch.EventKind
}

type gapJSON struct {
	From   map[string]number `json:"from"`
	To     map[string]number `json:"to"`
	State  map[string]number `json:"state,omitempty"`
	Reason string            `json:"reason"`
}

func newBifurcationsJSON(s model.Scenario, ranges []branch.Range) *bifurcationsJSON {
	b := &bifurcationsJSON{
		Model: s.Model.Name, Preset: s.Preset, Parameters: naming.Values[number](s.Model.Params, s.Params),
		Points: []bifurcationJSON{}, Gaps: []gapJSON{}, scenario: s,
	}
	b.axes = lists.Convert(ranges, func(r branch.Range) model.Variable { return s.Model.Params[r.Param] })
	b.From = b.at(lists.Convert(ranges, func(r branch.Range) float64 { return r.Lo })...)
	b.To = b.at(lists.Convert(ranges, func(r branch.Range) float64 { return r.Hi })...)
	for _, axis := range b.axes {
		delete(b.Parameters, axis.Name)
	}
	return b
}

func (b *bifurcationsJSON) at(values ...float64) map[string]number {
	return naming.Values[number](b.axes, values)
}

func (b *bifurcationsJSON) state(point []float64) map[string]number {
	return naming.Values[number](b.scenario.Model.States[:len(point)], point)
}

// kindKey is a bifurcation's name for programs, as in "boundary-equilibrium".
func kindKey(kind branch.EventKind) string {
	return strings.ToLower(strings.ReplaceAll(string(kind), " ", "-"))
}

func (b *bifurcationsJSON) addDiagram(d branch.Diagram) {
	b.Complete, b.Scope = d.Complete(), d.Scope
	for _, e := range d.Events {
		if e.Kind == branch.Homoclinic {
			e.Period = 0 // it is infinite, and left out
		}
		b.Points = append(b.Points, bifurcationJSON{kindKey(e.Kind), b.at(e.Param), b.state(e.Point), e.Criticality, number(e.Period), e.SaddleNode, naming.Point(e)})
	}
	for _, g := range d.Gaps {
		b.Gaps = append(b.Gaps, gapJSON{b.at(g.Lo), b.at(g.Hi), b.state(g.Point), g.Reason})
	}
}

func (b *bifurcationsJSON) addPlane(p branch.Plane) {
	b.Complete, b.Curves = p.Complete(), []locusJSON{}
	for _, e := range p.Events {
		b.Points = append(b.Points, bifurcationJSON{Kind: kindKey(e.Kind), At: b.at(e.X, e.Y), State: b.state(e.Point), name: string(e.Kind)})
	}
	numbers := func(values []float64) []number {
		return lists.Convert(values, func(v float64) number { return number(v) })
	}
	for _, l := range p.Loci {
		at, state := map[string][]number{b.axes[0].Name: numbers(l.X), b.axes[1].Name: numbers(l.Y)}, map[string][]number{}
		for i, v := range b.scenario.Model.States {
			state[v.Name] = lists.Convert(l.Points, func(point []float64) number { return number(point[i]) })
		}
		b.Curves = append(b.Curves, locusJSON{kindKey(l.Kind), l.Criticality, at, state, l.Kind})
	}
	for _, g := range p.Gaps {
		b.Gaps = append(b.Gaps, gapJSON{b.at(g.X[0], g.Y[0]), b.at(g.X[1], g.Y[1]), b.state(g.Point), g.Reason})
	}
}
