package phase_test

import (
	"math"
	"slices"
	"testing"

	"trophic/sim/internal/fixture"
	"trophic/sim/model"
	"trophic/sim/phase"
)

func portrait(t testing.TB, s model.Scenario, plane phase.Plane) phase.Picture {
	t.Helper()
	picture, err := phase.Portrait(t.Context(), s, plane)
	if err != nil {
		t.Fatal(err)
	}
	return picture
}

func square(lo, hi float64) phase.Plane {
	return phase.Plane{Y: 1, Window: phase.Window{XMin: lo, XMax: hi, YMin: lo, YMax: hi}}
}

func length(curves ...phase.Curve) (total float64) {
	for _, curve := range curves {
		for k, to := range curve[1:] {
			total += math.Hypot(to.X-curve[k].X, to.Y-curve[k].Y)
		}
	}
	return total
}

func TestNullclinesHaveEveryBranchAndNoOther(t *testing.T) {
	for _, c := range []struct {
		name, rate string
		branches   int
		length     float64
	}{
		{"axis and line", "x*(1 - x - y)", 2, 4 + 3*math.Sqrt2},
		{"circle", "1 - x^2 - y^2", 1, 2 * math.Pi},
		{"crossing branches", "(x - 1)*(y - 1)", 2, 8},
		{"a squared factor", "(x - y/2 - 0.3)^2", 1, math.Hypot(2, 4)},
		{"a pole", "1 - 1/(x - 0.5)", 1, 4},
		{"a discontinuity", "if(x > 0.5, y - 1, y + 1)", 2, 4},
		{"undefined on the left", "sqrt(x) - 1", 1, 4},
	} {
		curves := portrait(t, fixture.Written(t, "x' = "+c.rate+"; y' = 1", "x=1; y=1"), square(-2, 2)).Nullclines[0]
		if got := length(curves...); len(curves) != c.branches || math.Abs(got-c.length) > 0.005 {
			t.Errorf("%s: %d branches of length %.4f, want %d of %.4f", c.name, len(curves), got, c.branches, c.length)
		}
	}
}

func TestRefugeSlidesAboveItsTangentPoint(t *testing.T) {
	picture := portrait(t, fixture.Preset(t, "refuge"), square(0, 2))
	if len(picture.Tangents) != 1 || math.Hypot(picture.Tangents[0].X-0.5, picture.Tangents[0].Y-0.25) > 1e-9 {
		t.Errorf("tangent points %v, want (θ, y_c) = (0.5, 0.25)", picture.Tangents)
	}
	lengths := map[phase.Flow]float64{}
	for _, line := range picture.Switches {
		lengths[line.Flow] += length(line.Curve)
	}
	if len(picture.Switches) != 2 || math.Abs(lengths[phase.Sliding]-1.75) > 1e-9 || math.Abs(lengths[phase.Crossing]-0.25) > 1e-9 {
		t.Errorf("%d stretches, of lengths %v", len(picture.Switches), lengths)
	}
	// The predator's rate changes sign across the switch, but is 0 only on the axis.
	if curves := picture.Nullclines[1]; len(curves) != 1 || curves[0][0].Y != 0 {
		t.Errorf("the predator's nullclines are %v", curves)
	}
}

func TestASwitchIsDrawnOnlyWhereItActs(t *testing.T) {
	picture := portrait(t, fixture.Written(t, "x' = if(x > 1 and y > 1, 1, -1); y' = 1", "x=1; y=1"), square(0, 2))
	lengths := map[phase.Flow]float64{}
	for _, line := range picture.Switches {
		lengths[line.Flow] += length(line.Curve)
	}
	if math.Abs(lengths[phase.Escaping]-1) > 0.02 || math.Abs(lengths[phase.Crossing]-1) > 0.02 {
		t.Errorf("lengths %v, want 1 escaping and 1 crossing", lengths)
	}
}

func TestOtherStatesAreHeld(t *testing.T) {
	plane := square(0, 2)
	plane.X, plane.Y, plane.Held, plane.T, plane.Columns, plane.Rows = 2, 0, []float64{0, 3, 0}, 10, 2, 1
	got := portrait(t, fixture.Written(t, "x' = y + t; y' = 1; z' = x*z", "x=1; y=1; z=1"), plane).Arrows
	want := []phase.Arrow{{At: phase.Point{X: 0.5, Y: 1}, DX: 0.5, DY: 13}, {At: phase.Point{X: 1.5, Y: 1}, DX: 1.5, DY: 13}}
	if !slices.Equal(got, want) {
		t.Errorf("arrows %v, want %v", got, want)
	}
}

func TestOneStatesGraphBreaksAtDiscontinuitiesAndPoles(t *testing.T) {
	plane := square(0, 3)
	plane.Y = -1
	curves := portrait(t, fixture.Written(t, "x' = if(x < 1, 4, 1/(x - 2))", "x=1"), plane).Nullclines[0]
	if len(curves) != 3 || curves[0][0] != (phase.Point{X: 0, Y: 4}) || curves[2][len(curves[2])-1] != (phase.Point{X: 3, Y: 1}) {
		t.Errorf("%d pieces, the first from %v", len(curves), curves[0][0])
	}
}

func TestABadPlaneIsRefused(t *testing.T) {
	s := fixture.Preset(t, "fear")
	for _, plane := range []phase.Plane{square(1, 1), square(0, math.Inf(1)), {Window: square(0, 1).Window}, {X: 2, Window: square(0, 1).Window}} {
		if _, err := phase.Portrait(t.Context(), s, plane); err == nil {
			t.Errorf("%+v was accepted", plane)
		}
	}
}

func BenchmarkPortrait(b *testing.B) {
	s, plane := fixture.Preset(b, "fear"), square(0, 40)
	plane.Columns, plane.Rows = 100, 50
	for b.Loop() {
		portrait(b, s, plane)
	}
}
