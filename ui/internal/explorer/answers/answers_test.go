package answers

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/charmbracelet/colorprofile"

	"trophic/sim/analyze"
	"trophic/sim/live"
	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/engine"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/target"
)

var theme = cell.NewTheme(colorprofile.NoTTY, true, false)

func answersOf(t *testing.T, name string) Answers {
	t.Helper()
	opened, err := target.Open(name)
	if err != nil {
		t.Fatal(err)
	}
	report, err := analyze.Check(t.Context(), opened.Scenario, analyze.Quick)
	if err != nil {
		t.Fatal(err)
	}
	return Answers{Scenario: opened.Scenario, Analysis: engine.Analysis{Report: &report}}
}

func (p *Panel) text(a Answers, width, height int) string {
	g := cell.NewGrid(width, height, theme)
	p.Draw(g, a, nil)
	return g.String()
}

func textOf(line prose.Line) (text string) {
	for _, span := range line {
		text += span.Text
	}
	return text
}

func TestAnEarlierOrFailedAnswerIsNeverShown(t *testing.T) {
	current := answersOf(t, "food-chain/example-3")
	stale, failed := current, current
	stale.Stale, failed.Analysis = true, engine.Analysis{Err: errors.New("it overflowed")}
	for _, height := range []int{SummaryRows, 12} {
		var panel Panel // one for all, as it keeps lines between frames
		for _, c := range []struct {
			answers Answers
			title   string
			shown   bool
		}{{current, current.Report.Verdict, true}, {stale, "Working it out", false}, {failed, "The analysis failed", false}} {
			text := panel.text(c.answers, 120, height)
			if !strings.Contains(text, c.title) || strings.Contains(text, "+0.294") != c.shown || strings.Contains(text, "2.2(2) holds but is wrong") != c.shown {
				t.Errorf("want %q, with a rate and a wrong theorem %v:\n%s", c.title, c.shown, text)
			}
		}
	}
	if text := new(Panel).text(failed, 120, 12); !strings.Contains(text, "it overflowed") {
		t.Errorf("the cause of the failure is missing:\n%s", text)
	}
}

func TestTheoryKeepsToItsRowsAndLeadsWithTheFault(t *testing.T) {
	a := answersOf(t, "food-chain/example-3")
	for rows := range 12 {
		theorems, remarks := a.theory(theme, 76, rows)
		lines, text := slices.Concat(theorems, remarks), ""
		for _, line := range lines {
			text += textOf(line) + "\n"
		}
		if len(lines) > rows || rows > 0 && !strings.Contains(text, "2.2(2)") {
			t.Errorf("in %d rows:\n%s", rows, text)
		}
	}
}

func TestAnEstimateHasOnlyTheDigitsThatItsErrorLeaves(t *testing.T) {
	for want, e := range map[string]analyze.Estimate{
		"1.23": {Value: 1.23456}, "2.35": {Value: 2.3456, Error: 1e-6}, "1.2±0.3": {Value: 1.23456, Error: 0.3},
		"0.123±0.002": {Value: 0.123456, Error: 0.002}, "0.01±0.5": {Value: 0.0123, Error: 0.5},
	} {
		if got := estimate(e, cell.Number, 3); got != want {
			t.Errorf("%+v is written %q, want %q", e, got, want)
		}
	}
}

func TestTheSidesOfAConditionAreWrittenWithATrueSign(t *testing.T) {
	for want, c := range map[string]struct {
		left, right float64
		holds       analyze.Truth
	}{
		"2 > 1": {2, 1, analyze.Holds}, "1 < 2": {1, 2, analyze.Fails}, "1 = 1": {1, 1, analyze.Fails}, "1 ≈ 1": {1.0001, 1, analyze.Unknown},
		"1.0001 > 1": {1.0001, 1, analyze.Holds}, "undefined": {math.NaN(), 1, analyze.Fails},
	} {
		condition := analyze.Condition{Left: analyze.Estimate{Value: c.left}, Relation: ">", Right: analyze.Estimate{Value: c.right}, Holds: c.holds}
		if got := sides(condition); got != want {
			t.Errorf("%+v is written %q, want %q", c, got, want)
		}
	}
}

