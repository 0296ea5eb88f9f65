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
