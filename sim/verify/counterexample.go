package verify

import (
	"cmp"
	"context"
	"slices"

	"trophic/sim/analyze"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/space"
	"trophic/sim/model"
	"trophic/sim/work"
)

const (
	// A point that needs a path costs far more than one with a formula, so the search ends once so many have needed one.
	// It looks after each batch, whose size is fixed so that the result does not depend on the number of workers.
	batch, simulatedPoints = 32, 200
	// Sampling under noise is dearer still. So many points find a region that takes a tenth of the candidates 99 times in 100.
	sampledPoints = 48
	// For each theorem, so many of the refuting points are simplified. One would often end in a needlessly ugly
	// point, and each costs an analysis for every value that it tries.
	finalists = 6
)

// Search is the outcome of looking for a counterexample to one theorem.
type Search struct {
	Theorem string
	Tried   int             // points within the sliders' ranges
	Tested  int             // those at which it holds and the fates that it claims could be told
	Found   *Counterexample // nil if none was
}

// Counterexample is a point at which a theorem holds and a claim of it is false.
type Counterexample struct {
	Scenario model.Scenario
	Set      []model.Setting // how it differs from the scenario that the search began at
	Claimed  string          // "z dies out"
	Actual   string          // "z persists (invasion rate 0.43)"
}

// trial is a point with what the analysis says there.
type trial struct {
	scenario model.Scenario
	analyze.Outcome
}

// Counterexamples searches the sliders' ranges, for each theorem that claims a
// fate. It gives the one with the fewest changes to s and the roundest values
// that it can find, confirmed at full effort. The search is seeded by s.Seed.
func Counterexamples(ctx context.Context, s model.Scenario) ([]Search, error) {
	if err := s.CheckValues(); err != nil {
		return nil, err
	}
	theorems := s.Model.Theorems
	if !slices.ContainsFunc(theorems, func(t model.Theorem) bool { return len(t.Claims) > 0 }) {
		return nil, nil
	}
	trials, tried, err := screen(ctx, candidates(s), keepsSpaceOf(s))
	if err != nil {
		return nil, err
	}
	if err := classify(ctx, worthSampling(trials, theorems), analyze.Rough); err != nil {
		return nil, err
	}
	var searches []Search
	for k, theorem := range theorems {
		if len(theorem.Claims) == 0 {
			continue
		}
		search := Search{Theorem: theorem.ID, Tried: tried}
		var refuting []model.Scenario
		for _, t := range trials {
			if t.Contradicted[k] {
				refuting = append(refuting, t.scenario)
			}
			if t.Contradicted[k] || t.Holds[k] == analyze.Holds && t.decides(theorem) {
				search.Tested++
			}
		}
		search.Found, err = (simplifier{s, k, keepsSpaceOf(s)}).simplest(ctx, refuting)
		if err != nil {
			return nil, err
		}
		searches = append(searches, search)
	}
	return searches, nil
}

// keepsSpaceOf tests that a scenario's start and paths obey all the declared bounds and constraints that those of base do.
func keepsSpaceOf(base model.Scenario) func(model.Scenario) bool {
	kept := space.Of(base)
	return func(s model.Scenario) bool {
		return len(kept.Constraints) == 0 || !slices.ContainsFunc(space.Of(s).Dropped, func(why string) bool { return !slices.Contains(kept.Dropped, why) })
	}
}

// screen quickly classifies the points at which a theorem may hold, and counts all that it looked at.
func screen(ctx context.Context, points []model.Scenario, allowed func(model.Scenario) bool) (trials []*trial, tried int, err error) {
	simulated := 0
	for chunk := range slices.Chunk(points, batch) {
		var added []*trial
		for _, s := range chunk {
			if slices.ContainsFunc(s.Model.Theorems, func(t model.Theorem) bool { return mayHold(ctx, s, t) }) && allowed(s) {
				added = append(added, &trial{scenario: s})
			}
		}
		if err := cmp.Or(classify(ctx, added, analyze.Quick), ctx.Err()); err != nil {
			return nil, 0, err
		}
		trials, tried = append(trials, added...), tried+len(chunk)
		for _, t := range added {
			if t.Sampled {
				simulated++
			}
		}
		if simulated >= simulatedPoints {
			break
		}
	}
	return trials, tried, nil
}

// mayHold rules a theorem out by those of its conditions that are plain arithmetic.
func mayHold(ctx context.Context, s model.Scenario, theorem model.Theorem) bool {
	return len(theorem.Claims) > 0 && (!theorem.NoiseFree || !s.RandomEquations()) && !slices.ContainsFunc(theorem.Conditions, func(c model.Condition) bool {
		if c.Left.Expr().Uses(expr.OnInput) || c.Right.Expr().Uses(expr.OnInput) {
			return false
		}
		result, err := analyze.Test(ctx, s, c, analyze.Quick)
		return err == nil && result.Holds == analyze.Fails
	})
}

func classify(ctx context.Context, trials []*trial, effort analyze.Effort) error {
	return work.Each(ctx, len(trials), func(i int) (err error) {
		trials[i].Outcome, err = analyze.Classify(ctx, trials[i].scenario, effort)
		return err
	})
}

func (t *trial) decides(theorem model.Theorem) bool {
	return !slices.ContainsFunc(theorem.Claims, func(c model.Claim) bool { return cmp.Or(t.Fates[c.State], model.Undecided) == model.Undecided })
}

// worthSampling shares out the sampling among the theorems, over the points at
// which each may hold and still awaits an answer.
func worthSampling(trials []*trial, theorems []model.Theorem) []*trial {
	waiting := make([][]*trial, len(theorems))
	for _, t := range trials {
		for k, theorem := range theorems {
			if t.Pending && len(theorem.Claims) > 0 && t.Holds[k] != analyze.Fails && (t.Holds[k] == analyze.Unknown || !t.decides(theorem)) {
				waiting[k] = append(waiting[k], t)
			}
		}
	}
	waiting = slices.DeleteFunc(waiting, func(list []*trial) bool { return len(list) == 0 })
	var chosen []*trial
	for _, list := range waiting {
		count := min(len(list), max(sampledPoints/len(waiting), 1))
		for i := range count {
			if t := list[i*len(list)/count]; !slices.Contains(chosen, t) {
				chosen = append(chosen, t)
			}
		}
	}
	return chosen
}
