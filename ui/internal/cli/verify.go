package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"trophic/presets"
	"trophic/sim/model"
	"trophic/sim/verify"
	"trophic/ui/internal/target"
	"trophic/ui/internal/view"
)

// audit is what verify finds in one model.
type audit struct {
	Model string `json:"model"`
	verify.Report
	Searches []search `json:"searches,omitempty"`

	source *model.Model
}

type search struct {
	Theorem        string          `json:"theorem"`
	Tried          int             `json:"tried"`
	Tested         int             `json:"tested"`
	Counterexample *counterexample `json:"counterexample"`
}

type counterexample struct {
	Command string `json:"command"`
	Claimed string `json:"claimed"`
	Actual  string `json:"actual"`
	Flaw    string `json:"flaw,omitempty"` // the file's own admission
}

func verifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "verify [TARGET]",
		Short: "Replay the papers' examples, and seek counterexamples",
		Long: "Verify sets what a paper printed beside what is computed and what a simulation shows, and\n" +
			"recomputes each known correction. Given a TARGET, it also searches the sliders' ranges for a\n" +
			"counterexample to each theorem. It exits 1 on a fault that the model's file does not explain.\n\n" + targetHelp,
		Example:           "  trophic verify\n  trophic verify food-chain\n  trophic verify mine.toml",
		Args:              optionalTarget,
		ValidArgsFunction: completeTarget,
	}
	out := outputFlags(cmd, plainText, view.JSON)
	workersFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		run := auditPapers
		if len(args) > 0 {
			t, err := open(cmd, args, nil, nil)
			if err != nil {
				return err
			}
			onePreset := strings.HasSuffix(args[0], "/"+t.Scenario.Preset)
			run = func(ctx context.Context) ([]audit, error) { return auditTarget(ctx, t, onePreset) }
		}
		faults := 0
		err := out.write(func(w io.Writer) error {
			audits, err := run(cmd.Context())
			if err != nil {
				return err
			}
			for _, a := range audits {
				faults += a.faults()
			}
			if out.format == view.JSON {
				return writeJSON(w, audits)
			}
			printAudits(newPage(cmd, w), audits, faults)
			return nil
		})
		switch {
		case err != nil || faults == 0:
			return err
		case faults == 1:
			return failed(errors.New("found 1 fault that the model's file does not explain"))
		}
		return failed(fmt.Errorf("found %d faults that the model's file does not explain", faults))
	}
	return cmd
}

func auditPapers(ctx context.Context) (audits []audit, _ error) {
	for _, m := range presets.Papers() {
		report, err := verify.Examples(ctx, m)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", m.Name, err)
		}
		audits = append(audits, audit{Model: m.Name, Report: report, source: m})
	}
	return audits, nil
}

func auditTarget(ctx context.Context, t target.Target, onePreset bool) (_ []audit, err error) {
	m := t.Scenario.Model
	a := audit{Model: m.Name, source: m}
	var only []string
	if onePreset {
		only = []string{t.Scenario.Preset}
	}
	a.Report, err = verify.Examples(ctx, m, only...)
	if err != nil {
		return nil, err
	}
	searches, err := verify.Counterexamples(ctx, t.Scenario)
	for _, s := range searches {
		entry := search{Theorem: s.Theorem, Tried: s.Tried, Tested: s.Tested}
		if s.Found != nil {
			t.Scenario = s.Found.Scenario
			theorem := m.Theorems[slices.IndexFunc(m.Theorems, func(t model.Theorem) bool { return t.ID == s.Theorem })]
			entry.Counterexample = &counterexample{"trophic check " + target.Quote(target.ScenarioArguments(t)), s.Found.Claimed, s.Found.Actual, theorem.Flaw}
		}
		a.Searches = append(a.Searches, entry)
	}
	return []audit{a}, err
}

func (a audit) testedAny() bool {
	return a.Tested > 0 || slices.ContainsFunc(a.Searches, func(s search) bool { return s.Tested > 0 })
}

func (a audit) faults() int {
	faults := a.Unexplained()
	for _, s := range a.Searches {
		if s.Counterexample != nil && s.Counterexample.Flaw == "" {
			faults++
		}
	}
	return faults
}
