package analyze

import (
	"slices"

	"trophic/sim/model"
)

// condition compares two sides at the given positive equilibrium. Sides that
// differ by no more than their rounding are equal.
func (a *analysis) condition(c model.Condition, at int) Condition {
	left, leftTold := a.value(c.Left, at)
	right, rightTold := a.value(c.Right, at)
	result := Condition{Relation: c.Relation, Left: estimate(left), Right: estimate(right), Holds: Fails}
	gap := left.Plus(-1, right)
	switch above, below := gap.Positive(), gap.Negative(); {
	case leftTold && !left.Known() || rightTold && !right.Known():
	case !gap.Known() || gap.Error > 0 && !above && !below:
		result.Holds, result.Pending = Unknown, gap.Pending
	case satisfies(c.Relation, above, below):
		result.Holds = Holds
	}
	return result
}

func satisfies(r model.Relation, above, below bool) bool {
	switch r {
	case model.Less:
		return below
	case model.LessEq:
		return !above
	case model.Equal:
		return !above && !below
	case model.NotEqual:
		return above || below
	case model.GreaterEq:
		return !below
	}
	return above
}

// standing is how far a list of conditions holds at one equilibrium.
type standing struct {
	holds   Truth
	met     int // how many come before the first that fails
	at      int
	pending bool
}

// merit orders truths from the worst for a theorem to the best.
var merit = [...]int{Fails: 0, Unknown: 1, Holds: 2}

// stand finds the equilibrium at which the conditions do best. It evaluates no more of them than it must.
func (a *analysis) stand(conditions []model.Condition) standing {
	best := a.standAt(conditions, 0)
	if a.points == nil || !a.readEquilibrium(conditions) {
		return best
	}
	for at := 1; at < len(a.points.Points) && best.holds != Holds; at++ {
		if s := a.standAt(conditions, at); merit[s.holds] > merit[best.holds] || s.holds == best.holds && s.met > best.met {
			best = s
		}
	}
	return best
}

func (a *analysis) standAt(conditions []model.Condition, at int) standing {
	s := standing{holds: Holds, at: at}
	for _, c := range conditions {
		switch result := a.condition(c, at); result.Holds {
		case Fails:
			s.holds, s.pending = Fails, false
			return s
		case Unknown:
			s.holds, s.pending = Unknown, s.pending || result.Pending
		}
		s.met++
	}
	return s
}

func (a *analysis) readEquilibrium(conditions []model.Condition) bool {
	reads := func(f model.Formula) bool { return compile(a.s.Model, f.Expr(), false).atEquilibrium }
	return slices.ContainsFunc(conditions, func(c model.Condition) bool { return reads(c.Left) || reads(c.Right) })
}

func (a *analysis) suspended(t model.Theorem) bool { return t.NoiseFree && a.s.RandomEquations() }

// refuted is the first claim that differs from a fate which is known, or −1.
// A population that noise ends at last does not refute a claim that it dies out.
func (a *analysis) refuted(claims []model.Claim, fates []model.Fate) int {
	return slices.IndexFunc(claims, func(c model.Claim) bool {
		fate := fates[c.State]
		if fate == model.DependsOnStart && !a.fate(c.State).Lasting {
			fate = model.Extinct
		}
		return fate != "" && fate != model.Undecided && fate != asFate(c.Fate)
	})
}

// asFate is the fate that agrees with a claim.
func asFate(claim model.Fate) model.Fate {
	if claim == model.NotPersistent {
		return model.Extinct
	}
	return claim
}

// theorem evaluates every condition, and also returns the equilibrium that it used.
func (a *analysis) theorem(t model.Theorem) (Theorem, int) {
	best := a.stand(t.Conditions)
	result := Theorem{ID: t.ID, Holds: best.holds, Claims: t.Claims, Pending: best.pending}
	for _, c := range t.Conditions {
		shown := a.condition(c, best.at)
		shown.Text = c.String()
		result.Conditions = append(result.Conditions, shown)
	}
	switch {
	case a.suspended(t):
		result.Holds, result.Suspended, result.Pending = Fails, true, false
		result.Why = "It is about the model without noise."
	case slices.ContainsFunc(t.Claims, func(c model.Claim) bool { return !HasFate(a.s, c.State) }):
		result.Why = "It claims a fate for a state that can be negative and has none, so that claim cannot be tested."
	case result.Holds == Unknown && !result.Pending:
		result.Why = "The two sides of a condition cannot be told apart, or could not be computed."
	case a.readEquilibrium(t.Conditions) && len(a.positive().Points) == 0:
		result.Why = "It needs a positive equilibrium, and there is none."
	}
	return result, best.at
}
