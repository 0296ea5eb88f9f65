package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"trophic/sim/model"
	"trophic/sim/solve"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/target"
	"trophic/ui/internal/view"
)

const (
	defaultRows = 1000 // enough for a smooth curve across a page
	mostRows    = 1e8  // gigabytes; more is taken for a mistake
)

func runCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run TARGET",
		Short: "Write one path as CSV, JSON or a figure",
		Long: "Run writes one path: a column t, the states in the order of their equations, then any\n" +
			"outputs. There is a row at t = 0 and at each multiple of --every.\n\n" + targetHelp,
		Example: "  trophic run fear/cycles --t-end 50 --every 0.5 --seed 7\n  trophic run refuge -o path.png",
		Args:    oneTarget,
	}
	flags := takeTarget(cmd)
	everyText := cmd.Flags().String("every", "", fmt.Sprintf("`TIME` between rows (default: t-end/%d; for a map, 1)", defaultRows))
	out := outputFlags(cmd, append([]view.Format{view.CSV, view.JSON}, figures...)...)
	cmd.RunE = onTarget(flags, nil, func(t target.Target) (err error) {
		if out.isFigure() {
			t.View.Kind = view.Time
			return out.picture(t)
		}
		s, every := t.Scenario, t.Scenario.TEnd/defaultRows
		if s.Model.IsMap() {
			every = 1
		}
		if cmd.Flags().Changed("every") {
			every, err = target.Positive("every", *everyText)
			if err != nil {
				return err
			}
		}
		if s.TEnd/every > mostRows {
			return fmt.Errorf("--every %g would give %.3g rows, and the limit is %g; raise it, or lower --t-end", every, s.TEnd/every, mostRows)
		}
		path := solve.NewPath(s)
		if err := path.Advance(cmd.Context(), 0); err != nil {
			return failed(err)
		}
		defer func() { warn(cmd, path.Warnings()) }()
		return out.write(func(w io.Writer) error { return writePath(cmd.Context(), w, out.format, s, path, every) })
	})
	return cmd
}

func writePath(ctx context.Context, w io.Writer, format view.Format, s model.Scenario, path *solve.Path, every float64) error {
	columns := append([]string{"t"}, model.Names(s.Model.States)...)
	for _, output := range s.Model.Outputs {
		columns = append(columns, output.Name)
	}
	hasRegimes := s.Model.RegimeNames() != nil
	if hasRegimes {
		columns = append(columns, "regime")
	}
	table := newRows(w, format, columns)
	rows := int(math.Floor(tidy(s.TEnd/every))) + 1
	err := path.Walk(ctx, rows, func(k int) float64 { return tidy(float64(k) * every) }, func(stop solve.Stop) error {
		if stop.Side != solve.Asked {
			return nil
		}
		row := slices.Concat([]float64{stop.Time}, path.State(), path.Outputs())
		if hasRegimes {
			row = append(row, float64(path.Regime()+1))
		}
		return table.add(lists.Convert(row, numberField))
	})
	if err == nil && path.Time() < s.TEnd {
		err = path.Advance(ctx, s.TEnd) // a failure after the last row is still a failure
	}
	return cmp.Or(err, table.close())
}
