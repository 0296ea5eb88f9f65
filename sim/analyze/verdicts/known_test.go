package verdicts

import (
	"math"
	"testing"

	"trophic/sim/analyze"
	"trophic/sim/model"
)

// single is dx = x·growth(x) dt + σx dW, from x = 1.
func single(sigma float64, growth func(x float64) float64) *system {
	s := &system{names: []string{"x"}, start: []float64{1}, groups: [][]int{{0}}}
	s.fluxes = []flux{{outside, 0, 1, term{at: func(x []float64) float64 { return x[0] * growth(x[0]) }}}}
	if sigma > 0 {
		s.shocks, s.motions = []shock{{0, 0, sigma}}, 1
	}
	return s
}

func allee() *system { return single(0, func(x float64) float64 { return (x - 0.5) * (2 - x) }) }

// sis has a total of 1 and a recovery rate of 1, so I invades at β − 1 − σ²/2 (Gray and others,
// "A stochastic differential equation SIS epidemic model").
func sis(beta, sigma float64) *system {
	s := &system{names: []string{"S", "I"}, start: []float64{0.5, 0.5}, groups: [][]int{{1}}, totals: [][]int{{0, 1}}}
	s.fluxes = []flux{{0, 1, 1, term{at: func(x []float64) float64 { return (beta*x[0] - 1) * x[1] }}}}
	if sigma > 0 {
		s.exchanges, s.motions = []exchange{{from: 0, to: 1, sigma: sigma}}, 1
	}
	return s
}

// trough is a prey that a glut of slowly dying predators drives below the floor. It returns after them.
func trough() *system {
	return &system{names: []string{"y", "x"}, start: []float64{10, 1}, fluxes: []flux{
		{0, outside, 1, term{at: func(x []float64) float64 { return 0.005 * x[0] }}},
		{outside, 1, 1, term{at: func(x []float64) float64 { return x[1] * (1 - x[1] - x[0]) }}},
	}}
}

func TestOracleOnKnownModels(t *testing.T) {
	logistic := func(x float64) float64 { return 1 - x }
	for name, c := range map[string]struct {
		*system
		want finding // of the last state
	}{
		"logistic":          {single(0, logistic), kept},
		"weak noise":        {single(1, logistic), kept},
		"strong noise":      {single(1.7, logistic), lost},
		"Allee effect":      {allee(), both},
		"algebraic decline": {single(0, func(x float64) float64 { return -x }), unclear},
		"slow decline":      {single(0, func(float64) float64 { return -1e-3 }), unclear},
		"endemic":           {sis(1.3, 0), kept},
		"below threshold":   {sis(0.9, 0), lost},
		"noisy endemic":     {sis(2, 0.7), kept},
		"cured by noise":    {sis(1.3, 1.2), lost},
	} {
		if got := overall(survey(c.system), len(c.names)-1); got != c.want {
			t.Errorf("%s: %s, want %s", name, got, c.want)
		}
	}
	if s := trough(); follow(s, s.start, quick, 0).findings[1] == lost {
		t.Error("a trough counts as a loss")
	}
}

func TestPathKeepsLogarithms(t *testing.T) {
	p := newPath(single(0, func(float64) float64 { return -2 }), []float64{1}, patient, 0)
	p.advance(230)
	if got := math.Log(p.x[0]); math.Abs(got+460) > 1e-3 {
		t.Errorf("ln x = %g, want -460", got)
	}
}

func TestNoisyTransferKeepsTotalAndMean(t *testing.T) {
	const draws = 40000
	p, mean := newPath(sis(0, 2), []float64{0, 0}, quick, 0), 0.0
	for range draws {
		p.x[0], p.x[1] = 0.8, 0.2
		p.shake(1)
		if total := p.x[0] + p.x[1]; math.Abs(total-1) > 1e-14 {
			t.Fatalf("total %g", total)
		}
		mean += p.x[1] / draws
	}
	if math.Abs(mean-0.2) > 0.006 {
		t.Errorf("mean %g, want 0.2", mean)
	}
}

func TestJudge(t *testing.T) {
	high, low := []float64{1}, []float64{0.1}
	steady := single(0, func(x float64) float64 { return 1 - x })
	for name, c := range map[string]struct {
		*system
		verdict analyze.Species
		want    grade
	}{
		"true":             {steady, analyze.Species{Fate: model.Persists}, right},
		"flipped":          {steady, analyze.Species{Fate: model.Extinct}, wrong},
		"no fate":          {steady, analyze.Species{}, undecided},
		"false bistable":   {steady, analyze.Species{Fate: model.DependsOnStart, LastsFrom: high, LostFrom: low}, wrong},
		"hidden threshold": {allee(), analyze.Species{Fate: model.Persists}, wrong},
		"bistable":         {allee(), analyze.Species{Fate: model.DependsOnStart, LastsFrom: high, LostFrom: low}, right},
		"swapped starts":   {allee(), analyze.Species{Fate: model.DependsOnStart, LastsFrom: low, LostFrom: high}, wrong},
		"no starts":        {allee(), analyze.Species{Fate: model.DependsOnStart}, wrong},
		"too slow to tell": {single(0, func(x float64) float64 { return -x }), analyze.Species{Fate: model.Extinct}, unconfirmed},
	} {
		if got, _ := judge(c.system, analyze.Report{Species: []analyze.Species{c.verdict}}, survey(c.system)); got != c.want {
			t.Errorf("%s: %s, want %s", name, got, c.want)
		}
	}
}
