package fit_test

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"trophic/sim/data"
	"trophic/sim/fit"
	"trophic/sim/model"
)

func fitted(t testing.TB, source, table, free string, log bool) *fit.Result {
	t.Helper()
	m, err := model.Parse("m.toml", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := data.Read("d.csv", []byte(table))
	if err != nil {
		t.Fatal(err)
	}
	d, err := fit.Match(m, rows, nil, rows.Times[0])
	if err != nil {
		t.Fatal(err)
	}
	r, err := fit.Fit(t.Context(), m.Default(), d, fit.Options{Free: strings.Split(free, ","), Log: log})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func tableOf(f func(t float64) float64) (table string, times, values []float64) {
	table = "t,X\n"
	for t := 0.0; t <= 10; t++ {
		table, times, values = table+fmt.Sprintf("%g,%g\n", t, f(t)), append(times, t), append(values, f(t))
	}
	return table, times, values
}

// On logarithms, exponential growth is a straight line, whose errors have a closed form.
func TestAgreesWithLinearRegression(t *testing.T) {
	table, times, logs := tableOf(func(t float64) float64 { return 2 * math.Exp(-0.3*t+0.1*math.Sin(7*t)) })
	for k := range logs {
		logs[k] = math.Log(logs[k])
	}
	_, slope := stat.LinearRegression(times, logs, nil, false)
	for _, equation := range []string{"x' = r*x", "x(t+1) = x*exp(r)"} { // exact slopes, and differences
		r := fitted(t, fmt.Sprintf("equations = %q\n[initial]\nx = 1\n[parameters]\nr = 0.5", equation), table, "r,x", true)
		want := math.Sqrt(r.SSE / 9 / (10 * stat.Variance(times, nil)))
		if e := r.Estimates[0]; math.Abs(e.Value-slope) > 1e-6 || !(math.Abs(e.StdErr/want-1) < 1e-5) || r.Warnings != nil {
			t.Errorf("%s: got %v and %q, want %g ± %g", equation, e, r.Warnings, slope, want)
		}
	}
}

func TestFindsTheTimeOfADiscontinuity(t *testing.T) {
	table, _, _ := tableOf(func(t float64) float64 { return min(t, 4.5) })
	r := fitted(t, "equations = \"x' = if(t < T, 1, 0)\"\n[initial]\nx = 0\n[parameters]\nT = 2", table, "T", false)
	if math.Abs(r.Estimates[0].Value-4.5) > 1e-6 || !r.Settled {
		t.Errorf("got %+v", r)
	}
}

func TestSaysWhatTheDataCannotFix(t *testing.T) {
	table, _, _ := tableOf(func(t float64) float64 { return math.Exp(-0.3*t) + 0.01*math.Sin(7*t) })
	for _, c := range []struct{ equation, free, want string }{
		{"x' = -a*b*x", "a,b", "cannot tell a and b apart"},
		{"x' = -a*x", "b,a", "say nothing about b"},
		{"x' = c*x", "c", "edge of its domain"},
	} {
		r := fitted(t, fmt.Sprintf("equations = %q\n[initial]\nx = 1\n[parameters]\na = 1\nb = 1\nc = { value = 1, at_least = 0 }", c.equation), table, c.free, false)
		if !strings.Contains(strings.Join(r.Warnings, "\n"), c.want) || !math.IsNaN(r.Estimates[0].StdErr) {
			t.Errorf("%s: got %v and %q", c.equation, r.Estimates, r.Warnings)
		}
	}
}

func sample(t testing.TB) *fit.Result {
	t.Helper()
	source, err := os.ReadFile("../../docs/examples/voles.toml")
	table, tableErr := os.ReadFile("../../docs/examples/voles.csv")
	if err != nil || tableErr != nil {
		t.Fatal(err, tableErr)
	}
	return fitted(t, string(source), string(table), "a,b,c,d,voles,weasels", true)
}

func TestRecoversTheSampleFromAPoorGuess(t *testing.T) {
	r := sample(t)
	for j, truth := range []float64{0.9, 0.06, 0.7, 0.01, 40, 8} {
		if e := r.Estimates[j]; !(math.Abs(e.Value-truth) < 3*e.StdErr && e.StdErr < truth/5) {
			t.Errorf("got %v, and it was simulated with %g", e, truth)
		}
	}
}

func BenchmarkSample(b *testing.B) {
	for b.Loop() {
		sample(b)
	}
}
