package analyze_test

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"trophic/presets"
	"trophic/sim/analyze"
	"trophic/sim/internal/fixture"
	"trophic/sim/model"
	"trophic/sim/work"
)

func ids(r analyze.Report, keep func(analyze.Theorem) bool) string {
	var list []string
	for _, t := range r.Theorems {
		if keep(t) {
			list = append(list, t.ID)
		}
	}
	return strings.Join(list, " ")
}

func holds(t analyze.Theorem) bool        { return t.Holds == analyze.Holds }
func contradicted(t analyze.Theorem) bool { return t.Contradicted }

func TestPapers(t *testing.T) {
	for _, c := range []struct {
		model, preset, fates, holds, wrong string
		rates                              []float64
	}{
		{"food-chain", "example-1", "+--", "2.2(2)", "", []float64{2.39875, -0.03025, -0.16125}},
		{"food-chain", "example-2", "---", "2.2(1)", "", []float64{-0.00125, -0.51, -0.16125}},
		{"food-chain", "example-3", "++-", "2.2(2) 2.2(3)", "2.2(2)", []float64{2.42, 0.294, -0.310560344828}},
		{"food-chain", "example-4", "+++", "2.2(4)", "", []float64{2.455, 1.11433333333, 0.770157068063}},
		{"food-chain", "noisy-top", "+++", "2.2(3)", "2.2(3)", []float64{2.455, 1.11433333333, 0.530157068063}},
		{"food-chain", "starved-top", "++-", "2.2(4)", "2.2(4)", []float64{2.455, 1.11433333333, -0.192486910995}},
		{"fear", "coexistence", "++", "3.1", "", []float64{1.78875, 0.608575738123}},
		{"fear", "predator-lost", "+-", "4.1", "", []float64{1.78875, -0.505174261877}},
		{"fear", "collapse", "--", "4.2", "", []float64{-0.2, -0.21125}},
		{"fear", "between-theorems", "+-", "", "", []float64{1.78875, -0.100174261877}},
		{"fear", "cycles", "++", "", "", []float64{1.79875, 0.556590726708}},
		{"refuge", "pseudo-equilibrium", "++", "3.1", "", []float64{1, 0.7}},
		{"refuge", "prey-only", "+-", "3.3", "", []float64{1, -0.3}},
		{"amensalism", "figure-1a", "++", "1 3", "", []float64{3.0 / 7, 2}},
		{"amensalism", "figure-1b", "-+", "1 2", "", []float64{-0.2, 2}},
		{"crowley-martin", "figure-1", "--", "1(i) 2(I)", "", []float64{-0.08375, -0.2}},
	} {
		s := fixture.Preset(t, c.model+"/"+c.preset)
		r := check(t, s, analyze.Quick)
		if r.Pending || signs(r) != c.fates || ids(r, holds) != c.holds || ids(r, contradicted) != c.wrong {
			t.Errorf("%s: %s; %q hold, %q wrongly", c.preset, r.Verdict, ids(r, holds), ids(r, contradicted))
		}
		light, _ := analyze.Classify(t.Context(), s, analyze.Quick)
		for i, sp := range r.Species {
			if !near(sp.Rate.Value, c.rates[i], 1e-9) || sp.Rate.Error != 0 || light.Fates[i] != sp.Fate {
				t.Errorf("%s: %s has rate %v, want %g; Classify says %s", c.preset, sp.Name, sp.Rate, c.rates[i], light.Fates[i])
			}
		}
		for k, theorem := range r.Theorems {
			if light.Holds[k] != theorem.Holds || light.Contradicted[k] != theorem.Contradicted {
				t.Errorf("%s: Classify and Check differ on %s", c.preset, theorem.ID)
			}
		}
	}
}

func TestWords(t *testing.T) {
	r := check(t, fixture.Preset(t, "food-chain/example-3"), analyze.Quick)
	if r.Verdict != "x and y persist, z dies out" || !slices.Equal(r.Notes, []string{"Theorems 2.2(2) and 2.2(3) hold, but disagree on y."}) {
		t.Errorf("verdict %q, notes %q", r.Verdict, r.Notes)
	}
	if why := r.Theorems[1].Why; !strings.HasPrefix(why, "It says that y dies out, but y persists: when rare beside x, it grows at rate 0.294.") {
		t.Errorf("2.2(2) is wrong because %q", why)
	}
	if x, y := r.Species[0], r.Species[1]; x.Claim != model.Persists || x.Conflict || y.Claim != "" || !y.Conflict {
		t.Errorf("claims: %+v and %+v", x, y)
	}
	if x := check(t, fixture.Preset(t, "food-chain/example-2"), analyze.Quick).Species[0]; !x.Slow || !near(x.Decay.Value, -0.00125, 1e-13) || !strings.Contains(x.Why, "11000") {
		t.Errorf("slow extinction: %+v", x)
	}
	if notes := check(t, fixture.Preset(t, "fear/between-theorems"), analyze.Quick).Notes; len(notes) != 1 || !strings.Contains(notes[0], "No theorem applies") {
		t.Errorf("notes %q", notes)
	}
}

func TestNoiseSuspendsNoiseFreeTheorems(t *testing.T) {
	r := check(t, fixture.Preset(t, "refuge", fixture.Settings{"sigma1": 0.1}), analyze.Quick)
	if ids(r, holds) != "" || !r.Theorems[0].Suspended || len(r.Notes) != 1 || !strings.Contains(r.Notes[0], "without noise") {
		t.Errorf("%q hold; notes %q", ids(r, holds), r.Notes)
	}
}

