package cycle

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// loop is a closed curve in a chart, with a period and a value of the parameter, or a change in all three.
// Its phase τ runs from 0 to 1.
type loop struct {
	n                int       // coordinates
	mesh             []float64 // from 0 to 1
	values           []float64 // by interval, node and coordinate
	logPeriod, param float64
}

// orbit is a loop that solves the equations.
type orbit struct {
	loop
	chart   *chart
	seasons int  // in a period; 0 without forcing
	tangent loop // to its family, of length 1
	Summary
	halfOffset loop      // see halves
	defects    []float64 // by interval
	tests      []float64 // each is 0 at one kind of bifurcation
	// critical says that it lies at a bifurcation, where its stability is that of neither side.
	critical bool
}

func evenMesh(intervals int) []float64 {
	mesh := make([]float64, intervals+1)
	for j := range mesh {
		mesh[j] = float64(j) / float64(intervals)
	}
	return mesh
}

// newLoop fits a loop to a curve, which writes its point at a phase.
func newLoop(n int, mesh []float64, curve func(u []float64, phase float64)) loop {
	l := loop{n: n, mesh: mesh, values: make([]float64, (len(mesh)-1)*nodes*n)}
	for j := range l.intervals() {
		for k := range nodes {
			curve(l.node(j, k), l.phase(j, k))
		}
	}
	return l
}

func (l loop) intervals() int          { return len(l.mesh) - 1 }
func (l loop) step(j int) float64      { return l.mesh[j+1] - l.mesh[j] }
func (l loop) phase(j, k int) float64  { return l.mesh[j] + gauss.node[k]*l.step(j) }
func (l loop) node(j, k int) []float64 { return l.values[(j*nodes+k)*l.n:][:l.n] }

// share is the j-th mesh point's weight in the trapezoidal rule.
func (l loop) share(j int) float64 {
	return (l.step(j) + l.step((j+l.intervals()-1)%l.intervals())) / 2
}

// combine writes a weighted sum of the j-th interval's values.
func (l loop) combine(u []float64, j int, weights *[nodes]float64) {
	n := l.n
	v := l.values[j*nodes*n:]
	for c := range u {
		u[c] = weights[0]*v[c] + weights[1]*v[n+c] + weights[2]*v[2*n+c] + weights[3]*v[3*n+c] + weights[4]*v[4*n+c]
	}
}

// eval writes the point at any phase. At a pulse, that is the one after it.
func (l loop) eval(u []float64, phase float64) {
	// A margin over the rounding of a phase, which could put it on the wrong side of a pulse.
	const rounding = 1e-14
	phase -= math.Floor(phase + rounding)
	j := min(max(sort.SearchFloat64s(l.mesh, phase+2*rounding)-1, 0), l.intervals()-1)
	weights := gauss.basis((phase - l.mesh[j]) / l.step(j))
	l.combine(u, j, &weights)
}

// on is the loop on another mesh, run through so many times: 2 doubles it, and ½ takes its first half.
func (l loop) on(mesh []float64, laps float64) loop {
	moved := newLoop(l.n, mesh, func(u []float64, phase float64) { l.eval(u, laps*phase) })
	moved.logPeriod, moved.param = l.logPeriod+math.Log(laps), l.param
	return moved
}

// plus is l + factor × change, on l's mesh.
func (l loop) plus(factor float64, change loop) loop {
	change = change.like(l)
	l.values = slices.Clone(l.values)
	addScaled(l.values, factor, change.values)
	l.logPeriod, l.param = l.logPeriod+factor*change.logPeriod, l.param+factor*change.param
	return l
}

func (l loop) times(factor float64) loop {
	l.values, l.logPeriod, l.param = floats.ScaleTo(make([]float64, len(l.values)), factor, l.values), factor*l.logPeriod, factor*l.param
	return l
}

// like is the loop on another's mesh.
func (l loop) like(other loop) loop {
	if slices.Equal(l.mesh, other.mesh) {
		return l
	}
	return l.on(other.mesh, 1)
}

// toward is the loop a share of the way to another.
func (l loop) toward(other loop, share float64) loop { return l.times(1-share).plus(share, other) }

// alongParam is the change of the parameter alone.
func (l loop) alongParam() loop {
	return loop{n: l.n, mesh: l.mesh, values: make([]float64, len(l.values)), param: 1}
}

// offset is u(τ + shift) − u(τ), which vanishes if the loop repeats after that share of its period.
func (l loop) offset(shift float64) loop {
	offset := newLoop(l.n, l.mesh, func(u []float64, phase float64) { l.eval(u, phase+shift) })
	addScaled(offset.values, -1, l.values)
	return offset
}

// halves is the offset by half a period.
func (o *orbit) halves() loop {
	if o.halfOffset.mesh == nil {
		o.halfOffset = o.offset(0.5)
	}
	return o.halfOffset
}

// spread gives the mean, least and greatest value of a coordinate.
func (l loop) spread(c int) (mean, low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for j := range l.intervals() {
		values, sum := l.values[j*nodes*l.n+c:], 0.0
		for k, w := range &gauss.weight {
			v := values[(k+1)*l.n]
			sum += w * v
			if v < low {
				low = v
			}
			if v > high {
				high = v
			}
		}
		mean += sum * l.step(j)
	}
	return mean, low, high
}
