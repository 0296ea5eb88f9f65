package branch

import (
	"fmt"
	"slices"
	"strings"

	"trophic/sim/internal/system"
	"trophic/sim/model"
)

const (
	// resets are followed in differential equations without delays.
	resets = system.Pulsed | system.Triggered

	reasonPulsed = "Periodic events leave no equilibria to follow, but responses that repeat."
)

func isHandled(traits system.Traits) bool {
	return (traits &^ (resets | system.Random)).Within(handled) && (!traits.Has(resets) || !traits.Has(system.Discrete|system.Delayed))
}

func hasEvent(s model.Scenario, trigger system.Trigger) bool {
	return slices.ContainsFunc(s.Model.System().Events, func(v system.Event) bool { return v.Trigger == trigger })
}

// skeleton is Scenario.Skeleton for a model that has events or regimes. The methods leave out any other's noise themselves.
func skeleton(s model.Scenario, kept ...system.Trigger) model.Scenario {
	if !s.Model.System().IsHybrid() {
		return s
	}
	return s.Skeleton(kept...)
}

func withEventsThatLast(s model.Scenario) model.Scenario {
	return skeleton(s, system.Periodic, system.Conditional)
}

// scopeOf is a Diagram's Scope.
func scopeOf(s model.Scenario) string {
	var sentences []string
	say := func(applies bool, sentence string) {
		if applies {
			sentences = append(sentences, sentence)
		}
	}
	sys := s.Model.System()
	if sys.Regimes != nil {
		say(true, fmt.Sprintf("This is the regime %s alone, as if it lasted.", sys.Regimes.Names[0]))
	}
	say(hasEvent(s, system.AtRandom), "Jumps are left out.")
	say(hasEvent(s, system.Listed), "Events at listed times are left out, since they end.")
	say(s.Traits().Has(system.Drawn) && len(withEventsThatLast(s).Model.System().Events) > 0, "Each draw is at its mean.")
	say(hasEvent(s, system.Conditional) && !hasEvent(s, system.Periodic), "Equilibria are those between events, which a path may never reach.")
	return strings.Join(sentences, " ")
}
