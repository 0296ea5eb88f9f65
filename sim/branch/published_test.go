package branch_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"trophic/sim/branch"
	"trophic/sim/internal/fixture"
	"trophic/sim/model"
	"trophic/sim/phase"
)

// point is a known bifurcation. Its name has the criticality, if it has one.
type point struct {
	name string
	at   float64
}

// known is a model with all its bifurcations along p in a range.
type known struct {
	name, equations, starts string
	lo, hi, within          float64
	points                  []point
}

const (
	exact                = 2e-9
	fold, transcritical  = "fold", "transcritical"
	pitchfork, boundary  = "pitchfork", "boundary equilibrium"
	softHopf, hardHopf   = "supercritical Hopf", "subcritical Hopf"
	bazykin              = "x' = x - x*y/(1 + q*x) - 0.01*x^2; y' = -y + x*y/(1 + q*x) - p*y^2"
	symmetricSwitch      = "X' = 0.1 + (p*X)^2/((p*X)^2 + (q*Y)^2 + 0.25) - X; Y' = 0.1 + (p*Y)^2/((p*Y)^2 + (q*X)^2 + 0.25) - Y"
	morrisLecarWithRates = "V' = (p - 2*(V + 60) - 8*w*(V + 84) - %g*(1 + tanh((V + 1.2)/18))/2*(V - 120))/20;" +
		"w' = %g*((1 + tanh((V - %[3]g)/%[4]g))/2 - w)*cosh((V - %[3]g)/(2*%[4]g))"
	phage = "al = 1e-9*(1 - 0.99*L/(p + L)); M' = (al + 0.5*(1e-9 - al))/1e-9*M*(1 - (M + I)/1e9) - al*M*P - 0.1*M;" +
		"I' = al*M*P - 1.1*I; P' = 50*I - al*P*M - 0.1*P; L' = I - 0.1*L"
)

