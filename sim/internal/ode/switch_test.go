package ode

import (
	"math"
	"testing"
)

func TestCrossings(t *testing.T) {
	checkPaths(t, []pathCase{
		{name: "plain", equations: "x' = if(x < 1, 1, 2)", from: values{0}, time: 2, want: values{3}},
		{name: "stairs up to a cap", equations: "x' = floor(min(t, 3))", from: values{0}, time: 6, want: values{12}},
		{name: "stairs between two clamps", equations: "x' = floor(max(0, min(2*sin(t) + 1, 2)))", from: values{0}, time: 6, want: values{5 * math.Pi / 3}},
		{name: "a level that stops at 0", equations: "x' = if(min(y, 3) >= 3, 1, 0); y' = 1", from: values{0, 0}, time: 6, want: values{3, 6}},
		{name: "a level that leaves 0", equations: "x' = if(max(y - 3, 0) > 0, 1, 0); y' = 1", from: values{0, 0}, time: 6, want: values{3, 6}},
		{name: "thin layer", equations: "x' = 1; y' = if(x > 50 and x < 50.001, 1000, 0)", from: values{0, 0}, time: 100, want: values{100, 1}},
		{name: "in and out within a step", equations: "z' = if(x > 0.99999999, 1, 0); x' = y; y' = -x", from: values{0, 0, 1}, time: 3,
			want: values{2 * math.Acos(0.99999999)}, within: 1e-7},
		{name: "past a small disc", equations: "z' = if((x - 9)^2 + (y - 9)^2 < 1e-6, 1, 0); x' = 1; y' = 1", from: values{0, 0, 0}, time: 20, want: values{math.Sqrt2 * 1e-3}},
		{name: "relay oscillator", equations: "x' = y; y' = -sign(x)", from: values{0.5, 0}, time: 400, want: values{0.5, 0}},
		{name: "stairs of a state", equations: "x' = 1 + floor(x)", from: values{0}, time: 1 + 0.5 + 1.0/3, want: values{3}},
		{name: "branch undefined beyond its surface", equations: "x' = -1; y' = if(x > 0, sqrt(x), 0) + if(x > 0, x*ln(x), 0)", from: values{1, 0}, time: 2, want: values{-1, 2.0/3 - 0.25}},
		{name: "level undefined", equations: "x' = 1; y' = if(ln(x) > 0, 1, 0)", from: values{-1, 0}, time: 3, want: values{2, 1}},
		{name: "level with a pole", equations: "x' = 1; y' = if(1/x > 1, 1, 0)", from: values{-1, 0}, time: 3, want: values{2, 1}},
		{name: "a tiny population", equations: "x' = -x; y' = if(x > 1e-100, 1, 0); z' = if(x > 0, 1, 0)", from: values{1, 0, 0}, time: 2000, want: values{0, 100 * math.Ln10, 2000}},
		{name: "resting on the surface", equations: "x' = 0; a' = x > 0; b' = x >= 0; c' = sign(x)", from: values{0, 0, 0, 0}, time: 1, want: values{0, 0, 1, 0}},
		{name: "leaving it slowly", equations: "x' = t^3; a' = x > 1", from: values{1, 0}, time: 1, want: values{1.25, 1}},
		{name: "running along it", equations: "x' = cos(t); y' = cos(t); a' = x > y", from: values{1, 1, 0}, time: 100, want: values{1 + math.Sin(100), 1 + math.Sin(100), 0}},
		{name: "stopping at it", equations: "x' = if(x > 0, -1, 0)", from: values{1}, time: 5, want: values{0}, within: 1e-300},
		{name: "repelling", equations: "x' = if(x >= 0, 1, -1)", from: values{0}, time: 1, want: values{1}, warning: "not unique"},
		{name: "repelling, at rest", equations: "x' = sign(x)", from: values{0}, time: 1, want: values{0}, warning: "not unique"},
		{name: "turning to repel", equations: "x' = -sign(x)*cos(t)", from: values{0.5}, time: 3, want: values{0}, warning: "not unique"},
	})
}

