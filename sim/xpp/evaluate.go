package xpp

import (
	"math"
	"math/rand/v2"
	"slices"

	"trophic/sim/internal/expr"
)

// builtin is a function or operator, with the value that XPPAUT gives it.
type builtin struct {
	arity int
	value func(a, b float64) float64
}

func ofOne(f func(float64) float64) builtin {
	return builtin{1, func(a, _ float64) float64 { return f(a) }}
}

// builtins have the same names in trophic, but for flr and ran. Sums and shifts are written out.
var builtins = map[string]builtin{
	"exp": ofOne(math.Exp), "ln": ofOne(math.Log), "log": ofOne(math.Log), "log10": ofOne(math.Log10),
	"sqrt": ofOne(math.Sqrt), "abs": ofOne(math.Abs), "erf": ofOne(math.Erf), "erfc": ofOne(math.Erfc),
	"sin": ofOne(math.Sin), "cos": ofOne(math.Cos), "tan": ofOne(math.Tan),
	"asin": ofOne(math.Asin), "acos": ofOne(math.Acos), "atan": ofOne(math.Atan), "atan2": {2, math.Atan2},
	"sinh": ofOne(math.Sinh), "cosh": ofOne(math.Cosh), "tanh": ofOne(math.Tanh),
	"min": {2, math.Min}, "max": {2, math.Max}, "flr": ofOne(math.Floor), "ceil": ofOne(math.Ceil),
	"heav": ofOne(func(a float64) float64 { return expr.Truth(a >= 0) }),
	"sign": ofOne(func(a float64) float64 { return expr.Truth(a > 0) - expr.Truth(a < 0) }),
	"mod":  {2, func(a, b float64) float64 { return a - b*math.Floor(a/b) }},
	"if":   {arity: 3},

	"sum": {arity: 3}, "shift": {arity: 2}, "delay": {arity: 2}, "del_shft": {arity: 3},
	"ran": {arity: 1}, "normal": {arity: 2}, "poisson": {arity: 1},
}

// operators take 0 as the left argument of a sign or a not.
var operators = map[string]func(a, b float64) float64{
	"+":   func(a, b float64) float64 { return a + b },
	"-":   func(a, b float64) float64 { return a - b },
	"*":   func(a, b float64) float64 { return a * b },
	"/":   func(a, b float64) float64 { return a / b },
	"^":   math.Pow,
	"<":   func(a, b float64) float64 { return expr.Truth(a < b) },
	"<=":  func(a, b float64) float64 { return expr.Truth(a <= b) },
	">":   func(a, b float64) float64 { return expr.Truth(a > b) },
	">=":  func(a, b float64) float64 { return expr.Truth(a >= b) },
	"==":  func(a, b float64) float64 { return expr.Truth(a == b) },
	"!=":  func(a, b float64) float64 { return expr.Truth(a != b) },
	"and": func(a, b float64) float64 { return expr.Truth(a != 0 && b != 0) },
	"or":  func(a, b float64) float64 { return expr.Truth(a != 0 || b != 0) },
	"not": func(_, b float64) float64 { return expr.Truth(b == 0) },
}

// evaluator computes formulas at the start of a run, to find the divisions that are 0/0 there.
type evaluator struct {
	known     map[*symbol]float64
	undefined []*node
	steps     int
	count     float64    // of the innermost sum
	random    *rand.Rand // without it, a draw has no value
}

// valueAtStart is NaN for a formula that draws, or that takes too long.
func (f *file) valueAtStart(n *node) float64 {
	if f.evaluated > maxEvaluation {
		return math.NaN()
	}
	e := evaluator{known: map[*symbol]float64{}}
	v := e.value(n, nil)
	f.evaluated += e.steps
	return v
}

