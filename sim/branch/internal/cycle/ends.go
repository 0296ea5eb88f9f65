package cycle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trophic/sim/internal/system"
)

const (
	// A family has collapsed once its two halves differ by less than this, and are still closing.
	// That is the length of a firstStep, so the next would pass through the shorter cycle.
	collapsed = 1e-2
	// A state has left once it stays below this share of its size.
	// There it feels only its invasion rate, to the seven digits of a bifurcation.
	departed = 1e-7
	// A family is given up once a state passes this multiple of its size.
	// A margin: a start of one individual may still grow to a billion.
	unbounded = 1e9
	// The parameter of a homoclinic orbit is found to the first share of its scale, or to the second if steps fail before that.
	// The first is a little above the error of the mesh, which a finer one would wait on for ever.
	homoclinicTolerance, roughHomoclinicTolerance = 3e-7, 2e-5
)

// ends reports whether the family ends with this step, and notes how.
func (f *follower) ends(base, next *orbit) bool {
	if next.param <= f.found.reachLo || next.param >= f.found.reachHi {
		return true
	}
	if base.tests == nil {
		return false
	}
	for i, size := range f.sizes {
		if max(next.High[i], -next.Low[i]) > unbounded*max(1, size) {
			f.giveUp(next, "These cycles grow without bound.")
			return true
		}
	}
	const stepsToLean = 8 // by which a cycle is of the states' own size
	if len(f.strides) > stepsToLean && f.isVertical(next) {
		f.giveUp(next, "Cycles of every size exist at this one value, and were not followed.")
		return true
	}
	return f.collapses(base, next) || f.rejoins(base, next) || f.leavesFace(base, next) || f.reachesHomoclinic(homoclinicTolerance)
}

// isVertical reports whether a family has kept the parameter at which it was born, as those round a centre do.
func (f *follower) isVertical(o *orbit) bool {
	birth := f.strides[0].param
	return f.seed.born && f.seed.parent == nil && math.Abs(o.tests[foldTest]) < 1e-5 && math.Abs(o.param-birth) < 1e-8*f.scale(birth)
}

// collapses reports whether the cycle has shrunk to a Hopf point, or to one of half its period.
func (f *follower) collapses(base, next *orbit) bool {
	if f.seasons%2 == 1 {
		return false
	}
	m := f.metricAt(next.loop)
	before, after := m.largest(base.halves()), m.largest(next.halves())
	if after >= before {
		return false
	}
	if after > collapsed || after > collapsed/10 && !next.nearBirth() {
		f.length = min(f.length, 0.4*m.norm(next.halves())*max(1, m.norm(base.plus(-1, next.loop))/(before-after)))
		return false
	}
	// The end is the mean of the two halves, and the parameter nears it with the square of their difference.
	end := &orbit{loop: next.plus(0.5, next.halves()), chart: f.chart, seasons: f.seasons, critical: true}
	end.param += (next.param - base.param) * after * after / (before*before - after*after)
	end.Summary = end.outline(next.Period)
	end.Multipliers, f.orbits = next.Multipliers, append(f.orbits, end)
	if f.forced || m.largest(end.offset(1/math.Pi)) > collapsed {
		half := end.on(f.aligned(evenMesh(next.intervals()), f.seasons/2), 0.5)
		f.found.queue = append(f.found.queue, seed{chart: f.chart, seasons: f.seasons / 2, loop: half, doublings: max(0, f.seed.doublings-1)})
	}
	return true
}

// rejoins reports whether a family that broke a symmetry has regained it: it turns, and no multiplier passes 1.
func (f *follower) rejoins(base, next *orbit) bool {
	return f.seed.asymmetric && base.tangent.param*next.tangent.param < 0 &&
		base.tests[foldTest]*next.tests[foldTest] > 0 && math.Abs(next.tests[foldTest]) < 0.3
}

