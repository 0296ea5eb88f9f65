package ode

import (
	"math"

	"trophic/sim/internal/system"
)

// depletion remembers when states that started above 0 fell below it, since what fails later is often due to that.
type depletion struct {
	stocks []int     // the Free states that started above 0, and have not come back from below it
	times  []float64 // by state; NaN until it has fallen
}

func (d *depletion) begin(f *field, y []float64) {
	d.stocks, d.times = d.stocks[:0], resized(d.times, len(f.x))
	for i, kind := range f.kinds {
		d.times[i] = math.NaN()
		if kind == system.Free && (y[i] > 0 || f.lifted.Has(i)) {
			d.stocks = append(d.stocks, i)
		}
	}
}

// note looks at an accepted step, which holds up to θ = until.
func (d *depletion) note(f *field, s *step, until float64) {
	const halvings = 30 // of the step, for the six digits of a message
	kept := d.stocks[:0]
	for _, i := range d.stocks {
		end := s.end[i]
		if until < 1 {
			end = s.coordinate(i, until)
		}
		switch below, fallen := end < 0 && !f.lifted.Has(i), !math.IsNaN(d.times[i]); {
		case fallen && !below:
			d.times[i] = math.NaN()
			continue
		case below && !fallen:
			theta, width := 0.0, until
			for range halvings {
				width /= 2
				if s.coordinate(i, theta+width) >= 0 {
					theta += width
				}
			}
			d.times[i] = s.t + theta*s.h
		}
		kept = append(kept, i)
	}
	d.stocks = kept
}
