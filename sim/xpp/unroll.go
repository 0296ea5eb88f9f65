package xpp

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// counter is the name by which a sum's term reads its count.
const counter = "i'"

// unroller writes out sums and shifts. After the first error it does nothing more.
type unroller struct {
	file  *file
	steps int
	err   error
}

func (f *file) unroll() error {
	u := unroller{file: f}
	for _, root := range f.formulas() {
		*root.node = *u.formula(root.node, nil)
	}
	return u.err
}

func (u *unroller) fail(err error) *node {
	u.err = cmp.Or(u.err, err)
	return number(0)
}

// formula returns a copy of n without sums and shifts. count is nil outside a sum.
func (u *unroller) formula(n, count *node) *node {
	if count != nil {
		u.steps++
	}
	switch {
	case u.err != nil:
		return number(0)
	case u.steps > maxExpansion:
		return u.fail(u.file.errorAt(n.at, "the sums and shifts expand to more than %d operations", maxExpansion))
	case n.kind == nameNode && n.name == counter && count == nil:
		return u.fail(u.file.errorAt(n.at, "i' has a value only within sum(…)of(…)"))
	case n.kind == nameNode && n.name == counter:
		return number(count.value)
	case n.calls("sum"):
		return u.sum(n, count)
	case n.calls("if") && count != nil: // the branch that is not taken may shift past an array's end
		if condition := u.formula(n.args[0], count); !condition.has((*node).isNamed) {
			if u.file.valueAtStart(condition) != 0 {
				return u.formula(n.args[1], count)
			}
			return u.formula(n.args[2], count)
		}
	}
	c := n.mapArgs(func(arg *node) *node { return u.formula(arg, count) })
	switch {
	case c.calls("shift"):
		return u.shift(c, reference)
	case c.calls("del_shft"):
		return u.shift(c, func(s *symbol) *node { return builtinCall("delay", reference(s), c.args[2]).placed(c.at) })
	}
	return c
}

func (u *unroller) sum(n, count *node) *node {
	first, okFirst := u.whole(u.formula(n.args[0], count))
	last, okLast := u.whole(u.formula(n.args[1], count))
	switch {
	case !okFirst || !okLast:
		return u.fail(u.file.refuse(n.at, "a sum whose limits are not constant"))
	case last-first >= maxOperations:
		return u.fail(u.file.errorAt(n.at, "the sum has more than %d terms", maxOperations))
	case last < first:
		return number(0)
	}
	total := u.formula(n.args[2], number(float64(first)))
	for k := first + 1; k <= last; k++ {
		total = operator("+", total, u.formula(n.args[2], number(float64(k)))).placed(n.at)
	}
	return total
}

// whole is the value of a constant formula, without its fraction. The parameters that it reads lose their sliders.
func (u *unroller) whole(n *node) (int, bool) {
	r, _ := u.file.traceFormula(n) // every definition has been traced
	if r.varies() || r.draw || n.has(func(n *node) bool { return n.symbol != nil && n.symbol.role == roleArgument }) {
		return 0, false
	}
	u.freeze(n, map[*symbol]bool{})
	v := u.file.valueAtStart(n)
	return int(v), math.Abs(v) < math.MaxInt32
}

func (u *unroller) freeze(n *node, seen map[*symbol]bool) {
	for _, arg := range n.args {
		u.freeze(arg, seen)
	}
	s := n.symbol
	if s == nil || seen[s] {
		return
	}
	seen[s] = true
	if s.role == roleParameter {
		s.role = roleNumber
		u.file.warn(s.at, "%s has no slider, since it sets a sum's limit or a shift", s.name)
	} else if s.formula != nil {
		u.freeze(s.formula, seen)
	}
}

// shift picks the name that stands so many places after n's first argument, among those of its kind.
func (u *unroller) shift(n *node, use func(*symbol) *node) *node {
	base := n.args[0].symbol
	if n.args[0].kind != nameNode || base == nil || base.peers == nil {
		return u.fail(u.file.errorAt(n.at, "%s counts from the name of a variable, a fixed quantity or a parameter", n.name))
	}
	if k, ok := u.whole(n.args[1]); ok {
		k += base.rank
		if k >= 0 && k < len(base.peers) {
			return use(base.peers[k])
		}
		return u.fail(u.file.errorAt(n.at, "%s by %d from %s passes the end of the file's names of that kind", n.name, k-base.rank, base.name))
	}
	if n.args[1].has((*node).isDraw) {
		return u.fail(u.file.refuse(n.at, "a draw within a shift; give the draw a name"))
	}
	stem := func(s *symbol) string { return strings.TrimRightFunc(key(s.name), isDigit) }
	from, to := base.rank, base.rank+1
	for from > 0 && stem(base.peers[from-1]) == stem(base) {
		from--
	}
	for to < len(base.peers) && stem(base.peers[to]) == stem(base) {
		to++
	}
	u.steps += (to - from) * n.args[1].size()
	u.file.warn(n.at, "this shift varies, and here it keeps within %s to %s", base.peers[from].name, base.peers[to-1].name)
	return choose(n.args[1], base.peers[from:to], from-base.rank, use)
}

// choose picks a member by bisection. The first has the given index. As in XPPAUT, an index loses its fraction.
func choose(index *node, members []*symbol, first int, use func(*symbol) *node) *node {
	half := len(members) / 2
	if half == 0 {
		return use(members[0])
	}
	below := operator("<", index, number(float64(first+half)))
	if first+half <= 0 {
		below = operator("<=", index, number(float64(first+half-1)))
	}
	return builtinCall("if", below, choose(index, members[:half], first, use), choose(index, members[half:], first+half, use))
}

// rankPeers notes the order in which shift counts. XPPAUT keeps parameters, numbers and noises in one list.
func (f *file) rankPeers() {
	for _, kind := range [][]role{{roleState}, {roleFixed}, {roleParameter, roleNumber, roleWiener, roleDerived}} {
		peers := slices.DeleteFunc(slices.Clone(f.symbols), func(s *symbol) bool { return !slices.Contains(kind, s.role) })
		for i, s := range peers {
			s.peers, s.rank = peers, i
		}
	}
}
