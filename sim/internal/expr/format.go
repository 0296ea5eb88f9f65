package expr

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

var functionNames = map[Op]string{
	OpExp: "exp", OpLog: "ln", OpSqrt: "sqrt", OpAbs: "abs", OpSin: "sin", OpCos: "cos", OpTan: "tan", OpAsin: "asin", OpAcos: "acos", OpAtan: "atan",
	OpSinh: "sinh", OpCosh: "cosh", OpTanh: "tanh", OpErf: "erf", OpFloor: "floor", OpMin: "min", OpMax: "max", OpAtan2: "atan2", OpIf: "if",
}

var infixSigns = map[Op]string{OpAdd: " + ", OpSub: " − ", OpLess: " < ", OpLessEq: " ≤ ", OpEqual: " = "}

// Format prints e for people. name is asked for each state and parameter. Sums and products
// have lost their written order, so numbers come first, then parameters, then states.
func Format(e Expr, name func(leaf Expr) string) string {
	tight := func(e Expr) string {
		if op := e.Op(); infixSigns[op] != "" || op == OpMul || op == OpDiv || op == OpNeg {
			return "(" + Format(e, name) + ")"
		}
		return Format(e, name)
	}
	switch a, b, op := e.Arg(0), e.Arg(1), e.Op(); op {
	case OpConst:
		return strings.ReplaceAll(strconv.FormatFloat(e.Value(), 'g', 6, 64), "-", "−")
	case OpTime:
		return "t"
	case OpState, OpParam, OpInput:
		return name(e)
	case OpSeries:
		s, order := SplineOf(b.Value())
		if IsPiece(a) {
			a = a.Arg(0).Arg(0)
		}
		return s.Name + strings.Repeat("′", order) + "(" + Format(a, name) + ")"
	case OpNeg:
		return "−" + tight(a)
	case OpPow:
		return tight(a) + "^" + tight(b)
	case OpDiv:
		if a.Op() == OpMul {
			return Format(a, name) + "/" + tight(b)
		}
		return tight(a) + "/" + tight(b)
	case OpAdd:
		return joinFormatted(operands(e, op), " + ", func(e Expr) string { return Format(e, name) })
	case OpMul:
		factors := operands(e, op)
		for len(factors) > 1 && factors[1].Op() == OpConst {
			factors = append([]Expr{Mul(factors[0], factors[1])}, factors[2:]...)
		}
		return joinFormatted(factors, " ", tight)
	case OpSub, OpLess, OpLessEq, OpEqual:
		if infixSigns[b.Op()] != "" {
			return Format(a, name) + infixSigns[op] + tight(b)
		}
		return Format(a, name) + infixSigns[op] + Format(b, name)
	}
	return functionNames[e.Op()] + "(" + joinFormatted(e.Args(), ", ", func(e Expr) string { return Format(e, name) }) + ")"
}

func joinFormatted(items []Expr, separator string, format func(Expr) string) string {
	texts := make([]string, len(items))
	for k, item := range items {
		texts[k] = format(item)
	}
	return strings.Join(texts, separator)
}

// operands flattens a sum or a product.
func operands(e Expr, op Op) []Expr {
	if e.Op() != op {
		return []Expr{e}
	}
	rank := func(e Expr) int { return cmp.Or(map[Op]int{OpConst: 1, OpParam: 2, OpState: 3}[e.Op()], 4) }
	return slices.SortedStableFunc(slices.Values(append(operands(e.Arg(0), op), operands(e.Arg(1), op)...)), func(a, b Expr) int {
		return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a.Index(), b.Index()))
	})
}