var knowns = []known{
	{"Bazykin", "q = 0.261;" + bazykin, "x=2; y=1", 0.01, 5, exact, []point{{softHopf, 0.2121211453}, {fold, 0.3610343014}, {fold, 0.5616645023}}},
	{"backward bifurcation", "c = 0.786*I/(1 + 6.29*I); S' = 0.02 - p*S*I - 0.02*S + 0.28*I + c; I' = p*S*I - 0.3*I - c", "S=0.9; I=0.1",
		0, 100, exact, []point{{fold, 0.8067604218}, {transcritical, 1.086}}},
	{"stirred tank", "u' = -u + p*(1 - u)*exp(w); w' = -1.74*w + 7.091*p*(1 - u)*exp(w)", "u=0.4; w=0.4",
		0, 50, exact, []point{{fold, 0.1298899936}, {softHopf, 0.12994297}, {fold, 0.1307824574}, {softHopf, 0.1317736213}}},
	{"symmetric switch", "q = 0.5;" + symmetricSwitch, "X=0.5; Y=0.2", 0, 20, exact,
		[]point{{fold, 0.8236916214}, {fold, 0.8236916214}, {pitchfork, 0.8588378245}, {pitchfork, 1.006164393}, {fold, 1.127389821}, {fold, 1.127389821}}},
	{"SEIR", "S' = 0.02 - p*S*I - 0.02*S; E' = p*S*I - 0.354*E; I' = 0.334*E - 0.463*I", "S=0.99; E=0; I=0.01",
		0, 1000, exact, []point{{transcritical, 0.354 * 0.463 / 0.334}}},
	{"measles among a billion", "S' = 0.02*(1e9 - S) - p*S*I; E' = p*S*I - 45.645*E; I' = 45.625*E - 73.02*I", "S=1e9; E=0; I=1",
		0, 2e-6, exact, []point{{transcritical, 45.645 * 73.02 / 45.625e9}}},
	{"SIRS on its total", "S' = 0.1*R - p*S*I/(S + I + R); I' = p*S*I/(S + I + R) - 0.4*I; R' = 0.4*I - 0.1*R", "S=990; I=10; R=0", 0, 10, exact, []point{{transcritical, 0.4}}},
	{"a total that moves", "S' = (0.5*x - S*x)/p; x' = x*(S - 0.5)", "S=0.1; x=1", 0.1, 30, exact, []point{{transcritical, 2.5}}},
	{"hawks and doves", "a = x*(1 - p)/2 + y; b = y/2; m = x*a + y*b; x' = x*(a - m); y' = y*(b - m)", "x=0.5; y=0.5", 0.1, 10, exact, []point{{transcritical, 1}}},
	{"two patches", "x' = x*(p - 1 - x) + y - x; y' = y*(p - 4 - y) + 4*x - y", "x=1; y=1", 0, 20, exact, []point{{transcritical, 1}}},
	{"washout", "S' = p*(2 - S) - 2*S/(0.5 + S)*x; x' = x*(S/(0.5 + S) - p)", "S=1; x=0.1", 0, 15, exact, []point{{transcritical, 0.8}}},
	{"phage", phage, "M=1e6; I=0; P=1e4; L=0", 1e7, 1e9, 1e-6, []point{{softHopf, 3.408659e7}}},
	{"Brusselator", "x' = 2 - (p + 1)*x + x^2*y; y' = p*x - x^2*y", "x=1; y=1", 0, 100, exact, []point{{softHopf, 5}}},
	{"Lorenz", "x' = 10*(y - x); y' = x*(p - z) - y; z' = x*y - 8/3*z", "x=1; y=1; z=1", 0, 400, exact, []point{{pitchfork, 1}, {hardHopf, 470.0 / 19}, {hardHopf, 470.0 / 19}}},
	{"Goodwin", "x' = p/(1 + z^16) - x; y' = x - y; z' = y - z", "x=1; y=1; z=1", 0, 50, exact, []point{{softHopf, 2}}},
	{"toggle switch", "u' = p/(1 + v^2) - u; v' = p/(1 + u^2) - v", "u=1; v=2", 0, 100, exact, []point{{pitchfork, 2}}},
	// The budworm's folds are at r = 2x³/(1 + x²)² and k = 2x³/(x² − 1): here x = 2 and x = (1 + √13)/3.
	{"budworm", "x' = p*x*(1 - x*3/16) - x^2/(1 + x^2)", "x=1", 0.01, 10, exact, []point{{fold, 0.64}, {fold, budwormRate((1 + math.Sqrt(13)) / 3)}}},
	// Ermentrout and Terman, Mathematical Foundations of Neuroscience, table 3.1.
	{"Morris-Lecar, type II", fmt.Sprintf(morrisLecarWithRates, 4.4, 0.04, 2.0, 30.0), "V=-60; w=0", 0, 400, 1e-4, []point{{hardHopf, 93.857}, {hardHopf, 212.02}}},
	{"Morris-Lecar, type I", fmt.Sprintf(morrisLecarWithRates, 4.0, 1.0/15, 12.0, 17.4), "V=-60; w=0", -50, 300, 2e-3, []point{{fold, -9.949}, {fold, 39.963}, {hardHopf, 97.79}}},
	{"harvested prey", "u' = 3*u*(1 - u) - u*v - p*(1 - exp(-5*u)); v' = -v + 3*u*v", "u=0.5; v=1", 0, 5, 1e-6,
		[]point{{transcritical, 0.6}, {softHopf, 0.671594}, {transcritical, 0.821904}, {fold, 0.832929}}},
	{"a small isola", "x' = 1e-6 - (x - 3)^2 - (p - 1)^2", "x=3", 0, 50, exact, []point{{fold, 0.999}, {fold, 1.001}}},
	{"a population's pitchfork", "x' = x*(p - 1 - x^2)", "x=1", 0, 10, exact, []point{{pitchfork, 1}}},
	{"a flat pitchfork", "x' = (p - 1)*x - x^5", "x=1", 0, 10, exact, []point{{pitchfork, 1}}},
	{"a flat pitchfork with both arms", "x' = (p - 1)*x - x^5", "x=-1", 0, 10, exact, []point{{pitchfork, 1}}},
	{"a flat fold", "x' = p - 1 - (x - 2)^4", "x=-1", 0, 10, exact, []point{{fold, 1}}},
	{"a sign that the parameter decides", "x' = p - 1 + x - x^3", "x=1", 0, 4, exact, []point{{fold, 1 - math.Sqrt(4.0/27)}, {fold, 1 + math.Sqrt(4.0/27)}}},
	{"vaccination at birth", "S' = 0.02*(1 - p) - 2*S*I - 0.02*S; I' = 2*S*I - 0.5*I", "S=0.9; I=0.1", 0, 3, exact, []point{{transcritical, 0.75}}},
	{"a capped harvest", "x' = x*(1 - x) - min(0.8*x, p)", "x=1", 0.01, 3, exact, []point{{boundary, 0.16}, {fold, 0.25}}},
	{"a kink that changes nothing", "x' = x*(1 - x) - min(0.2*x, p)", "x=1", 0.01, 3, exact, nil},
	{"FitzHugh-Nagumo", "v' = v - v^3/3 - w + p; w' = 0.08*(v + 0.7 - 0.8*w)", "v=0; w=0", -5, 5, exact,
		[]point{{hardHopf, nagumoCurrent(-math.Sqrt(0.936))}, {hardHopf, nagumoCurrent(math.Sqrt(0.936))}}},
	{"group defence", "x' = x*(1 - x) - sqrt(x)*y; y' = y*(sqrt(x) - p)", "x=0.5; y=0.3", 0, 5, exact, []point{{softHopf, math.Sqrt(1.0 / 3)}, {transcritical, 1}}},
	{"centres", "x' = x*(p - y); y' = y*(x - 1)", "x=1; y=2", 0.1, 10, exact, nil},
	{"a neutral saddle", "x' = p*x + y; y' = 9*x - y", "x=1; y=-1", -5, 5, exact, nil},
}

