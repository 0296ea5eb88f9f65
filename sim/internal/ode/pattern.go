package ode

import (
	"math"

	"trophic/sim/internal/sparse"
)

// pattern is where the Jacobian can differ from 0, with the plan for factoring it.
type pattern struct {
	*sparse.Plan
	slots, places []int // of each entry: in the factors, and in the Jacobian by rows
}

// newPattern takes the derivatives of the rates, for so many coordinates.
func newPattern(d *derivatives, size int) *pattern {
	n := len(d.starts) - 1
	columns := make([][]int, size)
	for i := range n {
		for _, j := range d.columns[d.starts[i]:d.starts[i+1]] {
			if j != timeColumn {
				columns[i] = append(columns[i], j%n) // logarithms follow the states
			}
		}
	}
	p := &pattern{Plan: sparse.NewPlan(columns)}
	for i, row := range columns {
		for _, j := range row {
			p.slots, p.places = append(p.slots, p.Slot(i, j)), append(p.places, i*size+j)
		}
	}
	return p
}

// shifted returns shift × I − J by slot, reusing the memory of values.
func shifted(values []complex128, p *pattern, jacobian []float64, shift complex128) []complex128 {
	values = resized(values, p.Slots)
	clear(values)
	for k, slot := range p.slots {
		values[slot] = complex(-jacobian[p.places[k]], 0)
	}
	for i := range p.Pivots {
		values[i] += shift
	}
	return values
}

// factorSparse factors shift × I − J, and reports whether every pivot is above least in size. With comparison, the entries
// off J's diagonal count by their sizes, and the pivots must be positive.
func (r *rosenbrock) factorSparse(p *pattern, shift, least float64, comparison bool) bool {
	n := len(p.Pivots)
	r.factors = resized(r.factors, p.Slots)
	clear(r.factors)
	for k, slot := range p.slots {
		r.factors[slot] = -r.jacobian[p.places[k]]
		if comparison && slot >= n {
			r.factors[slot] = -math.Abs(r.factors[slot])
		}
	}
	for i := range n {
		r.factors[i] += shift
	}
	sparse.Factor(p.Plan, r.factors)
	for _, inverse := range r.factors[:n] {
		if !(math.Abs(inverse)*least < 1) || comparison && inverse < 0 {
			return false
		}
	}
	return true
}

// provesStable spares a large system its spectrum where no mode can grow by hiddenGrowth in a step. That is so if
// the comparison matrix of the shifted Jacobian is an M-matrix, which also holds the spectrum near the diagonal's size.
func (r *rosenbrock) provesStable(f *field, h float64) bool {
	if !f.isLarge() || !r.factorSparse(f.pattern(), hiddenGrowth/h, 0, true) {
		return false
	}
	r.radius, r.unstable = 0, r.unstable[:0]
	for i := range f.size {
		r.radius = max(r.radius, math.Abs(r.jacobian[i*f.size+i]))
	}
	return true
}

// isLarge reports whether RODAS should use the pattern. A sliding field has none.
func (f *field) isLarge() bool { return f.size > largeSystem && len(f.sliding) == 0 }

// factor prepares solve for shift × I − J, and reports whether that is regular.
func (r *rosenbrock) factor(f *field, shift float64) bool {
	r.plan = nil
	if f.isLarge() && r.factorSparse(f.pattern(), shift, leastPivot*shift, false) {
		r.plan = f.pattern().Plan
		return true
	}
	for i, slope := range r.jacobian {
		r.system.matrix[i] = -slope
	}
	for i := range f.size {
		r.system.matrix[i*f.size+i] += shift
	}
	return r.system.factor()
}

func (r *rosenbrock) solve(b []float64) {
	if r.plan != nil {
		sparse.Solve(r.plan, r.factors, b)
	} else {
		r.system.solve(b)
	}
}
