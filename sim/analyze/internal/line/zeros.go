package line

import (
	"math"
	"slices"
	"sync"

	"trophic/sim/analyze/internal/number"
)

const (
	// Zeros are looked for between these sizes, at this ratio.
	// That is 800 points, over more decades than any choice of units needs.
	smallest, largest, scanRatio = 1e-15, 1e18, 1.1
	// A dip in |f| to this share of its neighbours may hide a pair of zeros between scanned points,
	dipShare = 0.9
	// and one that goes on down to this share touches 0. That is a margin of some thousands of roundings.
	touchShare = 1e-12
	// A change of sign at which |f| is this many times what it is nearby is a pole.
	// Any large factor would do: bisection takes |f| to rounding at a zero, and to about 1/ε at a pole.
	poleFactor = 1e6
)

var scanPoints = sync.OnceValue(func() []float64 {
	var points []float64
	for x := smallest; x < largest; x *= scanRatio {
		points = append(points, x, -x)
	}
	slices.Sort(points)
	return points
})

// pointsIn is the part of the scan that is strictly between lo and hi.
func pointsIn(lo, hi float64) []float64 {
	points := scanPoints()
	first, found := slices.BinarySearch(points, lo)
	if found {
		first++
	}
	end, _ := slices.BinarySearch(points, hi)
	return points[first:max(first, end)]
}

// zero is a place where a function changes sign, or touches 0.
type zero struct {
	below, above float64 // neighbouring numbers around it
	falls        bool    // from positive to negative
	touches      bool
}

// zeros scans f, in ascending order. It passes over points where f is 0 or NaN.
func zeros(points []float64, f func(float64) float64) []zero {
	xs, values := make([]float64, 0, len(points)), make([]float64, 0, len(points))
	for _, x := range points {
		if v := f(x); v != 0 && !math.IsNaN(v) {
			xs, values = append(xs, x), append(values, v)
		}
	}
	var found []zero
	cross := func(a, b float64, falls bool) {
		below, above := number.Bisect(a, b, func(x float64) bool { return f(x) > 0 == falls })
		if math.Abs(f(below)) <= poleFactor*max(math.Abs(f(a)), math.Abs(f(b))) {
			found = append(found, zero{below: below, above: above, falls: falls})
		}
	}
	for i := 1; i < len(xs); i++ {
		sign := math.Copysign(1, values[i-1])
		before, here := sign*values[i-1], sign*values[i]
		if here < 0 {
			cross(xs[i-1], xs[i], sign > 0)
			continue
		}
		if i+1 == len(xs) {
			break
		}
		after := sign * values[i+1]
		if here >= before || here > after || here > dipShare*max(before, after) {
			continue
		}
		at, least := number.Minimum(xs[i-1], xs[i+1], func(x float64) float64 { return sign * f(x) })
		if touches := math.Abs(least) <= touchShare*max(before, after); touches && risesAround(f, at) {
			found = append(found, zero{below: at, above: at, touches: true})
		} else if !touches && least < 0 {
			cross(xs[i-1], at, sign > 0)
			cross(at, xs[i+1], sign < 0)
		}
	}
	return found
}

// risesAround tells a zero from the last digits of an f that only tends to 0.
func risesAround(f func(float64) float64, at float64) bool {
	// Ten times as far from a zero, |f| is ten times as large or more.
	const near, far, leastRise = 1e-3, 1e-2, 4
	return !slices.ContainsFunc([]float64{-1, 1}, func(side float64) bool {
		inner, outer := math.Abs(f(at*(1+side*near))), math.Abs(f(at*(1+side*far)))
		return !(inner > 0 && outer > leastRise*inner)
	})
}
