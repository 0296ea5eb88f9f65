package sde

import (
	"maps"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// coordinate says how a state is followed.
type coordinate byte

const (
	plain       coordinate = iota
	logPositive            // as ln x
	logNegative            // as ln(−x)
	extinct                // it is 0, and stays so
)

// frame is a system in the coordinates y that a method steps: dy = drift dt + noise dW.
//
// Its formulas read rows: first the states' values, then the logarithms of those
// that have one. A step may carry rows of its own after these; the increments of
// the Brownian motions come last.
type frame struct {
	sys         *system.System
	coordinates []coordinate
	logRows     map[int]int // by state
	logRowOf    []int       // the same, with 0 for none, where a map is too slow
	drift       []expr.Expr
	noise       [][]expr.Expr // by state, then motion
	radicands   []expr.Expr   // what the noise takes roots of, counting a negative value as 0
	members     system.Set    // of groups (groups.go)
	guarded     system.Set    // kept from going below 0 (space.go)
	implicit    bool          // the step is (lobatto.go)
	params      int           // the system's; the step's own follow
}

// The step's own parameters. A ceiling for each state follows them (screen.go).
const (
	lengthParam = iota
	resolutionParam
	rejectionParam
	minStepParam
	ownParams
)

func newFrame(sys *system.System, coordinates []coordinate, params int) *frame {
	n := len(coordinates)
	f := &frame{sys: sys, coordinates: coordinates, logRows: map[int]int{}, logRowOf: make([]int, n), params: params,
		drift: slices.Clone(sys.Drift), noise: slices.Clone(sys.Noise)}
	zeros := map[expr.Expr]expr.Expr{}
	for i, c := range coordinates {
		switch c {
		case extinct:
			zeros[expr.State(i)] = expr.Zero
			f.drift[i], f.noise[i] = expr.Zero, slices.Repeat([]expr.Expr{expr.Zero}, sys.Motions())
		case logPositive, logNegative:
			f.logRows[i] = n + len(f.logRows)
			f.logRowOf[i] = f.logRows[i]
			f.drift[i], f.noise[i] = sys.Growth[i], sys.NoisePerCapita[i]
		}
	}
	f.drift = expr.Rewrite(expr.Replace(f.drift, zeros), f.readLogs)
	for i := range n {
		f.noise[i] = expr.Rewrite(expr.Replace(f.noise[i], zeros), f.truncateRoot)
		if f.isLog(i) {
			f.drift[i] = expr.Sub(f.drift[i], times(0.5, sumOfSquares(f.noise[i]))) // Itô's formula
		}
	}
	return f
}

func (f *frame) states() int             { return len(f.coordinates) }
func (f *frame) rows() int               { return f.states() + len(f.logRows) }
func (f *frame) own(param int) expr.Expr { return expr.Param(f.params + param) }
func (f *frame) length() expr.Expr       { return f.own(lengthParam) }

// peakRow holds the largest size so far of a state that has no logarithm.
func (f *frame) peakRow(i int) int {
	row := f.rows()
	for j := range i {
		if !f.isLog(j) {
			row++
		}
	}
	return row
}

func (f *frame) isNoisy(i int) bool { return sumOfSquares(f.noise[i]) != expr.Zero }

// aboveMinStep is 1 for a step that is long enough to be halved for a switch or a root, else 0.
func (f *frame) aboveMinStep() expr.Expr { return less(f.own(minStepParam), f.length()) }

// isShortest is 1 for a step that has located what it was halved for, else 0.
func (f *frame) isShortest() expr.Expr {
	return less(f.length(), times(locationShare, f.own(minStepParam)))
}

// terms lists every drift and noise.
func (f *frame) terms() []expr.Expr { return slices.Concat(f.drift, slices.Concat(f.noise...)) }

func (f *frame) isLog(i int) bool {
	return f.coordinates[i] == logPositive || f.coordinates[i] == logNegative
}

// position is the present value of state i's coordinate.
func (f *frame) position(i int) expr.Expr {
	if f.isLog(i) {
		return expr.State(f.logRows[i])
	}
	return expr.State(i)
}

// rowsAt are the rows' values at the coordinates y.
func (f *frame) rowsAt(y []expr.Expr) []expr.Expr {
	rows := append(slices.Clone(y), make([]expr.Expr, len(f.logRows))...)
	for i, row := range f.logRows {
		rows[i], rows[row] = expr.Apply(expr.OpExp, y[i]), y[i]
		if f.coordinates[i] == logNegative {
			rows[i] = expr.Neg(rows[i])
		}
	}
	return rows
}

// at evaluates formulas a share of the way through the step, at the coordinates y,
// or at the present ones if y is nil.
func (f *frame) at(formulas []expr.Expr, share float64, y []expr.Expr) []expr.Expr {
	with := map[expr.Expr]expr.Expr{expr.Time(): expr.Add(expr.Time(), times(share, f.length()))}
	if y != nil {
		for row, value := range f.rowsAt(y) {
			with[expr.State(row)] = value
		}
	}
	return expr.Replace(formulas, with)
}

// gradient holds the derivatives of a formula by the coordinates that it depends on.
type gradient map[int]expr.Expr

// states lists the gradient's coordinates in order, so that sums over it round alike in every run.
func (g gradient) states() []int { return slices.Sorted(maps.Keys(g)) }

func (f *frame) gradient(e expr.Expr) gradient {
	reads := map[expr.Expr]bool{}
	expr.Walk([]expr.Expr{e}, func(n expr.Expr) { reads[n] = true })
	g := gradient{}
	for i := range f.states() {
		if !reads[expr.State(i)] && !reads[f.position(i)] {
			continue
		}
		if slope := f.slope(e, i); slope != expr.Zero {
			g[i] = slope
		}
	}
	return g
}

// slope is ∂e/∂yᵢ.
func (f *frame) slope(e expr.Expr, i int) expr.Expr {
	slope := expr.Diff(e, f.position(i))
	if x := expr.State(i); f.isLog(i) {
		return expr.Add(slope, expr.Mul(x, expr.Diff(e, x)))
	}
	return slope
}

// readLogs takes ln x, ln(ax), ln(x/a) and ln(a/x) from the row of ln x, which is
// right where x itself has underflowed.
func (f *frame) readLogs(e expr.Expr) expr.Expr {
	if e.Op() != expr.OpLog {
		return e
	}
	isKept := func(x expr.Expr) bool {
		return x.Op() == expr.OpState && x.Index() < f.states() && f.coordinates[x.Index()] == logPositive
	}
	log := func(x expr.Expr) expr.Expr { return f.readLogs(expr.Apply(expr.OpLog, x)) }
	switch x := e.Arg(0); {
	case isKept(x):
		return f.position(x.Index())
	case x.Op() == expr.OpMul && slices.ContainsFunc(x.Args(), isKept):
		return expr.Add(log(x.Arg(0)), log(x.Arg(1)))
	case x.Op() == expr.OpDiv && slices.ContainsFunc(x.Args(), isKept):
		return expr.Sub(log(x.Arg(0)), log(x.Arg(1)))
	}
	return e
}

// truncateRoot makes the noise 0, and not NaN, where a step has overshot its domain.
func (f *frame) truncateRoot(e expr.Expr) expr.Expr {
	if !isRoot(e) {
		return f.readLogs(e)
	}
	args := e.Args()
	base := expr.Apply(expr.OpMax, args[0], expr.Zero)
	radicand := args[0]
	if e.Op() == expr.OpPow { // a whole power of a negative number is fine
		isWhole := expr.Apply(expr.OpEqual, args[1], expr.Apply(expr.OpFloor, args[1]))
		base, radicand = expr.If(isWhole, args[0], base), expr.If(isWhole, expr.Zero, radicand)
	}
	f.radicands = append(f.radicands, radicand)
	args[0] = base
	return expr.Apply(e.Op(), args...)
}
