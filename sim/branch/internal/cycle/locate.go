package cycle

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

// Kind is a kind of bifurcation of cycles.
type Kind int

// The kinds.
const (
	Fold       Kind = iota // a multiplier passes 1, and the family turns
	Pitchfork              // a multiplier passes 1, and the family goes on: a symmetry breaks
	Doubling               // a multiplier passes −1
	Torus                  // a complex pair leaves the unit circle
	Invasion               // an absent group's multiplier passes 1
	Homoclinic             // the period becomes infinite
	crossing               // of two families in a plane, which is a gap
)

// Bifurcation is a special orbit of a family.
type Bifurcation struct {
	Kind Kind
	Summary
	Point []float64 // on the orbit; at a homoclinic one, where it is slowest
}

// A test is brought down to the first share of its change in a step. Unless it falls below the second value, it has no zero there.
// The first gives the parameter seven digits. The second is the multipliers' error away from a zero.
const exactTest, nearTest = 1e-7, 1e-3

// Beside a multiplier of this size, the mesh's error swamps the others.
const hugeMultiplier = 1e6

// bifurcationsBetween locates, names and notes the zeros of the tests within a step, and gives their orbits in order.
func (f *follower) bifurcationsBetween(a, b *orbit) (located []*orbit) {
	if a.tests == nil {
		return nil
	}
	shares := map[*orbit]float64{}
	add := func(kind Kind, o *orbit, share float64, test int) {
		o.critical, shares[o], located = true, share, append(located, o)
		if f.found.meet(kind, o) {
			f.note(kind, o, test)
		} else {
			f.retraces = true
		}
	}
	// Beside a huge multiplier the others are not known, and their tests change sign at random. A fold still shows as a turn.
	swamped := len(a.Multipliers) > 1 && min(cmplx.Abs(a.Multipliers[0]), cmplx.Abs(b.Multipliers[0])) > hugeMultiplier
	for k, after := range b.tests {
		if before := a.tests[k]; (before < 0) == (after < 0) || max(math.Abs(before), math.Abs(after)) < neutral || !f.matters(a, b, k) {
			continue
		}
		o, share := f.zero(a, b, func(o *orbit) float64 { return o.tests[k] })
		if math.Abs(o.tests[k]) > nearTest {
			if !swamped && k != torusTest {
				f.found.addGap(a.param, b.param, "A bifurcation of cycles could not be located.")
			}
			continue
		}
		if kind, ok := f.name(a, b, o, k); ok {
			add(kind, o, share, k)
		}
	}
	folded := slices.ContainsFunc(located, func(o *orbit) bool { return math.Abs(o.tests[foldTest]) <= nearTest })
	moves := min(math.Abs(a.tangent.param), math.Abs(b.tangent.param)) > 1e-5*f.scale(a.param) // and does not just waver
	if swamped && !folded && moves && a.tangent.param*b.tangent.param < 0 {
		if o, share := f.zero(a, b, func(o *orbit) float64 { return o.tangent.param }); share > 0 && !f.nearlyHalved(o) {
			add(Fold, o, share, foldTest)
		}
	}
	slices.SortFunc(located, func(a, b *orbit) int { return cmp.Compare(shares[a], shares[b]) })
	return located
}

// matters reports whether the k-th test's zero in a step is needed. Outside the range, it is only if a family branches off that may enter.
func (f *follower) matters(a, b *orbit, k int) bool {
	if min(a.param, b.param) <= f.hi && max(a.param, b.param) >= f.lo || k >= invasionTests {
		return true
	}
	leftBehind := f.outside(b.param) > f.outside(a.param) && (f.seed.doublings > 0 || f.outside(a.param) > f.width()/4)
	return !leftBehind && (k == doublingTest || k == foldTest && !f.planar(f.face))
}

// zero finds where a test vanishes, by the Illinois method, and gives the best orbit with its share of the step.
func (f *follower) zero(a, b *orbit, test func(*orbit) float64) (best *orbit, bestShare float64) {
	f.tolerance = fineTolerance
	defer func() { f.tolerance = stepTolerance }()
	best = new(*a)
	direction := a.tangent.like(b.loop)
	old, last := a.like(b.loop), b.loop
	oldShare, lastShare, oldValue, lastValue := 0.0, 1.0, test(a), test(b)
	for range 40 {
		part := lastValue / (lastValue - oldValue)
		o, ok := f.correct(last.toward(old, part), direction)
		if !ok || !f.describe(o) {
			break
		}
		share, value := lastShare+part*(oldShare-lastShare), test(o)
		if math.Abs(value) < math.Abs(test(best)) {
			best, bestShare = o, share
		}
		if math.Abs(value) < exactTest*math.Abs(test(a)-test(b)) || math.Abs(share-lastShare) < 1e-9 {
			break
		}
		if (value < 0) == (lastValue < 0) {
			oldValue /= 2
		} else {
			old, oldShare, oldValue = last, lastShare, lastValue
		}
		last, lastShare, lastValue = o.loop, share, value
	}
	return best, bestShare
}

// name fails for two real multipliers whose product is 1, which is no bifurcation.
func (f *follower) name(a, b, o *orbit, k int) (Kind, bool) {
	switch {
	case k == foldTest && (f.nearlyHalved(o) || f.isVertical(o)):
		return 0, false
	case k >= invasionTests:
		return Invasion, true
	case k == doublingTest:
		return Doubling, true
	case k == torusTest:
		return Torus, slices.ContainsFunc(o.Multipliers, func(mu complex128) bool { return imag(mu) > 0 && math.Abs(cmplx.Abs(mu)-1) < nearTest })
	case f.planar(f.face) && a.tangent.param*b.tangent.param > math.Pow(1e-3*f.width(), 2): // as van der Pol's passes its centre
		return crossing, true
	case f.planar(f.face) || a.tangent.param*b.tangent.param < 0 || math.Abs(o.param-a.param)+math.Abs(o.param-b.param) < 1e-6*f.scale(o.param):
		return Fold, true
	}
	o.tangent = a.tangent.like(o.loop) // its own is not determined where two families cross
	return Pitchfork, true
}

// nearlyHalved reports whether an orbit is all but one of half its period. There a mesh whose halves
// differ unfolds the period doubling into a fold, some 1e-6 away.
func (f *follower) nearlyHalved(o *orbit) bool {
	m := f.metricAt(o.loop)
	halves := m.largest(o.offset(0.5))
	return f.seasons%2 == 0 && halves < 2*collapsed && (f.forced || halves < m.largest(o.offset(1/math.Pi))/4)
}

// attractsOnFace reports whether no multiplier but an invader's lies outside the unit circle.
func (o *orbit) attractsOnFace() bool {
	outside := 0
	for _, mu := range o.Multipliers {
		if cmplx.Abs(mu) > 1 {
			outside++
		}
	}
	for _, test := range o.tests[invasionTests:] {
		if test > 0 {
			outside--
		}
	}
	return outside == 0
}
