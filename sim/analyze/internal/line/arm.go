package line

import (
	"math"
	"slices"
)

const (
	// A panel is taken if its roughness is below this share of what it adds to.
	// The error of its integral is far smaller, except at a discontinuity.
	tolerance = 3e-8
	// Panels that are rough even at their shortest hold a pole, if that adds up to this share.
	// A margin: at its shortest, a panel over a mere discontinuity adds about shortestStep.
	poleTolerance = 1e-5
	// A march ends where what is left is below this share of the whole. That is a margin of over a thousand below tolerance.
	negligible = 1e-11
	// A density that climbs by this factor has no peak before the end.
	// Any vast factor would do that leaves its products finite.
	divergentGrowth = 1e100
	// A tail that falls more slowly than this, per unit of u, is not integrable.
	// A margin over rounding, which leaves the power of 1/x not quite −1.
	leastDecay = 1e-10
	// Panels are no shorter than this share of u, a few hundred roundings, since none resolves a pole.
	shortestStep = 1e-13
	// The first panel spans so many standard deviations of the peak, or longestFirstStep if it is flat.
	// One panel resolves so much of a bell. A wrong guess costs only a halving.
	firstStepWidths, longestFirstStep = 2.5, 2.0
	// A panel that is taken makes the next this much longer; one that is not is halved.
	// Being below 2, it does not lead straight back to a length that failed.
	stepGrowth = 1.6
	// A bound on work: closing in on one discontinuity takes some tens of halvings.
	mostPanels = 4000
)

// arm is the integral of the stationary density from a zero of the drift to the
// next, or to an end of the interval. In the coordinate u, that density is
//
//	p = (x′/G) exp φ,   φ = ∫ 2 f x′/G du,
//
// and an arm takes φ as 0 where it starts.
type arm struct {
	sums     []float64 // of p, then of p times each function to be averaged, in units of exp(level)
	level    float64   // ln p where it starts
	rise     float64   // of φ along it
	peak     float64   // the highest p before the valley, in the same units
	valley   float64   // the lowest p at the end of a panel
	diverges bool      // p is not integrable; sums then stop at the valley
	attracts bool      // and the state tends to that end, instead of coming back ever more rarely
	pieces   []piece
}

// piece is ln p on a panel, less its arm's level.
type piece struct {
	from, width float64
	logs        values
}

// marcher integrates arms, panel by panel, with an adaptive step.
type marcher struct {
	Process
	chart
	rule *rule
	keep bool // the pieces

	rows   []values  // p and its products on the current panel
	slopes values    // φ′
	sizes  []float64 // of each row's integral so far
	forced []float64 // the error in that from panels that could not be resolved
}

// slope is φ′, with x′/G and the functions to be averaged.
func (m *marcher) slope(u float64) (slope, weight float64, averaged []float64) {
	x, stretch := m.at(u)
	out := m.Eval(x)
	weight = stretch / out[varianceAt]
	return 2 * out[driftAt] * weight, weight, out[firstAveraged:]
}

// fill evaluates the panel that starts at u, where φ − level is offset, and returns φ's rise.
func (m *marcher) fill(u, width, offset float64) float64 {
	for i, node := range m.rule.nodes {
		var averaged []float64
		m.slopes[i], m.rows[0][i], averaged = m.slope(u + width*node)
		for k, v := range averaged {
			m.rows[k+1][i] = v
		}
	}
	for i := range m.slopes {
		p := m.rows[0][i] * math.Exp(offset+width*dot(&m.rule.integrals[i], &m.slopes))
		m.rows[0][i] = p
		for k := 1; k < len(m.rows); k++ {
			m.rows[k][i] *= p
		}
	}
	return width * m.rule.area(&m.slopes)
}

// resolved reports whether the panel just filled is smooth enough to be taken.
func (m *marcher) resolved(width, rise float64) bool {
	length := math.Abs(width)
	if !(length*m.rule.roughness(&m.slopes) <= tolerance*(1+math.Abs(rise))) {
		return false
	}
	for k := range m.rows {
		row := &m.rows[k]
		size := m.sizes[k] + length*math.Abs(m.rule.area(row))
		// A function that has been 0 so far must not stall the march where it sets in.
		size = max(size, negligible*m.sizes[0])
		if !(length*m.rule.roughness(row) <= tolerance*size) || math.IsInf(size, 0) {
			return false
		}
	}
	return true
}

