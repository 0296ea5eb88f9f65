package view

import (
	"math"
	"slices"
	"testing"

	"trophic/sim/analyze"
	"trophic/sim/live"
	"trophic/sim/model"
	"trophic/ui/internal/scene"
)

// pathOf is a snapshot at time end of a path with x = f(t) and y = 1, in a window of 10.
func pathOf(t *testing.T, end float64, f func(float64) float64) *live.Snapshot {
	t.Helper()
	m, err := model.Parse("m.toml", []byte("t_end = 10\nequations = \"x' = -x\\ny' = -y\"\n[initial]\nx = 1\ny = 1\n"))
	if err != nil {
		t.Fatal(err)
	}
	trace := live.Trace{Values: make([][]float64, 2), Logs: make([][]float64, 2)}
	for i := range int(end*500) + 1 {
		at := float64(i) / 500
		trace.Times = append(trace.Times, at)
		for state, v := range []float64{f(at), 1} {
			trace.Values[state], trace.Logs[state] = append(trace.Values[state], v), append(trace.Logs[state], math.Log(v))
		}
	}
	return &live.Snapshot{Scenario: m.Default(), Time: end, Trace: trace}
}

func TestTimeAxisStandsStillAndHoldsEveryPeak(t *testing.T) {
	wave := func(t float64) float64 { return (2 + math.Sin(40*t)) * math.Exp(t/10) }
	for _, log := range []bool{false, true} {
		c, changes := TimeChart{Log: log, Columns: 50, Stops: 100}, 0
		for end := 1.0; end < 16; end += 0.125 {
			path := pathOf(t, end, wave)
			backdrop, curves := c.Scene(path)
			panel := backdrop.Panels[0]
			_, drawn := scene.Extent(curves[0][1].(scene.Line).Y)
			if _, peak := scene.Extent(c.heights(path.Trace.From(panel.X.Min), 0)); drawn != peak || peak > panel.Y.Max || end > panel.X.Max {
				t.Fatalf("at t = %v a peak of %v is drawn at %v, on %+v", end, peak, drawn, panel)
			}
			if stops := panel.X.Min / (panel.X.Max - panel.X.Min) * 100; math.Abs(stops-math.Round(stops)) > 1e-6 {
				t.Fatalf("the chart has scrolled by %v stops", stops)
			}
			if !slices.Contains(c.Before, panel.Y) {
				changes++
			}
			c.Before = []scene.Axis{panel.Y}
		}
		if changes > 10 {
			t.Errorf("the axis changed %d times in 120 frames", changes)
		}
	}
}

func TestTimeChartShowsGuidesMarksAndOnlyOverlaysThatDiffer(t *testing.T) {
	path := pathOf(t, 5, math.Exp)
	path.Sliding = []live.Stretch{{From: 1, To: 2}}
	path.Changes = []live.Change{{Time: 3, Param: live.Several}}
	path.Overlays = []live.Overlay{{Label: "flat", Trace: pathOf(t, 5, math.Cosh).Trace}}
	p := TimeChart{Log: true, Guides: []analyze.Guide{{Label: "band", Low: 1, High: math.E}}}.Picture(path)

	var labels []string
	for _, entry := range p.Scene.Legend() {
		labels = append(labels, entry.Label)
	}
	if want := []string{"x", "y", "flat", "band for x", "sliding"}; !slices.Equal(labels, want) {
		t.Errorf("legend %q, want %q", labels, want)
	}
	curves, moments := 0, 0
	for _, layer := range p.Scene.Panels[0].Layers {
		switch l := layer.(type) {
		case scene.Line:
			curves += min(len(l.X), 1)
		case scene.Moment:
			moments++
		case scene.Zone:
			if l.From != 0 || l.To != 1 {
				t.Errorf("on a log scale the band runs from %v to %v", l.From, l.To)
			}
		}
	}
	if curves != 3 || moments != 1 || p.Table.rows() != 2*len(path.Trace.Times) {
		t.Errorf("%d curves, %d moments and %d rows", curves, moments, p.Table.rows())
	}
}

func TestAStripHasItsOwnScaleAndGuidesButDoesNotMagnifyADyingSpecies(t *testing.T) {
	path := pathOf(t, 30, func(t float64) float64 { return math.Exp(-t) })
	backdrop, curves := TimeChart{Strips: true, Columns: 50, Guides: []analyze.Guide{{State: 1, Low: 2, High: 2}}}.Scene(path)
	if len(backdrop.Panels) != 2 || len(curves[0]) != 1 || len(curves[1]) != 1 {
		t.Fatalf("%d panels with curves %v", len(backdrop.Panels), curves)
	}
	if x, y := backdrop.Panels[0].Y, backdrop.Panels[1].Y; x.Min != 0 || x.Max < leastStrip || x.Max > 1 || y.Max < 2 {
		t.Errorf("the strips span %+v and %+v", x, y)
	}
}

func TestATerminalNamesBandsOutsideTheChartAsTheyAreDrawn(t *testing.T) {
	guides := []analyze.Guide{{Label: "A", Low: 1, High: 2}, {Label: "B", Low: 1, High: 3}, {State: 1, Label: "B", Low: 0.5, High: 1}}
	c := TimeChart{Columns: 50, Guides: guides}
	backdrop, _ := c.Scene(pathOf(t, 1, math.Exp))
	panel, strokes := backdrop.Panels[0], map[scene.Stroke]int{}
	for _, layer := range panel.Layers {
		if tag, ok := scene.TagOf(layer, panel.X, panel.Y); ok {
			t.Errorf("%q is written in the chart", tag.Text)
		}
		switch l := layer.(type) {
		case scene.Zone:
			t.Error("a band is shaded, which dims the curves")
		case scene.Rule:
			strokes[l.Stroke]++
		}
	}
	if c.BandKey() != "╌╌ A  ·· B" || strokes[scene.Dashed] != 2 || strokes[scene.Dotted] != 4 {
		t.Errorf("got %q and rules %v", c.BandKey(), strokes)
	}
}

func TestTrailEndsAtThePresentAndSkipsItsRest(t *testing.T) {
	path := pathOf(t, 10, func(t float64) float64 { return min(t, 1) })
	layers := Trail(path, 0, 1, Window{XMax: 1, YMax: 1}, false)
	line, head := layers[0].(scene.Line), layers[1].(scene.Point)
	if n := len(line.X); head.X != 1 || head.Y != 1 || line.X[0] > shortestStride || line.X[n-2] == 1 {
		t.Errorf("the trail runs from %v by %v to %+v", line.X[0], line.X[n-2], head)
	}
}
