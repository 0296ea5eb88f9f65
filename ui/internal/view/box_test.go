package view

import (
	"math"
	"testing"

	"trophic/ui/internal/scene"
)

func TestFromOverheadAndFromTheFrontTheBoxIsAPlane(t *testing.T) {
	at := [3]float64{0.9, 0.2, 0.6}
	for angle, want := range map[Angle][2]float64{{30, 65}: {0.4, -0.3}, {30, -25}: {0.4, 0.1}, {-60, -25}: {-0.3, 0.1}} {
		if x, y := angle.camera().see(at); math.Hypot(x-want[0], y-want[1]) > 1e-12 {
			t.Errorf("from %+v the point is at %v, %v, want %v", angle, x, y, want)
		}
	}
}

func TestABoxHoldsItsPathFromEverySideAndExportsThreeStates(t *testing.T) {
	s := builtIn(t, "hastings-powell")
	p, err := Render(t.Context(), Phase, s, Options{Z: s.Model.States[2].Name})
	if err != nil || len(p.Table) != 4 || p.Table.rows() < printPathSteps {
		t.Fatalf("%d columns, %v", len(p.Table), err)
	}
	for angle := (Angle{Tilt: -usualTilt}); angle.Turn < 320; angle = angle.By(35, 11) {
		panel := p.Facing(angle).Scene.Panels[0]
		for _, line := range layersOf[scene.Line](*p.Facing(angle)) {
			for i := range line.X {
				if !panel.X.Holds(line.X[i]) || !panel.Y.Holds(line.Y[i]) {
					t.Fatalf("from %+v, %q leaves the picture", angle, line.Label+line.Tag)
				}
			}
		}
	}
}
