package explorer

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/charmbracelet/colorprofile"

	"trophic/presets"
	"trophic/ui/internal/explorer/terminal"
	"trophic/ui/internal/view"
)

func TestOpensRunningWithNoiseInFocus(t *testing.T) {
	scenario(t, "food-chain", func(t *testing.T, u user) {
		u.sees("▸ σ₁", "✓ 2.2(4)", "persists", "mean ", "Itô", "▶ 1×")
		before := u.path().Time
		if u.wait(time.Second); before == 0 || u.path().Time <= before {
			t.Errorf("the path went from t = %v to %v", before, u.path().Time)
		}
	})
}

func TestSlidersStepTypeResetAndUndo(t *testing.T) {
	scenario(t, "food-chain", func(_ *testing.T, u user) {
		const base = "food-chain/example-4"
		u.press("right right").reproduces(base + " --set sigma1=0.4")
		u.wait(time.Second).sees("σ₁=0.4")
		u.press("shift+right alt+left").reproduces(base + " --set sigma1=0.495")
		u.press("down enter").enter("-1").sees("Type a value").enter("abc").sees("Type a value").enter("4,5")
		u.lacks("Type a value").reproduces(base + " --set sigma1=0.495 --set sigma2=4.5")
		u.press("d").reproduces(base + " --set sigma1=0.495")
		u.press("D").reproduces(base)
		u.press("u u u u").reproduces(base + " --set sigma1=0.4")
		u.press("u u").reproduces(base).sees("nothing to undo")
		u.press("U n").reproduces(base + " --set sigma1=0.4 --seed 3")
		u.press("N").enter("77").press("end enter").enter("2").reproduces(base + " --set sigma1=0.4 --init z=2 --seed 77")
	})
}

func TestNoHeadingStandsOverNothing(t *testing.T) {
	scenario(t, "food-chain", func(_ *testing.T, u user) {
		u.sees("↓ 10 more").lacks("Interactions").resize(80, 30).sees("Interactions", "│  a₁₁")
	})
}

func TestLongNamesWidenTheSliders(t *testing.T) {
	long := strings.NewReplacer("K", "carrying_capacity", "sigma", "disturbance").Replace(logistic)
	scenario(t, modelFileOf(t, long), func(_ *testing.T, u user) {
		u.sees("▸ disturbance ").lacks("carrying_capacity").press("down down").sees("│ carrying_capacity")
		u.press("home").resize(100, 24).sees("  carrying_capacity ")
	})
}

func TestPassingMarksReachesTheCriticalValue(t *testing.T) {
	scenario(t, "food-chain", func(_ *testing.T, u user) {
		u.press("down down").wait(0).sees("z dies out above σ₃ = 1.304", "─×─", "┊")
		u.press("]").wait(0).sees("! 2.2(3)")
		u.press("]").wait(0).reproduces("food-chain/example-4 --set sigma3=1.305").sees("✓ 2.2(3)")
		u.press("]").sees("No more marks").press("[").reproduces("food-chain/example-4 --set sigma3=1.3")
	})
}

func TestAStaleAnswerIsNotShown(t *testing.T) {
	scenario(t, "food-chain", func(t *testing.T, u user) {
		stale := u.answers()
		stale.Stale = true
		g := u.blank()
		u.panel.Draw(g, stale, nil)
		if text := g.String(); strings.Contains(text, "persist") || strings.Contains(text, "2.2") {
			t.Errorf("the panel shows an old answer:\n%s", text)
		}
		if u.press("enter").enter("3"); u.results.Marks(u.model.ParamIndex("sigma3")).Current || !u.results.Marks(u.chosen().Index).Current {
			t.Error("moving a slider must outdate the marks of the others, and not its own")
		}
		u.sees("x, y and z die out")
	})
}

func TestPauseStepSpeedRestartAndWholePath(t *testing.T) {
	scenario(t, "logistic", func(t *testing.T, u user) {
		still, paused := u.press("space").wait(0).sees("paused").screen(), u.path().Time
		for len(u.wake) > 0 {
			<-u.wake
		}
		if time.Sleep(time.Minute); len(u.wake) > 0 || u.screen() != still {
			t.Error("a paused explorer did something")
		}
		if u.press(".").wait(0); u.path().Time <= paused {
			t.Error("a step went nowhere")
		}
		if u.press("r").wait(0); u.path().Time != 0 {
			t.Errorf("a restart left t = %v", u.path().Time)
		}
		u.press("+ + space").sees("▶ 4×").press("m right").wait(time.Second).sees("■ whole path")
		if p := u.path(); p.Time != p.Scenario.TEnd || len(p.Changes) > 0 || !p.Scenario.Equal(u.setup.Scenario) {
			t.Errorf("the whole path ends at %v, with changes %v", p.Time, p.Changes)
		}
	})
}

func TestMouse(t *testing.T) {
	scenario(t, "food-chain", func(t *testing.T, u user) {
		x, y := u.find("σ₂")
		u.mouseAt(x+10, y, terminal.Press).mouseAt(200, 0, terminal.Drag, terminal.Release)
		u.reproduces(fmt.Sprint("food-chain/example-4 --set sigma2=", u.chosen().Max))
		u.press("u").mouseAt(x+10, y, terminal.WheelUp).reproduces("food-chain/example-4 --set sigma2=0.35")

		x, y = u.find("Phase")
		u.mouseAt(x, y, terminal.Press).wait(0)
		frame, _ := u.pane(view.Phase).frame()
		col, row, _ := frame.Cell(1, 1)
		origin := plotArea(u.active().area)
		wantX, wantY := frame.Data(col, row)
		s := u.mouseAt(origin.X+col, origin.Y+row, terminal.Press, terminal.Release).setup.Scenario
		if math.Abs(s.Init[0]-wantX) > 0.02 || math.Abs(s.Init[1]-wantY) > 0.02 || len(u.setup.Options.Starts) != 1 {
			t.Errorf("a click at (%v, %v) started at %v, keeping %v", wantX, wantY, s.Init, u.setup.Options.Starts)
		}
	})
}

