package ode

import (
	"math"
	"slices"
)

// settleAfresh chooses the modes at a point with no history.
func (f *field) settleAfresh(t float64, y []float64) {
	clear(f.modes)
	f.locate(y)
	levels, rounding := f.levelsAt(t)
	for k, level := range levels {
		f.states[k].reach = 0
		f.place(k, level, rounding[k])
	}
	f.settle(t, y)
}

// settleAfter chooses the modes after a crossing, whose time is known to the given resolution.
func (f *field) settleAfter(e crossing, t, resolution float64, y []float64) {
	f.eval(t, y, f.trial)
	f.takeGradients(t)
	levels, rounding := f.levelsAt(t)
	for k, level := range levels {
		s := &f.states[k]
		s.reach = finiteOrZero(math.Abs(f.speed(k, f.trial)) * resolution)
		if s.slides {
			s.level = level
			continue
		}
		if f.isSliding(k) {
			rounding[k] = max(rounding[k], math.Abs((levels[s.lead]-f.states[s.lead].threshold)*f.steepness(k, s.lead)))
		}
		f.place(k, level, rounding[k])
	}
	if k := e.crossed; k != noSwitch {
		f.states[k].touching = !e.noSurface
		if e.side != 0 {
			f.states[k].side = e.side
			f.setMode(k, e.side)
		}
	}
	f.settle(t, y)
	f.project(t, y, f.surfaces)
	if len(f.sliding) > 0 {
		f.reconcile(t, y) // at a tangent point, even that small move can end the sliding
	}
}

// settle decides, for each surface that the path touches, whether it goes below, above or along it.
func (f *field) settle(t float64, y []float64) {
	f.placeAll(t)
	for range len(f.states) {
		f.takeGradients(t)
		f.group()
		f.reconcile(t, y)
		if !f.placeAll(t) {
			return
		}
	}
	f.group()
}

// reconcile amends one surface at a time until each choice agrees with the field
// that all of them give. The choices go round in a circle where the path does, as it
// spirals into an intersection; then every combination is tried, sliding on all first.
func (f *field) reconcile(t float64, y []float64) {
	rounds := 4 * (len(f.surfaces) + 1)
	f.circling = f.circling[:0]
	for round := range 2 * rounds {
		lead := f.amend(t, y)
		if lead == noSwitch {
			return
		}
		if round >= rounds && len(f.circling) < mostCircling && !slices.Contains(f.circling, lead) {
			f.circling = append(f.circling, lead)
		}
	}
	for combination := range int(math.Pow(3, float64(len(f.circling)))) {
		for _, lead := range f.circling {
			side := [...]float64{0, -1, 1}[combination%3]
			f.setSlides(lead, side == 0)
			f.setSide(lead, side)
			combination /= 3
		}
		if f.amend(t, y) == noSwitch {
			return
		}
	}
}

func (f *field) setSlides(lead int, slides bool) {
	f.states[lead].slides = slides
	f.listSliding()
}

// amend changes the first choice that the field contradicts and returns its surface, or noSwitch.
func (f *field) amend(t float64, y []float64) int {
	if len(f.sliding) > 0 && f.eval(t, y, f.trial) && f.hold() < 0 {
		lead, side := f.exit()
		f.setSlides(lead, false)
		f.setSide(lead, side)
		return lead
	}
	for _, lead := range f.surfaces {
		if !f.states[lead].slides && f.amendSide(lead, t, y) {
			return lead
		}
	}
	return noSwitch
}

func (f *field) amendSide(lead int, t float64, y []float64) (changed bool) {
	was := f.states[lead].side
	speedOn := func(side float64) float64 {
		f.setSide(lead, side)
		if !f.eval(t, y, f.trial) {
			return 0
		}
		f.takeGradients(t)
		return f.speed(lead, f.trial)
	}
	below, above, own := speedOn(-1), speedOn(1), speedOn(was)
	f.repelled = f.repelled || below < 0 && above > 0
	switch {
	case below > 0 && above < 0:
		f.setSlides(lead, true)
	case own*was < 0 || was == 0 && math.Abs(own) > 0:
		f.setSide(lead, sign(own))
	default:
		return false
	}
	return true
}
