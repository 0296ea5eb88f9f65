package analyze

import (
	"context"

	"trophic/sim/model"
)

// Means gives the long-run mean of every state, population or not. Any effort
// above Quick samples those that need it.
func Means(ctx context.Context, s model.Scenario, effort Effort) ([]Estimate, error) {
	if err := s.CheckValues(); err != nil {
		return nil, err
	}
	a := newAnalysis(ctx, s, effort)
	means := make([]Estimate, len(s.Init))
	for i, fate := range a.fates().Fates {
		means[i] = estimate(a.meanGiven(i, fate, true))
	}
	return means, ctx.Err()
}

// Evaluate gives the value of one of the model's formulas. Of several positive
// equilibria it takes a stable one, if there is one.
func Evaluate(ctx context.Context, s model.Scenario, f model.Formula, effort Effort) (Estimate, error) {
	if err := s.CheckValues(); err != nil {
		return Estimate{}, err
	}
	value, _ := newAnalysis(ctx, s, effort).value(f, 0)
	return estimate(value), ctx.Err()
}

// Test evaluates one of the model's conditions, which holds if it does at any positive equilibrium.
func Test(ctx context.Context, s model.Scenario, c model.Condition, effort Effort) (Condition, error) {
	if err := s.CheckValues(); err != nil {
		return Condition{}, err
	}
	a := newAnalysis(ctx, s, effort)
	result := a.condition(c, a.stand([]model.Condition{c}).at)
	result.Text = c.String()
	return result, ctx.Err()
}

// Stationary gives the stationary density of a state that ends up as a diffusion
// of its own: all that act on it, if any, die out. The function is safe for concurrent use.
func Stationary(ctx context.Context, s model.Scenario, state int) (density func(float64) float64, ok bool) {
	if s.CheckValues() != nil {
		return nil, false
	}
	if solver := newAnalysis(ctx, s, Rough).communities(); solver != nil {
		density = solver.Density(state)
	}
	return density, density != nil && ctx.Err() == nil
}