func nagumoCurrent(v float64) float64 { return (v+0.7)/0.8 - v + v*v*v/3 }

func budwormRate(x float64) float64 { return 2 * x * x * x / (1 + x*x) / (1 + x*x) }

func (k known) scenario(t testing.TB) model.Scenario {
	return fixture.Written(t, k.equations, k.starts, "[parameters]", fmt.Sprintf("p = %e", k.hi/4))
}

func (k known) check(t *testing.T, s model.Scenario, lo, hi float64) branch.Diagram {
	t.Helper()
	d, err := branch.Equilibria(t.Context(), s, 0, lo, hi)
	if err != nil {
		t.Fatal(err)
	}
	var got []point
	for _, e := range d.Events {
		got = append(got, point{strings.TrimSpace(string(e.Criticality) + " " + string(e.Kind)), e.Param})
	}
	want := slices.DeleteFunc(slices.Clone(k.points), func(p point) bool { return p.at < lo || p.at > hi })
	// The global search cannot rule out equilibria far away in all these models. Those gaps have no place.
	if slices.ContainsFunc(d.Gaps, func(g branch.Gap) bool { return g.Point != nil }) || !slices.EqualFunc(got, want, func(a, b point) bool { return a.name == b.name && math.Abs(a.at-b.at) <= k.within*math.Abs(b.at) }) {
		t.Errorf("from %v to %v:\ngot  %v\nwant %v\ngaps %v", lo, hi, got, want, d.Gaps)
	}
	return d
}

