package cli

import (
	"math"

	"trophic/sim/analyze"
	"trophic/sim/model"
	"trophic/sim/phase"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/naming"
)

type checkJSON struct {
	Model          string                  `json:"model"`
	Preset         string                  `json:"preset"`
	Calculus       model.Calculus          `json:"calculus"`
	Parameters     map[string]number       `json:"parameters"`
	Initial        map[string]number       `json:"initial"`
	Verdict        string                  `json:"verdict"`
	Quantities     map[string]number       `json:"quantities"`
	QuantityStderr map[string]number       `json:"quantity_stderr,omitempty"`
	Theorems       []theoremJSON           `json:"theorems"`
	Species        map[string]speciesJSON  `json:"species"`
	Critical       map[string]criticalJSON `json:"critical"`
	Equilibria     []equilibriumJSON       `json:"equilibria"`
	AllEquilibria  bool                    `json:"equilibria_complete"`
	Attractor      *attractorJSON          `json:"attractor,omitempty"`
	Notes          []string                `json:"notes"`
}

type theoremJSON struct {
	ID           string                `json:"id"`
	Holds        *bool                 `json:"holds"`
	Contradicted bool                  `json:"contradicted"`
	Conditions   []conditionJSON       `json:"conditions"`
	Claims       map[string]model.Fate `json:"claims"`
	Why          string                `json:"why,omitempty"`
}

type conditionJSON struct {
	Text   string `json:"text"`
	Left   number `json:"left"`
	Right  number `json:"right"`
	Stderr number `json:"stderr,omitempty"`
	Holds  *bool  `json:"holds"`
}

type speciesJSON struct {
	Fate         model.Fate     `json:"fate"`
	InvasionRate number         `json:"invasion_rate"`
	Stderr       number         `json:"stderr"`
	Method       analyze.Method `json:"method,omitempty"`
	Mean         number         `json:"mean"`
	MeanStderr   number         `json:"mean_stderr"`
	Why          string         `json:"why,omitempty"`
}

type criticalJSON struct {
	Value  number `json:"value"`
	Stderr number `json:"stderr"`
	Text   string `json:"text"`
}

type equilibriumJSON struct {
	Point       map[string]number `json:"point"`
	Kind        phase.Kind        `json:"kind"`
	Stability   *phase.Stability  `json:"stability"`
	Type        string            `json:"type,omitempty"`
	Eigenvalues [][2]number       `json:"eigenvalues"`
}

func (f findings) json() checkJSON {
	s, m := f.scenario, f.scenario.Model
	c := checkJSON{
		Model: m.Name, Preset: s.Preset, Calculus: m.Calculus,
		Parameters: naming.Values[number](m.Params, s.Params), Initial: naming.Values[number](m.States, s.Init),
		Verdict: f.report.Verdict, Notes: append([]string{}, f.report.Notes...), AllEquilibria: f.equilibria.Complete,
		Quantities: map[string]number{}, QuantityStderr: map[string]number{},
		Species: map[string]speciesJSON{}, Critical: map[string]criticalJSON{},
		Theorems:   lists.Convert(f.report.Theorems, func(t analyze.Theorem) theoremJSON { return theoremToJSON(t, m) }),
		Equilibria: lists.Convert(f.equilibria.Points, func(e phase.Equilibrium) equilibriumJSON { return equilibriumToJSON(e, m) }),
	}
	c.Attractor = attractorToJSON(f.attractor)
	for _, q := range f.report.Quantities {
		c.Quantities[q.Name] = number(q.Value)
		if q.Error > 0 {
			c.QuantityStderr[q.Name] = number(q.Error)
		}
	}
	for _, sp := range f.report.Species {
		c.Species[sp.Name] = speciesJSON{sp.Fate, number(sp.Rate.Value), stderr(sp.Rate), sp.Method, number(sp.Mean.Value), stderr(sp.Mean), sp.Why}
	}
	for _, mark := range f.critical {
		c.Critical[m.Params[mark.Param].Name] = criticalJSON{number(mark.Value), stderr(mark.Estimate), mark.Text}
	}
	if f.equilibria.Note != "" {
		c.Notes = append(c.Notes, f.equilibria.Note)
	}
	return c
}

func theoremToJSON(t analyze.Theorem, m *model.Model) theoremJSON {
	conditions := lists.Convert(t.Conditions, func(c analyze.Condition) conditionJSON {
		return conditionJSON{c.Text, number(c.Left.Value), number(c.Right.Value), number(math.Hypot(c.Left.Error, c.Right.Error)), truth(c.Holds)}
	})
	j := theoremJSON{t.ID, truth(t.Holds), t.Contradicted, conditions, map[string]model.Fate{}, t.Why}
	for _, claim := range t.Claims {
		j.Claims[m.States[claim.State].Name] = claim.Fate
	}
	return j
}

func equilibriumToJSON(e phase.Equilibrium, m *model.Model) equilibriumJSON {
	j := equilibriumJSON{Point: naming.Values[number](m.States, e.Point), Kind: e.Kind, Type: string(e.Type)}
	if e.Stability != phase.Undecided {
		j.Stability = &e.Stability
	}
	j.Eigenvalues = lists.Convert(e.Eigenvalues, func(z complex128) [2]number { return [2]number{number(real(z)), number(imag(z))} })
	return j
}

func stderr(e analyze.Estimate) number {
	if !e.Known() {
		return number(math.NaN())
	}
	return number(e.Error)
}

func truth(t analyze.Truth) *bool {
	if t == analyze.Unknown {
		return nil
	}
	return new(t == analyze.Holds)
}
