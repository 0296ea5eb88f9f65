package cycle

import (
	"math"
	"slices"

	"trophic/sim/internal/expr"
)

const (
	// Newton's method ends at a change this small, which leaves about its square. The
	// multipliers are those before that change, so near a bifurcation it must be finer.
	stepTolerance, fineTolerance = 1e-4, 1e-7
	// Outside the range, an orbit is only a stepping stone for a family that may come back.
	// What this leaves, about 4e-6, the next correction removes.
	outsideTolerance = 2e-3
	// A good prediction needs two or three. Beyond these, a shorter step is cheaper.
	mostIterations = 8
)

// solver corrects loops in one chart. It is not safe for concurrent use.
type solver struct {
	*chart
	n, seasons   int
	tolerance    float64
	linear, here *expr.Machine
	iterations   int // of the last correction
	lastChange   float64
	operations   float64 // spent so far, roughly

	// Of the last linearisation, by interval. Each has the columns Δu at the interval's start, Δ ln T, Δp and 1.
	inner    []float64 // the changes at the Gauss points
	links    []float64 // the change at the interval's end; its first n columns make up the monodromy matrix
	logTrace float64   // ∫ trace J dt
	reduced  []float64 // see solveChain
}

func (c *chart) solver(seasons int) *solver {
	params := c.params(c.hi)
	return &solver{
		chart: c, n: len(c.kept), seasons: seasons, tolerance: stepTolerance,
		linear: c.linearised.Machine(slices.Repeat(params, 2)), here: c.field.Machine(params),
	}
}

// period is the loop's own, or that which the forcing sets.
func (s *solver) period(l loop, params []float64) float64 {
	if s.forced {
		return float64(s.seasons) * s.season(params)
	}
	return math.Exp(l.logPeriod)
}

// correct finds the orbit that differs from a guess only at right angles to a direction. Its tangent points that way.
func (s *solver) correct(guess, direction loop) (*orbit, bool) {
	m, l, previous := s.metricAt(guess), guess, math.Inf(1)
	borders := s.borders(guess, direction, m)
	for s.iterations = 1; s.iterations <= mostIterations; s.iterations++ {
		s.condense(l)
		closing := s.solveChain(l, borders)
		change := s.substitute(l, closing, newtonSide)
		size := m.largest(change)
		if !(size < 4) || s.iterations > 2 && size > previous {
			break
		}
		l, previous = l.plus(1, change), size
		if size < s.tolerance || size < outsideTolerance && s.tolerance == stepTolerance && !s.inRange(l.param) {
			s.lastChange = size
			return &orbit{loop: l, chart: s.chart, seasons: s.seasons, tangent: m.unit(s.substitute(l, closing, tangentSide))}, true
		}
	}
	return nil, false
}

// borders are the two equations that close the system, as coefficients of the changes at the mesh points,
// in ln T and in p. The first fixes the phase, by ∫ Δu·u′ dτ = 0, or under forcing the period.
func (s *solver) borders(guess, direction loop, m metric) (rows [2][]float64) {
	n, last := s.n, s.n*guess.intervals()
	rows = [2][]float64{make([]float64, last+2), make([]float64, last+2)}
	slope := make([]float64, n)
	for j := range guess.intervals() {
		guess.combine(slope, j, &gauss.startSlope)
		for c, unit := range m.units {
			weight := guess.share(j) / (unit * unit)
			rows[0][j*n+c], rows[1][j*n+c] = weight*slope[c]/guess.step(j), weight*direction.node(j, 0)[c]
		}
	}
	if s.forced {
		clear(rows[0])
		rows[0][last] = 1
	}
	normalise(rows[0])
	rows[1][last], rows[1][last+1] = direction.logPeriod, direction.param/(m.param*m.param)
	return rows
}

