package engine

import (
	"context"
	"fmt"
	"slices"
	"time"

	"trophic/sim/branch"
	"trophic/sim/model"
	"trophic/ui/internal/explorer/sliders"
	"trophic/ui/internal/view"
)

const (
	// Cycles can take seconds, so they wait until it is plain that the user is not just passing through the sliders.
	cyclesAfter = 500 * time.Millisecond
	// With more states, a search along every slider would take seconds after each change. Only the chosen one is searched.
	mostStatesForAll = 4
)

// Bifurcations are those of the model without noise, along one parameter's slider.
type Bifurcations struct {
	Events   []branch.Event
	Current  bool // they are those of the present settings
	Cycles   bool // those of cycles have been sought too
	Complete bool // nothing failed, and there is no gap

	scenario model.Scenario
}

// Bifurcations is what has been found along a parameter's slider.
func (r *Results) Bifurcations(param int) Bifurcations {
	b, s := r.bifurcations[param], r.Setup.Scenario
	if s.Model.Params[param].Noise {
		return Bifurcations{Current: true, Cycles: true, Complete: true}
	}
	b.Current = b.scenario.Model == s.Model && sameFlow(s.WithParam(param, b.scenario.Params[param]), b.scenario)
	return b
}

// Attractor is where the path of the present settings ends up without noise, or nil while that is not known.
func (r *Results) Attractor() *branch.Attractor {
	if !sameFlow(r.Setup.Scenario, r.attractorOf) {
		return nil
	}
	return r.attractor
}

// sameFlow reports whether two scenarios have one path without noise.
func sameFlow(a, b model.Scenario) bool {
	if a.Model != b.Model || !slices.Equal(a.Init, b.Init) {
		return false
	}
	for i, p := range a.Model.Params {
		if !p.Noise && a.Params[i] != b.Params[i] {
			return false
		}
	}
	return true
}

// follow finds the attractor, unless the change was to the noise alone.
func (e *Engine) follow(old model.Scenario) {
	s := e.results.Setup.Scenario
	if sameFlow(s, old) {
		return
	}
	e.following.start(e.ctx, func(ctx context.Context) {
		if !rest(ctx, stillFor) {
			return
		}
		found, err := fetch(ctx, e, &e.Commons.attractors, keyOf(s, ""), func(ctx context.Context) (branch.Attractor, error) {
			return branch.AttractorOf(ctx, s)
		})
		if err != nil {
			found = branch.Attractor{Kind: branch.Undecided, Why: err.Error()}
		}
		e.publish(ctx, func(r *Results) { r.attractor, r.attractorOf = &found, s })
	})
}

// undisturbed reports whether a search for bifurcations that is under way can go on.
func undisturbed(setup, old Setup) bool {
	return setup.Chosen == old.Chosen && sameFlow(setup.Scenario, old.Scenario)
}

// bifurcate follows the equilibria along the chosen slider, then along the others, and then the cycles along the chosen one.
func (e *Engine) bifurcate() {
	known := e.results
	s := known.Setup.Scenario
	all := sliders.Of(s.Model)
	chosen := all[known.Setup.Chosen]
	e.branching.start(e.ctx, func(ctx context.Context) {
		scan := func(slider sliders.Slider) {
			if !slider.Start && ctx.Err() == nil && !known.Bifurcations(slider.Index).Current {
				e.trace(ctx, s, slider, false)
			}
		}
		scan(chosen)
		if !rest(ctx, stillFor) {
			return
		}
		for _, slider := range all {
			if slider != chosen && len(s.Init) <= mostStatesForAll {
				scan(slider)
			}
		}
		if chosen.Start {
			return
		}
		found := known.Bifurcations(chosen.Index)
		if (!found.Current || !found.Cycles) && rest(ctx, cyclesAfter) && !e.takeFromPicture(ctx, s, chosen) {
			e.trace(ctx, s, chosen, true)
		}
	})
}

// takeFromPicture waits while Branches is being drawn along a slider, and reports whether that gave the slider's bifurcations.
func (e *Engine) takeFromPicture(ctx context.Context, s model.Scenario, slider sliders.Slider) bool {
	for {
		r := e.Results()
		picture := r.Pictures[view.Branches]
		if r.Setup.Options.BranchParam(s.Model) != slider.Index || picture.Picture == nil && !picture.Stale {
			return false
		}
		if picture.Stale || picture.Refining {
			if !rest(ctx, stillFor) {
				return false
			}
			continue
		}
		d, ok := picture.DiagramAlong(slider.Index, slider.Min, slider.Max)
		if ok {
			e.publish(ctx, func(r *Results) {
				r.bifurcations = slices.Clone(r.bifurcations)
				r.bifurcations[slider.Index] = Bifurcations{Events: d.Events, Cycles: true, Complete: d.Complete(), scenario: s}
			})
		}
		return ok
	}
}

func (e *Engine) trace(ctx context.Context, s model.Scenario, slider sliders.Slider, cycles bool) {
	k := keyAlong(s, slider, fmt.Sprint(cycles))
	found, err := fetch(ctx, e, &e.Commons.bifurcations, k, func(ctx context.Context) (_ Bifurcations, err error) {
		var d branch.Diagram
		if cycles {
			d, err = branch.WithoutMeans(ctx, s, slider.Index, slider.Min, slider.Max, nil)
		} else {
			d, err = branch.Equilibria(ctx, s, slider.Index, slider.Min, slider.Max)
		}
		return Bifurcations{Events: d.Events, Complete: err == nil && d.Complete()}, err
	})
	found.Cycles, found.scenario = cycles, s
	e.publish(ctx, func(r *Results) {
		if err != nil && cycles { // those of the equilibria still hold
			found.Events = r.bifurcations[slider.Index].Events
		}
		r.bifurcations = slices.Clone(r.bifurcations)
		r.bifurcations[slider.Index] = found
	})
}
