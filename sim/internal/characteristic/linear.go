// Package characteristic finds the exponents of linear equations with delays,
// x′ = A x + Σₖ Bₖ x(t − τₖ): the roots λ of det(λI − A − Σₖ Bₖ exp(−λτₖ)).
package characteristic

import (
	"math"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// Linear is such a system. Its square matrices are by rows.
type Linear struct {
	Now   []float64
	Terms []Term
}

// Term is B x(t − Lag).
type Term struct {
	Lag    float64
	Matrix []float64
}

func (l Linear) size() int { return int(math.Round(math.Sqrt(float64(len(l.Now))))) }

// Convert has a change made to every matrix, such as one of coordinates.
func (l Linear) Convert(change func(matrix []float64) []float64) Linear {
	changed := Linear{Now: change(l.Now)}
	for _, term := range l.Terms {
		changed.Terms = append(changed.Terms, Term{term.Lag, change(term.Matrix)})
	}
	return changed
}

// Block is the system among some of the states.
func (l Linear) Block(states []int) Linear {
	n := l.size()
	return l.Convert(func(matrix []float64) (block []float64) {
		for _, i := range states {
			block = append(block, system.Pick(matrix[i*n:], states)...)
		}
		return block
	})
}

// Obstacle says, in a sentence, why the equilibria of a system with delays are not those that its
// equations at rest have, or cannot be linearised. It is empty if nothing is in the way.
func Obstacle(sys *system.System, params, start []float64) string {
	switch quiet := sys.Quiet(); {
	case sys.Delays == nil:
	case sys.Traits(params).Has(system.Switched):
		return "Equilibria are not sought in a model with both delays and switches."
	case len(quiet.AtRest().Totals(params, start)) > len(quiet.Totals(params, start)):
		return "Equilibria are not sought, since they depend on the history: a total is conserved only with what the delays hold."
	}
	return ""
}

// Linearise gives the skeleton's linearisation about an equilibrium. A lag that reads states is taken at its
// value there (Cooke and Huang, "On the problem of linearization for state-dependent delay differential
// equations"). What changes with time is NaN, and so is everything on a kink.
func Linearise(sys *system.System, params, point []float64) Linear {
	const onKink = 1e-9 // of its terms
	type key struct{}
	n, m := len(point), len(sys.Delays)
	out := system.Cached(sys, key{}, func() *expr.Program { return slopes(sys) }).Machine(params).Eval(0, point, nil)
	l := Linear{Now: out[:n*n]}
	for k, d := range sys.Delays {
		column := out[n*n+k*(n+1):]
		term := Term{column[n], make([]float64, n*n)}
		for i, slope := range column[:n] {
			term.Matrix[i*n+d.State] = slope
		}
		l.Terms = append(l.Terms, term)
	}
	for kink := range slices.Chunk(out[n*n+m*(n+1):], 2) {
		if math.Abs(kink[0]) <= onKink*kink[1] {
			l.Now = slices.Repeat([]float64{math.NaN()}, n*n)
		}
	}
	return l
}

// slopes computes the Jacobian, then each delay's column and lag, then each kink's level and the size of its terms.
func slopes(sys *system.System) *expr.Program {
	var outputs []expr.Expr
	for _, rate := range sys.Skeleton {
		for j := range sys.Names {
			outputs = append(outputs, expr.Diff(rate, expr.State(j)))
		}
	}
	for k, d := range sys.Delays {
		for _, rate := range sys.Skeleton {
			outputs = append(outputs, expr.Diff(rate, expr.Past(k)))
		}
		outputs = append(outputs, d.Lag)
	}
	for k, e := range outputs {
		if e.Uses(expr.OnTime) {
			outputs[k] = expr.Const(math.NaN())
		}
	}
	for _, e := range expr.Find(func(e expr.Expr) bool { return e.Uses(expr.OnPast) }, sys.Skeleton...) {
		if op := e.Op(); op == expr.OpAbs {
			outputs = append(outputs, e.Arg(0), expr.Size(e.Arg(0)))
		} else if op == expr.OpMin || op == expr.OpMax {
			level := expr.Sub(e.Arg(0), e.Arg(1))
			outputs = append(outputs, level, expr.Size(level))
		}
	}
	return expr.Compile(sys.Present(outputs)...)
}
