package hybrid

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"trophic/sim/internal/system"
)

const (
	// mostEvents is the limit on the events of one path over its horizon. It is judged by the pace of each paceEvents.
	mostEvents = 1e7
	paceEvents = 1 << 14
	// Events on a condition pile up if so many gaps in a row shrink, by this factor in all. Waiting
	// longer would let a bouncing ball, whose height is the square of a gap, sink into rounding.
	pileUpGaps, pileUpFactor = 4, 1e-6
	// Below this, a float loses digits.
	smallestNormal = 0x1p-1022
)

// fire applies all that is due at t, where the path stands: in the file's order, and then what that sets off.
func (r *runner) fire(s *schedule, f point, t float64) error {
	r.state, r.logs = append(r.state[:0], f.State()...), append(r.logs[:0], f.Logs()...)
	for located := s.located; r.listDue(s, t, located); located = -1 {
		for _, k := range r.due {
			if err := r.apply(s, k, t); err != nil {
				return err
			}
			if err := r.count(s, k, t); err != nil {
				return err
			}
			r.renew(s, k, t)
		}
	}
	s.findSoonest()
	f.Reset(t, r.state, r.logs)
	return nil
}

// listDue reports whether any event is due, and takes note of the conditions.
func (r *runner) listDue(s *schedule, t float64, located int) bool {
	r.read(s, t, r.state)
	r.due = r.due[:0]
	for k := range s.clocks {
		if isBy(s.clocks[k].next, t) {
			r.due = append(r.due, k)
		}
	}
	for place, k := range r.watched {
		if k == located || r.triggered(s, place, s.reading) {
			r.due = append(r.due, k)
		}
		s.clocks[k].holds = k == located || s.reading[2*place] != 0
	}
	if len(r.due) > 1 {
		slices.Sort(r.due)
	}
	return len(r.due) > 0
}

// apply gives the states their new values.
func (r *runner) apply(s *schedule, k int, t float64) error {
	v := &r.events[k]
	results, err := r.sets[k].Eval(t, r.state, s.draws(k, sizeBranch))
	if err != nil {
		return &system.Failure{Time: t, Reason: fmt.Sprintf("in %s, %v", v.Name, err)}
	}
	for j, i := range v.changed {
		x, logarithm := results[j], math.Log(math.Abs(results[j]))
		if v.multiplies[j] {
			x, logarithm = x*r.state[i], logarithm+r.logs[i]
			if math.Abs(r.state[i]) < smallestNormal {
				x = math.Copysign(math.Exp(logarithm), x)
			}
		}
		if math.IsInf(logarithm, -1) {
			x = 0
		}
		switch {
		case math.IsNaN(x) || math.IsInf(x, 0):
			return &system.Failure{Time: t, State: r.System.Names[i], Reason: fmt.Sprintf("is set to %g by %s", x, v.Name)}
		case v.Floored[i] && math.Signbit(x) != math.Signbit(r.state[i]) && !math.IsInf(logarithm, -1):
			return &system.Failure{Time: t, State: r.System.Names[i], Reason: fmt.Sprintf(
				"is taken from %.4g to %.4g by %s, and a population cannot cross 0: use max(0, …), or give its start a negative min if it is no population",
				r.state[i], x, v.Name)}
		}
		r.state[i], r.logs[i] = x, logarithm
	}
	return nil
}

// count notes an event, and fails if events pile up.
func (r *runner) count(s *schedule, k int, t float64) error {
	v, c := &r.events[k], &s.clocks[k]
	gap := t - c.last
	c.shrinking++
	if !(gap < c.gap) || math.IsInf(c.gap, 1) {
		c.shrinking, c.longestGap = 0, gap
	}
	c.count, c.last, c.gap = c.count+1, t, gap
	if v.Trigger == system.Conditional && !r.noisy && c.shrinking >= pileUpGaps && gap < pileUpFactor*c.longestGap {
		return &system.Failure{Time: t, Reason: fmt.Sprintf("events pile up: %s comes ever faster (Zeno behaviour), and the path cannot be followed further", v.Name)}
	}
	s.fired++
	if s.fired%paceEvents != 0 {
		return nil
	}
	span := t - s.paceFrom
	s.paceFrom = t
	if span*(mostEvents/paceEvents) <= cmp.Or(r.Horizon, t) {
		return &system.Failure{Time: t, Reason: fmt.Sprintf("events pile up: %d came within a time of %.3g, the last being %s, and the limit for a run is %.0g",
			paceEvents, span, v.Name, mostEvents)}
	}
	return nil
}

// renew finds an event's next time, and after a switch of regime those of the steady jumps.
func (r *runner) renew(s *schedule, k int, t float64) {
	if r.events[k].Trigger == system.AtRandom {
		s.wind(k, t)
	}
	r.time(s, k, t, max(t, s.clocks[k].next), r.state)
	if r.written.Regimes != nil && k == len(r.events)-1 {
		for other := range k {
			if r.events[other].isSteady() {
				r.time(s, other, t, t, r.state)
			}
		}
	}
}
