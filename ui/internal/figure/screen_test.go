package figure

import (
	"image/color"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"trophic/ui/internal/figure/pixel"
	"trophic/ui/internal/scene"
	"trophic/ui/internal/scene/scenetest"
)

func painted(x, y scene.Axis, layers ...scene.Layer) *pixel.Image {
	m, s := new(pixel.Image), Screen{Dark: true, TextHeight: 20}
	m.Reset(100, 60, color.RGBA{A: 0xff}, pixel.MostColors)
	s.Paint(m, x, y, layers)
	return m
}

func TestEveryMarkerHasItsOwnPixels(t *testing.T) {
	unit, seen := scene.Axis{Max: 1}, map[string]int{}
	for marker := range markerShapes {
		m := painted(unit, unit, scene.Point{Marker: scene.Marker(marker)})
		if other, ok := seen[string(m.Pix)]; ok || slices.Max(m.Pix) == pixel.Paper {
			t.Errorf("marker %d is blank, or the same as %d", marker, other)
		}
		seen[string(m.Pix)] = marker
	}
	m := painted(unit, unit, scene.Point{X: 0.5, Y: 0.5, Marker: scene.Query})
	if slices.Max(slices.Concat(m.Row(28)[48:52], m.Row(30)[48:52])) == pixel.Paper {
		t.Error("the query's ring is empty")
	}
}

func TestAnyNumbersPaintWithinThePalette(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	numbers := []float64{0, 0.1, 0.5, 0.9, 1, -1, 1e300, -1e300, 1e-300, math.NaN(), math.Inf(1), math.Inf(-1)}
	for range 200 {
		for _, panel := range scenetest.Everything(func() float64 { return numbers[random.IntN(len(numbers))] }, "text").Panels {
			if m := painted(panel.X.Usable(), panel.Y.Usable(), panel.Layers...); int(slices.Max(m.Pix)) >= len(m.Palette) {
				t.Fatalf("a pixel has no colour in %+v", panel)
			}
		}
	}
}
