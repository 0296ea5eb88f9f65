package branch

import (
	"cmp"
	"context"
	"math"
	"slices"

	"trophic/sim/phase"
)

const (
	// Changes within this share of the range are one bifurcation. Rounding blurs a bifurcation by less.
	bifurcationWidth = 1e-6
	// An incomplete list is worth a note if more samples than this have one: a
	// slider's very end often makes the equations degenerate.
	fewGaps = 2

	noteCrowded = "There are too many bifurcations to locate them all."
)

func (d *Diagram) traceEquilibria(ctx context.Context, a axis, parts int) error {
	samples, finished, err := a.sampleRange(ctx, parts)
	if err != nil {
		return err
	}
	d.Note = noteOn(samples, finished)
	samples, d.Events = locate(samples, bifurcationWidth*a.width())
	step := a.width() / float64(parts)
	d.Events = addCrossings(d.Events, samples, step)
	// Bisection that found no bifurcation followed an equilibrium off to infinity.
	samples = slices.DeleteFunc(samples, func(s sample) bool { return s.extra && !anyNear(d.Events, s.param, step) })
	d.Curves = link(samples)
	return nil
}

func noteOn(samples []sample, finished bool) string {
	gaps := 0
	for _, s := range samples {
		if !s.Complete && !s.extra {
			gaps++
			if gaps > fewGaps {
				return s.Note
			}
		}
	}
	if !finished {
		return noteCrowded
	}
	return ""
}

// locate names the bifurcations, and drops the samples that lie inside one.
func locate(samples []sample, width float64) (kept []sample, bifurcations []Event) {
	for first := 0; first < len(samples); first++ {
		kept = append(kept, samples[first])
		last := first
		for i := first + 1; i < len(samples) && samples[i].param-samples[first].param <= width; i++ {
			if samples[i-1].differs(samples[i]) {
				last = i
			}
		}
		if last > first && samples[first].differs(samples[first+1]) {
			bifurcations = append(bifurcations, bifurcationsBetween(samples[first], samples[last])...)
			first = last - 1
		}
	}
	return kept, bifurcations
}

// link joins the equilibria of neighbouring samples into curves.
func link(samples []sample) []Curve {
	var curves []Curve
	var previous []phase.Equilibrium
	var previousCurves []int
	for _, s := range samples {
		onCurve := make([]int, len(s.Points))
		for i, partner := range match(previous, s.Points) {
			e := s.Points[i]
			onCurve[i] = len(curves)
			if partner >= 0 {
				onCurve[i] = previousCurves[partner]
			} else {
				curves = append(curves, Curve{Kind: e.Kind, Stability: e.Stability})
			}
			c := &curves[onCurve[i]]
			c.Params, c.Points = append(c.Params, s.param), append(c.Points, e.Point)
		}
		previous, previousCurves = s.Points, onCurve
	}
	return slices.DeleteFunc(curves, func(c Curve) bool { return len(c.Params) == 1 })
}

// match pairs equilibria of one class, the nearest first. It gives the partner
// in before of each in after, or −1.
func match(before, after []phase.Equilibrium) []int {
	type pair struct {
		from, to int
		distance float64
	}
	byClass := map[class][]int{}
	for from, e := range before {
		byClass[classOf(e)] = append(byClass[classOf(e)], from)
	}
	var pairs []pair
	units := unitsOf(slices.Concat(before, after))
	for to, e := range after {
		for _, from := range byClass[classOf(e)] {
			pairs = append(pairs, pair{from, to, distance(before[from].Point, e.Point, units)})
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(a.distance, b.distance) })
	partners, taken := slices.Repeat([]int{-1}, len(after)), make([]bool, len(before))
	for _, p := range pairs {
		if partners[p.to] < 0 && !taken[p.from] {
			partners[p.to], taken[p.from] = p.from, true
		}
	}
	return partners
}

// unitsOf is the largest size of each coordinate.
func unitsOf(points []phase.Equilibrium) []float64 {
	var units []float64
	for _, e := range points {
		if units == nil {
			units = make([]float64, len(e.Point))
		}
		for i, v := range e.Point {
			units[i] = max(units[i], math.Abs(v))
		}
	}
	return units
}

// distance is the largest difference of a coordinate, in the given units.
func distance(a, b, units []float64) float64 {
	largest := 0.0
	for i, v := range a {
		if v != b[i] {
			largest = max(largest, math.Abs(v-b[i])/units[i])
		}
	}
	return largest
}
