package community

import (
	"slices"

	"trophic/sim/internal/algebra"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// bistable looks for long runs of all the members although some starts lose one of them.
func (s *Solver) bistable(members Set, ends []End) []*Community {
	marginal := slices.ContainsFunc(ends, func(e End) bool { return e.Members|e.Maybe == members })
	if e := s.equationsOn(members | s.environment); e != nil {
		if means, _ := e.slopes.Balance(e.b, members|s.environment); means == nil && marginal {
			return doubted(0, members, Neutral)
		}
		if s.balanced(members) == nil {
			return s.explosion(members)
		}
	}
	absorbed := false
	for _, e := range ends {
		if e.sure && len(s.ends(e.Members)) == 1 && len(s.communities(e.Members)) == 1 {
			if s.excluded(e.Community, members) != 0 {
				return nil
			}
		}
		absorbed = absorbed || s.absorbed(e.Community, members) != 0
	}
	f := s.faceOf(members)
	if absorbed && !f.isLine() {
		if s.hasWalls(f) || s.mayOutgrowNoise(f) {
			return doubted(members, 0, Unsettled)
		}
		return s.explosion(members)
	}
	if !f.isLine() && (s.alwaysDeclines(members) || marginal && s.decidesAlone(f, ends)) {
		return nil
	}
	result := s.search(f)
	s.visit(members).unsettled = result.doubt == Unsettled && !f.isLine()
	found := s.found(members, f, result, false)
	if absorbed {
		return slices.DeleteFunc(found, func(c *Community) bool { return c.endless == 0 && !c.still })
	}
	return found
}

func (s *Solver) explosion(members Set) []*Community {
	s.visit(members).permanent = true // that nothing else happens is proved only if they are bounded
	if s.explodes(members) {
		return []*Community{{Members: members, Doubt: Explosive, endless: members}}
	}
	return nil
}

// hasWalls reports whether a root in a face's noise may vanish away from 0, as √(p(1 − p)) does at fixation. Paths can end there too.
func (s *Solver) hasWalls(f *face) bool {
	noise := s.web.without(s.web.populations&^f.states, slices.Concat(system.Pick(s.web.equations.Noise, f.list)...)...)
	return slices.ContainsFunc(expr.FindOp(expr.OpSqrt, noise...), func(root expr.Expr) bool {
		return !algebra.NewProver(root.Arg(0), s.web.n).Signs(s.params, s.everywhere()).AtLeastZero()
	})
}

// absorbed lists the outsiders whose noise outweighs any growth while they are
// rare, as √x noise does. It carries them to 0 from any bounded state.
func (s *Solver) absorbed(c *Community, pool Set) (absorbed Set) {
	for i := range (pool &^ c.Members).All() {
		if s.web.sys.Kinds[i] == system.Absorbed && s.rateSign(c, i).Value < -hugeRate && s.faceOf(pool).noisyIn(i, s.params) {
			absorbed |= system.Only(i)
		}
	}
	return absorbed
}
