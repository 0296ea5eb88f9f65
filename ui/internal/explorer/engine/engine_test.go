package engine

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"trophic/sim/live"
	"trophic/sim/model"
	"trophic/ui/internal/view"
)

// The population persists if and only if r > σ²/2.
const logistic = `t_end = 20
equations = "dx = x*(r - x/K) dt + sigma*x dW"
[initial]
x = 0.5
[parameters]
sigma = { value = 0.2, min = 0, max = 2 }
r = { value = 1, min = 0.1, max = 3 }
K = 1
`

const sigma, r = 0, 1 // places among the parameters

func scenarioOf(t *testing.T, text string) model.Scenario {
	t.Helper()
	m, err := model.Parse("test.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return m.Default()
}

// withEngine runs a test in simulated time, where a goroutine that outlives Stop fails it.
func withEngine(t *testing.T, test func(*testing.T, *Engine, Setup)) {
	synctest.Test(t, func(t *testing.T) {
		setup := Setup{Controls: live.Controls{Scenario: scenarioOf(t, logistic), Speed: 1, Paused: true}}
		e := New(Config{FPS: 30, Notify: func() {}}, setup, nil)
		defer e.Stop()
		test(t, e, setup)
	})
}

// settled is the results once all work is done.
func settled(e *Engine) *Results {
	time.Sleep(2 * stillFor)
	synctest.Wait()
	return new(e.Results())
}

// held sets a setup while a lane is kept busy, and gives the results before that lane has seen it.
func held(e *Engine, l *lane, setup Setup) *Results {
	release := make(chan struct{})
	defer close(release)
	l.start(e.ctx, func(context.Context) { <-release })
	synctest.Wait()
	e.Set(setup)
	return new(e.Results())
}

func TestAnAnalysisIsStaleUntilItIsOfTheNewSettings(t *testing.T) {
	withEngine(t, func(t *testing.T, e *Engine, setup Setup) {
		check := func(found Analysis, stale bool, fate model.Fate) {
			t.Helper()
			if found.Stale != stale || found.Report == nil || found.Report.Species[0].Fate != fate {
				t.Errorf("got %+v, want stale %v and %s", found, stale, fate)
			}
		}
		check(settled(e).Analysis, false, model.Persists)
		setup.Scenario = setup.Scenario.WithParam(sigma, 1.5)
		check(held(e, &e.analysis, setup).Analysis, true, model.Persists)
		check(settled(e).Analysis, false, model.Extinct)
		if path := e.Results().Path; path == nil || !path.Scenario.Equal(setup.Scenario) {
			t.Error("the path did not get the new settings")
		}
	})
}

func TestAnotherModelKeepsNoAnswers(t *testing.T) {
	withEngine(t, func(t *testing.T, e *Engine, setup Setup) {
		settled(e)
		setup.Scenario = scenarioOf(t, logistic+"unused = 1\n")
		if found := held(e, &e.analysis, setup).Analysis; found.Report != nil {
			t.Errorf("the old model's report stays: %+v", found)
		}
		if marks := settled(e).Marks(3); !marks.Current {
			t.Errorf("the new parameter was not searched: %+v", marks)
		}
	})
}

func TestMarksAreTheThresholdsAndOutliveTheirOwnSlidersMove(t *testing.T) {
	withEngine(t, func(t *testing.T, e *Engine, setup Setup) {
		if m := settled(e).Marks(sigma); !m.Current || len(m.List) != 1 || math.Abs(m.List[0].Value-math.Sqrt2) > 1e-3 {
			t.Errorf("along σ: %+v, want one mark at √2", m)
		}
		setup.Scenario = setup.Scenario.WithParam(sigma, 1)
		if now := held(e, &e.marking, setup); !now.Marks(sigma).Current || now.Marks(r).Current {
			t.Error("a move of σ must outdate the marks along r, and no others")
		}
		if m := settled(e).Marks(r); !m.Current || len(m.List) != 1 || math.Abs(m.List[0].Value-0.5) > 1e-3 {
			t.Errorf("along r: %+v, want one mark at 1/2", m)
		}
		setup.Scenario = setup.Scenario.WithParam(r, 3)
		e.Set(setup)
		if m := settled(e).Marks(sigma); len(m.List) != 0 || len(m.Beyond) != 1 || math.Abs(m.Beyond[0].Value-math.Sqrt(6)) > 1e-3 {
			t.Errorf("along σ: %+v, want one mark past the slider, at √6", m)
		}
	})
}

func TestAPictureIsPaintedOnlyWhenItWouldChange(t *testing.T) {
	withEngine(t, func(t *testing.T, e *Engine, setup Setup) {
		room := view.Size{Cols: 20, Rows: 8}
		after := func(change func()) *view.Picture {
			change()
			e.Set(setup)
			return settled(e).Pictures[view.Plane].Picture
		}
		if after(func() {}) != nil {
			t.Error("a view that is not on screen was painted")
		}
		last := after(func() { setup.Rooms[view.Plane] = room })
		for _, step := range []struct {
			name     string
			repaints bool
			change   func()
		}{
			{"an option that it does not read", false, func() { setup.Options.Log = true }},
			{"a parameter along an axis", false, func() { setup.Scenario = setup.Scenario.WithParam(sigma, 1) }},
			{"being hidden", false, func() { setup.Rooms[view.Plane] = view.Size{} }},
			{"being shown again", false, func() { setup.Rooms[view.Plane] = room }},
			{"another parameter", true, func() { setup.Scenario = setup.Scenario.WithParam(2, 2) }},
			{"another range", true, func() { setup.Options.PlaneX = view.Sweep{Name: "sigma", Max: 3} }},
			{"more room", true, func() { setup.Rooms[view.Plane].Cols++ }},
		} {
			now := after(step.change)
			if now == nil || (now != last) != step.repaints {
				t.Fatalf("after %s the picture went from %p to %p", step.name, last, now)
			}
			last = now
		}
		setup.Options.PlaneX.Name = "missing"
		if !held(e, &e.painters[view.Plane].lane, setup).Pictures[view.Plane].Stale {
			t.Error("the picture of earlier options is not marked as stale")
		}
		if found := settled(e).Pictures[view.Plane]; found.Err == nil || found.Picture != nil {
			t.Errorf("a view that failed shows %+v", found)
		}
	})
}

func TestALaneCancelsItsJobAndRunsOnlyTheLatest(t *testing.T) {
	withEngine(t, func(t *testing.T, e *Engine, _ Setup) {
		var (
			l   lane
			ran []string
		)
		release := make(chan struct{})
		l.start(e.ctx, func(ctx context.Context) {
			<-release
			e.publish(ctx, func(*Results) { ran = append(ran, "cancelled") })
			panic("a faulty job")
		})
		synctest.Wait()
		for _, name := range []string{"overtaken", "latest"} {
			l.start(e.ctx, func(context.Context) { ran = append(ran, name) })
		}
		close(release)
		synctest.Wait()
		if !slices.Equal(ran, []string{"latest"}) {
			t.Errorf("these had an effect: %v", ran)
		}
	})
}

func TestBifurcationsAndTheAttractorOutliveAChangeOfNoise(t *testing.T) {
	withEngine(t, func(t *testing.T, e *Engine, setup Setup) {
		setup.Scenario = scenarioOf(t, strings.Replace(logistic, "min = 0.1", "min = -1", 1))
		e.Set(setup)
		found := settled(e).Bifurcations(r)
		if !found.Current || len(found.Events) != 1 || math.Abs(found.Events[0].Param) > 1e-8 {
			t.Fatalf("along r: %+v", found)
		}
		setup.Scenario = setup.Scenario.WithParam(sigma, 1)
		if results := held(e, &e.following, setup); !results.Bifurcations(r).Current || results.Attractor() == nil {
			t.Error("the noise made them stale")
		}
		setup.Scenario = setup.Scenario.WithParam(r, 2)
		if results := held(e, &e.following, setup); !results.Bifurcations(r).Current || results.Attractor() != nil {
			t.Error("r must leave its own marks, and outdate the attractor")
		}
		if a := settled(e).Attractor(); a == nil || math.Abs(a.Lyapunov+2) > 1e-6 {
			t.Errorf("at r = 2 the attractor is %+v", a)
		}
	})
}

func TestBranchesGivesItsBifurcationsToTheSlider(t *testing.T) {
	for _, c := range []struct {
		name   string
		along  view.Sweep
		traced int // beside the picture, with cycles
	}{{"the slider's range", view.Sweep{Name: "r"}, 0}, {"another range", view.Sweep{Name: "r", Min: 1, Max: 2}, 1}, {"another parameter", view.Sweep{Name: "K"}, 1}} {
		withEngine(t, func(t *testing.T, e *Engine, setup Setup) {
			setup.Scenario, setup.Chosen = scenarioOf(t, strings.Replace(logistic, "min = 0.1", "min = -1", 1)), r
			setup.Options.Branch, setup.Rooms[view.Branches] = c.along, view.Size{Cols: 20, Rows: 8}
			e.Set(setup)
			time.Sleep(2 * cyclesAfter)
			found := settled(e).Bifurcations(r)
			if !found.Current || !found.Cycles || !found.Complete || len(found.Events) != 1 {
				t.Errorf("%s: %+v", c.name, found)
			}
			traced := 0
			for k := range e.Commons.bifurcations.tasks {
				if strings.HasSuffix(k.rest, "true") {
					traced++
				}
			}
			if traced != c.traced {
				t.Errorf("%s: cycles were traced %d times for the marks", c.name, traced)
			}
		})
	}
}
