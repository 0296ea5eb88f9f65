package cli

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"trophic/sim/model"
	"trophic/ui/internal/naming"
	"trophic/ui/internal/target"
)

const targetHelp = `TARGET is a model (fear), a preset (fear/cycles), a .toml or .ode model file, or
saved settings. "trophic list" shows the built-in ones.`

// oneTarget is the Args check of a command that needs a TARGET.
func oneTarget(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return fmt.Errorf(`%s needs a TARGET, as in "%s food-chain"; see "trophic list"`, cmd.Name(), cmd.CommandPath())
	}
	return optionalTarget(cmd, args)
}

func optionalTarget(_ *cobra.Command, args []string) error {
	if len(args) > 1 {
		return fmt.Errorf("unexpected %q after %q; a preset is MODEL/PRESET, and each value needs its own --set", args[1], args[0])
	}
	return nil
}

// takeTarget gives a command the flags that change a scenario, and completion of targets.
func takeTarget(cmd *cobra.Command) *target.Flags {
	flags := &target.Flags{}
	flags.Register(cmd.Flags())
	cmd.ValidArgsFunction = completeTarget
	return flags
}

// open opens the target that args name, applies those flags that are not nil, and prints its file's warnings.
func open(cmd *cobra.Command, args []string, flags *target.Flags, viewFlags *target.ViewFlags) (target.Target, error) {
	t, err := target.Open(append(args, "")[0])
	if err != nil {
		return t, err
	}
	for _, w := range slices.Concat(t.Warnings, t.Scenario.Model.Warnings) {
		fmt.Fprintln(cmd.ErrOrStderr(), &model.Error{File: w.File, Line: w.Line, Column: w.Column, Message: "warning: " + w.Message})
	}
	if flags != nil {
		t.Scenario, err = flags.Apply(t.Scenario)
	}
	if err == nil && viewFlags != nil {
		t.View, err = viewFlags.Apply(t.View, t.Scenario.Model)
	}
	return t, err
}

// onTarget is the RunE of a command that opens its target first.
func onTarget(flags *target.Flags, viewFlags *target.ViewFlags, run func(target.Target) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		t, err := open(cmd, args, flags, viewFlags)
		if err != nil {
			return err
		}
		return run(t)
	}
}

func warn(cmd *cobra.Command, warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), "trophic: warning:", model.Printable(warning))
	}
}

// title names a scenario in a heading.
func title(s model.Scenario) string {
	name := naming.Scenario(s)
	if s.Model.Title != s.Model.Name {
		name += ": " + s.Model.Title
	}
	return name + cite(s.Model.Paper)
}

func cite(p model.Paper) string {
	switch {
	case p.Authors == "":
		return ""
	case p.Year == 0:
		return " (" + p.Authors + ")"
	}
	return fmt.Sprintf(" (%s %d)", p.Authors, p.Year)
}
