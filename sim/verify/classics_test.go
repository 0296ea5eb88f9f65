package verify_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"trophic/sim/branch"
	"trophic/sim/internal/fixture"
	"trophic/sim/model"
	"trophic/sim/solve"
)

// Each classic's known result is written out here, apart from its file.

func longRun(t *testing.T, s model.Scenario) solve.Draws {
	t.Helper()
	draws, err := solve.Sample(t.Context(), s, solve.SampleOptions{BurnIn: 50, Span: 200})
	if err != nil {
		t.Fatal(err)
	}
	return draws
}

func stateAt(t *testing.T, s model.Scenario, time float64) []float64 {
	t.Helper()
	path := solve.NewPath(s)
	if err := path.Advance(t.Context(), time); err != nil {
		t.Fatal(err)
	}
	return path.State()
}

func near(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %g, want %g ± %g", what, got, want, within)
	}
}

func bifurcationOf(t *testing.T, s model.Scenario, kind branch.EventKind, lo, hi float64) branch.Event {
	t.Helper()
	// The first, coarse diagram has the bifurcations already.
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var d branch.Diagram
	_, err := branch.Trace(ctx, s, s.Model.ParamIndex(s.Model.Branch), lo, hi, func(coarse branch.Diagram) { d = coarse; stop() })
	i := slices.IndexFunc(d.Events, func(e branch.Event) bool { return e.Kind == kind })
	if i < 0 {
		t.Fatalf("no %s among %v (%v)", kind, d.Events, err)
	}
	return d.Events[i]
}

func TestLogisticIsGammaDistributed(t *testing.T) {
	const r, k, sigma = 1.0, 2.0, 0.6
	shape, scale := 2*r/(sigma*sigma)-1, sigma*sigma*k/(2*r)
	x := longRun(t, fixture.Preset(t, "logistic", fixture.Settings{"K": k, "sigma": sigma})).Values[0]
	near(t, "the mean", stat.Mean(x, nil), shape*scale, 0.025)
	near(t, "the variance", stat.Variance(x, nil), shape*scale*scale, 0.03)
	near(t, "the skewness", stat.Skew(x, nil), 2/math.Sqrt(shape), 0.1)
}

func TestCompetitionHasItsFourOutcomes(t *testing.T) {
	for _, c := range []struct {
		set  fixture.Settings
		x, y float64
	}{
		{fixture.Settings{"a12": 0.6, "a21": 0.5}, 4.0 / 7, 5.0 / 7},
		{fixture.Settings{"a12": 0.6, "a21": 1.3}, 1, 0},
		{fixture.Settings{"a12": 1.3, "a21": 0.5}, 0, 1},
		{fixture.Settings{"a12": 1.5, "a21": 1.5, "x": 0.2, "y": 0.19}, 1, 0},
		{fixture.Settings{"a12": 1.5, "a21": 1.5, "x": 0.19, "y": 0.2}, 0, 1},
	} {
		end := stateAt(t, fixture.Preset(t, "competition", c.set), 200)
		near(t, "the distance from the outcome", math.Hypot(end[0]-c.x, end[1]-c.y), 0, 1e-6)
	}
}

func TestEnrichmentDestabilisesAtTheTopOfTheHump(t *testing.T) {
	const a, h, e, m = 3, 0.8, 0.6, 0.3
	hopf := bifurcationOf(t, fixture.Preset(t, "rosenzweig-macarthur", fixture.Settings{"a": a, "h": h}), branch.Hopf, 0.2, 3)
	near(t, "K at the Hopf point", hopf.Param, (e+m*h)/(a*h*(e-m*h)), 1e-8)
}

func TestAlleeHasAThresholdAndAFold(t *testing.T) {
	near(t, "the end from above A", stateAt(t, fixture.Preset(t, "allee", fixture.Settings{"x": 0.201}), 100)[0], 1, 1e-6)
	near(t, "the end from below A", stateAt(t, fixture.Preset(t, "allee", fixture.Settings{"x": 0.199}), 100)[0], 0, 1e-6)
	fold := bifurcationOf(t, fixture.Preset(t, "allee"), branch.Fold, 0, 0.6)
	near(t, "h at the fold", fold.Param, 0.5*0.8*0.8/(4*0.2), 1e-8)
	near(t, "x at the fold", fold.Point[0], 0.6, 1e-6)
}

// lyapunov is the mean rate at which two nearby paths part, with their gap scaled back at intervals.
func lyapunov(t *testing.T, s model.Scenario) float64 {
	const gap, interval, rounds = 1e-5, 50, 120
	s.Init = slices.Clone(stateAt(t, s, 2000))
	path, twin, total := solve.NewPath(s), solve.NewPath(s.WithInit(2, s.Init[2]+gap)), 0.0
	for round := range rounds {
		time := float64(round+1) * interval
		if path.Advance(t.Context(), time) != nil || twin.Advance(t.Context(), time) != nil {
			t.Fatal("a path failed")
		}
		here, there := path.State(), slices.Clone(twin.State())
		growth := math.Hypot(math.Hypot(there[0]-here[0], there[1]-here[1]), there[2]-here[2]) / gap
		for i := range there {
			there[i] = here[i] + (there[i]-here[i])/growth
		}
		twin.Restart(time, there, nil)
		total += math.Log(growth)
	}
	return total / (interval * rounds)
}

