package line

import (
	"math"
	"slices"
)

const (
	// A peak is metastable if the density falls by this factor on every way out,
	// which then takes about as many times as long as settling on it.
	// It is a convention, since no sharp line divides long from short.
	metastableRatio = 1000
	// The drift carries the state through a wall unless it is this much smaller there than nearby.
	// A margin between rounding and a true drift.
	vanishingDrift = 1e-6
	// A bound on work, far above the few walls of a formula that people write.
	mostWalls = 16
)

// Laws lists the long runs with noise, within the interval between zeros of G that
// Start leads to. It fails where noise is absent over a whole stretch, or the
// density is not a number.
func (p Process) Laws(withDensity bool) (runs []LongRun, ok bool) {
	c, ok := p.interval()
	if !ok {
		return nil, false
	}
	if c.lo == c.hi {
		return []LongRun{p.stuckAt(c.lo)}, true
	}
	rests := slices.DeleteFunc(p.rests(c.lo, c.hi), func(z zero) bool {
		u := c.of(z.below)
		return z.touches || !(u > c.limit(-1) && u < c.limit(1))
	})
	if len(rests) > 0 {
		c.centre = rests[0].below
	}
	m := &marcher{Process: p, chart: c, rule: chebyshev(), keep: withDensity}
	arms, ok := m.arms(rests)
	if !ok {
		return nil, false
	}
	law, peak := m.join(arms)
	if i := slices.IndexFunc(rests, func(z zero) bool { return z.falls }); i >= 0 {
		law.At = rests[i].below
	}
	lasts := true
	for side, a := range []arm{arms[0], arms[len(arms)-1]} {
		if p.absorbs(c, float64(2*side-1)) {
			a.diverges, a.attracts = true, true
		}
		if !a.diverges {
			continue
		}
		law.Kind, law.Density = Metastable, nil
		lasts = lasts && peak-(a.level+math.Log(a.valley)) > math.Log(metastableRatio)
		if end := c.end(float64(2*side - 1)); end != 0 && a.attracts {
			runs = append(runs, p.stuckAt(end))
		}
	}
	if lasts {
		runs = slices.Insert(runs, 0, law)
	}
	return runs, true
}

// interval finds the walls, where G vanishes, between which the state ends up.
func (p Process) interval() (chart, bool) {
	if p.Logistic {
		return chart{lo: p.Lo, hi: p.Hi}, true
	}
	strength := func(x float64) float64 {
		if g := p.Eval(x)[varianceAt]; g > 0 {
			return math.Sqrt(g)
		}
		return -1
	}
	walls := zeros(pointsIn(p.Lo, p.Hi), strength)
	x := p.Start
	for range mostWalls {
		if strength(x) < 0 {
			if p.drift(x) == 0 {
				return chart{lo: x, hi: x}, true
			}
			x += math.Copysign(max(nearWall*math.Abs(x), smallest), p.drift(x))
			if strength(x) < 0 {
				break
			}
		}
		c := p.between(walls, x)
		switch {
		case p.leaks(c.lo, -1):
			x = c.lo - max(nearWall*math.Abs(c.lo), smallest)
		case p.leaks(c.hi, 1):
			x = c.hi + max(nearWall*math.Abs(c.hi), smallest)
		default:
			return c, true
		}
	}
	return chart{}, false
}

// between is the interval from the last wall below x to the first above it.
func (p Process) between(walls []zero, x float64) chart {
	c := chart{lo: p.Lo, hi: p.Hi}
	for _, w := range walls {
		at := w.above
		if w.falls {
			at = w.below
		}
		if math.Abs(at) < smallest {
			at = 0
		}
		if at <= x {
			c.lo = at
		} else {
			c.hi = min(c.hi, at)
		}
	}
	return c
}

// leaks reports whether the drift carries the state out through a wall.
func (p Process) leaks(wall, outwards float64) bool {
	if wall == p.Lo || wall == p.Hi {
		return false
	}
	nearby := p.drift(wall - outwards*max(0.01*math.Abs(wall), math.Sqrt(smallest)))
	return outwards*p.drift(wall) > vanishingDrift*math.Abs(nearby)
}

// absorbs is Feller's test at a wall other than 0, where rounding would blur it: the drift vanishes
// there, and the variance only in proportion to the distance. A gene's frequency is fixed so at 1.
func (p Process) absorbs(c chart, outwards float64) bool {
	wall := c.end(outwards)
	if wall == 0 || math.IsInf(wall, 0) {
		return false
	}
	at := func(share float64) []float64 { return p.Eval(wall - outwards*share*math.Abs(wall)) }
	near := slices.Clone(at(nearWall))
	// A hundred times as far, a root's variance is a hundred times as large, and a multiple's ten thousand.
	const further, between = 100, 1000
	far := at(further * nearWall)
	onWall := near[driftAt] - (far[driftAt]-near[driftAt])/(further-1)
	return far[varianceAt] < between*near[varianceAt] && math.Abs(onWall) <= math.Abs(far[driftAt])/between
}

// arms covers the interval from left to right, and puts the arms' levels on one
// scale. Each starts from a peak where it can, so a sharp one is never missed.
func (m *marcher) arms(rests []zero) ([]arm, bool) {
	if len(rests) == 0 {
		x, _ := m.at(0)
		rests = []zero{{below: x, above: x}}
	}
	first, ok := m.march(m.of(rests[0].below), m.limit(-1), true)
	arms, height := []arm{first}, 0.0 // φ at the current rest
	for i := 0; ok && i+1 < len(rests); i++ {
		var a arm
		if left, right := m.of(rests[i].above), m.of(rests[i+1].below); rests[i].falls {
			a, ok = m.march(left, right, false)
			a.level, height = a.level+height, height+a.rise
		} else {
			a, ok = m.march(right, left, false)
			height -= a.rise
			a.level += height
		}
		arms = append(arms, a)
	}
	if !ok {
		return nil, false
	}
	last, ok := m.march(m.of(rests[len(rests)-1].above), m.limit(1), true)
	last.level += height
	return append(arms, last), ok
}

// join normalises the arms to a law, and gives ln p at its highest peak.
func (m *marcher) join(arms []arm) (law LongRun, peak float64) {
	peak = math.Inf(-1)
	for _, a := range arms {
		peak = max(peak, a.level+math.Log(a.peak))
	}
	sums := make([]float64, len(arms[0].sums))
	for _, a := range arms {
		for k, sum := range a.sums {
			sums[k] += math.Exp(a.level-peak) * sum
		}
	}
	law = LongRun{At: m.Start, Averages: sums[1:]}
	for k := range law.Averages {
		law.Averages[k] /= sums[0]
	}
	if m.keep {
		law.Density = density(m.chart, arms, peak+math.Log(sums[0]))
	}
	return law, peak
}
