package view

import (
	"math"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"trophic/presets"
)

func TestBadOptionsAreRefusedWithTheirCause(t *testing.T) {
	m := builtIn(t, "fear").Model
	for want, o := range map[string]Options{
		"state":                {Species: "wolf"},
		"different states":     {X: "x", Y: "x"},
		"different parameters": {PlaneX: Sweep{Name: "σ1"}, PlaneY: Sweep{Name: "sigma1"}},
		"psi":                  {Branch: Sweep{Name: "psy"}},
		"smaller number":       {Branch: Sweep{"psi", 2, 1}},
		"eta":                  {PlaneX: Sweep{"eta", 0, 2}},
		"window":               {Window: Window{0, 1, 0, math.Inf(1)}},
		"-1":                   {Starts: []map[string]float64{{"x": -1}}},
		"too many":             {Starts: make([]map[string]float64, mostStarts+1)},
		"paths":                {Paths: mostPaths + 1},
		"lost":                 {LostBelow: math.NaN()},
	} {
		if err := o.Check(m); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want a mention of %q", o, err, want)
		}
	}
}

func TestDefaultAxes(t *testing.T) {
	m := builtIn(t, "refuge").Model
	for want, o := range map[string]Options{
		"sigma1 sigma2": {},
		"sigma2 sigma1": {PlaneY: Sweep{Name: "σ₁"}},
		"theta a":       {Theorems: true},
	} {
		if x, y := o.PlanePair(m); m.Params[x].Name+" "+m.Params[y].Name != want {
			t.Errorf("%+v: got %d and %d, want %s", o, x, y, want)
		}
	}
	if x, y := (Options{X: "y"}).Pair(m); x != 1 || y != 0 {
		t.Errorf("with y across, the pair is %d, %d", x, y)
	}
	if got := m.Params[Options{}.BranchParam(m)].Name; got != "theta" {
		t.Errorf("the branches follow %s", got)
	}
}

func TestEveryLessonAsksForAValidView(t *testing.T) {
	for _, m := range presets.All() {
		for _, lesson := range m.Lessons {
			o := ForLesson(lesson)
			if err := o.Check(m); err != nil || lesson.View != "" && o.Kind.String() != lesson.View {
				t.Errorf("%s, %q: view %s, %v", m.Name, lesson.Title, o.Kind, err)
			}
		}
	}
}

func TestOptionsSurviveAFile(t *testing.T) {
	want := Options{
		Kind: Plane, Log: true, X: "y", Held: map[string]float64{"z": 0.1}, Window: Window{0, 1.0 / 3, -1, 2},
		Starts: []map[string]float64{{"x": 1}}, PlaneX: Sweep{"r", 0, 0.7}, Branch: Sweep{Name: "e"},
	}
	text, err := toml.Marshal(want)
	if err != nil {
		t.Fatal(err)
	}
	var got Options
	if err := toml.Unmarshal(text, &got); err != nil || !got.Equal(want) {
		t.Errorf("got %+v, %v from\n%s", got, err, text)
	}
}

func TestParseSweep(t *testing.T) {
	if got, err := ParseSweep("σ1=0:1,5"); err != nil || got.String() != "σ1=0:1.5" {
		t.Errorf("got %v, %v", got, err)
	}
	for _, text := range []string{"a=1", "a=1:2:3", "a=x:2", "a=2:1", "a=0:0", "a=0:inf"} {
		if _, err := ParseSweep(text); err == nil {
			t.Errorf("%s was accepted", text)
		}
	}
}

func TestZoomStopsBeforeTheWindowCollapses(t *testing.T) {
	w := Window{0, 4, 0, 2}
	if got := w.Zoom(2, 4, 0).Pan(0.5, 0); got != (Window{3, 5, 0, 1}) {
		t.Errorf("got %v", got)
	}
	for _, factor := range []float64{1e3, 1e-3} {
		for range 200 {
			w = w.Zoom(factor, 1, 1)
		}
		if err := w.check(); err != nil {
			t.Errorf("%v: %v", w, err)
		}
	}
}
