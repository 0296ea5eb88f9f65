package phase

import (
	"context"
	"math"
	"slices"

	"trophic/sim/work"
)

const (
	// Curves are traced on a grid of this many cells a side. It is prime, so that
	// round numbers seldom fall on grid lines.
	gridCells = 127
	// A cell in which a curve ends, at a switch or a pole, is halved this many times to find the end.
	endDepth = 4
	// A sign change is followed through this many halvings. It is a root, and no
	// discontinuity or pole, if the values close in by closesIn meanwhile.
	halvings = 24
	closesIn = 0.01
)

// surface is a function on the plane.
type surface func(Point) float64

// sample is a surface's value at a point.
type sample struct {
	Point
	value float64
}

func (f surface) at(p Point) sample { return sample{p, f(p)} }

func mix(a, b Point, share float64) Point {
	return Point{a.X + share*(b.X-a.X), a.Y + share*(b.Y-a.Y)}
}

func straddle(a, b sample) bool { return a.value < 0 && b.value >= 0 || b.value < 0 && a.value >= 0 }

// root bisects between samples that straddle 0.
func (f surface) root(a, b sample) (p Point, isRoot bool) {
	if a.value >= 0 {
		a, b = b, a // neighbouring cells must get the very same point
	}
	gap := b.value - a.value
	for range halvings {
		if middle := f.at(mix(a.Point, b.Point, 0.5)); middle.value < 0 {
			a = middle
		} else {
			b = middle
		}
	}
	return mix(a.Point, b.Point, a.value/(a.value-b.value)), b.value-a.value < closesIn*gap && !math.IsInf(gap, 0)
}

// contour traces f = 0 by marching squares.
func (f surface) contour(ctx context.Context, w Window) ([]Curve, error) {
	var segments []Curve
	lower, upper := make([]sample, gridCells+1), make([]sample, gridCells+1)
	for row := range gridCells + 1 {
		if err := work.Pause(ctx); err != nil {
			return nil, err
		}
		for column := range upper {
			upper[column] = f.at(w.at(float64(column)/gridCells, float64(row)/gridCells))
			if row > 0 && column > 0 {
				segments = f.march(segments, [4]sample{lower[column-1], lower[column], upper[column], upper[column-1]}, endDepth)
			}
		}
		lower, upper = upper, lower
	}
	return join(segments), nil
}

// march adds the segments in one cell, whose corners go round it.
func (f surface) march(segments []Curve, corners [4]sample, depth int) []Curve {
	var found []Point
	changes := 0
	for k, corner := range corners {
		if next := corners[(k+1)%4]; straddle(corner, next) {
			changes++
			if p, ok := f.root(corner, next); ok {
				found = append(found, p)
			}
		}
	}
	if len(found) == 0 {
		return segments
	}
	centre := f.at(mix(corners[0].Point, corners[2].Point, 0.5))
	switch {
	case len(found) == 2 && changes == 2:
		return append(segments, found)
	case len(found) == 4 && straddle(centre, corners[0]):
		return append(segments, Curve{found[3], found[0]}, Curve{found[1], found[2]})
	case len(found) == 4:
		return append(segments, found[:2], found[2:])
	case depth == 0:
		return segments
	}
	for _, c := range corners {
		segments = f.march(segments, [4]sample{c, f.at(Point{centre.X, c.Y}), centre, f.at(Point{c.X, centre.Y})}, depth-1)
	}
	return segments
}

// join links segments that share an end into curves.
func join(segments []Curve) []Curve {
	segments = slices.DeleteFunc(segments, func(s Curve) bool { return s[0] == s[1] })
	touching := map[Point][]int{}
	for i, s := range segments {
		for _, end := range s {
			touching[end] = append(touching[end], i)
		}
	}
	used := make([]bool, len(segments))
	extend := func(curve Curve) Curve {
		for {
			end := curve[len(curve)-1]
			k := slices.IndexFunc(touching[end], func(i int) bool { return !used[i] })
			if k < 0 {
				return curve
			}
			next := touching[end][k]
			used[next] = true
			curve = append(curve, segments[next][1-slices.Index(segments[next], end)])
		}
	}
	var curves []Curve
	for i, s := range segments {
		if !used[i] {
			used[i] = true
			curve := extend(slices.Clone(s))
			slices.Reverse(curve)
			curves = append(curves, extend(curve))
		}
	}
	return curves
}