func TestPhaseCursorZoomAndPair(t *testing.T) {
	scenario(t, "food-chain", func(t *testing.T, u user) {
		fitted := u.press("2").wait(0).window(view.Phase)
		u.press("tab right right up enter")
		if s := u.setup.Scenario; s.Init[0] <= (fitted.XMin+fitted.XMax)/2 || s.Init[1] <= (fitted.YMin+fitted.YMax)/2 || s.Params[0] != u.defaults().Params[0] {
			t.Errorf("the cursor started a path at %v in %v", s.Init, fitted)
		}
		if w := u.press("z shift+right").window(view.Phase); math.Abs((w.XMax-w.XMin)*2-(fitted.XMax-fitted.XMin)) > 1e-9 || w.XMin <= fitted.XMin {
			t.Errorf("zoom and pan gave %v from %v", w, fitted)
		}
		u.press("o D y").reproduces("food-chain/example-4 --view phase --x x --y z")
	})
}

func TestTheMapsCrosshairMovesWithoutRedrawingIt(t *testing.T) {
	scenario(t, "food-chain", func(t *testing.T, u user) {
		drawn := u.press("5").wait(0).results.Pictures[view.Plane].Picture
		u.press("tab right up").wait(0).reproduces("food-chain/example-4 --set sigma1=0.35 --set sigma2=0.35 --view map")
		if drawn == nil || u.results.Pictures[view.Plane].Picture != drawn {
			t.Error("the map was computed again")
		}
		u.press("w y").enter("sigma3").reproduces("food-chain/example-4 --set sigma1=0.35 --set sigma2=0.35 --view map --theorems --x sigma1 --y sigma3")
	})
}

func TestPickerFiltersAndOpens(t *testing.T) {
	scenario(t, "food-chain", func(_ *testing.T, u user) {
		u.press("p").sees("example-3").press("q q q").sees("Nothing matches").press("enter ctrl+u")
		u.enter("fear cyc").reproduces("fear/cycles").wait(0).sees("cycles (ours)")
		u.press("u").reproduces("food-chain/example-4")
	})
}

func TestALargeWindowShowsTwoViews(t *testing.T) {
	scenario(t, "refuge", func(_ *testing.T, u user) {
		u.lacks("╭ Phase").resize(170, 45).sees("╭ Time", "╭ Phase")
		u.press("7").sees("╭ Paper", "╭ Time", "Equations", "Zhang").press("end").sees("Corrections")
		u.press("v").lacks("╭ Time")
	})
}

func TestEveryTourSetsItsSteps(t *testing.T) {
	for _, m := range presets.All() {
		synctest.Test(t, func(t *testing.T) {
			u := sit(t, m.Name)
			for i, lesson := range m.Lessons {
				words := strings.Fields(lesson.Try)
				u.press("g").sees(lesson.Title, fmt.Sprintf("step %d of", i+1), words[len(words)-1])
				if text := u.layout.lessonText; len(text.Lines) > u.layout.lesson.H-2 || u.active().area.H < 12 {
					t.Errorf("%s: step %d leaves too little of 80x24 for itself or its picture", m.Name, i+1)
				}
				want, _ := m.Scenario(lesson.Preset)
				if !u.setup.Scenario.Equal(want.Apply(lesson.Set)) || !u.setup.Options.Equal(view.ForLesson(lesson)) ||
					lesson.Focus != "" && u.chosen().Name != lesson.Focus {
					t.Errorf("%s: step %d has the wrong settings", m.Name, i+1)
				}
			}
			u.press("g").lacks("step ")
		})
	}
}

func TestColoursCanBeOverruled(t *testing.T) {
	scenario(t, "refuge", func(t *testing.T, u user) {
		if u.Handle(terminal.Background{Dark: false}); u.theme.Dark() {
			t.Error("the terminal's answer was ignored")
		}
		u.press("c").enter("ascii").press("c").enter("256").Handle(terminal.Background{Dark: true})
		if !u.theme.ASCII() || u.theme.Profile() != colorprofile.ANSI256 || u.theme.Dark() {
			t.Error("the choice of colours did not hold")
		}
	})
}

func TestDetectTheme(t *testing.T) {
	for env, want := range map[string]colorprofile.Profile{
		"TERM=xterm-256color": colorprofile.ANSI256, "TERM=xterm-256color COLORTERM=truecolor": colorprofile.TrueColor,
		"TERM=xterm": colorprofile.ANSI, "TERM=xterm-256color NO_COLOR=yes": colorprofile.ASCII, "TERM=dumb": colorprofile.ASCII,
		"TERM=tmux-256color COLORTERM=truecolor": colorprofile.TrueColor, "TERM=dumb COLORTERM=truecolor": colorprofile.ASCII,
	} {
		if got := DetectTheme(strings.Fields(env), false); got.Profile() != want || !got.Dark() {
			t.Errorf("%s: got %v", env, got.Profile())
		}
	}
	if DetectTheme([]string{"TERM=xterm", "COLORFGBG=0;15"}, false).Dark() {
		t.Error("COLORFGBG was ignored")
	}
}
