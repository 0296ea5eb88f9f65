package dde

import (
	"math"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

const (
	smallestSeen = 1e-300 // by the equations, of a population that is not 0
	// States that vanish together are linear in each other below e^rare. They are
	// magnified to about e^magnified, anew whenever they have strayed by e^stray. The first is 1e-50, far
	// below any size that a model means. The second is its square, whose cube is still a float, and straying keeps it below the first.
	rare, magnified, stray = -115, -230, 40
	// A look at the sizes allocates, so it is not taken in every step.
	stepsPerRescaling = 8
)

// frame says what coordinates stand for: ±exp y if logged, and else y·exp(shift). The equations
// see each state divided by exp(shift). It is immutable.
type frame struct {
	logged []bool
	signs  []float64 // of states that keep theirs; 0 for those that stay at 0; 1 for the others
	shifts []float64
	drains []bool // it stops at 0
}

func shifted(x, shift float64) float64 {
	if shift == 0 || x == 0 {
		return x
	}
	return math.Copysign(math.Exp(math.Log(math.Abs(x))+shift), x)
}

// seen is what the equations see for a coordinate of some frame.
func (f *field) seen(i int, y float64, of *frame) float64 {
	switch {
	case of.logged[i]:
		return of.signs[i] * max(math.Exp(y-f.frame.shifts[i]), smallestSeen)
	case of.drains[i] && of.signs[i]*y <= 0:
		return 0
	}
	return shifted(y, of.shifts[i]-f.frame.shifts[i])
}

// decode turns coordinates into states in place, and gives their logarithms.
func (f *frame) decode(y, logs []float64) {
	for i, v := range y {
		switch {
		case f.signs[i] == 0, f.drains[i] && f.signs[i]*v <= 0:
			y[i], logs[i] = 0, math.Inf(-1)
		case f.logged[i]:
			y[i], logs[i] = f.signs[i]*math.Exp(v), v
		default:
			y[i], logs[i] = shifted(v, f.shifts[i]), math.Log(math.Abs(v))+f.shifts[i]
		}
	}
}

// encode sets the frame and the last node from the state and its logarithms.
func (p *Path) encode() {
	n := len(p.y)
	f := &frame{p.logged, make([]float64, n), make([]float64, n), make([]bool, n)}
	for i, x := range p.state {
		p.y[i], f.signs[i], f.drains[i] = x, 1, p.sys.Kinds[i] == system.Absorbed
		switch {
		case !p.sys.KeepsSign(i):
		case math.IsInf(p.logs[i], -1):
			f.signs[i] = 0
		case f.logged[i]:
			p.y[i], f.signs[i] = p.logs[i], math.Copysign(1, x)
		default:
			f.signs[i] = math.Copysign(1, x)
		}
	}
	p.frame = f
	if p.members != 0 && slices.Min(p.logs) < rare {
		f.shifts = p.shiftsFor(p.logs)
		for i, shift := range f.shifts {
			if shift != 0 && !f.logged[i] {
				p.y[i] = math.Copysign(math.Exp(p.logs[i]-shift), p.state[i])
			}
		}
	}
}

// absorb stops the states that have drained.
func (p *Path) absorb() {
	for i, sign := range p.frame.signs {
		if p.frame.drains[i] && sign != 0 && sign*p.y[i] <= 0 {
			f := *p.frame
			f.signs = slices.Clone(f.signs)
			p.frame, p.y[i], f.signs[i] = &f, 0, 0
		}
	}
}

// rescale keeps a population that its own past feeds from underflowing.
func (p *Path) rescale() {
	p.unscaled++
	if p.members == 0 || p.unscaled < stepsPerRescaling {
		return
	}
	p.unscaled = 0
	if !slices.ContainsFunc(p.point, func(x float64) bool { return x != 0 && math.Abs(x) < math.Exp(rare) }) && slices.Min(p.frame.shifts) == 0 {
		return
	}
	f, logs := *p.frame, make([]float64, len(p.y))
	f.decode(slices.Clone(p.y), logs)
	shifts := p.shiftsFor(logs)
	if slices.EqualFunc(shifts, f.shifts, func(a, b float64) bool { return math.Abs(a-b) < stray && (a == 0) == (b == 0) }) {
		return
	}
	for i, shift := range shifts {
		if !f.logged[i] {
			p.y[i] = shifted(p.y[i], f.shifts[i]-shift)
		}
	}
	p.frame, f.shifts = &f, shifts
}

// shiftsFor gives each group of rare states that feed each other one shift.
func (p *Path) shiftsFor(logs []float64) []float64 {
	var small system.Set
	for i, size := range logs {
		if size < rare {
			small |= system.Only(i)
		}
	}
	small = p.inflows.Vanishing(small)
	links, shifts := make([]system.Set, len(logs)), make([]float64, len(logs))
	for i := range (small & p.members).All() {
		read := system.StatesIn(p.sys.Drift[i])
		for _, past := range expr.FindOp(expr.OpPast, p.sys.Drift[i]) {
			read |= system.Only(p.sys.Delays[past.Index()].State)
		}
		for j := range (read & small).All() {
			links[i], links[j] = links[i]|system.Only(j), links[j]|system.Only(i)
		}
	}
	for i := range (small & p.members).All() {
		group := system.Only(i).Closure(links).List()
		if top := slices.Max(system.Pick(logs, group)); finite(top) {
			for _, j := range group {
				shifts[j] = min(top-magnified, 0)
			}
		}
	}
	return shifts
}
