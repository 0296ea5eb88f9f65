package space_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"trophic/sim/internal/fixture"
	"trophic/sim/internal/space"
	"trophic/sim/internal/system"
	"trophic/sim/model"
)

const (
	seir  = "S' = 0.1 - 2*S*I - 0.1*S; E' = 2*S*I - 0.3*E; I' = 0.2*E - 0.4*I; R' = 0.3*I - 0.1*R"
	seirs = "S' = w*R - 2*S*I; E' = 2*S*I - 0.3*E; I' = 0.3*E - 0.4*I; R' = 0.4*I - w*R"
	four  = "S = 0.9; E = 0; I = 0.1; R = 0"
	two   = "x = 0.4; y = 0.6"
)

func names(s model.Scenario, states system.Set) string {
	return strings.Join(system.Pick(model.Names(s.Model.States), states.List()), "")
}

func TestSigns(t *testing.T) {
	for _, c := range []struct{ equations, starts, proved, presumed string }{
		{seir, four, "SEIR", ""},
		{"x' = x*(1 - x) - 0.1; y' = x - y", two, "", ""},
		{"x' = 1 - x; dy = (x - y) dt + 0.1 dW", two, "x", ""},
		{"x' = (1 - 0.99*y/(3 + y))*y - x; y' = 1 - exp(-x) - y", two, "xy", ""},
		{"x' = (1 - 1.01*y/(3 + y))*y - x; y' = 1 - y", two, "y", "x"},
		{"x' = 2*(1 - x - y)*y - x; y' = x - y", two, "", "xy"},
		{"dx = (1 - x) dt + sqrt(x) dW; y' = 1 + sin(t) - y", two, "xy", ""},
		{"x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8/3*z", two + "; z = 1", "", ""},
	} {
		s := fixture.Written(t, c.equations, c.starts)
		sp := space.Of(s)
		if proved, presumed := names(s, sp.NonNegative&^sp.Presumed), names(s, sp.Presumed); proved != c.proved || presumed != c.presumed {
			t.Errorf("%s: proved %q, presumed %q", c.equations, proved, presumed)
		}
	}
}

func TestTotals(t *testing.T) {
	for _, c := range []struct{ equations, starts, want string }{
		{seir, four, "[{[1 1 1 1] 1 true}]"},
		{seir, "S = 2; E = 0; I = 0.1; R = 0", "[]"},
		{seirs, four + "; [parameters]; w = 0.2", "[{[1 1 1 1] 1 false}]"},
		{"dx = (y - x*y) dt - x*y dW; dy = (x*y - y) dt + x*y dW", two, "[{[1 1] 1 false}]"},
		{"dx = (y - x*y) dt - x*y dW1; dy = (x*y - y) dt + x*y dW2", two, "[]"},
		{"x' = y - x*y/(1 + x); y' = (x*y/(1 + x) - y)/2", two, "[{[1 2] 1.6 false}]"},
		{"m = 3*x*y + y*(x + 2*y); x' = x*(3*y - m); y' = y*(x + 2*y - m)", two, "[{[1 1] 1 true}]"},
		{"x' = x*(0.6 - y); y' = y*(x - 0.4)", two, "[]"},
		{"x' = y - x - if(mod(t, 9) > 8.999, x, 0); y' = x - y", two, "[]"},
		{"S' = C - S*E; E' = 3*C - S*E; C' = S*E - 3*C; P' = 2*C", "S = 4; E = 1; C = 0; P = 0", "[{[0 1 1 0] 1 false} {[1 0 1 1] 4 false}]"},
	} {
		if got := fmt.Sprint(space.Of(fixture.Written(t, c.equations, c.starts)).Totals); got != c.want {
			t.Errorf("%s: %s", c.equations, got)
		}
	}
}

func TestGroups(t *testing.T) {
	for _, c := range []struct{ equations, starts, want string }{
		{seir, four, "EI"},
		{seirs, four + "; [parameters]; w = 0.2", "EI"},
		{seirs, four + "; [parameters]; w = 0", "S EI"},
		{"x' = x*(1 - x) + d*(y - x); y' = y*(1 - y) + d*(x - y)", two + "; [parameters]; d = 1", "xy"},
		{"x' = x*(1 - x) + d*(y - x); y' = y*(1 - y) + d*(x - y)", two + "; [parameters]; d = 0", "x y"},
		{"S' = S + I - S*I/(S + I); I' = S*I/(S + I) - I", "S = 1; I = 1", "I"},
		{"x' = z - x; y' = z - y; z' = x*y - z", two + "; z = 0", "yz xz"},
	} {
		s := fixture.Written(t, c.equations, c.starts)
		all := system.Every(len(s.Init))
		var groups []string
		for _, g := range space.Of(s).Groups(all, all) {
			groups = append(groups, names(s, g))
		}
		if got := strings.Join(groups, " "); got != c.want {
			t.Errorf("%s: %s", c.equations, got)
		}
	}
}

func TestAConstraintIsKeptUnlessPathsCrossIt(t *testing.T) {
	for equations, kept := range map[string]bool{
		"x' = x*(2 - x - y) - x*y; y' = y*(x/2 - 0.1)":            true,
		"x' = x*(3 - x - y) - x*y; y' = y*(x/2 - 0.1)":            false,
		"dx = x*(2 - x - y) dt + 0.1*x dW; y' = -y":               false,
		"dx = x*(2 - x - y) dt + x*(2 - x - y) dW; y' = -y*x*x*y": true,
	} {
		sp := space.Of(fixture.Parse(t, "equations = \""+equations+"\"\nconstraints = ['x + y <= 2']\n[initial]\nx = 0.4\ny = 0.6"))
		far := []float64{50, 1e-9}
		if sp.Contains(far) == kept || (sp.Dropped == nil) != kept || !sp.Place(far) || kept && (far[0] > 2 || far[1] != 1e-9) {
			t.Errorf("%s: dropped %q, placed at %v", equations, sp.Dropped, far)
		}
	}
}

func TestARareSpeciesShareGoesBackToTheOthers(t *testing.T) {
	sp := space.Of(fixture.Written(t, seirs, "S = 700; E = 0; I = 200; R = 100; [parameters]; w = 0.2"))
	point := []float64{700, 0, 1e-9, 100}
	if !sp.Place(point) || math.Abs(point[0]-875) > 1e-8 || point[1] != 0 || point[2] > 2e-9 || sp.Place(make([]float64, 4)) {
		t.Errorf("placed at %v", point)
	}
}
