package solve_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"trophic/sim/model"
	"trophic/sim/solve"
)

// withEvents reads equations, their starts as "x = 1; y = 2", and the tables that follow.
func withEvents(t testing.TB, equations, starts, rest string) model.Scenario {
	t.Helper()
	lines := strings.NewReplacer("; ", "\n")
	m, err := model.Parse("events.toml", []byte(lines.Replace(fmt.Sprintf("equations = \"\"\"\n%s\n\"\"\"\n[initial]\n%s\n%s", equations, starts, rest))))
	if err != nil {
		t.Fatal(err)
	}
	return m.Default()
}

func event(trigger, set string) string { return "[[events]]; " + trigger + "; set = { " + set + " }; " }

const twoRegimes = `[regimes]; names = ["a", "b"]; rates = [[0, 1], [2, 0]]; `

// jumpTimes walks to the end in so many stops.
func jumpTimes(t *testing.T, path *solve.Path, end float64, stops int) (times []float64) {
	t.Helper()
	from := path.Time()
	at := func(k int) float64 { return from + (end-from)*float64(k+1)/float64(stops) }
	if err := path.Walk(context.Background(), stops, at, func(stop solve.Stop) error {
		if stop.Side == solve.After {
			times = append(times, stop.Time)
		}
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	return times
}

func within(a, b []float64, tolerance float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= tolerance })
}

func TestEventsComeAtTheirExactTimes(t *testing.T) {
	for name, c := range map[string]struct {
		equations, starts, events string
		want                      []float64
	}{
		"first":           {"x' = 0", "x = 1", event("every = 1.5; first = 0", `x = "x + 1"`), []float64{0, 1.5, 3}},
		"a list":          {"x' = 0", "x = 1", event("at = [2, 0.5, 9]", `x = "x + 1"`), []float64{0.5, 2}},
		"a threshold":     {"x' = x", "x = 1", event(`when = "x >= 3"`, `x = "x/3"`), []float64{math.Log(3), 2 * math.Log(3)}},
		"a counter":       {"x' = cos(4t); n' = 0", "x = 0; n = 0", event(`when = "x >= 0.125"`, `n = "n + 1"`), []float64{math.Pi / 24, 13 * math.Pi / 24}},
		"a graze":         {"x' = 2 - 2t; n' = 0", "x = 0; n = 0", event(`when = "x > 1 - 1e-6"`, `n = "n + 1"`), []float64{0.999}},
		"a brief time":    {"n' = 0", "n = 0", event(`when = "abs(t - 2) < 1e-4"`, `n = "n + 1"`), []float64{1.9999}},
		"true at first":   {"x' = 1", "x = 1", event(`when = "x > 0"`, `x = "5"`), nil},
		"on an output":    {"x' = 1; n' = 0", "x = 0; n = 0", event(`when = "x >= 1"`, `n = "n + 1"`), []float64{1}},
		"with a delay":    {"x' = x(t - 1)", "x = 1", event(`when = "x >= 2.625"`, `x = "-9"`), []float64{1.5}},
		"in a map":        {"x(t+1) = 2x", "x = 1", event(`when = "x >= 3"`, `x = "2"`), []float64{2, 3}},
		"a bouncing ball": {"h' = v; v' = -2", "h = 1; v = 0", event(`when = "h <= 0"`, `v = "-0.6v"`), []float64{1, 2.2, 2.92}},
	} {
		if got := jumpTimes(t, solve.NewPath(withEvents(t, c.equations, c.starts, c.events)), 3, 3); !within(got, c.want, 1e-7) {
			t.Errorf("%s: events at %v, want %v", name, got, c.want)
		}
	}
}

func TestEventsAtOneTimeAllHappen(t *testing.T) {
	s := withEvents(t, "x' = 1; n' = 0; m' = 0", "x = 0; n = 0; m = 0",
		event(`when = "x >= 1"`, `x = "0"`)+event(`when = "x >= 1"`, `n = "n + 1"`)+event(`when = "n > 1.5"`, `m = "t"`))
	path := solve.NewPath(s)
	if err := path.Advance(context.Background(), 3.5); err != nil || !within(path.State(), []float64{0.5, 3, 2}, 1e-9) {
		t.Errorf("got %v, %v", path.State(), err)
	}
}

func TestBadEventsStopTheRunWithTheirTime(t *testing.T) {
	for _, c := range []struct{ equations, starts, events, want string }{
		{"h' = v; v' = -2", "h = 1; v = 0", event(`when = "h <= 0"`, `v = "-0.5v"`), "at t = 3, events pile up"},
		{"x' = 1", "x = 0", event(`when = "x >= 1"`, `x = "1 - 1e-9"`), "events pile up"},
		{"x' = -x", "x = 1", event("at = 1", `x = "x - 1"`), "at t = 1, x is taken from 0.3679 to -0.6321 by the event at line 7"},
		{"x' = 0", "x = 1", event(`rate = "1 - t"`, `x = "2"`), "a rate cannot be negative"},
		{"x' = 0", "x = 1.5", event("at = 2", `x = "binomial(x, 0.5)"`), "at t = 2, in the event at line 7, binomial(1.5, 0.5) needs a whole number"},
	} {
		s := withEvents(t, c.equations, c.starts, c.events)
		_, many := solve.Ensemble(context.Background(), s, solve.EnsembleOptions{Paths: 4})
		for _, err := range []error{solve.NewPath(s).Advance(context.Background(), 10), many} {
			if err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("%s: got %v, want %s", c.events, err, c.want)
			}
		}
	}
}

