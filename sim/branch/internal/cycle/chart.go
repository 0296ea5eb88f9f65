package cycle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// chart gives coordinates to a face, on the level of the totals: the logarithms of its
// positive states and the values of its others, less one state for each total. It is immutable.
type chart struct {
	*Problem
	face    system.Set
	kept    []int // by coordinate: its state
	derived []int // the states that the totals give

	rates, jacobian []expr.Expr
	field, decode   *expr.Program
	linearised      *expr.Program // the rates, the Jacobian and the nudged rates
	resets          []reset       // by event
	invaders        []invader
}

// chartOf is the chart of a face. A total gives its largest state at the first point asked for.
func (pr *Problem) chartOf(face system.Set, point []float64) *chart {
	pr.mutex.Lock()
	defer pr.mutex.Unlock()
	if c, ok := pr.charts[face]; ok {
		return c
	}
	c := &chart{Problem: pr, face: face}
	c.derived, _ = c.solveTotals(pr.space.Totals, func(_ int, row []float64) int {
		best := -1
		for i := range face.All() {
			if math.Abs(row[i]) > 1e-9 && (best < 0 || math.Abs(row[i]*point[i]) > math.Abs(row[best]*point[best])) {
				best = i
			}
		}
		return best
	})
	c.kept = slices.DeleteFunc(face.List(), func(i int) bool { return slices.Contains(c.derived, i) })
	c.compile()
	pr.charts[face] = c
	return c
}

// solveTotals eliminates, by Gauss and Jordan, the state that pick chooses from each total, or none for −1.
// A row has the weights, and then the level.
func (c *chart) solveTotals(totals []system.Total, pick func(k int, row []float64) int) (pivots []int, rows [][]float64) {
	for _, total := range totals {
		row := append(slices.Clone(total.Weights), total.Level)
		for k, i := range pivots {
			floats.AddScaled(row, -row[i], rows[k])
		}
		pivot := pick(len(pivots), row)
		if pivot < 0 {
			continue
		}
		floats.Scale(1/row[pivot], row)
		for _, earlier := range rows {
			floats.AddScaled(earlier, -earlier[pivot], row)
		}
		pivots, rows = append(pivots, pivot), append(rows, row)
	}
	return pivots, rows
}

// params are the model's at a value, followed by the rows of solveTotals.
func (c *chart) params(value float64) []float64 {
	params, totals := c.at(value).Params, c.space.Totals
	if c.totalsVary {
		if here := c.sys.Totals(params, c.scenario.Init); len(here) == len(totals) {
			totals = here
		}
	}
	_, rows := c.solveTotals(totals, func(k int, row []float64) int {
		if k == len(c.derived) || math.Abs(row[c.derived[k]]) <= 1e-9 {
			return -1
		}
		return c.derived[k]
	})
	all := make([]float64, len(params)+len(c.derived)*(len(c.sizes)+1))
	copy(all, slices.Concat(params, slices.Concat(rows...)))
	return all
}

func (c *chart) compile() {
	n := len(c.sizes)
	states := slices.Repeat([]expr.Expr{expr.Zero}, n)
	for k, i := range c.kept {
		states[i] = expr.State(k)
		if c.positive.Has(i) {
			states[i] = expr.Apply(expr.OpExp, states[i])
		}
	}
	for k, d := range c.derived {
		row := len(c.scenario.Params) + k*(n+1)
		states[d] = expr.Param(row + n)
		for _, i := range c.kept {
			states[d] = expr.Sub(states[d], expr.Mul(expr.Param(row+i), states[i]))
		}
	}
	with := map[expr.Expr]expr.Expr{}
	for i, x := range states {
		with[expr.State(i)] = x
	}
	for k, i := range c.kept {
		rate, factor := c.sys.Skeleton[i], expr.One
		switch {
		case c.positive.Has(i) && c.sys.Kinds[i] == system.Proportional:
			rate = c.sys.SkeletonGrowth[i]
		case c.positive.Has(i):
			factor = expr.Apply(expr.OpExp, expr.Neg(expr.State(k)))
		}
		rate = expr.Mul(factor, expr.Replace([]expr.Expr{rate}, with)[0])
		c.rates = append(c.rates, rate)
		for l := range c.kept {
			c.jacobian = append(c.jacobian, expr.Diff(rate, expr.State(l)))
		}
	}
	c.field, c.linearised = expr.Compile(c.rates...), expr.Compile(slices.Concat(c.rates, c.jacobian, c.nudged(c.rates))...)
	c.compileResets(with)
	c.decode, c.invaders = expr.Compile(states...), c.findInvaders(with)
}

// nudged are the formulas at a nearby value of the parameter. They read that from a second set of params, after
// the first, and their time from an input. In one program with the originals they share all that it does not move.
func (c *chart) nudged(formulas []expr.Expr) []expr.Expr {
	with, count := map[expr.Expr]expr.Expr{expr.Time(): expr.Input(0)}, len(c.params(c.hi))
	for i := range count {
		if i == c.param || i >= len(c.scenario.Params) {
			with[expr.Param(i)] = expr.Param(count + i)
		}
	}
	return expr.Replace(formulas, with)
}

// logarithmic reports whether the k-th coordinate is a logarithm.
func (c *chart) logarithmic(k int) bool { return c.positive.Has(c.kept[k]) }

// encode writes the coordinates of a point.
func (c *chart) encode(u, point []float64) {
	for k, i := range c.kept {
		u[k] = point[i]
		if c.logarithmic(k) {
			u[k] = math.Log(point[i])
		}
	}
}
