package system

import (
	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
)

// RegimeLeaf is the number of the regime in force, from 0. It is a parameter that no list of values
// holds, so it must be replaced before a formula is compiled.
var RegimeLeaf = expr.Param(-1)

// ByRegime is the formula that has one value for each regime.
func ByRegime(values []expr.Expr) expr.Expr {
	e := values[len(values)-1]
	for k := len(values) - 2; k >= 0; k-- {
		e = expr.If(expr.Apply(expr.OpEqual, RegimeLeaf, expr.Const(float64(k))), values[k], e)
	}
	return e
}

// Regimes are a Markov chain, which starts in the first. The equations that hold them are the first regime's.
type Regimes struct {
	Names []string
	Rates [][]expr.Expr // from the row to the column, with 0 on the diagonal; they may read t and the states
	Joint Equations     // of all regimes at once: they read RegimeLeaf, and have no Regimes
}

// WithRegimes turns equations that read RegimeLeaf into those of a process with regimes.
func (e Equations) WithRegimes(names []string, rates [][]expr.Expr) Equations {
	first := e.withRegimeAs(expr.Zero)
	first.Regimes = &Regimes{names, rates, e}
	return first
}

func (e Equations) withRegimeAs(value expr.Expr) Equations {
	return e.Rewrite(replacing(map[expr.Expr]expr.Expr{RegimeLeaf: value}))
}

func replacing(with map[expr.Expr]expr.Expr) func([]expr.Expr) []expr.Expr {
	return func(formulas []expr.Expr) []expr.Expr { return expr.Replace(formulas, with) }
}

// InEachRegime lists the equations that hold in each regime, or just e if it has none.
func (e Equations) InEachRegime() []Equations {
	if e.Regimes == nil {
		return []Equations{e}
	}
	each := make([]Equations, len(e.Regimes.Names))
	for k := range each {
		each[k] = e.Regimes.Joint.withRegimeAs(expr.Const(float64(k)))
	}
	return each
}

// derived has the joint equations derived, and a change made to the rates if there is one.
func (r *Regimes) derived(derive func(Equations) Equations, change func([]expr.Expr) []expr.Expr) *Regimes {
	if r == nil {
		return nil
	}
	rates := make([][]expr.Expr, len(r.Rates))
	for k, row := range r.Rates {
		rates[k] = change(row)
	}
	return &Regimes{r.Names, rates, derive(r.Joint)}
}

// weakenKinds leaves each state the kind that holds in every regime and through every event.
func (s *System) weakenKinds() {
	if s.Regimes != nil {
		for _, e := range s.InEachRegime()[1:] {
			for i, kind := range e.System().Kinds {
				if kind == Free || kind == Absorbed && s.Kinds[i] == Proportional {
					s.Kinds[i] = kind
				}
			}
		}
	}
	for i := range s.Kinds {
		if !s.eventsKeepSign(i) || s.IsMap() && draw.In(s.Next[i]) && !vanishes(s.Next[i], expr.State(i)) {
			s.Kinds[i] = Free
		}
	}
}