func TestLogsStayRightThroughCulls(t *testing.T) {
	for _, equations := range []string{"x' = -x", "dx = -x dt + 1e-9 x dW"} {
		path := solve.NewPath(withEvents(t, equations, "x = 1", event("every = 0.1", `x = "x - 0.9x"`)))
		err := path.Advance(context.Background(), 100)
		if want := -100 + 1000*math.Log(0.1); err != nil || math.Abs(path.Logs()[0]-want) > 1e-6 {
			t.Errorf("%s: ln x = %v, want %v: %v", equations, path.Logs(), want, err)
		}
	}
}

func TestEnsemblesHaveTheExactMoments(t *testing.T) {
	const paths, end = 4000, 2
	for name, c := range map[string]struct {
		equations, starts, events string
		mean, variance            float64
	}{
		// Several jumps fall in most steps, and must leave the Brownian motion as it is.
		"fast jumps":      {"dx = dW; n' = 0", "x = 0; n = 0", event("rate = 30", `n = "n + 1"`), 0, end},
		"shot noise":      {"x' = -x", "x = 0", event("rate = 3", `x = "x + exponential(1)"`), 3 * (1 - math.Exp(-end)), 3 * (1 - math.Exp(-2*end))},
		"signed jumps":    {"x' = 1 - x", "x = 1", event("rate = 2", `x = "x + normal(0, 2)"`), 1, 4 * (1 - math.Exp(-2*end))},
		"Yule's births":   {"n' = 0", "n = 5", event(`rate = "0.5n"`, `n = "n + 1"`), 5 * math.E, 5 * math.E * (math.E - 1)},
		"counts":          {"n' = 0", "n = 0", event("every = 1", `n = "binomial(n, 0.5) + poisson(40)"`), 60, 60},
		"a total cull":    {"dx = 0.1x dW", "x = 1", event("rate = 0.5", `x = "0"`), 1 / math.E, math.Exp(-0.98) - math.Exp(-2)},
		"compensated":     {"dx = 0.1x dW", "x = 1", event("rate = 1; compensated = true", `x = "x*exp(normal(-0.3, 0.1))"`), 1, math.Exp(0.02+end*(math.Exp(-0.58)-2*math.Exp(-0.295)+1)) - 1},
		"time in regimes": {"x' = regime(0, 1)", "x = 0", twoRegimes, end/3.0 - (1-math.Exp(-3*end))/9, math.NaN()},
		"a gated jump":    {"n' = 0", "n = 0", twoRegimes + event(`rate = "regime(0, 9)"`, `n = "n + 1"`), 3*end - 1 + math.Exp(-3*end), math.NaN()},
		"three regimes": {"x' = regime(0, 0, 1)", "x = 0", `[regimes]; names = ["a", "b", "c"]; rates = [[0, 1, 3], [0, 0, 0], [0, 0, 0]]`,
			0.75 * (end - (1-math.Exp(-4*end))/4), math.NaN()},
		"jumps and a delay":      {"x' = -x(t - 1)", "x = 0", event("rate = 2", `x = "x + 1"`), 3, math.NaN()},
		"regimes of a map":       {"x(t+1) = x + regime(0, 1)", "x = 0", twoRegimes, (2 - math.Exp(-3) - math.Exp(-6)) / 3, math.NaN()},
		"births by jumps":        {"n -> : 0.5n", "n = 5", event(`rate = "0.5n"`, `n = "n + 1"`), 5, 5 * end},
		"individuals in regimes": {"-> n : regime(0, 9)", "n = 0", twoRegimes, 3*end - 1 + math.Exp(-3*end), math.NaN()},
		"a full shelf":           {"-> n : 10", "n = 0", event(`when = "n >= 2"`, `n = "0"`), 0.5, 0.25},
		// The chance that Brownian motion has reached 1, by the reflection principle.
		"a noisy threshold": {"hit' = 0; dx = dW", "hit = 0; x = 0", event(`when = "x >= 1"`, `hit = "1", x = "-100"`), math.Erfc(0.5), math.NaN()},
	} {
		s := withEvents(t, c.equations, c.starts, c.events)
		s.TEnd, s.Dt = end, 0.125
		if s.Model.Reacts() {
			s.Method, s.Dt = model.Individuals, 0
		} else if s.Model.IsMap() {
			s.Dt = 0
		}
		summary, err := solve.Ensemble(context.Background(), s, solve.EnsembleOptions{Paths: paths})
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		got := summary.States[0]
		if !(math.Abs(got.Mean-c.mean) <= 3.5*math.Sqrt(got.Variance/paths)) || math.Abs(got.Variance/c.variance-1) > 0.1 {
			t.Errorf("%s: mean %v and variance %v, want %v and %v", name, got.Mean, got.Variance, c.mean, c.variance)
		}
	}
}

