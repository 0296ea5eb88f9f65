package system

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trophic/sim/internal/algebra"
	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
)

// Total is a weighted sum of states that stays at its level along a path.
type Total struct {
	Weights []float64 // by state; none is negative, if that can be had
	Level   float64
	// OnLevel says that it is constant only on this level, as frequencies that sum to 1 are.
	OnLevel bool
}

// States are those that the total counts.
func (t Total) States() Set { return NonZero(t.Weights) }

// Totals lists independent totals of a path through a point. Each is proved, by terms
// that cancel in drift and noise. There are none for more than MostStates states.
func (s *System) Totals(params, point []float64) (totals []Total) {
	if len(point) > MostStates {
		return nil
	}
	type key struct{}
	found := Cached(s, key{}, s.fluxes).conserved(params)
	for _, weights := range found {
		totals = append(totals, Total{Weights: weights, Level: floats.Dot(weights, point)})
	}
	for _, states := range s.steadySums(params, point) {
		weights := make([]float64, len(point))
		for i := range states.All() {
			weights[i] = 1
		}
		if len(point)-len(nullSpace(append(slices.Clip(found), weights), len(point))) > len(found) {
			found, totals = append(found, weights), append(totals, Total{weights, floats.Dot(weights, point), true})
		}
	}
	return totals
}

// changes lists, for the drift, each event and each Brownian motion in each regime, what it does to each state.
func (e Equations) changes() (columns [][]expr.Expr) {
	if e.Regimes != nil {
		for _, within := range e.InEachRegime() {
			columns = append(columns, within.changes()...)
		}
		return columns
	}
	columns = append([][]expr.Expr{e.Drift}, e.eventChanges()...)
	if draw.In(e.Next...) {
		columns = append(columns, changesBy(e.withOpaqueDraws(e.Next)))
	}
	for k := range e.Motions() {
		column := make([]expr.Expr, len(e.Names))
		for i, row := range e.Noise {
			column[i] = row[k]
		}
		columns = append(columns, column)
	}
	return columns
}

// fluxes is the stoichiometric matrix: a row for each monomial of each change, and a column for each state.
type fluxes struct {
	states       int
	rows         [][]entry
	coefficients algebra.Coefficients
}

type entry struct{ state, coefficient int }

func (e Equations) fluxes() *fluxes {
	f := &fluxes{states: len(e.Names)}
	var terms []algebra.Term
	for _, change := range e.changes() {
		places := map[uint64]int{}
		for i, formula := range change {
			for _, t := range algebra.Expand(formula) {
				row, ok := places[t.Monomial()]
				if !ok {
					row = len(f.rows)
					places[t.Monomial()], f.rows = row, append(f.rows, nil)
				}
				f.rows[row], terms = append(f.rows[row], entry{i, len(terms)}), append(terms, t)
			}
		}
	}
	f.coefficients = algebra.CompileCoefficients(terms)
	return f
}

// conserved gives the weights that every flux leaves alone.
func (f *fluxes) conserved(params []float64) [][]float64 {
	values := f.coefficients.At(params)
	// A state with a flux of its own is in no total. That settles most models without elimination.
	open := Every(f.states)
	for before := Set(0); open != before && open != 0; {
		before = open
		for _, row := range f.rows {
			var moved Set
			for _, e := range row {
				if values[e.coefficient] != 0 {
					moved |= Only(e.state) & open
				}
			}
			if moved.Len() == 1 {
				open &^= moved
			}
		}
	}
	if open == 0 {
		return nil
	}
	matrix := make([][]float64, len(f.rows))
	for r, row := range f.rows {
		matrix[r] = make([]float64, f.states)
		for _, e := range row {
			matrix[r][e.state] = values[e.coefficient]
		}
	}
	return withoutNegatives(nullSpace(matrix, f.states))
}

// pivotRows gives the reduced rows by their pivots' columns, and nil for a free column. Gauss-Jordan elimination
// keeps the whole numbers and zeros that an orthogonal method would blur.
func pivotRows(matrix [][]float64, n int) [][]float64 {
	// A margin for the rounding of elimination: a difference this much smaller than its terms is 0.
	const cancelled = 1e-11
	// subtract takes a multiple of the pivot's row from another, to clear the pivot's column.
	subtract := func(row, pivot []float64, column int) {
		factor := row[column]
		for j, v := range pivot {
			row[j] -= factor * v
			if math.Abs(row[j]) <= cancelled*math.Abs(factor*v) {
				row[j] = 0
			}
		}
	}
	pivots := make([][]float64, n)
	for _, row := range matrix {
		row = slices.Clone(row)
		for column, pivot := range pivots {
			if pivot != nil && row[column] != 0 {
				subtract(row, pivot, column)
			}
		}
		column := slices.IndexFunc(row, func(v float64) bool { return v != 0 })
		if column < 0 {
			continue
		}
		size := row[column]
		for j := range row {
			row[j] /= size
		}
		for _, other := range pivots {
			if other != nil && other[column] != 0 {
				subtract(other, row, column)
			}
		}
		pivots[column] = row
	}
	return pivots
}

// nullSpace gives a basis of the vectors that the rows annul.
func nullSpace(matrix [][]float64, n int) (basis [][]float64) {
	pivots := pivotRows(matrix, n)
	for free := range n {
		weights := make([]float64, n)
		weights[free] = 1
		for column, pivot := range pivots {
			if pivot != nil && pivot[free] != 0 {
				weights[column] = -pivot[free]
			}
		}
		if pivots[free] == nil && !floats.HasNaN(weights) {
			basis = append(basis, weights)
		}
	}
	return basis
}

// withoutNegatives adds other totals to those that have negative weights, and makes each first weight 1.
func withoutNegatives(basis [][]float64) [][]float64 {
	for _, weights := range basis {
		for i := range weights {
			k := slices.IndexFunc(basis, func(other []float64) bool { return other[i] > 0 && slices.Min(other) >= 0 })
			if weights[i] < 0 && k >= 0 {
				floats.AddScaled(weights, -weights[i]/basis[k][i], basis[k])
				weights[i] = 0
			}
		}
		first := weights[NonZero(weights).First()]
		for i := range weights {
			weights[i] /= first
		}
	}
	return basis
}
