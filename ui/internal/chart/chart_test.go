package chart

import (
	"flag"
	"math"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/charmbracelet/colorprofile"
	"pgregory.net/rapid"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
	"trophic/ui/internal/scene/scenetest"
)

// Property tests repeat exactly, unless -rapid.seed asks for other cases.
var _ = flag.Set("rapid.seed", "1")

var (
	plain     = cell.NewTheme(colorprofile.NoTTY, true, false)
	ascii     = cell.NewTheme(colorprofile.NoTTY, true, true)
	trueColor = cell.NewTheme(colorprofile.TrueColor, true, false)
)

// unit is a frame whose data coordinates are cells, with y upwards.
func unit(w, h int, theme *cell.Theme) (Frame, cell.Grid) {
	return Frame{cell.Rect{W: w, H: h}, scene.Axis{Max: float64(w)}, scene.Axis{Max: float64(h)}}, cell.NewGrid(w, h, theme)
}

func TestLayers(t *testing.T) {
	raster := scene.Raster{X1: 4, Y1: 2, Cols: 2, Rows: 1}
	for name, c := range map[string]struct {
		layer scene.Layer
		want  string
	}{
		"diagonal":       {scene.Line{X: []float64{0, 4}, Y: []float64{0, 2}}, "  ⡠⠊\n⡠⠊"},
		"from far off":   {scene.Line{X: []float64{-1e12, 1e12}, Y: []float64{1.9, 1.9}}, "⠉⠉⠉⠉\n"},
		"wholly outside": {scene.Line{X: []float64{-1, 5}, Y: []float64{3, 3}}, "\n"},
		"broken by NaN":  {scene.Line{X: []float64{0, 0.9, 2, 3, 4}, Y: []float64{0, 0, math.NaN(), 0, 0}}, "\n⣀  ⣀"},
		"dashed":         {scene.Rule{At: 0, Stroke: scene.Dashed}, "\n⣀⡀ ⣀"},
		"marker":         {scene.Point{X: 4, Y: 2, Marker: scene.Ring}, "   ○\n"},
		"bars":           {scene.Bars{Edges: []float64{0, 2, 4}, Heights: []float64{1.5, 1}}, "▄▄\n████"},
		"rare and never": {scene.Bars{Edges: []float64{0, 2, 4}, Heights: []float64{1e-9, 0}}, "\n▁▁"},
		"band":           {scene.Band{X: []float64{0, 4}, Low: []float64{0.6, 0.6}, High: []float64{9, 9}, Strong: true}, "⡇ ⡇\n⠃ ⠃"},
		"regions":        {scene.Regions{Raster: raster, Cells: []int{0, 1}, Classes: []scene.Class{{}, {Hatched: true}}}, "░░ ╱\n░░╱ "},
		"border low in a row": {scene.Regions{
			Raster: scene.Raster{X1: 4, Y1: 2, Cols: 1, Rows: 5}, Cells: []int{0, 1, 1, 1, 1}, Classes: make([]scene.Class, 2),
		}, "▒▒▒▒\n▒▒▒▒"},
		"heat":            {scene.Heat{Raster: raster, Levels: []float64{0, 1}}, "  ██\n  ██"},
		"field":           {scene.Field{Raster: raster, DX: []float64{-2, 0}, DY: []float64{1, 0}}, " ↖\n"},
		"crosshair aside": {scene.Crosshair{X: 9, Y: 0.5}, "\n   ▶"},
	} {
		frame, g := unit(4, 2, plain)
		frame.Draw(g, c.layer)
		if got := g.String(); got != c.want {
			t.Errorf("%s: got\n%s\nwant\n%s", name, got, c.want)
		}
	}
}

func TestAreasHaveEdgesFinerThanACell(t *testing.T) {
	frame, g := unit(1, 3, trueColor)
	color := cell.Species(0)
	frame.Draw(g, scene.Zone{From: 0.75, To: 2.25, Color: color})
	for row, want := range []cell.Cell{
		{Rune: '▂', Style: color.Tint().Style()},
		{Style: cell.Style{Bg: color.Tint()}},
		{Rune: '▆', Style: cell.Style{Fg: color.Tint(), Attr: cell.Reverse}},
	} {
		if got := g.At(0, row); got != want {
			t.Errorf("row %d is %+v, want %+v", row, got, want)
		}
	}
}

func level(y float64, color cell.Color, stroke scene.Stroke) scene.Rule {
	return scene.Rule{At: y, Color: color, Stroke: stroke}
}

