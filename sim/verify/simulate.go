package verify

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"trophic/sim/analyze"
	"trophic/sim/internal/system"
	"trophic/sim/model"
	"trophic/sim/solve"
	"trophic/sim/work"
)

const (
	// One block of the vector kernels, so fewer would be no faster.
	paths = 128
	// Each path is looked at so many times. Noisy paths forget within a few looks, so more would add little. The one path
	// without noise must resolve its cycles, and is cut into blocks for its error: 16 give that error to a fifth.
	noisyDraws, quietDraws, blocks = 200, 4096, 16
	// A run that leaves a doubt is repeated this many times as long, which halves its error. The earlier runs then
	// cost a third of the last. The bounds, in TEnd and in path-steps, keep a preset to seconds.
	lengthening, longestRun, mostSteps = 4, 256, 1e8

	// A standard error above this share of what is measured leaves a doubt: sureErrors of them would pass a value that is a tenth off.
	wantedError = 0.025

	// Beside the sampling error, the solver's steps and what is left of the start may move a mean and a slope
	// by these shares. A slope gets more, since it comes from the two ends of a path alone.
	meanTolerance, slopeTolerance = 0.02, 0.05
	// A rate shows in a run if it moves ln x by so many standard deviations of what chance does meanwhile, so that
	// 98% of paths go its way, and by leastChange. That is 150-fold, beyond the swing of an ordinary cycle.
	clearOfChance, leastChange = 2, 5
	// A smaller rise in ln x, but of at least this, may be growth as a power of t. A run doubles t, so this is t^(1/7).
	creepingChange = 0.1
	// A mean below this share of the start is within the start's rounding, and is never taken for persistence.
	vanishedBelow = 1e-15
)

// simulate compares each species' fate with paths, which run longer until they settle the matter.
func simulate(ctx context.Context, s model.Scenario, all []analyze.Species) (checks []Check, run string, err error) {
	all = slices.DeleteFunc(slices.Clone(all), func(species analyze.Species) bool { return staysAtZero(s, species.State) })
	options := solve.SampleOptions{Paths: paths, Draws: quietDraws}
	if s.Random() {
		options.Draws = noisyDraws
	}
	for span := s.TEnd; len(all) > 0; span *= lengthening {
		options.BurnIn, options.Span = span, span
		// The presets already run in parallel.
		draws, err := solve.Sample(work.WithWorkers(ctx, 1), s, options)
		if err != nil && checks != nil && slices.ContainsFunc(all, unbounded) {
			return checks, run, ctx.Err() // growth that was foretold has left the range of numbers
		}
		if err != nil {
			return []Check{{Subject: "the run", Stated: "ends", Found: "failed: " + err.Error(), Status: Differs}}, "", ctx.Err()
		}
		checks, run = nil, fmt.Sprintf("%d paths from t = %s to %s", draws.Paths, number(span), number(2*span))
		if draws.Paths == 1 {
			run = fmt.Sprintf("the path from t = %s to %s", number(span), number(2*span))
		}
		doubt := false
		for _, species := range all {
			seen := observe(draws, species.State)
			seen.vanished = math.Abs(seen.mean.Value) < vanishedBelow*cmp.Or(s.Init[species.State], slices.Max(s.Init), 1)
			check := seen.against(species)
			checks, doubt = append(checks, check), doubt || predicts(species) && (check.Status != Agrees || seen.vague(species))
		}
		tooLong := span >= longestRun*s.TEnd || draws.Step > 0 && lengthening*draws.To/draws.Step*paths > mostSteps
		if !doubt || tooLong {
			break
		}
	}
	return checks, run, nil
}

func staysAtZero(s model.Scenario, state int) bool {
	inflows := s.System().Inflows(s.Params)
	return s.Init[state] == 0 && (inflows == nil || !inflows.Closure(system.NonZero(s.Init)).Has(state))
}

func predicts(s analyze.Species) bool { return s.Fate == model.Persists || s.Fate == model.Extinct }

func unbounded(s analyze.Species) bool { return math.IsInf(s.Mean.Value, 1) }

// observation is what paths show of one species after their burn-in.
type observation struct {
	mean, slope analyze.Estimate // of x, and of ln x
	span        float64
	scatter     float64 // the standard deviation of the change in ln x over the span
	lost        bool    // every path has reached exactly 0
	vanished    bool    // the mean is next to nothing
}

