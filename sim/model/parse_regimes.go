package model

import (
	"trophic/sim/internal/document"
	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/syntax"
	"trophic/sim/internal/system"
)

const (
	mostRegimes = 16
	mostDraws   = 1000

	misplacedDraw = "a draw belongs in an event's set or in a map; for noise in continuous time, use dW"
)

// RegimeNames lists the regimes, if the model has any. A path starts in the first.
func (m *Model) RegimeNames() []string {
	if m.system.Regimes == nil {
		return nil
	}
	return m.system.Regimes.Names
}

// regimeNames comes before the equations, which need their number.
func (r *reader) regimeNames(table *document.Value) (names []string) {
	if !r.is(table, document.Table) {
		return nil
	}
	r.allow(table, "names rates")
	for _, item := range r.items(r.need(table, "names"), document.List) {
		item.Key = "name"
		names = append(names, r.unique(item, names))
	}
	if len(names) < 2 || len(names) > mostRegimes {
		r.fail(table.Offset, "there must be from 2 to %d regimes, not %d", mostRegimes, len(names))
	}
	return names
}

func (r *reader) switchingRates(table *document.Value, names *scope) (rates [][]expr.Expr) {
	if table == nil || r.err != nil {
		return nil
	}
	n, matrix := len(names.regimes), r.need(table, "rates")
	rows := r.items(matrix, document.List)
	if r.err == nil && len(rows) != n {
		r.fail(matrix.Offset, "rates needs a row for each of the %d regimes", n)
	}
	for from, row := range rows {
		if len(r.items(row, document.List)) != n {
			r.fail(row.Offset, "each row of rates needs %d entries", n)
		}
		if r.err != nil {
			return nil
		}
		rates = append(rates, make([]expr.Expr, n))
		for to, entry := range row.Items {
			f := r.dynamicFormula(entry, names, false)
			rates[from][to] = expr.Zero
			if r.err != nil || to == from || f.expr == expr.Zero {
				continue
			}
			rates[from][to] = f.expr.With(system.RegimeLeaf, expr.Const(float64(from)))
			r.check(entry, system.CheckRate(rates[from][to], values(r.model.Params), system.SwitchName(names.regimes, from, to)))
			r.model.Equations = append(r.model.Equations, names.regimes[from]+" → "+names.regimes[to]+": at rate "+f.Text)
			r.model.latex.switches = append(r.model.latex.switches,
				inWords(names.regimes[from])+` &\xrightarrow{`+r.typeset(entry, names)+"} "+inWords(names.regimes[to]))
		}
	}
	return rates
}

// isChance reports whether an undeclared name is a draw or the choice by regime.
func isChance(name string) bool {
	_, isLaw := draw.Laws[name]
	return isLaw || name == "regime"
}

// chanceCall is a draw of its own, or a choice by regime.
func (s *scope) chanceCall(n *syntax.Node, name string, args []expr.Expr) (expr.Expr, error) {
	law, isLaw := draw.Laws[name]
	switch {
	case !isLaw && s.regimes == nil:
		return expr.Expr{}, syntax.Errorf(n.Offset, "regime(…) needs a [regimes] table, with names and rates")
	case !isLaw && len(args) != len(s.regimes):
		return expr.Expr{}, syntax.Errorf(n.Offset, "regime takes one value for each of the %d regimes, not %d", len(s.regimes), len(args))
	case !isLaw:
		return system.ByRegime(args), nil
	case len(args) != law.Arity():
		return expr.Expr{}, syntax.Errorf(n.Offset, "%s takes %d argument(s), not %d", n.Text, law.Arity(), len(args))
	case len(s.draws) == mostDraws:
		return expr.Expr{}, syntax.Errorf(n.Offset, "too many draws: the limit is %d", mostDraws)
	}
	s.draws = append(s.draws, draw.Draw{Law: law, Args: args})
	return s.draws.Value(len(s.draws) - 1), nil
}