func TestAClaimIsFlaggedOnlyIfItIsSurelyWrong(t *testing.T) {
	for _, c := range []struct {
		species analyze.Species
		want    string
	}{
		{analyze.Species{Fate: model.Persists}, "silent"},
		{analyze.Species{Fate: model.Persists, Claim: model.Persists}, "persists"},
		{analyze.Species{Fate: model.Persists, Claim: model.Extinct}, "dies out !"},
		{analyze.Species{Fate: model.Persists, Claim: model.NotPersistent}, "averages 0 !"},
		{analyze.Species{Fate: model.Extinct, Claim: model.Persists}, "persists !"},
		{analyze.Species{Fate: model.Extinct, Claim: model.NotPersistent}, "averages 0"},
		{analyze.Species{Fate: model.Undecided, Claim: model.Extinct}, "dies out"},
		{analyze.Species{Fate: model.Persists, Claim: model.Extinct, Pending: true}, "dies out"},
		{analyze.Species{Fate: model.Persists, Conflict: true}, "conflict !"},
	} {
		if got := textOf(claim(c.species)); got != c.want {
			t.Errorf("%+v is written %q, want %q", c.species, got, c.want)
		}
	}
}

func TestWhatIsObservedSuitsTheFateAndTheSettings(t *testing.T) {
	a := answersOf(t, "food-chain/example-3")
	path, err := live.Whole(t.Context(), a.Scenario)
	if err != nil {
		t.Fatal(err)
	}
	a.Path = path
	for state, want := range []string{
		"mean " + cell.Number(path.Observed[0].Mean, 3), "mean " + cell.Number(path.Observed[1].Mean, 3), "rate " + cell.Signed(path.Observed[2].Rate, 3),
	} {
		if got := textOf(a.observed(state)); got != want {
			t.Errorf("state %d: got %q, want %q", state, got, want)
		}
	}
	path.Err = errors.New("it overflowed")
	if got := textOf(a.observed(0)); got != "path failed" {
		t.Errorf("a failed path shows %q", got)
	}
	a.Scenario = a.Scenario.WithParam(0, 0.123)
	if got := textOf(a.observed(0)); got != "…" {
		t.Errorf("the path of other settings shows %q", got)
	}
}

func TestAGaugeMovesWithItsConditionAndCrossesWhereItFlips(t *testing.T) {
	for _, right := range []float64{0, 2} {
		var drawn []string
		for _, excess := range []float64{-1.9, -0.7, -1e-9, 1e-9, 3, math.Inf(1)} {
			c := analyze.Condition{Left: analyze.Estimate{Value: right + excess}, Right: analyze.Estimate{Value: right}, Holds: analyze.Fails}
			if excess > 0 {
				c.Holds = analyze.Holds
			}
			drawn = append(drawn, textOf(gauge(c, usualGauge)))
		}
		if drawn[0] != "○━━━┊────" || drawn[1] == drawn[0] || drawn[2] != "───○┊────" || drawn[3] != "────┊●───" || drawn[4] == drawn[3] || drawn[5] != "────┊━━━●" {
			t.Errorf("against %v: %q", right, drawn)
		}
	}
}

func TestASparklineFallsFlatAsASpeciesDiesOut(t *testing.T) {
	a := answersOf(t, "food-chain/starved-top")
	path, err := live.Whole(t.Context(), a.Scenario)
	if err != nil {
		t.Fatal(err)
	}
	a.Path = path
	if x, z := textOf(a.sparkline(0, 8)), textOf(a.sparkline(2, 8)); strings.Contains(x, "▁") || !strings.HasSuffix(z, "▁▁▁▁") {
		t.Errorf("x persists as %s, and z dies out as %s", x, z)
	}
}