func TestConditions(t *testing.T) {
	const logistic = "dx = x*(1 - x)*(2 - x)*(3 - x) dt + 0*x dW"
	for when, want := range map[string]analyze.Truth{
		"s^2 >= 2*r":                           analyze.Holds,
		"s^2 <= 2*r":                           analyze.Holds,
		"s^2 - 2*r = 0":                        analyze.Holds,
		"0.1 + 0.2 > 3*r/0.45":                 analyze.Fails,
		"s^2 != 2*r":                           analyze.Fails,
		"s^2 + 1e-11 > 2*r":                    analyze.Holds,
		"1/zero > 1":                           analyze.Holds,
		"zero/zero < 1":                        analyze.Fails,
		"sqrt(-s) < 1":                         analyze.Fails,
		"1/zero > 2/zero":                      analyze.Unknown,
		"equilibrium(x) = 2":                   analyze.Holds,
		"equilibrium(x) > 3":                   analyze.Fails,
		"1.5 < equilibrium(x) < 1.9":           analyze.Fails,
		"mean(sin(t)^2) = 0.5":                 analyze.Holds,
		"sup(ln(1 + t)) > 1000":                analyze.Holds,
		"mean(-t) < -1e40":                     analyze.Holds,
		"inf(t) + mean(t/(1 + t)) = 1":         analyze.Holds,
		"mean(sin(t)) > 0":                     analyze.Fails,
		"sup(equilibrium(x)*sin(t)) = 3":       analyze.Holds,
		"mean((sin(t) - inf(sin(t)))^2) = 1.5": analyze.Holds,
		"rate(x) = 6 and mean(x) = 1":          analyze.Holds,
	} {
		s := fixture.Written(t, logistic, one, "[parameters]\ns = 0.3\nr = 0.045\nzero = 0\n[[theorems]]\nid = 'T'\nwhen = '"+when+"'")
		if got := check(t, s, analyze.Quick).Theorems[0]; got.Holds != want {
			t.Errorf("%s: got %+v, want %d", when, got, want)
		}
	}
}

func TestTheoremWithoutItsEquilibriumFails(t *testing.T) {
	r := check(t, fixture.Preset(t, "fear", fixture.Settings{"d": 5}), analyze.Quick)
	if got := r.Theorems[0]; got.Holds != analyze.Fails || !strings.Contains(got.Why, "there is none") || r.Quantities[0].Known() {
		t.Errorf("%+v, with x* = %v", got, r.Quantities[0].Estimate)
	}
}

func TestMetastabilityRefutesNoExtinction(t *testing.T) {
	s := fixture.Written(t, "dx = x*(x - 0.2)*(1 - x) dt + s*x dW", one, "[parameters]\ns = 0.1\n[[theorems]]\nid = 'T'\nwhen = 's >= 0'\nclaims = { x = 'extinct' }")
	for noise, wrong := range map[float64]bool{0: true, 0.1: false} {
		if r := check(t, s.WithParam(0, noise), analyze.Rough); signs(r) != "~" || r.Theorems[0].Contradicted != wrong {
			t.Errorf("at noise %g: %s; %+v", noise, r.Verdict, r.Theorems[0])
		}
	}
}

func TestAMapIsTheSameInParallel(t *testing.T) {
	const side = 12
	draw := func(workers int) []analyze.Outcome {
		s := fixture.Parse(t, fixture.Preset(t, "fear").Model.Source) // a model of its own remembers nothing
		outcomes := make([]analyze.Outcome, side*side)
		err := work.Each(work.WithWorkers(t.Context(), workers), len(outcomes), func(k int) (err error) {
			point := s.WithParam(0, float64(k%side)/5).WithParam(s.Model.ParamIndex("beta"), float64(k/side)/50)
			outcomes[k], err = analyze.Classify(t.Context(), point, analyze.Quick)
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
		return outcomes
	}
	if !reflect.DeepEqual(draw(1), draw(4)) {
		t.Error("the maps differ")
	}
}

func TestGuidesFollowTheirTheorem(t *testing.T) {
	guides := check(t, fixture.Preset(t, "food-chain/example-1"), analyze.Quick).Guides
	if len(guides) != 1 || !near(guides[0].Low, 1.331, 1e-3) || !near(guides[0].High, 2.002, 1e-3) {
		t.Errorf("guides %+v", guides)
	}
}

func TestStationaryIsGamma(t *testing.T) {
	density, ok := analyze.Stationary(t.Context(), fixture.Preset(t, "food-chain/example-1"), 0)
	if !ok {
		t.Fatal("no density for the prey alone")
	}
	gamma := distuv.Gamma{Alpha: 2 * 2.39875 / 0.2025, Beta: 3 / 0.2025}
	for _, x := range []float64{-1, 0.5, 1, 1.6, 2.5, 4} {
		if !near(density(x), gamma.Prob(x), 1e-7) {
			t.Errorf("at %g: got %g, want %g", x, density(x), gamma.Prob(x))
		}
	}
	for state, example := range map[int]string{0: "example-4", 1: "example-1"} {
		if _, ok := analyze.Stationary(t.Context(), fixture.Preset(t, "food-chain/"+example), state); ok {
			t.Errorf("%s: state %d should have no density of its own", example, state)
		}
	}
}

func TestCancellingSpoilsNoLaterAnswer(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, m := range presets.Papers() {
		s := m.Default().WithInit(0, 0.77)
		if _, err := analyze.Check(ctx, s, analyze.Rough); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", m.Name, err)
		}
		if r := check(t, s, analyze.Rough); strings.Trim(signs(r), "+") != "" {
			t.Errorf("%s: %s", m.Name, r.Verdict)
		}
	}
}
