// Package bench measures how fast ensembles run on this machine.
package bench

import (
	"context"
	_ "embed"
	"fmt"
	"io"
	"math"
	"runtime"
	"text/tabwriter"
	"time"

	"trophic/presets"
	"trophic/sim/model"
	"trophic/sim/solve"
	"trophic/sim/work"
	"trophic/ui/internal/naming"
)

var (
	//go:embed baselines/chain.toml
	chainFile []byte
	//go:embed own-file.toml
	ownFile []byte
)

const benchStep = 0.01 // one step for every model and method, so that their costs compare

// Options chooses what to measure.
type Options struct {
	Scenarios []model.Scenario // nil for the papers that have noise, and a sample of a user's file
	Quick     bool             // smaller runs, timed once
}

// size is the work of a measurement.
type size struct{ paths, steps, repeats int }

var fullSize, quickSize = size{4096, 2500, 3}, size{1024, 500, 1}

// session is one run of the benchmark.
type session struct {
	size
	ctx       context.Context
	scenarios []model.Scenario
	table     *tabwriter.Writer
}

// Run writes the measurements to w, a table at a time.
func Run(ctx context.Context, w io.Writer, o Options) error {
	if o.Quick {
		return run(ctx, w, o.Scenarios, quickSize)
	}
	return run(ctx, w, o.Scenarios, fullSize)
}

func run(ctx context.Context, w io.Writer, scenarios []model.Scenario, work size) (err error) {
	if len(scenarios) == 0 {
		scenarios, err = defaultScenarios()
		if err != nil {
			return err
		}
	}
	for _, scenario := range scenarios {
		if !scenario.Noisy() {
			return fmt.Errorf("%s has no noise, so its ensemble is one path: there is nothing to measure", naming.Scenario(scenario))
		}
	}
	s := session{work, ctx, scenarios, tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)}
	s.row("%s %s/%s, %d cores. Times are by the clock, the best of %d.", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0), s.repeats)
	for _, section := range []func() error{s.speeds, s.baseline, s.equalError, s.linearity, s.bands} {
		s.row("")
		if err := section(); err != nil {
			return err
		}
		if err := s.table.Flush(); err != nil {
			return err
		}
	}
	return nil
}

func defaultScenarios() (scenarios []model.Scenario, err error) {
	for _, paper := range presets.Papers() {
		if s := paper.Default(); s.Noisy() {
			scenarios = append(scenarios, s)
		}
	}
	own, err := model.Parse("own-file.toml", ownFile)
	if err != nil {
		return nil, err
	}
	return append(scenarios, own.Default()), nil
}

func (s session) row(format string, args ...any) { fmt.Fprintf(s.table, format+"\n", args...) }

// best is the shortest time that f takes.
func (s session) best(f func() error) (time.Duration, error) {
	shortest := time.Duration(math.MaxInt64)
	for range s.repeats {
		began := time.Now()
		if err := f(); err != nil {
			return 0, err
		}
		shortest = min(shortest, time.Since(began))
	}
	return shortest, s.ctx.Err()
}

// timing is an ensemble with the time that it took.
type timing struct {
	solve.Summary
	took    time.Duration
	perStep float64 // nanoseconds per path-step
}

func (s session) ensemble(scenario model.Scenario, o solve.EnsembleOptions, workers int) (t timing, err error) {
	t.took, err = s.best(func() (err error) {
		t.Summary, err = solve.Ensemble(work.WithWorkers(s.ctx, workers), scenario, o)
		return err
	})
	if err != nil {
		return t, fmt.Errorf("%s by %s: %w", naming.Scenario(scenario), scenario.Method, err)
	}
	t.perStep = float64(t.took) * t.Step / scenario.TEnd / float64(o.Paths)
	return t, nil
}

// stepped is the scenario run for so many steps of benchStep.
func stepped(s model.Scenario, method model.Method, steps int) model.Scenario {
	s.Method, s.Dt, s.TEnd = method, benchStep, benchStep*float64(steps)
	return s
}

func milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }
