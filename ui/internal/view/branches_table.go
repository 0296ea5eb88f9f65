package view

import (
	"math"
	"slices"

	"trophic/sim/model"
	"trophic/sim/phase"
)

// table has a row for each point of each feature; piece counts the stretches of curve.
func (b *bifurcations) table() Table {
	names := append([]string{"feature", "kind", "piece", b.Model.Params[b.param].Name}, model.Names(b.Model.States)...)
	table, piece := newTable(names...), 0.0
	add := func(feature, kind string, params []float64, points [][]float64) {
		piece++
		for k, param := range params {
			table.add([]string{feature, kind}, append([]float64{piece, param}, points[k]...)...)
		}
	}
	for _, e := range b.Events {
		add("bifurcation", string(e.Kind), []float64{e.Param}, [][]float64{e.Point})
	}
	for _, c := range b.Curves {
		add(string(c.Kind)+" equilibrium", string(c.Stability), c.Params, c.Points)
	}
	for _, c := range b.lasting() {
		add("cycle", "least", c.Params, c.Low)
		add("cycle", "greatest", c.Params, c.High)
	}
	params, points := b.means()
	add("mean", "with noise", params, points)
	for _, c := range b.Cycles {
		if c.Stability != phase.Stable {
			add(cycleName(c.Stability), "lower edge", c.Params, c.Low)
			add(cycleName(c.Stability), "upper edge", c.Params, c.High)
		}
	}
	nowhere := slices.Repeat([]float64{math.NaN()}, len(b.Model.States))
	for state, v := range b.Model.States {
		params, points = nil, nil
		for _, peaks := range b.Peaks {
			for _, value := range peaks.Values[state] {
				point := slices.Clone(nowhere)
				point[state] = value
				params, points = append(params, peaks.Param), append(points, point)
			}
		}
		add("peak", v.Name, params, points)
	}
	for _, g := range b.Gaps {
		add("gap", g.Reason, []float64{g.Lo, g.Hi}, [][]float64{nowhere, nowhere})
	}
	return table
}
