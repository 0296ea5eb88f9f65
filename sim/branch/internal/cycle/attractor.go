package cycle

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/stat"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/process"
	"trophic/sim/internal/system"
	"trophic/sim/phase"
)

// Shape is a kind of attractor.
type Shape int

// The shapes.
const (
	Unknown Shape = iota
	Rest
	Periodic
	Quasiperiodic
	Chaotic
)

// Attractor is where a path ends up. Numbers that are not known are NaN.
type Attractor struct {
	Shape                   Shape
	Period, Exponent, Error float64
	Why                     string // if it is Unknown
}

const (
	// A path is watched for so many steps before its exponent is measured, and again after it: a budget of one longestWindow.
	// The tolerance lets a cycle repeat to 2e-7, which no torus is likely to.
	attractorSteps, attractorTolerance = 16_000, 1e-9
	// That is far below the exponent's standard error.
	exponentTolerance = 1e-7
	// The exponent is the mean of so many batches at the least, and at the most, each of so many steps.
	// Twenty give the standard error to a sixth, and the others are budgets.
	leastBatches, mostBatches, batchSteps = 20, 100, 2000
	// It is measured until its standard error is this share of it, and counts as positive beyond so many of them.
	// The first gives two digits. The second is more than the usual three, since batches are not quite independent.
	aimedError, sureErrors = 0.01, 5
	// On a torus two paths part in proportion to time at most. This bounds the logarithm of that.
	mostShear = 12
)

// Attractor finds that of the path from the start of a Fixed problem.
func (pr *Problem) Attractor(ctx context.Context) (Attractor, error) {
	a := Attractor{Period: math.NaN(), Exponent: math.NaN(), Error: math.NaN()}
	set, err := pr.equilibria(ctx, 0)
	if err != nil {
		return a, err
	}
	w := pr.watcher(pr.sys, 0, pr.scenario.Init, attractorTolerance)
	w.rests = restsOf(set, false)
	w.watch(ctx, attractorSteps)
	if w.failure == nil && (w.ending == wandering || w.ending == unsettled) {
		// Chaos may be a transient, and a slow spiral looks like a torus: what the path does afterwards decides.
		before, wandered := w.summary, w.ending == wandering
		if wandered && pr.hasJacobian() {
			w.measureExponent(ctx, &a)
		}
		if w.failure == nil {
			w.watch(ctx, 3*attractorSteps)
		}
		if a.Shape == Quasiperiodic && w.ending == wandering && before.Distance(w.summary) > 0.01 {
			a.Shape = Unknown
		}
		if w.ending != wandering {
			a.Shape, a.Exponent, a.Error = Unknown, math.NaN(), math.NaN()
		}
	}
	w.conclude(&a, set)
	return a, ctx.Err()
}

// hasJacobian is false where a switch or an event on a condition bends nearby paths in a way that the Jacobian does not show.
func (pr *Problem) hasJacobian() bool {
	return pr.space.Inflows != nil && !pr.sys.Traits(pr.scenario.Params).Has(system.Switched|system.Triggered)
}

func (w *watcher) conclude(a *Attractor, set phase.Set) {
	switch {
	case w.failure != nil:
		a.Why = w.failure.Error()
	case w.ending == resting || w.ending == repeating && w.summary.Still():
		a.Shape = Rest
		if w.rest == nil { // it started on a saddle's own face, or the equilibrium is neutral
			w.rests = slices.DeleteFunc(slices.Clone(set.Points), func(e phase.Equilibrium) bool { return e.Kind == phase.Virtual })
			w.isResting(w.ranges(w.window.from(len(w.window.times) - 1)))
		}
		if w.rest != nil && len(w.rest.Eigenvalues) > 0 {
			a.Exponent, a.Error = real(w.rest.Eigenvalues[0]), 0
		} else if o := w.response(); o != nil && len(o.Multipliers) > 0 {
			a.Exponent, a.Error = math.Log(cmplx.Abs(o.Multipliers[0]))/o.Period, 0
		}
	case w.ending == repeating:
		a.Shape, a.Period = Periodic, w.summary.Period
		if !w.forced {
			a.Exponent, a.Error = 0, 0
		} else if len(w.summary.Multipliers) > 0 {
			a.Exponent, a.Error = math.Log(cmplx.Abs(w.summary.Multipliers[0]))/a.Period, 0
		}
	case w.ending == unsettled:
		a.Why = "the path has not settled"
	case !w.hasJacobian():
		a.Why = "the path does not repeat, and no exponent is measured across a switch or an event on a condition"
	case a.Shape == Unknown:
		a.Why = "the path does not repeat, and its exponent does not tell chaos from a torus"
	}
}

