package view

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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

// regimes shades the times spent in each regime. A terminal's column goes to the regime that has most of it.
func (c TimeChart) regimes(path *live.Snapshot, axis scene.Axis) (layers []scene.Layer) {
	names, trace := path.Scenario.Model.RegimeNames(), path.Trace.From(axis.Min)
	if trace.Regimes == nil {
		return nil
	}
	edges, regimes, inset, outside := trace.Times, trace.Regimes, 0.0, 2*axis.Min-axis.Max
	if !c.inPrint() {
		width := (axis.Max - axis.Min) / float64(c.Columns)
		edges, regimes = regimesByColumn(trace, len(names), width)
		inset = 0.49 * width // a terminal shades every column that a stretch touches
	}
	for k := 1; k < len(names); k++ { // the legend stands still, whichever are in view
		layers = append(layers, scene.Stretch{From: outside, To: outside, Color: regimeColor(k), Label: "regime " + names[k]})
	}
	for from, to := 0, 0; from < len(edges)-1; from = to {
		for to < len(edges)-1 && regimes[to] == regimes[from] {
			to++
		}
		if regimes[from] > 0 {
			layers = append(layers, scene.Stretch{From: edges[from] + inset, To: edges[to] - inset, Color: regimeColor(regimes[from])})
		}
	}
	return layers
}

// regimesByColumn gives the edges of columns, counted from t = 0, and the regime that lasts longest in each.
func regimesByColumn(trace live.Trace, count int, width float64) (edges []float64, regimes []int) {
	spent, times := make([]float64, count), trace.Times
	for column, i := math.Floor(times[0]/width), 0; column*width < times[len(times)-1]; column++ {
		left, right := column*width, (column+1)*width
		clear(spent)
		for ; i < len(times)-1; i++ {
			spent[trace.Regimes[i]] += min(times[i+1], right) - max(times[i], left)
			if times[i+1] > right {
				break
			}
		}
		edges, regimes = append(edges, left), append(regimes, floats.MaxIdx(spent))
	}
	return append(slices.Clip(edges), times[len(times)-1]), regimes
}
