package branch_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"trophic/sim/branch"
	"trophic/sim/internal/fixture"
	"trophic/sim/model"
	"trophic/sim/phase"
)

func withEvents(t *testing.T, equations, starts string, p string, events ...string) model.Scenario {
	t.Helper()
	lines := []string{"[parameters]", "p = " + p}
	for _, event := range events {
		lines = append(append(lines, "[[events]]"), strings.Split(event, "; ")...)
	}
	return fixture.Written(t, equations, starts, lines...)
}

// Each pulse multiplies x by e^(p − x) and the flow does nothing but decay, so the values before pulses follow Ricker's map with r = p − 1.
const rickerPulse = `every = 1; set = { x = "x*exp(p - x)" }`

func TestPulsedOrbitsHaveTheirBifurcations(t *testing.T) {
	for _, c := range []struct {
		name, equations, starts string
		events                  []string
		lo, hi                  float64
		want                    []cyclePoint
	}{
		{"a cull", "x' = x*(1 - x)", "x = 0.5", []string{`every = 2; set = { x = "(1 - p)*x" }`}, 0, 0.99, []cyclePoint{{branch.Transcritical, 1 - math.Exp(-2)}}},
		{"Ricker", "x' = -x", "x = 0.5", []string{rickerPulse}, 0.5, 3.6,
			[]cyclePoint{{branch.Transcritical, 1}, {branch.PeriodDoubling, 3}, {branch.PeriodDoubling, 3.5264675}}},
		// x ↦ e·x/(1 + (e − 1)x) − p has a double fixed point.
		{"a quota", "x' = x*(1 - x)", "x = 0.9", []string{`every = 1; set = { x = "max(x - p, x/100)" }`}, 0.1, 0.4, []cyclePoint{{branch.CycleFold, math.Tanh(0.25)}}},
		// The pest-free orbit has ∫ y dt = 2/0.5 in a period, whenever the release comes.
		{"sprays and releases", "x' = x*(1 - x - y); y' = y*(0.3*x - 0.5)", "x = 0.5; y = 1",
			[]string{`every = "p"; set = { x = "0.5*x" }`, `every = "p"; first = "0.3*p"; set = { y = "y + 2" }`}, 1, 7, []cyclePoint{{branch.Transcritical, 4 + math.Ln2}}},
		// Shulgin, Stone and Agur, "Pulse vaccination strategy in the SIR epidemic model": the mean of S is 1/R₀.
		{"pulse vaccination", "S' = 0.1*(1 - S) - p*S*I; I' = p*S*I - 2*I", "S = 0.5; I = 0.01", []string{`every = 2; set = { S = "0.5*S" }`}, 3, 12,
			[]cyclePoint{{branch.Transcritical, 2 / (1 - 0.5*math.Expm1(0.2)/(0.2*(math.Exp(0.2)-0.5)))}}},
		// Tang and Chen, "Density-dependent birth rate, birth pulses and their population dynamic consequences".
		{"birth pulses", "j' = -0.6*j; a' = 0.4*j - 0.2*a", "j = 1; a = 1", []string{`every = 1; set = { j = "j + p*a*exp(-j - a)" }`}, 0.1, 5,
			[]cyclePoint{{branch.Transcritical, math.Expm1(-0.2) * math.Expm1(-0.6) / (math.Exp(-0.2) - math.Exp(-0.6))}}},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := trace(t, withEvents(t, c.equations, c.starts, "0.5", c.events...), "p", c.lo, c.hi)
			checkCyclePoints(t, d, 2e-6, c.want)
			if !d.Complete() {
				t.Errorf("gaps %v", d.Gaps)
			}
		})
	}
}

func TestAPulsedOrbitHasItsExactRangeAndMultiplier(t *testing.T) {
	d := trace(t, withEvents(t, "x' = -x", "x = 0.5", "2", rickerPulse), "p", 1.5, 2.9)
	if len(d.Cycles) != 1 || len(d.Curves) != 1 || d.Curves[0].Stability != phase.Unstable {
		t.Fatalf("cycles %v, curves %v", d.Cycles, d.Curves)
	}
	for c, k := d.Cycles[0], 0; k < len(c.Params); k++ {
		r := c.Params[k] - 1
		if !(math.Abs(c.Low[k][0]-r)+math.Abs(c.High[k][0]-r*math.E)+math.Abs(real(c.Multipliers[k][0])-1+r) < 1e-3) || len(c.Maxima[k][0]) != 1 {
			t.Errorf("at r = %g: from %v to %v, peaks %v, multipliers %v", r, c.Low[k], c.High[k], c.Maxima[k], c.Multipliers[k])
		}
	}
}