func observe(draws solve.Draws, state int) observation {
	values, logs, n := draws.Values[state], draws.Logs[state], draws.Paths
	o := observation{span: draws.To - draws.From, lost: math.IsInf(slices.Max(logs[len(logs)-n:]), -1)}
	groups, groupOf := n, func(draw int) int { return draw % n }
	if n == 1 {
		groups, groupOf = blocks, func(draw int) int { return draw * blocks / len(values) }
	}
	means := make([]float64, groups)
	for draw, v := range values {
		means[groupOf(draw)] += v * float64(groups) / float64(len(values))
	}
	changes := make([]float64, n)
	for path := range changes {
		changes[path] = logs[len(logs)-n+path] - logs[path]
	}
	change := average(changes)
	o.mean, o.slope = average(means), analyze.Estimate{Value: change.Value / o.span, Error: change.Error / o.span}
	o.scatter = change.Error * math.Sqrt(float64(n))
	return o
}

func average(values []float64) analyze.Estimate {
	if len(values) == 1 {
		return analyze.Estimate{Value: values[0]}
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	return analyze.Estimate{Value: mean, Error: stat.StdErr(deviation, float64(len(values)))}
}

// shows reports whether the run is long enough for a rate to stand out from chance.
func (o observation) shows(rate analyze.Estimate) bool {
	return !rate.Known() || math.Abs(rate.Value)*o.span >= max(clearOfChance*o.scatter, leastChange)
}

// vague reports whether the error is so large that agreement would mean little.
func (o observation) vague(s analyze.Species) bool {
	seen := o.mean
	if s.Fate == model.Extinct {
		seen = o.slope
	}
	return seen.Error > wantedError*math.Abs(seen.Value)
}

func matches(seen, predicted analyze.Estimate, tolerance float64) bool {
	return math.Abs(seen.Value-predicted.Value) <= sureErrors*math.Hypot(seen.Error, predicted.Error)+tolerance*math.Abs(predicted.Value)
}

// against judges a predicted fate. A run too short for the deciding rate neither confirms nor refutes it.
func (o observation) against(s analyze.Species) Check {
	check := Check{Subject: s.Name, Stated: fateWords[s.Fate], Found: "mean " + estimate(o.mean), Status: Inconclusive}
	slope := "slope of ln " + s.Name + " " + estimate(o.slope)
	trend := math.Abs(o.slope.Value)*o.span >= leastChange && math.Abs(o.slope.Value) > sureErrors*o.slope.Error
	rate := s.Rate
	switch {
	case !predicts(s):
		return check
	case o.lost:
		check.Found, check.Status = "every path reaches 0", statusOf(s.Fate == model.Extinct)
		return check
	case s.Fate == model.Extinct && o.vanished && !s.Decay.Known():
		check.Status = Agrees
		return check
	case s.Fate == model.Extinct && s.Decay.Known() && !math.IsInf(s.Decay.Value, 0):
		check.Stated += ", slope " + estimate(s.Decay)
		check.Found, check.Status, rate = slope, statusOf(matches(o.slope, s.Decay, slopeTolerance)), s.Decay
	case s.Fate == model.Extinct && !o.slope.Known():
		check.Found = "some paths have reached 0"
		return check
	case s.Fate == model.Extinct:
		check.Found, check.Status = slope, statusOf(trend && o.slope.Value < 0)
		if !rate.Known() && o.slope.Value < 0 {
			rate = o.slope // a state that others feed has no rate of its own
		}
	case unbounded(s):
		check.Stated, check.Found, check.Status = "grows without bound", slope, statusOf(trend && o.slope.Value > 0)
		if o.slope.Value*o.span >= creepingChange {
			rate = o.slope
		}
	case trend && o.slope.Value < 0:
		check.Found, check.Status = slope, Differs
	case s.Mean.Known():
		check.Stated += ", mean " + estimate(s.Mean)
		check.Status = statusOf(matches(o.mean, s.Mean, meanTolerance))
	default:
		check.Status = Agrees
	}
	if o.vanished && s.Fate == model.Persists && check.Status == Agrees {
		check.Found, check.Status = "too small to count as persistence: "+check.Found, Inconclusive
	}
	if !o.shows(rate) {
		check.Found, check.Status = "too slow to see: "+check.Found, Inconclusive
	}
	return check
}