func TestJumpsTimeTheLoss(t *testing.T) {
	const paths = 4000
	s := withEvents(t, "dx = -x*log(x) dt + 0.1x dW", "x = 1", event("rate = 4", `x = "1e-7x/(1 + x)"`))
	s.TEnd, s.Dt = 3, 0.05
	summary, err := solve.Ensemble(context.Background(), s, solve.EnsembleOptions{Paths: paths})
	if err != nil {
		t.Fatal(err)
	}
	if got := summary.States[0].TimeLost.Mean; !(math.Abs(got-0.25) < 3.5*0.25/math.Sqrt(paths)) {
		t.Errorf("the mean time is %v, and that to the first jump 0.25", got)
	}
}

func TestNoisyPathStopsOnItsThreshold(t *testing.T) {
	path, seen := solve.NewPath(withEvents(t, "dx = x dt + 0.5x dW", "x = 1", event(`when = "x >= 2"`, `x = "x/2"`))), 0
	err := path.Walk(context.Background(), 1000, func(k int) float64 { return float64(k) / 50 }, func(stop solve.Stop) error {
		if x := path.State()[0]; stop.Side == solve.Before && math.Abs(x-2) > 1e-6 {
			t.Errorf("x = %v just before the event at %v", x, stop.Time)
		} else if stop.Side == solve.Before {
			seen++
		}
		return nil
	})
	if err != nil || seen < 10 {
		t.Errorf("%d events: %v", seen, err)
	}
}

func TestChanceEventsSurviveOutputsSlidersAndResumption(t *testing.T) {
	s := withEvents(t, "dx = x*(regime(1, 2) - x) dt + sigma*x dW", "x = 1",
		"[parameters]; sigma = 0; "+twoRegimes+event(`rate = "1 + sin(t)"`, `x = "x*uniform(0.5, 1)"`)+event("rate = 0.5", `x = "x/2"`))
	want := jumpTimes(t, solve.NewPath(s), 20, 1)
	if got := jumpTimes(t, solve.NewPath(s), 20, 777); len(want) < 30 || !slices.Equal(got, want) {
		t.Errorf("outputs moved the jumps from %v to %v", want, got)
	}
	path := solve.NewPath(s)
	got := jumpTimes(t, path, 7, 1)
	path.SetParams([]float64{0.2})
	got = append(got, jumpTimes(t, path, 13, 1)...)
	resumed := solve.NewPath(s)
	resumed.Resume(path.Checkpoint())
	if got = append(got, jumpTimes(t, resumed, 20, 1)...); !within(got, want, 0.02) {
		t.Errorf("the jumps moved from %v to %v", want, got)
	}
}

func TestNoiseFreePathKeepsOnlyWhatIsSure(t *testing.T) {
	s := withEvents(t, "x' = regime(1, 5)", "x = 0", twoRegimes+event("rate = 9", `x = "0"`)+event("at = 1", `x = "x + uniform(0, 1)"`))
	path := solve.NewNoiseFreePath(s)
	if err := path.Advance(context.Background(), 3); err != nil || !within(path.State(), []float64{3.5}, 1e-9) {
		t.Errorf("got %v, %v", path.State(), err)
	}
}

// BenchmarkEventsInEnsembles gives the time of a path's step in a food chain, with a jump or a switch every 100 steps.
func BenchmarkEventsInEnsembles(b *testing.B) {
	const (
		chain = "dx = x*(%s - x - y) dt + 0.3x dW1; dy = y*(0.8x - 0.3 - 0.2y - 0.3z) dt + 0.2y dW2; dz = z*(0.5y - 0.1 - 0.2z) dt + 0.1z dW3"
		cull  = `x = "0.8x", y = "y*uniform(0.7, 1)"`
	)
	for _, c := range [][3]string{
		{"none", "1.5", ""},
		{"jumps", "1.5", event("rate = 1", cull)},
		{"varying", "1.5", event(`rate = "0.9 + 0.1x"`, cull)},
		{"regimes", "regime(1.5, 1)", `[regimes]; names = ["a", "b"]; rates = [[0, 1], [1, 0]]`},
		{"pulses", "1.5", event("every = 1", cull)},
		{"jumps10", "1.5", event("rate = 10", `x = "0.98x", y = "y*uniform(0.97, 1)"`)},
	} {
		b.Run(c[0], func(b *testing.B) {
			s := withEvents(b, fmt.Sprintf(chain, c[1]), "x = 1; y = 1; z = 1", c[2])
			s.TEnd, s.Dt = 50, 0.01
			steps := 0.0
			for b.Loop() {
				summary, err := solve.Ensemble(context.Background(), s, solve.EnsembleOptions{Paths: 2048})
				if err != nil {
					b.Fatal(err)
				}
				steps += 2048 * s.TEnd / summary.Step
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/steps, "ns/step")
		})
	}
}
