package view

import (
	"cmp"
	"math"
	"slices"

	"trophic/sim/branch"
	"trophic/sim/phase"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/lists"
	"trophic/ui/internal/scene"
)

func cycleName(stability phase.Stability) string {
	switch stability {
	case phase.Stable:
		return "stable cycle"
	case phase.Unstable, phase.Saddle:
		return "unstable cycle"
	}
	return string(stability) + " cycle"
}

// lasting are the stretches of oscillations that attract.
func (b *bifurcations) lasting() []branch.Cycle {
	return slices.DeleteFunc(slices.Clone(b.Cycles), func(c branch.Cycle) bool { return c.Stability != phase.Stable })
}

// byPeaks lists the states, first those whose peaks spread over the most of their range, and so show a cascade best.
func (b *bifurcations) byPeaks() []int {
	shares := lists.Convert(b.states(), func(state int) (sum float64) {
		attracting, _ := b.values(state, 0)
		lo, hi := scene.Extent(attracting)
		for _, p := range b.Peaks {
			if values := p.Values[state]; len(values) > 0 && lo < hi {
				sum += (b.height(slices.Max(values), state) - b.height(slices.Min(values), state)) / (hi - lo)
			}
		}
		return sum
	})
	return slices.SortedStableFunc(slices.Values(b.states()), func(i, j int) int { return cmp.Compare(shares[j], shares[i]) })
}

// cycleLayers has a band for what lasts, with its peaks over it, and the two edges of any other cycle.
func (b *bifurcations) cycleLayers(state int) []scene.Layer {
	if b.Model.IsMap() {
		return b.orbitLayers(state)
	}
	var bands, edges, peaks []scene.Layer
	color := cell.Species(state)
	for _, c := range b.Cycles {
		low, high := b.heights(c.Low, state), b.heights(c.High, state)
		if c.Stability != phase.Stable {
			edge := scene.Line{X: c.Params, Color: cell.Bad, Stroke: scene.Dotted, Label: cycleName(c.Stability)}
			if b.crowded() {
				edge.Color = edge.Color.Muted()
			}
			if !b.crowded() || b.print { // braille would not tell them from the peaks
				for _, edge.Y = range [][]float64{low, high} {
					edges = append(edges, edge)
				}
			}
			continue
		}
		if !b.crowded() || b.print { // stretches narrower than a cell would be patchwork
			pale := len(b.Peaks) > 0
			bands = append(bands, scene.Band{X: c.Params, Low: low, High: high, Color: color, Strong: !pale, Label: "range of cycles"})
		}
		if line := b.maxima(c, state); len(line.X) > 0 {
			peaks = append(peaks, line)
		}
	}
	dots := scene.Scatter{Color: color, Label: "peaks"}
	for _, p := range b.Peaks {
		for _, value := range p.Values[state] {
			dots.X, dots.Y = append(dots.X, p.Param), append(dots.Y, b.height(value, state))
		}
	}
	if len(dots.X) > 0 {
		peaks = append(peaks, dots)
	}
	return slices.Concat(bands, edges, peaks)
}

// maxima joins the k-th highest peaks of neighbouring cycles that have equally many, so a doubling shows as a fork.
// Where every cycle has one peak and nothing else is drawn by its peaks, the band's edge says it all.
func (b *bifurcations) maxima(c branch.Cycle, state int) scene.Line {
	line, most := scene.Line{Color: cell.Species(state)}, 0
	peaks := lists.Convert(c.Maxima, func(byState [][]float64) []float64 {
		most = max(most, len(byState[state]))
		return slices.Sorted(slices.Values(byState[state]))
	})
	if most < 2 && len(b.Peaks) == 0 {
		return line
	}
	add := func(x, y float64) { line.X, line.Y = append(line.X, x), append(line.Y, y) }
	for rank := range most {
		for k, values := range peaks {
			if k == 0 || len(values) != len(peaks[k-1]) {
				add(math.NaN(), math.NaN())
			}
			if rank < len(values) {
				add(c.Params[k], b.height(values[rank], state))
			}
		}
	}
	return line
}
