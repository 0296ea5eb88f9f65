package ode

import (
	"math"

	"trophic/sim/internal/system"
)

const (
	// A limit is sought this far away, relative to each value or from 0, and must be the same to limitAgreement.
	// A 0/0 keeps nine digits there, and is within about 1e-7 of its limit. A pole or a discontinuity differs in the first digit.
	limitDistance  = 1e-7
	limitAgreement = 1e-3
	// A value between this and limitDistance may be 0 but for rounding: exp(V) − 1 is 0 at V = 1e-17.
	roundedZero = 1e-30
	// A level is next to a 0/0 if it has lost this share of its digits, and is
	// limitGain times less rounded at limitDistance.
	lostShare = 1e-6
	limitGain = 100
)

// approach is a way of moving off a point at which a formula has no value. Time and the states always move.
type approach struct {
	fromZero int // the state, or timeColumn, that moves as if it were 0; or noState
	params   bool
}

const noState = -2

// approaches yields the ways from (t, f.x), the gentlest first.
func (f *field) approaches(t float64, yield func(approach) bool) {
	isRoundedZero := func(v float64) bool { return roundedZero < math.Abs(v) && math.Abs(v) < limitDistance }
	if !yield(approach{fromZero: noState}) || isRoundedZero(t) && !yield(approach{fromZero: timeColumn}) {
		return
	}
	for j, x := range f.x {
		if isRoundedZero(x) && !yield(approach{fromZero: j}) {
			return
		}
	}
	yield(approach{fromZero: noState, params: true})
}

// limit approaches rate i from two directions. Only if moving time and the states
// does not give it a value are the parameters moved too.
func (f *field) limit(i int, t float64) (limit float64, found bool) {
	limit, found = f.drainedLimit(i, t)
	if found {
		return limit, true
	}
	defined := false
	f.approaches(t, func(way approach) bool {
		if way.params && defined {
			return false
		}
		near := f.perturbed(&f.probe, t, limitDistance, math.Phi, way)[i]
		far := f.perturbed(&f.probe, t, 2*limitDistance, math.Phi, way)[i]
		across := f.perturbed(&f.probe, t, limitDistance, math.Sqrt2, way)[i]
		spread := max(math.Abs(far-near), math.Abs(across-near))
		defined = defined || finite(spread)
		limit, found = 2*near-far, finite(spread) && spread <= limitAgreement*(1+math.Abs(near))
		return !found
	})
	return limit, found
}

// drainedLimit is the limit of rate i as the Absorbed states that are at or past 0 tend to it,
// for x^p × x with p < 0. Such powers converge too slowly to be extrapolated from limitDistance.
func (f *field) drainedLimit(i int, t float64) (float64, bool) {
	var rates [2]float64
	for k, size := range [...]float64{1e-200, 1e-300} {
		f.perturbedX = append(f.perturbedX[:0], f.point...)
		drained := 0
		for j, x := range f.x {
			if f.kinds[j] == system.Absorbed && f.signs[j]*x <= 0 {
				drained++
				f.perturbedX[j] = math.Copysign(size, f.signs[j]) * float64(1+k*drained) // in ratios that differ
			}
		}
		if drained == 0 {
			return 0, false
		}
		f.probe.current = false
		rates[k] = f.probe.eval(f.params, t, f.perturbedX, f.modes)[i]
	}
	return rates[1], finite(rates[1]) && math.Abs(rates[1]-rates[0]) <= implicitTolerance*(1+math.Abs(rates[0]))
}

// mendLevel replaces level k and its rounding, at or next to a removable 0/0, by the mean of both sides.
// At a pole or the end of a root's domain the sides disagree, and it stays as it is.
func (f *field) mendLevel(k int, t float64, level, rounding *float64) {
	f.approaches(t, func(way approach) bool {
		var sides [3]float64
		noise := 0.0
		for n, move := range [...][2]float64{{limitDistance, math.Phi}, {-limitDistance, math.Phi}, {limitDistance, math.Sqrt2}} {
			all := f.perturbed(&f.levelProbe, t, move[0], move[1], way)
			sides[n], noise = all[k], max(noise, roundingMargin*all[len(f.modes)+k])
			if !finite(sides[n]) || !finite(noise) || finite(*level) && limitGain*noise > *rounding {
				return true
			}
		}
		if max(math.Abs(sides[1]-sides[0]), math.Abs(sides[2]-sides[0])) > limitAgreement*(1+math.Abs(sides[0])) {
			return false
		}
		*level, *rounding = (sides[0]+sides[1])/2, noise
		return false
	})
}

// perturbed runs a machine with every value moved by up to distance, each by another
// share of it, as the multiples of an irrational direction give.
func (f *field) perturbed(m *machine, t, distance, direction float64, way approach) []float64 {
	share := 0.0
	move := func(v float64, fromZero bool) float64 {
		_, share = math.Modf(share + direction)
		if v == 0 || fromZero {
			return v + distance*share
		}
		return v * (1 + distance*share)
	}
	x, params := resized(f.perturbedX, len(f.point)), resized(f.perturbedParams, len(f.params))
	copy(x, f.point)
	for j, v := range f.x {
		x[j] = move(v, j == way.fromZero)
	}
	copy(params, f.params)
	for j := 0; way.params && j < len(params); j++ {
		params[j] = move(params[j], false)
	}
	f.perturbedX, f.perturbedParams, m.current = x, params, false
	return m.eval(params, move(t, way.fromZero == timeColumn), x, f.modes)
}
