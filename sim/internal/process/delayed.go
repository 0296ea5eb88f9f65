package process

import (
	"trophic/sim/internal/dde"
	"trophic/sim/internal/system"
)

// delayedPlan follows each path of a system with delays by itself.
func delayedPlan(sys *system.System, c Config) Plan {
	plan := planOfEach(sys, c, true)
	plan.Check = func(span float64) error { return dde.CheckSpan(dde.StepFor(c), span, c.Paths) }
	return plan
}
