package ode

import "context"

// Stride takes the step that goes on from a time, unless it has been taken, and returns its end.
// The target serves only to judge the pace.
func (s *Solver) Stride(ctx context.Context, from, target float64) (float64, error) {
	for s.failure == nil && s.reached <= from {
		if err := s.interruption(ctx); err != nil {
			return from, err
		}
		s.failure = s.proceed(target)
	}
	return s.reached, s.failure
}

// Look moves to any time within the step of the last Stride, earlier ones included.
func (s *Solver) Look(_ context.Context, t float64) error {
	if t != s.time {
		s.approach(t)
		s.arrive(t)
	}
	return nil
}
