package branch

import (
	"context"
	"fmt"

	"trophic/sim/branch/internal/steady"
	"trophic/sim/model"
)

// The bifurcations that take two parameters to meet.
const (
	Cusp           EventKind = "cusp"            // two curves of folds meet, and bistability begins
	BogdanovTakens EventKind = "Bogdanov-Takens" // a curve of Hopf points ends on one of folds
	Bautin         EventKind = "Bautin"          // Hopf points change their criticality
)

// Range is the values of the Param-th parameter.
type Range struct {
	Param  int
	Lo, Hi float64
}

// Plane is a diagram of the bifurcations of equilibria in two parameters, x and y.
type Plane struct {
	Loci   []Locus
	Events []PlaneEvent // by rising X
	Gaps   []PlaneGap
}

// Complete reports whether all that was found could be followed, and the searches for more came to an end.
func (p Plane) Complete() bool { return len(p.Gaps) == 0 }

// Locus is a curve of folds, or of Hopf, transcritical or pitchfork points.
type Locus struct {
	Kind        EventKind
	Criticality Criticality // of Hopf points
	X, Y        []float64
	Points      [][]float64 // the states at each
}

// PlaneEvent is a cusp, a Bogdanov-Takens point or a Bautin point.
type PlaneEvent struct {
	Kind  EventKind
	X, Y  float64
	Point []float64
}

// PlaneGap is a place, or a rectangle, in which something could not be followed.
type PlaneGap struct {
	X, Y   [2]float64 // least and greatest
	Point  []float64  // the states there; nil if it has no one place
	Reason string     // a sentence
}

// TracePlane follows the bifurcations of equilibria as two parameters vary.
func TracePlane(ctx context.Context, s model.Scenario, x, y Range) (Plane, error) {
	handled := true
	for _, r := range []Range{x, y} {
		a, err := newAxis(s, r.Param, r.Lo, r.Hi)
		if err != nil {
			return Plane{}, err
		}
		handled = handled && a.handled() && !s.Model.IsMap() && s.System().Delays == nil && !s.Model.System().IsHybrid()
	}
	if x.Param == y.Param {
		return Plane{}, fmt.Errorf("both axes vary %s", s.Model.Params[x.Param].Name)
	}
	if !handled {
		return Plane{Gaps: []PlaneGap{{X: [2]float64{x.Lo, x.Hi}, Y: [2]float64{y.Lo, y.Hi}, Reason: reasonUnhandled}}}, nil
	}
	found, err := steady.Across(ctx, s, steady.Range(x), steady.Range(y))
	if err != nil {
		return Plane{}, err
	}
	var plane Plane
	for _, stretch := range found.Stretches {
		l := Locus{Kind: EventKind(stretch.Of), Criticality: criticalityOf(stretch.Lyapunov)}
		for _, p := range stretch.Places {
			l.X, l.Y, l.Points = append(l.X, p.Params[0]), append(l.Y, p.Params[1]), append(l.Points, p.State)
		}
		plane.Loci = append(plane.Loci, l)
	}
	for _, b := range found.Bifurcations {
		plane.Events = append(plane.Events, PlaneEvent{EventKind(b.Kind), b.Params[0], b.Params[1], b.State})
	}
	for _, g := range found.Gaps {
		plane.Gaps = append(plane.Gaps, PlaneGap{[2]float64{g.Lo[0], g.Hi[0]}, [2]float64{g.Lo[1], g.Hi[1]}, g.State, g.Reason})
	}
	return plane, nil
}
