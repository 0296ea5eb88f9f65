package community

import (
	"slices"

	"trophic/sim/analyze/internal/number"
	"trophic/sim/internal/system"
)

// equations are a solvable face's growth rates as b + Ax.
type equations struct {
	*linear
	face *face
	b    []number.Number // by state
}

// equationsOn returns equations that hold on the given states, or nil. Those of
// the whole web serve for every face, if there are such.
func (s *Solver) equationsOn(states Set) *equations {
	if s.whole != nil {
		return s.whole
	}
	e, ok := s.equations[states]
	if !ok {
		e = s.newEquations(s.web.face(states))
		s.equations[states] = e
	}
	return e
}

func (s *Solver) newEquations(f *face) *equations {
	if f.states&s.web.populations&^f.logged != 0 || f.gaps != nil {
		return nil
	}
	l := s.linear(f)
	if !l.solvable {
		return nil
	}
	e := &equations{l, f, make([]number.Number, s.web.n)}
	for _, i := range f.list {
		e.b[i] = f.parts[i].fixed.Mean(s.params).Plus(1, l.offsets[i])
		if !e.b[i].Known() && !f.process.IsPlain() {
			return nil
		}
	}
	return e
}

// linearAverage is the long-run mean of the affine formula k, given those of the states.
func (s *Solver) linearAverage(e *equations, k int, states Set, means []number.Number) number.Number {
	if k < s.web.n && e.face.states.Has(k) {
		return e.slopes.Growth(k, e.b[k], states, means)
	}
	return e.slopes.Growth(k, e.face.parts[k].fixed.Mean(s.params).Plus(1, e.offsets[k]), states, means)
}

// saturated is the one end of a face whose matrix is dissipative, or nil.
func (s *Solver) saturated(pool Set) *Community {
	e := s.equationsOn(pool | s.environment)
	if e == nil || !e.dissipative {
		return nil
	}
	b, surroundings := e.b, []number.Number(nil)
	if s.environment != 0 {
		surroundings, _ = e.slopes.Balance(b, s.environment)
		if surroundings == nil {
			return nil
		}
		b = slices.Clone(b)
		for i := range pool.All() {
			b[i] = e.slopes.Growth(i, b[i], s.environment, surroundings)
		}
	}
	guess := pool
	if whole := s.visit(s.pool).ends; whole != nil && pool.Len() > fewPopulations {
		guess = whole[0].Members // the loss of one species changes few of the others
	}
	members, means := e.slopes.Saturated(b, pool, guess)
	if means == nil {
		return nil
	}
	for i := range s.environment.All() {
		means[i] = surroundings[i]
	}
	c := &Community{Members: members, equations: e, means: means}
	marginal := members
	for i := range (pool &^ members).All() {
		if !e.slopes.Growth(i, b[i], members, means).Negative() {
			marginal |= system.Only(i)
		}
	}
	if marginal != members && !e.slopes.Damped(marginal) {
		return nil // one whose rate is 0 may stay at any size
	}
	if !e.slopes.Damped(members) {
		// Noise or seasons pump neutral cycles up without limit.
		if f := s.web.face(members | s.environment); f.inherent.Has(timed) || f.noisy(s.params) {
			c.Doubt, c.Members, c.maybe = Neutral, 0, members
			c.equations, c.means = nil, nil
		}
	}
	return c
}
