package ode

import (
	"math"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
	"trophic/sim/internal/system"
)

const (
	// A search for a spike halves its range at most this many times, which exhausts a float's 53 bits.
	spikeDepth = 60
	// A bump lower than this share of a value is no spike. That is a margin over the outward rounding of its range.
	spikeShare = 1e-9
)

// timedParts are the nodes of the equations that depend on t or on a clock. A clock is a state
// that the search moves along its tangent: one with a steady rate, or one inside a bell curve.
// Of the latter only the curve counts: in a heart cell, nearly every node reads the voltage.
type timedParts struct {
	clocks           []int
	values, rounding func() *expr.Program
	bounds           *boundsProgram
}

func findTimedParts(sys *system.System, rates, levels []expr.Expr) *timedParts {
	timed := map[expr.Expr]bool{expr.Time(): true}
	bells := inBellCurves(rates)
	var clocks []int
	for i, rate := range rates {
		if steady := sys.Kinds[i] == system.Free && !rate.Uses(expr.OnTime|expr.OnState); steady || bells[expr.State(i)] {
			clocks, timed[expr.State(i)] = append(clocks, i), steady
		}
	}
	var parts []expr.Expr
	curved, shapes := false, map[expr.Expr]expr.Expr{}
	expr.Walk(slices.Concat(rates, levels), func(e expr.Expr) {
		timed[e] = timed[e] || slices.ContainsFunc(e.Args(), func(arg expr.Expr) bool { return timed[arg] })
		if !timed[e] && !bells[e] {
			return
		}
		shapes[e] = shapeOf(e, shapes)
		if e.Op().Arity() > 0 && shapes[e] == e {
			parts = append(parts, e)
			curved = curved || e.Op() != expr.OpAdd && e.Op() != expr.OpSub
		}
	})
	if !curved {
		return nil
	}
	return &timedParts{
		clocks: clocks, bounds: compileBounds(parts, len(rates)),
		values:   compileLater(func() []expr.Expr { return parts }),
		rounding: compileLater(func() []expr.Expr { return roundingOf(parts) }),
	}
}

// shapeOf is the node of which e is a multiple plus a constant, as time alone goes on, or else e. Such a node
// has no spike of its own, and where its terms cancel, its bounds would send every step on a search for one.
func shapeOf(e expr.Expr, shapes map[expr.Expr]expr.Expr) expr.Expr {
	a, aMoves := shapes[e.Arg(0)]
	b, bMoves := shapes[e.Arg(1)]
	switch op := e.Op(); {
	case op != expr.OpAdd && op != expr.OpSub && op != expr.OpNeg && op != expr.OpMul && op != expr.OpDiv:
	case aMoves && !bMoves, a == b && (op == expr.OpAdd || op == expr.OpSub):
		return a
	case bMoves && !aMoves && op != expr.OpDiv:
		return b
	}
	return e
}

// inBellCurves returns the nodes from each state x up to an exp(g) whose g is not linear in x.
func inBellCurves(formulas []expr.Expr) map[expr.Expr]bool {
	inside := map[expr.Expr]bool{}
	for _, e := range expr.FindOp(expr.OpExp, formulas...) {
		for _, x := range expr.FindOp(expr.OpState, e) {
			if !expr.Diff(e.Arg(0), x).Contains(x) {
				continue
			}
			expr.Walk([]expr.Expr{e}, func(n expr.Expr) { inside[n] = inside[n] || n.Contains(x) })
		}
	}
	return inside
}

// spikeFinder keeps steps from passing over a smooth spike, which error control
// cannot see if no stage falls on it. A timed part has a spike in a step if it
// leaves the range between its values at the two ends by more than that range's
// width. Interval bounds show where that may be so, and bisection finds the place.
type spikeFinder struct {
	field            *field
	step             *step
	values, rounding machine
	bounds           bounder
	envelope         []interval.Interval
	candidates       []int
}

func newSpikeFinder(f *field, s *step) *spikeFinder {
	return &spikeFinder{
		field: f, step: s, bounds: f.timed.bounds.bounder(f),
		values: machine{program: f.timed.values}, rounding: machine{program: f.timed.rounding},
	}
}

// shorten returns a step of at most h that has no spike inside, though it may end on one.
func (w *spikeFinder) shorten(h float64) float64 {
	w.field.locate(w.step.y)
	for i, x := range w.field.x {
		w.bounds.box[i] = interval.Point(x)
	}
	for range spikeDepth {
		at, found := w.find(h)
		if !found {
			break
		}
		h = at
	}
	return h
}

func (w *spikeFinder) valuesAt(elapsed float64) []float64 {
	f, s := w.field, w.step
	for _, i := range f.timed.clocks {
		f.x[i] = f.state(i, s.y[i]+elapsed*s.rates[i])
	}
	return w.values.eval(f.params, s.t+elapsed, f.x, f.modes)
}

func (w *spikeFinder) boundsOver(from, to float64) []interval.Interval {
	f, s := w.field, w.step
	for _, i := range f.timed.clocks {
		w.bounds.box[i] = f.stateRange(i, hull(s.y[i]+from*s.rates[i], s.y[i]+to*s.rates[i]))
	}
	f.cost += intervalCost * w.values.running.Cost()
	return w.bounds.over(f, s.t+from, s.t+to)
}

// excess is how far a bound on a part reaches beyond its envelope.
func (w *spikeFinder) excess(part int, bound interval.Interval) float64 {
	return max(bound.Hi-w.envelope[part].Hi, w.envelope[part].Lo-bound.Lo)
}

func (w *spikeFinder) find(h float64) (float64, bool) {
	w.envelope, w.candidates = w.envelope[:0], w.candidates[:0]
	for _, v := range w.valuesAt(0) {
		w.envelope = append(w.envelope, interval.Point(v))
	}
	for part, v := range w.valuesAt(h) {
		ends := hull(w.envelope[part].Lo, v)
		room := ends.Hi - ends.Lo + spikeShare*math.Abs(v)
		w.envelope[part] = interval.Interval{Lo: ends.Lo - room, Hi: ends.Hi + room}
	}
	for part, bound := range w.boundsOver(0, h) {
		if w.excess(part, bound) > 0 {
			w.candidates = append(w.candidates, part)
		}
	}
	for _, part := range w.candidates {
		if at, found := w.bisect(part, 0, h); found {
			return at, true
		}
	}
	return 0, false
}

// leavesEnvelope reports whether a part is out of its envelope by more than rounding.
func (w *spikeFinder) leavesEnvelope(part int, elapsed float64) bool {
	f := w.field
	excess := w.excess(part, interval.Point(w.valuesAt(elapsed)[part]))
	if !(excess > 0) {
		return false
	}
	noise := roundingMargin * w.rounding.eval(f.params, w.step.t+elapsed, f.x, f.modes)[part]
	return excess > noise || !finite(noise)
}

// bisect follows the half with the larger excess, until it meets a value out of range or the excess is gone.
func (w *spikeFinder) bisect(part int, from, to float64) (float64, bool) {
	for range spikeDepth {
		if to < roundingMargin*math.Abs(w.step.t) {
			break // a pole that is as near as t can tell
		}
		middle := (from + to) / 2
		if w.leavesEnvelope(part, middle) {
			return middle, true
		}
		early := w.excess(part, w.boundsOver(from, middle)[part])
		late := w.excess(part, w.boundsOver(middle, to)[part])
		switch {
		case !(early > 0) && !(late > 0):
			return 0, false
		case early >= late || math.IsNaN(late):
			to = middle
		default:
			from = middle
		}
	}
	return 0, false
}
