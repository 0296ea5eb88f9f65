package characteristic

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

func scalar(a, b, lag float64) Linear { return Linear{[]float64{a}, []Term{{lag, []float64{b}}}} }

func TestRightmostRoots(t *testing.T) {
	for _, c := range []struct {
		system Linear
		want   complex128
	}{
		{scalar(0, -1, math.Pi/2), 1i},
		{scalar(0, -1e4, math.Pi/2e4), 1e4i},
		{scalar(0, 1, 1), 0.5671432904097838}, // Lambert's W(1)
		{scalar(-2, 1, 0), -1},
		{scalar(-2, 1, 1e-13), -1},
		{scalar(-5, math.Exp(-8), 2), -4},
		{scalar(50, -1, 10), 50},
		{Linear{[]float64{-700, 0, 0, -800}, []Term{{5, []float64{0, 1, 0, 0}}}}, -700},
	} {
		got, ok := c.system.Spectrum()
		if !ok || len(got.Roots) == 0 || !(cmplx.Abs(got.Roots[0]-c.want) <= 1e-10*cmplx.Abs(c.want)) {
			t.Errorf("%v: got %v, %v; want %v", c.system, got, ok, c.want)
		}
	}
}

func TestWhatCannotBeResolvedFails(t *testing.T) {
	for _, l := range []Linear{scalar(0, -1, 1e4), scalar(0, -1, -1), scalar(math.NaN(), 1, 1), scalar(0, 1, math.NaN())} {
		if spectrum, ok := l.Spectrum(); ok {
			t.Errorf("%v: got %v", l, spectrum)
		}
	}
}

// The argument principle counts the roots to the right of the imaginary axis, independently.
func TestUnstableRootsAreAllFound(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	matrix := func() []float64 {
		return []float64{random.NormFloat64(), 100 * random.NormFloat64(), random.NormFloat64() / 100, random.NormFloat64()}
	}
	for range 60 {
		l := Linear{matrix(), []Term{{10 * random.Float64(), matrix()}, {random.Float64(), matrix()}}}
		determinant := func(root complex128) complex128 {
			d := [4]complex128{root, 0, 0, root}
			for _, term := range append([]Term{{0, l.Now}}, l.Terms...) {
				factor := cmplx.Exp(-root * complex(term.Lag, 0))
				for k, v := range term.Matrix {
					d[k] -= complex(v, 0) * factor
				}
			}
			return d[0]*d[3] - d[1]*d[2]
		}
		turn, last := 0.0, determinant(0)
		for omega := 0.002; omega < 40; omega += 0.002 {
			next := determinant(complex(0, omega))
			turn, last = turn+cmplx.Phase(next/last), next
		}
		s, ok := l.Spectrum()
		found := 0
		for _, root := range s.Roots {
			if real(root) > 0 {
				found++
			}
		}
		if want := int(math.Round(1 - turn/math.Pi)); !ok || found != want {
			t.Errorf("%v: found %d (%v), want %d", l, found, ok, want)
		}
	}
}
