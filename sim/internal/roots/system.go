// Package roots finds all the solutions of n equations in n unknowns, by
// interval branch and prune: a box is dropped when it provably holds no root,
// and handed to Newton's method when it provably holds at most one.
package roots

import (
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
)

// System is a compiled list of equations, in which the i-th unknown is State(i).
// It is immutable.
type System struct {
	size           int
	linearised     *expr.Program // the equations, then their Jacobian by rows
	values, slopes *interval.Program
	implied        []implied // they follow the equations in values
}

// Compile prepares equations that read only states and parameters.
func Compile(equations []expr.Expr) *System {
	slopes, implied, values := Jacobian(equations), impliedBy(equations), slices.Clone(equations)
	for _, e := range implied {
		values = append(values, e.formula)
	}
	return &System{
		size:       len(equations),
		linearised: expr.Compile(slices.Concat(equations, slopes)...),
		values:     interval.Compile(values...),
		implied:    implied,
		slopes:     interval.Compile(slopes...),
	}
}

// Jacobian lists the derivatives of n formulas by the first n states, row by row.
func Jacobian(formulas []expr.Expr) []expr.Expr {
	slopes := make([]expr.Expr, 0, len(formulas)*len(formulas))
	for _, f := range formulas {
		for j := range formulas {
			slopes = append(slopes, expr.Diff(f, expr.State(j)))
		}
	}
	return slopes
}

// Solver solves a System at fixed parameters. It is not safe for concurrent use.
type Solver struct {
	system         *System
	linearised     *expr.Machine
	values, slopes *interval.Machine

	// The search in hand.
	domain      []interval.Interval
	unknowns    []int
	constraints []interval.Constraint
	found       []Root
	doubtful    [][]interval.Interval // boxes too thin to split, and not settled
	along       int                   // the unknown that varies along a continuum, once one is met
	faded       bool                  // a false continuum has been met: see fades
	spent       int

	// Scratch. Matrices have a row and a column for each of unknowns.
	inverse     inverter
	jacobian    []interval.Interval // preconditioned
	probe       []interval.Interval
	comparison  []float64
	point, step []float64
}

// Solver makes a solver for the given parameters.
func (s *System) Solver(params []float64) *Solver {
	n, ranges := s.size, interval.Points(params)
	return &Solver{
		system: s, linearised: s.linearised.Machine(params), values: s.values.Machine(ranges), slopes: s.slopes.Machine(ranges),
		inverse:  newInverter(n),
		jacobian: make([]interval.Interval, n*n), probe: make([]interval.Interval, n),
		comparison: make([]float64, n*n), point: make([]float64, n), step: make([]float64, n),
	}
}

// charge counts the cost of one linearisation, in operations.
func (s *Solver) charge() {
	const overhead = 30 // so that a tiny system spends its budget too
	n := len(s.unknowns)
	s.spent += overhead + s.system.linearised.Size() + n*n*n
}