func TestALevelBandHasNoNotches(t *testing.T) {
	const w = 24
	band := scene.Band{Color: cell.Species(0), Strong: true}
	for col := range w + 1 { // its top wavers about the height that decides a cell's colour
		band.X, band.Low = append(band.X, float64(col)), append(band.Low, 0.3)
		band.High = append(band.High, 2.31+0.08*math.Sin(float64(col)))
	}
	frame, g := unit(w, 3, trueColor)
	frame.Draw(g, band, level(0.1, cell.Dim, scene.Dashed), level(2.1, cell.Text, scene.Solid))
	for row := range 3 {
		for col := range w {
			if c := g.At(col, row); c.Style.Bg != g.At(0, row).Style.Bg {
				t.Fatalf("cell (%d, %d) is %+v in\n%s", col, row, c, g)
			}
		}
	}
}

func TestAMedianLeavesItsBandVisibleWithoutColour(t *testing.T) {
	frame, g := unit(4, 1, plain)
	band := scene.Band{X: []float64{0, 4}, Low: []float64{0.1, 0.1}, High: []float64{0.9, 0.9}, Color: cell.Species(0), Strong: true}
	if frame.Draw(g, band, level(0.6, band.Color, scene.Solid)); g.String() != "⡗⠒⡗⠒" {
		t.Errorf("got %s", g)
	}
}

func TestACurveLeavesBarsVisibleWithoutColour(t *testing.T) {
	frame, g := unit(4, 1, plain)
	if frame.Draw(g, scene.Bars{Edges: []float64{0, 4}, Heights: []float64{0.5}}, level(0.6, cell.Text, scene.Solid)); g.String() != "▄⠒▄⠒" {
		t.Errorf("got %s", g)
	}
}

func TestAPathHidesNeitherASlidingStretchNorAnEquilibrium(t *testing.T) {
	frame, g := unit(4, 1, trueColor)
	frame.Draw(g, level(0.6, cell.Good, scene.Thick), scene.Point{X: 3.5, Y: 0.5, Marker: scene.Diamond},
		level(0.6, cell.Text, scene.Solid), scene.Point{X: 3.5, Y: 0.5, Marker: scene.Plus})
	if stretch, rest := g.At(1, 0), g.At(3, 0); stretch.Style.Fg != cell.Good || rest.Rune != '◆' || rest.Style.Attr&cell.Underline == 0 {
		t.Errorf("the stretch is %+v, the equilibrium %+v", stretch, rest)
	}
}

func TestFittedTicksAreEvenAndLevelWithTheirLabels(t *testing.T) {
	if _, ticks := fitRows(scene.Axis{Max: 1.6}, 19); len(ticks) < 4 {
		t.Errorf("an ordinary axis has the ticks %v", ticks)
	}
	rapid.Check(t, func(t *rapid.T) {
		axis := scene.Axis{Min: float64(rapid.IntRange(-50, 50).Draw(t, "min")) / 10}
		axis.Max = axis.Min + float64(rapid.IntRange(1, 3000).Draw(t, "span"))/100
		rows := rapid.IntRange(0, 60).Draw(t, "rows")
		fitted, ticks := fitRows(axis, rows)
		if fitted.Share(axis.Min) < -1e-6 || fitted.Share(axis.Max) > 1+1e-6 {
			t.Fatalf("%+v cuts off some of %+v", fitted, axis)
		}
		for _, tick := range ticks {
			if _, height := math.Modf(fitted.Share(tick.At) * float64(rows)); math.Abs(height-tickHeight) > 1e-6 {
				t.Fatalf("%s stands %g up its row", tick.Label, height)
			}
		}
		// Time feeds each frame's axis into the next, so it must not creep.
		if again, _ := fitRows(fitted, rows); math.Abs(fitted.Share(again.Max)-1) > 1e-6 || math.Abs(fitted.Share(again.Min)) > 1e-6 {
			t.Fatalf("%+v becomes %+v", fitted, again)
		}
	})
}

func TestCurvesSpareMarkersAndTagsSpareEachOther(t *testing.T) {
	frame, g := unit(12, 3, plain)
	named := func(tag string) scene.Line { return scene.Line{X: []float64{0, 12}, Y: []float64{1.5, 1.5}, Tag: tag} }
	frame.Draw(g, scene.Point{X: 3, Y: 1.5}, named("prey"), named("top"))
	for _, want := range []string{"●", "prey", "top"} {
		if !strings.Contains(g.String(), want) {
			t.Errorf("%s is hidden in\n%s", want, g)
		}
	}
}

