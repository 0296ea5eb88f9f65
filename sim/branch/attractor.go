package branch

import (
	"context"
	"math"

	"trophic/sim/branch/internal/cycle"
	"trophic/sim/internal/system"
	"trophic/sim/model"
	"trophic/sim/phase"
)

// AttractorKind is what a path does in the long run.
type AttractorKind string

// The kinds of attractor.
const (
	AtEquilibrium AttractorKind = "equilibrium"
	OnCycle       AttractorKind = "cycle"
	OnTorus       AttractorKind = "torus"
	InChaos       AttractorKind = "chaos"
	Undecided     AttractorKind = "undecided"
)

// Attractor is where a path without noise ends up. Numbers that are not known, or do not apply, are NaN.
type Attractor struct {
	Kind   AttractorKind
	Period float64
	// Lyapunov is the largest exponent. Its standard error is 0 where it comes from an eigenvalue or a multiplier.
	Lyapunov, LyapunovError float64
	Why                     string // it is Undecided
}

// AttractorOf follows the path without noise from the scenario's start. A rest or
// a cycle takes milliseconds; chaos and tori take up to a second or so.
func AttractorOf(ctx context.Context, s model.Scenario) (Attractor, error) {
	if err := s.CheckValues(); err != nil {
		return Attractor{}, err
	}
	if !isHandled(s.Traits()) || s.Traits().Has(system.Modulated) {
		return Attractor{Undecided, math.NaN(), math.NaN(), math.NaN(), "no method covers this kind of model"}, nil
	}
	if isLarge(s) {
		return Attractor{Undecided, math.NaN(), math.NaN(), math.NaN(), "the model has too many states"}, nil
	}
	s = skeleton(s, system.Periodic, system.Listed, system.Conditional)
	if s.Model.IsMap() {
		return mapAttractor(ctx, s)
	}
	if s.Traits().Has(system.Delayed) {
		return delayedAttractor(ctx, s)
	}
	a, err := cycle.Fixed(s).Attractor(ctx)
	kinds := map[cycle.Shape]AttractorKind{
		cycle.Unknown: Undecided, cycle.Rest: AtEquilibrium, cycle.Periodic: OnCycle, cycle.Quasiperiodic: OnTorus, cycle.Chaotic: InChaos,
	}
	return Attractor{kinds[a.Shape], a.Period, a.Exponent, a.Error, a.Why}, err
}

// Orbit is one cycle.
type Orbit struct {
	Points      [][]float64 // the states along it, in the order of time; the last is the first again
	Period      float64
	Stability   phase.Stability
	Multipliers []complex128 // as in Cycle; none if it was found by simulation alone
}

// Orbits lists cycles of the model without noise, at the scenario's parameters: those that attract paths from
// the start, from beside the foci and from scattered points and, in a plane, those that repel. There may be others.
func Orbits(ctx context.Context, s model.Scenario) (orbits []Orbit, err error) {
	if err := s.CheckValues(); err != nil || !s.Traits().Within(handled&^system.Delayed) || s.Model.IsMap() || isLarge(s) {
		return nil, err
	}
	found, err := cycle.Fixed(s).Orbits(ctx)
	for _, o := range found {
		orbits = append(orbits, Orbit{o.Points, o.Period, o.Stability(), o.Multipliers})
	}
	return orbits, err
}
