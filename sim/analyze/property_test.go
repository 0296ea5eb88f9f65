package analyze_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"trophic/presets"
	"trophic/sim/analyze"
	"trophic/sim/internal/fixture"
	"trophic/sim/model"
	"trophic/sim/solve"
)

// scattered moves every parameter by up to a factor of 2, within its slider. Noise
// is drawn from the lower part of its slider, or is off for one scenario in three.
func scattered(s model.Scenario, random *rand.Rand, noisy bool) model.Scenario {
	for i, v := range s.Model.Params {
		value := max(v.Min, min(s.Params[i]*math.Exp2(2*random.Float64()-1), v.Max))
		if v.Noise {
			if value = 0; noisy {
				value = 0.7 * v.Max * random.Float64()
			}
		}
		s = s.WithParam(i, value)
	}
	return s
}

// observation is what long paths show of one state, with standard errors.
type observation struct{ mean, slope analyze.Estimate }

func observe(t *testing.T, s model.Scenario, span float64) []observation {
	t.Helper()
	const draws = 500
	s.TEnd = span
	if s.Noisy() {
		s.Dt = 0.04
	}
	sample, err := solve.Sample(t.Context(), s, solve.SampleOptions{Paths: 32, Draws: draws, BurnIn: span / 3})
	if err != nil {
		t.Fatal(err)
	}
	paths := sample.Paths
	seen := make([]observation, len(s.Init))
	for i := range seen {
		means, slopes := make([]float64, paths), make([]float64, paths)
		for j, v := range sample.Values[i] {
			means[j%paths] += v * float64(paths) / float64(len(sample.Values[i]))
		}
		for p := range slopes {
			slopes[p] = (sample.Logs[i][len(sample.Logs[i])-paths+p] - sample.Logs[i][p]) / (sample.To - sample.From)
		}
		seen[i] = observation{overPaths(means), overPaths(slopes)}
	}
	return seen
}

func overPaths(values []float64) analyze.Estimate {
	if len(values) == 1 {
		return analyze.Estimate{Value: values[0]}
	}
	mean, spread := stat.MeanStdDev(values, nil)
	return analyze.Estimate{Value: mean, Error: stat.StdErr(spread, float64(len(values)))}
}

func TestFatesAndMeansAgreeWithLongSimulations(t *testing.T) {
	const trials, span = 5, 1200.0
	for _, m := range presets.All() {
		if sys := m.System(); sys.IsHybrid() || sys.Delays != nil {
			continue // too slow over this span; the package verdicts has these kinds
		}
		t.Run(m.Name, func(t *testing.T) {
			random, compared, span := rand.New(rand.NewPCG(7, 11)), 0, span
			if m.Name == "seir" {
				span = 150 // years, with rates of hundreds a year
			}
			for trial := range trials {
				compared += compareWithPaths(t, scattered(m.Default(), random, trial%3 > 0), span)
			}
			if compared == 0 {
				t.Error("no fate was clear enough to compare")
			}
		})
	}
}

// compareWithPaths returns how many fates were clear enough to compare.
func compareWithPaths(t *testing.T, s model.Scenario, span float64) (compared int) {
	const clearRate = 0.03 // nearer a threshold, paths of this span have not made up their minds
	r := check(t, s, analyze.Rough)
	means, err := analyze.Means(t.Context(), s, analyze.Rough)
	if err != nil {
		t.Fatal(err)
	}
	seen, decisive := observe(t, s, span), true
	for _, sp := range r.Species {
		decisive = decisive && (sp.Group == nil || math.Abs(sp.Rate.Value) > clearRate)
		sp.Mean = means[sp.State]
		if complaint := disagreement(sp, seen[sp.State], decisive); complaint != "" {
			t.Errorf("at %v, %s %s: %+v, but paths show %+v", s.Params, sp.Name, complaint, sp, seen[sp.State])
		}
		if decisive && (sp.Fate == model.Extinct || sp.Fate == model.Persists) {
			compared++
		}
	}
	return compared
}

func disagreement(sp analyze.Species, seen observation, decisive bool) string {
	agree := func(a, b analyze.Estimate, slack float64) bool {
		return near(a.Value, b.Value, 5*math.Hypot(a.Error, b.Error)+slack)
	}
	switch {
	case !decisive:
	case sp.Fate == model.Undecided:
		return "is undecided"
	case sp.Fate == model.Extinct && !agree(sp.Decay, seen.slope, 0.01):
		return "should decay at its rate"
	case sp.Fate == model.Persists && !agree(analyze.Estimate{}, seen.slope, 0.02):
		return "should not decay"
	case sp.Fate == model.Persists && !agree(sp.Mean, seen.mean, 0.03*sp.Mean.Value):
		return "should have its mean"
	}
	return ""
}

func TestRestingMeansMatchTheirFormulas(t *testing.T) {
	formulas := map[string]func(p func(string) float64) (x, y float64){
		"refuge": func(p func(string) float64) (x, y float64) {
			x = min(max(p("gamma")/(p("a")*p("beta")), p("theta")), 1)
			return x, p("beta") * x * (1 - x) / (p("alpha") * p("gamma"))
		},
		"amensalism": func(p func(string) float64) (x, y float64) {
			y = p("s") / p("c")
			return max(0, p("k")*(1-p("q")*y*(1+p("e")*y)/p("r"))), y
		},
	}
	random := rand.New(rand.NewPCG(13, 17))
	for _, name := range []string{"refuge", "amensalism"} {
		for range 40 {
			s := scattered(scattered(fixture.Preset(t, name), random, false), random, false)
			x, y := formulas[name](func(name string) float64 { return s.Params[s.Model.ParamIndex(name)] })
			r := check(t, s, analyze.Full)
			if !near(r.Species[0].Mean.Value, x, 1e-6*x) || !near(r.Species[1].Mean.Value, y, 1e-6*y) || ids(r, contradicted) != "" {
				t.Errorf("%s at %v: got %+v, want means %g and %g", name, s.Params, r.Species, x, y)
			}
		}
	}
}
