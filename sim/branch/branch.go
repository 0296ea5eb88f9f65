// Package branch follows a model's long-run behaviour along one parameter:
// equilibria, the points at which they change, cycles, and means under noise.
//
// Equilibria are followed by continuation from those that a global search finds, so
// that branches which are joined to no other are found too. docs/bifurcations.md has the method.
package branch

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"trophic/sim/internal/system"
	"trophic/sim/model"
	"trophic/sim/phase"
)

// handled are the traits of the processes that have a diagram.
const handled = system.Diffusive | system.Forced | system.Switched | system.Discrete | system.Delayed

// Diagram is a bifurcation diagram. All but Means is of the model without noise.
type Diagram struct {
	Curves []Curve
	Events []Event // by rising Param
	Cycles []Cycle
	Peaks  []Peaks // by rising Param. For a map they are the orbit diagram: the values on which its path ends up.
	Means  []Mean  // by rising Param; none without noise
	Gaps   []Gap
	Scope  string // sentences on what it is of, for a model of which more than white noise is left out
	Note   string // a sentence on why something may be missing: the first gap's reason
}

// Complete reports whether all that was found could be followed, and the searches for more came to an end.
func (d Diagram) Complete() bool { return len(d.Gaps) == 0 }

// Gap is something that could not be followed.
type Gap struct {
	Lo, Hi float64   // the values of the parameter, which are equal for a single place
	Point  []float64 // the states there; nil if it has no one place
	Reason string    // a sentence
}

func (d *Diagram) addGap(g Gap) { d.Gaps, d.Note = append(d.Gaps, g), cmp.Or(d.Note, g.Reason) }

// Curve is a stretch of equilibria of one kind and stability.
type Curve struct {
	Kind      phase.Kind
	Stability phase.Stability
	Params    []float64   // rising
	Points    [][]float64 // the states at each
}

// Event is a bifurcation of equilibria or of cycles.
type Event struct {
	Kind  EventKind
	Param float64
	Point []float64
	// A Hopf point has the period of the cycles that are born there, and a criticality unless it is degenerate.
	// A bifurcation of cycles has their period, which is infinite at a homoclinic orbit.
	Period      float64
	Criticality Criticality
	// Low and High are the range of each state at a bifurcation of cycles, whose Point is one on the orbit. Others have none.
	Low, High []float64
	// SaddleNode says that a Homoclinic point is a saddle-node on a cycle: a Fold, which is listed too, appears on the orbit.
	SaddleNode bool
}

// Criticality says on which side of a Hopf point its cycles are.
type Criticality string

// The criticalities.
const (
	Supercritical Criticality = "supercritical" // small cycles surround the focus that has turned unstable
	Subcritical   Criticality = "subcritical"   // unstable cycles close in on the focus before it does
)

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

// newAxis checks its arguments.
func newAxis(s model.Scenario, param int, lo, hi float64) (axis, error) {
	if err := s.CheckValues(); err != nil {
		return axis{}, err
	}
	if param < 0 || param >= len(s.Params) {
		return axis{}, fmt.Errorf("the model has no parameter number %d", param)
	}
	if !(lo < hi) || math.IsInf(hi-lo, 0) {
		return axis{}, fmt.Errorf("the range of %s must be finite and rise, not run from %g to %g", s.Model.Params[param].Name, lo, hi)
	}
	a := axis{s, param, lo, hi}
	return a, cmp.Or(a.at(lo).CheckValues(), a.at(hi).CheckValues())
}

func (a axis) handled() bool {
	return isHandled(a.at(a.lo).Traits() | a.at(a.hi).Traits())
}

// isLarge reports whether a model has too many states for its cycles to be sought, since their faces are sets of states.
func isLarge(s model.Scenario) bool { return len(s.Init) > system.MostStates }

// Trace makes the diagram of the param-th parameter from lo to hi. If emit is
// not nil, it gets parts of the diagram on the way, which it may keep.
func Trace(ctx context.Context, s model.Scenario, param int, lo, hi float64, emit func(Diagram)) (Diagram, error) {
	d, err := WithoutMeans(ctx, s, param, lo, hi, emit)
	a := axis{s, param, lo, hi}
	if err != nil || !a.handled() || isLarge(s) || s.Model.IsMap() || !a.at(lo).RandomEquations() && !a.at(hi).RandomEquations() {
		return d, err
	}
	return d.extend(ctx, a, emit, (*Diagram).traceMeans)
}

// WithoutMeans is Trace for the model without noise alone: its equilibria and cycles.
func WithoutMeans(ctx context.Context, s model.Scenario, param int, lo, hi float64, emit func(Diagram)) (Diagram, error) {
	d, err := Equilibria(ctx, s, param, lo, hi)
	a := axis{s, param, lo, hi}
	if err != nil || !a.handled() || isLarge(s) {
		return d, err
	}
	a.scenario = withEventsThatLast(s)
	if s.Model.IsMap() {
		return d.extend(ctx, a, emit, (*Diagram).traceMap)
	}
	if s.Traits().Has(system.Delayed) {
		return d.extend(ctx, a, emit, (*Diagram).sampleCycles)
	}
	return d.extend(ctx, a, emit, (*Diagram).traceCycles)
}

// extend emits the diagram so far, and adds a part. What was emitted is not written to.
func (d Diagram) extend(ctx context.Context, a axis, emit func(Diagram), add func(*Diagram, context.Context, axis) error) (Diagram, error) {
	if emit != nil {
		emit(d)
	}
	d.Events, d.Gaps = slices.Clone(d.Events), slices.Clone(d.Gaps)
	if err := add(&d, ctx, a); err != nil {
		return Diagram{}, err
	}
	return d, nil
}