// tangentSystem has the chart's coordinates u, a direction v, and its growth ρ: v′ = Jv − ρ′v, and ρ′ = v·Jv / v·v.
func (c *chart) tangentSystem() *system.System {
	n := len(c.kept)
	v, growth := make([]expr.Expr, n), expr.Zero
	for k := range v {
		v[k] = expr.State(n + k)
	}
	pushed := product(c.jacobian, v)
	for k := range v {
		growth = expr.Add(growth, expr.Mul(v[k], pushed[k]))
	}
	growth = expr.Div(growth, expr.SumOfSquares(v))
	for k := range v {
		pushed[k] = expr.Sub(pushed[k], expr.Mul(growth, v[k]))
	}
	names := slices.Concat(system.Pick(c.sys.Names, c.kept), slices.Repeat([]string{"a nearby path"}, n+1))
	e := system.Equations{Names: names}.Flow(slices.Concat(c.rates, pushed, []expr.Expr{growth}))
	e.Events = c.tangentEvents(v)
	return e.System()
}

// measureExponent measures the largest Lyapunov exponent by batch means, and leaves the path where that ended.
func (w *watcher) measureExponent(ctx context.Context, a *Attractor) {
	c := w.chartOf(w.face, w.path.State())
	n, params := len(c.kept), c.params(0)
	start := append(system.Pick(w.window.point(len(w.window.times)-1), c.kept), make([]float64, n+1)...)
	for k := range n {
		start[n+k] = 0.5 + system.Spread(0, k)
	}
	path := process.NewFlow(c.tangentSystem(), params, start, exponentTolerance)
	path.Restart(w.path.Time(), start, nil)
	span := (w.window.times[len(w.window.times)-1] - w.window.times[0]) * batchSteps * looks / float64(len(w.window.times)) / 2
	var rates []float64
	var mean, stderr, parted float64
	for batch := 0; batch <= mostBatches; batch++ {
		before := path.State()[2*n]
		path.LimitSteps(path.Steps() + 20*batchSteps)
		w.failure = path.Advance(ctx, path.Time()+span)
		if w.failure != nil {
			return
		}
		if batch == 0 {
			continue // the direction is still turning
		}
		rates = append(rates, (path.State()[2*n]-before)/span)
		mean, stderr = stat.MeanStdDev(rates, nil)
		stderr, parted = stat.StdErr(stderr, float64(batch)), mean*span*float64(batch)
		if batch >= leastBatches && (stderr < aimedError*math.Abs(mean) || math.Abs(parted) < mostShear/2) {
			break
		}
	}
	a.Exponent, a.Error = mean, stderr
	periods := w.clock.Periods(w.params)
	switch {
	case parted > mostShear && mean > sureErrors*stderr:
		a.Shape = Chaotic
	case math.Abs(parted) < mostShear && (w.smooth || !w.forced):
		a.Shape, a.Error = Quasiperiodic, max(stderr, math.Abs(mean))
	case mean < 0 && periods.Longest > 0 && periods.Common == 0: // it follows seasons that never fall into step
		a.Shape = Quasiperiodic
	}
	w.path.Restart(path.Time(), c.decode.Machine(params).Eval(0, path.State(), nil), nil)
}
