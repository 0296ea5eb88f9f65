package solve

import (
	"math"
	"math/bits"
	"slices"
)

// median reorders values.
func median(values []float64) float64 {
	low, high := (len(values)-1)/2, len(values)/2
	place(values, 0, []int{low, high})
	return values[low] + (values[high]-values[low])/2
}

// place reorders values, which start at rank first and hold no NaN, until those of the
// given ascending ranks stand where sorting would put them.
func place(values []float64, first int, ranks []int) {
	// Sorting so few is cheaper than parting them again. Any small number would do.
	const shortRun = 8
	// Quickselect, which falls back on sorting if its pivots are poor.
	for tries := 2 * bits.Len(uint(len(values))); len(ranks) > 0; tries-- {
		n := len(values)
		if n <= shortRun || tries == 0 {
			slices.Sort(values)
			return
		}
		a, b, c := values[n/4], values[n/2], values[n*3/4]
		pivot := max(min(a, b), min(max(a, b), c))
		below := partition(values, pivot)
		if below == 0 { // the pivot is the least: set all its copies aside
			below = partition(values, math.Nextafter(pivot, math.Inf(1)))
			cut, _ := slices.BinarySearch(ranks, first+below)
			values, first, ranks = values[below:], first+below, ranks[cut:]
			continue
		}
		cut, _ := slices.BinarySearch(ranks, first+below)
		if cut <= len(ranks)/2 {
			place(values[:below], first, ranks[:cut])
			values, first, ranks = values[below:], first+below, ranks[cut:]
		} else {
			place(values[below:], first+below, ranks[cut:])
			values, ranks = values[:below], ranks[:cut]
		}
	}
}

// partition moves the values below the pivot to the front, and counts them. It has no
// branch on the data, which the processor could not predict.
func partition(values []float64, pivot float64) (below int) {
	for i, x := range values {
		values[i], values[below] = values[below], x
		step := 0
		if x < pivot {
			step = 1
		}
		below += step
	}
	return below
}
