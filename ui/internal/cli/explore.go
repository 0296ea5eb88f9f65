package cli

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"trophic/presets"
	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer"
	"trophic/ui/internal/explorer/graphics"
	"trophic/ui/internal/target"
)

const highestFPS = 120 // few screens show more

func exploreCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "trophic [TARGET]",
		Short: "A terminal explorer for population models",
		Long: "Trophic is a terminal explorer for population models. Move a slider, watch species live\n" +
			"or die, and compare what a paper claims with the exact threshold and with the paths.\n" +
			"With no command it opens the explorer, where ? lists the keys.\n\n" + targetHelp,
		Example: `  trophic                           explore; ? lists the keys, g starts a tour
  trophic fear/cycles --view phase  a built-in model, from "trophic list"
  trophic mine.toml --set r=2       your own, from a .toml or .ode file
  trophic --ascii                   if the curves show as boxes`,
		Args: suggestCommand,
	}
	flags := takeTarget(cmd)
	var viewFlags target.ViewFlags
	viewFlags.Register(cmd.Flags())
	var dataFlags target.DataFlags
	dataFlags.Register(cmd.Flags())
	fps := countFlag(cmd, "fps", explorer.DefaultFPS, highestFPS, "draw at most `N` frames a second")
	background := cmd.Flags().String("background", "", "`dark` or light (default: ask the terminal)")
	var pictures graphics.Mode
	cmd.Flags().Var(&pictures, "graphics", graphics.FlagUsage)
	cmd.RunE = onTarget(flags, &viewFlags, withData(cmd, &dataFlags, func(t target.Target) (err error) {
		theme := explorer.DetectTheme(os.Environ(), asciiOnly(cmd))
		switch backgrounds := []string{"dark", "light"}; {
		case *background != "" && !slices.Contains(backgrounds, *background):
			return model.Unknown("background", *background, backgrounds)
		case !hasScreen(cmd):
			return errors.New(`the explorer needs a terminal; in a script or a pipe, use "trophic check" or "trophic run"`)
		case *background != "":
			theme = cell.NewTheme(theme.Profile(), *background == "dark", theme.ASCII())
		}
		t, err = explorer.Run(cmd.Context(), explorer.Config{
			Target: t, Models: presets.All(), Theme: theme, FixedTheme: *background != "", FPS: *fps, Graphics: pictures,
		})
		if t.Scenario.Model != nil {
			fmt.Fprintln(cmd.OutOrStdout(), target.Command(t))
		}
		return failed(err)
	}))
	return cmd
}

// hasScreen reports whether there is a terminal that the explorer can run on.
func hasScreen(cmd *cobra.Command) bool {
	return isTerminal(cmd.OutOrStdout()) && isTerminal(os.Stdin) && os.Getenv("TERM") != "dumb"
}

// suggestCommand catches a misspelt command, which would pass for a TARGET.
func suggestCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 || target.IsModelFile(args[0]) || model.Suggest(args[0], presets.Names()) != "" {
		return optionalTarget(cmd, args)
	}
	var names []string
	for _, command := range cmd.Commands() {
		if !command.Hidden {
			names = append(names, command.Name())
		}
	}
	if model.Suggest(args[0], names) != "" {
		return model.Unknown("command", args[0], names)
	}
	return optionalTarget(cmd, args)
}
