package space

import (
	"context"
	"math"
	"slices"

	"trophic/sim/internal/algebra"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/interval"
	"trophic/sim/internal/process"
	"trophic/sim/internal/system"
	"trophic/sim/internal/walk"
)

// wall is what moves a state while it is at 0.
type wall struct {
	drift *algebra.Prover
	noise []*algebra.Prover
}

func wallOf(sys *system.System, i int) wall {
	type key int
	return system.Cached(sys, key(i), func() wall {
		n := len(sys.Names)
		prover := func(e expr.Expr) *algebra.Prover {
			e = sys.Substitute([]expr.Expr{e}, func(k int, _ system.Delay) expr.Expr { return expr.State(n + k) })[0]
			return algebra.NewProver(e, n+len(sys.Delays))
		}
		w := wall{drift: prover(system.AtZero(sys.Skeleton[i], i))}
		for _, g := range sys.Noise[i] {
			if left := system.AtZero(g, i); left != expr.Zero {
				w.noise = append(w.noise, prover(left))
			}
		}
		return w
	})
}

// holds is Nagumo's condition: at 0 the drift does not point down, and the noise vanishes.
func (w wall) holds(params []float64, box []interval.Interval) bool {
	return w.drift.Signs(params, box).AtLeastZero() &&
		!slices.ContainsFunc(w.noise, func(g *algebra.Prover) bool { return g.Signs(params, box) != 0 })
}

// findSigns sets the largest set of states that stay non-negative if all of them do.
func (sp *Space) findSigns(sys *system.System) {
	var candidates, fed system.Set
	for i, x := range sp.start {
		if x >= 0 {
			candidates |= system.Only(i)
		}
		if !sys.KeepsSign(i) || sys.IsMap() {
			fed |= system.Only(i)
		}
	}
	largest := func(top float64) system.Set {
		for kept := candidates; ; {
			box, before := slices.Clone(sp.Box), kept
			for i := range kept.All() {
				box[i] = interval.Interval{Hi: top}
			}
			box = sp.withPast(sys, box)
			for i := range (kept & fed).All() {
				if !staysAboveZero(sys, i, sp.params, box) {
					kept &^= system.Only(i)
				}
			}
			if kept == before {
				return kept
			}
		}
	}
	sp.NonNegative = candidates
	if candidates&fed != 0 {
		sp.NonNegative = largest(math.Inf(1))
	}
	// Births at rN(1 − N/K), or infections at β(1 − E − I)I, turn negative only at sizes that paths never reach.
	if sp.NonNegative != candidates && !sys.IsHybrid() {
		// A margin: far below a carrying capacity in any usual units.
		const nearOrigin = 1e-9
		hoped := largest(nearOrigin) &^ sp.NonNegative
		if hoped != 0 && sp.staysNonNegative(sys, hoped) {
			sp.NonNegative, sp.Presumed = sp.NonNegative|hoped, hoped
		}
	}
	for i := range sp.NonNegative.All() {
		sp.Box[i].Lo = 0
	}
}

// withPast adds the range of each delay to a box: that of its state, unless its history may be negative.
func (sp *Space) withPast(sys *system.System, box []interval.Interval) []interval.Interval {
	for _, d := range sys.Delays {
		past := box[d.State]
		for _, h := range sys.Histories {
			if h.State == d.State && !algebra.NewProver(h.Formula.With(expr.Time(), expr.Neg(expr.Time())), 0).Signs(sp.params, nil).AtLeastZero() {
				past.Lo = math.Inf(-1)
			}
		}
		box = append(box, past)
	}
	return box
}

// staysNonNegative follows the path without noise from the start, over times that grow geometrically.
func (sp *Space) staysNonNegative(sys *system.System, states system.Set) bool {
	const (
		// Lorenz's y turns negative within 100 steps.
		steps, tolerance      = 600, 1e-7
		first, stretch, looks = 1e-4, 1.05, 500
		belowZero             = 1e-6 // of a state's peak: far more than the tolerance explains
	)
	path := process.NewFlow(sys, sp.params, sp.start, tolerance)
	path.LimitSteps(steps)
	peaks, stays := slices.Clone(sp.start), true
	at := func(k int) float64 { return first * math.Pow(stretch, float64(k)) }
	if sys.IsMap() {
		at = func(k int) float64 { return float64(k) }
	}
	_ = walk.Along(context.Background(), path, looks, at, func(walk.Stop) error { // it may end at the limit on steps
		for i := range states.All() {
			peaks[i] = max(peaks[i], path.State()[i])
			stays = stays && path.State()[i] >= -belowZero*peaks[i]
		}
		return nil
	})
	return stays
}
