package model_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"unicode"

	textunicode "golang.org/x/text/encoding/unicode"

	"trophic/presets"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
	"trophic/sim/model"
)

// file wraps equations, which then start on line 2, with x = 0.5, r = 2, K = 4 and α = 3.
func file(equations string) string {
	return "equations = \"\"\"\n" + equations + "\n\"\"\"\n[initial]\nx = 0.5\n[parameters]\nr = 2\nK = 4\nalpha = 3\nsigma1 = 0.1\n"
}

func parse(t *testing.T, text string) *model.Model {
	t.Helper()
	m, err := model.Parse("m.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// at evaluates a formula at the start, and t = 1.
func at(m *model.Model, e expr.Expr) float64 {
	s := m.Default()
	return expr.Compile(e).Machine(s.Params).Eval(1, s.Init, nil)[0]
}

func TestFormulasAsPeopleWriteThem(t *testing.T) {
	for text, want := range map[string]float64{
		"r*x*(1 - x/K)": 0.875, "r x(1 − x/K)": 0.875, "r·x×（1 － x／K）": 0.875, "𝑟𝑥[1 – 𝑥/𝐾]": 0.875,
		"2x": 1, "2x²": 0.5, "x**3": 0.125, "x⁻¹": 2, "-r^2": -4, "r^3^2": 512, "r^-1": 0.5, "r(1 - x)^2": 0.5,
		"αx": 1.5, "αx^2": 0.75, "σ₁x": 0.05, "σ1": 0.1, "½x": 0.25, "√K": 2, "√(K*K)x": 2, "1e-1x": 0.05, ".5r": 1,
		"x(t)": 0.5, "r*x(t)(1 - x(t)),": 0.5, "e^x": math.Exp(0.5), "2π": 2 * math.Pi, "r*\n x": 1, "r\n - x": 1.5,
		"x # dx/dt = 7": 0.5, "r\u00a0*\u200bx": 1, "min(r, K, x)": 0.5, "mod(-1, 3)": 2, "heav(0)": 1, "sign(0)": 0, "ceil(x)": 1,
		"if(0 < x < 1, r, K)": 2, "if(0 < r < 1, r, K)": 4, "x ≥ 0.5 and not t == 2": 1, "x > 1 or r != 2": 0, "log10(100)": 2,
		"f(x, r) + g\nf(x, K) = x*K\ng = K": 5,
	} {
		m := parse(t, file("dx/dt = "+text))
		if got := at(m, m.System().Drift[0]); !(math.Abs(got-want) < 1e-12) {
			t.Errorf("%q is %g, want %g", text, got, want)
		}
	}
}

func TestDriftAndNoiseAreSeparated(t *testing.T) {
	for text, want := range map[string][]float64{
		"dx = r*x dt + sigma1*x dW1":     {1, 0.05},
		"dx(t) = x(t)[r dt + σ₁ dB₁(t)]": {1, 0.05},
		"dx = x/K dt - xdW + dW":         {0.125, 0.5},
		"dx = dW1 + 2 dW2 + dW1":         {0, 2, 2},
		"dx = 0":                         {0},
		"x' = r":                         {2},
		"shared = 0.6 dW1 + 0.8 dW2\ndx = -dt + K*x*shared": {-1, 1.2, 1.6},
	} {
		m := parse(t, file(text))
		got := []float64{at(m, m.System().Drift[0])}
		for _, g := range m.System().Noise[0] {
			got = append(got, at(m, g))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q has drift and noise %v, want %v", text, got, want)
		}
	}
}

func TestStratonovichAddsHalfTheVariance(t *testing.T) {
	m := parse(t, "calculus = \"Stratonovich\"\n"+file("dx = r*x dt + alpha*x dW"))
	if s := m.System(); at(m, s.Growth[0]) != 2+4.5 || at(m, s.SkeletonGrowth[0]) != 2 {
		t.Errorf("growth %g with noise, %g without", at(m, s.Growth[0]), at(m, s.SkeletonGrowth[0]))
	}
}

func TestPopulationsAreRecognised(t *testing.T) {
	for text, want := range map[string]system.Kind{
		"dx/dt = r*x - x^2/K":             system.Proportional,
		"dx/dt = 1 - exp(-r*x) - x":       system.Proportional,
		"dx/dt = x*ln(K/x)":               system.Proportional,
		"dx/dt = x - if(x > r, K*x, 0)":   system.Proportional,
		"dx = x dt + sqrt(x*(1 + x)) dW":  system.Absorbed,
		"dx = x dt + x^sigma1 dW":         system.Absorbed,
		"dx = x dt + sigma1 dW":           system.Free,
		"dx/dt = x*(r - K/x)":             system.Free,
		"dx/dt = if(t > 500, 1, 0) - r*x": system.Free,
	} {
		if got := parse(t, file(text)).System().Kinds[0]; got != want {
			t.Errorf("%q is of kind %d, want %d", text, got, want)
		}
	}
}

func TestNoiseParametersAndSliders(t *testing.T) {
	m := parse(t, file("dx = r*x dt + sigma1*r*sin(t)*x dW"))
	r, sigma := m.Params[0], m.Params[m.ParamIndex("σ₁")]
	if r.Noise || !sigma.Noise || sigma.Symbol != "σ₁" || r.Min != 0 || r.Max != 5 {
		t.Errorf("r is %+v, and sigma1 %+v", r, sigma)
	}
	if s := m.Default(); !s.Noisy() || s.WithParam(3, 0).Noisy() {
		t.Error("the noise does not follow its strength")
	}
}

func TestErrorsNameTheirCauseAndPlace(t *testing.T) {
	plain := file("dx/dt = x")
	doubling := "f0(u) = sin(u)\n"
	for i := 1; i < 40; i++ {
		doubling += fmt.Sprintf("f%d(u) = f%d(u) + f%[2]d(u + 1)\n", i, i-1)
	}
	for text, want := range map[string]string{
		file("dx = x*(rr - x) dt"):                       `2:9: unknown name "rr"; did you mean r?`,
		file("dx/dt = α·x·sigam1"):                       `2:13: unknown name "sigam1"; did you mean sigma1?`,
		file("dx/dt = rxr(1 - x)"):                       `2:9: unknown name "rxr"; to multiply, write r*x*r`,
		file("dx/dt = exq(x)"):                           `2:9: unknown name "exq"; did you mean exp?`,
		file("dx/dt = e*x"):                              `2:9: unknown name "e"`,
		file("dx/dt = 1/2x"):                             `2:12: a/b c is ambiguous`,
		file("dx = x ∘ dW"):                              `2:8: unexpected "∘"; for Stratonovich noise`,
		file("dx/dt = 0,5*x"):                            `2:10: unexpected ","; in a formula, write decimals with a point`,
		file("dx/dt = x(t + 1)"):                         `2:9: the lag`,
		file("dx/dt = r(t)*x"):                           `2:9: r(t) is ambiguous`,
		file("dx/dt = (x"):                               `2:9: this "(" is never closed`,
		file("dx/dt = x +"):                              `2:12: the formula ends too early`,
		file("dx/dt = sin*x"):                            `2:9: sin is a function`,
		file("dx/dt = if(x, 1)"):                         `2:9: if takes 3`,
		file("dx = r*x - x^2 dt"):                        `2:1: each term of dx needs one dt or dW`,
		file("dx = x dt dW"):                             `2:1: each term of dx needs one dt or dW`,
		file("dx/dt = x + dW"):                           `2:1: a rate has no dt or dW`,
		file("dx/dt = x\ndy = x dt"):                     `3:1: y has no starting value`,
		file("dx/dt = x\nx' = 1"):                        `3:1: x has two equations`,
		file("dx/dt = x\nr = 1"):                         `3:1: r is defined twice`,
		file("f = g\ng = f\ndx/dt = f"):                  `3:5: circular definition`,
		file("dx/dt = x\nunused = q"):                    `3:10: unknown name "q"`,
		file("y = 1"):                                    `5:1: the state x has no equation`,
		file("dx/dt = \\u03b1*\\\n  q"):                  `3:3: unknown name "q"`,
		file("dx/dt = x\xb2"):                            `2:10: this character is not UTF-8`,
		file("dx/dt = " + strings.Repeat("(", 5000)):     `nested too deep`,
		file(doubling + "dx/dt = f39(x)"):                `too long with their functions expanded`,
		"titel = \"a\"\n" + plain:                        `1:1: unknown key "titel"; did you mean title?`,
		"format = 2\nnew = 1\n" + plain:                  `1:10: this file is in format 2`,
		"a = " + strings.Repeat("[", 100):                `nested too deep`,
		strings.Repeat("#", model.LargestFile+1):         `too large`,
		"[initial]\nx = 1\nequations = \"x' = 1\"":       `3:1: equations must come before the first table`,
		plain + "q = 0,5":                                `11:6: not valid TOML: write decimals with a point`,
		plain + "q = \n":                                 `11:5: not valid TOML: this key has no value`,
		plain + "q = nan":                                `11:5: q must be a finite number`,
		plain + "r = 1":                                  `11:1: r is given twice`,
		plain + "α = 1":                                  `11:1: α is defined twice: alpha is the same name`,
		plain + "q = { value = 2, at_most = 1 }":         `11:15: q must be at most 1, not 2`,
		plain + "q = { value = 1, mx = 1 }":              `11:18: unknown key "mx"; did you mean max?`,
		plain + "[quantities]\na = \"b\"\nb = \"2*q\"":   `13:8: unknown name "q"`,
		plain + "[quantities]\na = \"sin(t)\"":           `12:6: this changes with time`,
		plain + "[[theorems]]\nid = \"1\"\nwhen = \"r\"": `13:8: a condition compares two formulas`,
		plain + "[[presets]]\nname = \"a\"\nset.k = 1":   `13:5: unknown parameter "k"; did you mean K?`,
	} {
		_, err := model.Parse("m.toml", []byte(text))
		if err == nil || !strings.HasPrefix(err.Error(), "m.toml:") || !strings.Contains(err.Error(), want) {
			t.Errorf("%.90q\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	clean := file("dx/dt = α*r*x")
	utf16, err := textunicode.UTF16(textunicode.BigEndian, textunicode.UseBOM).NewEncoder().String(clean)
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"BOM and CRLF":   "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":             strings.ReplaceAll(clean, "\n", "\r"),
		"UTF-16":         utf16,
		"legacy comment": "# caf\xe9 \xb6\xf1\x1b\n" + strings.Replace(clean, "*x\n", "*x # \xe9\n", 1),
		"bare Greek key": strings.Replace(clean, "alpha = 3", "α\u00a0＝ 3", 1),
		"quoted number":  strings.Replace(clean, "x = 0.5", `x = "0,5"`, 1),
	} {
		t.Run(name, func(t *testing.T) {
			if m := parse(t, text); at(m, m.System().Drift[0]) != 3 {
				t.Error("it reads differently from the clean file")
			}
		})
	}
}

func TestNumbersAsPeopleTypeThem(t *testing.T) {
	for text, want := range map[string]float64{"0,5": 0.5, "−1.5": -1.5, "１．５": 1.5, "0,125": 0.125, "1,25e2": 125} {
		if got, err := model.ParseNumber(text); got != want || err != nil {
			t.Errorf("%q is %g, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "NaN", "inf", "1e999", "1,000", "1,2,3", "two", "10²", "½"} {
		if got, err := model.ParseNumber(text); err == nil {
			t.Errorf("%q is taken for %g", text, got)
		}
	}
}

func TestConditionsArePrintedInRealNotation(t *testing.T) {
	m := parse(t, file("dx/dt = x")+"[[theorems]]\nid = \"1\"\nwhen = \"0 < sigma1^2/2 <= 2*r*sqrt(K) - alpha\"")
	if got := fmt.Sprint(m.Theorems[0].Conditions); got != "[0 < σ₁²/2 σ₁²/2 ≤ 2r·√(K) − α]" {
		t.Error(got)
	}
}

func TestAnExcerptRunsItsScenario(t *testing.T) {
	for _, m := range presets.All() {
		for _, p := range m.Presets {
			want, _ := m.Scenario(p.Name)
			got := parse(t, model.Excerpt(want)).Default()
			if !slices.Equal(got.Params, want.Params) || !slices.Equal(got.Init, want.Init) || got.TEnd != want.TEnd ||
				len(got.Model.Theorems) != len(m.Theorems) || len(got.Model.Lessons) > 0 {
				t.Errorf("%s/%s is copied as %+v", m.Name, p.Name, got)
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(file("dx/dt = if(0 < x < r, K, -x)") + `[quantities]
q = { value = "mean(sin(t)^2) + equilibrium(x)" }
[auxiliary]
equations = "du = -u dt + dW"
initial.u = 1
[[theorems]]
id = "1"
when = ["q > mean(u)"]
[[guides]]
state = "x"
at = "q"
[[presets]]
name = "a"
set = { r = 1 }
overlays = [{ label = "b", set.x = 1 }]
printed = [{ value = 1.5, formula = "q" }]
[[lessons]]
title = "t"
text = "t"
facts = [{ holds = ["1"] }]
`)
	f.Add("title = \"\\u001b[2J\"\n" + file("f(u) = √u²\ndx = αx(t)[1 − f(x)] dt + ½ dW₁"))
	for _, c := range pasted {
		f.Add(paper(`"""`, complete(c[0])))
	}
	f.Fuzz(func(t *testing.T, text string) {
		m, err := model.Parse("m.toml", []byte(text))
		var shown string
		if err == nil {
			shown = m.Title + m.About + strings.Join(m.Equations, "")
			parse(t, model.Excerpt(m.Default()))
			shown += strings.ReplaceAll(model.LaTeX(m.Default()), "\n", "")
		} else if placed, ok := errors.AsType[*model.Error](err); !ok || placed.Line < 1 || placed.Column < 1 {
			t.Fatalf("an error with no place: %v", err)
		} else {
			shown = strings.ReplaceAll(err.Error(), "\n", "")
		}
		if strings.ContainsFunc(shown, unicode.IsControl) {
			t.Errorf("a control character gets through: %q", shown)
		}
	})
}