// condense linearises Yᵢ = u + hT Σₗ aᵢₗ f(Yₗ) on each interval, and solves it for the changes in Y.
// An interval then only links its two ends, through any pulses at the second.
func (s *solver) condense(l loop) {
	n, columns := s.n, s.n+3
	size := stages * n
	width := size + columns
	// ∂/∂p is a difference, since the totals and the season may move with p. It only steers the iteration.
	nudge := 1e-7 * s.scale(l.param)
	params, nudged := s.params(l.param), s.params(l.param+nudge)
	dial, nudgedDial := s.dial(s.seasons, s.period(l, params), params), s.dial(s.seasons, s.period(l, nudged), nudged)
	s.linear.SetParams(slices.Concat(params, nudged))
	s.inner, s.links, s.logTrace = resize(s.inner, l.intervals()*size*columns), resize(s.links, l.intervals()*n*columns), 0
	s.operations += float64(l.intervals() * (size*size*width/2 + 3*stages*s.linearised.Size() + 500))
	// Each row of rates is one coordinate's at one Gauss point: its slopes, its value and its derivative by the parameter.
	block, rates := make([]float64, size*width), make([]float64, size*(n+2))
	for j := range l.intervals() {
		h, start := l.step(j), l.node(j, 0)
		origin, speed := dial.from(l.mesh[j])
		nudgedOrigin, nudgedSpeed := nudgedDial.from(l.mesh[j])
		for k := range stages {
			phase := l.phase(j, k+1)
			out := s.linear.Eval(origin+phase*speed, l.node(j, k+1), []float64{nudgedOrigin + phase*nudgedSpeed})
			for r := range n {
				row := rates[(r*stages+k)*(n+2):]
				for c, slope := range out[n+r*n:][:n] {
					row[c] = speed * slope
				}
				row[n], row[n+1] = speed*out[r], (nudgedSpeed*out[n+n*n+r]-speed*out[r])/nudge
				s.logTrace += h * gauss.weight[k] * row[r]
			}
		}
		fillBlock(block, rates, l, j)
		eliminate(block, size, width)
		for r := range n {
			link := s.links[(j*n+r)*columns:][:columns]
			clear(link)
			link[r], link[n+2] = gauss.end[0], gauss.end[0]*start[r]-l.node((j+1)%l.intervals(), 0)[r]
			for k := range stages {
				solved := block[(k*n+r)*width+size:][:columns]
				copy(s.inner[(j*size+k*n+r)*columns:], solved)
				addScaled(link, gauss.end[k+1], solved)
				link[n+2] += gauss.end[k+1] * l.node(j, k+1)[r]
			}
		}
		if end := l.mesh[j+1]; s.beatAt(end, s.seasons) != nil {
			s.linkThrough(s.beatAt(end, s.seasons), l, j, [2]float64{origin + end*speed, nudgedOrigin + end*nudgedSpeed}, [2][]float64{params, nudged}, nudge)
		}
	}
}

// fillBlock writes the linearised equations of the j-th interval. Their columns are the changes at its Gauss points, and then those of solver.inner.
func fillBlock(block, rates []float64, l loop, j int) {
	n, h, start := l.n, l.step(j), l.node(j, 0)
	size := stages * n
	clear(block)
	for i := range stages {
		for r, y := range l.node(j, i+1) {
			row, own := block[(i*n+r)*(size+n+3):][:size+n+3], rates[r*stages*(n+2):]
			var gain, byParam float64
			for k, a := range &gauss.integral[i] {
				a *= h
				slopes := row[k*n:][:n]
				for c, slope := range own[:n] {
					slopes[c] = -a * slope
				}
				gain, byParam, own = gain+a*own[n], byParam+a*own[n+1], own[n+2:]
			}
			row[i*n+r]++
			row[size+r], row[size+n], row[size+n+1], row[size+n+2] = 1, gain, byParam, gain+start[r]-y
		}
	}
}

// nullDirection is the direction in which a second family leaves a loop at which two cross, by one step of inverse iteration.
func (s *solver) nullDirection(l, tangent loop) loop {
	m := s.metricAt(l)
	s.condense(l)
	for r, unit := range m.units {
		s.links[r*(s.n+3)+s.n+2] += unit * math.Cos(float64(1+3*r))
	}
	return m.unit(s.substitute(l, s.solveChain(l, s.borders(l, tangent, m)), newtonSide))
}

func resize(buffer []float64, size int) []float64 { return slices.Grow(buffer[:0], size)[:size] }
