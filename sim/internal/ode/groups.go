package ode

import (
	"math"
	"slices"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// groups decides which Free states are lifted, that is followed as logarithms: those
// that are small, are fed only by small states, and are fed with the right sign.
type groups struct {
	inflows *system.Inflows
	members system.Set // those that may be lifted; one that shows that it can change sign is struck out
	lifted  system.Set

	small, vanishing system.Set // the last question to inflows, and its answer
	skeleton         machine
}

// liftedPrograms are those whose rates read the logarithms, which follow the states, of all that are logged.
func liftedPrograms(sys *system.System, lifted system.Set) *programs {
	base, n := programsOf(sys), len(sys.Names)
	if lifted == 0 {
		return base
	}
	type key system.Set
	return system.Cached(sys, key(lifted), func() *programs {
		leaves := map[expr.Expr]system.Scaled{}
		for i, kind := range sys.Kinds {
			if x := expr.State(i); lifted.Has(i) {
				leaves[x] = system.Scaled{Mantissa: expr.One, Scale: expr.State(n + i)}
			} else if kind == system.Proportional {
				sign := expr.Sub(expr.Apply(expr.OpLess, expr.Zero, x), expr.Apply(expr.OpLess, x, expr.Zero))
				leaves[x] = system.Scaled{Mantissa: sign, Scale: expr.State(n + i)}
			}
		}
		p := *base
		p.compileRates(func(formulas []expr.Expr) (rates []expr.Expr) {
			for i, rate := range system.Scale(formulas, leaves) {
				if lifted.Has(i) {
					rates = append(rates, rate.Over(expr.State(n+i), largestLag))
				} else {
					rates = append(rates, rate.Value())
				}
			}
			return rates
		})
		return &p
	})
}

// findGroups starts afresh, with nothing lifted.
func (f *field) findGroups() {
	f.lift(0)
	f.inflows = f.sys.Inflows(f.params)
	f.members, f.small, f.vanishing = f.inflows.Members(), 0, 0
	for i := range f.members.All() {
		if f.rooted[i] { // it drains in finite time
			f.members &^= system.Only(i)
		}
	}
}

func (f *field) lift(lifted system.Set) {
	if lifted != f.lifted {
		f.lifted = lifted
		f.run(liftedPrograms(f.sys, lifted))
	}
}

// regroup lifts the states at y that have become small, lowers those that have
// recovered, and reports whether there were any. logs, if given, serve for those that have underflowed.
func (f *field) regroup(t float64, y, logs []float64) bool {
	if f.members == 0 {
		return false
	}
	before := f.lifted
	var small, present, recovered system.Set
	for i, sign := range f.signs {
		switch logged := f.logged(i); {
		case f.lifted.Has(i) && y[i] > lowerAbove:
			recovered |= system.Only(i)
		case f.lifted.Has(i), logged && sign != 0 && y[i] < math.Log(liftBelow):
			small, present = small|system.Only(i), present|system.Only(i)
			continue
		case sign == 0, !logged && y[i] == 0 && (logs == nil || !underflowed(logs[i])):
			small |= system.Only(i)
			continue
		case f.members.Has(i) && y[i] < liftBelow && !math.Signbit(y[i]):
			small |= system.Only(i)
		}
		present |= system.Only(i)
	}
	f.lower(recovered, y)
	fresh := f.liftable(t, y, small, present)
	for i := range fresh.All() {
		if y[i] < smallestPopulation && logs != nil && underflowed(logs[i]) {
			y[i] = logs[i]
		} else {
			y[i] = math.Log(y[i])
		}
	}
	if fresh != 0 {
		f.lift(f.lifted | fresh)
		f.placeEmpty(y)
	}
	return f.lifted != before
}

func underflowed(logarithm float64) bool {
	return finite(logarithm) && logarithm < math.Log(smallestPopulation)
}

// liftable are the small states that are not lifted yet, but should be.
func (f *field) liftable(t float64, y []float64, small, present system.Set) system.Set {
	if small != f.small {
		f.small, f.vanishing = small, f.inflows.Vanishing(small)
	}
	fresh := f.vanishing & f.members &^ f.lifted
	if fresh != 0 {
		fresh &= f.inflows.Closure(present)
	}
	if fresh == 0 {
		return 0
	}
	// Each small state is tried alone. One that takes from an empty member makes it change sign, as in an oscillator.
	f.locate(y)
	for j := range f.vanishing.All() {
		f.x[j] = 0
	}
	var drained system.Set
	for j := range f.vanishing.All() {
		f.x[j] = f.signs[j] * liftBelow
		for i, rate := range f.skeleton.eval(f.params, t, f.x, nil) {
			if i != j && rate < 0 {
				drained |= fresh & system.Only(i)
			}
		}
		f.x[j] = 0
	}
	if drained != 0 {
		f.members &^= drained
		return f.liftable(t, y, small&^drained, present)
	}
	return fresh
}

// placeEmpty puts lifted states that are 0 far below all others, from where catchUp raises them.
func (f *field) placeEmpty(y []float64) {
	lowest := 0.0
	for i := range f.x {
		if f.logged(i) && finite(y[i]) {
			lowest = min(lowest, y[i])
		}
	}
	for i := range f.lifted.All() {
		if math.IsInf(y[i], -1) {
			y[i] = 2*lowest - largestLag // a product of two states may feed it
		}
	}
}

// lower has some lifted states followed as they are.
func (f *field) lower(states system.Set, y []float64) {
	for i := range states.All() {
		y[i] = math.Exp(y[i])
	}
	f.lift(f.lifted &^ states)
}

// catchUp deals with lifted states whose logarithms would change by more than 1 within an instant.
// One that is suddenly fed gets an instant's inflow. One that is driven through 0 ends
// the lifting. It reports whether y has changed.
func (f *field) catchUp(t float64, y []float64) (changed bool) {
	instant := instantAt(t)
	for range mostCatchUps {
		if f.lifted == 0 || !f.eval(t+instant, y, f.trial) {
			break
		}
		raised := false
		for i := range f.lifted.All() {
			if gain := f.trial[i] * instant; gain > 2 {
				y[i], raised = y[i]+math.Log(gain), true
			}
		}
		if raised {
			changed = true
			continue
		}
		if slices.ContainsFunc(f.lifted.List(), func(i int) bool { return f.trial[i]*instant < -1 }) {
			f.members &^= f.lifted
			f.lower(f.lifted, y)
			return true
		}
		break
	}
	return changed
}

func instantAt(t float64) float64 { return instantShare * (1 + math.Abs(t)) }

// keepTotals moves y onto the levels of the totals, and reports whether it was off them.
func (f *field) keepTotals(y []float64) bool {
	if f.keeper == nil || !f.locate(y) {
		return false
	}
	factors := f.keeper.Factors(f.x)
	for i, factor := range factors {
		if !f.logged(i) {
			y[i] *= factor
		} else if f.signs[i] != 0 {
			y[i] += math.Log(factor)
		}
	}
	return factors != nil
}
