package phase

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"trophic/sim/internal/interval"
	"trophic/sim/internal/roots"
	"trophic/sim/internal/system"
	"trophic/sim/model"
	"trophic/sim/work"
)

const (
	// budget bounds a search, in arithmetic operations: some tenths of a second.
	budget = 30_000_000
	// One face may use this part of what is left of the budget.
	faceShare = 3
	// Setting up a face costs about this many operations.
	faceCost = 200
	// A search ends once it has found so many equilibria.
	mostEquilibria = 512
	// The Jacobian of more states than this takes too long to derive.
	mostStates = 64
)

// handled are the traits of the processes whose equilibria are sought. White noise is left out of the search.
const handled = system.Diffusive | system.Forced | system.Switched

// Why a list may be incomplete.
const (
	noteLarge      = "Equilibria are not sought in a model of so many states."
	noteUnhandled  = "Equilibria are not sought in this kind of model."
	noteForced     = "The equations change with time: only states that are equilibria at all times are listed."
	noteContinuum  = "Some equilibria form a continuum, of which one point is listed."
	noteFading     = "Far out, the rates tend to 0 and are lost in rounding: there may be other equilibria."
	noteTooMany    = "There are too many equilibria to list: these are some near the start."
	noteUnfinished = "The search for equilibria was cut short: there may be others."
	noteStairs     = "Equilibria on the steps of floor or mod are not sought."
)

// Equilibria finds the equilibria of the model without noise, with populations at
// or above 0. Its only errors are the context's.
func Equilibria(ctx context.Context, s model.Scenario) (Set, error) {
	return Within(ctx, s, budget)
}

// Within is Equilibria, but gives up after about so many arithmetic operations,
// for callers that search many times over.
func Within(ctx context.Context, s model.Scenario, operations int) (Set, error) {
	if err := s.CheckValues(); err != nil {
		return Set{}, err
	}
	return find(ctx, s, allFaces(s), operations)
}

// OnFace is Equilibria for those states alone in which the populations marked
// present are above 0 and the others are 0. With nil, all are present.
func OnFace(ctx context.Context, s model.Scenario, present []bool) (Set, error) {
	if err := s.CheckValues(); err != nil {
		return Set{}, err
	}
	absent := make([]bool, len(s.Init))
	for i := range present {
		absent[i] = !present[i] && s.IsPopulation(i)
	}
	return find(ctx, s, slices.Values([][]bool{absent}), budget)
}

// allFaces yields which states are held at 0, for every subset of those that keep
// their sign. The interior comes first and then the smallest communities, which
// matter most if there is no time for all.
func allFaces(s model.Scenario) iter.Seq[[]bool] {
	var members []int
	sys := s.System()
	for i := range s.Init {
		if sys.KeepsSign(i) {
			members = append(members, i)
		}
	}
	return func(yield func([]bool) bool) {
		absent := make([]bool, len(s.Init))
		var choose func(from []int, count int) bool
		choose = func(from []int, count int) bool {
			if count == 0 {
				return yield(absent)
			}
			for k, i := range from[:len(from)-count+1] {
				absent[i] = false
				if !choose(from[k+1:], count-1) {
					return false
				}
				absent[i] = true
			}
			return true
		}
		more := yield(absent)
		for _, i := range members {
			absent[i] = true
		}
		for count := 0; more && count < len(members); count++ {
			more = choose(members, count)
		}
	}
}

// search is the state of one call of find.
type search struct {
	form    *form
	forcing forcing
	levels  *interval.Machine
	start   []float64
	domain  []interval.Interval // of each state, where it is not held at 0
	left    int                 // of the budget
	found   []finding
	notes   string
}

// finding is an equilibrium with the error of its place.
type finding struct {
	Equilibrium
	root roots.Root
}

func find(ctx context.Context, scenario model.Scenario, faces iter.Seq[[]bool], operations int) (Set, error) {
	if len(scenario.Init) > mostStates {
		return Set{Note: noteLarge}, nil
	}
	if !scenario.Traits().Within(handled) {
		return Set{Note: noteUnhandled}, nil
	}
	f := formOf(scenario)
	s := &search{form: f, forcing: forcingOf(f, scenario.Params), start: scenario.Init, domain: domainOf(scenario), left: operations}
	s.levels = f.levelRanges.Machine(s.forcing.ranges())
	for _, sides := range s.regions() {
		if err := s.searchRegion(ctx, sides, faces); err != nil {
			return Set{}, err
		}
	}
	if f.stairs {
		s.note(noteStairs)
	}
	set := Set{Complete: s.notes == "", Note: s.notes, Operations: operations - s.left}
	for _, found := range s.found {
		set.Points = append(set.Points, found.Equilibrium)
	}
	slices.SortFunc(set.Points, inOrder)
	return set, nil
}

