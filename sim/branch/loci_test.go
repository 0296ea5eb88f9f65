package branch_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"trophic/sim/branch"
	"trophic/sim/internal/fixture"
)

func tracePlane(t testing.TB, equations, starts string, p, q [2]float64) branch.Plane {
	t.Helper()
	s := fixture.Written(t, equations, starts, "[parameters]", "p = 1", "q = 1")
	plane, err := branch.TracePlane(t.Context(), s, branch.Range{Param: 0, Lo: p[0], Hi: p[1]}, branch.Range{Param: 1, Lo: q[0], Hi: q[1]})
	if err != nil {
		t.Fatal(err)
	}
	if !plane.Complete() {
		t.Errorf("%s in %v by %v has gaps %v", equations, p, q, plane.Gaps)
	}
	return plane
}

func TestPointsOfTwoParameters(t *testing.T) {
	type event = branch.PlaneEvent
	random := rand.New(rand.NewPCG(3, 4))
	for _, c := range []struct {
		equations, starts string
		p, q              [2]float64
		want              []event
	}{
		{"x' = q*x*(1 - x/p) - x^2/(1 + x^2)", "x=1", [2]float64{1, 30}, [2]float64{0.1, 0.8}, []event{{Kind: branch.Cusp, X: math.Sqrt(27), Y: math.Sqrt(27) / 8}}},
		{"x' = q + p*x - x^3", "x=1", [2]float64{-1, 1}, [2]float64{-1, 1}, []event{{Kind: branch.Cusp}}},
		{"x' = y; y' = p + q*x + x^2 - x*y", "x=-1; y=0", [2]float64{-1, 1}, [2]float64{-1, 1}, []event{{Kind: branch.BogdanovTakens}}},
		{"R = x^2 + y^2; m = p - q^2 + (q - 0.3)*R - R^2; x' = m*x - y; y' = m*y + x", "x=1; y=0", [2]float64{-1, 1}, [2]float64{-1, 1}, []event{{Kind: branch.Bautin, X: 0.09, Y: 0.3}}},
		// Gray and Scott's reactor, as in Pearson, Complex patterns in a simple system.
		{"u' = q*(1 - u) - u*v^2; v' = u*v^2 - (p + q)*v", "u=0.5; v=0.25", [2]float64{0.01, 0.07}, [2]float64{0.002, 0.2},
			[]event{{Kind: branch.Bautin, X: 9.0 / 256, Y: 3.0 / 256}, {Kind: branch.BogdanovTakens, X: 1.0 / 16, Y: 1.0 / 16}}},
		{bazykin, "x=2; y=1", [2]float64{0.1, 0.3}, [2]float64{0.3, 0.6}, []event{{Kind: branch.BogdanovTakens, X: 0.175127593, Y: 0.4536243278}}},
	} {
		for range 3 {
			got := tracePlane(t, c.equations, c.starts, c.p, c.q).Events
			if !slices.EqualFunc(got, c.want, func(a, b event) bool { return a.Kind == b.Kind && math.Hypot(a.X-b.X, a.Y-b.Y) < 1e-8 }) {
				t.Errorf("%s in %v by %v:\ngot  %v\nwant %v", c.equations, c.p, c.q, got, c.want)
			}
			c.p[0] += random.Float64() * (c.want[0].X - c.p[0])
			c.q[1] += random.Float64() * (c.want[len(c.want)-1].Y - c.q[1])
		}
	}
}

func TestLociAreTheirClosedForms(t *testing.T) {
	type misses map[branch.EventKind]func(p, q float64) float64
	for _, c := range []struct {
		equations, starts string
		misses            misses
	}{
		{"x' = x*(1 - x/p) - x*y/(q + x); y' = y*(x/(q + x) - 0.5)", "x=1; y=1",
			misses{branch.Transcritical: func(p, q float64) float64 { return p - q }, branch.Hopf: func(p, q float64) float64 { return p - 3*q }}},
		{"S' = 0.02 - p*S*I - 0.02*S; E' = p*S*I - 0.52*E; I' = 0.5*E - q*I", "S=0.99; E=0; I=0.01",
			misses{branch.Transcritical: func(p, q float64) float64 { return p - 1.04*q }}},
		{"u' = p/(1 + v^2) - q*u; v' = p/(1 + u^2) - q*v", "u=1; v=2", misses{branch.Pitchfork: func(p, q float64) float64 { return p - 2*q }}},
		{"x' = (x - 2)*(p - q^2 - (x - 2))", "x=3", misses{branch.Transcritical: func(p, q float64) float64 { return p - q*q }}},
	} {
		loci := tracePlane(t, c.equations, c.starts, [2]float64{0.2, 3}, [2]float64{0.1, 2}).Loci
		if len(loci) != len(c.misses) {
			t.Errorf("%s has %d curves, want %d", c.equations, len(loci), len(c.misses))
		}
		for _, l := range loci {
			for i, p := range l.X {
				if miss := c.misses[l.Kind]; miss == nil || math.Abs(miss(p, l.Y[i])) > 1e-8 {
					t.Fatalf("%s has a %s at %g, %g", c.equations, l.Kind, p, l.Y[i])
				}
			}
			if slices.Max(l.X)-slices.Min(l.X) < 1.5 {
				t.Errorf("%s: the %s curve is cut short: %v", c.equations, l.Kind, l.X)
			}
		}
	}
}

func BenchmarkTracePlane(b *testing.B) {
	for b.Loop() {
		tracePlane(b, bazykin, "x=2; y=1", [2]float64{0.0005, 0.4}, [2]float64{0.1, 0.99})
	}
}