func TestHastingsPowellGoesFromRestToChaos(t *testing.T) {
	near(t, "y at rest", stateAt(t, fixture.Preset(t, "hastings-powell/rest"), 20000)[1], 0.01/(0.1-2*0.01), 1e-6)
	near(t, "the cycle's Lyapunov exponent", lyapunov(t, fixture.Preset(t, "hastings-powell/cycle")), 0, 0.001)
	if exponent := lyapunov(t, fixture.Preset(t, "hastings-powell/chaos")); exponent < 0.005 {
		t.Errorf("the Lyapunov exponent of chaos is %g", exponent)
	}
}

func TestSISHasTheKnownMeanAndRateOfDecay(t *testing.T) {
	const beta, loss, variance = 1, 0.5, 0.25
	infected := longRun(t, fixture.Preset(t, "sis", fixture.Settings{"sigma": math.Sqrt(variance)})).Values[0]
	near(t, "the mean", stat.Mean(infected, nil), 2*beta*(beta-variance/2-loss)/(2*beta*beta-variance*(beta+loss)), 0.005)
	if most := slices.Max(infected); most >= 1 {
		t.Errorf("a share of %g is infected", most)
	}
	fading := longRun(t, fixture.Preset(t, "sis/fading"))
	logs, n := fading.Logs[0], fading.Paths
	near(t, "the slope of ln I", (stat.Mean(logs[len(logs)-n:], nil)-stat.Mean(logs[:n], nil))/(fading.To-fading.From), 0.7-loss-0.32, 0.015)
}

func TestCorrelatedNoiseSetsSynchronyAndNotMeans(t *testing.T) {
	const a, sigma = 0.3, 0.1
	for _, rho := range []float64{-0.8, a, 0.8} {
		draws := longRun(t, fixture.Preset(t, "correlated-noise", fixture.Settings{"rho": rho, "sigma": sigma})).Values
		near(t, "the correlation", stat.Correlation(draws[0], draws[1], nil), (rho-a)/(1-a*rho), 0.03)
		near(t, "the mean", stat.Mean(draws[1], nil), (1-sigma*sigma/2)/(1+a), 0.003)
	}
}

func TestColouredNoiseCostsNoGrowthAndIsFiltered(t *testing.T) {
	near(t, "the mean under strong noise", stat.Mean(longRun(t, fixture.Preset(t, "coloured-noise", fixture.Settings{"sigma": 1})).Values[0], nil), 1, 0.04)
	const sigma = 0.1
	for _, tau := range []float64{0.2, 5} {
		draws := longRun(t, fixture.Preset(t, "coloured-noise", fixture.Settings{"sigma": sigma, "tau": tau}))
		near(t, "the weather's deviation", stat.StdDev(draws.Values[1], nil), sigma, 0.004)
		near(t, "the deviation of ln x", stat.StdDev(draws.Logs[0], nil), sigma/math.Sqrt(1+1/tau), 0.004)
	}
}

// At a Bogdanov-Takens point the Jacobian has trace and determinant 0. Both are written out here.
func TestBazykinHasTheBifurcationsOfItsTour(t *testing.T) {
	s := fixture.Preset(t, "bazykin")
	delta, alpha := s.Model.ParamIndex("delta"), s.Model.ParamIndex("alpha")
	plane, err := branch.TracePlane(t.Context(), s, branch.Range{Param: delta, Lo: 0.002, Hi: 0.6}, branch.Range{Param: alpha, Lo: 0.1, Hi: 1.05})
	if err != nil || len(plane.Events) != 3 || plane.Events[0].Kind != branch.Cusp {
		t.Fatalf("got %v, %v", plane.Events, err)
	}
	for _, e := range plane.Events[1:] {
		x, y, full := e.Point[0], e.Point[1], 1+e.Y*e.Point[0]
		a, b, c, d := 1-y/(full*full)-0.02*x, -x/full, y/(full*full), -1+x/full-2*e.X*y
		near(t, "the trace", a+d, 0, 1e-6)
		near(t, "the determinant", a*d-b*c, 0, 1e-6)
	}
	near(t, "δ at the second", plane.Events[2].X, 0.175, 5e-4)
	near(t, "α at the second", plane.Events[2].Y, 0.454, 5e-4)
	near(t, "the Hopf point", bifurcationOf(t, s, branch.Hopf, 0.1, 0.6).Param, 0.229, 5e-4)
	near(t, "the first fold", bifurcationOf(t, s, branch.Fold, 0.1, 0.3).Param, 0.264, 5e-4)
	near(t, "the second fold", bifurcationOf(t, s, branch.Fold, 0.3, 0.6).Param, 0.437, 5e-4)

	two := fixture.Preset(t, "bazykin", fixture.Settings{"delta": 0.32})
	if low, high := stateAt(t, two, 500)[0], stateAt(t, two.WithInit(0, 60), 500)[0]; low > 5 || high < 60 {
		t.Errorf("in the wedge, two starts end at x = %g and %g", low, high)
	}
	for value, escapes := range map[float64]bool{0.196: true, 0.198: false} {
		s := fixture.Preset(t, "bazykin", fixture.Settings{"alpha": 0.4, "delta": value, "x": 5, "y": 2.9})
		if x := stateAt(t, s, 2000)[0]; x > 60 != escapes {
			t.Errorf("beside the homoclinic orbit, at δ = %g, the prey ends at %g", value, x)
		}
	}
}
