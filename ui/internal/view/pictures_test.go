package view

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"trophic/ui/internal/scene"
)

func layersOf[L scene.Layer](p Picture) (found []L) {
	for _, layer := range p.Scene.Panels[0].Layers {
		if l, ok := layer.(L); ok {
			found = append(found, l)
		}
	}
	return found
}

func TestPhaseMarksTheRefugesSpecialPoints(t *testing.T) {
	p := finished(t, Phase, builtIn(t, "refuge"), Options{Starts: []map[string]float64{{"x": 0.2}}}, smallChart)
	for label, want := range map[string][2]float64{
		"tangent": {0.5, 0.25}, "stable pseudo": {0.5, 0.125 / 0.3}, "virtual": {0.3, 0.35}, "start": {0.2, 1.2},
	} {
		if !slices.ContainsFunc(layersOf[scene.Point](p), func(at scene.Point) bool {
			return at.Label == label && math.Hypot(at.X-want[0], at.Y-want[1]) < 1e-3
		}) {
			t.Errorf("no %s at %v among %+v", label, want, layersOf[scene.Point](p))
		}
	}
}

func TestPhaseSlicesThroughTheHeldValues(t *testing.T) {
	s := builtIn(t, "food-chain")
	window := Window{0.5, 3, 0.1, 2}
	p := finished(t, Phase, s, Options{X: "x", Y: "y", Held: map[string]float64{"z": 0.5}, Window: window}, smallChart)
	if p.Window() != window || p.Scene.Panels[0].Title != "held at z = 0.5" {
		t.Errorf("window %v, title %q", p.Window(), p.Scene.Panels[0].Title)
	}
	xs, ys, points := columnOf(t, p, "x").Numbers, columnOf(t, p, "y").Numbers, 0
	for i, feature := range columnOf(t, p, "feature").Texts {
		if feature != "dy/dt=0" || math.IsNaN(xs[i]) {
			continue
		}
		if points++; math.Abs(-0.15+0.8*xs[i]-0.9*ys[i]-0.8*0.5) > 1e-6 {
			t.Fatalf("(%g, %g) is not on y's nullcline", xs[i], ys[i])
		}
	}
	if points == 0 {
		t.Error("y has no nullcline")
	}
}

func TestPhaseDoesNotChaseExponentialGrowth(t *testing.T) {
	s := ownModel(t, "x' = 3*x\ny' = -y", "initial = {x = 1, y = 1}")
	if w := finished(t, Phase, s, Options{}, smallChart).Window(); w.XMax > 20 {
		t.Errorf("the window is %+v", w)
	}
}

func TestEnsembleOfGeometricBrownianMotion(t *testing.T) {
	s := ownModel(t, "dx = -0.5*x dt + x dW", "initial.x = 1")
	p := finished(t, Ensemble, s, Options{Paths: 4096, Log: true, LostBelow: math.Exp(-10)}, smallChart)
	last := func(name string) float64 { return columnOf(t, p, name).Numbers[p.Table.rows()-1] }
	logs := distuv.Normal{Mu: -10, Sigma: math.Sqrt(10)}
	for name, level := range map[string]float64{"x_q05": 0.05, "x_q25": 0.25, "x_median": 0.5, "x_q75": 0.75, "x_q95": 0.95} {
		if got := logs.CDF(math.Log(last(name))); math.Abs(got-level) > 0.03 {
			t.Errorf("%s is the %.3f quantile", name, got)
		}
	}
	if math.Abs(last("x_lost")-0.5) > 0.03 || math.Abs(math.Log(last("x_noise_free"))+5) > 1e-5 {
		t.Errorf("lost %g, without noise %g", last("x_lost"), last("x_noise_free"))
	}
	outer := layersOf[scene.Band](p)[0]
	if got := outer.Low[len(outer.Low)-1]; math.Abs(got-math.Log(last("x_q05"))) > 1e-9 {
		t.Errorf("the band ends at %g, which is not ln of its quantile", got)
	}
}

