package sde

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"trophic/sim/internal/system"
	"trophic/sim/model"
)

func NewPlan(sys *system.System, c Config) *Plan {
	return newPlan(context.Background(), sys, c, originOf(0, c.Init, nil))
}

func NewBatch(sys *system.System, c Config) *Batch { return NewPlan(sys, c).Batch(0, c.Paths) }

// parse reads equations separated by ";", starts separated by "," and any further TOML.
func parse(t testing.TB, equations, starts string, more ...string) (*system.System, Config) {
	t.Helper()
	text := fmt.Sprintf("equations = \"\"\"\n%s\n\"\"\"\ninitial = {%s}\n%s", strings.ReplaceAll(equations, ";", "\n"), starts, strings.Join(more, "\n"))
	m, err := model.Parse("test.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	s := m.Default()
	return m.System(), Config{Params: s.Params, Init: s.Init, Seed: 1}
}

func runTo(t testing.TB, sys *system.System, c Config, paths int, end float64) *Batch {
	t.Helper()
	c.Paths, c.Horizon = paths, end
	return advanced(t, NewBatch(sys, c), end)
}

func advanced(t testing.TB, b *Batch, end float64) *Batch {
	t.Helper()
	if err := b.Advance(t.Context(), end); err != nil {
		t.Fatal(err)
	}
	return b
}

// wantMean fails unless the mean of f is within four standard errors, plus a bias, of want.
func wantMean(t *testing.T, name string, values []float64, f func(float64) float64, want, bias float64) {
	t.Helper()
	mapped := make([]float64, len(values))
	for i, x := range values {
		mapped[i] = f(x)
	}
	mean, deviation := stat.MeanStdDev(mapped, nil)
	if standardError := stat.StdErr(deviation, float64(len(values))); !(math.Abs(mean-want) <= 4*standardError+bias) {
		t.Errorf("%s is %.6g ± %.2g, not %.6g", name, mean, standardError, want)
	}
}

func identity(x float64) float64 { return x }

func squaredFrom(centre float64) func(float64) float64 {
	return func(x float64) float64 { return (x - centre) * (x - centre) }
}

func isZero(x float64) float64 {
	if x == 0 {
		return 1
	}
	return 0
}
