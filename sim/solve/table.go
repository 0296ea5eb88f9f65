package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sort"

	"trophic/sim/internal/lanes"
	"trophic/sim/internal/process"
	"trophic/sim/internal/quota"
	"trophic/sim/internal/walk"
	"trophic/sim/model"
	"trophic/sim/work"
)

const (
	// MostPaths is the limit on the paths of one computation.
	MostPaths = 10_000_000
	// DefaultLostBelow is the size below which a path counts as lost, unless another is given.
	DefaultLostBelow = 1e-6
	// mostValues is the limit on paths × times × states: a table keeps 16 bytes of each.
	mostValues = 100_000_000
	// Paths with delays gain nothing from a wide batch, and each holds a history until the batch ends.
	delayedWidth = 16
)

// SizeError refuses a number of paths that is not positive, or too large to hold, as within a work.Pool's limits.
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

// outcome is what every request learns of its paths.
type outcome struct {
	Run
	firstBelow [][]float64 // by state, then path
}

// table holds every path's states, by state, then time, then path. Where nothing is random all
// paths are the same, and it holds only one.
type table struct {
	outcome
	values, logs [][]float64
}

func (r request) table(ctx context.Context) (t table, err error) {
	plan, err := r.plan(ctx, func(paths int) int { return 2 * len(r.times) * paths })
	if err != nil {
		return t, err
	}
	for range r.scenario.Init {
		t.values = append(t.values, make([]float64, len(r.times)*plan.Distinct))
		t.logs = append(t.logs, make([]float64, len(r.times)*plan.Distinct))
	}
	t.outcome, err = r.run(ctx, plan, func(batch process.Batch, first int) func(k int) {
		return func(k int) {
			for i := range t.values {
				copy(t.values[i][k*plan.Distinct+first:], batch.Values(i))
				copy(t.logs[i][k*plan.Distinct+first:], batch.Logs(i))
			}
		}
	})
	return t, err
}

// run takes the paths through the times in batches. For each batch, with the number of its first path,
// visitor makes the function to call at the k-th time.
func (r request) run(ctx context.Context, plan process.Plan, visitor func(batch process.Batch, first int) func(k int)) (outcome, error) {
	t := outcome{Run: Run{Paths: r.paths}}
	for range r.scenario.Init {
		t.firstBelow = append(t.firstBelow, make([]float64, plan.Distinct))
	}
	sys, config := r.scenario.System(), r.config()
	width := lanes.Width
	if sys.Delays != nil {
		width = delayedWidth
	}
	batches := (plan.Distinct + width - 1) / width
	warnings := make([][]string, batches)
	progress := &meter{report: r.progress, total: float64(batches) * r.times[len(r.times)-1]}
	err := work.Each(ctx, batches, func(n int) error {
		first := n * width
		batch := process.Watch(plan.Batch(first, min(width, plan.Distinct-first)), sys, config, first)
		visit := visitor(batch, first)
		err := walk.Along(ctx, &metered{batch, progress, 0}, len(r.times), func(k int) float64 { return r.times[k] }, func(stop Stop) error {
			visit(stop.Index)
			return nil
		})
		for i := 0; i < len(t.firstBelow) && err == nil && r.lostBelow > 0; i++ {
			copy(t.firstBelow[i][first:], batch.FirstBelow(i))
		}
		if n == 0 {
			t.Step = batch.Step()
		}
		warnings[n] = batch.Warnings()
		return err
	})
	if err != nil {
		return t, err
	}
	t.Warnings = append(process.MergeWarnings(warnings), r.scenario.SeriesWarnings(r.times[len(r.times)-1])...)
	return t, nil
}

// plan also reserves the memory, given how many numbers are kept of each state for so many paths.
func (r request) plan(ctx context.Context, kept func(paths int) int) (process.Plan, error) {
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
	if err := cmp.Or(err, plan.Check(config.Horizon)); err != nil {
		return plan, err
	}
	bytes := func(paths int) int64 { return 8 * int64(len(r.scenario.Init)) * int64(kept(paths)+paths) }
	if room := quota.Job(ctx); plan.Distinct > 1 && bytes(plan.Distinct) > room {
		return plan, &SizeError{r.paths, max(1, sort.Search(r.paths, func(n int) bool { return bytes(n+1) > room }))}
	}
	return plan, quota.Reserve(ctx, bytes(plan.Distinct))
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