// Each end is drawn at any distance, on a log scale, from a point that the range then holds.
func TestPointsDoNotDependOnTheRange(t *testing.T) {
	const ranges = 3
	for _, k := range knowns {
		t.Run(k.name, func(t *testing.T) {
			s, random := k.scenario(t), rand.New(rand.NewPCG(1, 2))
			k.check(t, s, k.lo, k.hi)
			for i := 0; i < ranges && len(k.points) > 0 && !t.Failed(); i++ {
				at := k.points[random.IntN(len(k.points))].at
				towards := func(end float64) float64 { return at + (end-at)*math.Pow(max(1e-4, 100*k.within), random.Float64()) }
				k.check(t, s, towards(k.lo), towards(k.hi))
			}
		})
	}
}

func TestTheStableBranchIsUnbrokenAndInsideTheSpace(t *testing.T) {
	for name, until := range map[string]float64{"phage": 3.408659e7, "washout": 15, "SEIR": 1000, "SIRS on its total": 10, "a kink that changes nothing": 3} {
		k := knowns[slices.IndexFunc(knowns, func(k known) bool { return k.name == name })]
		stable := 0.0
		for _, c := range k.check(t, k.scenario(t), k.lo, k.hi).Curves {
			if c.Stability == phase.Stable {
				stable += c.Params[len(c.Params)-1] - c.Params[0]
			}
			if !slices.IsSorted(c.Params) || slices.Min(slices.Concat(c.Points...)) < 0 {
				t.Errorf("%s has a curve at %v through %v", name, c.Params, c.Points)
			}
		}
		if want := until - k.lo; math.Abs(stable-want) > 1e-6*want {
			t.Errorf("%s is stable over %g, want %g", name, stable, want)
		}
	}
}

func TestAHopfPointHasItsPeriod(t *testing.T) {
	d, err := branch.Equilibria(t.Context(), parse(t, "x' = 2 - (p + 1)*x + x^2*y; y' = p*x - x^2*y", "x=1; y=1"), 0, 1, 9)
	if err != nil || len(d.Events) != 1 || math.Abs(d.Events[0].Period-math.Pi) > 1e-9 {
		t.Errorf("got %v, %v; want the period π", d.Events, err)
	}
}

// The top predator holds y at p, so the trace and the determinant vanish together, at x = 1.
func TestAFoldThatIsAHopfPointIsListedOnceAsEach(t *testing.T) {
	s := parse(t, "f = x/(1 + x); x' = x*(1 - x/3) - f*y; y' = y*(f - 0.2 - z); z' = z*(y - p)", "x=1; y=1; z=1")
	for _, hi := range []float64{1.34, 1.5, 2, 7} {
		d, err := branch.Equilibria(t.Context(), s, 0, 1.2, hi)
		if err != nil || len(d.Events) != 2 || d.Events[0].Kind == d.Events[1].Kind ||
			slices.ContainsFunc(d.Events, func(e branch.Event) bool { return math.Abs(e.Param-4.0/3) > exact || e.Criticality != "" }) {
			t.Errorf("up to %g: got %v, %v", hi, d.Events, err)
		}
	}
}

func TestWhatCannotBeFollowedIsAGap(t *testing.T) {
	// The branch x = 2 + √(1 − p) ends where the root has no value.
	d, err := branch.Equilibria(t.Context(), parse(t, "x' = 2 + sqrt(1 - p) - x", "x=1"), 0, 0, 2)
	if err != nil || d.Complete() || math.Abs(d.Gaps[0].Lo-1) > 1e-6 || d.Note != d.Gaps[0].Reason {
		t.Errorf("got %v, %v; want a gap at 1", d.Gaps, err)
	}
}

func BenchmarkEquilibria(b *testing.B) {
	for _, k := range knowns[:5] {
		s := k.scenario(b)
		b.Run(k.name, func(b *testing.B) {
			for b.Loop() {
				if _, err := branch.Equilibria(b.Context(), s, 0, k.lo, k.hi); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestTheStirredTankIsComplete(t *testing.T) {
	k := knowns[slices.IndexFunc(knowns, func(k known) bool { return k.name == "stirred tank" })]
	if d := k.check(t, k.scenario(t), 0, 0.2); !d.Complete() {
		t.Errorf("gaps %v", d.Gaps)
	}
}
