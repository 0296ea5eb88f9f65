package view

import (
	"math"
	"slices"
	"unicode/utf8"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/scene"
)

// axis is a state's draws and the axis that holds nearly all of them.
func (r longRun) axis(state int) ([]float64, scene.Axis) {
	tail := densityTail
	if !r.Random() {
		tail = 0
	}
	if r.logarithmic(state) {
		lo, hi := bulk(r.Logs[state], tail)
		room := headroom * (hi - lo)
		return r.Logs[state], scene.Axis{Label: r.label(r.Model.States[state]), Min: lo - room, Max: hi + room, Log: true}.Usable()
	}
	lo, hi := bulk(r.Values[state], tail)
	return r.Values[state], r.stateAxis(state, lo, hi)
}

// histogram is a state's panel; it adds the bins to the table. On a log axis
// the density is that of ln x.
func (r longRun) histogram(state, width int, table Table) scene.Panel {
	draws, x := r.axis(state)
	bins := min(max(width, histogramCols), mostBins)
	if r.print {
		bins = mostBins / 2
	}
	color, v := cell.Species(state), r.Model.States[state]
	if !r.print && utf8.RuneCountInString(x.Label) > width-labelMargin {
		x.Label = v.Symbol
	}
	bars := scene.Bars{Edges: spaced(x, bins), Color: color}
	bars.Heights = binned(scene.Raster{X0: x.Min, X1: x.Max, Y1: 1, Cols: bins, Rows: 1}, draws, make([]float64, len(draws)))
	exact := func(at float64) float64 {
		switch density := r.exact[state]; {
		case density == nil:
			return math.NaN()
		case x.Log:
			return density(math.Exp(at)) * math.Exp(at)
		default:
			return density(at)
		}
	}
	for i, height := range bars.Heights {
		from, to := bars.Edges[i], bars.Edges[i+1]
		table.add([]string{v.Name}, valueOf(x, from), valueOf(x, to), height, exact((from+to)/2))
	}
	if r.exact[state] != nil {
		bars.Label = "simulated"
	}
	panel := scene.Panel{X: x, Y: scene.Axis{Max: slices.Max(bars.Heights) * (1 + 2*headroom), Format: scene.Unmarked}, Layers: []scene.Layer{bars}}
	panel.Title = "mean " + roughMean(r.Values[state])
	if r.print {
		panel.Y.Format, panel.Y.Label = scene.Numbers, "density"
		if x.Log {
			panel.Y.Label = "density of ln " + v.Symbol
		}
	}
	if r.exact[state] != nil {
		xs := spaced(x, exactPoints)
		ys := lists.Convert(xs, func(at float64) float64 {
			density := exact(at)
			if math.IsInf(density, 1) {
				return offTheTop * panel.Y.Max
			}
			return density
		})
		panel.Layers = append(panel.Layers, scene.Line{X: xs, Y: ys, Label: "exact density"})
	}
	return panel
}

func (r longRun) jointPicture() Picture {
	const mostCols, mostRows = 96, 64 // finer cells would hold too few draws each
	a, b := r.options.Pair(r.Model)
	if spread, why := r.spread([]int{a, b}); len(spread) < 2 {
		return r.nothing(why)
	}
	xs, x := r.axis(a)
	ys, y := r.axis(b)
	heat := scene.Heat{Label: "rare to common", Raster: scene.Raster{
		X0: x.Min, X1: x.Max, Y0: y.Min, Y1: y.Max, Cols: min(r.size.Cols, mostCols), Rows: min(2*r.size.Rows, mostRows),
	}}
	densities := binned(heat.Raster, xs, ys)
	table, peak := newTable(r.Model.States[a].Name, r.Model.States[b].Name, "density"), brightest(densities)
	if r.print {
		heat.Label = "density from 0 to " + cell.Number(peak, 2)
		if peak < slices.Max(densities) {
			heat.Label += " or more"
		}
		if x.Log || y.Log {
			heat.Label += ", per unit of ln on a log axis"
		}
	}
	for i, density := range densities {
		u, v := heat.Center(i)
		table.add(nil, valueOf(x, u), valueOf(y, v), density)
		heat.Levels = append(heat.Levels, math.Sqrt(min(density/peak, 1)))
	}
	return Picture{Table: table, Warnings: slices.Concat(r.Warnings, r.settling([]int{a, b})), Scene: scene.Scene{
		Title:  "Long-run joint density",
		Panels: []scene.Panel{{X: x, Y: y, Layers: []scene.Layer{heat}}},
		Notes:  append(r.crowded([]int{a, b}), r.source(), "Shades follow the square root of the density."),
	}}
}

// brightest is the density that gets the last shade: the greatest, unless that
// is a spike in a few cells, which would leave all the others in the first.
func brightest(densities []float64) float64 {
	const spikeCells, spikeHeight = 0.03, 3 // a share of the cells in use, and a multiple of the rest
	peak := slices.Max(densities)
	_, rest := bulk(slices.DeleteFunc(slices.Clone(densities), func(d float64) bool { return d == 0 }), spikeCells)
	if rest > 0 && peak > spikeHeight*rest {
		return rest
	}
	return peak
}

// binned is the density of points in each cell. Those outside the raster count towards the whole.
func binned(r scene.Raster, xs, ys []float64) []float64 {
	densities := make([]float64, r.Cols*r.Rows)
	weight := float64(len(densities)) / float64(len(xs)) / (r.X1 - r.X0) / (r.Y1 - r.Y0)
	for k := range xs {
		if i := r.Index(xs[k], ys[k]); i >= 0 {
			densities[i] += weight
		}
	}
	return densities
}

// spaced cuts an axis into equal parts, and lists their ends.
func spaced(axis scene.Axis, parts int) []float64 {
	return floats.Span(make([]float64, parts+1), axis.Min, axis.Max)
}

// valueOf is the value that a coordinate stands for.
func valueOf(axis scene.Axis, at float64) float64 {
	if axis.Log {
		return math.Exp(at)
	}
	return at
}

// roughMean leaves out the digits below a hundredth of the spread, which are chance.
func roughMean(draws []float64) string {
	mean, spread := stat.MeanStdDev(draws, nil)
	if unit := math.Pow(10, math.Ceil(math.Log10(spread/100))); unit > 0 {
		mean = math.Round(mean/unit) * unit
	}
	return cell.Number(mean, 4)
}
