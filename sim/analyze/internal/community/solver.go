package community

import (
	"context"

	"trophic/sim/analyze/internal/number"
	"trophic/sim/analyze/internal/simulate"
	"trophic/sim/internal/system"
)

// Setting is all that the answers depend on, beside the web.
type Setting struct {
	Params, Start []float64
	Seed          uint64
	Effort        simulate.Effort
	// Equilibria, if set, lists the equilibria at which just these populations are
	// present. A search for attractors starts near them too.
	Equilibria func(present Set) []Anchor
}

// Anchor is a point near which an attractor may lie.
type Anchor struct {
	Point  []float64
	Stable bool // it is one, however small its basin
}

// Solver answers questions on a web in one setting. It is not safe for concurrent
// use. If its context ends, its answers mean nothing.
type Solver struct {
	ctx     context.Context
	web     *Web
	params  []float64
	setting Setting

	pool        Set // the populations that start above 0
	environment Set // the other states that act on them

	whole     *equations
	equations map[Set]*equations
	visits    map[Set]*visit
	earlier   map[float64]*Solver // by the far time of their webs

	// SampleMeans lets Mean and Average sample, which otherwise only fates and rates do.
	SampleMeans bool
	// Simulated and Sampled say whether any answer so far has rested on a run, and on a noisy one.
	Simulated, Sampled bool
	// Work is what the runs have cost, not counting those remembered.
	Work      simulate.Work
	probes    int  // the states that comparisons have set, likewise
	unsampled bool // sampling is off for the question at hand
}

// visit is what the solver has found out about a set of populations.
type visit struct {
	viable          Set
	inside, split   []*Community
	ends            []End
	pruned, decided bool
}

// NewSolver makes a solver.
func NewSolver(ctx context.Context, w *Web, setting Setting) *Solver {
	s := &Solver{ctx: ctx, web: w, params: setting.Params, setting: setting, visits: map[Set]*visit{}}
	if w.transient {
		s.earlier = map[float64]*Solver{}
	}
	for i := range w.populations.All() {
		if setting.Start[i] > 0 {
			s.pool |= system.Only(i)
		}
	}
	top := w.face(w.populations | w.environment)
	s.environment = w.populations.Closure(top.reads) & w.environment
	s.whole = s.newEquations(w.face(w.populations | s.environment))
	if s.whole == nil {
		s.equations = map[Set]*equations{}
	}
	return s
}

func (s *Solver) visit(members Set) *visit {
	v := s.visits[members]
	if v == nil {
		v = &visit{}
		s.visits[members] = v
	}
	return v
}

// faceOf is the face on which just these populations live, in their environment.
func (s *Solver) faceOf(members Set) *face { return s.web.face(members | s.environment) }

// Doubt is why a Community may not exist, or is not an ordinary one.
type Doubt int

// The doubts. Up to Explosive, the community does exist.
const (
	None       Doubt = iota
	Metastable       // noise ends it, but only after very long
	Unbounded        // some members grow for ever, at a bounded rate
	Explosive        // members drive each other's growth without limit

	Pending   // more effort would tell
	Cyclic    // communities replace each other in a ring
	Neutral   // nothing holds the members at any one level
	Unsettled // neither invasion rates nor simulation tell
	TooMany   // there are more faces than can be tried
	Unhandled // no method covers this kind of process
)

// Community is one long run of some populations.
type Community struct {
	Members Set
	Doubt   Doubt
	maybe   Set // if it is in doubt: who else may be in it
	endless Set // the members that grow without bound

	// Either of these pairs gives its averages. With neither, it is the only long run
	// of its members, and each average is found from just the states that it needs.
	equations *equations
	means     []number.Number
	face      *face
	averages  []number.Number // of the varying parts, in the order of face.averaged

	rates []number.Number // by state, for those in rated
	rated Set
}

// inDoubt reports whether the community stands in for whatever happens among its members.
func (c *Community) inDoubt() bool { return c.Doubt >= Pending }

// End is a community that nobody is sure to invade.
type End struct {
	*Community
	Maybe    Set  // those who may invade it or belong to it
	sure     bool // some starts lead to it, or to one that differs only by Maybe
	pending  bool
	observed bool // by trajectories alone
}

func doubted(members, maybe Set, why Doubt) []*Community {
	return []*Community{{Members: members, maybe: maybe &^ members, Doubt: why}}
}
