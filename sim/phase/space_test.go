package phase_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"trophic/sim/internal/fixture"
	"trophic/sim/phase"
)

const (
	seir = "S' = 1 - S - 8*S*I; E' = 8*S*I - 2*E; I' = E - 2*I; R' = I - R"
	sirs = "N = S + I + R; S' = R - 2*S*I/N; I' = 2*S*I/N - I; R' = I - R"
)

func TestEquilibriaKeepToWhereStatesCanBe(t *testing.T) {
	for _, c := range []struct{ name, equations, starts, want string }{
		{"washout", "S' = 2 - S - S*x/(0.5 + S); x' = x*(S/(0.5 + S) - 1.1)", "S=1; x=1", "[2 0] stable node"},
		{"a group", seir, "S=1; E=0; I=0.1; R=0", "[1 0 0 0] saddle; [0.5 0.25 0.125 0.125] stable focus"},
		{"a total", sirs, "S=700; I=200; R=100", "[1000 0 0] saddle; [500 250 250] stable focus"},
		{"a total on its level", "w = 2*p + q; p' = p*(2 - w); q' = q*(1 - w)", "p=0.25; q=0.75", "[1 0] stable node; [0 1] unstable node"},
		{"two totals", "A' = C - A*B; B' = C - A*B; C' = A*B - C", "A=3; B=4; C=0", "[1 2 2] stable node"},
		{"an empty total", "S' = I - S*I; I' = S*I - I; x' = 1 - x", "S=0; I=0; x=0", "[0 0 1] stable node"},
		{"bounds", "p' = p*(1 - p)*(2 - p)", "p={value=0.5, at_least=0, at_most=1}", "[0] unstable node; [1] stable node"},
		{"an inflow that stops", "x' = (y - 1)^2 - x; y' = 1 - y", "x=1; y=0", "[0 1] stable node"},
		{"a harvest that stops at 0", "x' = 1 - x - if(x > 0, 2, 0)", "x=1", "[0] pseudo stable node; [1] virtual stable node"},
		{"an infinite slope", "x' = x*(1 - x) - sqrt(x)*y; y' = y*(sqrt(x) - 2)", "x=1; y=1", "[0 0] stability undecided; [1 0] stable node"},
	} {
		set := equilibria(t, fixture.Written(t, c.equations, c.starts))
		if got := list(set); got != c.want || !set.Complete {
			t.Errorf("%s:\ngot  %s (%s)\nwant %s", c.name, got, set.Note, c.want)
		}
	}
}

func TestAConstraintRulesOutEquilibria(t *testing.T) {
	s := fixture.Parse(t, "constraints = ['x^2 <= 4']\nequations = \"\"\"\nx' = x*(1 - x)*(3 - x)\ny' = -y\n\"\"\"\n[initial]\nx = 0.5\ny = 0.5\n")
	if got := list(equilibria(t, s)); got != "[0 0] saddle; [1 0] stable node" {
		t.Errorf("got %s", got)
	}
}

func TestEigenvaluesAreThoseWithinTheLevel(t *testing.T) {
	got := equilibria(t, fixture.Written(t, sirs, "S=700; I=200; R=100")).Points[0].Eigenvalues
	if len(got) != 2 || math.Abs(real(got[0])-1)+math.Abs(real(got[1])+1) > 1e-12 {
		t.Errorf("eigenvalues %v, want β − γ = 1 and −ω = −1", got)
	}
}

func TestOnFaceTakesGroups(t *testing.T) {
	s := fixture.Written(t, seir, "S=1; E=0; I=0.1; R=0")
	for _, c := range []struct {
		present []bool
		want    string
	}{
		{[]bool{true, false, false, false}, "[1 0 0 0] saddle"},
		{[]bool{false, false, true, false}, "[0.5 0.25 0.125 0.125] stable focus"},
		{[]bool{true, false, false, true}, ""},
	} {
		if set, err := phase.OnFace(t.Context(), s, c.present); err != nil || list(set) != c.want || !set.Complete {
			t.Errorf("with %v: %s (%s, %v), want %s", c.present, list(set), set.Note, err, c.want)
		}
	}
}

// A web whose interactions are weaker than self-limitation has one stable equilibrium, on a face of its own.
func TestALargeWebsStableStateIsFound(t *testing.T) {
	const n = 30
	r := rand.New(rand.NewPCG(1, 2))
	var equations, starts []string
	for i := range n {
		rate := fmt.Sprintf("%.3f - x%d", r.Float64()-0.2, i)
		for j := range n {
			rate += fmt.Sprintf(" - %.4f*x%d", r.Float64()/n, j)
		}
		equations, starts = append(equations, fmt.Sprintf("x%d' = x%[1]d*(%s)", i, rate)), append(starts, fmt.Sprintf("x%d=0.5", i))
	}
	set := equilibria(t, fixture.Written(t, strings.Join(equations, ";"), strings.Join(starts, ";")))
	stable := slices.DeleteFunc(set.Points, func(e phase.Equilibrium) bool { return e.Stability != phase.Stable })
	if len(stable) != 1 || !slices.Contains(stable[0].Point, 0) || set.Complete {
		t.Errorf("stable: %v, complete: %t", stable, set.Complete)
	}
}

func TestAConfinedPlaneKeepsTotals(t *testing.T) {
	s, plane := fixture.Written(t, sirs, "S=700; I=200; R=100"), square(0, 1200)
	plane.Confined, plane.Columns, plane.Rows = true, 2, 2
	picture := portrait(t, s, plane)
	// At S = I = 300, R is 400. The other three centres have S + I above 1000.
	if a := picture.Arrows; math.Abs(a[0].DX-220) > 1e-9 || !math.IsNaN(a[1].DX) || !slices.Equal(picture.Dependent, []int{2}) || picture.Levels != nil {
		t.Errorf("arrows %v, dependent %v, levels %v", a, picture.Dependent, picture.Levels)
	}
	sis := fixture.Written(t, "S' = I - S*I; I' = S*I - I", "S=700; I=300")
	if got := length(portrait(t, sis, plane).Levels...); math.Abs(got-1000*math.Sqrt2) > 1e-3 {
		t.Errorf("the level S + I = 1000 has length %g", got)
	}
	if start, ok := phase.StartAt(s, 0, 1, phase.Point{X: 100, Y: 300}); !ok || !slices.Equal(start, []float64{100, 300, 600}) {
		t.Errorf("start %v, %t", start, ok)
	}
	if start, ok := phase.StartAt(sis, 0, 1, phase.Point{X: 100, Y: 100}); !ok || math.Abs(start[0]-500)+math.Abs(start[1]-500) > 1e-9 {
		t.Errorf("start %v, %t", start, ok)
	}
}
