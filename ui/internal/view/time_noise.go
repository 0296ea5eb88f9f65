package view

import (
	"math"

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
	columns := max(dotsPerCell*c.Columns, c.Stops)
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
