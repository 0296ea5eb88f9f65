package solve_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"trophic/sim/model"
	"trophic/sim/solve"
)

func TestSeriesAreIntegratedThroughTheirCorners(t *testing.T) {
	const rain, spike = "t = [0, 2, 5], values = [1, 3, 0]", "t = [0, 7.001, 7.002, 7.003, 50], values = [0, 0, 1000, 0, 0]"
	for _, c := range []struct {
		equation, series  string
		end, want, within float64
		warns             bool
	}{
		{"x' = f", rain, 5, 8.5, 1e-11, false},
		{"x' = f(t - 1)", rain, 6, 9.5, 1e-11, true},
		{"x' = f", rain + `, between = "step"`, 9, 11, 1e-11, true},
		{"x' = f", rain + ", repeat = 5", 50, 85, 1e-9, false},
		{"x' = f", rain + ", repeat = 7", 70, 95, 1e-9, false},
		{"x' = f", rain + `, between = "step", repeat = 7`, 70, 110, 1e-9, false},
		{"x' = f", `t = [0, 1, 2, 3], values = [0, 0, 1, 1], between = "smooth"`, 1.5, 0.09375, 1e-11, false},
		{"x' = f(x)", `t = [0, 1], values = [1, 2], beyond = "straight"`, 2, math.Exp(2) - 1, 1e-7, false},
		{"x' = f", spike, 50, 1, 1e-9, false},
		{"dx = f dt + 1e-9 dW", spike, 50, 1, 0.02, false},
		{"dx = f dt + 1e-9 dW", spike + `, between = "step"`, 50, 1, 1e-3, false},
		{"x' = f + 1e-12*x(t - 1)", spike, 50, 1, 1e-4, false},
	} {
		m, err := model.Parse("m.toml", fmt.Appendf(nil, "equations = %q\nt_end = 50\n[initial]\nx = 0\n[series]\nf = { %s }", c.equation, c.series))
		if err != nil {
			t.Fatal(err)
		}
		path := solve.NewPath(m.Default())
		err = path.Advance(t.Context(), c.end)
		warns := strings.Contains(strings.Join(path.Warnings(), ""), "the series f")
		if err != nil || math.Abs(path.State()[0]-c.want) > c.within || warns != c.warns {
			t.Errorf("%s with %s: got %v, %v and %q, want %g", c.equation, c.series, path.State(), err, path.Warnings(), c.want)
		}
	}
}

func TestASeriesBeforeABracketIsNoSilentCall(t *testing.T) {
	_, err := model.Parse("m.toml", []byte("equations = \"x' = r(1 - x)\"\n[initial]\nx = 0\n[series]\nr = { t = [0], values = [1] }"))
	if err == nil || !strings.Contains(err.Error(), "r*(…)") {
		t.Errorf("got %v", err)
	}
}

func BenchmarkLongSeries(b *testing.B) {
	for _, n := range []int{2000, 20000} {
		table := []byte("t,rain\n")
		for k := range n + 1 {
			table = fmt.Appendf(table, "%d,%.3f\n", k, 1+math.Sin(0.37*float64(k)))
		}
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				m, err := model.ParseWith("m.toml", []byte("equations = \"x' = rain\"\n[initial]\nx = 0\n[series]\nrain = { file = \"w.csv\" }"),
					func(string) ([]byte, error) { return table, nil })
				if err == nil {
					err = solve.NewPath(m.Default()).Advance(b.Context(), float64(n))
				}
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
