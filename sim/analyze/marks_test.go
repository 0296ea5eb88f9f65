package analyze_test

import (
	"math"
	"slices"
	"testing"

	"trophic/sim/analyze"
	"trophic/sim/internal/fixture"
	"trophic/sim/model"
)

func marks(t *testing.T, s model.Scenario, name string, lo, hi float64, effort analyze.Effort) (found []analyze.Mark, texts []string) {
	t.Helper()
	found, err := analyze.Marks(t.Context(), s, s.Model.ParamIndex(name), lo, hi, effort)
	if err != nil {
		t.Fatal(err)
	}
	for _, m := range found {
		texts = append(texts, m.Text)
	}
	return found, texts
}

func TestMarks(t *testing.T) {
	for _, c := range []struct {
		model, param string
		hi           float64
		want         []string
	}{
		{"food-chain", "sigma3", 2, []string{"theorem 2.2(3) holds above σ₃ = 0.6325", "theorem 2.2(4) holds below σ₃ = 0.6325", "z dies out above σ₃ = 1.304"}},
		{"amensalism", "e", 2, []string{"x dies out above e = 1", "theorem 2 holds above e = 1", "theorem 3 holds below e = 1"}},
		{"refuge", "sigma2", 2, []string{"y dies out above σ₂ = 1.183"}},
		{"crowley-martin", "sigma1", 2, []string{
			"theorem 2(I) holds above σ₁ = 1.084", "x dies out above σ₁ = 1.181", "theorem 1(i) holds above σ₁ = 1.181", "theorem 1(iii) holds below σ₁ = 1.181",
		}},
	} {
		_, got := marks(t, fixture.Preset(t, c.model), c.param, 0, c.hi, analyze.Quick)
		if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(c.want))) {
			t.Errorf("%s along %s: got %q, want %q", c.model, c.param, got, c.want)
		}
	}
}

func TestMarksFindANarrowTheorem(t *testing.T) {
	s := fixture.Written(t, "x' = x*(r - x)", one, "[parameters]\nr = 1\n[[theorems]]\nid = 'T'\nwhen = '0.7001 < r < 0.7002'")
	found, texts := marks(t, s, "r", 0.1, 2, analyze.Quick)
	if len(found) != 2 || !near(found[0].Value, 0.7001, 1e-7) || !near(found[1].Value, 0.7002, 1e-7) {
		t.Errorf("got %q", texts)
	}
}

func TestCriticalNoise(t *testing.T) {
	s := fixture.Preset(t, "food-chain/example-4")
	found, err := analyze.Critical(t.Context(), s, analyze.Full)
	if err != nil || len(found) != 3 {
		t.Fatal(found, err)
	}
	want := math.Sqrt(2 * (0.770157068063 + 0.08))
	if m := found[2]; m.Param != s.Model.ParamIndex("sigma3") || m.State != 2 || !near(m.Value, want, 1e-7) || m.Error != 0 {
		t.Errorf("got %+v, want %g", m, want)
	}
}

func TestSampledCriticalNoiseHasAnError(t *testing.T) {
	// The predator's rate is 0.5 − σ²/2 exactly, but only sampling can tell.
	s := fixture.Written(t, "dx = x*(1 - x*(2 + sin(t))) dt + 0.4*x dW1; dy = y*(x*(2 + sin(t)) - 0.42 - y) dt + s*y dW2", two,
		"[parameters]\ns = { value = 0.5, min = 0, max = 2 }")
	found, err := analyze.Critical(t.Context(), s, analyze.Rough)
	if err != nil || len(found) != 1 || !near(found[0].Value, 1, 4*found[0].Error) || !(found[0].Error > 0 && found[0].Error < 0.01) {
		t.Errorf("got %+v, %v; want 1", found, err)
	}
}

// Gray and Scott's second state lasts only at a focus, which loses its stability at F = 0.025476 with no stable cycle to follow.
func TestASlowlyWideningSpiralIsNoAttractor(t *testing.T) {
	s := fixture.Written(t, "u' = 0.0253*(1 - u) - u*v^2; v' = u*v^2 - 0.0753*v", "u = 0.5; v = 0.3")
	if o, err := analyze.Fates(t.Context(), s, analyze.Rough); err != nil || o.Fates[1] != model.Extinct && o.Fates[1] != model.Undecided {
		t.Error(o, err)
	}
}
