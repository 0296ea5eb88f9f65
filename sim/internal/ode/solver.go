// Package ode follows a system without its noise.
//
// Steps are explicit (explicit.go) or, in stiff stretches, implicit (implicit.go,
// radau.go), and never pass over a spike (spikes.go). Within a step every
// switch keeps its mode, so the equations are smooth. The step is cut where a mode
// stops holding (crossing.go); there the modes are settled anew (settle.go), which
// may start or end sliding (sliding.go). progress.go ends runs that cannot go on.
// States that vanish together turn into logarithms once they are small (groups.go).
package ode

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"trophic/sim/internal/lanes"
	"trophic/sim/internal/system"
	"trophic/sim/work"
)

// Solver follows one path. It is not safe for concurrent use.
type Solver struct {
	stepper
	system    *system.System // the stepper follows system.At the present parameters
	params    []float64
	tolerance float64
	stepLimit int // 0 is none

	time                float64
	state, logs         []float64
	sliding             bool
	failure             error
	next                []float64 // y at the target
	nextState, nextLogs []float64 // its values, until they are known to be sound
}

// New starts a path of sys.Skeleton at (t0, x0).
func New(sys *system.System, params []float64, t0 float64, x0 []float64) *Solver {
	s := &Solver{
		system: sys, params: slices.Clone(params), tolerance: explicitTolerance,
		state: make([]float64, len(x0)), logs: make([]float64, len(x0)),
		nextState: make([]float64, len(x0)), nextLogs: make([]float64, len(x0)),
	}
	s.Restart(t0, x0, nil)
	return s
}

// Restart moves the path to a new point and forgets any failure. logs, which may be
// nil, carry the states that are too small for a float.
func (s *Solver) Restart(t float64, state, logs []float64) {
	if sys := s.system.At(s.params, state); sys != s.sys {
		s.follow(sys)
		s.next = make([]float64, s.field.size)
		s.SetTolerance(s.tolerance)
	}
	s.setParams(s.params)
	given := s.next[:copy(s.next, state)]
	s.field.findGroups()
	if !s.field.keeper.Holds(given) { // most events leave the totals alone, and finding them is dear
		s.field.keeper = system.NewKeeper(s.system.Quiet().Totals(s.params, given))
	}
	s.field.cost += restartCost * float64(len(given))
	s.field.encode(s.step.end, given, logs)
	s.field.regroup(t, s.step.end, logs)
	s.field.decode(s.step.end, s.state, s.nextLogs)
	for i, x := range given {
		if x == 0 && s.field.lifted.Has(i) && (logs == nil || !underflowed(logs[i])) {
			s.nextLogs[i] = math.Inf(-1) // not where placeEmpty has put it
		}
	}
	copy(s.logs, s.nextLogs)
	copy(s.state, given) // not rounded through a logarithm
	s.begin(t)
	s.time, s.failure, s.sliding = t, nil, len(s.field.sliding) > 0
}

// SetParams changes the parameters from Time on, and forgets any failure.
func (s *Solver) SetParams(params []float64) {
	if s.failure != nil || !slices.Equal(params, s.params) {
		copy(s.params, params)
		s.field.keeper = nil
		s.Restart(s.time, s.state, s.logs)
	}
}

// SetTolerance allows this relative error in each step from now on, for long averages
// that need no exact path. It cannot tighten the default.
func (s *Solver) SetTolerance(tolerance float64) {
	s.tolerance = max(tolerance, explicitTolerance)
	s.step.tolerance, s.field.exp = s.tolerance, math.Exp
	if s.tolerance > explicitTolerance {
		s.field.exp = lanes.Exp // an exact path keeps math.Exp, since in chaos it turns on the last bit
	}
}

// ErrStepLimit is the error of a solver that has reached the limit of LimitSteps.
var ErrStepLimit = errors.New("the path has used up its steps")

// LimitSteps makes Advance stop short with ErrStepLimit once Steps has passed this number. 0 lifts the limit.
func (s *Solver) LimitSteps(steps int) { s.stepLimit = steps }

// Steps counts the steps tried since New, a measure of work that is the same on any machine.
func (s *Solver) Steps() int { return s.steps }

// Cost is that of all the steps since New: about nanoseconds, but the same on any machine.
func (s *Solver) Cost() float64 { return s.field.cost }

// For each state, about so many nanoseconds go on the solver's own arithmetic in a stage, and on a restart.
// An operation on intervals takes about as long as so many on numbers.
const stageCost, restartCost, intervalCost = 60, 2000, 10

// Advance moves the path on to time t; an earlier t leaves it where it is. The steps
// taken do not depend on t, so neither does the path. After a *system.Failure the
// path stays where it was, and Advance fails until Restart or SetParams.
// If the context ends, it stops short of t with that error, and can go on later.
func (s *Solver) Advance(ctx context.Context, t float64) error {
	switch {
	case s.failure != nil:
		return s.failure
	case !finite(t):
		return fmt.Errorf("cannot advance to t = %v", t)
	case t <= s.time:
		return nil
	}
	for s.reached < t {
		if err := s.interruption(ctx); err != nil {
			s.approach(s.reached)
			s.arrive(s.reached)
			return err
		}
		s.failure = s.proceed(t)
		if s.failure != nil {
			return s.failure
		}
	}
	s.approach(t)
	// The time of a blow-up has an error too: make sure that t is not within it.
	for margin := blowUpMargin * max(t, -t); s.step.h < margin && s.reached < t+margin; {
		s.failure = s.proceed(t)
		if s.failure != nil {
			return s.failure
		}
	}
	s.arrive(t)
	return nil
}

// interruption is why the solver must stop before its next step, if it must.
func (s *Solver) interruption(ctx context.Context) error {
	switch {
	case s.stepLimit > 0 && s.steps > s.stepLimit:
		return ErrStepLimit
	case s.progress.due():
		return work.Pause(ctx)
	}
	return nil
}

// approach finds the values at a time within the last step, before another can change the coordinates.
func (s *Solver) approach(t float64) {
	s.interpolate(t, s.next)
	s.field.decode(s.next, s.nextState, s.nextLogs)
}

func (s *Solver) arrive(t float64) {
	s.time, s.sliding = t, len(s.field.sliding) > 0
	copy(s.state, s.nextState)
	copy(s.logs, s.nextLogs)
}

// Time is where the path has been advanced to.
func (s *Solver) Time() float64 { return s.time }

// Reached is the end of the last step.
func (s *Solver) Reached() float64 { return s.reached }

// State is the path at Time, in a slice that the solver reuses.
func (s *Solver) State() []float64 { return s.state }

// Logs is ln|x| at Time, in a slice that the solver reuses. For Proportional
// states and the members of groups it is right far below the smallest float.
func (s *Solver) Logs() []float64 { return s.logs }

// Sliding reports whether the path slides along a switching surface at Time.
func (s *Solver) Sliding() bool { return s.sliding }

// Warnings says where the path so far is only one of several, once for each cause.
func (s *Solver) Warnings() []string { return slices.Clip(s.warnings) }
