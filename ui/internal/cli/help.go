package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"trophic/ui/internal/lists"
)

const helpWidth = 80

// commonFlags are those that --help shows, so that it fits an 80×24 window. "trophic help" shows all.
// The commands that are missing here are rare themselves.
var commonFlags = map[string]string{
	"bifurcations": "x y set json",
	"check":        "set init expect attractor json",
	"ensemble":     "paths lost-below set t-end json output",
	"fit":          "data free column log json output",
	"list":         "latex json",
	"new":          "from",
	"plot":         "view x y log set output",
	"run":          "set init seed t-end every output",
	"serve":        "listen present password-file models memory",
	"sweep":        "x y set shard output",
	"verify":       "json",
}

// shortenHelp gives --help a page of its own, and leaves cobra's to the help command.
func shortenHelp(root *cobra.Command) {
	root.SetUsageTemplate(strings.ReplaceAll(root.UsageTemplate(), ".FlagUsages ", fmt.Sprintf(".FlagUsagesWrapped %d ", helpWidth)))
	long := root.HelpFunc()
	root.SetHelpFunc(func(cmd *cobra.Command, args []string) {
		switch asked := cmd.Flags().Changed("help"); {
		case asked && cmd == root:
			printOverview(cmd.OutOrStdout(), root)
		case asked && commonFlags[cmd.Name()] != "":
			printShortHelp(cmd.OutOrStdout(), cmd)
		default:
			long(cmd, args)
		}
	})
}

func printOverview(w io.Writer, root *cobra.Command) {
	fmt.Fprintf(w, "%s.\n\n%s\n\nCommands:\n", root.Short, root.Example)
	for _, cmd := range root.Commands() {
		if commonFlags[cmd.Name()] != "" {
			fmt.Fprintf(w, "  %-*s  %s\n", cmd.NamePadding(), cmd.Name(), cmd.Short)
		}
	}
	fmt.Fprintf(w, "\n\"trophic COMMAND --help\" gives examples. %q has the rest.\n", longHelp(root))
}

func printShortHelp(w io.Writer, cmd *cobra.Command) {
	var common pflag.FlagSet
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if slices.Contains(strings.Fields(commonFlags[cmd.Name()]), f.Name) {
			common.AddFlag(f)
		}
	})
	fmt.Fprintf(w, "%s.\n\nUsage: %s\n\nExamples:\n%s\n\nFlags:\n%s\n", cmd.Short, cmd.UseLine(), cmd.Example, common.FlagUsagesWrapped(helpWidth))
	if strings.Contains(cmd.Use, "TARGET") {
		fmt.Fprintln(w, `TARGET is a name from "trophic list", or a .toml or .ode file.`)
	}
	fmt.Fprintf(w, "%q says more, and has every flag.\n", longHelp(cmd))
}

// longHelp is the command that prints all of cmd's help.
func longHelp(cmd *cobra.Command) string {
	return strings.Replace(cmd.CommandPath(), "trophic", "trophic help", 1)
}

// reflow fits paragraphs to the help's width.
func reflow(text string) string {
	return strings.Join(lists.Convert(strings.Split(text, "\n\n"), func(paragraph string) string {
		// The wrapper would break a flag at its hyphens.
		const unbreakable = "\u2011"
		joined := strings.NewReplacer("\n", " ", "-", unbreakable).Replace(paragraph)
		return strings.ReplaceAll(ansi.Wordwrap(joined, helpWidth, ""), unbreakable, "-")
	}), "\n\n")
}
