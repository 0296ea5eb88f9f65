package line

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mathext"
)

func positive(eval func(x float64) []float64) Process {
	return Process{Eval: eval, Hi: math.Inf(1), Start: 0.5}
}

func onlyLaw(t *testing.T, p Process) LongRun {
	t.Helper()
	laws, ok := p.Laws(true)
	if !ok || len(laws) != 1 || laws[0].Kind != Stationary {
		t.Fatalf("got %+v, %t", laws, ok)
	}
	return laws[0]
}

func expect(t *testing.T, got, want []float64) {
	t.Helper()
	for k := range want {
		if got[k] != want[k] && !(math.Abs(got[k]-want[k]) <= 2e-7*math.Abs(want[k])+1e-9) {
			t.Errorf("got %v, want %v", got, want)
			return
		}
	}
}

// The logistic diffusion is Gamma, from a sharp peak to nearly all mass at 0.
func TestGammaMoments(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		shape, scale := math.Pow(10, 13*random.Float64()-5), math.Pow(10, 8*random.Float64()-6)
		cut := shape * scale * (0.5 + random.Float64())
		law := onlyLaw(t, positive(func(x float64) []float64 {
			above := 0.0
			if x > cut {
				above = 1
			}
			return []float64{x * (shape + 1 - x/scale), 2 * x * x, x / scale, x * x / scale / scale, above}
		}))
		expect(t, law.Averages, []float64{shape, shape * (shape + 1), mathext.GammaIncRegComp(shape, cut/scale)})
	}
}

func TestHeavyTail(t *testing.T) {
	// This is inverse Gamma with shape 1.1: it has a mean, and no variance.
	law := onlyLaw(t, positive(func(x float64) []float64 { return []float64{1 - 0.1*x, 2 * x * x, x, x * x} }))
	expect(t, law.Averages, []float64{10, math.Inf(1)})
}

func TestBetaBetweenWalls(t *testing.T) {
	const a, b = 0.3, 0.2
	law := onlyLaw(t, positive(func(x float64) []float64 { return []float64{a*(1-x) - b*x, 2 * x * (1 - x), x} }))
	expect(t, law.Averages, []float64{a / (a + b)})
}

func TestTwoWells(t *testing.T) {
	for _, variance := range []float64{2, 0.02} {
		weight := func(x float64) float64 { return math.Exp((x*x - x*x*x*x/2 + 0.02*x - 0.5) / variance) }
		mass := quad.Fixed(weight, -4, 4, 600, nil, 0)
		mean := quad.Fixed(func(x float64) float64 { return x * weight(x) }, -4, 4, 600, nil, 0) / mass
		law := onlyLaw(t, Process{Lo: math.Inf(-1), Hi: math.Inf(1), Eval: func(x float64) []float64 { return []float64{x - x*x*x + 0.01, variance, x} }})
		expect(t, []float64{law.Averages[0], law.Density(-0.9), law.Density(1)}, []float64{mean, weight(-0.9) / mass, weight(1) / mass})
	}
}

func TestAttractorsBeginWithTheStarts(t *testing.T) {
	for start, want := range map[float64][]float64{0.5: {1, 3}, 1.0000005: {1, 3}, 1.5: {3, 1}, 9: {3, 1}} {
		p := positive(func(x float64) []float64 { return []float64{x * (1 - x) * (1.00001 - x) * (3 - x), 0, x} })
		p.Start = start
		runs := p.Attractors()
		if len(runs) != 2 {
			t.Fatalf("got %+v", runs)
		}
		expect(t, []float64{runs[0].At, runs[1].At}, want)
	}
}

func TestAPoleHasNoAverage(t *testing.T) {
	p := Process{Lo: math.Inf(-1), Hi: math.Inf(1), Eval: func(x float64) []float64 { return []float64{-x, 1, 1 / (0.3 + x)} }}
	if laws, ok := p.Laws(false); ok {
		t.Errorf("got %+v", laws)
	}
}
