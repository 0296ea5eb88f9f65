package view

import (
	"math"
	"slices"
	"strings"
	"testing"

	"trophic/sim/branch"
	"trophic/sim/phase"
	"trophic/ui/internal/scene"
)

var largeChart = Size{Cols: 90, Rows: 30}

func layerNamed[L scene.Layer](t *testing.T, p Picture, label string) L {
	t.Helper()
	legend := p.Scene.Legend()
	i := slices.IndexFunc(legend, func(e scene.Entry) bool { return e.Label == label })
	if i < 0 {
		t.Fatalf("nothing is named %q in\n%s", label, onScreen(p, largeChart))
	}
	return legend[i].Layer.(L)
}

func TestBranchesHoldTheAttractorWhereverTheSliderIs(t *testing.T) {
	s := ownModel(t, "x' = 1 - p*x", "[initial]\nx = 1\n[parameters]\np = { value = 1, min = 0.001, max = 2 }")
	p := new(finished(t, Branches, s, Options{}, smallChart))
	if p.Holding(s) != p || p.Window().YMax > 500 {
		t.Errorf("at p = 1 the axis reaches %g", p.Window().YMax)
	}
	moved := s.WithParam(0, 0.001)
	if top := p.Holding(moved).Window().YMax; !p.Suits(moved, Options{}) || top < 1000 {
		t.Errorf("the equilibrium at 1000 is above the axis, which ends at %g", top)
	}
}

func TestAGapIsOnThePicture(t *testing.T) {
	s := ownModel(t, "x' = p - x - floor(x)/2", "[initial]\nx = 1\n[parameters]\np = { value = 1, min = 0.5, max = 2 }")
	p := finished(t, Branches, s, Options{}, largeChart)
	layerNamed[scene.Point](t, p, gapLabel)
	if screen := onScreen(p, largeChart); strings.Count(screen, "?") < 2 {
		t.Errorf("only the legend has the mark:\n%s", screen)
	}
}

// With μ = −0.16, r′ = r(μ + r² − r⁴) has an unstable cycle at r² = 0.2, which bounds the origin's basin.
func TestAnUnstableCycleBoundsABasin(t *testing.T) {
	s := ownModel(t, "g = mu + (x^2 + y^2) - (x^2 + y^2)^2\nx' = g*x - y\ny' = g*y + x", "[initial]\nx = 1\ny = 0\n[parameters]\nmu = { value = -0.16, min = -0.4, max = 0.2 }")
	p := finished(t, Phase, s, Options{}, largeChart)
	cycle := layerNamed[scene.Line](t, p, "unstable cycle")
	if r := math.Hypot(cycle.X[0], cycle.Y[0]); math.Abs(r*r-0.2) > 1e-4 {
		t.Errorf("the unstable cycle has radius %g", r)
	}
	basins := layerNamed[scene.Regions](t, p, "to (0, 0)")
	for node, class := range basins.Cells {
		if r := math.Hypot(basins.Center(node)); math.Abs(r*r-0.2) > 1e-3 && (class < 0 || r*r < 0.2 != (class == 0)) {
			t.Fatalf("a start at radius %g is in basin %d", r, class)
		}
	}
	diagram := finished(t, Branches, s, Options{}, largeChart)
	layerNamed[scene.Line](t, diagram, "unstable cycle")
	layerNamed[scene.Point](t, diagram, "subcritical Hopf")
	if fold := layerNamed[scene.Point](t, diagram, "cycle fold"); math.Abs(fold.X+0.25)+math.Abs(fold.Y-math.Sqrt(0.5)) > 1e-3 {
		t.Errorf("the cycles fold at %v", fold)
	}
}

func TestTheEllipseHolds95PercentUnderWeakNoiseOnly(t *testing.T) {
	s := ownModel(t, "dx = x*(1 - x) dt + s*x dW1\ndy = y*(1 - y) dt + s*y*(0.6 dW1 + 0.8 dW2)", "[initial]\nx = 1\ny = 1\n[parameters]\ns = 0.1")
	ellipse := layerNamed[scene.Line](t, finished(t, Phase, s, Options{}, largeChart), "95% ellipse")
	for k := range ellipseSides {
		u, v := ellipse.X[k]-1, ellipse.Y[k]-1
		if held := 1 - math.Exp(-(u*u-1.2*u*v+v*v)/(0.005*0.64)/2); math.Abs(held-0.95) > 1e-9 {
			t.Fatalf("the level through point %d holds %g", k, held)
		}
	}
	if screen := onScreen(finished(t, Phase, s.WithParam(0, 0.7), Options{}, largeChart), largeChart); strings.Contains(screen, "95%") {
		t.Errorf("strong noise has an ellipse:\n%s", screen)
	}
}

func TestThePlaneHasItsCurves(t *testing.T) {
	p := finished(t, Plane, builtIn(t, "bazykin"), Options{}, largeChart)
	layerNamed[scene.Line](t, p, "fold")
	layerNamed[scene.Line](t, p, "supercritical Hopf")
	layerNamed[scene.Point](t, p, "Bogdanov-Takens")
	if line := layerNamed[scene.Line](t, p, "transcritical"); math.Abs(line.Y[0]-0.99) > 1e-6 {
		t.Errorf("the predator enters at α = %g, not at 1 − ε", line.Y[0])
	}
}

func TestACascadeGetsTheHeightOfTheChart(t *testing.T) {
	s := ownModel(t, "x' = -x\ny' = -y\nz' = -z", "[initial]\nx = 1\ny = 1\nz = 1\n[parameters]\np = 1")
	b := bifurcations{job: job{Scenario: s, size: largeChart}, x: scene.Axis{Min: 0, Max: 2}}
	b.Cycles = []branch.Cycle{{Stability: phase.Stable, Sampled: true, Params: []float64{1}, Low: [][]float64{{0, 20, 0}}, High: [][]float64{{9, 22, 9}}}}
	b.Peaks = []branch.Peaks{{Param: 1, Values: [][]float64{{8, 9}, {21, 22}, {7, 9}}}}
	b.Events = slices.Repeat([]branch.Event{{Kind: branch.PeriodDoubling, Param: 1, Point: []float64{1, 21, 1}, High: []float64{9, 22, 9}}}, mostMarked+1)
	panels := b.picture().Scene.Panels
	if len(panels) != 1 || panels[0].Y.Min < 19 || panels[0].Y.Max > 23 {
		t.Errorf("got %d panels, the first from %g to %g; want that of y alone", len(panels), panels[0].Y.Min, panels[0].Y.Max)
	}
}

func TestUnstableBranchesAtOneHeightAreOneLine(t *testing.T) {
	// Without y there are two equilibria, x = 0 and x = K, and y invades the second above K = 1.
	s := ownModel(t, "x' = x*(1 - x/K - y)\ny' = y*(x - 1)", "[initial]\nx = 1\ny = 1\n[parameters]\nK = { value = 2, min = 0.5, max = 3 }")
	var spans [][2]float64
	for _, layer := range finished(t, Branches, s, Options{Species: "y"}, largeChart).Scene.Panels[0].Layers {
		if line, ok := layer.(scene.Line); ok && line.Stroke == scene.Dashed {
			spans = append(spans, [2]float64{slices.Min(line.X), slices.Max(line.X)})
		}
	}
	if len(spans) != 1 || spans[0][0] > 0.51 || spans[0][1] < 2.99 {
		t.Errorf("the dashed lines span %v", spans)
	}
}
