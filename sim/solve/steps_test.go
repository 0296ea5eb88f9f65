package solve_test

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"trophic/sim/internal/fixture"
	"trophic/sim/model"
	"trophic/sim/solve"
	"trophic/sim/work"
)

func written(t testing.TB, end float64, equations, starts string, more ...string) model.Scenario {
	s := fixture.Written(t, equations, starts, more...)
	s.TEnd = end
	if s.Model.Reacts() {
		s.Method = model.Individuals
	}
	return s
}

func TestMapsKeepTheirLogarithms(t *testing.T) {
	for _, c := range []struct {
		equations, starts string
		end, want         float64
	}{
		{"x(t+1) = x/2", "x = 1", 5000.5, -5000 * math.Ln2},
		{"x(t+1) = x*exp(2 - x)", "x = 2000", 11, math.Log(2000) - 2000 + 22},
		{"x(t+1) = y/(1 + y); y(t+1) = (1 - exp(-x))/4", "x = 1e-40; y = 0", 4000, math.Log(1e-40) - 2000*math.Log(4)},
	} {
		path := solve.NewPath(written(t, c.end, c.equations, c.starts))
		if err := path.Advance(t.Context(), c.end); err != nil {
			t.Fatal(err)
		}
		near(t, c.equations, path.Logs()[0], c.want, 1e-8)
	}
}

func TestStepsAndIndividualsHaveTheirExactMoments(t *testing.T) {
	const paths = 2000
	seasonal := 20 + 10*(1-math.Cos(2))
	survival, death := math.Exp(-1), math.Exp(-0.5)
	for _, c := range []struct {
		s              model.Scenario
		mean, variance float64
		leaps          bool
	}{
		{written(t, 2, "x(t+1) = x/2 + normal(1, 2)", "x = 0"), 1.5, 5, false},
		{written(t, 5, "x(t+1) = poisson(x)", "x = 20"), 20, 100, false},
		{written(t, 50, "X -> 2 X : 0.1*X; X -> : 0.11*X", "X = 100"), 100 * death, 2100 * death * (1 - death), false},
		{written(t, 2, "-> X : 10*(1 + sin(t))", "X = 0"), seasonal, seasonal, false},
		{written(t, 2, "-> X : if(1 < t < 1.001, 1e4, 0)", "X = 0"), 10, 10, false},
		{written(t, 1, "X -> : X", "X = 1e6"), 1e6 * survival, 1e6 * survival * (1 - survival), true},
		{written(t, 1, "-> X : 1e6; X -> : X", "X = 1e6"), 1e6, 1e6 * (1 - math.Exp(-2)), true},
		{written(t, 2, "-> X : 10", "X = 0", "[[events]]\nat = [1]\nset = {X = 'binomial(X, 0.5)'}"), 15, 15, false},
		{written(t, 1, "-> X : 10", "X = 0", "[[events]]\nwhen = 'X >= 3'\nset = {X = '0'}"), 1, 2.0 / 3, false},
		{written(t, 1, "X -> : 0*X", "X = 10", "[[events]]\nrate = 'X'\nset = {X = 'X - 1'}"), 10 * survival, 10 * survival * (1 - survival), false},
		{written(t, 7, "x(t+1) = x + 1 + uniform(0, 0)", "x = 0", "[[events]]\nwhen = 'x >= 3'\nset = {x = '0'}"), 1, 0, false},
	} {
		summary, name := must(solve.Ensemble(t.Context(), c.s, solve.EnsembleOptions{Paths: paths})), c.s.Model.Source
		bias := 0.0
		if c.leaps {
			bias = 1e-4 * c.mean
		}
		near(t, "the mean of "+name, summary.States[0].Mean, c.mean, 4*math.Sqrt(c.variance/paths)+bias)
		near(t, "the variance of "+name, summary.States[0].Variance, c.variance, 0.13*c.variance)
		if leaps := len(summary.Warnings) > 0; leaps != c.leaps {
			t.Errorf("%s warns %q", name, summary.Warnings)
		}
	}
}

