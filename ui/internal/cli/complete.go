package cli

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"trophic/presets"
	"trophic/sim/model"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/target"
)

func completeTarget(_ *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	var found []cobra.Completion
	for _, m := range presets.All() {
		found = append(found, cobra.CompletionWithDesc(m.Name, m.Title))
		for _, p := range m.Presets {
			if strings.HasPrefix(typed, m.Name) {
				found = append(found, cobra.CompletionWithDesc(m.Name+"/"+p.Name, p.About))
			}
		}
	}
	found = slices.DeleteFunc(found, func(c cobra.Completion) bool { return !strings.HasPrefix(c, typed) })
	if len(found) == 0 {
		return []cobra.Completion{"toml", "ode"}, cobra.ShellCompDirectiveFilterFileExt
	}
	files, _ := filepath.Glob(typed + "*") // a bad pattern matches nothing
	return append(found, slices.DeleteFunc(files, func(f string) bool { return !target.IsModelFile(f) })...), cobra.ShellCompDirectiveNoFileComp
}

// completeFlags offers names for those of these flags that cmd has.
func completeFlags(cmd *cobra.Command) {
	params := completeVariables(func(m *model.Model) []model.Variable { return m.Params })
	states := completeVariables(func(m *model.Model) []model.Variable { return m.States })
	both := completeVariables(func(m *model.Model) []model.Variable { return slices.Concat(m.Params, m.States) })
	if cmd.Name() == "bifurcations" {
		both = params // a start is no axis of it
	}
	for name, complete := range map[string]cobra.CompletionFunc{
		"set": params, "init": states, "expect": states, "hold": states, "x": both, "y": both,
		"method": cobra.FixedCompletions(model.Methods(), cobra.ShellCompDirectiveNoFileComp),
		"view":   cobra.FixedCompletions(model.Views(), cobra.ShellCompDirectiveNoFileComp),
		"from": func(cmd *cobra.Command, _ []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
			return completeTarget(cmd, nil, typed)
		},
	} {
		_ = cmd.RegisterFlagCompletionFunc(name, complete) // it fails only for a flag that cmd lacks
	}
}

func completeVariables(of func(*model.Model) []model.Variable) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, _ string) (found []cobra.Completion, _ cobra.ShellCompDirective) {
		if t, err := target.Open(append(args, "")[0]); err == nil {
			found = lists.Convert(of(t.Scenario.Model), func(v model.Variable) string { return cobra.CompletionWithDesc(v.Name+"=", v.About) })
		}
		return found, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
	}
}