// guardZeroOverZero gives XPPAUT's value, 0, to each division that is 0/0 at the
// start. It may stay so for the whole run, as in an empty population.
func (f *file) guardZeroOverZero() {
	e := evaluator{known: map[*symbol]float64{}}
	for _, s := range f.symbols {
		if s.role == roleState || s.role == roleAux {
			e.value(s.formula, nil)
		}
	}
	if len(e.undefined) == 0 {
		return
	}
	a, b := &symbol{role: roleArgument, name: "above"}, &symbol{role: roleArgument, name: "below"}
	isZero := func(s *symbol) *node { return operator("==", reference(s), number(0)) }
	ratio := &symbol{
		role: roleFunction, name: "ratio", invented: true, at: e.undefined[0].at, args: []*symbol{a, b}, reads: &reads{},
		formula: builtinCall("if", operator("and", isZero(a), isZero(b)), number(0), operator("/", reference(a), reference(b))),
	}
	f.symbols = append(f.symbols, ratio)
	for _, n := range e.undefined {
		f.warn(n.at, "this division is 0/0 at the start, and is taken as 0 there, as in XPPAUT")
		n.kind, n.symbol = callNode, ratio
	}
}

func (e *evaluator) value(n *node, args map[*symbol]float64) float64 {
	e.steps++
	if e.steps > maxExpansion {
		return math.NaN()
	}
	switch {
	case n.kind == numberNode:
		return n.value
	case n.kind == nameNode:
		return e.named(n, args)
	case n.symbol != nil && n.symbol.formula == nil:
		return n.symbol.table.at(e.value(n.args[0], args))
	case n.symbol != nil:
		inner := map[*symbol]float64{}
		for i, arg := range n.args {
			inner[n.symbol.args[i]] = e.value(arg, args)
		}
		return e.value(n.symbol.formula, inner)
	case n.name == "if":
		return e.value(n.args[2-int(expr.Truth(e.value(n.args[0], args) != 0))], args)
	case n.kind == callNode && builtins[n.name].value == nil:
		return e.special(n, args)
	}
	var a float64
	if len(n.args) == 2 || n.kind == callNode {
		a = e.value(n.args[0], args)
	}
	if n.kind == callNode && len(n.args) == 1 {
		return builtins[n.name].value(a, 0)
	}
	b := e.value(n.args[len(n.args)-1], args)
	switch {
	case n.kind == callNode:
		return builtins[n.name].value(a, b)
	case n.name != "/" || a != 0 || b != 0:
		return operators[n.name](a, b)
	case len(e.undefined) < maxWarnings && !slices.Contains(e.undefined, n):
		e.undefined = append(e.undefined, n)
	}
	return 0
}

// special is the value of a sum, a delay or a draw.
func (e *evaluator) special(n *node, args map[*symbol]float64) float64 {
	first, s := e.value(n.args[0], args), n.args[0].symbol
	switch {
	case n.name == "sum":
		outer, last, total := e.count, math.Trunc(e.value(n.args[1], args)), 0.0
		for k := math.Trunc(first); k <= last && !math.IsNaN(total); k++ {
			e.count = k
			total += e.value(n.args[2], args)
		}
		e.count = outer
		return total
	case n.name == "delay" && s != nil && s.history != nil:
		return e.value(s.history, nil)
	case n.name == "ran" && e.random != nil:
		return first * e.random.Float64()
	case n.name == "normal" && e.random != nil:
		return first + e.value(n.args[1], args)*e.random.NormFloat64()
	}
	return math.NaN()
}

func (e *evaluator) named(n *node, args map[*symbol]float64) float64 {
	s := n.symbol
	switch {
	case s == nil && n.name == "pi":
		return math.Pi
	case s == nil && n.name == counter:
		return e.count
	case s == nil:
		return 0
	case s.role == roleArgument:
		return args[s]
	case s.role == roleWiener:
		return 1
	case s.role != roleFixed && s.role != roleDerived:
		return s.value
	}
	if _, ok := e.known[s]; !ok {
		e.known[s] = e.value(s.formula, nil)
	}
	return e.known[s]
}
