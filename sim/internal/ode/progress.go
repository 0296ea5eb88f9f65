package ode

import (
	"fmt"
	"math"

	"trophic/sim/internal/system"
)

// progress measures time gained against work done, in attempted steps.
type progress struct {
	work, paused        int
	stallFrom, paceFrom float64 // the times at which the present counts began
	undefinedAt         int     // the work when the equations last had no value

	switches, shrinking  int // shrinking counts batches of switches
	batchFrom, lastBatch float64
	longestBatch         float64 // of those that are shrinking
}

func newProgress(t float64) progress {
	return progress{stallFrom: t, paceFrom: t, batchFrom: t, undefinedAt: -stallWork}
}

// due reports whether enough work has been done to pause again.
func (p *progress) due() bool {
	if p.work-p.paused < pauseWork {
		return false
	}
	p.paused = p.work
	return true
}

// accumulates counts a switch at time t, and reports whether switches have long been coming ever faster.
func (p *progress) accumulates(t float64) bool {
	p.switches++
	if p.switches%zenoBatch != 0 {
		return false
	}
	batch := t - p.batchFrom
	p.shrinking++
	if batch > p.lastBatch {
		p.shrinking, p.longestBatch = 0, batch
	}
	p.batchFrom, p.lastBatch = t, batch
	return p.shrinking >= zenoBatches && batch*zenoSpeedUp <= p.longestBatch
}

// checkProgress counts an attempt, and fails if the run is getting nowhere.
func (s *stepper) checkProgress(target float64, undefined bool) error {
	const recently = 100 // attempts
	p, t := &s.progress, s.step.t
	p.work++
	if undefined {
		p.undefinedAt = p.work
	}
	stalled := s.step.h < tiny
	if p.work%stallWork == 0 {
		stalled, p.stallFrom = t-p.stallFrom <= stallShare*math.Abs(t), t
	}
	if stalled {
		return s.diagnose(p.work-p.undefinedAt < recently)
	}
	if p.work%paceWork == 0 {
		step := (t - p.paceFrom) / paceWork
		p.paceFrom = t
		if target-t > mostRemainingWork*step {
			return s.failureOf(s.step.worst, fmt.Sprintf("needs steps as short as %.1g, too short ever to reach t = %g", step, target))
		}
	}
	return nil
}

func (s *stepper) failureOf(i int, reason string) error {
	return &system.Failure{Time: s.step.t, State: s.sys.Names[min(i, len(s.sys.Names)-1)], Reason: reason}
}

// diagnose says why no step can be taken. undefined tells whether the equations had no value just ahead.
func (s *stepper) diagnose(undefined bool) error {
	f := s.field
	fault := f.fault
	f.locate(s.step.y)
	largest := 0
	for i, x := range f.x {
		if math.Abs(x) > math.Abs(f.x[largest]) {
			largest = i
		}
	}
	switch {
	case f.x[largest] < -unboundedSize && finite(s.depletion.times[largest]):
		return s.failureOf(largest, system.Depleted(s.depletion.times[largest]))
	case math.Abs(f.x[largest]) > unboundedSize:
		return s.failureOf(largest, system.Unbounded(f.x[largest], false))
	case undefined && math.IsNaN(fault.value):
		return s.failureOf(fault.state, "has a rate that is not a number (NaN), as from 0/0 or the root or logarithm of a negative number")
	case undefined:
		return s.failureOf(fault.state, infiniteRate)
	case math.Abs(s.step.rates[s.step.worst]) > unboundedSize:
		return s.failureOf(s.step.worst, infiniteRate)
	case s.cut:
		return &system.Failure{Time: s.step.t, Reason: zenoReason}
	}
	return s.failureOf(s.step.worst, "changes too fast to follow: the steps vanish, as they do at a pole")
}

const (
	infiniteRate = "blows up: its rate becomes infinite"
	zenoReason   = "the switches come ever faster (Zeno behaviour), and the path cannot be followed further"
)
