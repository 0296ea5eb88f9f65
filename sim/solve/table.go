package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"trophic/sim/internal/lanes"
	"trophic/sim/internal/process"
	"trophic/sim/internal/walk"
	"trophic/sim/model"
	"trophic/sim/work"
)

const (
	// MostPaths is the limit on the paths of one computation.
	MostPaths = 10_000_000
	// DefaultLostBelow is the size below which a path counts as lost, unless another is given.
	DefaultLostBelow = 1e-6
	// mostValues is the limit on paths × times × states: 16 bytes each are kept.
	mostValues = 100_000_000
)

// SizeError refuses a number of paths that is not positive, or too large to hold.
type SizeError struct{ Paths, Limit int }

func (e *SizeError) Error() string {
	return fmt.Sprintf("paths must be from 1 to %d, not %d", e.Limit, e.Paths)
}

// Run says how a result over many paths was found.
type Run struct {
	Paths    int
	Step     float64 // the dt in force; 0 where the steps were chosen one by one
	Warnings []string
}

// request asks for many paths' states at given times.
type request struct {
	scenario  model.Scenario
	paths     int
	times     []float64 // ascending
	gap       float64   // if set, the times are multiples of it, and the steps need only suit a picture
	lostBelow float64   // if set, the table has the times of loss
	kernels   lanes.Kernels
	progress  func(share float64)
}

// table holds the answer by state, then time, then path. Where nothing is random all
// paths are the same, and it holds only one.
type table struct {
	Run
	distinct     int
	values, logs [][]float64
	firstBelow   [][]float64 // by state, then path
}

// at is the paths' part of a state's values or logs at the k-th time.
func (t *table) at(numbers []float64, k int) []float64 {
	return numbers[k*t.distinct : (k+1)*t.distinct]
}

func (r request) run(ctx context.Context) (*table, error) {
	plan, err := r.plan(ctx)
	if err != nil {
		return nil, err
	}
	t := &table{Run: Run{Paths: r.paths}, distinct: plan.Distinct}
	for range r.scenario.Init {
		t.values = append(t.values, make([]float64, len(r.times)*t.distinct))
		t.firstBelow = append(t.firstBelow, make([]float64, t.distinct))
		t.logs = append(t.logs, make([]float64, len(r.times)*t.distinct))
	}
	sys, config := r.scenario.System(), r.config()
	batches := (t.distinct + lanes.Width - 1) / lanes.Width
	warnings := make([][]string, batches)
	progress := &meter{report: r.progress, total: float64(batches) * r.times[len(r.times)-1]}
	err = work.Each(ctx, batches, func(n int) error {
		first := n * lanes.Width
		batch := process.Watch(plan.Batch(first, min(lanes.Width, t.distinct-first)), sys, config, first)
		err := walk.Along(ctx, &metered{batch, progress, 0}, len(r.times), func(k int) float64 { return r.times[k] }, func(stop Stop) error {
			for i := range t.values {
				copy(t.at(t.values[i], stop.Index)[first:], batch.Values(i))
				copy(t.at(t.logs[i], stop.Index)[first:], batch.Logs(i))
			}
			return nil
		})
		for i := 0; i < len(t.values) && err == nil && r.lostBelow > 0; i++ {
			copy(t.firstBelow[i][first:], batch.FirstBelow(i))
		}
		if n == 0 {
			t.Step = batch.Step()
		}
		warnings[n] = batch.Warnings()
		return err
	})
	if err != nil {
		return nil, err
	}
	t.Warnings = append(process.MergeWarnings(warnings), r.scenario.SeriesWarnings(r.times[len(r.times)-1])...)
	return t, nil
}

func (r request) plan(ctx context.Context) (process.Plan, error) {
	if err := r.scenario.Check(); err != nil {
		return process.Plan{}, err
	}
	if !slices.IsSorted(r.times) || !(r.times[0] >= 0) {
		return process.Plan{}, errors.New("the times must ascend from 0 or later")
	}
	limit := min(MostPaths, mostValues/(len(r.scenario.Init)*len(r.times)))
	if r.paths < 1 || r.paths > limit {
		return process.Plan{}, &SizeError{r.paths, limit}
	}
	config := r.config()
	plan, err := process.NewPlan(ctx, r.scenario.Model.System(), config)
	return plan, cmp.Or(err, plan.Check(config.Horizon))
}

func (r request) config() process.Config {
	config := configOf(r.scenario)
	config.Paths, config.Kernels, config.LostBelow = r.paths, r.kernels, r.lostBelow
	if r.scenario.Random() {
		config.Horizon = r.times[len(r.times)-1]
		if r.gap > 0 {
			config.Accuracy, config.Unit = process.Rough, r.gap
		}
	}
	return config
}
