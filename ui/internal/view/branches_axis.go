package view

import (
	"math"
	"slices"

	"trophic/sim/model"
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
		to := &others
		if c.Stability == phase.Stable {
			to = &attracting
		}
		add(to, c.Params, c.Low)
		add(to, c.Params, c.High)
	}
	if b.Model.IsMap() {
		for _, column := range b.Peaks {
			if values := column.Values[state]; inner.Holds(column.Param) {
				attracting = append(attracting, b.height(slices.Min(values), state), b.height(slices.Max(values), state))
			}
		}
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
	if b.crowded() && !b.logarithmic(state) { // a cascade needs all the height, more than 0 or what repels does
		for _, e := range b.Events {
			if e.High == nil {
				lo, hi = min(lo, e.Point[state]), max(hi, e.Point[state])
			}
		}
		return b.stateAxis(state, lo, hi)
	}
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
		lo, hi = scene.Extent([]float64{lo, hi}, []float64{b.eventHeight(e, state)})
	}
	if b.logarithmic(state) {
		lo = max(lo, hi-deepestBranch)
	} else if b.hasFate(state) {
		lo = min(lo, 0)
	}
	return b.stateAxis(state, lo, hi)
}

// attractorsAt is the range of a state's heights on all that attracts at one value of the parameter.
func (b *bifurcations) attractorsAt(value float64, state int) (lo, hi float64) {
	var heights []float64
	add := func(params []float64, points [][]float64) {
		k, exact := slices.BinarySearch(params, value)
		if exact {
			heights = append(heights, b.height(points[k][state], state))
		} else if k > 0 && k < len(params) {
			ends := b.heights(points[k-1:k+1], state)
			heights = append(heights, ends[0]+(ends[1]-ends[0])*(value-params[k-1])/(params[k]-params[k-1]))
		}
	}
	add(b.means())
	for _, c := range b.Curves {
		if c.Stability == phase.Stable && c.Kind != phase.Virtual {
			add(c.Params, c.Points)
		}
	}
	for _, c := range b.lasting() {
		add(c.Params, c.Low)
		add(c.Params, c.High)
	}
	return scene.Extent(heights)
}

// A branchFraming stretches a diagram's panels to the attractors at the current value, which moves without a new diagram.
type branchFraming struct {
	bifurcations
	states []int
	panels []scene.Panel // of the states, with the axes that suit the whole range, and no gaps
}

func (f *branchFraming) panel(i int, value float64) scene.Panel {
	panel, state := f.panels[i], f.states[i]
	if lo, hi := f.attractorsAt(value, state); lo < panel.Y.Min || hi > panel.Y.Max {
		wider := f.stateAxis(state, min(lo, panel.Y.Min), max(hi, panel.Y.Max))
		if lo < panel.Y.Min {
			panel.Y.Min = wider.Min
		}
		if hi > panel.Y.Max {
			panel.Y.Max = wider.Max
		}
	}
	panel.Layers = slices.Concat(panel.Layers, f.gapLayers(panel, state))
	return panel
}

// Holding is the picture with axes that hold the attractors of s, a scenario that it Suits. It is p itself if p's do.
func (p *Picture) Holding(s model.Scenario) *Picture {
	if p.framing == nil || s.Model != p.scenario.Model {
		return p
	}
	held, changed := *p, false
	held.Scene.Panels = slices.Clone(p.Scene.Panels)
	for i := range p.framing.panels {
		held.Scene.Panels[i] = p.framing.panel(i, s.Params[p.framing.param])
		changed = changed || held.Scene.Panels[i].Y != p.Scene.Panels[i].Y
	}
	if !changed {
		return p
	}
	return &held
}
