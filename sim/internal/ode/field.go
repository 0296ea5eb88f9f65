package ode

import (
	"math"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
	"trophic/sim/internal/system"
)

// field evaluates the equations in the solver's coordinates y: ln|x| for a
// Proportional or lifted state and x for the others. A system with switches has one more
// coordinate, whose rate is made of the sliding shares, so that error control
// keeps steps short enough to show where sliding ends.
type field struct {
	*programs
	sys    *system.System
	kinds  []system.Kind
	params []float64
	size   int // of y
	exp    func(float64) float64

	signs []float64 // of states that keep theirs; 0 for those that stay at 0; 1 for Free states
	x     []float64 // the states at the last point located
	point []float64 // x, and then y, from which rates read logarithms while states are lifted
	modes []float64 // of the switches

	fault fault   // of the last evaluation that failed
	cost  float64 // see Solver.Cost

	held, rounded, written, clamped, probe, leveled, sloped, normal machine
	levelProbe                                                      machine
	perturbedX, perturbedParams                                     []float64

	keeper *system.Keeper // nil without totals

	groups
	contacts
	blend
}

// fault is a state, or its rate, that is not finite.
type fault struct {
	state int
	value float64
}

func newField(sys *system.System) *field {
	p, n := programsOf(sys), len(sys.Names)
	f := &field{
		sys: sys, kinds: sys.Kinds, exp: math.Exp, size: n + min(len(p.switches), 1),
		signs: make([]float64, n), point: make([]float64, 2*n), modes: make([]float64, len(p.switches)),
		leveled: machine{program: p.levels}, levelProbe: machine{program: p.levels},
		normal: machine{program: func() *expr.Program { return p.normals().program }},
	}
	f.states, f.trial = make([]switchState, len(p.switches)), make([]float64, f.size)
	f.x, f.skeleton = f.point[:n], machine{program: p.asWritten}
	f.run(p)
	return f
}

// run takes the rates from these programs.
func (f *field) run(p *programs) {
	f.programs = p
	f.held, f.probe, f.rounded = machine{program: p.rates}, machine{program: p.rates}, machine{program: p.rounding}
	f.written, f.clamped = machine{program: p.written}, machine{program: p.clamped}
	f.sloped = machine{program: func() *expr.Program { return p.jacobian().program }}
}

func (f *field) setParams(params []float64) {
	f.params = params
	for _, m := range [...]*machine{&f.held, &f.rounded, &f.written, &f.clamped, &f.leveled, &f.sloped, &f.normal, &f.skeleton} {
		m.current = false
	}
}

func (f *field) logged(i int) bool { return f.kinds[i] == system.Proportional || f.lifted.Has(i) }

// encode sets the signs, and y, from states and their logarithms, which may be nil.
func (f *field) encode(y, states, logs []float64) {
	for i, x := range states {
		y[i], f.signs[i] = x, 1
		if f.kinds[i] == system.Free {
			continue
		}
		logarithm := math.Log(math.Abs(x))
		if logs != nil && f.logged(i) {
			logarithm = logs[i]
		}
		f.signs[i] = math.Copysign(1, x)
		if math.IsInf(logarithm, -1) {
			y[i], f.signs[i] = 0, 0
		} else if f.logged(i) {
			y[i] = logarithm
		}
	}
}

// decode is the inverse of encode.
func (f *field) decode(y, states, logs []float64) {
	for i, sign := range f.signs {
		x := y[i]
		if f.logged(i) && sign != 0 {
			states[i], logs[i] = sign*f.exp(x), x
			continue
		}
		// What lies just past 0, or all but on it under a root, has drained.
		if f.kinds[i] == system.Absorbed && sign*x <= 0 || x == 0 || f.rooted[i] && math.Abs(x) < rootFloor {
			x = 0
		}
		states[i], logs[i] = x, math.Log(math.Abs(x))
	}
}

// state is the value that the equations see for coordinate i.
func (f *field) state(i int, y float64) float64 {
	if f.logged(i) {
		return f.signs[i] * max(f.exp(y), smallestPopulation)
	}
	return y
}

// stateRange bounds what the equations see for coordinate i within a range.
func (f *field) stateRange(i int, y interval.Interval) interval.Interval {
	if f.logged(i) {
		y.Hi = max(y.Hi, seenLogarithm)
	}
	return hull(f.state(i, y.Lo), f.state(i, y.Hi))
}

func (f *field) rare(i int, y float64) bool { return y < rareLogarithm && f.logged(i) }

// locate sets f.x to the states at y, and reports whether they are finite.
func (f *field) locate(y []float64) bool {
	if f.lifted != 0 {
		copy(f.point[len(f.x):], y)
	}
	ok, commonest := true, math.Inf(-1) // of the rare
	for i, x := range y[:len(f.x)] {
		if f.logged(i) {
			if x < rareLogarithm {
				commonest = max(commonest, x)
				continue
			}
			x = f.exp(x) * f.signs[i]
		}
		f.x[i] = x
		if !finite(x) {
			f.fault, ok = fault{i, x}, false
		}
	}
	for i := 0; finite(commonest) && i < len(f.x); i++ {
		if f.rare(i, y[i]) {
			f.x[i] = f.state(i, y[i]+max(seenLogarithm-commonest, 0))
		}
	}
	return ok
}

// stretch is dx/dy for state i at f.x.
func (f *field) stretch(i int) float64 {
	switch {
	case f.signs[i] == 0:
		return 0
	case f.logged(i):
		return f.x[i]
	}
	return 1
}

// eval sets rates to dy/dt, and reports whether they are finite.
func (f *field) eval(t float64, y, rates []float64) bool {
	if !f.locate(y) {
		return false
	}
	if len(f.sliding) > 0 {
		return f.slide(t, rates)
	}
	return f.branch(t, rates)
}

// branch sets rates to dy/dt at f.x in the modes now held.
func (f *field) branch(t float64, rates []float64) bool {
	rates[f.size-1] = 0
	ok := true
	for i, rate := range f.held.eval(f.params, t, f.point, f.modes) {
		if f.signs[i] == 0 {
			rate = 0
		}
		rates[i], ok = rate, ok && finite(rate)
	}
	f.cost += f.held.running.Cost() + stageCost*float64(f.size)
	return ok || f.repair(t, rates)
}

// absorb stops the Absorbed states that have reached 0, and reports whether there were any.
func (f *field) absorb(y []float64) (changed bool) {
	for i, sign := range f.signs {
		if f.kinds[i] == system.Absorbed && sign != 0 && sign*y[i] <= negligibleSize {
			y[i], f.signs[i], changed = 0, 0, true
		}
	}
	return changed
}
