package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"sync/atomic"

	"github.com/spf13/cobra"

	"trophic/sim/analyze"
	"trophic/sim/model"
	"trophic/sim/work"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/target"
	"trophic/ui/internal/view"
)

// rowsPerBlock are computed in parallel, then written in order.
const rowsPerBlock = 512

type sweep struct {
	scenario   model.Scenario
	grid       grid
	first, end int
	rough      bool

	populations, fed []int // the states that have a fate
}

func sweepCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sweep TARGET --x NAME=FROM:TO:POINTS",
		Short: "Write fates and theorems over a grid of one or two parameters",
		Long: "Sweep writes a row for each grid point: the parameters, fate_<state>, holds_<id> and\n" +
			"contradicted_<id>. As a figure it is the map, or the branches of one parameter.\n\n" + targetHelp,
		Example: "  trophic sweep food-chain --x sigma1=0:3:60 --y sigma2=0:2:40 -o grid.csv\n" +
			"  trophic sweep crowley-martin --x sigma1=0:2:50 --shard 2/8",
		Args: oneTarget,
	}
	x := cmd.Flags().String("x", "", "the first axis, as `NAME=FROM:TO:POINTS`, both ends included")
	y := cmd.Flags().String("y", "", "a second axis, as `NAME=FROM:TO:POINTS`")
	shard := cmd.Flags().String("shard", "1/1", "compute only part `i/n` of the rows, with i from 1")
	rough := cmd.Flags().Bool("rough", false, "leave close calls undecided, instead of sampling them for longer")
	flags := takeTarget(cmd)
	workersFlag(cmd)
	out := outputFlags(cmd, append([]view.Format{view.CSV, view.JSON}, figures...)...)
	cmd.RunE = onTarget(flags, nil, func(t target.Target) (err error) {
		if *x == "" {
			return errors.New("sweep needs --x NAME=FROM:TO:POINTS")
		}
		s := sweep{scenario: t.Scenario, rough: *rough}
		s.populations, s.fed = view.WithFates(t.Scenario)
		s.grid, err = parseGrid(*x, *y, t.Scenario)
		if err != nil {
			return err
		}
		s.first, s.end, err = s.grid.shard(*shard)
		if err != nil {
			return err
		}
		if out.isFigure() {
			return s.picture(out, t)
		}
		bar := newProgress(cmd.ErrOrStderr(), "sweep")
		return out.write(func(w io.Writer) error { return s.write(cmd.Context(), newRows(w, out.format, s.columns()), bar) })
	})
	return cmd
}

func (s sweep) picture(out *output, t target.Target) error {
	if s.end-s.first < s.grid.size() {
		return errors.New("a figure cannot be made in shards")
	}
	along := func(a axis) view.Sweep {
		return view.Sweep{Name: a.name, Min: min(a.low, a.high), Max: max(a.low, a.high)}
	}
	t.View = view.Options{Kind: view.Branches, Branch: along(s.grid[0])}
	if len(s.grid) == 2 {
		t.View = view.Options{Kind: view.Plane, PlaneX: along(s.grid[0]), PlaneY: along(s.grid[1])}
	}
	return out.picture(t)
}

func (s sweep) columns() (columns []string) {
	m := s.scenario.Model
	columns = lists.Convert(s.grid, func(a axis) string { return a.name })
	name := func(i int) string { return "fate_" + m.States[i].Name }
	columns = append(columns, lists.Convert(s.populations, name)...)
	for _, prefix := range []string{"holds_", "contradicted_"} {
		for _, theorem := range m.Theorems {
			columns = append(columns, prefix+theorem.ID)
		}
	}
	return append(columns, lists.Convert(s.fed, name)...)
}

func (s sweep) write(ctx context.Context, table *rows, bar *progress) (err error) {
	var done atomic.Int64
	for first := s.first; first < s.end && err == nil; first += rowsPerBlock {
		block := make([][]field, min(rowsPerBlock, s.end-first))
		err = work.Each(ctx, len(block), func(i int) (err error) {
			block[i], err = s.row(ctx, s.grid.at(first+i))
			bar.show(float64(done.Add(1)) / float64(s.end-s.first))
			return err
		})
		bar.clear()
		for i := 0; i < len(block) && err == nil; i++ {
			err = table.add(block[i])
		}
	}
	return cmp.Or(err, table.close())
}

func (s sweep) row(ctx context.Context, settings []model.Setting) (row []field, err error) {
	point := s.scenario.Apply(settings)
	outcome, err := analyze.Classify(ctx, point, analyze.Rough)
	closeCall := slices.Contains(outcome.Fates, model.Undecided) || slices.Contains(outcome.Holds, analyze.Unknown)
	if err == nil && outcome.Sampled && closeCall && !s.rough {
		outcome, err = analyze.Classify(ctx, point, analyze.Full)
	}
	if err != nil {
		return nil, fmt.Errorf("at %v: %w", settings, err)
	}
	for _, setting := range settings {
		row = append(row, numberField(setting.Value))
	}
	fate := func(i int) field { return textField(string(outcome.Fates[i])) }
	row = append(row, lists.Convert(s.populations, fate)...)
	for _, holds := range outcome.Holds {
		row = append(row, truthField(truth(holds)))
	}
	for _, contradicted := range outcome.Contradicted {
		row = append(row, truthField(&contradicted))
	}
	return append(row, lists.Convert(s.fed, fate)...), nil
}

func truthField(holds *bool) field {
	if holds == nil {
		return field{string(model.Undecided), "null"}
	}
	return field{strconv.FormatBool(*holds), strconv.FormatBool(*holds)}
}
