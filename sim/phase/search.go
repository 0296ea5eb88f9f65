package phase

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"trophic/sim/internal/characteristic"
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
)

// handled are the traits of the processes whose equilibria are sought. White noise is left out of the search.
const handled = system.Diffusive | system.Forced | system.Switched | system.Discrete | system.Delayed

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

// Equilibria finds the equilibria of the model without noise, where its states can be:
// at or above 0 if they stay so, within the file's bounds and constraints, and on the
// start's level of each conserved total. Its only errors are the context's.
func Equilibria(ctx context.Context, s model.Scenario) (Set, error) {
	return Within(ctx, s, budget)
}

// Within is Equilibria, but gives up after about so many arithmetic operations,
// for callers that search many times over.
func Within(ctx context.Context, s model.Scenario, operations int) (Set, error) {
	search, none, err := newSearch(s, operations)
	if search == nil {
		return none, err
	}
	regions := search.regions()
	err = search.through(ctx, regions, search.faces.all())
	if err == nil && search.cutShort && len(regions) > 0 && !search.forced(regions[0]) {
		spent := operations - search.left
		err = search.seekStable(ctx, s, regions[0], operations/2)
		search.left += operations/2 - spent
	}
	return search.result(operations, err)
}

// OnFace is Equilibria for one face. Among the states that can be 0 and no less, those
// marked present are above 0, and the others are 0 unless these feed them, as I does R.
// With nil, all are present.
func OnFace(ctx context.Context, s model.Scenario, present []bool) (Set, error) {
	search, none, err := newSearch(s, budget)
	if search == nil {
		return none, err
	}
	face := search.faces.interior()
	for i := range search.faces.vanishing.All() {
		if i < len(present) && !present[i] && search.faces.domain[i].Lo >= 0 {
			face &^= system.Only(i)
		}
	}
	return search.result(budget, search.through(ctx, search.regions(), slices.Values([]system.Set{search.faces.closure(face)})))
}

// search is the state of one search for equilibria.
type search struct {
	scenario model.Scenario
	form     *form
	faces    *faces
	forcing  forcing
	levels   *interval.Machine
	solvers  map[*roots.System]*roots.Solver
	start    []float64
	discrete bool // the model is a map
	left     int  // of the budget
	cutShort bool // a face was left unsearched, or unsettled
	found    []finding
	notes    string
}

// newSearch gives nil, and the answer, for a scenario that is not searched.
func newSearch(scenario model.Scenario, operations int) (*search, Set, error) {
	switch err := scenario.CheckValues(); {
	case err != nil:
		return nil, Set{}, err
	case len(scenario.Init) > system.MostStates:
		return nil, Set{Note: noteLarge}, nil
	case !scenario.Traits().WithoutDraws().Within(handled):
		return nil, Set{Note: noteUnhandled}, nil
	}
	if obstacle := characteristic.Obstacle(scenario.System(), scenario.Params, scenario.Init); obstacle != "" {
		return nil, Set{Note: obstacle}, nil
	}
	f := formOf(scenario)
	s := &search{form: f, faces: facesOf(scenario, f.levels), forcing: forcingOf(f, scenario.Params), start: scenario.Init, left: operations,
		discrete: scenario.Model.IsMap(), scenario: scenario}
	s.levels, s.solvers = f.levelRanges.Machine(s.forcing.ranges()), map[*roots.System]*roots.Solver{}
	return s, Set{}, nil
}

func (s *search) result(operations int, err error) (Set, error) {
	if err != nil {
		return Set{}, err
	}
	if s.form.stairs {
		s.note(noteStairs)
	}
	set := Set{Complete: s.notes == "", Note: s.notes, Operations: operations - s.left}
	for _, found := range s.found {
		set.Points = append(set.Points, found.Equilibrium)
	}
	slices.SortFunc(set.Points, inOrder)
	return set, nil
}

// note keeps the first reason that the list is incomplete.
func (s *search) note(text string) { s.notes = cmp.Or(s.notes, text) }

// exhausted reports, and notes, that the search must end with work undone.
func (s *search) exhausted() bool {
	if s.left > 0 && len(s.found) < mostEquilibria {
		return false
	}
	s.note(noteUnfinished)
	s.cutShort = true
	return true
}

// forced reports whether a region's equations, or its edges, move with time.
func (s *search) forced(sides []side) bool {
	r, n := s.form.region(sides), len(s.start)
	return s.forcing.varies() &&
		(s.forcing.moves(r.linearised(), n+r.sliding, n) || s.forcing.moves(s.form.levelRanges, n+len(sides), len(sides)))
}

// posed is the equations of one face of one region, on the totals' levels.
type posed struct {
	roots.Problem
	solver     *roots.Solver
	sides      []side
	region     *region
	face       system.Set
	dependents []dependent
	forced     bool
}

// pose fails if no state of the face is in the space.
func (s *search) pose(sides []side, face system.Set) (posed, bool) {
	p := posed{sides: sides, region: s.form.region(sides), face: face, dependents: dependents(s.faces.Totals, face, ^face)}
	box, inBounds := s.faces.box(face)
	replaced, levels, onLevel := onFace(p.dependents, face)
	if !inBounds || !onLevel {
		return p, false
	}
	equations := p.region.equations(replaced)
	// The faces share a solver, unless they read different totals.
	p.solver = s.solvers[equations]
	if p.solver == nil || replaced != 0 {
		p.solver = equations.Solver(append(s.forcing.draw(0), levels...))
		s.solvers[equations] = p.solver
	}
	p.Domain = slices.Concat(box, slices.Repeat([]interval.Interval{{Hi: 1}}, p.region.sliding))
	p.Near, p.Budget = slices.Concat(s.start, make([]float64, p.region.sliding)), s.left/faceShare+1
	return p, true
}

func (s *search) through(ctx context.Context, regions [][]side, faces iter.Seq[system.Set]) error {
	for _, sides := range regions {
		if s.exhausted() {
			break
		}
		if s.discrete && s.form.region(sides).sliding > 0 {
			continue // a map steps over a switch
		}
		forced := s.forced(sides)
		if forced {
			s.note(noteForced)
		}
		for face := range faces {
			if s.exhausted() {
				break
			}
			s.left -= faceCost
			if p, ok := s.pose(sides, face); ok {
				p.forced = forced
				if err := s.solve(ctx, p); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (s *search) solve(ctx context.Context, p posed) error {
	result, err := p.solver.Solve(ctx, p.Problem)
	if err = cmp.Or(err, work.Pause(ctx)); err != nil {
		return err
	}
	s.left, s.cutShort = s.left-result.Spent, s.cutShort || result.Outcome == roots.Unfinished
	s.note(outcomeNote(result, len(s.start)))
	for _, root := range result.Roots {
		s.consider(root, p)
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
