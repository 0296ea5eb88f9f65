package analyze

import (
	"context"

	"trophic/sim/model"
)

// Fates gives the fates alone. With closed forms it takes microseconds.
func Fates(ctx context.Context, s model.Scenario, effort Effort) (Outcome, error) {
	if err := s.CheckValues(); err != nil {
		return Outcome{}, err
	}
	a := newAnalysis(ctx, s, effort)
	if solver := a.communities(); solver != nil {
		solver.FatesOnly = true
	}
	return a.finish(a.fates())
}

// Classify gives the fates, and which theorems hold and are contradicted.
func Classify(ctx context.Context, s model.Scenario, effort Effort) (Outcome, error) {
	if err := s.CheckValues(); err != nil {
		return Outcome{}, err
	}
	a := newAnalysis(ctx, s, effort)
	o := a.fates()
	a.classify(&o)
	return a.finish(o)
}

func (a *analysis) fates() Outcome {
	o := Outcome{Fates: make([]model.Fate, len(a.s.Init))}
	for i := range o.Fates {
		if a.hasFate(i) {
			v := a.fate(i)
			o.Fates[i], o.Pending = v.Fate, o.Pending || v.Pending
		}
	}
	return o
}

// classify adds the theorems to an outcome, and returns how each stands.
func (a *analysis) classify(o *Outcome) []standing {
	theorems := a.s.Model.Theorems
	standings := make([]standing, len(theorems))
	o.Holds, o.Contradicted = make([]Truth, len(theorems)), make([]bool, len(theorems))
	for k, t := range theorems {
		standings[k].holds = Fails
		if !a.suspended(t) {
			standings[k] = a.stand(t.Conditions)
		}
		o.Holds[k], o.Pending = standings[k].holds, o.Pending || standings[k].pending
		o.Contradicted[k] = o.Holds[k] == Holds && a.refuted(t.Claims, o.Fates) >= 0
	}
	return standings
}

func (a *analysis) finish(o Outcome) (Outcome, error) {
	o.Sampled, _, _ = a.runs()
	return o, a.ctx.Err()
}
