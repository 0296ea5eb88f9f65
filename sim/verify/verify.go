// Package verify holds a model's file to account: it recomputes what the paper
// printed and what the corrections and lessons assert, simulates each example,
// and searches for counterexamples to the theorems.
package verify

import (
	"context"
	"fmt"
	"slices"

	"trophic/sim/analyze"
	"trophic/sim/model"
	"trophic/sim/work"
)

// Status is how a statement fared.
type Status string

// The statuses.
const (
	Agrees       Status = "agrees"
	Corrected    Status = "corrected" // it differs, and a correction that was itself confirmed says why
	Differs      Status = "differs"   // and nothing explains it
	Inconclusive Status = "inconclusive"
)

// Check is one statement beside what was found.
type Check struct {
	Subject    string `json:"subject"` // a formula, a condition, "theorem 3.1" or a species
	Stated     string `json:"stated"`
	Found      string `json:"found"`
	Status     Status `json:"status"`
	Correction string `json:"correction,omitempty"` // its id, if Status is Corrected
}

// Example is one preset, replayed.
type Example struct {
	Preset string `json:"preset"` // empty for a model without presets
	About  string `json:"about"`
	// Printed has what the paper says, against what is computed. Each theorem that
	// holds here and is wrong has an entry too.
	Printed []Check `json:"printed"`
	// Simulated has each species' computed fate, against what paths do.
	Simulated []Check `json:"simulated"`
	Run       string  `json:"run"` // the size of the simulation, in words
}

// Correction is one of the file's corrections, recomputed. One without facts is a
// misprint that leaves nothing to compute.
type Correction struct {
	ID    string `json:"id"`
	Text  string `json:"text"`
	Facts []Fact `json:"facts"`
}

// confirmed reports whether all its facts are.
func (c Correction) confirmed() bool {
	return !slices.ContainsFunc(c.Facts, func(f Fact) bool { return !f.confirmed() })
}

// Report is a model's examples and corrections.
type Report struct {
	Examples    []Example    `json:"examples"`
	Corrections []Correction `json:"corrections"`
	Tested      int          `json:"tested"` // the checks that were not inconclusive
}

func (r Report) conclusive() (count int) {
	var checks []Check
	for _, example := range r.Examples {
		checks = slices.Concat(checks, example.Printed, example.Simulated)
	}
	for _, correction := range r.Corrections {
		for _, fact := range correction.Facts {
			checks = append(checks, fact.Checks...)
		}
	}
	return len(slices.DeleteFunc(checks, func(c Check) bool { return c.Status == Inconclusive }))
}

// Unexplained counts the differences that no correction explains, and the corrections that were not confirmed.
func (r Report) Unexplained() (count int) {
	for _, example := range r.Examples {
		for _, check := range slices.Concat(example.Printed, example.Simulated) {
			if check.Status == Differs {
				count++
			}
		}
	}
	for _, correction := range r.Corrections {
		if !correction.confirmed() {
			count++
		}
	}
	return count
}

// Examples recomputes the model's corrections, and replays the named presets, or all if none is named.
func Examples(ctx context.Context, m *model.Model, presets ...string) (Report, error) {
	if _, err := m.Scenario(""); err != nil {
		return Report{}, err
	}
	if len(presets) == 0 {
		for _, p := range m.Presets {
			presets = append(presets, p.Name)
		}
	}
	if len(presets) == 0 {
		presets = []string{""}
	}
	r := Report{Examples: make([]Example, len(presets)), Corrections: make([]Correction, len(m.Corrections))}
	err := work.Each(ctx, len(m.Corrections), func(i int) (err error) {
		r.Corrections[i], err = recompute(ctx, m, m.Corrections[i])
		return err
	})
	if err != nil {
		return Report{}, err
	}
	err = work.Each(ctx, len(presets), func(i int) (err error) {
		r.Examples[i], err = replay(ctx, m, presets[i], r.Corrections)
		return err
	})
	r.Tested = r.conclusive()
	return r, err
}

func recompute(ctx context.Context, m *model.Model, c model.Correction) (Correction, error) {
	result := Correction{ID: c.ID, Text: c.Text}
	for _, stated := range c.Facts {
		fact, err := TestFact(ctx, m, stated)
		if err != nil {
			return result, fmt.Errorf("correction %s: %w", c.ID, err)
		}
		result.Facts = append(result.Facts, fact)
	}
	return result, nil
}

func replay(ctx context.Context, m *model.Model, preset string, corrections []Correction) (Example, error) {
	s, err := m.Scenario(preset)
	if err != nil {
		return Example{}, err
	}
	report, err := analyze.Check(ctx, s, analyze.Thorough)
	if err != nil {
		return Example{}, err
	}
	j := judge{s, report}
	example := Example{Preset: preset, About: s.Origin().About}
	explain := func(check Check, id string) {
		if check.Status == Differs && slices.ContainsFunc(corrections, func(c Correction) bool { return c.ID == id && c.confirmed() }) {
			check.Status, check.Correction = Corrected, id
		}
		example.Printed = append(example.Printed, check)
	}
	for _, printed := range s.Origin().Printed {
		checks, err := j.printed(ctx, printed)
		if err != nil {
			return Example{}, err
		}
		for _, check := range checks {
			explain(check, printed.Correction)
		}
	}
	for _, theorem := range report.Theorems {
		fateless := slices.ContainsFunc(theorem.Claims, func(c model.Claim) bool { return !analyze.HasFate(s, c.State) })
		if theorem.Contradicted || fateless && theorem.Holds == analyze.Holds {
			explain(j.claims(theorem), refutation(m, theorem.ID))
		}
	}
	example.Simulated, example.Run, err = simulate(ctx, s, report.Species)
	return example, err
}

// refutation is the id of the correction that shows a theorem to be wrong, or empty.
func refutation(m *model.Model, theorem string) string {
	for _, c := range m.Corrections {
		if slices.ContainsFunc(c.Facts, func(f model.Fact) bool { return slices.Contains(f.Wrong, theorem) }) {
			return c.ID
		}
	}
	return ""
}
