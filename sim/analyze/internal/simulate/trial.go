package simulate

import (
	"context"
	"errors"

	"trophic/sim/analyze/internal/lotka"
	"trophic/sim/internal/process"
	"trophic/sim/internal/system"
	"trophic/sim/internal/walk"
)

const (
	// A metastable state keeps this share of its paths for so many of the slowest time scale.
	// Both are conventions, since no sharp line divides long from short.
	keptShare, trialSpans = 0.8, 200
	// Where time scales differ so much that the work runs out first, so many will do.
	leastSpans = 20
	// The first window ends after so many looks.
	firstLooks = 16
	// A trial asks only who stays, so its steps are this much longer than a sample's. The solver halves those that it must.
	trialStride = 2
	// A few long paths tell more than many short ones, as the start is forgotten. The vector kernels
	// take the first number at little more than the cost of one. Paths with delays each cost in full.
	trialPaths, delayedPaths = 16, 6
)

// trials gives the limits on a trial's looks and on its cost, by Effort.
var trials = [...]struct {
	looks int
	cost  Work
}{Quick: {1 << 7, 20 * Millisecond}, Rough: {1 << 11, 100 * Millisecond}, Full: {1 << 15, 400 * Millisecond}}

// trial is the runs from one start.
type trial struct {
	*sampler
	effort Effort
	enough func(Stage) bool
	stage  Stage // the latest of any run
}

// Trial runs noisy paths from start until enough says so or the effort is spent, and returns
// the last stage. ok is false if the paths failed before there was one.
func (s *System) Trial(ctx context.Context, params, start []float64, seed uint64, effort Effort, cost *Work, enough func(Stage) bool) (stage Stage, ok bool) {
	paths := trialPaths
	if s.beyond.Has(system.Delayed) {
		paths = delayedPaths
	}
	t := &trial{sampler: s.newSampler(params, start, seed, paths, overrun*trials[effort].cost), effort: effort, enough: enough}
	defer func() { *cost += t.spent }()
	if !s.spec.IsMap() && t.config.Method == "" {
		t.step *= trialStride
	}
	for again := true; again; {
		t.config.Dt = t.step
		plan, err := process.NewPlan(ctx, s.noisy(), t.config)
		if err == nil {
			err = t.inBatches(ctx, plan, 0, 1, func(_ int, batch process.Batch) (_ Work, err error) {
				again, err = t.run(ctx, batch)
				return 0, err
			})
		}
		if err != nil {
			t.stage.Long = effort > Quick && t.stage.Time >= leastSpans/t.slowest
			return t.stage, t.stage.States != nil && (enough(t.stage) || errors.Is(err, errSpent))
		}
	}
	return t.stage, true
}

// run takes windows that double. It stops early, and asks to be run again, if the paths have slowed down enough for a longer step.
func (t *trial) run(ctx context.Context, batch process.Batch) (again bool, err error) {
	var levels []lotka.Matrix // the mean of ln x in each window, by state and path
	start, step := t.config.Init, t.step
	for looks := firstLooks; ; looks *= 2 {
		before, end := batch.Cost(), stepsPerLook*step*float64(looks)
		level, err := t.watchLevels(ctx, batch, step, looks/2)
		if err != nil {
			return false, err
		}
		levels = append(levels, level)
		if len(levels) < 3 || end <= t.stage.Time {
			continue
		}
		t.stage = Stage{States: make([]Tendency, len(start)), Time: end}
		var leaving system.Set
		for i, tracked := range t.spec.Tracked {
			if tracked {
				t.stage.States[i] = newTendency(levels[len(levels)-3][i], levels[len(levels)-2][i], level[i], start[i])
			}
			if tracked && t.stage.States[i].Falling() {
				leaving |= system.Only(i)
			}
		}
		t.scale(leaving, pointsOf(batch, len(start))...)
		last := looks >= trials[t.effort].looks || t.spent+Work(3*batch.Cost()-2*before) > trials[t.effort].cost
		t.stage.Long = end >= trialSpans/t.slowest || last && t.effort > Quick && end >= leastSpans/t.slowest
		t.stage.late = 4*end >= trialSpans/t.slowest || 4*looks >= trials[t.effort].looks && 4*end >= leastSpans/t.slowest
		if t.enough(t.stage) || last {
			return false, nil
		}
		t.step = min(trialStride*t.step, farFactor*farFactor*step) // paces do not show how often events come
		if t.step > farFactor*step && t.config.Method == "" && t.effort > Quick {
			return true, nil
		}
	}
}

// watchLevels gives the tapered means of ln x over the window from so many looks to twice as many. They
// leave out the looks at which x is 0, since a state that is fed can touch 0 and return.
func (t *trial) watchLevels(ctx context.Context, batch process.Batch, step float64, looks int) (lotka.Matrix, error) {
	n, taper := len(t.config.Init), tapers(looks, batchTaper)
	level, weight := lotka.NewMatrix(n, t.width), lotka.NewMatrix(n, t.width)
	at := func(k int) float64 { return stepsPerLook * step * float64(looks+k+1) }
	err := walk.Along(ctx, batch, looks, at, func(stop walk.Stop) error {
		for i := range n {
			for path, log := range batch.Logs(i) {
				if log > logOfZero {
					level[i][path] += taper[stop.Index] * log
					weight[i][path] += taper[stop.Index]
				}
			}
		}
		return nil
	})
	for i, row := range level {
		for path, sum := range row {
			row[path] = logOfZero
			if weight[i][path] > 0 {
				row[path] = sum / weight[i][path]
			}
		}
	}
	return level, err
}

// pointsOf gives the first n states on each path.
func pointsOf(batch process.Batch, n int) lotka.Matrix {
	points := lotka.NewMatrix(len(batch.Values(0)), n)
	for i := range n {
		for path, v := range batch.Values(i) {
			points[path][i] = v
		}
	}
	return points
}

// Holds reports whether noisy paths from start keep some populations for a long time, without a decline. known is false if
// that could not be tried, or if at full effort they swing too widely to tell.
func (s *System) Holds(ctx context.Context, params, start []float64, populations system.Set, seed uint64, effort Effort, cost *Work) (holds, known bool) {
	fails := false
	stage, ok := s.Trial(ctx, params, start, seed, effort, cost, func(stage Stage) bool {
		holds = stage.Long
		for i := range populations.All() {
			t := stage.States[i]
			// The last two doublings are three quarters of the work, and would not make a deepening decline Stationary.
			declines := stage.Long && !t.Steady() || stage.late && effort == Rough && t.deepens() && 2*t.Change.Value < -leastMove
			fails, holds = fails || t.Lost > 1-keptShare || declines, holds && t.Stationary()
		}
		return fails || holds || stage.Long && effort == Rough
	})
	return ok && holds && !fails, ok && (holds || fails || stage.Long && effort == Rough)
}
