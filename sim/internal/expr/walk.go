package expr

import "trophic/sim/internal/lists"

// Walk visits each distinct node of the formulas once, arguments first.
func Walk(formulas []Expr, visit func(Expr)) {
	seen := map[Expr]bool{}
	var walk func(Expr)
	walk = func(e Expr) {
		if seen[e] {
			return
		}
		seen[e] = true
		for i := range e.Op().Arity() {
			walk(e.Arg(i))
		}
		visit(e)
	}
	for _, e := range formulas {
		walk(e)
	}
}

// Find lists the nodes of the formulas that pass a test, in the order of Walk.
func Find(test func(Expr) bool, formulas ...Expr) (found []Expr) {
	Walk(formulas, func(e Expr) {
		if test(e) {
			found = append(found, e)
		}
	})
	return found
}

// FindOp lists the nodes of the formulas that are of one kind, in the order of Walk.
func FindOp(op Op, formulas ...Expr) []Expr {
	return Find(func(e Expr) bool { return e.Op() == op }, formulas...)
}

// Rewrite applies a rule to every operation, after it has been applied to the arguments.
func Rewrite(formulas []Expr, rule func(Expr) Expr) []Expr {
	done := map[Expr]Expr{}
	for _, e := range Find(func(e Expr) bool { return e.Op().Arity() > 0 }, formulas...) {
		done[e] = rule(Apply(e.Op(), Replace(e.Args(), done)...))
	}
	return Replace(formulas, done)
}

// Replace substitutes for any nodes, all at once, and simplifies. What it puts
// in is not searched again.
func Replace(formulas []Expr, with map[Expr]Expr) []Expr {
	done := map[Expr]Expr{}
	var replace func(Expr) Expr
	replace = func(e Expr) Expr {
		if result, ok := with[e]; ok {
			return result
		}
		if result, ok := done[e]; ok {
			return result
		}
		result := e
		if args := e.Args(); len(args) > 0 {
			for i := range args {
				args[i] = replace(args[i])
			}
			result = Apply(e.Op(), args...)
		}
		done[e] = result
		return result
	}
	return lists.Convert(formulas, replace)
}

// With is e with value in place of the node old.
func (e Expr) With(old, value Expr) Expr {
	return Replace([]Expr{e}, map[Expr]Expr{old: value})[0]
}

// Contains reports whether part is a node of e.
func (e Expr) Contains(part Expr) bool {
	return e.mayRead(part) && Find(func(n Expr) bool { return n == part }, e) != nil
}

// Size is what e would be if no terms cancelled: the scale of its rounding error.
func Size(e Expr) Expr {
	sizes := map[Expr]Expr{}
	Walk([]Expr{e}, func(n Expr) {
		a, b := sizes[n.Arg(0)], sizes[n.Arg(1)]
		switch n.Op() {
		case OpAdd, OpSub:
			sizes[n] = Add(a, b)
		case OpMul:
			sizes[n] = Mul(a, b)
		case OpDiv:
			sizes[n] = Div(a, Abs(n.Arg(1)))
		case OpNeg:
			sizes[n] = a
		default:
			sizes[n] = Abs(n)
		}
	})
	return sizes[e]
}
