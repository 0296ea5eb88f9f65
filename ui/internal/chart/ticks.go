package chart

import (
	"math"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

const (
	columnsPerTick, rowsPerTick = 8, 3 // room for a label and a gap

	tickHeight     = 0.375 // of a fitted tick in its row: the middle of the third braille dot from the top
	mostStretch    = 1.3   // of an axis, to make its ticks fall evenly
	oddStepCost    = 1.08  // a step of 3 or 4 counts as this much more stretch,
	denseTicksCost = 1.08  // and so do ticks in every second row of a tall panel
	tallPanel      = 12    // rows, from which a tick in every second one looks crowded
	unevenShows    = 4     // a gap of fewer rows than this looks wrong beside a longer one
)

// ticksAcross is ticks whose labels stay apart in the given width.
func ticksAcross(theme *cell.Theme, axis scene.Axis, width int) []scene.Tick {
	return spacedTicks(axis, max(width/columnsPerTick+1, 4), func(a, b scene.Tick) bool {
		gap := (axis.Share(b.At) - axis.Share(a.At)) * float64(width)
		return gap >= float64(max(theme.Width(a.Label), theme.Width(b.Label))+2)
	})
}

// ticksUp is ticks that leave a row between their labels, and look evenly spaced.
func ticksUp(axis scene.Axis, rows int) []scene.Tick {
	f := Frame{Area: cell.Rect{H: rows}, Y: axis}
	gap := func(a, b scene.Tick) int { return slot(f.down(a.At), rows) - slot(f.down(b.At), rows) }
	even := func(ticks []scene.Tick) bool {
		least, most := rows, 0
		for i := 1; i < len(ticks); i++ {
			least, most = min(least, gap(ticks[i-1], ticks[i])), max(most, gap(ticks[i-1], ticks[i]))
		}
		return least == most || least >= unevenShows
	}
	apart := func(a, b scene.Tick) bool { return gap(a, b) > 1 }
	most := min(rows, 3+rows/rowsPerTick)
	for n := most; n > 2 && !axis.Log; n-- {
		if ticks := spacedTicks(axis, n, apart); len(ticks) > 2 && even(ticks) {
			return ticks
		}
	}
	return spacedTicks(axis, most, apart)
}

// fitRows widens a linear axis as little as it can so that its ticks are a
// whole number of rows apart, each level with its label. Fitting a fitted axis
// changes nothing. There are no ticks if it would take too much room.
func fitRows(axis scene.Axis, rows int) (fitted scene.Axis, ticks []scene.Tick) {
	const slack = 1e-6 // of a row, so that rounding error does not add one
	if axis.Log || axis.Format == scene.Unmarked || rows < 3 {
		return axis, nil
	}
	leastPerRow := (axis.Max - axis.Min) / float64(rows)
	mostPerRow := mostStretch * (axis.Max - axis.Min) / float64(rows-1)
	power, best := math.Pow(10, math.Floor(math.Log10(leastPerRow))), math.Inf(1)
	fitted = axis
	for _, m := range [...]float64{2, 3, 4, 5, 10, 20, 30, 40, 50, 100} {
		for gap := 2; gap <= max(unevenShows, rows/unevenShows); gap++ {
			perRow := m * power / float64(gap)
			cost := perRow
			if m == 3 || m == 4 || m == 30 || m == 40 {
				cost *= oddStepCost
			}
			if gap == 2 && rows >= tallPanel {
				cost *= denseTicksCost
			}
			wider := axis
			wider.Min = (math.Floor(axis.Min/perRow+tickHeight+slack) - tickHeight) * perRow
			wider.Max = wider.Min + float64(rows)*perRow
			if cost >= best*(1-slack) || perRow > mostPerRow || wider.Max < axis.Max-slack*perRow {
				continue
			}
			if marks := wider.TicksEvery(m * power); len(marks) > 1 {
				fitted, ticks, best = wider, marks, cost
			}
		}
	}
	return fitted, ticks
}

// spacedTicks is the most ticks, up to n, of which all neighbours are apart.
// It would sooner crowd them than leave only one, which gives no scale.
func spacedTicks(axis scene.Axis, n int, apart func(a, b scene.Tick) bool) (ticks []scene.Tick) {
	for crowded := true; crowded && n > 0; n-- {
		fewer := axis.Ticks(n)
		if len(fewer) < 2 && ticks != nil {
			break
		}
		ticks, crowded = fewer, false
		for i := 1; i < len(ticks); i++ {
			crowded = crowded || !apart(ticks[i-1], ticks[i])
		}
	}
	return ticks
}
