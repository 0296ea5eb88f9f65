package branch_test

import (
	"cmp"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"trophic/sim/branch"
	"trophic/sim/internal/fixture"
	"trophic/sim/phase"
)

const (
	// r′ = r(p + 2r² − r⁴), whose cycles have r² = 1 ± √(1 + p).
	bautin     = "q = x^2 + y^2; m = p + 2*q - q^2; x' = m*x - y; y' = m*y + x"
	lorenz     = "x' = 10*(y - x); y' = x*(p - z) - y; z' = x*y - 8/3*z"
	rossler    = "x' = -y - z; y' = x + 0.2*y; z' = 0.2 + z*(x - p)"
	measles    = "b = 1250*(1 + p*cos(2*pi*t)); S' = 0.02 - b*S*I - 0.02*S; E' = b*S*I - 45.645*E; I' = 45.625*E - 73.02*I"
	allee      = "x' = x*(x - 0.5)*(1 - x) - x*y; y' = y*(x - p)"
	measlesAt0 = "S = 0.06; E = 0.001; I = 0.001"
	// The unit circle, with x² = ½ on average, and a plane that it drives.
	circle = "m = 1 - x^2 - y^2; x' = m*x - y; y' = m*y + x; "
)

type cyclePoint struct {
	kind  branch.EventKind
	param float64
}

// cycleCases have all their bifurcations of cycles from lo to hi listed, from closed forms or the sources named.
var cycleCases = []struct {
	name, equations, starts string
	lo, hi, within          float64
	want                    []cyclePoint
}{
	{"Bautin", bautin, "x = 0.1; y = 0", -2, 1, 1e-7, []cyclePoint{{branch.CycleFold, -1}}},
	{"an isola", "q = x^2 + y^2; m = 0.25 - (q - 1)^2 - p^2; x' = m*x - y; y' = m*y + x", "x = 1; y = 0", -1, 1, 1e-7,
		[]cyclePoint{{branch.CycleFold, -0.5}, {branch.CycleFold, 0.5}}},
	// The level H = 0 of H = y²/2 − x²/2 + x³/3 is a loop through the saddle, and H = p is invariant.
	{"a saddle loop", "H = y^2/2 - x^2/2 + x^3/3; x' = y; y' = x - x^2 - y*(H - p + 1)", "x = 1.1; y = 0", 0.7, 1.3, 1e-6, []cyclePoint{{branch.Homoclinic, 1}}},
	{"a saddle-node on a cycle", "m = 1 - x^2 - y^2; x' = m*x - y*(p - y); y' = m*y + x*(p - y)", "x = 0.9; y = 0.1", 0.5, 2, 1e-6, []cyclePoint{{branch.Homoclinic, 1}}},
	{"an invader", circle + "z' = z*(x^2 - p - z)", "x = 1; y = 0; z = 0.1", 0.1, 1, 1e-7, []cyclePoint{{branch.Transcritical, 0.5}}},
	{"a broken symmetry", circle + "z' = -w + z*(x^2 - p - z^2); w' = -w", "x = 1; y = 0; z = -0.1; w = -1", 0.4, 1, 1e-6, []cyclePoint{{branch.Pitchfork, 0.5}}},
	{"a torus", circle + "k = x^2 - p - u^2 - v^2; u' = k*u - 0.37*v; v' = k*v + 0.37*u", "x = 1; y = 0; u = 0.1; v = 0", 0.495, 1, 1e-7, []cyclePoint{{branch.Torus, 0.5}}},
	{"stages in seasons", "j' = p*a/(1 + a) - j + sin(t)*j; a' = j - 0.7*a + sin(t)*a", "j = 1; a = 1", 0.2, 2, 1e-6, []cyclePoint{{branch.Transcritical, 0.7}}},
	// Sparrow, "The Lorenz equations".
	{"Lorenz", lorenz, "x = 1; y = 1; z = 1", 10, 20, 1e-4, []cyclePoint{{branch.Homoclinic, 13.9265}}},
	// Strogatz, "Nonlinear dynamics and chaos", section 8.4.
	{"Strogatz", "x' = y; y' = p*y + x - x^2 + x*y", "x = 0.9; y = 0.1", -1.2, -0.5, 1e-4, []cyclePoint{{branch.Homoclinic, -0.8645}}},
	// Van Voorn, Hemerik, Boer and Kooi, "Heteroclinic orbits indicate overexploitation in predator-prey systems with a strong Allee effect".
	{"a chain of saddles", allee, "x = 0.8; y = 0.05", 0.6, 1.1, 1e-6, []cyclePoint{{branch.Homoclinic, 0.735442}}},
}

