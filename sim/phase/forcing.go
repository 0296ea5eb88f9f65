package phase

import (
	"math"
	"slices"

	"trophic/sim/internal/interval"
)

const (
	// A range is a constant if its width is below this share of its size.
	steadyWidth = 1e-9
	// Draws from a forcing term of unbounded range stay this close to its finite end, or to 0.
	drawSpan = 10
	// A true equilibrium is one in so many draws of the forcing terms.
	drawCount = 8
)

// forcing is what the parts of the equations that read time alone can be. They
// are treated as independent, so a state that is an equilibrium whatever their
// values is one at all times, however short a spike may be.
type forcing struct {
	params []float64
	terms  []interval.Interval // over all t ≥ 0
}

func forcingOf(f *form, params []float64) forcing {
	always := []interval.Interval{{Hi: math.MaxFloat64}}
	return forcing{params, f.forcing.Machine(interval.Points(params)).Eval(always)}
}

func steady(a interval.Interval) bool { return a.Bounded() && a.Width() <= steadyWidth*a.Largest() }

// varies reports whether any term does.
func (f forcing) varies() bool {
	return slices.ContainsFunc(f.terms, func(a interval.Interval) bool { return !steady(a) })
}

// ranges are the parameters, followed by the terms' ranges.
func (f forcing) ranges() []interval.Interval { return append(interval.Points(f.params), f.terms...) }

// draw gives the parameters, followed by a value for each term: both ends of the
// ranges in draws 1 and 2, and scattered values in the others.
func (f forcing) draw(k int) []float64 {
	values := slices.Clip(f.params)
	for j, term := range f.terms {
		if nearest := min(max(0, term.Lo), term.Hi); term.Width() > 1/steadyWidth {
			term = term.Meet(interval.Around(nearest, drawSpan))
		}
		share := scatter(1 + j + k*len(f.terms))
		if k == 1 || k == 2 {
			share = float64(k - 1)
		}
		values = append(values, term.Lo+share*term.Width())
	}
	return values
}

// scatter is the k-th of a sequence of unremarkable numbers between 0 and 1.
func scatter(k int) float64 { return math.Mod(float64(k)*math.Phi, 1) }

// moves reports whether the terms have any effect on the first outputs of a
// program of so many states. They have none while their amplitude is 0.
func (f forcing) moves(p *interval.Program, states, outputs int) bool {
	point := make([]interval.Interval, states)
	for i := range point {
		point[i] = interval.Point(scatter(i + 1))
	}
	return slices.ContainsFunc(p.Machine(f.ranges()).Eval(point)[:outputs], func(a interval.Interval) bool {
		return !steady(a) && !a.Empty()
	})
}

// vanishes reports whether a region's field is 0 in the box in every draw.
func (f forcing) vanishes(r *region, box []interval.Interval) bool {
	for k := 1; k < drawCount; k++ {
		for _, rate := range r.linearised().Machine(interval.Points(f.draw(k))).Eval(box)[:len(box)] {
			if !rate.Empty() && !rate.Contains(0) {
				return false
			}
		}
	}
	return true
}
