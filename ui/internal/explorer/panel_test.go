package explorer

import (
	"testing"
	"time"

	"trophic/presets"
	"trophic/ui/internal/view"
)

func TestThePanelFlagsAWrongTheorem(t *testing.T) {
	scenario(t, "food-chain/example-3", func(_ *testing.T, u user) {
		u.sees("! 2.2(2)", "✓ 2.2(3)", "conflict", "+0.294", "dies out")
		u.press("a").sees("All answers", "disagree").press("esc").lacks("All answers")
	})
	scenario(t, "food-chain/example-2", func(_ *testing.T, u user) { u.sees("-0.00125", "x slowly").press("a").sees("11000") })
	scenario(t, "refuge", func(_ *testing.T, u user) {
		u.sees("✓ 3.1", "sliding").press("right").wait(0).sees("– 3.1", "noise")
	})
}

func TestWhyATheoremIsWrongIsNeverCut(t *testing.T) {
	for preset, ending := range map[string]string{"example-3": "ignores its food.", "noisy-top": "ignores its food.", "starved-top": "enough food."} {
		scenario(t, "food-chain/"+preset, func(_ *testing.T, u user) {
			u.sees("a why it is wrong").lacks("…").resize(80, 28).sees("says that", ending).lacks("…")
			u.resize(120, 40).sees("when rare", "holds but is wrong").lacks("…")
		})
	}
}

func TestATheoremThatIsNotMetConcludesNothing(t *testing.T) {
	scenario(t, "food-chain", func(_ *testing.T, u user) {
		u.resize(120, 40).sees("✗ 2.2(1)", "⇒ all three persist").lacks("die out")
		u.press("a").sees("would claim: all three die out").lacks("⇒ all three die out")
	})
}

func TestAShortWindowFoldsTheTableForOtherViews(t *testing.T) {
	const table = "predicted"
	scenario(t, "food-chain/example-3", func(t *testing.T, u user) {
		u.sees(table).press("5").wait(0).lacks(table).sees("x and y persist", "! 2.2(2)", "+0.294", "above σ₁ = 1.761", "t table")
		tall := u.setup.Rooms[u.setup.Options.Kind].Rows
		if u.press("t").sees(table); tall < 17 || u.setup.Rooms[u.setup.Options.Kind].Rows >= tall {
			t.Errorf("the map had %d rows, and with the table has %v", tall, u.setup.Rooms)
		}
		u.press("2").sees(table).press("t").lacks(table).press("1").sees(table)
		u.resize(120, 40).press("2").sees(table).press("t 1").lacks(table).press("t").sees(table)
		u.resize(80, 24).press("g").lacks(table).press("t").sees(table, "step 1 of")
		u.resize(80, 12).press("esc t").sees("too short")
	})
}

func TestANarrowTableDropsWholeColumns(t *testing.T) {
	scenario(t, "fear", func(_ *testing.T, u user) { u.resize(44, 30).sees("observed").lacks("predic") })
}

func TestARescuedSpeciesIsSaidToRecover(t *testing.T) {
	scenario(t, modelFileOf(t, logistic), func(_ *testing.T, u user) {
		u.press("down enter").enter("-3").wait(30 * time.Second).sees("x dies out").lacks("recovering")
		u.press("d").wait(5*time.Second).sees("x persists", "recovering")
		u.press("r").wait(5 * time.Second).lacks("recovering")
	})
}

func TestEveryPaperOpensOnElevenRowsOfPlotWithItsTheoremAndTheSigns(t *testing.T) {
	for _, m := range presets.Papers() {
		scenario(t, m.Name, func(t *testing.T, u user) {
			u.sees("✓ Theorem", "┊ theorem", "× fate", m.States[0].About, "w together")
			for _, panels := range []int{len(m.States), 1} {
				frames, rows := u.pane(view.Time).layout.Frames, 0
				for _, frame := range frames {
					rows += frame.Area.H
				}
				if len(frames) != panels || rows < 11 {
					t.Errorf("%s has %d rows in %d panels:\n%s", m.Name, rows, len(frames), u.screen())
				}
				u.press("w").screen()
			}
			u.reproduces(m.Name + "/" + u.setup.Scenario.Preset + " --curves strips")
		})
	}
}
