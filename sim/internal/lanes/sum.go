package lanes

import (
	"slices"

	"trophic/sim/internal/expr"
)

// A longer sum is added up as it goes, so that its terms need not all be kept.
const mostOpenTerms = 13

// sum is constant + Σ weight × factor, where only the factors differ between lanes.
// In this form, (r − ax − by)h + l takes one instruction and not six.
type sum struct {
	constant expr.Expr
	terms    []term
}

type term struct{ weight, factor expr.Expr }

func isArithmetic(e expr.Expr) bool {
	switch e.Op() {
	case expr.OpAdd, expr.OpSub, expr.OpNeg, expr.OpMul:
		return true
	case expr.OpDiv:
		return !varies(e.Arg(1))
	}
	return false
}

// isMultiple reports whether e is one varying formula times a uniform.
func isMultiple(e expr.Expr) bool {
	return e.Op() == expr.OpNeg || (e.Op() == expr.OpMul || e.Op() == expr.OpDiv) && isArithmetic(e) && varies(e.Arg(0)) != varies(e.Arg(1))
}

// peel writes e as weight × factor, with all that it can in the weight.
func (l *lowering) peel(e expr.Expr) term {
	t := term{expr.One, e}
	for isMultiple(t.factor) {
		inner := unwrap(t.factor)
		if l.readers[t.factor] > 1 && l.isPrivate(inner.factor) {
			break // the multiple costs nothing, and its readers can share it
		}
		t = term{expr.Mul(t.weight, inner.weight), inner.factor}
	}
	return t
}

// unwrap splits a multiple.
func unwrap(e expr.Expr) term {
	switch a, b := e.Arg(0), e.Arg(1); {
	case e.Op() == expr.OpNeg:
		return term{expr.Const(-1), a}
	case e.Op() == expr.OpDiv:
		return term{expr.Div(expr.One, b), a}
	case varies(a):
		return term{b, a}
	default:
		return term{a, b}
	}
}

// isPrivate reports whether e is arithmetic that has one reader, and so can be
// merged into that reader with no work done twice.
func (l *lowering) isPrivate(e expr.Expr) bool {
	_, done := l.values[e]
	return !done && l.readers[e] <= 1 && isArithmetic(e)
}

// expand adds weight × e to s, opening the arithmetic at e's root.
func (l *lowering) expand(s *sum, e, weight expr.Expr) {
	switch a, b := e.Arg(0), e.Arg(1); {
	case isMultiple(e):
		t := unwrap(e)
		l.collect(s, t.factor, expr.Mul(weight, t.weight))
	case e.Op() == expr.OpAdd:
		l.collect(s, a, weight)
		l.collect(s, b, weight)
	case e.Op() == expr.OpSub:
		l.collect(s, a, weight)
		l.collect(s, b, expr.Neg(weight))
	default:
		left, right := l.peel(a), l.peel(b)
		l.value(left.factor)
		l.value(right.factor)
		s.add(expr.Mul(weight, expr.Mul(left.weight, right.weight)), expr.Mul(left.factor, right.factor))
	}
}

// collect adds weight × e to s.
func (l *lowering) collect(s *sum, e, weight expr.Expr) {
	if !varies(e) {
		s.constant = expr.Add(s.constant, expr.Mul(weight, e))
		return
	}
	t := l.peel(e)
	shared := t.factor != e && l.readers[e] > 1
	weight = expr.Mul(weight, t.weight)
	if l.isPrivate(t.factor) && !shared {
		l.expand(s, t.factor, weight)
	} else {
		l.value(t.factor)
		s.add(weight, t.factor)
	}
	if len(s.terms) >= mostOpenTerms {
		subtotal := expr.Input(len(l.values)) // a name that nothing else has
		l.values[subtotal] = l.total(*s)
		*s = sum{expr.Zero, []term{{expr.One, subtotal}}}
	}
}

func (s *sum) add(weight, factor expr.Expr) {
	if i := slices.IndexFunc(s.terms, func(t term) bool { return t.factor == factor }); i >= 0 {
		s.terms[i].weight = expr.Add(s.terms[i].weight, weight)
		return
	}
	s.terms = append(s.terms, term{weight, factor})
}

// total emits the steps that add up s. A factor either has a value already, or is a
// product of two that have.
func (l *lowering) total(s sum) value {
	total := value{uniform: s.constant}
	var weighted, products []term
	for _, t := range s.terms {
		_, done := l.values[t.factor]
		pending := !done && t.factor.Op() == expr.OpMul
		switch {
		case pending && (t.weight == expr.One || t.weight == expr.Const(-1)):
			products = append(products, t)
			continue
		case pending:
			l.values[t.factor] = l.emit(step{op: opMul, args: l.all(t.factor.Args()...)})
		}
		if t.weight == expr.One && total.uniform == expr.Zero {
			total = l.value(t.factor)
		} else {
			weighted = append(weighted, t)
		}
	}
	for terms := range slices.Chunk(weighted, mostWeights) {
		combine := step{op: opCombine1 + opcode(len(terms)-1), args: []value{total}}
		for _, t := range terms {
			combine.args, combine.weights = append(combine.args, l.value(t.factor)), append(combine.weights, t.weight)
		}
		total = l.emit(combine)
	}
	for _, t := range products {
		total = l.addProduct(total, t)
	}
	return total
}

func (l *lowering) addProduct(total value, t term) value {
	args := l.all(t.factor.Args()...)
	switch {
	case t.weight != expr.One:
		return l.emit(step{op: opMulSub, args: append(args, total)})
	case total.uniform != expr.Zero:
		return l.emit(step{op: opMulAdd, args: append(args, total)})
	}
	return l.emit(step{op: opMul, args: args})
}
