package cli

import (
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"

	"trophic/sim/model"
	"trophic/sim/solve"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/target"
	"trophic/ui/internal/view"
)

const defaultPaths = 1000 // gives a share of lost paths a standard error of at most 1.6%

func ensembleCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "ensemble TARGET",
		Short: "Run many paths, and give statistics of where they end",
		Long: "Ensemble runs many paths on all cores, and describes their values at --t-end. Path i depends\n" +
			"only on the seed and i. As a figure it shows the median and bands over time.\n\n" + targetHelp,
		Example: "  trophic ensemble food-chain --paths 10000 --json\n  trophic ensemble fear/collapse -o bands.svg",
		Args:    oneTarget,
	}
	paths := countFlag(cmd, "paths", defaultPaths, solve.MostPaths, "number `N` of paths")
	lostBelow := cmd.Flags().String("lost-below", fmt.Sprint(solve.DefaultLostBelow), "a path below this `SIZE` counts as lost")
	flags := takeTarget(cmd)
	workersFlag(cmd)
	out := outputFlags(cmd, append([]view.Format{plainText, view.JSON, view.CSV}, figures...)...)
	cmd.RunE = onTarget(flags, nil, func(t target.Target) error {
		threshold, err := target.Positive("lost-below", *lostBelow)
		if err != nil {
			return err
		}
		if out.isFigure() {
			t.View = view.Options{Kind: view.Ensemble, Paths: *paths, LostBelow: threshold}
			return out.picture(t)
		}
		return out.write(func(w io.Writer) error {
			bar := newProgress(cmd.ErrOrStderr(), "ensemble")
			summary, err := solve.Ensemble(cmd.Context(), t.Scenario,
				solve.EnsembleOptions{Paths: *paths, LostBelow: threshold, Progress: bar.show})
			bar.clear()
			if err != nil {
				return err
			}
			warn(cmd, summary.Warnings)
			switch out.format {
			case view.JSON:
				return writeJSON(w, ensembleToJSON(t.Scenario, summary))
			case view.CSV:
				return writeStatistics(w, summary)
			}
			printStatistics(newPage(cmd, w), t.Scenario, summary, threshold)
			return nil
		})
	})
	return cmd
}

type ensembleJSON struct {
	Model    string                    `json:"model"`
	Preset   string                    `json:"preset"`
	Paths    int                       `json:"paths"`
	TEnd     number                    `json:"t_end"`
	Seed     uint64                    `json:"seed"`
	Method   model.Method              `json:"method"`
	Dt       number                    `json:"dt,omitempty"`
	Species  map[string]statisticsJSON `json:"species"`
	Warnings []string                  `json:"warnings,omitempty"`
}

type statisticsJSON struct {
	Mean     number       `json:"mean"`
	Variance number       `json:"variance"`
	MeanLog  number       `json:"mean_log"`
	Min      number       `json:"min"`
	Median   number       `json:"median"`
	Max      number       `json:"max"`
	Lost     number       `json:"lost"`
	TimeLost timeLostJSON `json:"time_lost"`
}

type timeLostJSON struct {
	Share      number `json:"share"`
	Mean       number `json:"mean"`
	MeanStderr number `json:"mean_stderr"`
	Median     number `json:"median"`
}

func timeLostToJSON(lost solve.TimeLost) timeLostJSON {
	unknown := number(math.NaN())
	j := timeLostJSON{number(lost.Share), unknown, unknown, unknown}
	if lost.HasMean() {
		j.Mean, j.MeanStderr = number(lost.Mean), number(lost.MeanError)
	}
	if lost.HasMedian() {
		j.Median = number(lost.Median)
	}
	return j
}

func ensembleToJSON(s model.Scenario, summary solve.Summary) ensembleJSON {
	j := ensembleJSON{s.Model.Name, s.Preset, summary.Paths, number(s.TEnd), s.Seed, s.Method, number(summary.Step),
		map[string]statisticsJSON{}, summary.Warnings}
	for _, x := range summary.States {
		j.Species[x.Name] = statisticsJSON{number(x.Mean), number(x.Variance), number(x.MeanLog), number(x.Min), number(x.Median), number(x.Max), number(x.Lost),
			timeLostToJSON(x.TimeLost)}
	}
	return j
}

func writeStatistics(w io.Writer, summary solve.Summary) error {
	table := newRows(w, view.CSV, []string{"state", "mean", "variance", "mean_log", "min", "median", "max", "lost"})
	for _, x := range summary.States {
		values := lists.Convert([]float64{x.Mean, x.Variance, x.MeanLog, x.Min, x.Median, x.Max, x.Lost}, numberField)
		if err := table.add(append([]field{textField(x.Name)}, values...)); err != nil {
			return err
		}
	}
	return table.close()
}

func printStatistics(p page, s model.Scenario, summary solve.Summary, lostBelow float64) {
	p.say(0, title(s))
	settings := fmt.Sprintf("%d paths at t = %g, seed %d, method %s", summary.Paths, s.TEnd, s.Seed, s.Method)
	if summary.Step > 0 {
		settings += fmt.Sprintf(", dt %g", summary.Step)
	}
	p.say(0, settings+"\n")
	rows := [][]string{{"", "mean", "variance", "mean of ln", "min", "median", "max", fmt.Sprintf("below %g", lostBelow)}}
	for i, x := range summary.States {
		row := []string{s.Model.States[i].Symbol, cell.Number(x.Mean, digits)}
		if x.Variance > 0 {
			row[1] += " ± " + cell.Number(math.Sqrt(x.Variance/float64(summary.Paths)), 2)
		}
		for _, value := range []float64{x.Variance, x.MeanLog, x.Min, x.Median, x.Max} {
			row = append(row, cell.Number(value, digits))
		}
		rows = append(rows, append(row, cell.Percent(x.Lost)))
	}
	p.table(1, rows)
	printTimesLost(p, s, summary, lostBelow)
}

// printTimesLost has the populations that start above the level, and fall below it on some path.
func printTimesLost(p page, s model.Scenario, summary solve.Summary, lostBelow float64) {
	rows := [][]string{{"", "paths", "mean time", "median time"}}
	for i, x := range summary.States {
		lost := x.TimeLost
		if lost.Share == 0 || s.Init[i] < lostBelow {
			continue
		}
		mean, median := "needs a longer run", fmt.Sprintf("over %g", s.TEnd)
		if lost.HasMean() {
			mean = cell.Number(lost.Mean, digits)
		}
		if lost.MeanError > 0 {
			mean += " ± " + cell.Number(lost.MeanError, 2)
		}
		if lost.HasMedian() {
			median = cell.Number(lost.Median, digits)
		}
		rows = append(rows, []string{s.Model.States[i].Symbol, cell.Percent(lost.Share), mean, median})
	}
	if len(rows) > 1 {
		p.heading(fmt.Sprintf("First below %g", lostBelow))
		p.table(1, rows)
	}
}