func domainOf(s model.Scenario) []interval.Interval {
	domain := make([]interval.Interval, len(s.Init))
	for i, state := range s.Model.States {
		domain[i] = interval.Around(0, roots.Largest)
		if s.IsPopulation(i) {
			domain[i].Lo = roots.Smallest
		} else if state.Domain.Low >= 0 {
			domain[i].Lo = 0
		}
	}
	return domain
}

// note keeps the first reason that the list is incomplete.
func (s *search) note(text string) { s.notes = cmp.Or(s.notes, text) }

// exhausted reports, and notes, that the search must end with work undone.
func (s *search) exhausted() bool {
	if s.left > 0 && len(s.found) < mostEquilibria {
		return false
	}
	s.note(noteUnfinished)
	return true
}

func (s *search) searchRegion(ctx context.Context, sides []side, faces iter.Seq[[]bool]) error {
	if s.exhausted() {
		return nil
	}
	r, n := s.form.region(sides), len(s.start)
	forced := s.forcing.varies() &&
		(s.forcing.moves(r.linearised(), n+r.sliding, n) || s.forcing.moves(s.form.levelRanges, n+len(sides), len(sides)))
	if forced {
		s.note(noteForced)
	}
	solver := r.equations.Solver(s.forcing.draw(0))
	problem := roots.Problem{
		Domain: slices.Concat(s.domain, slices.Repeat([]interval.Interval{{Hi: 1}}, r.sliding)),
		Near:   slices.Concat(s.start, make([]float64, r.sliding)),
	}
	for absent := range faces {
		if s.exhausted() {
			break
		}
		for i := range absent {
			problem.Domain[i] = s.domain[i]
			if absent[i] {
				problem.Domain[i] = interval.Point(0)
			}
		}
		problem.Budget = s.left/faceShare + 1
		result, err := solver.Solve(ctx, problem)
		if err = cmp.Or(err, work.Pause(ctx)); err != nil {
			return err
		}
		s.left -= result.Spent + faceCost
		s.note(outcomeNote(result, n))
		for _, root := range result.Roots {
			s.consider(root, sides, r, absent, forced)
		}
	}
	return nil
}

func outcomeNote(result roots.Result, states int) string {
	// Where both sides' fields vanish on a surface, every weight fits, but the state is one.
	if result.Outcome == roots.Continuum && result.Along >= states {
		return ""
	}
	return [...]string{roots.Unfinished: noteUnfinished, roots.Fading: noteFading, roots.TooMany: noteTooMany, roots.Continuum: noteContinuum}[result.Outcome]
}

// consider adds a root of a region's equations to the findings, if it is an equilibrium worth listing.
func (s *search) consider(root roots.Root, sides []side, r *region, absent []bool, forced bool) {
	n, box := len(s.start), root.Box()
	kind, onEdge := s.place(box[:n], sides)
	if kind == Virtual && r.sliding > 0 || forced && (kind == Virtual || onEdge) || s.forcing.varies() && !s.forcing.vanishes(r, box) {
		return
	}
	for i := range n {
		if !absent[i] {
			// A kink at exactly 0 must show both its slopes.
			box[i] = box[i].Add(interval.Around(0, roots.Smallest))
		}
	}
	// On a region's edge, one side's Jacobian does not tell the whole story.
	e := Equilibrium{Stability: Undecided}
	if !onEdge {
		e = jacobian{r.linearised().Machine(s.forcing.ranges()).Eval(box)[len(box):], root.Point, n}.classify(absent, forced)
	}
	e.Point, e.Kind = root.Point[:n:n], kind
	s.add(finding{e, roots.Root{Point: e.Point, Radius: root.Radius}})
}

// add lists each state once: as real rather than pseudo, and as either rather than virtual.
func (s *search) add(f finding) {
	switch i := slices.IndexFunc(s.found, func(old finding) bool { return old.root.Near(f.root) }); {
	case i < 0:
		s.found = append(s.found, f)
	case f.Kind.rank() < s.found[i].Kind.rank():
		s.found[i] = f
	}
}

func (k Kind) rank() int { return slices.Index([]Kind{Real, Pseudo, Virtual}, k) }

func inOrder(a, b Equilibrium) int {
	weight := func(e Equilibrium) (count int) {
		for _, v := range e.Point {
			if v != 0 {
				count++
			}
		}
		if e.Kind == Virtual {
			count += mostStates + 1
		}
		return count
	}
	if order := cmp.Compare(weight(a), weight(b)); order != 0 {
		return order
	}
	for i, v := range a.Point {
		if (v == 0) != (b.Point[i] == 0) {
			return cmp.Compare(b.Point[i]*b.Point[i], v*v)
		}
	}
	return slices.Compare(a.Point, b.Point)
}
