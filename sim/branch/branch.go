// Package branch follows a model's long-run behaviour along one parameter:
// equilibria, the points at which they change, cycles, and means under noise.
//
// It lists all equilibria at each of many values, instead of continuing from
// one, so that it also finds branches which are joined to no other.
package branch

import (
	"context"
	"fmt"
	"math"

	"trophic/sim/internal/system"
	"trophic/sim/model"
	"trophic/sim/phase"
)

// The range is cut into so many parts, for equilibria at first and in the end.
const coarseParts, fineParts = 32, 192

// handled are the traits of the processes that have a diagram.
const handled = system.Diffusive | system.Forced | system.Switched

// Diagram is a bifurcation diagram. All but Means is of the model without noise.
type Diagram struct {
	Curves []Curve
	Events []Event // by rising Param
	Cycles []Cycle
	Means  []Mean // by rising Param; none without noise
	Note   string // a sentence on why something may be missing
}

// Curve is a stretch of equilibria of one kind and stability.
type Curve struct {
	Kind      phase.Kind
	Stability phase.Stability
	Params    []float64   // rising
	Points    [][]float64 // the states at each
}

// Event is a bifurcation of equilibria.
type Event struct {
	Kind  EventKind
	Param float64
	Point []float64
}

// EventKind is a bifurcation's name in print.
type EventKind string

// The kinds of bifurcation.
const (
	Transcritical       EventKind = "transcritical"        // two equilibria cross, and exchange stability
	Fold                EventKind = "fold"                 // two meet and vanish
	Pitchfork           EventKind = "pitchfork"            // one becomes three
	Hopf                EventKind = "Hopf"                 // a focus changes stability
	BoundaryEquilibrium EventKind = "boundary equilibrium" // one meets a switching surface
)

// Cycle is a stretch of lasting oscillations: limit cycles, chaos, or the response to seasons.
type Cycle struct {
	Params    []float64   // rising
	Low, High [][]float64 // the range of each state at each
}

// Mean holds the long-run means at one value of the parameter.
type Mean struct {
	Param  float64
	Values []float64 // by state; NaN where not known
}

// axis is the parameter's range in a scenario.
type axis struct {
	scenario model.Scenario
	param    int
	lo, hi   float64
	budget   int // of each search for equilibria
}

func (a axis) at(value float64) model.Scenario { return a.scenario.WithParam(a.param, value) }

func (a axis) width() float64 { return a.hi - a.lo }

// grid cuts the range into equal parts.
func (a axis) grid(parts int) []float64 {
	values := make([]float64, parts+1)
	for i := range values {
		values[i] = a.lo + a.width()*(float64(i)/float64(parts))
	}
	return values
}

// Trace makes the diagram of the param-th parameter from lo to hi. If emit is
// not nil, it gets coarser diagrams on the way, which it may keep.
func Trace(ctx context.Context, s model.Scenario, param int, lo, hi float64, emit func(Diagram)) (Diagram, error) {
	if err := s.CheckValues(); err != nil {
		return Diagram{}, err
	}
	if param < 0 || param >= len(s.Params) {
		return Diagram{}, fmt.Errorf("the model has no parameter number %d", param)
	}
	if !(lo < hi) || math.IsInf(hi-lo, 0) {
		return Diagram{}, fmt.Errorf("the range of %s must be finite and rise, not run from %g to %g", s.Model.Params[param].Name, lo, hi)
	}
	a := axis{scenario: s, param: param, lo: lo, hi: hi}
	if !(a.at(lo).Traits() | a.at(hi).Traits()).Within(handled) {
		return Diagram{Note: "Branches are not followed in this kind of model."}, nil
	}
	if err := a.setBudget(ctx); err != nil {
		return Diagram{}, err
	}
	var d Diagram
	stages := []func() error{
		func() error { return d.traceEquilibria(ctx, a, coarseParts) },
		func() error { return d.traceEquilibria(ctx, a, fineParts) },
		func() error { return d.traceCycles(ctx, a) },
	}
	if a.at(lo).Random() || a.at(hi).Random() {
		stages = append(stages, func() error { return d.traceMeans(ctx, a) })
	}
	for i, stage := range stages {
		if i > 0 && emit != nil {
			emit(d)
		}
		if err := stage(); err != nil {
			return Diagram{}, err
		}
	}
	return d, nil
}