func checkCyclePoints(t *testing.T, d branch.Diagram, within float64, want []cyclePoint) {
	t.Helper()
	var got []cyclePoint
	for _, e := range d.Events {
		if e.Low != nil || e.Kind == branch.Transcritical && slices.Max(e.Point) == 0 { // or the origin's, under seasons
			got = append(got, cyclePoint{e.Kind, e.Param})
		}
	}
	if !slices.EqualFunc(got, want, func(a, b cyclePoint) bool { return a.kind == b.kind && math.Abs(a.param-b.param) < within }) {
		t.Errorf("got %v, want %v; gaps %v", got, want, d.Gaps)
	}
}

func TestCyclesHaveTheSameBifurcationsInAnyRange(t *testing.T) {
	for _, c := range cycleCases {
		t.Run(c.name, func(t *testing.T) {
			s, random := parse(t, c.equations, c.starts), rand.New(rand.NewPCG(1, 2))
			first, last := c.want[0].param, c.want[len(c.want)-1].param
			for k := range 2 {
				lo, hi := c.lo, c.hi
				if k > 0 { // down to a hundredth of the way to the ends
					lo, hi = first+(lo-first)*math.Pow(0.01, random.Float64()), last+(hi-last)*math.Pow(0.01, random.Float64())
				}
				t.Logf("from %g to %g", lo, hi)
				checkCyclePoints(t, trace(t, s, "p", lo, hi), c.within, c.want)
			}
		})
	}
}

func TestASaddleNodeOnACycleIsToldFromASaddleLoop(t *testing.T) {
	for _, c := range cycleCases {
		if !strings.HasPrefix(c.name, "a saddle") {
			continue
		}
		d := trace(t, parse(t, c.equations, c.starts), "p", c.lo, c.hi)
		if slices.ContainsFunc(d.Events, func(e branch.Event) bool { return e.SaddleNode }) != (c.name == "a saddle-node on a cycle") {
			t.Errorf("%s: %+v", c.name, d.Events)
		}
	}
}

func TestAHomoclinicPointIsAtItsSaddle(t *testing.T) {
	events := trace(t, parse(t, allee, "x = 0.8; y = 0.05"), "p", 0.6, 0.74).Events
	if len(events) != 1 || events[0].Point[1] != 0 || math.Abs(math.Abs(events[0].Point[0]-0.75)-0.25) > 1e-12 {
		t.Errorf("got %+v, want one point at (½, 0) or (1, 0)", events)
	}
}

// Beyond p = 1.2, paths of May and Leonard's three competitors go ever more slowly round a cycle of saddles.
func TestPathsThatNeverSettleMakeFewGaps(t *testing.T) {
	s := parse(t, "x' = x*(1 - x - 0.8*y - p*z); y' = y*(1 - p*x - y - 0.8*z); z' = z*(1 - 0.8*x - p*y - z)", "x = 0.2; y = 0.3; z = 0.5")
	gaps := trace(t, s, "p", 1.3, 1.6).Gaps
	if len(gaps) == 0 || len(gaps) > 3 || !slices.IsSortedFunc(gaps, func(a, b branch.Gap) int { return cmp.Compare(a.Lo, b.Lo) }) {
		t.Errorf("got %v", gaps)
	}
}

func TestCyclesHaveTheirExactRadiusPeriodAndMultiplier(t *testing.T) {
	d := trace(t, parse(t, bautin, "x = 0.1; y = 0"), "p", -2, 1)
	if len(d.Cycles) != 2 || !d.Complete() || d.Peaks != nil {
		t.Fatalf("%d cycles, gaps %v, peaks %v", len(d.Cycles), d.Gaps, d.Peaks)
	}
	for _, c := range d.Cycles {
		for i := 1; i+1 < len(c.Params); i++ {
			root := map[phase.Stability]float64{phase.Stable: 1, phase.Unstable: -1}[c.Stability] * math.Sqrt(1+c.Params[i])
			radius, exponent := math.Sqrt(1+root), -4*(1+root)*root
			if !(math.Abs(c.High[i][0]-radius) < 1e-4 && math.Abs(c.Periods[i]-2*math.Pi) < 1e-7 && math.Abs(math.Log(cmplx.Abs(c.Multipliers[i][0]))/(2*math.Pi)-exponent) < 2e-3*(1+math.Abs(exponent))) {
				t.Errorf("%s at %g: radius %g, period %g, multipliers %g", c.Stability, c.Params[i], c.High[i][0], c.Periods[i], c.Multipliers[i])
			}
		}
	}
}

