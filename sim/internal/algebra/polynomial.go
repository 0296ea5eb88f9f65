// Package algebra multiplies formulas out, so that terms cancel exactly, and proves
// their signs over ranges of the states (sign.go).
package algebra

import (
	"cmp"
	"math"
	"slices"

	"trophic/sim/internal/expr"
)

// A product of more terms than this is left as it is, which can only lose a proof.
const mostTerms = 2048

// Typed decimals that should cancel, as 0.1 + 0.2 − 0.3 should, come within this share of their size.
const rounding = 1e-12

// Factor is a power of an atom: a state, or a part that cannot be multiplied out, such as exp(x) or a denominator.
type Factor struct {
	Atom  expr.Expr
	Power int
}

// Term is a coefficient, which reads only parameters, times factors in the order of their hashes.
type Term struct {
	Coefficient expr.Expr
	Factors     []Factor
}

// Polynomial is a sum of terms with distinct monomials.
type Polynomial []Term

// Monomial identifies the term's factors.
func (t Term) Monomial() (key uint64) {
	for _, f := range t.Factors {
		key += f.Atom.Hash() * uint64(f.Power)
	}
	return key
}

// Product is the term without its coefficient.
func (t Term) Product() expr.Expr {
	above, below := expr.One, expr.One
	for _, f := range t.Factors {
		if f.Power > 0 {
			above = expr.Mul(above, expr.Pow(f.Atom, expr.Const(float64(f.Power))))
		} else {
			below = expr.Mul(below, expr.Pow(f.Atom, expr.Const(float64(-f.Power))))
		}
	}
	return expr.Div(above, below)
}

// Power is that of an atom in the term.
func (t Term) Power(atom expr.Expr) int {
	for _, f := range t.Factors {
		if f.Atom == atom {
			return f.Power
		}
	}
	return 0
}

func (t Term) times(u Term) Term {
	all := slices.Concat(t.Factors, u.Factors)
	slices.SortFunc(all, func(a, b Factor) int { return cmp.Compare(a.Atom.Hash(), b.Atom.Hash()) })
	merged := all[:0]
	for _, f := range all {
		if last := len(merged) - 1; last >= 0 && merged[last].Atom == f.Atom {
			merged[last].Power += f.Power
		} else {
			merged = append(merged, f)
		}
	}
	return Term{expr.Mul(t.Coefficient, u.Coefficient), slices.DeleteFunc(merged, func(f Factor) bool { return f.Power == 0 })}
}

func power(atom expr.Expr, n int) Term { return Term{expr.One, []Factor{{atom, n}}} }

// collect adds up like terms.
func collect(terms []Term) Polynomial {
	var sum Polynomial
	places := map[uint64]int{}
	for _, t := range terms {
		if k, ok := places[t.Monomial()]; ok {
			sum[k].Coefficient = add(sum[k].Coefficient, t.Coefficient)
		} else {
			places[t.Monomial()], sum = len(sum), append(sum, t)
		}
	}
	return slices.DeleteFunc(sum, func(t Term) bool { return t.Coefficient == expr.Zero })
}

// add drops the rounding of numbers that cancel, which CompileCoefficients could no longer see.
func add(a, b expr.Expr) expr.Expr {
	sum := expr.Add(a, b)
	if sum.Op() == expr.OpConst && a.Op() == expr.OpConst && math.Abs(sum.Value()) < rounding*math.Abs(a.Value()) {
		return expr.Zero
	}
	return sum
}

// products lists each term of p times each of q.
func products(p, q []Term) (terms []Term) {
	for _, t := range p {
		for _, u := range q {
			terms = append(terms, t.times(u))
		}
	}
	return terms
}

// Expand multiplies e out. A choice by the states becomes its branches times atoms that are 0 or 1.
func Expand(e expr.Expr) Polynomial { return collect(newExpansion().of(e)) }

type expansion struct {
	done         map[expr.Expr][]Term
	wholeSeasons bool // a sum that reads only time is an atom
}

func newExpansion() expansion { return expansion{done: map[expr.Expr][]Term{}} }

func (x expansion) of(e expr.Expr) []Term {
	terms, ok := x.done[e]
	if !ok {
		terms = x.expand(e)
		if len(terms) > mostTerms {
			terms = []Term{power(e, 1)}
		}
		x.done[e] = terms
	}
	return terms
}

