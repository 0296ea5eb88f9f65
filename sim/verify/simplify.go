package verify

import (
	"cmp"
	"context"
	"math"
	"slices"

	"trophic/sim/analyze"
	"trophic/sim/model"
)

// simplifier simplifies counterexamples to one theorem.
type simplifier struct {
	base    model.Scenario
	theorem int
	inSpace func(model.Scenario) bool
}

func (h simplifier) changed(s model.Scenario) []int {
	var changed []int
	for i, v := range s.Params {
		if v != h.base.Params[i] {
			changed = append(changed, i)
		}
	}
	return changed
}

// compare puts fewer changes first, then rounder values, then smaller moves of the sliders.
func (h simplifier) compare(a, b model.Scenario) int {
	cost := func(s model.Scenario) []float64 {
		var changes, ugly, moved float64
		for _, i := range h.changed(s) {
			p := s.Model.Params[i]
			changes, ugly, moved = changes+1, ugly+float64(ugliness(s.Params[i])), moved+math.Abs(s.Params[i]-h.base.Params[i])/cmp.Or(p.Max-p.Min, 1)
		}
		return []float64{changes, ugly, moved}
	}
	return slices.Compare(cost(a), cost(b))
}

// simplest simplifies the best few refuting points, and returns the best that full effort confirms.
func (h simplifier) simplest(ctx context.Context, refuting []model.Scenario) (*Counterexample, error) {
	slices.SortStableFunc(refuting, h.compare)
	var points []model.Scenario
	for _, s := range refuting[:min(len(refuting), finalists)] {
		// Rounding may lead to the very edge, where rough sampling errs, so the original stays in the running.
		points = append(points, s, h.simplify(ctx, s))
	}
	slices.SortStableFunc(points, h.compare)
	for _, s := range slices.CompactFunc(points, model.Scenario.Equal) {
		report, err := analyze.Check(ctx, s, analyze.Full)
		if err != nil {
			return nil, err
		}
		if theorem := report.Theorems[h.theorem]; theorem.Contradicted {
			claims := judge{s, report}.claims(theorem)
			found := &Counterexample{Scenario: s, Claimed: claims.Stated, Actual: claims.Found}
			for _, i := range h.changed(s) {
				found.Set = append(found.Set, model.Setting{Name: s.Model.Params[i].Name, Value: s.Params[i]})
			}
			return found, nil
		}
	}
	return nil, nil
}

// simplify puts parameters back or rounds them, for as long as the theorem stays refuted.
func (h simplifier) simplify(ctx context.Context, s model.Scenario) model.Scenario {
	for improved := true; improved; {
		improved = false
		for _, i := range h.changed(s) {
			p, now := s.Model.Params[i], s.Params[i]
			values := slices.DeleteFunc(append(roundValues(p, h.base.Params[i]), rounded(now, 1), rounded(now, 2)), func(v float64) bool {
				return ugliness(v) >= ugliness(now) || !allowed(p, v)
			})
			values = slices.Insert(values, 0, h.base.Params[i])
			if k := slices.IndexFunc(values, func(v float64) bool { return h.refutes(ctx, s.WithParam(i, v)) }); k >= 0 {
				s, improved = s.WithParam(i, values[k]), true
			}
		}
	}
	return s
}

// refutes is false on an error, which the confirmation then meets and reports.
func (h simplifier) refutes(ctx context.Context, s model.Scenario) bool {
	outcome, err := analyze.Classify(ctx, s, analyze.Quick)
	if err == nil && outcome.Pending && outcome.Holds[h.theorem] != analyze.Fails && !outcome.Contradicted[h.theorem] {
		outcome, err = analyze.Classify(ctx, s, analyze.Rough)
	}
	return err == nil && outcome.Contradicted[h.theorem] && h.inSpace(s)
}