// The values are AUTO's, from ui/internal/bench/baselines/auto.sh.
func TestHastingsPowellDoublesItsPeriod(t *testing.T) {
	d := trace(t, fixture.Preset(t, "hastings-powell"), "b1", 2, 2.385)
	checkCyclePoints(t, d, 1e-5, []cyclePoint{{branch.PeriodDoubling, 2.29088}, {branch.PeriodDoubling, 2.37800}})
}

func TestChaosHasPeaksThatNeverRepeat(t *testing.T) {
	d := trace(t, parse(t, lorenz, "x = 1; y = 1; z = 1"), "p", 27, 29)
	if len(d.Peaks) < 150 {
		t.Fatalf("peaks at %d values", len(d.Peaks))
	}
	for _, p := range d.Peaks { // Lorenz's own figure of z's maxima spans 30 to 48
		if z := p.Values[2]; len(z) < 50 || slices.Min(z) < 27 || slices.Max(z) > 51 || slices.Max(z)-slices.Min(z) < 4 {
			t.Errorf("at %g the peaks of z are %v", p.Param, z)
		}
	}
}

// The range is from a long simulation.
func TestMeaslesHasItsBiennialCycle(t *testing.T) {
	const amplitude, low, high = 0.21, 2.29e-5, 1.456e-3
	d := trace(t, parse(t, measles, measlesAt0), "p", 0.99*amplitude, amplitude)
	if !slices.ContainsFunc(d.Cycles, func(cycle branch.Cycle) bool {
		last := len(cycle.Params) - 1
		return cycle.Stability == phase.Stable && cycle.Params[last] == amplitude && math.Abs(cycle.Periods[last]-2) < 1e-9 &&
			math.Abs(cycle.Low[last][2]/low-1) < 3e-3 && math.Abs(cycle.High[last][2]/high-1) < 3e-3
	}) {
		t.Errorf("none of %d stretches is that cycle", len(d.Cycles))
	}
}

func TestCyclesKeepToTheLevelOfATotal(t *testing.T) {
	// Nutrient, plankton and grazers: Rosenzweig and MacArthur's cycles in a closed system.
	d := trace(t, parse(t, "g = P*Z/(0.5 + P); N' = p*Z - N*P; P' = N*P - g; Z' = g - p*Z", "N = 2; P = 1; Z = 1"), "p", 0.2, 0.9)
	if len(d.Cycles) == 0 {
		t.Fatalf("no cycles; gaps %v", d.Gaps)
	}
	for _, c := range d.Cycles {
		if c.Stability != phase.Stable || c.Sampled || len(c.Multipliers[1]) != 1 {
			t.Errorf("%s, with multipliers %v", c.Stability, c.Multipliers)
		}
	}
}

func TestSwitchedCyclesAreSampledAndSaySo(t *testing.T) {
	// Each half turn of x″ + 0.2x′ + x = p sign x′ shrinks the distance from ±p by k.
	d := trace(t, parse(t, "x' = y; y' = -x - 0.2*y + if(y > 0, p, -p)", "x = 1; y = 1"), "p", 1, 2)
	if len(d.Cycles) != 1 || !d.Cycles[0].Sampled || d.Complete() {
		t.Fatalf("%d cycles, gaps %v", len(d.Cycles), d.Gaps)
	}
	k, c := math.Exp(-0.1*math.Pi/math.Sqrt(0.99)), d.Cycles[0]
	for i, p := range c.Params {
		if want := p * (1 + k) / (1 - k); math.Abs(c.High[i][0]/want-1) > 2e-3 {
			t.Errorf("at %g the cycle reaches %g, want %g", p, c.High[i][0], want)
		}
	}
}

func BenchmarkPlanarCycles(b *testing.B) {
	s := fixture.Written(b, "x' = x - x*y/(1 + 0.4*x) - 0.01*x^2; y' = -y + x*y/(1 + 0.4*x) - p*y^2", "x = 2; y = 1", "[parameters]", "p = 0.1")
	for b.Loop() {
		trace(b, s, "p", 0.03, 0.9)
	}
}

func BenchmarkHastingsPowell(b *testing.B) {
	s := fixture.Preset(b, "hastings-powell")
	for b.Loop() {
		trace(b, s, "b1", 2, 2.385)
	}
}
