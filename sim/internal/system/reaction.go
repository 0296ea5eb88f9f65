package system

import (
	"slices"

	"trophic/sim/internal/expr"
)

// Reaction changes whole numbers of individuals, at random times.
type Reaction struct {
	Text   string    // its two sides, for messages
	Change []float64 // by state, but for those that Augment has added
	Rate   expr.Expr
}

// reactionsWith has a change made to a copy of each reaction.
func (e Equations) reactionsWith(change func(*Reaction)) []Reaction {
	reactions := slices.Clone(e.Reactions)
	for k := range reactions {
		change(&reactions[k])
	}
	return reactions
}
