package verify

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"trophic/sim/analyze"
	"trophic/sim/model"
)

// Fact is what a correction or a lesson asserts, recomputed.
type Fact struct {
	Where  string  `json:"where"` // the preset and settings, in words
	Checks []Check `json:"checks"`
}

// confirmed reports whether every check agrees. An inconclusive one confirms nothing.
func (f Fact) confirmed() bool {
	return !slices.ContainsFunc(f.Checks, func(c Check) bool { return c.Status != Agrees })
}

// TestFact recomputes a fact of the model: at full effort, unless it is confirmed without any.
func TestFact(ctx context.Context, m *model.Model, stated model.Fact) (Fact, error) {
	fact, err := testFact(ctx, m, stated, analyze.Quick)
	if err != nil || fact.confirmed() {
		return fact, err
	}
	return testFact(ctx, m, stated, analyze.Full)
}

func testFact(ctx context.Context, m *model.Model, stated model.Fact, effort analyze.Effort) (Fact, error) {
	s, err := m.Scenario(stated.Preset)
	if err != nil {
		return Fact{}, err
	}
	j := judge{scenario: s.Apply(stated.Set)}
	if len(stated.Fates)+len(stated.Holds)+len(stated.Fails)+len(stated.Wrong) > 0 {
		j.report, err = analyze.Check(ctx, j.scenario, effort)
		if err != nil {
			return Fact{}, err
		}
	}
	fact := Fact{Where: where(s.Preset, stated.Set)}
	for _, id := range stated.Holds {
		fact.Checks = append(fact.Checks, j.theorem(id, analyze.Holds))
	}
	for _, id := range stated.Fails {
		fact.Checks = append(fact.Checks, j.theorem(id, analyze.Fails))
	}
	for _, id := range stated.Wrong {
		fact.Checks = append(fact.Checks, j.wrong(id))
	}
	fact.Checks = append(fact.Checks, j.fates(stated.Fates)...)
	for _, condition := range stated.Conditions {
		check, err := j.condition(ctx, condition, effort)
		if err != nil {
			return Fact{}, err
		}
		fact.Checks = append(fact.Checks, check)
	}
	return fact, nil
}

func where(preset string, settings []model.Setting) string {
	parts := []string{preset}
	if preset == "" {
		parts[0] = "the file's values"
	}
	for _, setting := range settings {
		parts = append(parts, fmt.Sprintf("%s = %g", setting.Name, setting.Value))
	}
	return strings.Join(parts, ", ")
}
