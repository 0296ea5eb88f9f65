package ode

import "math"

const explicitOrder = 8

// tryExplicit takes a Dormand–Prince 8(5,3) step (DOP853 in Hairer, Nørsett and Wanner,
// "Solving Ordinary Differential Equations I") and returns its error, in units of the
// allowance, or +Inf if the equations have no value on the way.
func (s *step) tryExplicit(f *field) float64 {
	if !s.runStages(f, 1, solutionStage, s.work) || !s.runStages(f, solutionStage, solutionStage+1, s.end) {
		return math.Inf(1)
	}
	ratio := s.explicitError(f)
	if ratio > 1 {
		return ratio
	}
	s.dense = s.denseRoom[:cubicTerms]
	for i := range s.y {
		change := s.end[i] - s.y[i]
		s.dense[0][i] = change
		s.dense[1][i] = s.h*s.rates[i] - change
		s.dense[2][i] = change - s.h*s.endRates[i] - s.dense[1][i]
	}
	if s.tolerance >= sketchTolerance {
		return ratio
	}
	if !s.runStages(f, solutionStage+1, explicitStages, s.work) {
		return math.Inf(1)
	}
	s.dense = s.denseRoom
	for j, weights := range explicitDense {
		for i := range s.y {
			s.dense[cubicTerms+j][i] = s.h * s.weighChanges(weights, i)
		}
	}
	return ratio
}

// weighChanges is weigh for weights that sum to 0. It is exactly 0 for a steady rate.
func (s *step) weighChanges(weights []float64, i int) (sum float64) {
	for j, w := range weights {
		sum += w * (s.stages[j][i] - s.rates[i])
	}
	return sum
}

// runStages evaluates the stages from first up to last, leaving the last one's argument in y.
func (s *step) runStages(f *field, first, last int, y []float64) bool {
	for stage := first; stage < last; stage++ {
		for i, slope := range mix(s.mixed[0], explicitWeights[stage], s.stages) {
			y[i] = s.y[i] + s.h*slope
		}
		if !f.eval(s.t+explicitNodes[stage]*s.h, y, s.stages[stage]) {
			return false
		}
	}
	return true
}

// explicitError is e₅²/√(e₅² + e₃²/100), which falls as h⁸. It also estimates the
// stiffness, from the last two stages, which are at the same time.
func (s *step) explicitError(f *field) float64 {
	var fifth, third, rateChange, change float64
	solution := mix(s.mixed[0], explicitWeights[solutionStage], s.stages)
	fifthError, thirdOrder := mix(s.mixed[1], fifthOrderError, s.stages), mix(s.mixed[2], thirdOrderWeights, s.stages)
	for i := range s.y {
		scale := 1 / s.allowance(f, i, s.tolerance, s.h)
		if e := scale * math.Abs(s.h*fifthError[i]); e > fifth {
			fifth, s.worst = e, i
		}
		third = max(third, scale*s.h*math.Abs(solution[i]-thirdOrder[i]))
		if i < len(f.x) {
			rateChange = max(rateChange, scale*math.Abs(s.endRates[i]-s.stages[solutionStage-1][i]))
			change = max(change, scale*math.Abs(s.end[i]-s.work[i]))
		}
	}
	s.stiffness = s.h * rateChange / change
	if fifth == 0 || !finite(fifth) {
		return fifth
	}
	return fifth * (fifth / math.Hypot(fifth, third/10))
}