// leavesFace reports whether a group has died out. The family on the smaller face locates that.
func (f *follower) leavesFace(base, next *orbit) bool {
	var leaving, gone system.Set
	for i := range (f.face & f.positive).All() {
		largest := f.sizes[i]
		for _, o := range f.strides {
			largest = max(largest, o.High[i])
		}
		if next.High[i] < base.High[i] && next.High[i] < math.Sqrt(departed)*largest {
			leaving |= system.Only(i)
		}
		if next.High[i] < base.High[i] && next.High[i] < departed*largest {
			gone |= system.Only(i)
		}
	}
	// A state that only becomes small, as the parameter runs on, is not leaving.
	face := f.space.Closure(f.face &^ leaving)
	if gone&^face == 0 || math.Abs(next.param-base.param) > 1e-5*f.scale(next.param) {
		return false
	}
	c := f.chartOf(face, next.High)
	_, at := next.states()
	l := newLoop(len(c.kept), next.mesh, func(u []float64, phase float64) { c.encode(u, at(phase)) })
	l.logPeriod, l.param = next.logPeriod, next.param
	f.found.queue = append(f.found.queue, seed{chart: c, seasons: f.seasons, loop: l, doublings: f.seed.doublings})
	return true
}

// reachesHomoclinic reports whether the period grows without bound while the parameter and the orbit's range settle.
func (f *follower) reachesHomoclinic(tolerance float64) bool {
	// They must have settled while the period grew by this factor. At a saddle, that brings the parameter nearer by the same share of its digits.
	const growth = 1.25
	last := f.strides[len(f.strides)-1]
	first := len(f.strides) - 1
	for first > 0 && f.strides[first].Period*growth > last.Period {
		first--
	}
	if f.forced || first < 2 {
		return false
	}
	for i, high := range last.High { // in a canard explosion the parameter stands still too, but the range does not
		if earlier := f.strides[first]; math.Abs(high-earlier.High[i])+math.Abs(last.Low[i]-earlier.Low[i]) > 0.01*(high-last.Low[i])+1e-9*math.Abs(high) {
			return false
		}
	}
	// At a saddle the parameter settles exponentially, and may spiral in. At a saddle-node it does as a power of the period.
	limit, allowed := last.param, tolerance*f.scale(last.param)
	if slices.ContainsFunc(f.strides[first:], func(o *orbit) bool { return math.Abs(o.param-limit) > allowed }) {
		limit = powerLimit(f.strides[len(f.strides)-2], last)
		if !(math.Abs(limit-powerLimit(f.strides[first-1], f.strides[first])) < allowed && math.Abs(limit-last.param) < 1e4*allowed) {
			return false
		}
	}
	point, slowness := last.slowest()
	if slowness > 1e-2 {
		return false
	}
	// A period that grows as a rate falls to 0, at the end of its range, is no bifurcation.
	if min(limit-f.found.reachLo, f.found.reachHi-limit) > 10*allowed {
		end := last.Summary
		end.Param, end.Period = limit, math.Inf(1)
		f.found.addBifurcation(Bifurcation{Homoclinic, end, point})
	}
	return true
}

// powerLimit is where the parameter ends if its slope against ln T goes on falling as it does from a to b.
func powerLimit(a, b *orbit) float64 {
	before, after := a.tangent.param/a.tangent.logPeriod, b.tangent.param/b.tangent.logPeriod
	if !(before/after > 1) {
		return math.NaN()
	}
	return b.param + after*(b.logPeriod-a.logPeriod)/math.Log(before/after)
}

// slowest is where the orbit moves least, with its speed there as a share of its greatest.
func (o *orbit) slowest() (point []float64, share float64) {
	t, _ := o.states()
	speeds := make([]float64, len(t.times)-1)
	for k := range speeds {
		for i, x := range t.point(k) {
			if swing := o.High[i] - o.Low[i]; swing > 1e-9*math.Abs(x) {
				speeds[k] += math.Abs(t.point(k + 1)[i]-x) / swing / (t.times[k+1] - t.times[k])
			}
		}
	}
	return slices.Clone(t.point(floats.MinIdx(speeds))), slices.Min(speeds) / slices.Max(speeds)
}

// stall ends a family at which no step succeeds.
func (f *follower) stall(last *orbit) {
	if last.param > f.found.reachLo && last.param < f.found.reachHi && !f.reachesHomoclinic(roughHomoclinicTolerance) {
		f.giveUp(last, "These cycles could not be followed further.")
	}
}

func (f *follower) giveUp(last *orbit, reason string) { f.found.addGap(last.param, last.param, reason) }
