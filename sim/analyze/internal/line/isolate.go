package line

import (
	"math"

	"trophic/sim/internal/algebra"
	"trophic/sim/internal/interval"
)

// Isolate cuts the sizes from lo to hi into cells in which a function provably has at most
// one zero, so that a scan cannot step over a narrow window of growth. simple reports
// whether that is so in a cell. Isolate returns the ends of the cells that are finer
// than the scan, and whether it came to an end.
func Isolate(lo, hi float64, simple func(interval.Interval) bool) (points []float64, proved bool) {
	const (
		// Closer zeros show as a dip between neighbours, and finer points would see only rounding.
		finest = 1e-5
		// A window of 1% takes 70 cells. More are needed only where the ranges cannot close in, as for x − x.
		mostCells = 1500
	)
	var cells []interval.Interval
	if lo < 0 {
		cells = append(cells, interval.Interval{Lo: -largest, Hi: -smallest})
	}
	if hi > 0 {
		cells = append(cells, interval.Interval{Lo: smallest, Hi: largest})
	}
	for k := 0; k < len(cells) && k < mostCells; k++ {
		cell := cells[k]
		ratio := cell.Largest() / cell.Smallest()
		if ratio < 1+finest || simple(cell) {
			continue
		}
		middle := algebra.Middle(cell)
		cells = append(cells, interval.Interval{Lo: cell.Lo, Hi: middle}, interval.Interval{Lo: middle, Hi: cell.Hi})
		if ratio < math.Pow(scanRatio, 4) {
			points = append(points, cell.Lo, middle, cell.Hi)
		}
	}
	return points, len(cells) <= mostCells
}
