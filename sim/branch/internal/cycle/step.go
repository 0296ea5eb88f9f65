package cycle

import (
	"math"
	"math/cmplx"
	"slices"
)

// step gives the next orbit, and the last one on the mesh that it was predicted from.
func (f *follower) step(last *orbit) (base, next *orbit, ok bool) {
	base = new(*last)
	if last.defects != nil && !fits(last.defects) {
		mesh := f.meshFor(last.loop, last.defects)
		base.loop, base.tangent = last.on(mesh, 1), last.tangent.on(mesh, 1)
	}
	m := f.metricAt(base.loop)
	base.tangent = m.unit(base.tangent)
	bend := f.bend(base)
	f.length = min(f.length, longestStep, (f.width()/leastParts+f.outside(last.param)/2)/math.Abs(base.tangent.param))
	for ; f.length >= shortestStep; f.length /= 2.5 {
		guess := base.plus(f.length, base.tangent)
		if bend.mesh != nil {
			guess = guess.plus(f.length*f.length/2, bend)
		}
		if limit := min(max(guess.param, f.found.reachLo), f.found.reachHi); limit != guess.param {
			if limit == base.param {
				return base, nil, false
			}
			next, ok = f.holding(base.toward(guess, (limit-base.param)/(guess.param-base.param)), limit)
			if ok {
				next.tangent = next.tangent.times(math.Copysign(1, base.tangent.param))
			}
		} else {
			next, ok = f.resolve(guess, base.tangent)
		}
		if !ok {
			continue
		}
		cosine := m.dot(base.tangent, m.unit(next.tangent.like(base.loop)))
		if m.norm(guess.plus(-1, next.loop)) > f.length+f.length*f.length || last.tests != nil && (cosine < leastCosine || f.overshoots(base, next, m)) {
			continue
		}
		if last.tests == nil && !next.nearBirth() && f.length > firstStep/50 {
			continue
		}
		f.lastTangent, f.lastLength = base.tangent, f.length
		f.length = f.nextLength(base, next, cosine)
		return base, next, true
	}
	return base, nil, false
}

// nearBirth reports whether a multiplier is still near the 1 that it is where a family is born.
// Deep in a cascade, a step of the usual length may pass the next doubling.
func (o *orbit) nearBirth() bool {
	return slices.ContainsFunc(o.Multipliers, func(mu complex128) bool { return cmplx.Abs(mu-1) < 0.5 })
}

// bend is the family's second derivative over the last step, or no loop if that is not known.
func (f *follower) bend(base *orbit) loop {
	if len(f.strides) < 3 {
		return loop{}
	}
	return base.tangent.plus(-1, f.lastTangent).times(1 / f.lastLength)
}

// overshoots reports whether a step may have passed something unseen, or the family's end.
func (f *follower) overshoots(base, next *orbit, m metric) bool {
	for k, test := range next.tests {
		if math.Abs(test-base.tests[k]) > largestTestChange && f.length > firstStep {
			return true
		}
	}
	if f.rejoins(base, next) && f.length > firstStep {
		return true
	}
	if f.seasons%2 == 1 {
		return false
	}
	before := base.halves()
	return m.dot(before, next.halves().like(before)) < 0
}

func (f *follower) nextLength(base, next *orbit, cosine float64) float64 {
	factor := 1.0
	switch {
	case f.iterations <= 3 && cosine > 0.975 || base.tests == nil:
		factor = 1.8
	case f.iterations <= 3 && cosine > 0.94:
		factor = 1.25
	case f.iterations > 4:
		factor = 0.7
	}
	// A step goes only a little past where a test is heading for 0, so that two zeros close together are both seen.
	for k, before := range base.tests {
		if share := next.tests[k] / before; share > 0 && share < 1 && math.Abs(before) > neutral && f.length > firstStep {
			factor = min(factor, max(0.5, 1.5*share/(1-share)))
		}
	}
	return factor * f.length
}
