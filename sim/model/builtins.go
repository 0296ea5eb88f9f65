package model

import (
	"math"
	"slices"

	"trophic/sim/internal/draw"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/syntax"
	"trophic/sim/internal/system"
)

type builtin struct {
	arity int
	folds bool // takes any more arguments too
	build func(args []expr.Expr) expr.Expr
}

var builtins = map[string]builtin{
	"exp": direct(expr.OpExp), "ln": direct(expr.OpLog), "log": direct(expr.OpLog),
	"sqrt": direct(expr.OpSqrt), "abs": direct(expr.OpAbs), "pow": direct(expr.OpPow),
	"sin": direct(expr.OpSin), "cos": direct(expr.OpCos), "tan": direct(expr.OpTan),
	"asin": direct(expr.OpAsin), "acos": direct(expr.OpAcos), "atan": direct(expr.OpAtan), "atan2": direct(expr.OpAtan2),
	"arcsin": direct(expr.OpAsin), "arccos": direct(expr.OpAcos), "arctan": direct(expr.OpAtan),
	"sinh": direct(expr.OpSinh), "cosh": direct(expr.OpCosh), "tanh": direct(expr.OpTanh),
	"erf": direct(expr.OpErf), "floor": direct(expr.OpFloor), "if": direct(expr.OpIf),
	"min": folding(expr.OpMin), "max": folding(expr.OpMax),

	"log10": ofOne(func(a expr.Expr) expr.Expr { return expr.Div(expr.Apply(expr.OpLog, a), expr.Const(math.Ln10)) }),
	"log2":  ofOne(func(a expr.Expr) expr.Expr { return expr.Div(expr.Apply(expr.OpLog, a), expr.Const(math.Ln2)) }),
	"erfc":  ofOne(func(a expr.Expr) expr.Expr { return expr.Sub(expr.One, expr.Apply(expr.OpErf, a)) }),
	"ceil":  ofOne(func(a expr.Expr) expr.Expr { return expr.Neg(expr.Apply(expr.OpFloor, expr.Neg(a))) }),
	"heav":  ofOne(func(a expr.Expr) expr.Expr { return expr.Apply(expr.OpLessEq, expr.Zero, a) }),
	"sign": ofOne(func(a expr.Expr) expr.Expr {
		return expr.Sub(expr.Apply(expr.OpLess, expr.Zero, a), expr.Apply(expr.OpLess, a, expr.Zero))
	}),
	"mod": {arity: 2, build: func(a []expr.Expr) expr.Expr {
		return expr.Sub(a[0], expr.Mul(a[1], expr.Apply(expr.OpFloor, expr.Div(a[0], a[1]))))
	}},
}

var prefixes = map[string]func(expr.Expr) expr.Expr{"-": expr.Neg, "not": not}

var infixes = map[string]func(a, b expr.Expr) expr.Expr{
	"+": expr.Add, "-": expr.Sub, "*": expr.Mul, "/": expr.Div, "^": expr.Pow,
	"<":   func(a, b expr.Expr) expr.Expr { return expr.Apply(expr.OpLess, a, b) },
	">":   func(a, b expr.Expr) expr.Expr { return expr.Apply(expr.OpLess, b, a) },
	"≤":   func(a, b expr.Expr) expr.Expr { return expr.Apply(expr.OpLessEq, a, b) },
	"≥":   func(a, b expr.Expr) expr.Expr { return expr.Apply(expr.OpLessEq, b, a) },
	"=":   func(a, b expr.Expr) expr.Expr { return expr.Apply(expr.OpEqual, a, b) },
	"≠":   func(a, b expr.Expr) expr.Expr { return not(expr.Apply(expr.OpEqual, a, b)) },
	"and": func(a, b expr.Expr) expr.Expr { return expr.If(a, truth(b), expr.Zero) },
	"or":  func(a, b expr.Expr) expr.Expr { return expr.If(a, expr.One, truth(b)) },
}

func not(a expr.Expr) expr.Expr { return expr.If(a, expr.Zero, expr.One) }

// truth is 1 where a is not 0.
func truth(a expr.Expr) expr.Expr {
	if op := a.Op(); op == expr.OpLess || op == expr.OpLessEq || op == expr.OpEqual {
		return a
	}
	return expr.If(a, expr.One, expr.Zero)
}

func direct(op expr.Op) builtin {
	return builtin{arity: op.Arity(), build: func(args []expr.Expr) expr.Expr { return expr.Apply(op, args...) }}
}

func ofOne(f func(expr.Expr) expr.Expr) builtin {
	return builtin{arity: 1, build: func(args []expr.Expr) expr.Expr { return f(args[0]) }}
}

func folding(op expr.Op) builtin {
	return builtin{arity: 2, folds: true, build: func(args []expr.Expr) expr.Expr {
		result := args[0]
		for _, arg := range args[1:] {
			result = expr.Apply(op, result, arg)
		}
		return result
	}}
}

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
	case draw.In(arg) || arg.Contains(system.RegimeLeaf):
		return fail("cannot take a draw or regime(…)")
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
	case e.Uses(expr.OnPast):
		return syntax.Errorf(0, "a delayed state belongs in a state's equation")
	case draw.In(e):
		return syntax.Errorf(0, misplacedDraw)
	case e.Contains(system.RegimeLeaf):
		return syntax.Errorf(0, "regime(…) belongs in the equations, the events and the regimes' rates")
	case auxiliary || s.theory && e.Uses(expr.OnTime):
		return syntax.Errorf(0, "this changes with time; take its mean(…), inf(…) or sup(…)")
	}
	return nil
}
