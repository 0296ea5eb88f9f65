package analyze

import (
	"context"
	"math"
	"slices"

	"trophic/sim/analyze/internal/community"
	"trophic/sim/analyze/internal/number"
	"trophic/sim/model"
)

// Check analyses a scenario. Like all functions here, its only errors are the
// context's: what cannot be found is reported as not known.
func Check(ctx context.Context, s model.Scenario, effort Effort) (Report, error) {
	if err := s.CheckValues(); err != nil {
		return Report{}, err
	}
	a := newAnalysis(ctx, s, effort)
	var r Report
	fates := a.addSpecies(&r)
	at := a.addTheorems(&r, fates)
	for _, q := range s.Model.Quantities {
		value, _ := a.value(q.Formula, at)
		r.Quantities = append(r.Quantities, Quantity{q.Name, q.Symbol, q.About, estimate(value), value.Pending})
		r.Pending = r.Pending || value.Pending
	}
	a.addGuides(&r, at)
	r.Space = a.describeSpace()
	r.Verdict, r.Notes = a.verdict(r.Species), a.notes(r)
	return r, ctx.Err()
}

// Verdicts gives the fates as Check does, with their proofs and starts, in a fraction of its time. It
// leaves out the rates, means and theorems, which are not known in the result.
func Verdicts(ctx context.Context, s model.Scenario, effort Effort) (Report, error) {
	if err := s.CheckValues(); err != nil {
		return Report{}, err
	}
	a := newAnalysis(ctx, s, effort)
	var r Report
	_, verdicts := a.addFates(&r)
	for k := range r.Species {
		r.Species[k].Why, r.Pending = a.why(r.Species[k], verdicts[k]), r.Pending || verdicts[k].Pending
	}
	r.Verdict = a.verdict(r.Species)
	return r, ctx.Err()
}

// addFates also returns the fates by state, and the verdicts by species.
func (a *analysis) addFates(r *Report) (fates []model.Fate, verdicts []community.Verdict) {
	fates, unknown := make([]model.Fate, len(a.s.Init)), estimate(number.Unknown())
	for i, state := range a.s.Model.States {
		if !a.hasFate(i) {
			continue
		}
		v := a.fate(i)
		if a.solver != nil {
			v = a.solver.Confirmed(i)
		}
		fates[i], verdicts = v.Fate, append(verdicts, v)
		r.Species = append(r.Species, Species{
			State: i, Name: state.Name, Fate: v.Fate, Pending: v.Pending, Proved: v.Proved, LastsFrom: v.LastsFrom, LostFrom: v.LostFrom,
			Rate: unknown, R0: unknown, Mean: unknown, Decay: unknown,
		})
	}
	return fates, verdicts
}

// addSpecies also returns the fates by state.
func (a *analysis) addSpecies(r *Report) []model.Fate {
	fates, verdicts := a.addFates(r)
	for k := range r.Species {
		a.addInvasion(&r.Species[k])
	}
	sample := a.effort == Thorough || a.solver != nil && a.solver.Sampled
	for k := range r.Species {
		sp := &r.Species[k]
		mean := a.meanGiven(sp.State, sp.Fate, sample)
		sp.Mean = estimate(mean)
		if sp.Fate == model.Extinct && !verdicts[k].Absent {
			a.addDecay(sp)
		}
		sp.Why = a.why(*sp, verdicts[k])
		r.Pending, r.MeansWait = r.Pending || sp.Pending, r.MeansWait || mean.Pending
	}
	return fates
}

func (a *analysis) addInvasion(sp *Species) {
	rate, among := a.invasion(sp.State)
	sp.Rate, sp.Among, sp.Method, sp.Pending = estimate(rate), among.List(), method(rate), sp.Pending || rate.Pending
	r0, terms := a.reproduction(sp.State)
	sp.R0, sp.NewTerms = estimate(r0), a.formulas(terms)
	if a.solver != nil && a.solver.Group(sp.State) != 0 {
		sp.Group = a.solver.Group(sp.State).List()
	}
}

// meanGiven is the long-run mean of a state whose fate is known, or empty.
func (a *analysis) meanGiven(i int, fate model.Fate, sample bool) number.Number {
	switch fate {
	case model.Extinct:
		return number.Number{}
	case model.DependsOnStart, model.Undecided:
		return number.Unknown()
	}
	return a.mean(i, sample)
}

func (a *analysis) addDecay(sp *Species) {
	if decay := a.solver.Decay(sp.State); decay.Negative() {
		sp.Decay = estimate(decay)
		sp.Slow = sp.lifetime() > 2*a.s.TEnd
	}
}

// lifetime is about how long a species that dies out takes to fall a millionfold.
func (sp Species) lifetime() float64 { return math.Log(1e6) / -sp.Decay.Value }

// addTheorems returns the equilibrium that quantities are to be shown at: one at which a theorem holds, if any.
func (a *analysis) addTheorems(r *Report, fates []model.Fate) (shown int) {
	for _, t := range a.s.Model.Theorems {
		result, at := a.theorem(t)
		if result.Holds == Holds {
			shown = max(shown, at)
			addClaims(r.Species, t.Claims)
			if k := a.refuted(t.Claims, fates); k >= 0 {
				sp, _ := r.Of(t.Claims[k].State)
				result.Contradicted, result.Why = true, a.contradiction(t, t.Claims[k], sp)
			}
		}
		r.Theorems, r.Pending = append(r.Theorems, result), r.Pending || result.Pending
	}
	return shown
}

func addClaims(species []Species, claims []model.Claim) {
	for _, c := range claims {
		k := slices.IndexFunc(species, func(s Species) bool { return s.State == c.State })
		if k < 0 || species[k].Conflict {
			continue
		}
		if sp := &species[k]; sp.Claim != "" && asFate(sp.Claim) != asFate(c.Fate) {
			sp.Claim, sp.Conflict = "", true
		} else if sp.Claim != model.Extinct {
			sp.Claim = c.Fate
		}
	}
}

func (a *analysis) addGuides(r *Report, at int) {
	for _, g := range a.s.Model.Guides {
		if g.Theorem != "" && !slices.ContainsFunc(r.Theorems, func(t Theorem) bool { return t.ID == g.Theorem && t.Holds == Holds }) {
			continue
		}
		low, _ := a.value(g.Low, at)
		high, _ := a.value(g.High, at)
		if width := high.Value - low.Value; !math.IsNaN(width) && !math.IsInf(width, 0) {
			r.Guides = append(r.Guides, Guide{g.State, g.Label, min(low.Value, high.Value), max(low.Value, high.Value)})
		}
	}
}
