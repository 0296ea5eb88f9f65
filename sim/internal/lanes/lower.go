package lanes

import (
	"trophic/sim/internal/expr"
	"trophic/sim/internal/lists"
)

// value is a row or a uniform, before places in memory are given out.
type value struct {
	uniform expr.Expr // valid for a uniform
	row     int       // below Spec.Rows an input, else the result of a step
}

// step is an instruction on values. Step k's result is row Spec.Rows + k.
type step struct {
	op       opcode
	function expr.Op
	args     []value
	weights  []expr.Expr
	flags    uintptr // of an opCheck: where in the header they are
}

// lowering turns formulas into steps.
type lowering struct {
	inputs  int
	steps   []step
	readers map[expr.Expr]int
	values  map[expr.Expr]value
}

var opcodes = map[expr.Op]opcode{
	expr.OpDiv: opDiv, expr.OpExp: opExp, expr.OpLog: opLog, expr.OpSqrt: opSqrt, expr.OpAbs: opAbs,
	expr.OpMin: opMin, expr.OpMax: opMax, expr.OpLess: opLess, expr.OpLessEq: opLessEq, expr.OpEqual: opEqual, expr.OpIf: opChoose,
}

func newLowering(inputs int, roots []expr.Expr) *lowering {
	l := &lowering{inputs: inputs, readers: map[expr.Expr]int{}, values: map[expr.Expr]value{}}
	for _, root := range roots {
		l.readers[root]++
	}
	expr.Walk(roots, func(e expr.Expr) {
		for _, arg := range e.Args() {
			l.readers[arg]++
		}
	})
	return l
}

func varies(e expr.Expr) bool { return e.Uses(expr.OnState) }

func (l *lowering) emit(s step) value {
	l.steps = append(l.steps, s)
	return value{row: l.inputs + len(l.steps) - 1}
}

// value computes e, unless that has been done.
func (l *lowering) value(e expr.Expr) value {
	v, done := l.values[e]
	switch {
	case done:
		return v
	case !varies(e):
		return value{uniform: e}
	case e.Op() == expr.OpState:
		return value{row: e.Index()}
	case e.Op() == expr.OpPow && !varies(e.Arg(1)):
		v = l.value(powerByLogs(e.Arg(0), e.Arg(1)))
	case isHyperbolic(e.Op()):
		v = l.value(hyperbolicByExp(e.Op(), e.Arg(0)))
	case isArithmetic(e):
		s := sum{constant: expr.Zero}
		l.expand(&s, e, expr.One)
		v = l.total(s)
	default:
		op, hasKernel := opcodes[e.Op()]
		if !hasKernel {
			op = opCall
		}
		v = l.emit(step{op: op, function: e.Op(), args: l.all(e.Args()...)})
	}
	l.values[e] = v
	return v
}

func (l *lowering) all(formulas ...expr.Expr) []value {
	return lists.Convert(formulas, l.value)
}

// powerByLogs is base^exponent as ±exp(exponent × ln |base|), which has kernels.
func powerByLogs(base, exponent expr.Expr) expr.Expr {
	size := expr.Apply(expr.OpExp, expr.Mul(exponent, expr.Apply(expr.OpLog, expr.Abs(base))))
	sign := expr.If(expr.Apply(expr.OpLess, base, expr.Zero), expr.Pow(expr.Const(-1), exponent), expr.One)
	return expr.If(exponent, expr.Mul(sign, size), expr.One)
}
