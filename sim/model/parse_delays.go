package model

import (
	"math"
	"slices"

	"trophic/sim/internal/document"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/syntax"
	"trophic/sim/internal/system"
)

// Like the other limits on a file, it is far beyond any written model, and bounds the work that a file can ask for.
const mostDelays = 200

// delayed is the value of x(t − lag). The same state at the same lag is one delay.
func (s *scope) delayed(n *syntax.Node, state expr.Expr, times []expr.Expr) (expr.Expr, error) {
	if len(times) != 1 || times[0].Uses(expr.OnInput) {
		return state, syntax.Errorf(n.Offset, "a delayed state takes one time, as in %s(t - 1)", n.Text)
	}
	d := system.Delay{State: state.Index(), Lag: lagOf(times[0]), Text: s.print(n)}
	k := slices.IndexFunc(s.delays, func(old system.Delay) bool { return old.State == d.State && old.Lag == d.Lag })
	switch {
	case d.Lag == expr.Zero:
		return state, nil
	case d.Lag.Op() == expr.OpConst && !(d.Lag.Value() > 0 && d.Lag.Value() <= math.MaxFloat64):
		return state, syntax.Errorf(n.Offset, "the lag of %s is %g; a lag must be finite and at least 0. To multiply, write %s*(…)",
			d.Text, d.Lag.Value(), n.Text)
	case k >= 0:
		return expr.Past(k), nil
	case len(s.delays) == mostDelays:
		return state, syntax.Errorf(n.Offset, "too many delays: the limit is %d", mostDelays)
	}
	s.delays = append(s.delays, d)
	return expr.Past(len(s.delays) - 1), nil
}

// lagOf is t − when, with t cancelled where it is a term, so that a constant lag does not read time.
func lagOf(when expr.Expr) expr.Expr {
	switch a, b := when.Arg(0), when.Arg(1); {
	case when.Op() == expr.OpSub:
		return expr.Add(lagOf(a), b)
	case when.Op() == expr.OpAdd && a.Uses(expr.OnTime) && b != expr.Time():
		return expr.Sub(lagOf(a), b)
	case when.Op() == expr.OpAdd:
		return expr.Sub(lagOf(b), a)
	}
	return expr.Sub(expr.Time(), when)
}

// delays gives the equations the delays that they read, and the [history] of their states.
func (r *reader) delays(root *document.Value, names *scope) {
	e, table := r.model.system.Equations, root.Get("history")
	read := expr.FindOp(expr.OpPast, slices.Concat(e.Skeleton, e.Next, slices.Concat(e.Noise...))...)
	// Checking a function that holds a delay has listed one that nothing reads.
	for k, d := range slices.Backward(names.delays) {
		if slices.Contains(read, expr.Past(k)) {
			read = append(read, expr.FindOp(expr.OpPast, d.Lag)...)
		}
	}
	if read == nil {
		if table != nil {
			r.fail(table.Offset, "[history] is for equations with a delay, such as x(t - 1), and these have none")
		}
		return
	}
	if e.IsMap() {
		r.fail(root.Get("equations").Offset, "%s is a delay, which a map cannot have; keep the last value in a state, as in y(t+1) = x",
			names.delays[read[0].Index()].Text)
	}
	numbers := map[expr.Expr]expr.Expr{}
	for k, d := range names.delays {
		if slices.Contains(read, expr.Past(k)) {
			numbers[expr.Past(k)], e.Delays = expr.Past(len(e.Delays)), append(e.Delays, d)
		}
	}
	for _, entry := range r.items(table, document.Table) {
		h := system.History{State: r.state(entry.Key, entry.KeyOffset)}
		if entry.Kind == document.Number {
			h.Formula = expr.Const(r.number(entry, 0))
		} else {
			h.Formula = r.formula(entry, names).Expr()
		}
		switch {
		case r.err != nil:
			return
		case h.Formula.Uses(expr.OnState | expr.OnInput):
			r.fail(entry.Offset, "the history of %s may read only t and parameters", entry.Key)
		case slices.ContainsFunc(e.Histories, func(old system.History) bool { return old.State == h.State }):
			r.fail(entry.KeyOffset, "the history of %s is given twice", entry.Key)
		}
		e.Histories = append(e.Histories, h)
		r.model.latex.histories = append(r.model.latex.histories,
			names.latex().Name(r.model.States[h.State].Name)+"(t) &= "+r.typeset(entry, names)+` \quad (t < 0)`)
	}
	r.model.system = e.Rewrite(func(formulas []expr.Expr) []expr.Expr { return expr.Replace(formulas, numbers) }).System()
}

// checkLags refuses parameters that make a constant lag negative.
func (s Scenario) checkLags() error {
	return s.Model.system.CheckLags(s.Params, func(i int) string { return s.Model.Params[i].Name })
}
