package simulate

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"trophic/sim/analyze/internal/lotka"
	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/process"
	"trophic/sim/internal/walk"
)

const (
	// A path has lost a state whose logarithm is this far below its start: 11 decades.
	lostDepth = 25
	// A metastable state keeps this share of its paths for so many of the slowest time scale.
	// Both are conventions, since no sharp line divides long from short.
	keptShare, trialSpans = 0.8, 200
	// Where time scales differ so much that the steps run out first, so many will do.
	leastSpans = 20
	// A change in ln x below this is no trend, however significant: a start's memory lasts that long.
	leastTrend = 0.05
	// A fall that has grown by the first factor at the last doubling, if it is only a relaxation, keeps
	// the second share of its size two doublings later: it goes as exp(−t/4τ) − exp(−t/τ), with t below 1.7τ.
	quickening, lastingShare = 1.25, 0.39
	// The first window has so many steps, and each is looked at so many times.
	firstSteps, trialLooks = 64, 8
)

// trials gives the paths of a trial, and the limits on its steps and its cost, by Effort.
var trials = [...]struct {
	paths, steps int
	cost         Work
}{Quick: {16, 1 << 9, 1e7}, Rough: {32, 1 << 14, 1e7}, Full: {64, 1 << 16, 3e7}}

// Once a group is below 1e-30 its members get scales of their own, and a step costs about ten times as much.
const scaledLog, scaledCost = -69, 10

// Tendency is what noisy paths do with one tracked state, over the last three of some windows that double.
type Tendency struct {
	Lost   float64       // the share of paths that have lost it
	Level  float64       // the median of ln x in the third window
	Change number.Number // in the mean of ln x from the first window to the third, on the other paths
	Fall   number.Number // the same on all paths
	Frozen bool          // it has stopped moving on every path
}

// Steady reports whether the paths that keep the state show no decline. A slow loss does, long before any path is lost.
func (t Tendency) Steady() bool { return t.Change.Value+t.Change.Margin() >= -leastTrend }

// quickens reports whether a decline has grown so since the stage before that it will still be one two stages later.
func (t Tendency) quickens(before Tendency) bool {
	return t.Change.Value <= quickening*before.Change.Value && lastingShare*(t.Change.Value+t.Change.Margin()) < -leastTrend
}

// Dying reports whether nearly all paths have lost the state, and it is still falling.
func (t Tendency) Dying() bool { return t.Lost >= 0.9 && t.Fall.Value+t.Fall.Margin() < -1 }

// Stage is how far a trial has got.
type Stage struct {
	States []Tendency // the zero Tendency for a state that is not tracked
	Time   float64
	Long   bool // it has lasted trialSpans of the slowest time scale
	late   bool // it will be Long within two doublings
}

// Trial runs noisy paths from start until enough says so or the effort is spent, and returns
// the last stage. ok is false if the paths failed.
func (s *System) Trial(ctx context.Context, params, start []float64, seed uint64, effort Effort, cost *Work, enough func(Stage) bool) (stage Stage, ok bool) {
	r := s.newSampler(params, start, seed, trials[effort].paths)
	plan, err := process.NewPlan(ctx, s.noisy(), r.config)
	if err != nil {
		return Stage{}, false
	}
	batch := plan.Batch(0, r.config.Paths)
	var levels []lotka.Matrix // the mean of ln x in each window, by state and path
	spent, weight, last := Work(0), s.pathCost(), false
	defer func() { *cost += spent }()
	for steps := firstSteps; !last; steps *= 2 {
		level := lotka.NewMatrix(len(start), r.config.Paths)
		at := func(k int) float64 { return r.step * float64(steps/2+(k+1)*steps/2/trialLooks) }
		spent += weight * Work(steps/2*r.config.Paths*len(start))
		err := walk.Along(ctx, batch, trialLooks, at, func(walk.Stop) error {
			for i := range level {
				for path, log := range batch.Logs(i) {
					level[i][path] += max(log, logOfZero) / trialLooks
					if log < scaledLog && !s.spec.Logged[i] {
						weight = max(weight, scaledCost)
					}
				}
			}
			return nil
		})
		if err != nil {
			spent += failureCost
			return Stage{}, false
		}
		levels = append(levels, level)
		last = steps == trials[effort].steps || len(levels) >= 3 && spent+weight*Work(steps*r.config.Paths*len(start)) > trials[effort].cost
		if len(levels) < 3 {
			continue
		}
		end, spans := at(trialLooks-1), float64(trialSpans)
		if last && effort > Quick {
			spans = leastSpans
		}
		late := 4*end >= trialSpans/r.slowest || 4*steps >= trials[effort].steps && 4*end >= leastSpans/r.slowest
		stage = Stage{s.tendencies(levels[len(levels)-3], level, start), end, end >= spans/r.slowest, late}
		if enough(stage) {
			break
		}
	}
	return stage, true
}

func (s *System) tendencies(early, late lotka.Matrix, start []float64) []Tendency {
	states := make([]Tendency, len(start))
	for i, tracked := range s.spec.Tracked {
		if tracked {
			states[i] = tendency(early[i], late[i], math.Log(start[i])-lostDepth)
		}
	}
	return states
}

func tendency(early, late []float64, lostBelow float64) Tendency {
	var kept, all []float64
	for path, level := range late {
		change := max(level-early[path], -lostDepth)
		if level <= logOfZero/trialLooks {
			change = -lostDepth // it has been absorbed
		}
		all = append(all, change)
		if level >= lostBelow {
			kept = append(kept, change)
		}
	}
	return Tendency{1 - float64(len(kept))/float64(len(all)), slices.Sorted(slices.Values(late))[len(late)/2], meanOf(kept), meanOf(all), max(slices.Max(all), -slices.Min(all)) < 1e-3}
}

func meanOf(values []float64) number.Number {
	if len(values) < 2 {
		return number.Unknown()
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	return number.Number{Value: mean, Error: stat.StdErr(deviation, float64(len(values))), Method: number.Sampling}
}

// Holds reports whether noisy paths from start keep all their states for a long
// time, without a decline. known is false if that could not be tried.
func (s *System) Holds(ctx context.Context, params, start []float64, seed uint64, effort Effort, cost *Work) (holds, known bool) {
	var before []Tendency
	fails := false
	stage, ok := s.Trial(ctx, params, start, seed, effort, cost, func(stage Stage) bool {
		// The last two doublings are three quarters of the work, which a rough trial spares where their outcome is plain.
		foreseen := effort == Rough && stage.late && before != nil
		for i, t := range stage.States {
			fails = fails || t.Lost > 1-keptShare || stage.Long && !t.Steady() || foreseen && t.quickens(before[i])
		}
		before = stage.States
		return stage.Long || fails
	})
	return ok && stage.Long && !fails, ok && (stage.Long || fails)
}
