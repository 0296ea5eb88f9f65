package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"trophic/sim/analyze"
	"trophic/sim/branch"
	"trophic/sim/model"
	"trophic/sim/phase"
	"trophic/sim/work"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/target"
	"trophic/ui/internal/view"
)

// findings are all that check reports.
type findings struct {
	scenario   model.Scenario
	report     analyze.Report
	equilibria phase.Set
	critical   []analyze.Mark
	attractor  *branch.Attractor // if it was asked for

	allEquilibria bool // however long their list is
}

func checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check TARGET",
		Short: "Give fates, theorems, critical noise and equilibria",
		Long: "Check gives each species' fate beside what the theorems claim, the nearest\n" +
			"critical value of each noise strength, and the equilibria without noise.\n\n" + targetHelp,
		Example: "  trophic check food-chain/example-3\n  trophic check fear --set σ2=1.2 --json\n  trophic check mine.toml --expect y=persists",
		Args:    oneTarget,
	}
	flags, out := takeTarget(cmd), outputFlags(cmd, plainText, view.JSON)
	expect := cmd.Flags().StringArray("expect", nil, "exit 1 unless `STATE=FATE`, or THEOREM=holds, fails or contradicted (repeatable)")
	means := cmd.Flags().Bool("means", false, "also sample the long-run means that have no closed form")
	attractor := cmd.Flags().Bool("attractor", false, "also say whether the path without noise rests, cycles or is chaotic")
	all := cmd.Flags().Bool("all-equilibria", false, "list every equilibrium found, even if there are more than 64")
	workersFlag(cmd)
	cmd.RunE = onTarget(flags, nil, func(t target.Target) error {
		expectations, err := parseExpectations(*expect, t.Scenario.Model)
		if err != nil {
			return err
		}
		warn(cmd, t.Scenario.SeriesWarnings(model.LongestTime)) // fates are about the long run
		f := findings{scenario: t.Scenario, allEquilibria: *all}
		if *attractor {
			f.attractor = new(branch.Attractor)
		}
		err = out.write(func(w io.Writer) error {
			if err := f.find(cmd.Context(), *means); err != nil {
				return err
			}
			if out.format == view.JSON {
				return writeJSON(w, f.json())
			}
			f.print(newPage(cmd, w))
			return nil
		})
		if err != nil {
			return err
		}
		untrue := lists.Convert(expectations, func(e expectation) error { return e.test(f.report) })
		return failed(errors.Join(untrue...))
	})
	return cmd
}

func (f *findings) find(ctx context.Context, means bool) error {
	effort := analyze.Full
	if means {
		effort = analyze.Thorough
	}
	parts := []func() error{
		func() (err error) { f.report, err = analyze.Check(ctx, f.scenario, effort); return err },
		func() (err error) { f.equilibria, err = phase.Equilibria(ctx, f.scenario); return err },
		func() (err error) { f.critical, err = analyze.Critical(ctx, f.scenario, analyze.Full); return err },
	}
	if f.attractor != nil {
		parts = append(parts, func() (err error) { *f.attractor, err = branch.AttractorOf(ctx, f.scenario); return err })
	}
	return work.Each(ctx, len(parts), func(i int) error { return parts[i]() })
}

// expectation is what --expect asks of a state's fate, or else of a theorem.
type expectation struct {
	name, want     string
	state, theorem int
}

func parseExpectations(texts []string, m *model.Model) ([]expectation, error) {
	ids := lists.Convert(m.Theorems, func(t model.Theorem) string { return t.ID })
	var expectations []expectation
	for _, text := range texts {
		name, want, ok := strings.Cut(text, "=")
		e := expectation{name, want, m.StateIndex(name), slices.Index(ids, name)}
		answers := []string{"holds", "fails", "contradicted"}
		if e.state >= 0 {
			answers = []string{string(model.Persists), string(model.Extinct), string(model.DependsOnStart), string(model.Undecided)}
		}
		switch {
		case !ok:
			return nil, fmt.Errorf("--expect %s: write STATE=FATE, as in %s=persists", text, m.States[0].Name)
		case e.state < 0 && e.theorem < 0:
			return nil, fmt.Errorf("--expect %s: %w", text, model.Unknown("state or theorem", name, append(model.Names(m.States), ids...)))
		case !slices.Contains(answers, want):
			return nil, fmt.Errorf("--expect %s: %w", text, model.Unknown("outcome", want, answers))
		}
		expectations = append(expectations, e)
	}
	return expectations, nil
}

func (e expectation) test(report analyze.Report) error {
	got := "no fate, as it can be negative"
	if e.state < 0 {
		theorem := report.Theorems[e.theorem]
		got = map[analyze.Truth]string{analyze.Holds: "holds", analyze.Fails: "fails", analyze.Unknown: "undecided"}[theorem.Holds]
		if theorem.Contradicted && e.want == "contradicted" {
			return nil
		}
	} else if species, ok := report.Of(e.state); ok {
		got = string(species.Fate)
	}
	if got != e.want {
		return fmt.Errorf("expected %s=%s, but found: %s", e.name, e.want, got)
	}
	return nil
}
