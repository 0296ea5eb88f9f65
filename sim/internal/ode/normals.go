package ode

import (
	"math"
	"slices"
)

// takeGradients evaluates the levels' derivatives at (t, f.x).
func (f *field) takeGradients(t float64) { f.gradients = f.normal.eval(f.params, t, f.x, f.modes) }

// speed is the rate at which level k changes along rates, or 0 if that is lost in rounding.
func (f *field) speed(k int, rates []float64) float64 {
	var sum, terms float64
	columns, slopes := f.normals().row(k, f.gradients)
	for n, j := range columns {
		term := slopes[n]
		if j != timeColumn {
			term *= f.stretch(j) * rates[j]
		}
		sum, terms = sum+term, terms+math.Abs(term)
	}
	if math.Abs(sum) < roundingMargin*terms {
		return 0
	}
	return sum
}

func (f *field) slope(k, column int) float64 {
	columns, slopes := f.normals().row(k, f.gradients)
	if n := slices.Index(columns, column); n >= 0 {
		return slopes[n]
	}
	return 0
}

// steepness is level k's gradient over level l's, or 0 if they are not parallel.
// Each component is compared on its own, so that units do not matter.
func (f *field) steepness(k, l int) float64 {
	var product, square float64
	columns, slopes := f.normals().row(l, f.gradients)
	for n, j := range columns {
		product, square = product+slopes[n]*f.slope(k, j), square+slopes[n]*slopes[n]
	}
	ratio := product / square
	ownColumns, _ := f.normals().row(k, f.gradients)
	for _, columns := range [...][]int{columns, ownColumns} {
		for _, j := range columns {
			if own := f.slope(k, j); !(math.Abs(own-ratio*f.slope(l, j)) <= parallelShare*math.Abs(own)) {
				return 0
			}
		}
	}
	return ratio
}

// project moves y, which is all but on the given surfaces, onto them by Newton steps along each normal in turn.
func (f *field) project(t float64, y []float64, surfaces []int) {
	for range min(2*len(surfaces)-1, 4) {
		for _, k := range surfaces {
			f.locate(y)
			levels, _ := f.levelsAt(t)
			f.takeGradients(t)
			f.descend(k, levels[k]-f.states[k].threshold, y)
		}
	}
}

func (f *field) descend(k int, gap float64, y []float64) {
	columns, slopes := f.normals().row(k, f.gradients)
	var square, size float64
	for n, j := range columns {
		if j != timeColumn {
			slope := slopes[n] * f.stretch(j)
			square, size = square+slope*slope, max(size, math.Abs(y[j]))
		}
	}
	// A long way means that the level hardly depends on the states.
	if way := math.Abs(gap) / math.Sqrt(square); !finite(way) || way > largestRoundoff*(1+size) {
		return
	}
	for n, j := range columns {
		if j != timeColumn {
			y[j] -= gap * (slopes[n] * f.stretch(j) / square)
		}
	}
}
