package phase

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
	"trophic/sim/internal/system"
)

// A difference this much smaller than its terms is rounding, in the weights and levels of totals.
const cancelled = 1e-11

// dependent is a state that a total fixes: it is level − Σ weightsⱼ·xⱼ over the states that are not dependent.
type dependent struct {
	state   int
	total   system.Total // the one that was solved for it
	weights []float64
	level   float64
}

// dependents solves each total for one state, by Gauss–Jordan elimination. It takes the last
// state that it can from the first set that has one, and leaves out a total for which none has.
func dependents(totals []system.Total, choices ...system.Set) []dependent {
	rows := make([]dependent, len(totals))
	for k, t := range totals {
		rows[k] = dependent{-1, t, slices.Clone(t.Weights), t.Level}
	}
	for _, among := range choices {
		for k := range rows {
			row := &rows[k]
			open := (system.NonZero(row.weights) & among).List()
			if row.state >= 0 || len(open) == 0 {
				continue
			}
			row.state = open[len(open)-1]
			row.level /= row.weights[row.state]
			floats.Scale(1/row.weights[row.state], row.weights)
			for other := range rows {
				if other != k {
					rows[other].eliminate(*row)
				}
			}
		}
	}
	return slices.DeleteFunc(rows, func(d dependent) bool { return d.state < 0 })
}

func (d *dependent) eliminate(pivot dependent) {
	factor := d.weights[pivot.state]
	less := func(a, b float64) float64 {
		if math.Abs(a-factor*b) <= cancelled*math.Abs(a) {
			return 0
		}
		return a - factor*b
	}
	for j, w := range pivot.weights {
		d.weights[j] = less(d.weights[j], w)
	}
	d.level = less(d.level, pivot.level)
}

// settle gives the state the value that the others leave it.
func (d dependent) settle(point []float64) {
	point[d.state] = 0
	point[d.state] = d.level - floats.Dot(d.weights, point)
}

// onFace gives the states whose equations the totals replace on a face, and the parameters that
// levelEquation reads. It fails if the face does not reach the totals' levels.
func onFace(all []dependent, face system.Set) (replaced system.Set, params []float64, ok bool) {
	for i := range face.All() {
		if k := slices.IndexFunc(all, func(d dependent) bool { return d.state == i }); k >= 0 {
			replaced, params = replaced|system.Only(i), append(append(params, all[k].total.Weights...), all[k].total.Level)
		}
	}
	return replaced, params, !slices.ContainsFunc(all, func(d dependent) bool { return !face.Has(d.state) && d.level != 0 })
}

// levelEquation is Σ weightsⱼ·xⱼ − level, with the weights and then the level as parameters from the given one on.
func levelEquation(states, first int) expr.Expr {
	sum := expr.Zero
	for j := range states {
		sum = expr.Add(sum, expr.Mul(expr.Param(first+j), expr.State(j)))
	}
	return expr.Sub(sum, expr.Param(first+states))
}

// within applies the chain rule for states that depend on the others, whose own rows and columns are then not to be read.
func (j jacobian) within(all []dependent) jacobian {
	for _, d := range all {
		j.dependent |= system.Only(d.state)
		for row := range j.point {
			for column, w := range d.weights {
				if through := j.at(row, d.state); w != 0 && column != d.state && through != (interval.Interval{}) {
					j.entries[row*len(j.point)+column] = j.at(row, column).Sub(through.Scale(w))
				}
			}
		}
	}
	return j
}
