package xpp

import "cmp"

// parts is a formula that is linear in the wiener variables: each one's
// coefficient, and under nil the rest. A part that is 0 is left out.
type parts map[*symbol]*node

// splitter turns x' = f + g w into dx = f dt + g dW.
type splitter struct {
	file *file
	err  error
}

// splitNoise sets the parts of each noisy state. A noisy quantity that a state
// uses gives way to one quantity for each part; noisy functions are written out.
func (f *file) splitNoise() error {
	sp := splitter{file: f}
	for _, s := range f.symbols {
		switch {
		case s.role == roleAux && s.reads.delay:
			f.warn(s.at, "aux %s is left out: a column cannot read a delay", s.name)
		case s.role == roleAux && s.reads.draw:
			f.warn(s.at, "aux %s is left out: a column cannot make a draw", s.name)
		case s.reads == nil || !s.reads.noise:
		case s.role == roleState:
			s.parts = sp.split(s.formula)
		case s.role == roleAux:
			f.warn(s.at, "aux %s is left out: it contains white noise, which has no value at a point in time", s.name)
		}
	}
	return cmp.Or(f.overspent(), sp.err)
}

func (p parts) noisy() bool { return len(p) > 1 || len(p) == 1 && p[nil] == nil }

// each applies change to every part.
func (p parts) each(change func(*node) *node) parts {
	changed := parts{}
	for w, part := range p {
		changed[w] = change(part)
	}
	return changed
}

func (sp *splitter) fail(err error) parts {
	sp.err = cmp.Or(sp.err, err)
	return parts{}
}

func (sp *splitter) split(n *node) parts {
	if sp.err != nil || !sp.file.spend(n) {
		return parts{}
	}
	s := n.symbol
	definedNoisy := s != nil && s.role != roleState && s.reads != nil && s.reads.noise
	switch {
	case s != nil && s.role == roleWiener:
		return parts{s: number(1)}
	case n.kind == nameNode && definedNoisy:
		return sp.splitQuantity(s)
	}
	args, noisy := make([]parts, len(n.args)), definedNoisy
	for i, arg := range n.args {
		args[i] = sp.split(arg)
		noisy = noisy || args[i].noisy()
	}
	switch {
	case !noisy:
		return parts{nil: n}
	case s != nil:
		return sp.split(sp.file.inline(n))
	}
	if result := combine(n, args); result != nil {
		return result
	}
	return sp.fail(sp.file.refuse(n.at, "wiener noise inside "+n.name+" (noise must be added, times any coefficient)"))
}

func (sp *splitter) splitQuantity(s *symbol) parts {
	if s.parts == nil {
		own := sp.split(s.formula)
		s.parts = parts{}
		for _, w := range append([]*symbol{nil}, sp.file.withRole(roleWiener)...) {
			if own[w] == nil {
				continue
			}
			piece := &symbol{role: s.role, name: s.name, at: s.at, formula: own[w], reads: &reads{}}
			if w != nil {
				piece.name += "_" + w.name
			}
			s.parts[w], sp.file.symbols = reference(piece), append(sp.file.symbols, piece)
		}
	}
	return s.parts
}

// combine applies n's operation to parts, or returns nil if it is not linear in the noise.
func combine(n *node, args []parts) parts {
	negate := func(a *node) *node { return operator("-", a) }
	switch {
	case n.isOperator("-") && len(args) == 1:
		return args[0].each(negate)
	case n.isOperator("+", "-"):
		return merge(args[0], args[1], func(a, b *node) *node {
			switch {
			case b == nil:
				return a
			case a != nil:
				return n.withArgs(a, b)
			case n.name == "-":
				return negate(b)
			}
			return b
		})
	case n.isOperator("*") && !args[0].noisy():
		return args[1].each(func(b *node) *node { return times(n.args[0], b) })
	case n.isOperator("*") && !args[1].noisy():
		return args[0].each(func(a *node) *node { return times(a, n.args[1]) })
	case n.isOperator("/") && !args[1].noisy():
		return args[0].each(func(a *node) *node { return n.withArgs(a, n.args[1]) })
	case n.name == "if" && !args[0].noisy():
		return merge(args[1], args[2], func(a, b *node) *node { return n.withArgs(n.args[0], orZero(a), orZero(b)) })
	}
	return nil
}

// merge joins the parts of a and b, either of which may be nil.
func merge(a, b parts, join func(a, b *node) *node) parts {
	joined := parts{}
	for _, p := range []parts{a, b} {
		for w := range p {
			joined[w] = join(a[w], b[w])
		}
	}
	return joined
}

func times(a, b *node) *node {
	switch {
	case a.isNumber(1):
		return b
	case b.isNumber(1):
		return a
	}
	return operator("*", a, b)
}

func orZero(n *node) *node { return cmp.Or(n, number(0)) }
