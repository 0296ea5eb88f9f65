package branch

import (
	"cmp"
	"context"
	"math"
	"slices"

	"trophic/sim/work"
)

const (
	cycleParts = 40
	// Where oscillations begin or end, the gap between samples is halved so many times.
	cycleRounds = 3
)

// cycleSample is the oscillations at one value of the parameter.
type cycleSample struct {
	param  float64
	orbits []orbit
}

func (d *Diagram) traceCycles(ctx context.Context, a axis) error {
	// The middle of each stretch between bifurcations is looked at, however short the stretch.
	params, from := a.grid(cycleParts), a.lo
	for _, e := range d.Events {
		params, from = append(params, from/2+e.Param/2), e.Param
	}
	var samples []cycleSample
	for range cycleRounds + 1 {
		added := make([]cycleSample, len(params))
		if err := work.Each(ctx, len(params), func(i int) (err error) {
			added[i].param = params[i]
			added[i].orbits, err = a.orbits(ctx, params[i])
			return err
		}); err != nil {
			return err
		}
		samples, params = append(samples, added...), nil
		slices.SortStableFunc(samples, func(a, b cycleSample) int { return cmp.Compare(a.param, b.param) })
		for i, right := range samples[1:] {
			if left := samples[i]; len(left.orbits) != len(right.orbits) {
				params = append(params, left.param/2+right.param/2)
			}
		}
	}
	d.Cycles = linkCycles(samples)
	for i := range d.Cycles {
		d.Cycles[i].closeAt(d.Events, a.width()/cycleParts)
	}
	return nil
}

// linkCycles continues each cycle with the likest orbit of the next sample that overlaps it.
func linkCycles(samples []cycleSample) []Cycle {
	var cycles []Cycle
	for k, s := range samples {
		for _, o := range s.orbits {
			best, least := len(cycles), math.Inf(1)
			for i, c := range cycles {
				last := len(c.Params) - 1
				if end := c.orbit(last); k > 0 && c.Params[last] == samples[k-1].param && o.overlaps(end) && o.gap(end, o) < least {
					best, least = i, o.gap(end, o)
				}
			}
			if best == len(cycles) {
				cycles = append(cycles, Cycle{})
			}
			cycles[best].insert(len(cycles[best].Params), s.param, o)
		}
	}
	return cycles
}

// overlaps reports whether two orbits are within their swings of each other, in the states that swing.
func (o orbit) overlaps(other orbit) bool {
	for i := range o.low {
		swing := max(o.high[i]-o.low[i], other.high[i]-other.low[i])
		if swing > stillness*math.Abs(o.high[i]) && max(o.low[i]-other.high[i], other.low[i]-o.high[i]) > swing {
			return false
		}
	}
	return true
}

func (c *Cycle) orbit(i int) orbit { return orbit{c.Low[i], c.High[i]} }

func (c *Cycle) insert(i int, param float64, o orbit) {
	c.Params, c.Low, c.High = slices.Insert(c.Params, i, param), slices.Insert(c.Low, i, o.low), slices.Insert(c.High, i, o.high)
}

// closeAt extends a cycle to a Hopf point just beyond either end, if it shrinks
// towards it. Paths settle too slowly there to follow it all the way.
func (c *Cycle) closeAt(bifurcations []Event, reach float64) {
	for _, e := range bifurcations {
		last := len(c.Params) - 1
		switch {
		case e.Kind != Hopf || last == 0:
		case e.Param < c.Params[0] && c.Params[0]-e.Param < reach && c.shrinksTo(e, 0, 1):
			c.insert(0, e.Param, orbitAt(e.Point))
		case e.Param > c.Params[last] && e.Param-c.Params[last] < reach && c.shrinksTo(e, last, last-1):
			c.insert(last+1, e.Param, orbitAt(e.Point))
		}
	}
}

// shrinksTo reports whether the swing falls from sample inner to sample end about
// as it does near a Hopf point, with the square root of the distance.
func (c *Cycle) shrinksTo(e Event, end, inner int) bool {
	expected := math.Sqrt((c.Params[end] - e.Param) / (c.Params[inner] - e.Param))
	for i := range e.Point {
		if swing := c.High[inner][i] - c.Low[inner][i]; swing > 0 && c.High[end][i]-c.Low[end][i] < (1+expected)/2*swing {
			return c.orbit(end).overlaps(orbitAt(e.Point))
		}
	}
	return false
}