func TestMarkersAndPatternsDifferInASCII(t *testing.T) {
	for _, glyphs := range [][]rune{markerGlyphs[:], append([]rune{hatch}, patterns...), heatShades} {
		spelt := []rune(ascii.Spell(string(glyphs)))
		slices.Sort(spelt)
		if len(slices.Compact(spelt)) != len(glyphs) || slices.Contains(spelt, '?') != slices.Contains(glyphs, '?') {
			t.Errorf("%s becomes %s", string(glyphs), ascii.Spell(string(glyphs)))
		}
	}
}

func waves(points int) scene.Scene {
	panel := scene.Panel{X: scene.Axis{Label: "t", Max: 100}, Y: scene.Axis{Label: "size", Max: 2}}
	for i, name := range []string{"x", "y", "z"} {
		line := scene.Line{Color: cell.Species(i), Label: name + " species", Tag: name}
		for k := range points {
			t := 100 * float64(k) / float64(points-1)
			line.X, line.Y = append(line.X, t), append(line.Y, 0.4+0.6*float64(i)+0.3*math.Sin(t*float64(i+1)/3))
		}
		panel.Layers = append(panel.Layers, scene.Zone{From: 0.2 + 0.6*float64(i), To: 0.6 + 0.6*float64(i), Color: line.Color}, line)
	}
	return scene.Scene{Panels: []scene.Panel{panel}, Notes: []string{"Three waves."}}
}

func TestASmallChartKeepsItsLabelsAndMapsCellsToData(t *testing.T) {
	g := cell.NewGrid(50, 12, plain)
	layout := Draw(g, waves(200))
	for _, want := range []string{"z species", "size", "100 t", "2.0┤", "Three waves."} {
		if !strings.Contains(g.String(), want) {
			t.Errorf("no %q in\n%s", want, g)
		}
	}
	for row := range g.Height() {
		for col := range g.Width() {
			if frame, ok := layout.Find(col, row); ok {
				if c, r, inside := frame.Cell(frame.Data(col, row)); c != col || r != row || !inside {
					t.Fatalf("cell (%d, %d) maps back to (%d, %d)", col, row, c, r)
				}
			}
		}
	}
	if area := layout.Frames[0].Area; area.W < 40 || area.H < 8 {
		t.Errorf("the data has only %+v", area)
	}
}

func TestAnUrgentNoteOutlastsALongLegend(t *testing.T) {
	for _, urgent := range []bool{false, true} {
		g, s := cell.NewGrid(20, 8, plain), waves(10)
		s.Urgent = urgent
		if Draw(g, s); strings.Contains(g.String(), s.Notes[0]) != urgent {
			t.Errorf("urgent %v:\n%s", urgent, g)
		}
	}
}

func TestAnySceneFitsAnySize(t *testing.T) {
	numbers := rapid.OneOf(rapid.Float64Range(-1, 2), rapid.Float64Range(0, 1), rapid.Float64(),
		rapid.SampledFrom([]float64{math.NaN(), math.Inf(1), math.Inf(-1)}))
	rapid.Check(t, func(t *rapid.T) {
		s := scenetest.Everything(func() float64 { return numbers.Draw(t, "number") }, rapid.String().Draw(t, "text"))
		theme := rapid.SampledFrom([]*cell.Theme{plain, ascii, trueColor}).Draw(t, "theme")
		inside := cell.Rect{X: 1, Y: 1, W: rapid.IntRange(0, 60).Draw(t, "w"), H: rapid.IntRange(0, 24).Draw(t, "h")}
		screen := cell.NewGrid(inside.W+2, inside.H+2, theme)
		Draw(screen.Sub(inside), s)
		if theme == ascii && strings.ContainsFunc(screen.String(), func(r rune) bool { return r > unicode.MaxASCII }) {
			t.Fatalf("not ASCII:\n%s", screen)
		}
		screen.Sub(inside).Clear()
		if strings.TrimSpace(screen.String()) != "" {
			t.Fatalf("drawn outside:\n%s", screen)
		}
	})
}

func BenchmarkFrame(b *testing.B) {
	g, s := cell.NewGrid(120, 40, trueColor), waves(1600)
	b.ReportAllocs()
	for b.Loop() {
		Draw(g, s)
		_ = g.String()
	}
}