func TestIndividualsDependOnNeitherOutputTimesNorWorkersNorAResumption(t *testing.T) {
	s := written(t, 4, "X -> 2 X : X*(1 + sin(t)); X -> Y : X/2", "X = 3000; Y = 0")
	direct, stopping := solve.NewPath(s), solve.NewPath(s)
	for k := range 101 {
		if err := stopping.Advance(t.Context(), 0.04*float64(k)); err != nil {
			t.Fatal(err)
		}
		resumed := solve.NewPath(s)
		resumed.Resume(stopping.Checkpoint())
		stopping = resumed
	}
	if err := direct.Advance(t.Context(), 4); err != nil || !slices.Equal(direct.State(), stopping.State()) {
		t.Errorf("%v and %v differ: %v", direct.State(), stopping.State(), err)
	}
	s = written(t, 4, "X -> 2 X : X; X -> : X", "X = 5")
	run := func(workers int) solve.Fan {
		return must(solve.Bands(work.WithWorkers(t.Context(), workers), s, solve.BandOptions{Paths: 300}))
	}
	if !reflect.DeepEqual(run(1), run(3)) {
		t.Error("the ensembles differ")
	}
}

func TestIndividualsRefuseWhatHasNoMeaning(t *testing.T) {
	for want, s := range map[string]model.Scenario{
		"at t = 0, X is 2.5":       written(t, 9, "X -> : X", "X = 2.5"),
		"at t = 1, X is 1.5":       written(t, 9, "X -> : 0*X", "X = 3", "[[events]]\nat = [1]\nset = {X = 'X/2'}"),
		"taken below 0 by X → ∅":   written(t, 99, "X -> : 1", "X = 1"),
		"the rate of ∅ → X is -":   written(t, 9, "-> X : cos(t)", "X = 0"),
		"y has an equation":        written(t, 9, "X -> : y*X; y' = -y", "X = 1; y = 1"),
		"X grows past 2^53":        written(t, 99, "X -> 2 X : X", "X = 10"),
		"x grows without bound":    written(t, 99, "x(t+1) = x^2", "x = 2"),
		"needs a standard deviati": written(t, 9, "x(t+1) = normal(0, x)", "x = -1"),
	} {
		if err := solve.NewPath(s).Advance(t.Context(), s.TEnd); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, not %q", err, want)
		}
	}
}

func TestTimesOfLossHaveNoBiasFromTheStep(t *testing.T) {
	for _, c := range []struct {
		s               model.Scenario
		dt, level, mean float64
	}{
		{written(t, 100, "dx = -0.2*x dt + x dW", "x = 1"), 0.25, 0.1, math.Ln10 / 0.7},
		{written(t, 40, "dx = -dt + dW", "x = 2"), 1, 1, 1},
		{written(t, 25, "dx = -dt + dW", "x = 2"), 0.01, 1, 1},
		{written(t, 30, "dx = (1e-9*x(t - 1) - 1) dt + dW", "x = 2"), 0.25, 1, 1},
		// By Wald's identity, since jumps up leave no overshoot.
		{written(t, 60, "dx = -2 dt + dW", "x = 2", "[[events]]\nrate = 2\nset = {x = 'x + 0.5'}"), 0.5, 1, 1},
		{written(t, 20, "dx/dt = 0*x", "x = 1", "[[events]]\nrate = 2\nset = {x = 'x/4'}"), 0.5, 0.1, 1},
		{written(t, 40, "X -> : X", "X = 3"), 0, 0, 1 + 1.0/2 + 1.0/3},
		{written(t, 60, "x(t+1) = binomial(x, 0.5)", "x = 1"), 0, 0, 2},
		{written(t, 40, "dx/dt = -x", "x = 1"), 0, 0.1, math.Ln10},
	} {
		c.s.Dt = c.dt
		lost := must(solve.Ensemble(t.Context(), c.s, solve.EnsembleOptions{Paths: 6000, LostBelow: c.level})).States[0].TimeLost
		near(t, "the mean time of "+c.s.Model.Source, lost.Mean, c.mean, 3.5*lost.MeanError+1e-6)
	}
	lost := must(solve.Ensemble(t.Context(), written(t, 1, "X -> : X", "X = 1"), solve.EnsembleOptions{Paths: 6000})).States[0].TimeLost
	near(t, "the share", lost.Share, 1-math.Exp(-1), 0.02)
	near(t, "the median", lost.Median, math.Ln2, 0.04)
	if lost.HasMean() {
		t.Error("a run that is too short has a mean")
	}
}

func BenchmarkBirthsAndDeaths(b *testing.B) {
	const paths = 1000
	s := written(b, 50, "X -> 2 X : 0.1*X; X -> : 0.11*X", "X = 100")
	for b.Loop() {
		must(solve.Ensemble(work.WithWorkers(b.Context(), 1), s, solve.EnsembleOptions{Paths: paths}))
	}
	firings := 0.21 * 100 * (1 - math.Exp(-0.5)) / 0.01 // the mean, on one path
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/(float64(b.N)*paths*firings), "ns/firing")
}
