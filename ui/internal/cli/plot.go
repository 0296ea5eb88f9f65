package cli

import (
	"github.com/spf13/cobra"

	"trophic/ui/internal/target"
	"trophic/ui/internal/view"
)

func plotCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "plot TARGET",
		Short: "Make any view as a figure, or write its data",
		Long:  "Plot makes one of the explorer's views without a terminal: a figure with -o, or else\nthe data behind it.\n\n" + targetHelp,
		Example: "  trophic plot refuge --view phase -o phase.pdf\n" +
			"  trophic plot food-chain --view map --x sigma1 --y sigma3=0:1.5 -o map.png\n" +
			"  trophic plot fear/cycles --view branches --x psi -o branches.csv",
		Args: oneTarget,
	}
	var viewFlags target.ViewFlags
	viewFlags.Register(cmd.Flags())
	var dataFlags target.DataFlags
	dataFlags.Register(cmd.Flags())
	flags, out := takeTarget(cmd), outputFlags(cmd, append([]view.Format{view.CSV, view.JSON}, figures...)...)
	workersFlag(cmd)
	cmd.RunE = onTarget(flags, &viewFlags, withData(cmd, &dataFlags, out.picture))
	return cmd
}
