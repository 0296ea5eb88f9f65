package system

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Keeper holds a path on the levels of its totals. It is not safe for concurrent use.
type Keeper struct {
	totals         []Total
	moved, factors []float64
}

// NewKeeper is nil if there are no totals.
func NewKeeper(totals []Total) *Keeper {
	if len(totals) == 0 {
		return nil
	}
	n := len(totals[0].Weights)
	return &Keeper{totals, make([]float64, n), make([]float64, n)}
}

// Holds reports whether a point is on the levels, but for rounding. It is false of a nil Keeper.
func (k *Keeper) Holds(point []float64) bool {
	const rounding = 1e-13
	return k != nil && !slices.ContainsFunc(k.totals, func(t Total) bool {
		return !(math.Abs(floats.Dot(t.Weights, point)-t.Level) <= rounding*math.Abs(t.Level))
	})
}

// Factors are the positive numbers by which to multiply the states, as Project would, in a
// slice that the next call overwrites. They hold for states that have underflowed too.
// They are nil if the point is on its levels to rounding, or cannot be brought there.
func (k *Keeper) Factors(point []float64) []float64 {
	const (
		// One sweep settles a plain sum, and three any weights. Totals that overlap need Project.
		sweeps = 4
		// This stands in for smaller states, and is too small to count in a total.
		standIn = 1e-200
	)
	start := func(i int) float64 {
		if math.Abs(point[i]) < standIn {
			return math.Copysign(standIn, point[i])
		}
		return point[i]
	}
	for i := range point {
		k.moved[i] = start(i)
	}
	done := 0
	for done < sweeps && k.sweep() {
		done++
	}
	if done == 0 || done == sweeps && !Project(k.moved, k.totals) {
		return nil
	}
	for i, x := range k.moved {
		k.factors[i] = x / start(i)
	}
	return k.factors
}

// sweep takes a Newton step for each total in turn, and reports whether any needed one.
func (k *Keeper) sweep() (moved bool) {
	const (
		rounding = 0x1p-50
		empty    = 1e-150 // a total that is made of stand-ins
	)
	for _, t := range k.totals {
		miss, size, slope := t.Level, 0.0, 0.0
		for i, w := range t.Weights {
			part := w * k.moved[i]
			miss, size, slope = miss-part, size+math.Abs(part), slope+math.Abs(w*part)
		}
		if !(math.Abs(miss) > rounding*size && size > empty) {
			continue
		}
		moved = true
		shift := miss / slope
		for i, w := range t.Weights {
			k.moved[i] += math.Abs(k.moved[i]) * max(-0.5, min(shift*w, 0.5))
		}
	}
	return moved
}
