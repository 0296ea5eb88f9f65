package community

import (
	"math"
	"slices"

	"trophic/sim/analyze/internal/growth"
	"trophic/sim/analyze/internal/memo"
	"trophic/sim/internal/algebra"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// countersOf gives the states that only add up an inflow, as cumulative cases do: no equation reads them.
func countersOf(sys *system.System) Set {
	type key struct{}
	return system.Cached(sys, key{}, func() (counters Set) {
		p := growth.Of(sys, 0)
		read := p.Reads(slices.Concat(p.Drift, slices.Concat(p.Noise...))...) | p.Steering()
		for _, v := range p.Events {
			for i, value := range v.Set {
				own := system.Only(i)
				if expr.Diff(value, expr.State(i)) != expr.One {
					own = 0
				}
				read |= (p.Reads(value) | system.Only(i)) &^ own
			}
		}
		for i := range (system.Every(len(sys.Names)) &^ read).All() {
			if !sys.KeepsSign(i) {
				counters |= system.Only(i)
			}
		}
		return counters
	})
}

// inflow is what a state gains on a face while it is at 0.
type inflow struct {
	formula expr.Expr
	prover  *algebra.Prover
	reads   Set
	kinked  bool // a threshold or a cap can shut it off over a whole region
}

func (f *face) inflow(i int) inflow {
	type key int
	return memo.Once(&f.cache, key(i), func() inflow {
		e, sure := f.restricted(0).Inflow(i)
		kink := func(n expr.Expr) bool {
			return system.IsSwitch(n) || n.Uses(expr.OnState) && slices.Contains([]expr.Op{expr.OpMin, expr.OpMax, expr.OpAbs}, n.Op())
		}
		if !sure {
			e = expr.Zero
		}
		return inflow{e, algebra.NewProver(e, f.web.n), system.StatesIn(e), !sure || expr.Find(kink, e) != nil}
	})
}

// sustained gives the non-negative states that are proved to last in a community: its members
// that nothing feeds, and those with an inflow that is positive wherever such states are.
func (s *Solver) sustained(c *Community) Set {
	f := s.faceOf(c.Members)
	lasting := c.Members | s.web.environment&s.web.nonNegative
	var fed Set
	for i := range lasting.All() {
		if s.setting.Space.Box[i].Lo <= 0 && !f.pinned.Has(i) && (s.web.environment.Has(i) || s.web.feeds(c.Members, i)) {
			fed |= system.Only(i)
		}
	}
	for i := range fed.All() {
		// Endless growth can dilute an inflow, or consume it, to nothing.
		if in := f.inflow(i); in.kinked || c.endless != 0 || in.prover.Signs(s.params, s.everywhere()) != algebra.Positive || s.mayBeSwamped(f, i) {
			lasting &^= system.Only(i)
		}
	}
	for range fed.Len() {
		for i := range (fed & lasting).All() {
			if f.inflow(i).reads&^lasting != 0 {
				lasting &^= system.Only(i)
			}
		}
	}
	return lasting | c.endless
}

// mayBeSwamped reports whether a fed state's losses grow with another that is no population and may have no bound, as a toxin that builds up.
func (s *Solver) mayBeSwamped(f *face, i int) bool {
	removers := system.StatesIn(expr.Diff(f.parts[i].whole, expr.State(i))) & s.web.environment &^ system.Only(i)
	return removers != 0 && !s.staysBounded(s.web.face(f.needsOf(f.parts[i].whole)|system.Only(i)))
}

// driesUp reports whether a state only decays once those that feed it have come to rest below its threshold.
func (s *Solver) driesUp(c *Community, i int) bool {
	f := s.faceOf(c.Members)
	in, loss := f.inflow(i), expr.Diff(f.parts[i].whole, expr.State(i))
	needs := f.needsOf(in.formula, loss)
	if needs.Has(i) || f.process.Acting(system.Only(i)) != nil || s.web.sys.Traits(s.params).Has(system.Random) {
		return false
	}
	point, ok := s.rest(c, needs)
	return ok && !system.TraitsOf(in.formula).Has(system.Forced) && s.meanAt(in.formula, point).Value == 0 && s.meanAt(loss, point).Negative()
}

// presence says whether a non-negative state lasts at an end, and whether that is in doubt.
func (s *Solver) presence(e End, i int) (in, maybe, pending bool) {
	in, maybe = (e.Members | s.web.environment).Has(i), e.Maybe.Has(i)
	if !in || maybe || s.web.sys.KeepsSign(i) && s.web.populations.Has(i) || s.web.counters.Has(i) || s.sustained(e.Community).Has(i) {
		return in, maybe, false
	}
	if e.Maybe != 0 && s.faceOf(e.Members | e.Maybe).parts[s.web.n+i].needs&e.Maybe != 0 {
		return in, true, e.pending
	}
	if s.driesUp(e.Community, i) {
		return false, false, false
	}
	mean := s.average(e.Community, s.web.n+i)
	if mean.Value > mean.Margin() || math.IsInf(mean.Value, 1) {
		return true, false, false
	}
	lost := mean.Known() && mean.Error == 0
	return !lost, !lost, mean.Pending
}
