package xpp

// spend counts an operation that is written out, and reports whether more may be.
func (f *file) spend(n *node) bool {
	f.spent++
	if f.spent <= maxExpansion+1 && n.at.line > 0 {
		f.spentAt = n.at
	}
	return f.spent <= maxExpansion
}

func (f *file) overspent() error {
	if f.spent <= maxExpansion {
		return nil
	}
	return f.errorAt(f.spentAt, "the formulas expand to more than %d operations", maxExpansion)
}

// inline returns a copy of the body of the function that is called, with the call's values for its arguments.
func (f *file) inline(call *node) *node {
	var clone, substitute func(*node) *node
	clone = func(n *node) *node {
		if !f.spend(n) {
			return number(0)
		}
		return n.mapArgs(clone)
	}
	substitute = func(n *node) *node {
		for i, arg := range call.symbol.args {
			if n.symbol == arg {
				return clone(call.args[i])
			}
		}
		if !f.spend(n) {
			return number(0)
		}
		return n.mapArgs(substitute)
	}
	return substitute(call.symbol.formula)
}