// firstStep is a few times the width of a Gaussian peak at u.
func (m *marcher) firstStep(u, direction float64) float64 {
	const nudge = 1e-6 // of a finite difference for φ″
	here, _, _ := m.slope(u)
	near, _, _ := m.slope(u + direction*nudge)
	if step := firstStepWidths * math.Sqrt(nudge/math.Abs(near-here)); step < longestFirstStep {
		return max(step, shortestStep)
	}
	return longestFirstStep
}

// march integrates from u to end. If open, end is only where the chart gives out.
func (m *marcher) march(u, end float64, open bool) (a arm, ok bool) {
	direction := math.Copysign(1, end-u)
	_, weight, averaged := m.slope(u)
	a = arm{sums: make([]float64, len(averaged)+1), level: math.Log(weight), peak: 1, valley: 1}
	m.rows, m.sizes = make([]values, len(a.sums)), make([]float64, len(a.sums))
	m.forced = make([]float64, len(a.sums))
	atValley, highest := slices.Clone(a.sums), 1.0
	step := m.firstStep(u, direction)
	for range mostPanels {
		last := step >= math.Abs(end-u)
		width := direction * min(step, math.Abs(end-u))
		rise := m.fill(u, width, a.rise-a.level)
		if !m.resolved(width, rise) {
			if step > shortestStep*max(1, math.Abs(u)) {
				step = math.Abs(width) / 2
				continue
			}
			for k := range m.rows {
				m.forced[k] += math.Abs(width) * m.rule.roughness(&m.rows[k])
			}
		}
		m.take(&a, u, width, rise)
		u, step = u+width, stepGrowth*step
		p := m.rows[0][order]
		highest = max(highest, slices.Max(m.rows[0][:]))
		if p <= a.valley {
			a.valley, a.peak = p, highest
			copy(atValley, a.sums)
		}
		switch {
		case math.IsNaN(a.sums[0]):
			return a, false
		case open && (p > divergentGrowth || last && !m.addTails(&a, width)):
			a.diverges, a.attracts, a.sums = true, m.attracts(direction), atValley
			return a, true
		case last || open && m.spent(width):
			return a, !m.metPole()
		}
	}
	return a, false
}

func (m *marcher) metPole() bool {
	for k, size := range m.sizes {
		if !(m.forced[k] <= poleTolerance*max(size, negligible*m.sizes[0])) || math.IsInf(size, 0) {
			return true
		}
	}
	return false
}

func (m *marcher) take(a *arm, u, width, rise float64) {
	for k := range m.rows {
		area := math.Abs(width) * m.rule.area(&m.rows[k])
		a.sums[k] += area
		m.sizes[k] += math.Abs(area)
	}
	a.rise += rise
	if m.keep {
		p := piece{from: u, width: width}
		for i, v := range m.rows[0] {
			p.logs[i] = math.Log(v)
		}
		a.pieces = append(a.pieces, p)
	}
}

// attracts reports whether the scale density x′ exp(−φ) falls at the end of the panel (Feller's test).
func (m *marcher) attracts(direction float64) bool {
	stretching := -1.0
	if math.IsInf(m.end(direction), 0) {
		stretching = 1
	}
	return direction*m.slopes[order]-stretching > leastDecay
}

// decay is the rate at which row k falls at the end of the panel, per unit of u.
func (m *marcher) decay(k int, width float64) float64 {
	const back = order - 3
	return math.Log(m.rows[k][back]/m.rows[k][order]) / (math.Abs(width) * (1 - m.rule.nodes[back]))
}

// spent reports whether nothing that counts lies beyond the panel.
func (m *marcher) spent(width float64) bool {
	for k := range m.rows {
		if v := math.Abs(m.rows[k][order]); v > 0 && (v > negligible*m.sizes[k] || !(v <= negligible*m.sizes[k]*m.decay(k, width))) {
			return false
		}
	}
	return true
}

// addTails adds the exponential tails beyond the panel, and reports whether that of p is finite.
func (m *marcher) addTails(a *arm, width float64) bool {
	for k := range m.rows {
		v, decay := m.rows[k][order], m.decay(k, width)
		switch {
		case v == 0:
		case decay > leastDecay:
			a.sums[k] += v / decay
		case k == 0:
			return false
		default:
			a.sums[k] = math.Inf(int(math.Copysign(1, v)))
		}
	}
	return true
}
