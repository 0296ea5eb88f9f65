package ode

import (
	"fmt"
	"math"

	"trophic/sim/internal/system"
)

// stepper takes one accepted step after another.
type stepper struct {
	sys     *system.System
	field   *field
	step    *step
	scanner *scanner     // nil without switches
	spikes  *spikeFinder // nil if nothing depends on time

	// The last step holds up to reached. What happens there is left to the next
	// step, so that the modes are those of the stretch being interpolated.
	reached  float64
	crossing crossing
	cut      bool // the step ends at the crossing
	started  bool // there is a last step; if not, step.end holds the start

	h        float64 // the next step to try
	implicit *rosenbrock
	method
	evidence evidence
	age      int // steps since rounding was bounded

	steps     int // tried, over all restarts
	progress  progress
	depletion depletion
	warnings  []string
	warned    [warningKinds]bool
}

type warningKind int

const (
	repellingSurface warningKind = iota
	severalSurfaces
	warningKinds
)

var warningTexts = [warningKinds]string{
	repellingSurface: "the path is on a switching surface that repels on both sides, so the way on is not unique; " +
		"the equations as written there decide",
	severalSurfaces: "the path slides on two or more switching surfaces at once, where sliding need not be unique; " +
		"each switch is taken to flicker independently",
}

// follow sets the stepper up for a system, and keeps only its record.
func (s *stepper) follow(sys *system.System) {
	f := newField(sys)
	if s.field != nil {
		f.cost = s.field.cost
	}
	*s = stepper{sys: sys, field: f, step: newStep(f.size), steps: s.steps, warnings: s.warnings, warned: s.warned}
	if len(f.switches) > 0 {
		s.scanner = newScanner(f, s.step)
	}
	if f.timed != nil {
		s.spikes = newSpikeFinder(f, s.step)
	}
}

func (s *stepper) setParams(params []float64) {
	s.field.setParams(params)
	if s.spikes != nil {
		s.spikes.values.current, s.spikes.rounding.current = false, false
	}
}

// begin starts afresh at time t from the point in step.end.
func (s *stepper) begin(t float64) {
	s.reached, s.started, s.cut, s.evidence = t, false, false, evidence{}
	s.changeCoordinates()
	s.progress = newProgress(t)
	s.depletion.begin(s.field, s.step.end)
	if s.scanner != nil {
		s.field.settleAfresh(t, s.step.end)
		s.noteAmbiguity(t)
	}
}

func (s *stepper) noteAmbiguity(t float64) {
	for kind, holds := range [warningKinds]bool{
		repellingSurface: s.field.repelled,
		severalSurfaces:  len(s.field.sliding) > 1,
	} {
		if holds && !s.warned[kind] {
			s.warned[kind] = true
			s.warnings = append(s.warnings, fmt.Sprintf("at t = %.6g, %s", t, warningTexts[kind]))
		}
	}
}

// interpolate sets y to the path at a time within the last step.
func (s *stepper) interpolate(t float64, y []float64) {
	s.step.at(min(max((t-s.step.t)/s.step.h, 0), s.crossing.theta), y)
	s.field.keepTotals(y)
	s.field.project(t, y, s.field.sliding)
}

// proceed takes the next step on the way to target, which serves only to judge the pace.
func (s *stepper) proceed(target float64) error {
	if err := s.depart(); err != nil {
		return err
	}
	if err := s.attempt(target); err != nil {
		return err
	}
	s.started, s.cut, s.crossing = true, false, crossing{theta: 1, crossed: noSwitch}
	if s.scanner != nil {
		if e, found := s.scanner.first(); found {
			s.crossing, s.cut = e, true
			s.h = min(s.h, s.step.h*max(shrinkAtCrossing, largestGrowth*e.theta))
		}
	}
	s.reached = s.step.t + s.crossing.theta*s.step.h
	s.depletion.note(s.field, s.step, s.crossing.theta)
	return nil
}

