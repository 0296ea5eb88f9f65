package ode

import "math"

// method chooses between explicit and implicit steps by their stiffness.
type method struct {
	stiff       bool
	votes       int     // for a change
	votesNeeded int     // the votes that the implicit method needs
	toBeat      float64 // the stiffness that the explicit method had reached
	gained      bool    // the implicit method has done better than that
}

// vote takes the stiffness of an accepted step, and reports whether the method changes.
func (m *method) vote(stiffness, tolerance float64) bool {
	// Accuracy alone allows steps that grow as the eighth root of the tolerance.
	threshold := stiffAbove * math.Sqrt(math.Sqrt(math.Sqrt(tolerance/explicitTolerance)))
	needed, forChange := m.votesNeeded, stiffness > min(threshold, explicitEdge)
	if m.stiff {
		needed, forChange = stiffnessVotes, stiffness < m.toBeat
		m.gained = m.gained || stiffness > 2*m.toBeat
	}
	if !forChange {
		m.votes = max(m.votes-1, 0)
		return false
	}
	m.votes++
	if m.votes < needed {
		return false
	}
	switch {
	case !m.stiff:
		m.toBeat, m.gained = min(stiffness, explicitEdge), false
	case m.gained:
		m.votesNeeded = stiffnessVotes
	default:
		m.votesNeeded = min(2*m.votesNeeded, mostStiffnessVotes)
	}
	m.stiff, m.votes = !m.stiff, 0
	return true
}

// evidence counts, since the start, the steps that show a path to be stiff for good, and not just to be coming to rest.
type evidence struct {
	unstable  int // implicit steps that no explicit one could have taken
	separated int // steps on two time scales, less those that were not
}

// chooseMethod looks at an accepted step.
func (s *stepper) chooseMethod() {
	step, e := s.step, &s.evidence
	if s.stiff && step.stiffness > explicitEdge {
		e.unstable++
	}
	changed := s.vote(step.stiffness, step.tolerance)
	if changed || s.collocates() || !step.hasTwoTimeScales(s.field) || len(s.field.sliding) > 0 {
		e.separated = max(e.separated-1, 0)
	} else {
		e.separated++
	}
	if e.separated >= lastingStiffness {
		*e = evidence{unstable: lastingStiffness}
		changed = !s.stiff
		s.stiff, s.votes, s.toBeat = true, 0, min(radauCost*step.stiffness, explicitEdge)
	}
	if changed && s.stiff {
		s.implicit = s.implicit.renewed(s.field.size)
	}
}

// hasTwoTimeScales reports whether the state with the largest error changes its rate far more slowly than the fastest mode decays.
// The explicit method then loses its order well before its stability: on HIRES it crawls at a stiffness of 0.2.
func (s *step) hasTwoTimeScales(f *field) bool {
	i := s.worst
	if s.tolerance > explicitTolerance || !(s.stiffness > leastStiffness) || i == len(f.x) {
		return false
	}
	change := math.Abs(s.endRates[i]/s.rates[i] - 1)
	if f.logged(i) { // a steady decline of ln x is a change in the rate of x
		change += math.Abs(s.end[i] - s.y[i])
	}
	return s.stiffness > scaleRatio*change
}

// collocates reports whether Radau IIA has taken over from RODAS. A sliding field has no exact Jacobian for its Newton steps.
func (s *stepper) collocates() bool {
	return s.stiff && s.evidence.unstable >= lastingStiffness && len(s.field.sliding) == 0
}
