package verify_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"trophic/sim/internal/fixture"
)

func TestMeaslesComesEachYearOrEveryOther(t *testing.T) {
	near(t, "S without seasons", stateAt(t, fixture.Preset(t, "seir/steady"), 150)[0], 45.645*73.02/(1250*45.625), 1e-6)
	change := func(preset string, years float64) float64 {
		s := fixture.Preset(t, preset)
		return math.Abs(math.Log(stateAt(t, s, 150+years)[2] / stateAt(t, s, 150)[2]))
	}
	near(t, "a year's change in ln I under weak seasons", change("seir/annual", 1), 0, 1e-3)
	near(t, "two years' change under strong ones", change("seir/biennial", 2), 0, 1e-3)
	if got := change("seir/biennial", 1); got < 0.5 {
		t.Errorf("under strong seasons ln I changes by only %g in a year", got)
	}
}

func TestPatchesPersistOnlyTogether(t *testing.T) {
	slope := func(preset string, set fixture.Settings) float64 {
		draws := longRun(t, fixture.Preset(t, preset, set))
		logs, n := draws.Logs[0], draws.Paths
		return (stat.Mean(logs[len(logs)-n:], nil) - stat.Mean(logs[:n], nil)) / (draws.To - draws.From)
	}
	near(t, "the slope of ln x apart", slope("patches/apart", nil), 0.4-0.5, 0.02)
	near(t, "the slope together", slope("patches/together", nil), 0, 0.005)
	near(t, "the slope with fast movement and shared weather", slope("patches/same-weather", fixture.Settings{"D": 3}), 0.4-1.9/4, 0.02)
}

func TestAChemostatBreaksEvenOrWashesOut(t *testing.T) {
	end := stateAt(t, fixture.Preset(t, "chemostat", fixture.Settings{"D": 0.6}), 200)
	near(t, "S", end[0], 0.5*0.6/0.4, 1e-6)
	near(t, "x", end[1], 0.5*(2-0.75), 1e-6)
	washout := fixture.Preset(t, "chemostat/washout")
	near(t, "the slope of ln x", math.Log(stateAt(t, washout, 201)[1]/stateAt(t, washout, 200)[1]), 0.8-0.9, 1e-6)
}
