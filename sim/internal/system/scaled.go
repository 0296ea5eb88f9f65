package system

import (
	"math"

	"trophic/sim/internal/expr"
)

// Scaled is Mantissa × exp(Scale), a formula whose value may be far below the smallest float.
type Scaled struct{ Mantissa, Scale expr.Expr }

const (
	// The scale of 0 in a sum: below any other, yet finite.
	scaleOfZero = -1e200
	// Below this, eᵘ − 1 and the like are taken from three terms of their series, which are right to rounding.
	seriesBelow = 1e-5
)

// Over is the value divided by exp(scale). The quotient of the two scales is cut off at exp(limit).
func (s Scaled) Over(scale expr.Expr, limit float64) expr.Expr {
	if s.Scale == scale {
		return s.Mantissa
	}
	return expr.Mul(s.Mantissa, expr.Apply(expr.OpExp, expr.Apply(expr.OpMin, expr.Sub(s.Scale, scale), expr.Const(limit))))
}

// Value is the plain formula, which may underflow.
func (s Scaled) Value() expr.Expr { return s.Over(expr.Zero, math.Floor(math.Log(math.MaxFloat64))) }

// Scale rewrites formulas for leaves that are given with scales, so that products and ratios keep their digits.
func Scale(formulas []expr.Expr, leaves map[expr.Expr]Scaled) []Scaled {
	return scale(formulas, leaves, false)
}

// ScaleExponentials is Scale that also takes eᵘ as a scale, since one step of a map can be a factor of e⁻¹⁰⁰⁰.
func ScaleExponentials(formulas []expr.Expr, leaves map[expr.Expr]Scaled) []Scaled {
	return scale(formulas, leaves, true)
}

func scale(formulas []expr.Expr, leaves map[expr.Expr]Scaled, exponentials bool) []Scaled {
	done := scaling{}
	expr.Walk(formulas, func(e expr.Expr) {
		if leaf, ok := leaves[e]; ok {
			done[e] = leaf
		} else if exponentials && e.Op() == expr.OpExp {
			done[e] = Scaled{expr.One, done[e.Arg(0)].Value()}
		} else {
			done[e] = done.apply(e)
		}
	})
	results := make([]Scaled, len(formulas))
	for i, e := range formulas {
		results[i] = done[e]
	}
	return results
}

type scaling map[expr.Expr]Scaled

func (done scaling) apply(e expr.Expr) Scaled {
	op := e.Op()
	if op.Arity() == 0 {
		return Scaled{e, expr.Zero}
	}
	if u, sign, square, cube := done.series(e); u.Scale.Valid() && u.Scale != expr.Zero {
		x := u.Value()
		small := expr.Apply(expr.OpLess, expr.Abs(x), expr.Const(seriesBelow))
		ratio := expr.Add(expr.Const(sign), expr.Mul(x, expr.Add(expr.Const(sign*square), expr.Mul(x, expr.Const(sign*cube)))))
		return Scaled{expr.If(small, expr.Mul(u.Mantissa, ratio), done.plain(e)), expr.If(small, u.Scale, expr.Zero)}
	}
	switch a, b := done[e.Arg(0)], done[e.Arg(1)]; op {
	case expr.OpNeg, expr.OpAbs:
		return Scaled{expr.Apply(op, a.Mantissa), a.Scale}
	case expr.OpMul:
		return Scaled{expr.Mul(a.Mantissa, b.Mantissa), expr.Add(a.Scale, b.Scale)}
	case expr.OpDiv:
		return Scaled{expr.Div(a.Mantissa, b.Mantissa), expr.Sub(a.Scale, b.Scale)}
	case expr.OpSqrt:
		return Scaled{expr.Apply(op, a.Mantissa), expr.Mul(expr.Const(0.5), a.Scale)}
	case expr.OpPow:
		return Scaled{expr.Pow(a.Mantissa, b.Value()), expr.Mul(b.Value(), a.Scale)}
	case expr.OpLog:
		return Scaled{expr.Add(expr.Apply(op, a.Mantissa), a.Scale), expr.Zero}
	case expr.OpAdd, expr.OpSub:
		x, y, scale := align(a, b)
		return Scaled{expr.Apply(op, x, y), scale}
	case expr.OpLess, expr.OpLessEq, expr.OpEqual:
		x, y, _ := align(a, b)
		return Scaled{expr.Apply(op, x, y), expr.Zero}
	case expr.OpMin, expr.OpMax:
		x, y, _ := align(a, b)
		if a.Scale == b.Scale {
			return Scaled{expr.Apply(op, x, y), a.Scale}
		}
		if op == expr.OpMax {
			x, y = y, x
		}
		return choose(expr.Apply(expr.OpLess, x, y), a, b)
	case expr.OpIf:
		return choose(a.Mantissa, b, done[e.Arg(2)])
	}
	return Scaled{done.plain(e), expr.Zero}
}

// plain applies e's operation to the values of its arguments.
func (done scaling) plain(e expr.Expr) expr.Expr {
	args := e.Args()
	for i, arg := range args {
		args[i] = done[arg].Value()
	}
	return expr.Apply(e.Op(), args...)
}

// series finds u such that e = sign × u (1 + square × u + cube × u² + …), if e is a function that vanishes with it.
func (done scaling) series(e expr.Expr) (u Scaled, sign, square, cube float64) {
	switch a, b, op := e.Arg(0), e.Arg(1), e.Op(); {
	case op == expr.OpSub && a == expr.One && b.Op() == expr.OpExp:
		return done[b.Arg(0)], -1, 1.0 / 2, 1.0 / 6
	case op == expr.OpSub && b == expr.One && a.Op() == expr.OpExp:
		return done[a.Arg(0)], 1, 1.0 / 2, 1.0 / 6
	case op == expr.OpLog && a.Op() == expr.OpAdd && a.Arg(0) == expr.One:
		return done[a.Arg(1)], 1, -1.0 / 2, 1.0 / 3
	case op == expr.OpLog && a.Op() == expr.OpAdd && a.Arg(1) == expr.One:
		return done[a.Arg(0)], 1, -1.0 / 2, 1.0 / 3
	case op == expr.OpTanh || op == expr.OpAtan:
		return done[a], 1, 0, -1.0 / 3
	case op == expr.OpSin:
		return done[a], 1, 0, -1.0 / 6
	}
	return Scaled{}, 0, 0, 0
}

func choose(condition expr.Expr, a, b Scaled) Scaled {
	scale := a.Scale
	if b.Scale != scale {
		scale = expr.If(condition, a.Scale, b.Scale)
	}
	return Scaled{expr.If(condition, a.Mantissa, b.Mantissa), scale}
}

// align gives two mantissas on the larger of their scales.
func align(a, b Scaled) (x, y, scale expr.Expr) {
	if a.Scale == b.Scale {
		return a.Mantissa, b.Mantissa, a.Scale
	}
	first, second := expr.If(a.Mantissa, a.Scale, expr.Const(scaleOfZero)), expr.If(b.Mantissa, b.Scale, expr.Const(scaleOfZero))
	scale = expr.Apply(expr.OpMax, first, second)
	shifted := func(mantissa, own expr.Expr) expr.Expr {
		return expr.Mul(mantissa, expr.Apply(expr.OpExp, expr.Sub(own, scale)))
	}
	return shifted(a.Mantissa, first), shifted(b.Mantissa, second), scale
}