// depart makes the end of the last step the start of the next.
func (s *stepper) depart() error {
	f, step, t := s.field, s.step, s.reached
	if s.cut {
		step.at(s.crossing.theta, step.end)
	}
	copy(step.y, step.end)
	clear(step.y[len(f.x):])
	step.t = t
	moved := f.absorb(step.y) || !s.started || s.cut || len(f.sliding) > 0
	moved = f.keepTotals(step.y) || moved
	f.project(t, step.y, f.sliding)
	if s.cut || len(f.sliding) > 0 && f.parted(t, step.y) {
		if err := s.passCrossing(); err != nil {
			return err
		}
	}
	if len(f.sliding) > mostSliding {
		return &system.Failure{Time: t, Reason: fmt.Sprintf("the path slides on more than %d switching surfaces at once", mostSliding)}
	}
	regrouped := f.regroup(t, step.y, nil)
	if (regrouped || !s.started || s.cut) && f.catchUp(t, step.y) || regrouped {
		moved = true
		s.changeCoordinates()
	}
	if !moved {
		copy(step.rates, step.endRates)
	} else if !f.eval(t, step.y, step.rates) {
		return s.diagnose(true)
	}
	if s.h == 0 {
		fastest := 1.0
		for i, rate := range step.rates {
			fastest = max(fastest, math.Abs(rate)/(1+math.Abs(step.y[i])))
		}
		s.h = firstStep / fastest
	}
	return nil
}

// changeCoordinates forgets what was learnt in the old ones.
func (s *stepper) changeCoordinates() {
	s.h, s.age, s.method = 0, 0, method{votesNeeded: stiffnessVotes}
}

func (s *stepper) passCrossing() error {
	f, step := s.field, s.step
	if !s.cut {
		s.crossing = crossing{crossed: noSwitch}
	}
	f.settleAfter(s.crossing, step.t, roundingMargin*(math.Abs(step.t)+step.h), step.y)
	s.noteAmbiguity(step.t)
	s.age = 0
	if s.progress.accumulates(step.t) {
		return &system.Failure{Time: step.t, Reason: zenoReason}
	}
	return nil
}

// attempt shortens the step until it is accurate.
func (s *stepper) attempt(target float64) error {
	step := s.step
	if s.stiff {
		step.h = s.h
		s.implicit.linearize(s.field, step)
		s.h = min(s.h, s.implicit.longestStep())
	}
	for growth := float64(largestGrowth); ; growth = 1 {
		if s.h < instantAt(step.t) && s.field.catchUp(step.t, step.y) {
			s.changeCoordinates()
			s.h = instantAt(step.t)
			if !s.field.eval(step.t, step.y, step.rates) {
				return s.diagnose(true)
			}
		}
		if s.age%roundingPeriod == 0 || s.collocates() {
			step.boundRounding(s.field)
		}
		ratio, order := s.try()
		if err := s.checkProgress(target, math.IsInf(ratio, 1)); err != nil {
			return err
		}
		s.h = step.h * min(max(stepSafety*math.Pow(ratio, -1/order), largestShrink), growth)
		if ratio <= 1 {
			s.age++
			s.chooseMethod()
			return nil
		}
		s.age = 0
	}
}

func (s *stepper) try() (ratio, order float64) {
	step := s.step
	s.steps++
	step.h = min(s.h, math.MaxFloat64/largestGrowth)
	if s.spikes != nil {
		step.h = s.spikes.shorten(step.h)
	}
	// Steps too short to move t are still taken: they carry the path through a sudden change.
	if exact := (step.t + step.h) - step.t; math.Abs(exact-step.h) < (1-stepSafety)/2*step.h {
		step.h = exact
	}
	switch {
	case s.collocates():
		if s.implicit.radau == nil {
			s.implicit.radau = newRadau(s.field.size)
		}
		ratio, order = s.implicit.radau.try(s.field, step, s.implicit), radauOrder
	case s.stiff:
		ratio, order = s.implicit.try(s.field, step), implicitOrder
	default:
		ratio, order = step.tryExplicit(s.field), explicitOrder
	}
	if math.IsNaN(ratio) {
		ratio = math.Inf(1)
	}
	return ratio, order
}
