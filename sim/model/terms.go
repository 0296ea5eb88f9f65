package model

import (
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/syntax"
)

// theoryFunctions are known outside the equations only. The numbers are their arities.
var theoryFunctions = map[string]int{"equilibrium": 1, "rate": 1, "r0": 1, "mean": 1, "inf": 1, "sup": 1, "diff": 2}

func (s *scope) theoryCall(n *syntax.Node, name string, args []expr.Expr) (expr.Expr, error) {
	arg := args[0]
	isState := arg.Op() == expr.OpState && arg.Index() < s.states
	fail := func(message string) (expr.Expr, error) {
		return expr.Expr{}, syntax.Errorf(n.Offset, "%s %s", name, message)
	}
	switch {
	case hasDifferential(arg):
		return fail("cannot take dt or dW")
	case name == "diff":
		if op := args[1].Op(); op != expr.OpParam && op != expr.OpState || arg.Uses(expr.OnInput) {
			return fail("takes a formula in closed form, and a parameter or state")
		}
		return expr.Diff(arg, args[1]), nil
	case name == "mean" && isState:
		return s.term(Term{Kind: LongRunMean, State: arg.Index()}), nil
	case name == "mean":
		of, ok := renumber(arg, s.states)
		if !ok {
			return fail("takes one of the model's states alone, or a formula in t and auxiliary states")
		}
		return s.term(Term{Kind: TimeMean, of: of}), nil
	case name == "inf" || name == "sup":
		if arg.Uses(expr.OnState) {
			return fail("takes a formula in t and the parameters")
		}
		return s.term(Term{Kind: map[string]TermKind{"inf": Infimum, "sup": Supremum}[name], of: arg}), nil
	case !isState:
		return fail("takes the name of a state")
	}
	return s.term(Term{Kind: map[string]TermKind{"equilibrium": Equilibrium, "rate": InvasionRate, "r0": ReproductionNumber}[name], State: arg.Index()}), nil
}

func (s *scope) term(t Term) expr.Expr {
	if !slices.Contains(s.terms, t) {
		s.terms = append(s.terms, t)
	}
	return expr.Input(slices.Index(s.terms, t))
}

// checkFormula refuses what a formula outside the equations cannot be evaluated with.
func (s *scope) checkFormula(e expr.Expr) error {
	auxiliary := expr.Find(func(n expr.Expr) bool { return n.Op() == expr.OpState && n.Index() >= s.states }, e) != nil
	switch {
	case hasDifferential(e):
		return syntax.Errorf(0, "dt and dW belong in a state's equation")
	case auxiliary || s.theory && e.Uses(expr.OnTime):
		return syntax.Errorf(0, "this changes with time; take its mean(…), inf(…) or sup(…)")
	}
	return nil
}
