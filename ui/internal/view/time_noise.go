package view

import (
	"math"

	"trophic/sim/live"
	"trophic/ui/internal/scene"
)

const dotsPerCell = 2 // braille has two columns

// eachColumn calls visit with the indices from..to-1 of the points in each column
// of a width. Columns are counted from t = 0, so a point keeps its own as the chart scrolls.
func eachColumn(times []float64, width float64, visit func(left float64, from, to int)) {
	for from, to := 0, 0; from < len(times); from = to {
		left := math.Floor(times[from]/width) * width
		for to++; to < len(times) && times[to] < left+width; {
			to++
		}
		visit(left, from, to)
	}
}

// extremes are the indices of the lowest and the highest of ys[from:to].
func extremes(ys []float64, from, to int) (low, high int) {
	low, high = from, from
	for i := from + 1; i < to; i++ {
		if ys[i] < ys[low] {
			low = i
		} else if ys[i] > ys[high] {
			high = i
		}
	}
	return low, high
}

// thinned keeps, of each column of dots, the lowest, the highest and the last
// point: all that a terminal can show of a curve.
func (c TimeChart) thinned(curve scene.Line, axis scene.Axis) (xs, ys []float64) {
	const keptPerColumn = 3
	columns := dotsPerCell * c.Columns
	if columns == 0 || len(curve.X) <= keptPerColumn*columns {
		return curve.X, curve.Y
	}
	xs, ys = make([]float64, 0, keptPerColumn*(columns+2)), make([]float64, 0, keptPerColumn*(columns+2))
	eachColumn(curve.X, (axis.Max-axis.Min)/float64(columns), func(_ float64, from, to int) {
		low, high := extremes(curve.Y, from, to)
		for _, k := range [keptPerColumn]int{min(low, high), max(low, high), to - 1} {
			xs, ys = append(xs, curve.X[k]), append(ys, curve.Y[k])
		}
	})
	return xs, ys
}

// showsSpread reports whether each curve is drawn as its middle over its spread.
func (c TimeChart) showsSpread(path *live.Snapshot) bool { return c.Shaded && path.Scenario.Random() }

// middle is a noisy curve's mean in each column of dots. Drawn in full, the
// curve would fill the column, and hide the others.
func (c TimeChart) middle(curve scene.Line, axis scene.Axis) (xs, ys []float64) {
	columns := dotsPerCell * c.Columns
	xs, ys = make([]float64, 0, columns+2), make([]float64, 0, columns+2)
	eachColumn(curve.X, (axis.Max-axis.Min)/float64(columns), func(_ float64, from, to int) {
		mean := 0.0
		for _, y := range curve.Y[from:to] {
			mean += y / float64(to-from)
		}
		xs, ys = append(xs, curve.X[(from+to)/2]), append(ys, mean)
	})
	return xs, ys
}

// spread is the range of a curve in each column of cells.
func (c TimeChart) spread(curve scene.Line, axis scene.Axis) scene.Band {
	band, width := scene.Band{Color: curve.Color}, (axis.Max-axis.Min)/float64(c.Columns)
	eachColumn(curve.X, width, func(left float64, from, to int) {
		low, high := extremes(curve.Y, from, to)
		band.X = append(band.X, left, left+width)
		band.Low, band.High = append(band.Low, curve.Y[low], curve.Y[low]), append(band.High, curve.Y[high], curve.Y[high])
	})
	return band
}