func TestHistogramMatchesTheExactDensity(t *testing.T) {
	s := ownModel(t, "dx = x*(1 - x) dt + 0.5*x dW", "initial.x = 1")
	law := distuv.Gamma{Alpha: 7, Beta: 8}
	for _, log := range []bool{false, true} {
		p := finished(t, Density, s, Options{Log: log}, smallChart)
		from, to, exact := columnOf(t, p, "from").Numbers, columnOf(t, p, "to").Numbers, columnOf(t, p, "exact").Numbers
		var drawnOff, exactOff float64
		for i, density := range columnOf(t, p, "density").Numbers {
			width, share := to[i]-from[i], law.CDF(to[i])-law.CDF(from[i])
			if log {
				width = math.Log(to[i] / from[i])
			}
			drawnOff, exactOff = drawnOff+math.Abs(density*width-share), exactOff+math.Abs(exact[i]*width-share)
		}
		if !(drawnOff < 0.06 && exactOff < 0.005) {
			t.Errorf("log %v: the histogram is off by %g, the curve by %g", log, drawnOff, exactOff)
		}
	}
}

func TestMapFindsTheExactBoundariesFromFewPoints(t *testing.T) {
	p := finished(t, Plane, builtIn(t, "food-chain"), Options{}, Size{84, 24})
	sigma1, sigma2 := columnOf(t, p, "sigma1").Numbers, columnOf(t, p, "sigma2").Numbers
	fateX, fateY := columnOf(t, p, "fate_x").Texts, columnOf(t, p, "fate_y").Texts
	computed := 0.0
	for i, flag := range columnOf(t, p, "computed").Numbers {
		rateX := 2.5 - sigma1[i]*sigma1[i]/2
		rateY := -0.15 - sigma2[i]*sigma2[i]/2 + 0.8*max(rateX, 0)/1.5
		if (fateX[i] == "persists") != (rateX > 0) || (fateY[i] == "persists") != (rateY > 0) {
			t.Fatalf("at (%g, %g): x %s, y %s", sigma1[i], sigma2[i], fateX[i], fateY[i])
		}
		computed += flag
	}
	if computed > float64(len(sigma1))/3 {
		t.Errorf("%g of %d points were computed", computed, len(sigma1))
	}
}

func TestMapHatchesAWrongTheorem(t *testing.T) {
	s := builtIn(t, "food-chain/example-3")
	p := finished(t, Plane, s, Options{Theorems: true}, smallChart)
	regions, here := layersOf[scene.Regions](p)[0], p.Overlay(s)[0].(scene.Crosshair)
	if class := regions.Classes[regions.Cells[regions.Index(here.X, here.Y)]]; !class.Hatched || class.Tag != "2.2(2) wrong" {
		t.Errorf("example 3 lies in %+v", class)
	}
	if class := regions.Classes[regions.Cells[regions.Index(2.4, 1)]]; class.Hatched || class.Tag != "2.2(1)" {
		t.Errorf("strong noise on the prey lies in %+v", class)
	}
}

func TestAdaptiveGridFollowsARegionThinnerThanItsLattice(t *testing.T) {
	const n = 65
	class := func(node int) bool { return node/n == 3 || node%n == 0 }
	s := newAdaptiveGrid(n, n, func(_ context.Context, node int) (bool, error) { return class(node), nil })
	err := s.cover(t.Context(), 8)
	for err == nil && s.stride > 1 {
		err = s.refine(t.Context())
	}
	if err != nil {
		t.Fatal(err)
	}
	for node := range n * n {
		if s.at(node) != class(node) {
			t.Fatalf("node (%d, %d) is wrong", node%n, node/n)
		}
	}
}

func TestBranchesNameThePapersThresholds(t *testing.T) {
	cycles := builtIn(t, "fear/cycles").WithParam(0, 0).WithParam(1, 0)
	for _, c := range []struct {
		p    Picture
		want []string
	}{
		{finished(t, Branches, builtIn(t, "amensalism"), Options{}, smallChart), []string{"transcritical", "e=1"}},
		{finished(t, Branches, builtIn(t, "refuge"), Options{}, smallChart), []string{"boundary equilibrium", "θ=0.3"}},
		{finished(t, Branches, cycles, Options{Branch: Sweep{"psi", 0.04, 0.1}}, smallChart), []string{"Hopf", "ψ=0.068", "range of cycles"}},
	} {
		for _, want := range c.want {
			if screen := onScreen(c.p, smallChart); !strings.Contains(screen, want) {
				t.Errorf("no %q in\n%s", want, screen)
			}
		}
	}
}
