package view

import (
	"math"

	"trophic/sim/live"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

// splitAtJumps parts a curve in a plane, whose points have the given times, into the flow
// and the jumps. A jump is two points at one time, and is dotted, since the path is never on it.
func splitAtJumps(line scene.Line, times []float64) (flow, jumps scene.Line) {
	flow, jumps = line, scene.Line{Color: line.Color.Muted(), Stroke: scene.Dotted}
	flow.X, flow.Y = nil, nil
	for i, t := range times {
		if i > 0 && t == times[i-1] && (line.X[i] != line.X[i-1] || line.Y[i] != line.Y[i-1]) {
			flow.X, flow.Y = append(flow.X, math.NaN()), append(flow.Y, math.NaN())
			jumps.X, jumps.Y = append(jumps.X, line.X[i-1], line.X[i], math.NaN()), append(jumps.Y, line.Y[i-1], line.Y[i], math.NaN())
		}
		flow.X, flow.Y = append(flow.X, line.X[i]), append(flow.Y, line.Y[i])
	}
	return flow, jumps
}

// regimeColor is the shading of a regime after the first, which has none.
func regimeColor(regime int) cell.Color {
	if own := [...]cell.Color{cell.Dim, cell.Warn, cell.Bad}; regime <= len(own) {
		return own[regime-1]
	}
	return cell.Species(regime)
}

// regimes shades the times spent in each regime.
func (c TimeChart) regimes(path *live.Snapshot, axis scene.Axis) (layers []scene.Layer) {
	names, trace := path.Scenario.Model.RegimeNames(), path.Trace.From(axis.Min)
	if trace.Regimes == nil {
		return nil
	}
	edges, regimes, outside := trace.Times, trace.Regimes, 2*axis.Min-axis.Max
	for k := 1; k < len(names); k++ { // the legend stands still, whichever are in view
		layers = append(layers, scene.Stretch{From: outside, To: outside, Shaded: true, Color: regimeColor(k), Label: "regime " + names[k]})
	}
	for from, to := 0, 0; from < len(edges)-1; from = to {
		for to < len(edges)-1 && regimes[to] == regimes[from] {
			to++
		}
		if regimes[from] > 0 {
			layers = append(layers, scene.Stretch{From: edges[from], To: edges[to], Shaded: true, Color: regimeColor(regimes[from])})
		}
	}
	return layers
}