func TestSliding(t *testing.T) {
	const circle = "s = if(x^2 + y^2 < 1, 1, -1); x' = s*x - y; y' = s*y + x"
	checkPaths(t, []pathCase{
		{name: "point", equations: "x' = if(x < 0.5, 1, -1)", from: values{0}, time: 1e6, want: values{0.5}, within: 1e-15, work: 50, sliding: true},
		{name: "start on it", equations: "x' = if(x < 0.5, 1, -3); y' = x < 0.5", from: values{0.5, 0}, time: 4, want: values{0.5, 3}, sliding: true},
		{name: "oblique", equations: "x' = if(x > y, 0, 1); y' = if(x > y, 1, -1)", from: values{1, 0}, time: 4, want: values{2, 2}, sliding: true},
		{name: "circle", equations: circle, from: values{0.1, 0}, time: 100, want: values{math.Cos(100), math.Sin(100)}, sliding: true},
		{name: "moving", equations: "x' = -2*sign(x - sin(t))", from: values{1}, time: 100, want: values{math.Sin(100)}, sliding: true},
		{name: "exit at the tangent point", equations: "x' = t - sign(x)", from: values{0.1}, time: 3, want: values{2}},
		{name: "brief exit, late", equations: "x' = -sign(x) + 1.01*exp(-(t - 500)^2); y' = x > 0.001", from: values{1, 0}, time: 1000, want: values{0}, sliding: true},
		{name: "dry friction", equations: "x' = v; v' = -x - sign(v)", from: values{10.5, 0}, time: 100, want: values{-0.5, 0}, sliding: true},
		{name: "friction as v/|v|", equations: "x' = v; v' = -x - p*v/abs(v)", from: values{10.5, 0}, time: 100, want: values{-0.5, 0}, sliding: true},
		{name: "a tiny refuge", equations: "x' = x*(1 - x) - if(x > 1e-6*p, 0.3, 0)", from: values{1}, time: 100, want: values{1e-6}, within: 1e-18, sliding: true},
		{name: "written in three ways", equations: "x' = (x < 2) - 2*(x/2 > 1) - (3*x >= 6); y' = x^2 < 4", from: values{2, 0}, time: 4, want: values{2, 3}, sliding: true},
		{name: "reached in three ways", equations: "x' = (x < 0.7) - 2*(x/0.7 > 1) - (3*x >= 2.1)", from: values{0}, time: 4, want: values{0.7}, sliding: true},
		{name: "not linear in the switch", equations: "x' = 1 - 4*heav(x)^2; y' = exp(heav(x))", from: values{0, 0}, time: 4, want: values{0, 3 + math.E}, sliding: true},
		{name: "on a stair", equations: "x' = 2.5 - floor(x); y' = floor(x)", from: values{3, 0}, time: 4, want: values{3, 10}, sliding: true},
		{name: "a threshold that moves in steps", equations: "x' = if(x < 1 + floor(t/5), 1, -1)", from: values{0}, time: 10.5, want: values{2.5}},
		{name: "a population", equations: "x' = x*(1 - x) - if(x > 0.3, 2*x, 0)", from: values{0.9}, time: 50, want: values{0.3}, within: 1e-15, sliding: true},
		{name: "in a season only", equations: "x' = 1 - if(x > 1 and mod(t, 4) < 3, 2, 0)", from: values{0}, time: 39.5, want: values{1.5}},
		{name: "two surfaces", equations: "x' = 0.5 - sign(x); y' = -sign(y - 1); z' = heav(x)", from: values{0, 3, 0}, time: 4,
			want: values{0, 1, 3}, sliding: true, warning: "two or more"},
		{name: "leaving an intersection", equations: "x' = t/4 - sign(x); y' = -sign(y) + sign(x)/2", from: values{0.1, 0.2}, time: 6,
			want: values{0.5, 0}, sliding: true, warning: "two or more"},
		{name: "spiral into an intersection", equations: "x' = -sign(x) + 2*sign(y); y' = -2*sign(x) - sign(y); z' = 1", from: values{1, 1, 0}, time: 10,
			want: values{0, 0, 10}, sliding: true, warning: "two or more"},
		{name: "spiral away from the origin", equations: "x' = -sign(x - 3) + 9*sign(y - 2); y' = -9*sign(x - 3) - sign(y - 2)", from: values{1, 1}, time: 10,
			want: values{3, 2}, sliding: true, warning: "two or more"},
		{name: "five at once", equations: "a' = -sign(a); b' = -sign(b); c' = -sign(c); d' = -sign(d); e' = -sign(e)", from: values{1, 1, 1, 1, 1}, time: 10,
			want: values{0, 0, 0, 0, 0}, sliding: true, warning: "two or more"},
	})
}

// These come from a search among random systems, and each once went round in circles.
func TestAwkwardContactsArePassed(t *testing.T) {
	for name, c := range map[string]struct {
		equations string
		from      values
	}{
		"rounding at a tangent point": {"a = x + (-2.08)*y - (-1.86); b = mod(t, 1.3) - 0.5;" +
			"x' = (-0.72) + 1.6*y - x + (-0.6)*sign(a) + 0.54*heav(b); y' = 2.34 + 1.26*x - y + 0.63*sign(a) + 0.67*heav(b)",
			values{-0.2976924596591426, -1.128359816458711}},
		"a tangent point of a ratio": {"a = x/y > 1.7; b = sin(t) > 0.3;" +
			"x' = x*(0.6 - x/2 - 1.8*a*y - 0.9*b); y' = y*(-1.6/3 + 1.2*a*x - 0.8*z*b); z' = z*(0.4*y*b - 0.2)",
			values{1, 1, 0.5}},
		"at rest on a surface written twice": {"x' = t - heav(sin(x)) + 1; y' = x > 0", values{0, 0}},
		"unlike scales":                      {"x' = 1e6*sign(1e6*sin(t) - x); y' = floor(t)", values{0, 0}},
		"three surfaces": {"a = sign(z); b = heav(x); c = (y > 0.4*sin(2*t))*(z < 0);" +
			"x' = y - 3*x - 0.3 + 0.1*a - 0.6*b + 1.7*c; y' = 0.3*z - 3*y + 0.8 - 1.7*a - 0.5*b; z' = 0.5*x - 3*z - 0.9 - 0.1*a + 1.2*b - 0.1*c",
			values{0, 1, 0.5}},
	} {
		s := start(t, c.equations, c.from...)
		if err := s.Advance(t.Context(), 20); err != nil || s.progress.work > 5000 {
			t.Errorf("%s: error %v after %d steps", name, err, s.progress.work)
		}
	}
}

func TestRefugeSlidesBetweenKnownTimes(t *testing.T) {
	s := start(t, "f = if(x > 0.2, 2*x, 0); x' = x*(1 - x) - f*y; y' = -0.3*y + 0.5*f*y", 0.9, 1.2)
	for _, c := range []struct {
		time    float64
		sliding bool
	}{{0.717643, false}, {0.717645, true}, {7.672216, true}, {7.672218, false}} {
		if err := s.Advance(t.Context(), c.time); err != nil || s.Sliding() != c.sliding {
			t.Errorf("at t = %v: sliding %v, error %v; want sliding %v", c.time, s.Sliding(), err, c.sliding)
		}
	}
}
