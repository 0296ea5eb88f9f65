package ode

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// The problems are from Hairer and Wanner's test set, with the reference values of Mazzia and Magherini, "Test set for initial value problem solvers".
var stiffProblems = []pathCase{
	{name: "Robertson", equations: "a' = -0.04*a + 1e4*b*c; b' = 0.04*a - 1e4*b*c - 3e7*b^2; c' = 3e7*b^2", from: values{1, 0, 0}, time: 1e11,
		want: values{0.2083340149701255e-7, 0.8333360770334713e-13, 0.9999999791665050}},
	{name: "HIRES", equations: "a' = -1.71*a + 0.43*b + 8.32*c + 0.0007; b' = 1.71*a - 8.75*b; c' = -10.03*c + 0.43*d + 0.035*u;" +
		"d' = 8.32*b + 1.71*c - 1.12*d; u' = -1.745*u + 0.43*v + 0.43*w; v' = -280*v*z + 0.69*d + 1.71*u - 0.43*v + 0.69*w;" +
		"w' = 280*v*z - 1.81*w; z' = -280*v*z + 1.81*w", from: values{1, 0, 0, 0, 0, 0, 0, 0.0057}, time: 321.8122,
		want: values{0.7371312573325668e-3, 0.1442485726316185e-3, 0.5888729740967575e-4, 0.1175651343283149e-2,
			0.2386356198831331e-2, 0.6238968252742796e-2, 0.2849998395185769e-2, 0.2850001604814231e-2}},
	{name: "vanDerPol", equations: "x' = y; y' = 1000*(1 - x^2)*y - x", from: values{2, 0}, time: 2000,
		want: values{1.706167732170469, -0.8928097010248125e-3}},
}

func relativeError(got, want values) (worst float64) {
	for i := range want {
		worst = max(worst, math.Abs(got[i]/want[i]-1))
	}
	return worst
}

func BenchmarkStiff(b *testing.B) {
	for _, c := range stiffProblems {
		b.Run(c.name, func(b *testing.B) {
			sys := load(b, c.equations)
			var s *Solver
			for b.Loop() {
				s = New(sys, nil, 0, c.from)
				if err := s.Advance(b.Context(), c.time); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(s.Steps()), "steps")
			b.ReportMetric(-math.Log10(relativeError(s.State(), c.want)), "digits")
		})
	}
}

func TestStiffProblemsTakeFewSteps(t *testing.T) {
	for _, c := range stiffProblems {
		s := start(t, c.equations, c.from...)
		advance(t, s, c.time)
		if miss := relativeError(s.State(), c.want); !(miss < 1e-9) || s.Steps() > 1200 {
			t.Errorf("%s: an error of %.1e after %d steps", c.name, miss, s.Steps())
		}
	}
}

func TestRadauQuadratureIsOfOrder13(t *testing.T) {
	r := radauIIA()
	// The last Z of y′ = θᵏ is Σ over the modes of Re(right leftᵀ f / value).
	for k := range 2 * radauStages {
		var integral complex128
		for _, m := range r.modes {
			for j, node := range r.nodes {
				integral += m.right[radauStages-1] * m.left[j] * complex(math.Pow(node, float64(k)), 0) / m.value
			}
		}
		if exact := math.Abs(real(integral)-1/float64(k+1)) < 1e-10; exact != (k < 2*radauStages-1) {
			t.Errorf("the integral of θ^%d is %v", k, real(integral))
		}
	}
}

func TestLongStiffStepsAreRightInBetween(t *testing.T) {
	s := start(t, "x' = -1e7*(x - 2 - sin(t)) + cos(t); y' = if(x > 2.5, 1, 0); z' = 1e5*(abs(x - 2) + 1 - z)", 2, 0, 1)
	for time := 0.01; time < 20*math.Pi; time += 0.01 {
		if advance(t, s, time); math.Abs(s.State()[0]-2-math.Sin(time)) > 1e-8 {
			t.Fatalf("x(%v) = %v", time, s.State()[0])
		}
	}
	if y := s.State()[1]; math.Abs(y-20*math.Pi/3) > 1e-7 || s.implicit.radau == nil {
		t.Errorf("x was above 2.5 for %v, by Radau: %v", y, s.implicit.radau != nil)
	}
}

func TestLongStiffStepsLeaveAnUnstableEquilibrium(t *testing.T) {
	s := start(t, "u' = 1e6*(sin(t) - u); y' = (y - 1)*(2 - y)*tanh(t - 50) + 1e-13", 0, 1)
	if advance(t, s, 200); math.Abs(s.State()[1]-2) > 1e-8 {
		t.Errorf("y = %v", s.State()[1])
	}
}

func TestDiffusionUsesThePattern(t *testing.T) {
	const n, rate = 80, 1e5
	var equations []string
	from := make(values, n)
	for i := range n {
		equations = append(equations, fmt.Sprintf("u%d' = %g*(u%d - 2*u%[1]d + u%[4]d)", i, rate, (i+1)%n, (i+n-1)%n))
		from[i] = 2 + math.Cos(2*math.Pi*float64(i)/n) + 0.1*math.Cos(math.Pi*float64(i))
	}
	s := start(t, strings.Join(equations, ";"), from...)
	advance(t, s, 0.005)
	want := 2 + math.Exp(-0.005*2*rate*(1-math.Cos(2*math.Pi/n)))
	if math.Abs(s.State()[0]-want) > 1e-8 || s.implicit.plan == nil || s.implicit.age > 0 {
		t.Errorf("u0 = %v, want %v; sparse: %v; a spectrum was needed: %v", s.State()[0], want, s.implicit.plan != nil, s.implicit.age > 0)
	}
}
