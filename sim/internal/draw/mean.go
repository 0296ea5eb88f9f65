package draw

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"

	"trophic/sim/internal/expr"
)

const (
	// Gauss's rule with so many nodes has the mean of exp(3Z) to rounding.
	nodes = 32
	// Each draw that needs the rule multiplies a formula's length by the nodes.
	mostCurved = 2
)

// centre is the mean of the k-th leaf, given the earlier ones.
func (t Table) centre(k int) expr.Expr {
	switch args := t[k].Args; t[k].Law {
	case Normal:
		return expr.Zero
	case Uniform:
		return expr.Const(0.5)
	case Exponential:
		return expr.One
	case Poisson:
		return args[0]
	default:
		return expr.Mul(args[0], args[1])
	}
}

// AtMeans has each draw in the formulas replaced by its mean.
func (t Table) AtMeans(formulas []expr.Expr) []expr.Expr {
	for _, k := range slices.Backward(t.Read(formulas...)) {
		means := map[expr.Expr]expr.Expr{Leaf(k): t.centre(k)}
		if t[k].Law >= Poisson {
			means[t.Value(k)] = t.centre(k) // whose slope at 0 the test for a sure 0 would hide
		}
		formulas = expr.Replace(formulas, means)
	}
	return formulas
}

// Mean is the expectation of e over its draws: exact where e is linear in a draw or has few outcomes, and by Gauss's
// rule where it is smooth in a continuous one. It fails for any other kink or discontinuity, or curve in a count.
func (t Table) Mean(e expr.Expr) (_ expr.Expr, ok bool) {
	curved := 0
	for _, k := range slices.Backward(t.Read(e)) {
		leaf := Leaf(k)
		rough := expr.Find(func(n expr.Expr) bool { return isRough(n, leaf) }, e) != nil
		if !rough && !expr.Diff(e, leaf).Contains(leaf) {
			e = e.With(leaf, t.centre(k))
			continue
		}
		curved++
		if curved > mostCurved {
			return e, false
		}
		if sum, ok := t.overOutcomes(e, k); ok {
			e = sum
			continue
		}
		if rough || t[k].Law >= Poisson {
			return e, false
		}
		sum := expr.Zero
		points, weights := t[k].Law.gauss()
		for j, point := range points {
			sum = expr.Add(sum, expr.Mul(expr.Const(weights[j]), e.With(leaf, expr.Const(point))))
		}
		e = sum
	}
	return e, true
}

// overOutcomes adds e up over the outcomes of the k-th draw, if it is a small binomial, or a uniform that is only held against one chance.
func (t Table) overOutcomes(e expr.Expr, k int) (sum expr.Expr, ok bool) {
	leaf, args := Leaf(k), t[k].Args
	// An outcome that cannot come adds nothing, even if it is infinite.
	weighed := func(chance, value expr.Expr) expr.Expr { return expr.If(chance, expr.Mul(chance, value), expr.Zero) }
	if t[k].Law == Binomial && args[0].Op() == expr.OpConst && args[0].Value() >= 0 && args[0].Value() <= nodes {
		trials := int(math.Round(args[0].Value()))
		sum = expr.Zero
		for j := range trials + 1 {
			chance := expr.Mul(expr.Pow(args[1], expr.Const(float64(j))), expr.Pow(expr.Sub(expr.One, args[1]), expr.Const(float64(trials-j))))
			sum = expr.Add(sum, weighed(expr.Mul(expr.Const(float64(combin.Binomial(trials, j))), chance), e.With(leaf, expr.Const(float64(j)))))
		}
		return sum, true
	}
	readers := expr.Find(func(n expr.Expr) bool { return slices.Contains(n.Args(), leaf) }, e)
	if t[k].Law != Uniform || len(readers) != 1 || readers[0].Op() != expr.OpLess && readers[0].Op() != expr.OpLessEq {
		return e, false
	}
	test, chance := readers[0], readers[0].Arg(1)
	if chance == leaf {
		chance = expr.Sub(expr.One, test.Arg(0))
	}
	chance = expr.Apply(expr.OpMax, expr.Zero, expr.Apply(expr.OpMin, chance, expr.One))
	return expr.Add(weighed(chance, e.With(test, expr.One)), weighed(expr.Sub(expr.One, chance), e.With(test, expr.Zero))), true
}

func isRough(e, leaf expr.Expr) bool {
	switch op := e.Op(); {
	case op == expr.OpIf:
		// If(m, count, 0) is the count itself, as Value writes it.
		return e.Arg(0).Contains(leaf) && (e.Arg(0) != e.Arg(1) || e.Arg(2) != expr.Zero)
	case op.IsDiscontinuous(), op == expr.OpEqual, op == expr.OpAbs, op == expr.OpMin, op == expr.OpMax:
		return e.Contains(leaf)
	}
	return false
}

// gauss is the quadrature rule of a continuous law.
func (l Law) gauss() (points, weights []float64) {
	points, weights = make([]float64, nodes), make([]float64, nodes)
	switch l {
	case Uniform:
		quad.Legendre{}.FixedLocations(points, weights, 0, 1)
	case Normal:
		quad.Hermite{}.FixedLocations(points, weights, math.Inf(-1), math.Inf(1))
		for j := range nodes {
			points[j], weights[j] = points[j]*math.Sqrt2, weights[j]/math.SqrtPi
		}
	default: // Laguerre's, by Golub and Welsch, "Calculation of Gauss quadrature rules"
		jacobi := mat.NewSymDense(nodes, nil)
		for j := range nodes {
			jacobi.SetSym(j, j, float64(2*j+1))
			if j > 0 {
				jacobi.SetSym(j-1, j, float64(j))
			}
		}
		var eigen mat.EigenSym
		var vectors mat.Dense
		eigen.Factorize(jacobi, true)
		eigen.Values(points)
		eigen.VectorsTo(&vectors)
		for j := range nodes {
			weights[j] = vectors.At(0, j) * vectors.At(0, j)
		}
	}
	return points, weights
}
