package bench

import (
	"errors"
	"fmt"
	"math"

	"trophic/sim/model"
	"trophic/sim/solve"
	"trophic/ui/internal/naming"
)

const (
	errorTarget = 1e-3 // in standard deviations: the sampling error of a mean of a million paths
	// The steps tried run from benchStep × 2^longest to benchStep × 2^shortest. They
	// all cut up the same Brownian paths, so sampling error largely cancels.
	longestPower, shortestPower = 4, -4
	referencePower              = -3 // the reference's step, short enough to stand for the true answer
)

// equalError compares the methods at the longest step with which each meets errorTarget.
func (s session) equalError() error {
	s.row("One worker's time for an error below %g standard deviations in every mean and", errorTarget)
	s.row("standard deviation, against auto with dt = %g on the same Brownian paths", math.Ldexp(benchStep, referencePower))
	s.row("model\tmethod\tdt\terror\tms")
	for _, scenario := range s.scenarios {
		reference, err := s.once().withStep(scenario, model.Auto, referencePower)
		if err != nil {
			return err
		}
		for _, method := range []model.Method{model.LogEuler, model.Auto} {
			cells, err := s.cheapest(scenario, method, reference.Summary)
			if err != nil {
				return err
			}
			s.row("%s\t%s\t%s", naming.Scenario(scenario), method, cells)
		}
	}
	return nil
}

// once is the session for a run whose time does not matter.
func (s session) once() session {
	s.repeats = 1
	return s
}

func (s session) withStep(scenario model.Scenario, method model.Method, power int) (timing, error) {
	scenario = stepped(scenario, method, s.steps/2)
	scenario.Dt = math.Ldexp(benchStep, power)
	return s.ensemble(scenario, solve.EnsembleOptions{Paths: s.paths}, 1)
}

// cheapest halves the step until the method meets the target, and gives the row's cells.
func (s session) cheapest(scenario model.Scenario, method model.Method, reference solve.Summary) (string, error) {
	for power := longestPower; power >= shortestPower; power-- {
		t, err := s.once().withStep(scenario, method, power)
		if errors.As(err, new(*solve.Failure)) {
			continue // a step that is too long may blow up
		}
		if err != nil {
			return "", err
		}
		if miss := distance(t.Summary, reference); miss <= errorTarget {
			t, err = s.withStep(scenario, method, power)
			return fmt.Sprintf("%g\t%.1e\t%.1f", t.Step, miss, milliseconds(t.took)), err
		}
	}
	return fmt.Sprintf("below %g\tnot met\t", math.Ldexp(benchStep, shortestPower)), nil
}

// distance is the largest miss in a mean or a standard deviation, in standard deviations.
func distance(got, want solve.Summary) (largest float64) {
	for i, w := range want.States {
		if g, deviation := got.States[i], math.Sqrt(w.Variance); deviation > 1e-9*math.Abs(w.Mean) {
			largest = max(largest, math.Abs(g.Mean-w.Mean)/deviation, math.Abs(math.Sqrt(g.Variance)/deviation-1))
		}
	}
	return largest
}
