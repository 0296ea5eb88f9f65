package view

import (
	"math"
	"slices"

	"trophic/sim/phase"
	"trophic/ui/internal/scene"
)

const (
	// An axis reaches at most this many times as far as the attractors do, or
	// one branch that runs off to infinity would flatten all the others.
	repellerReach = 2
	deepestBranch = 8 * math.Ln10 // of a log axis
	steepShare    = 0.03          // of a branch's points, that may lie off the axis
	steepEnds     = 0.2           // of the range at each end, where a branch may leave the axis if it would squash the rest
	squashedBelow = 0.2           // of the axis
)

// values is a state's heights on all that attracts, and on the other real
// equilibria, leaving out a share of the parameter's range at each end.
func (b *bifurcations) values(state int, ends float64) (attracting, others []float64) {
	inner := scene.Axis{Min: b.x.At(ends), Max: b.x.At(1 - ends)}
	add := func(to *[]float64, params []float64, points [][]float64) {
		for k, height := range b.heights(points, state) {
			if inner.Holds(params[k]) {
				*to = append(*to, height)
			}
		}
	}
	params, means := b.means()
	add(&attracting, params, means)
	for _, c := range b.Curves {
		switch {
		case c.Kind == phase.Virtual:
		case c.Stability == phase.Stable:
			add(&attracting, c.Params, c.Points)
		default:
			add(&others, c.Params, c.Points)
		}
	}
	for _, c := range b.Cycles {
		add(&attracting, c.Params, c.Low)
		add(&attracting, c.Params, c.High)
	}
	return attracting, others
}

// squashed reports whether a linear axis up to top leaves a lasting population at its
// very bottom over most of the range. reach is its height away from the ends.
func (b *bifurcations) squashed(state int, top float64) (reach float64, squashed bool) {
	inner, _ := b.values(state, steepEnds)
	median, _ := bulk(inner, nearlyHalf)
	least, reach := scene.Extent(inner)
	return reach, b.hasFate(state) && !b.options.Log && least > 0 && median < squashedBelow*top
}

func (b *bifurcations) axis(state int) scene.Axis {
	attracting, others := b.values(state, 0)
	lo, hi := scene.Extent(attracting)
	if least, most := bulk(attracting, steepShare); hi-lo > repellerReach*(most-least) && most > least {
		lo, hi = least, most
	}
	if reach, squashed := b.squashed(state, hi); squashed {
		hi, others = min(hi, reach), slices.DeleteFunc(others, func(v float64) bool { return v > reach })
	}
	least, most := bulk(others, steepShare)
	if reach := (repellerReach - 1) * max(hi-lo, math.Abs(hi), math.Abs(lo)); reach > 0 && lo <= hi {
		least, most = max(least, lo-reach), min(most, hi+reach)
	}
	lo, hi = min(lo, least), max(hi, most)
	for _, e := range b.Events {
		lo, hi = scene.Extent([]float64{lo, hi}, b.heights([][]float64{e.Point}, state))
	}
	if b.logarithmic(state) {
		lo = max(lo, hi-deepestBranch)
	} else if b.hasFate(state) {
		lo = min(lo, 0)
	}
	return b.stateAxis(state, lo, hi)
}