func (x expansion) expand(e expr.Expr) []Term {
	minus := []Term{{Coefficient: expr.Const(-1)}}
	switch a, b, op := e.Arg(0), e.Arg(1), e.Op(); {
	case e == expr.Zero:
		return nil
	case x.wholeSeasons && e.Uses(expr.OnTime) && !e.Uses(expr.OnState) && (op == expr.OpAdd || op == expr.OpSub):
		return []Term{power(e, 1)}
	case op == expr.OpAdd:
		return slices.Concat(x.of(a), x.of(b))
	case op == expr.OpSub:
		return slices.Concat(x.of(a), products(minus, x.of(b)))
	case op == expr.OpNeg:
		return products(minus, x.of(a))
	case op == expr.OpMul && len(x.of(a))*len(x.of(b)) <= mostTerms:
		return products(x.of(a), x.of(b))
	case op == expr.OpDiv:
		return products(x.of(a), []Term{x.inverse(b)})
	case !varies(e):
		return []Term{{Coefficient: e}}
	case op == expr.OpIf:
		return slices.Concat(products(indicator(a, expr.One, expr.Zero), x.of(b)), products(indicator(a, expr.Zero, expr.One), x.of(e.Arg(2))))
	}
	return []Term{power(e, 1)}
}

func varies(e expr.Expr) bool { return e.Uses(expr.OnState | expr.OnTime | expr.OnInput) }

func indicator(condition, then, otherwise expr.Expr) []Term {
	choice := expr.If(condition, then, otherwise)
	if !varies(choice) {
		return []Term{{Coefficient: choice}}
	}
	return []Term{power(choice, 1)}
}

func (x expansion) inverse(e expr.Expr) Term {
	if !varies(e) {
		return Term{Coefficient: expr.Div(expr.One, e)}
	}
	terms := collect(x.of(e))
	if len(terms) != 1 {
		return power(e, -1)
	}
	inverse := Term{Coefficient: expr.Div(expr.One, terms[0].Coefficient)}
	for _, f := range terms[0].Factors {
		inverse.Factors = append(inverse.Factors, Factor{f.Atom, -f.Power})
	}
	return inverse
}

// Numerator is p times the divisors, which clear all its negative powers. It fails if that takes too many terms.
func (p Polynomial) Numerator() (numerator Polynomial, divisors []expr.Expr, ok bool) {
	return newExpansion().numerator(p)
}

func (x expansion) numerator(p Polynomial) (numerator Polynomial, divisors []expr.Expr, ok bool) {
	const mostDivisors = 24 // nested fractions bring new ones
	for len(divisors) < mostDivisors && len(p) <= mostTerms {
		divisor := p.someDivisor()
		if !divisor.Valid() {
			return p, divisors, true
		}
		var terms []Term
		written := collect(x.of(divisor))
		for _, t := range p {
			if t.Power(divisor) < 0 {
				terms = append(terms, t.times(power(divisor, 1)))
			} else {
				terms = append(terms, products([]Term{t}, written)...)
			}
		}
		p, divisors = collect(terms), append(divisors, divisor)
	}
	return nil, nil, false
}

func (p Polynomial) someDivisor() expr.Expr {
	for _, t := range p {
		for _, f := range t.Factors {
			if f.Power < 0 {
				return f.Atom
			}
		}
	}
	return expr.Expr{}
}

// Reduced is p as a formula, divided by the highest power of x that is a factor of every term.
func (p Polynomial) Reduced(x expr.Expr) expr.Expr {
	common, sum := math.MaxInt, expr.Zero
	for _, t := range p {
		common = min(common, t.Power(x))
	}
	for _, t := range p {
		sum = expr.Add(sum, expr.Mul(t.Coefficient, t.times(power(x, -common)).Product()))
	}
	return sum
}

// Coefficients computes the coefficients of terms. One that has cancelled to its rounding is 0.
type Coefficients struct{ program *expr.Program }

// CompileCoefficients prepares those of the terms.
func CompileCoefficients(terms []Term) Coefficients {
	outputs := make([]expr.Expr, len(terms))
	for k, t := range terms {
		outputs[k] = t.Coefficient
		if expr.Find(isSum, t.Coefficient) != nil {
			size := expr.Size(t.Coefficient)
			outputs[k] = expr.If(expr.Apply(expr.OpLess, expr.Abs(t.Coefficient), expr.Mul(expr.Const(rounding), size)), expr.Zero, t.Coefficient)
		}
	}
	return Coefficients{expr.Compile(outputs...)}
}

func isSum(e expr.Expr) bool { return e.Op() == expr.OpAdd || e.Op() == expr.OpSub }

// At gives the coefficients, in a new slice.
func (c Coefficients) At(params []float64) []float64 {
	return c.program.Machine(params).Eval(0, nil, nil)
}
