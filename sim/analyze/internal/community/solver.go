package community

import (
	"context"
	"slices"

	"trophic/sim/analyze/internal/growth"
	"trophic/sim/analyze/internal/number"
	"trophic/sim/analyze/internal/season"
	"trophic/sim/analyze/internal/simulate"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/space"
	"trophic/sim/internal/system"
)

// Setting is all that the answers depend on, beside the system.
type Setting struct {
	Params, Start []float64
	Space         *space.Space
	Extra         expr.Expr // if valid, a formula whose long-run Average can be asked
	Seed          uint64
	Effort        simulate.Effort
	// Equilibria, if set, lists the equilibria at which just these populations are
	// present. A search for attractors starts near them too.
	Equilibria func(present Set) []Anchor
	// Stable, if set, lists stable equilibria on any face, against which fates are held.
	Stable func() [][]float64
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
	web     *web
	params  []float64 // the setting's, then the totals'
	setting Setting

	pool        Set // the populations that are above 0 at the start, or soon after
	environment Set // the other states that act on them

	whole     *equations
	equations map[Set]*equations
	visits    map[Set]*visit
	earlier   map[float64]*Solver // by the far time of their webs

	// SampleMeans lets Mean and Average sample, which otherwise only fates and rates do.
	SampleMeans bool
	// FatesOnly promises that nothing else will be asked, which spares a search that could change none.
	FatesOnly bool
	// Simulated and Sampled say whether any answer so far has rested on a run, and on a noisy one.
	Simulated, Sampled bool
	searched           bool // some answer so far rests on a search, which may have missed a long run
	proofs             *proofs
	checked            *confirmation
	// Work is what the runs have cost, not counting those remembered.
	Work      simulate.Work
	probes    int             // the states in the comparisons tried
	sampling  simulate.Effort // of the question at hand
	inner     bool            // it serves another solver
	unsampled bool            // sampling is off for the question at hand
}

// visit is what the solver has found out about a set of populations.
type visit struct {
	viable          Set
	inside, split   []*Community
	ends            []End
	pruned, decided bool
	unsettled       bool // trajectories with them all have failed to settle
	permanent       bool // its community rests on invasion alone, provided that it stays bounded
}

// started is the set of states that are not 0 at a start, or that their history may lift from it.
func (w *web) started(start []float64) Set {
	started := system.NonZero(start)
	for _, h := range w.sys.Histories {
		if h.Formula != expr.Zero && !w.sys.KeepsSign(h.State) {
			started |= system.Only(h.State)
		}
	}
	return started
}

// NewSolver makes a solver for a system of at most system.MostStates states, which it Covers.
func NewSolver(ctx context.Context, sys *system.System, setting Setting) *Solver {
	return newSolver(ctx, sys, setting, season.FarTime)
}

func newSolver(ctx context.Context, sys *system.System, setting Setting, far float64) *Solver {
	sp := setting.Space
	l := layout{inflows: sp.Inflows, nonNegative: sp.NonNegative, extra: setting.Extra, far: far}
	shares, _ := growth.RegimeShares(sys, setting.Params) // Covers has vouched for them
	l.firstShare = len(setting.Params)
	params := l.encodeTotals(append(slices.Clip(setting.Params), shares...), sp.Totals)
	l.counters = countersOf(sys) & sp.NonNegative
	for _, t := range sp.Totals {
		l.counters &^= t.States()
	}
	lasting := system.Every(len(setting.Start))&^sp.NonNegative | l.counters
	for i, side := range sp.Box {
		if side.Lo > 0 {
			lasting |= system.Only(i)
		}
	}
	l.populations = sp.NonNegative &^ sp.Closure(lasting)
	w := webOf(sys, l)
	s := &Solver{ctx: ctx, web: w, params: params, setting: setting, sampling: setting.Effort, visits: map[Set]*visit{}, pool: w.closure(w.started(setting.Start))}
	if w.transient {
		s.earlier = map[float64]*Solver{}
	}
	top := w.face(w.populations | w.environment)
	s.environment = w.populations.Closure(top.reads) & w.environment
	if s.environment != 0 || w.populations != 0 {
		s.environment |= top.pinned & w.environment
	}
	s.whole = s.newEquations(w.face(w.populations | s.environment))
	if s.whole == nil {
		s.equations = map[Set]*equations{}
	}
	return s
}

// nested makes a solver whose cost and doubts are this one's too, once done is called.
func (s *Solver) nested(sys *system.System, setting Setting) (inner *Solver, done func()) {
	setting.Seed, setting.Effort = s.setting.Seed, s.setting.Effort
	inner = NewSolver(s.ctx, sys, setting)
	inner.Work, inner.SampleMeans, inner.sampling, inner.inner = s.Work, true, s.sampling, true
	return inner, func() {
		s.Work, s.Simulated, s.Sampled = inner.Work, s.Simulated || inner.Simulated, s.Sampled || inner.Sampled
	}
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
	Fading    // terms in t take a size or a rate to 0, and paths need not keep up
	Unhandled // no method covers this kind of process

	AgainstPath        // the path from the start does not do what the rates say
	AgainstEquilibrium // a stable equilibrium has other members than they allow
	Unshown            // no two starts were found that lead to different fates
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

	point []float64 // of the whole system, if one is known
	still bool      // it rests there
	// Where it rests is left to chance, so averages over its states are not known.
	scattered bool

	rates [simulate.Full + 1]map[int]number.Number // by the effort of sampling, then state
}

// inDoubt reports whether the community stands in for whatever happens among its members.
func (c *Community) inDoubt() bool { return c.Doubt >= Pending }

// End is a community that nobody is sure to invade.
type End struct {
	*Community
	Maybe    Set  // those who may invade it or belong to it
	sure     bool // some starts lead to it, or to one that differs only by Maybe
	pending  bool
	vague    bool // a rate that decides it is not known, or has an error
	jointly  Set  // the outsiders whose rates depend on their ratios, and were found together
	observed bool // by trajectories alone
}

// settled reports whether some starts lead to the end, and it is known who is in it.
func (e End) settled() bool { return e.sure && e.Maybe == 0 }

func doubted(members, maybe Set, why Doubt) []*Community {
	return []*Community{{Members: members, maybe: maybe &^ members, Doubt: why}}
}
