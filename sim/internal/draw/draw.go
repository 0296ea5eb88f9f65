// Package draw describes the random numbers that a formula asks for, samples them
// (sampler.go) and averages over them (mean.go).
package draw

import "trophic/sim/internal/expr"

// Law is the distribution of a draw.
type Law uint8

// The laws. The leaf of a continuous one stands for its standard form, and that of a count for the count.
const (
	Normal      Law = iota // of mean 0 and variance 1
	Uniform                // on (0, 1)
	Exponential            // of mean 1
	Poisson
	Binomial
)

// Laws are the laws by the names that files call them.
var Laws = map[string]Law{"normal": Normal, "uniform": Uniform, "exponential": Exponential, "poisson": Poisson, "binomial": Binomial}

// Arity is the number of a law's arguments.
func (l Law) Arity() int {
	if l == Exponential || l == Poisson {
		return 1
	}
	return 2
}

// Draw is one written call. Its arguments may read earlier draws.
type Draw struct {
	Law  Law
	Args []expr.Expr
}

// Table lists a model's draws. Formulas read the k-th as Leaf(k).
type Table []Draw

// The leaves are inputs, numbered far above those of any other use.
const firstLeaf = 1 << 24

// Leaf stands for the k-th draw.
func Leaf(k int) expr.Expr { return expr.Input(firstLeaf + k) }

// IsLeaf reports whether e stands for a draw.
func IsLeaf(e expr.Expr) bool { return e.Op() == expr.OpInput && e.Index() >= firstLeaf }

// In reports whether any of the formulas reads a draw.
func In(formulas ...expr.Expr) bool { return expr.Find(IsLeaf, formulas...) != nil }

// Value is the formula of the k-th draw. It shows where the draw is surely 0, as binomial(x, p) is at x = 0.
func (t Table) Value(k int) expr.Expr {
	leaf, args := Leaf(k), t[k].Args
	switch t[k].Law {
	case Normal:
		return expr.Add(args[0], expr.Mul(args[1], leaf))
	case Uniform:
		return expr.Add(args[0], expr.Mul(expr.Sub(args[1], args[0]), leaf))
	case Exponential:
		return expr.Mul(args[0], leaf)
	}
	if t[k].Law == Binomial && args[1].Uses(expr.OnState) {
		return expr.If(t.centre(k), leaf, expr.Zero)
	}
	return expr.If(args[0], leaf, expr.Zero)
}

// Read lists in ascending order the draws that the formulas need, directly or through arguments.
func (t Table) Read(formulas ...expr.Expr) (read []int) {
	needed := make([]bool, len(t))
	var note func([]expr.Expr)
	note = func(formulas []expr.Expr) {
		for _, leaf := range expr.Find(IsLeaf, formulas...) {
			if k := leaf.Index() - firstLeaf; !needed[k] {
				needed[k] = true
				note(t[k].Args)
			}
		}
	}
	note(formulas)
	for k, is := range needed {
		if is {
			read = append(read, k)
		}
	}
	return read
}

// Rewrite has a change made to the arguments.
func (t Table) Rewrite(change func([]expr.Expr) []expr.Expr) (changed Table) {
	for _, d := range t {
		changed = append(changed, Draw{d.Law, change(d.Args)})
	}
	return changed
}
