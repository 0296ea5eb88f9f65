package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"trophic/sim/work"
)

const mostWorkers = 1024 // above any machine's cores; it catches a slip of the finger

// beforeRun adds a step that checks or applies flags before a command does anything.
func beforeRun(cmd *cobra.Command, step func() error) {
	earlier := cmd.PreRunE
	cmd.PreRunE = func(cmd *cobra.Command, args []string) error {
		if earlier != nil {
			if err := earlier(cmd, args); err != nil {
				return err
			}
		}
		return step()
	}
}

// countFlag adds a flag whose value must be from 1 to highest.
func countFlag(cmd *cobra.Command, name string, value, highest int, usage string) *int {
	count := cmd.Flags().Int(name, value, usage)
	beforeRun(cmd, func() error {
		if cmd.Flags().Changed(name) && (*count < 1 || *count > highest) {
			return fmt.Errorf("--%s must be from 1 to %d, not %d", name, highest, *count)
		}
		return nil
	})
	return count
}

func workersFlag(cmd *cobra.Command) {
	workers := countFlag(cmd, "workers", 0, mostWorkers, "number `N` of threads; it never changes the result (default: all cores)")
	beforeRun(cmd, func() error {
		cmd.SetContext(work.WithWorkers(cmd.Context(), *workers))
		return nil
	})
}
