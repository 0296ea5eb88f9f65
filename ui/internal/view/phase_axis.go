package view

import (
	"math"
	"slices"

	"trophic/sim/phase"
	"trophic/ui/internal/scene"
)

// window is the one that the user chose, or else the one that the model's file gives for this pair, if any.
func (p *phasePlane) window() Window {
	x, y := Options{}.Pair(p.Model)
	if w := p.Model.Window; w != nil && p.options.Window == (Window{}) && p.x == x && p.y == y {
		return Window{XMin: w[0], XMax: w[1], YMin: w[2], YMax: w[3]}
	}
	return p.options.Window
}

// axis shows a state's paths, and its equilibria unless they lie far away.
func (p *phasePlane) axis(state int) scene.Axis {
	lo, hi := p.Init[state], p.Init[state]
	if p.hasFate(state) {
		lo = 0
	}
	v := p.Model.States[state]
	limit := runawayReach * max(math.Abs(v.Min), math.Abs(v.Max), math.Abs(p.Init[state]))
	for _, o := range p.trajectories {
		values, tail := o.values[state], 0.0
		if end := slices.IndexFunc(values, func(x float64) bool { return math.Abs(x) > limit }); end >= 0 && runsAway(o, state) {
			values = values[:end]
		} else if p.Random() {
			tail = spikeShare
		}
		least, most := bulk(values, tail)
		lo, hi = min(lo, least), max(hi, most)
	}
	least, most := scene.Extent(p.measured(state))
	lo, hi = min(lo, least), max(hi, most)
	reach := max(farEquilibrium*(hi-lo), v.Max-v.Min)
	near := scene.Axis{Min: lo - reach, Max: hi + reach}
	for _, e := range p.equilibria.Points {
		if at := e.Point[state]; near.Holds(at) {
			lo, hi = min(lo, at), max(hi, at)
		}
	}
	if lo == hi {
		lo, hi = min(lo, v.Min), max(hi, v.Max)
	}
	return p.stateAxis(state, lo, hi)
}

// runsAway reports whether a path failed, or a state more than doubled its record in the last tenth.
func runsAway(o trajectory, state int) bool {
	if o.failure != nil {
		return true
	}
	values := o.values[state]
	lo, hi := scene.Extent(values[:len(values)*9/10])
	return math.Abs(values[len(values)-1]) > 2*max(-lo, hi)
}

// rateAxis is the upright axis of a model with one state.
func (p *phasePlane) rateAxis(graph []phase.Curve, chosen scene.Axis) scene.Axis {
	if chosen.Min == chosen.Max {
		_, rates := joined(graph)
		lo, hi := bulk(rates, steepShare)
		room := headroom * (max(hi, 0) - min(lo, 0))
		chosen = scene.Axis{Min: min(lo, 0) - room, Max: max(hi, 0) + room}.Rounded()
	}
	chosen.Label = p.rateName(p.x)
	return chosen
}

func (p *phasePlane) rateName(state int) string {
	if p.Model.IsMap() {
		return "Δ" + p.Model.States[state].Symbol
	}
	return "d" + p.Model.States[state].Symbol + "/dt"
}
