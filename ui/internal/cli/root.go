// Package cli is trophic's commands. Results go to standard output, and messages
// and progress to standard error.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"trophic/sim/model"
)

// version is set by the release script.
var version string

// Run runs a command line and returns its exit status.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	ctx, stop := untilSignal(ctx)
	defer stop()

	root := exploreCommand()
	root.Version = buildVersion()
	root.SilenceErrors, root.SilenceUsage = true, true
	root.PersistentFlags().Bool("ascii", false, "write only ASCII, for fonts without braille or Greek")
	root.SetFlagErrorFunc(explainFlagError)
	root.AddCommand(listCommand(), checkCommand(), runCommand(), ensembleCommand(), sweepCommand(), bifurcationsCommand(),
		fitCommand(), plotCommand(), verifyCommand(), newCommand(), serveCommand(), benchCommand())
	for _, cmd := range append(root.Commands(), root) {
		cmd.Flags().SortFlags = false
		cmd.Long = reflow(cmd.Long)
		completeFlags(cmd)
	}
	shortenHelp(root)
	root.SetArgs(append([]string{}, args...)) // cobra takes nil for the process's own
	root.SetOut(stdout)
	root.SetErr(stderr)
	return exitStatus(root.ExecuteContext(ctx), stderr)
}

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version
	}
	return "devel"
}

func explainFlagError(cmd *cobra.Command, err error) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		var names []string
		cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
		if nearest := model.Suggest(unknown.GetSpecifiedName(), names); nearest != "" {
			return fmt.Errorf("%w; did you mean --%s?", err, nearest)
		}
	}
	if bad, ok := errors.AsType[*pflag.InvalidValueError](err); ok && bad.GetFlag().Value.Type() == "int" {
		if errors.Is(err, strconv.ErrRange) {
			return fmt.Errorf("--%s: %s is too large", bad.GetFlag().Name, bad.GetValue())
		}
		return fmt.Errorf("--%s must be a whole number in digits, not %q", bad.GetFlag().Name, bad.GetValue())
	}
	return fmt.Errorf("%w; see %s", err, longHelp(cmd))
}
