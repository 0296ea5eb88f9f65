// Package community finds which populations of a system last, from invasion rates.
//
// A face is the part of state space in which only some populations are present.
// A Community is one long run within a face. The solver lists the communities of
// the smaller faces, asks who can invade each (rates.go), and from that decides
// whether the face holds one of its own (graph.go), searching where invasion
// cannot tell (search.go). The communities that nobody can invade are the ends,
// and the fates (fate.go) and long-run numbers (longrun.go) follow from them.
package community

import (
	"slices"
	"sync"
	"sync/atomic"

	"trophic/sim/analyze/internal/season"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// Set is a set of states.
type Set = system.Set

// A rare population whose equations cannot be divided by it is given this size.
const rare = 1e-100

// A web forgets its faces once it has so many, since n populations have 2ⁿ.
const mostFaces = 4096

// Web is what the solver needs of a system, whatever its parameters. It is safe for concurrent use.
//
// Its formulas are numbered: first each state's growth, which is the drift of
// ln x for a population and of x otherwise; then each state itself; then the extras.
type Web struct {
	sys         *system.System
	equations   system.Equations // after their transients
	n, params   int
	populations Set
	environment Set // the other states
	formulas    []expr.Expr
	extras      []expr.Expr
	far         float64 // the time at which transients are taken
	transient   bool    // that time matters

	faces     sync.Map // by Set
	faceCount atomic.Int32
	earlier   sync.Map // the same web, by its far time
}

// NewWeb prepares a system of at most system.MostStates states. Long-run averages
// can be asked of the extras, which like the system read so many parameters.
func NewWeb(sys *system.System, params int, populations Set, extras ...expr.Expr) *Web {
	return newWeb(sys, params, populations, extras, season.FarTime)
}

func newWeb(sys *system.System, params int, populations Set, extras []expr.Expr, far float64) *Web {
	w := &Web{sys: sys, n: len(sys.Names), params: params, populations: populations, extras: extras, far: far}
	w.formulas = slices.Concat(make([]expr.Expr, 2*w.n), extras)
	for i := range w.n {
		w.formulas[i], w.formulas[w.n+i] = sys.Drift[i], expr.State(i)
		if populations.Has(i) {
			w.formulas[i] = sys.LogGrowth(i)
		} else {
			w.environment |= system.Only(i)
		}
	}
	w.transient = slices.ContainsFunc(slices.Concat(w.formulas, slices.Concat(sys.Noise...)), func(e expr.Expr) bool {
		return season.Eventually(e, far) != season.Eventually(e, far/2)
	})
	eventually := func(formulas []expr.Expr) (late []expr.Expr) {
		for _, e := range formulas {
			late = append(late, season.Eventually(e, far))
		}
		return late
	}
	w.formulas, w.equations = eventually(w.formulas), sys.Rewrite(eventually)
	return w
}

// at is the web with its transients taken at another time.
func (w *Web) at(far float64) *Web {
	other, ok := w.earlier.Load(far)
	if !ok {
		other, _ = w.earlier.LoadOrStore(far, newWeb(w.sys, w.params, w.populations, w.extras, far))
	}
	return other.(*Web)
}

// face returns the face on which, of the populations, only those in states are present.
func (w *Web) face(states Set) *face {
	entry, ok := w.faces.Load(states)
	if !ok {
		if w.faceCount.Add(1)%mostFaces == 0 {
			w.faces.Clear()
		}
		entry, _ = w.faces.LoadOrStore(states, sync.OnceValue(func() *face { return newFace(w, states) }))
	}
	return entry.(func() *face)()
}

// without sets the populations in absent to 0.
func without(absent Set, formulas ...expr.Expr) []expr.Expr {
	return expr.Replace(formulas, absent.Zeros())
}

// split separates the terms of e that read no state from the rest, so that a
// change to a death rate or a noise strength leaves the costly average of the rest as it is.
func split(e expr.Expr) (fixed, varying expr.Expr) {
	parts := map[expr.Expr][2]expr.Expr{}
	expr.Walk([]expr.Expr{e}, func(n expr.Expr) {
		a, b, op := parts[n.Arg(0)], parts[n.Arg(1)], n.Op()
		switch {
		case !n.Uses(expr.OnState):
			parts[n] = [2]expr.Expr{n, expr.Zero}
		case op == expr.OpAdd || op == expr.OpSub:
			parts[n] = [2]expr.Expr{expr.Apply(op, a[0], b[0]), expr.Apply(op, a[1], b[1])}
		case op == expr.OpNeg:
			parts[n] = [2]expr.Expr{expr.Neg(a[0]), expr.Neg(a[1])}
		case (op == expr.OpMul || op == expr.OpDiv) && b[1] == expr.Zero:
			parts[n] = [2]expr.Expr{expr.Apply(op, a[0], b[0]), expr.Apply(op, a[1], b[0])}
		case op == expr.OpMul && a[1] == expr.Zero:
			parts[n] = [2]expr.Expr{expr.Mul(a[0], b[0]), expr.Mul(a[0], b[1])}
		default:
			parts[n] = [2]expr.Expr{expr.Zero, n}
		}
	})
	return parts[e][0], parts[e][1]
}
