// Package community finds which populations of a system last, from invasion rates.
//
// A population is a non-negative state that can vanish, alone or with its group.
// A face is the part of state space in which only some populations are present.
// A Community is one long run within a face. The solver lists the communities of
// the smaller faces, asks who can invade each (rates.go, group.go), and from that
// decides whether the face holds one of its own (graph.go). Where invasion cannot
// tell, it tries a proof (compare.go) and then a search (search.go). The communities
// that nobody can invade are the ends, and the fates (fate.go) and long-run numbers
// (longrun.go) follow from them. confirm.go holds fates against paths and equilibria.
package community

import (
	"slices"
	"sync"
	"sync/atomic"

	"trophic/sim/analyze/internal/growth"
	"trophic/sim/analyze/internal/memo"
	"trophic/sim/analyze/internal/season"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// Set is a set of states.
type Set = system.Set

// A web forgets its faces once it has so many, since n populations have 2ⁿ.
// That is all the faces of twelve, and bounds the memory.
const mostFaces = 4096

// web is what the solver needs of a system, whatever its parameters. It is safe for concurrent use.
//
// Its formulas are numbered: first each state's growth, which is the drift of ln x if the state
// is a factor of its own equation and of x otherwise; then each state itself; then any extra.
type web struct {
	layout
	sys         *system.System
	equations   growth.Process // after their transients
	n           int
	environment Set // the states that are not populations
	totals      []total
	formulas    []expr.Expr
	kinds       []system.Kind // of the states whose growth is that of ln x
	echoes      Set           // the populations that their own past feeds
	shortened   bool          // some terms in t have been taken at the far time, so the way from the start is not the model's
	transient   bool          // and it matters which time that is

	faces     sync.Map // by faceKey
	faceCount atomic.Int32
	derived   sync.Map // what other files derive from formulas
}

// layout is all that tells the webs of one system apart.
type layout struct {
	inflows                  *system.Inflows
	populations, nonNegative Set
	counters                 Set    // they only add up an inflow, and nothing reads them
	totalStates              string // of each total, encoded
	params                   int    // the system's and the extra's, then the regimes' shares, then the totals'
	firstShare               int
	extra                    expr.Expr
	far                      float64 // the time at which transients are taken
}

func webOf(sys *system.System, l layout) *web {
	return system.Cached(sys, l, func() *web { return newWeb(sys, l) })
}

func newWeb(sys *system.System, l layout) *web {
	n := len(sys.Names)
	w := &web{layout: l, sys: sys, n: n, environment: system.Every(n) &^ l.populations, totals: l.decodeTotals(), formulas: make([]expr.Expr, 2*n)}
	if l.extra.Valid() {
		w.formulas = append(w.formulas, l.extra)
	}
	process := growth.Of(sys, l.firstShare)
	w.kinds = slices.Clone(sys.Kinds)
	for i := range n {
		w.formulas[i], w.formulas[n+i] = process.Change(i), expr.State(i)
		switch {
		case !l.populations.Has(i):
		case !sys.KeepsSign(i):
			if process.Echoes(i) {
				w.echoes |= system.Only(i)
			}
		case process.IsPlain():
			w.formulas[i] = sys.LogGrowth(i)
		default:
			w.formulas[i], w.kinds[i] = process.Log(i)
		}
	}
	if process.IsMap() {
		// A map's terms in t count at whole steps only, and (−1)ᵗ is a cycle.
		steps := func(formulas []expr.Expr) []expr.Expr {
			return expr.Replace(formulas, map[expr.Expr]expr.Expr{expr.Time(): expr.Apply(expr.OpFloor, expr.Time())})
		}
		w.formulas, process = steps(w.formulas), process.Rewrite(steps)
	}
	behind, _ := process.Behind(slices.Concat(w.formulas, slices.Concat(process.Noise...))...)
	w.shortened = slices.ContainsFunc(behind, func(e expr.Expr) bool { return season.Eventually(e, l.far) != e })
	w.transient = slices.ContainsFunc(behind, func(e expr.Expr) bool {
		return season.Eventually(e, l.far) != season.Eventually(e, l.far/2)
	})
	eventually := func(formulas []expr.Expr) (late []expr.Expr) {
		for _, e := range formulas {
			late = append(late, season.Eventually(e, l.far))
		}
		return late
	}
	w.formulas, w.equations = eventually(w.formulas), process.Rewrite(eventually).FromFirstPeriod()
	return w
}

// feeds reports whether state i has an inflow where just these populations are present.
func (w *web) feeds(present Set, i int) bool { return w.inflows.Feeds(present|w.environment, i) }

// closure is the least face that holds the populations.
func (w *web) closure(present Set) Set {
	return w.inflows.Closure(present|w.environment) & w.populations
}

// groups lists the least sets of populations that can vanish from a face.
func (w *web) groups(members Set) []Set { return w.inflows.Groups(members|w.environment, members) }

type faceKey struct {
	states Set
	bare   bool // nothing is averaged over it but its states
}

// face returns the face on which, of the populations, only those in states are present.
func (w *web) face(states Set) *face { return w.faceBy(faceKey{states: states}) }

func (w *web) faceBy(key faceKey) *face {
	return memo.Once(&w.faces, key, func() *face {
		if w.faceCount.Add(1)%mostFaces == 0 {
			w.faces.Clear()
		}
		return newFace(w, key)
	})
}

// without sets the populations in absent to 0, now and in the past.
func (w *web) without(absent Set, formulas ...expr.Expr) []expr.Expr {
	return expr.Replace(formulas, w.equations.Zeros(absent))
}
