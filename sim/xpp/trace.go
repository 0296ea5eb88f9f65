package xpp

// reads is what a formula depends on, through any definitions.
type reads struct {
	change             bool // t, or a variable of the file
	state              bool // of the translation, which may be a parameter of the file
	parameter          bool
	noise, draw, delay bool
	latest             *symbol // the last in the file of the quantities that it uses, directly or through functions
}

func (r *reads) varies() bool { return r.change || r.state || r.noise }

func (r *reads) add(other reads) {
	r.change, r.state, r.parameter = r.change || other.change, r.state || other.state, r.parameter || other.parameter
	r.noise, r.draw, r.delay = r.noise || other.noise, r.draw || other.draw, r.delay || other.delay
	if l := other.latest; l != nil && (r.latest == nil || l.at.line > r.latest.at.line) {
		r.latest = l
	}
}

// traceAll finds anew what each symbol reads. Until formulas change, traceFormula cannot fail after it.
func (f *file) traceAll() error {
	for _, s := range f.symbols {
		s.reads, s.tracing = nil, false
	}
	for _, s := range f.symbols {
		if err := f.trace(s); err != nil {
			return err
		}
	}
	return nil
}

// trace finds what s reads, and refuses a definition that needs itself.
func (f *file) trace(s *symbol) error {
	if s.formula == nil || s.reads != nil {
		return nil
	}
	if s.tracing {
		return f.errorAt(s.at, "%s is defined in terms of itself", s.name)
	}
	s.tracing = true
	r, err := f.traceFormula(s.formula)
	s.reads = &r
	return err
}

func (f *file) traceFormula(n *node) (reads, error) {
	var r reads
	switch s := n.symbol; {
	case s == nil:
		r.change, r.draw, r.delay = n.isTime(), n.isDraw(), n.calls("delay")
	case s.role == roleState:
		r.state, r.change = true, !s.wasParameter && !s.invented
	case s.formula == nil:
		r.noise, r.parameter = s.role == roleWiener, s.role == roleParameter
	default:
		if err := f.trace(s); err != nil {
			return r, err
		}
		r = *s.reads
		if s.role != roleFunction {
			r.latest = nil
		}
		if s.role == roleFixed && !s.invented {
			r.latest = s
		}
	}
	for _, arg := range n.args {
		inner, err := f.traceFormula(arg)
		if err != nil {
			return r, err
		}
		r.add(inner)
	}
	return r, nil
}

// checkOrder warns of the definitions that XPPAUT works out at another moment.
func (f *file) checkOrder() {
	for _, s := range f.symbols {
		switch {
		case s.invented:
		case s.role == roleFixed && s.reads.latest != nil && s.reads.latest.at.line > s.at.line:
			f.warn(s.at, "%s uses %s, which line %d defines later; XPPAUT takes its stale value, and here it has its current one",
				s.name, s.reads.latest.name, s.reads.latest.at.line)
		case s.role == roleDerived && s.reads.change:
			f.warn(s.at, "!%s depends on time or a variable; XPPAUT computes it once before a run, and here it follows them", s.name)
		}
	}
}
