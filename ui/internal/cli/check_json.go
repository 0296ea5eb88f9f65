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
	Omitted        int                     `json:"equilibria_omitted"`
	Space          []string                `json:"space"`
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
	Fate         model.Fate        `json:"fate"`
	InvasionRate number            `json:"invasion_rate"`
	Stderr       number            `json:"stderr"`
	Method       analyze.Method    `json:"method,omitempty"`
	Mean         number            `json:"mean"`
	MeanStderr   number            `json:"mean_stderr"`
	Why          string            `json:"why,omitempty"`
	Proved       bool              `json:"proved"`
	Group        []string          `json:"group"`
	R0           number            `json:"r0"`
	NewTerms     string            `json:"r0_new_terms,omitempty"`
	LastsFrom    map[string]number `json:"lasts_from,omitempty"`
	LostFrom     map[string]number `json:"lost_from,omitempty"`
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
	listed, omitted := f.shortList()
	c := checkJSON{
		Model: m.Name, Preset: s.Preset, Calculus: m.Calculus,
		Parameters: naming.Values[number](m.Params, s.Params), Initial: naming.Values[number](m.States, s.Init),
		Verdict: f.report.Verdict, Notes: append([]string{}, f.report.Notes...), AllEquilibria: f.equilibria.Complete && omitted == 0,
		Omitted: omitted, Space: append([]string{}, f.report.Space...),
		Quantities: map[string]number{}, QuantityStderr: map[string]number{},
		Species: map[string]speciesJSON{}, Critical: map[string]criticalJSON{},
		Theorems:   lists.Convert(f.report.Theorems, func(t analyze.Theorem) theoremJSON { return theoremToJSON(t, m) }),
		Equilibria: lists.Convert(listed, func(e phase.Equilibrium) equilibriumJSON { return equilibriumToJSON(e, m) }),
	}
	c.Attractor = attractorToJSON(f.attractor)
	for _, q := range f.report.Quantities {
		c.Quantities[q.Name] = number(q.Value)
		if q.Error > 0 {
			c.QuantityStderr[q.Name] = number(q.Error)
		}
	}
	for _, sp := range f.report.Species {
		c.Species[sp.Name] = speciesToJSON(sp, m)
	}
	for _, mark := range f.critical {
		c.Critical[m.Params[mark.Param].Name] = criticalJSON{number(mark.Value), stderr(mark.Estimate), mark.Text}
	}
	c.Notes = append(c.Notes, f.equilibriaNotes(omitted)...)
	return c
}

func speciesToJSON(s analyze.Species, m *model.Model) speciesJSON {
	j := speciesJSON{
		Fate: s.Fate, InvasionRate: number(s.Rate.Value), Stderr: stderr(s.Rate), Method: s.Method, Mean: number(s.Mean.Value), MeanStderr: stderr(s.Mean),
		Why: s.Why, Proved: s.Proved, R0: number(s.R0.Value), NewTerms: s.NewTerms,
	}
	for _, member := range s.Group {
		j.Group = append(j.Group, m.States[member].Name)
	}
	if s.LastsFrom != nil {
		j.LastsFrom = naming.Values[number](m.States, s.LastsFrom)
	}
	if s.LostFrom != nil {
		j.LostFrom = naming.Values[number](m.States, s.LostFrom)
	}
	return j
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