func TestAttractorsWithEvents(t *testing.T) {
	for _, c := range []struct {
		name, equations, p, event string
		kind                      branch.AttractorKind
		period, exponent, within  float64
	}{
		{"one season", "x' = -x", "2.5", rickerPulse, branch.OnCycle, 1, math.Log(0.5), 1e-4},
		{"two seasons", "x' = -x", "3.2", rickerPulse, branch.OnCycle, 2, math.Log((1-2.2*0.497059)*(1-2.2*1.502941)) / 2, 1e-3},
		{"lost", "x' = -x", "0.5", rickerPulse, branch.AtEquilibrium, math.NaN(), -0.5, 1e-6},
		{"the full logistic map", "x' = -x", "3.999999", `every = 1; set = { x = "exp(1)*p*x*(1 - x)" }`, branch.InChaos, math.NaN(), math.Ln2, 0.02},
		{"late pulses", "x' = 1 - x", "1", `every = 3; first = 5000; set = { x = "x + p" }`, branch.OnCycle, 3, -1, 1e-4},
		{"a listed push", "x' = x*(x - 1)*(3 - x)", "2", `at = [900]; set = { x = "p" }`, branch.AtEquilibrium, math.NaN(), -6, 1e-6},
		{"a threshold", "x' = p - x", "2", `when = "x >= 1"; set = { x = "0.5" }`, branch.OnCycle, math.Log(1.5), 0, 0},
	} {
		a, err := branch.AttractorOf(t.Context(), withEvents(t, c.equations, "x = 0.3", c.p, c.event))
		if err != nil || a.Kind != c.kind || math.Abs(a.Period-c.period) > 1e-6 || !(math.Abs(a.Lyapunov-c.exponent) <= c.within) {
			t.Errorf("%s: %+v, error %v", c.name, a, err)
		}
	}
}

func TestEventsOnConditionsAreSimulated(t *testing.T) {
	d := trace(t, withEvents(t, "x' = x*(1 - x)", "x = 0.05", "0.5", `when = "x >= p"; set = { x = "x/2" }`), "p", 0.2, 0.9)
	if len(d.Cycles) != 1 || !d.Cycles[0].Sampled || len(d.Cycles[0].Params) < 100 || d.Complete() || d.Scope == "" {
		t.Fatalf("%d cycles, gaps %v, scope %q", len(d.Cycles), d.Gaps, d.Scope)
	}
	for c, k := d.Cycles[0], 0; k < len(c.Params); k++ {
		if p := c.Params[k]; !(math.Abs(c.High[k][0]-p)+math.Abs(c.Low[k][0]-p/2)+math.Abs(c.Periods[k]-math.Log((2-p)/(1-p))) < 1e-3) {
			t.Errorf("at %g: from %v to %v, period %g", p, c.Low[k], c.High[k], c.Periods[k])
		}
	}
}

func TestADiagramSaysThatJumpsAreLeftOut(t *testing.T) {
	d, err := branch.WithoutMeans(t.Context(), withEvents(t, "x' = x*(p - 1 - x)", "x = 1", "2", `rate = 1; set = { x = "x/2" }`), 0, 0.5, 3, nil)
	if got := bifurcations(d); err != nil || got != "transcritical 1.0000000 [0.0000]" || d.Scope != "Jumps are left out." {
		t.Errorf("%s; scope %q, error %v", got, d.Scope, err)
	}
}

// The mean of the transmission rate is p, and so R₀ = p/2.
func TestADiseaseFreeStateHasItsStabilityUnderSeasons(t *testing.T) {
	d := trace(t, parse(t, "b = p*(1 + 0.3*cos(2*pi*t)); S' = 0.1*(1 - S) - b*S*I; I' = b*S*I - 2*I", "S = 0.9; I = 0.1"), "p", 1, 3)
	var got []phase.Stability
	for _, c := range d.Curves {
		if math.Abs(c.Params[0]-2) < 1e-6 || math.Abs(c.Params[len(c.Params)-1]-2) < 1e-6 {
			got = append(got, c.Stability)
		}
	}
	if len(d.Curves) != 2 || !slices.Contains(got, phase.Stable) || !slices.Contains(got, phase.Saddle) || !d.Complete() {
		t.Errorf("%d curves, of which %v end at R₀ = 1; gaps %v", len(d.Curves), got, d.Gaps)
	}
}
