package community

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trophic/sim/analyze/internal/memo"
	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// eigenvalueHandles are the traits of a linearisation whose exponent is a root of its characteristic equation.
const eigenvalueHandles = system.Switched | system.Discrete | system.Delayed

func (l *linearisation) compileSlopes() {
	p, members := l.equations, l.group.List()
	var slopes []expr.Expr
	for _, i := range members {
		for _, j := range members {
			slopes = append(slopes, expr.Diff(p.Drift[i], expr.State(j)))
		}
	}
	for k, d := range p.Delays {
		if column := slices.Index(members, d.State); column >= 0 {
			l.delays, slopes = append(l.delays, column), append(slopes, d.Lag)
			for _, i := range members {
				slopes = append(slopes, expr.Diff(p.Drift[i], expr.Past(k)))
			}
		}
	}
	l.slopes = memo.Compile(p.Present(slopes)...)
}

// eigenvalue is the exponent of a linearisation among residents that rest at a point.
func (s *Solver) eigenvalue(l *linearisation, point []float64) number.Number {
	machine, at, n := l.slopes.Borrow(s.params), slices.Clone(point), l.group.Len()
	defer l.slopes.Return(machine)
	for i := range l.group.All() {
		at[i] = 1
	}
	out := machine.Eval(0, at, nil)
	present := mat.NewDense(n, n, out[:n*n])
	switch isMap := l.equations.IsMap(); {
	case l.delays != nil && isMap:
		return number.Unknown()
	case l.delays != nil:
		return rightmostRoot(present, l.delays, out[n*n:])
	case isMap:
		// The drift is the change in a step, and the spectral radius of a matrix without negative entries is an eigenvalue.
		top := number.TopEigenvalue(present)
		radius := max(1+top.Value, 0)
		return number.Number{Value: math.Log(radius), Slack: top.Slack / max(radius, top.Slack), Method: top.Method}
	}
	return number.TopEigenvalue(present)
}

// rightmostRoot solves λ = top eigenvalue of A + Σ Bₖ exp(−λτₖ). Where members only feed each other, the
// right side falls as λ rises, and that real root is the rightmost (Smith, "Monotone dynamical systems").
// Each delay has its column of B, and in numbers its lag and that column's entries.
func rightmostRoot(present *mat.Dense, columns []int, numbers []float64) number.Number {
	n, _ := present.Dims()
	for k, slope := range present.RawMatrix().Data {
		if k/n != k%n && slope < 0 {
			return number.Unknown()
		}
	}
	top := func(root float64) number.Number {
		const largest = 600 // an exponent that leaves room below overflow
		a := mat.DenseCopyOf(present)
		for k, column := range columns {
			delay := numbers[k*(n+1):][:n+1]
			for row, slope := range delay[1:] {
				a.Set(row, column, a.At(row, column)+slope*math.Exp(min(-root*delay[0], largest)))
			}
		}
		return number.TopEigenvalue(a)
	}
	rate := top(0) // the root lies between this and 0
	if !rate.Known() || slices.Min(numbers) < 0 {
		return number.Unknown()
	}
	rate.Value, _ = number.Bisect(min(rate.Value, 0), max(rate.Value, 0), func(root float64) bool { return !(top(root).Value < root) })
	return rate
}
