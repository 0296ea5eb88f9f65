package ode

import "math"

// switchState is where the path stands to one switch.
type switchState struct {
	level     float64 // when the fields below were set; NaN if they are out of date
	threshold float64 // the nearest level at which the mode changes
	reach     float64 // how near to the threshold is on it, as time cannot be told more finely
	touching  bool

	// Touching switches with one tangent plane are one surface, led by the first.
	lead        int
	orientation float64 // −1 if the level falls where the lead's rises

	// Of a lead: its side is −1, 1, or 0 if the path rests on the surface, and the equations hold as written.
	side   float64
	slides bool
}

// contacts are the surfaces that the path was on when its modes were last settled.
type contacts struct {
	states            []switchState
	surfaces, sliding []int // leads
	gradients         []float64
	repelled          bool // a surface was found to repel on both sides
	trial             []float64
	circling          []int
}

func sign(v float64) float64 {
	if v == 0 || math.IsNaN(v) {
		return v
	}
	return math.Copysign(1, v)
}

// levelsAt returns each switch's level at (t, f.x), and its rounding error.
func (f *field) levelsAt(t float64) (levels, rounding []float64) {
	all := f.leveled.eval(f.params, t, f.x, f.modes)
	levels, rounding = all[:len(f.modes)], all[len(f.modes):]
	for k, bound := range rounding {
		rounding[k] = roundingMargin * finiteOrZero(bound)
		if !finite(levels[k]) || rounding[k] > lostShare*(1+math.Abs(levels[k])) {
			f.mendLevel(k, t, &levels[k], &rounding[k])
		}
	}
	return levels, rounding
}

func (f *field) setMode(k int, side float64) {
	switch {
	case !f.switches[k].Stairs:
		f.modes[k] = side
	case side < 0:
		f.modes[k] = f.states[k].threshold - 1
	default:
		f.modes[k] = f.states[k].threshold
	}
}

// setSide puts every switch of a surface on one side of it.
func (f *field) setSide(lead int, side float64) {
	f.states[lead].side = side
	for k := lead; k < len(f.states); k++ {
		if s := &f.states[k]; s.touching && s.lead == lead {
			f.setMode(k, side*s.orientation)
		}
	}
}

// place sets switch k from its level alone.
func (f *field) place(k int, level, rounding float64) {
	s := &f.states[k]
	*s = switchState{level: level, reach: s.reach, lead: k, orientation: 1}
	if f.switches[k].Stairs {
		s.threshold = math.Round(level)
	}
	gap := level - s.threshold
	s.side, s.touching = sign(gap), math.Abs(gap) <= 4*rounding+s.reach && finite(gap)
	f.setMode(k, s.side)
}

func same(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

// placeAll places the switches whose levels have moved, again and again since a
// level may read the modes of inner switches. It reports whether any had.
func (f *field) placeAll(t float64) (moved bool) {
	for range len(f.states) + 1 {
		levels, rounding := f.levelsAt(t)
		again := false
		for k, level := range levels {
			if !same(level, f.states[k].level) {
				f.place(k, level, rounding[k])
				again = true
			}
		}
		if !again {
			break
		}
		moved = true
	}
	return moved
}

// group sorts the touching switches into surfaces, so that x > K and x/K < 1 move as one.
func (f *field) group() {
	f.surfaces = f.surfaces[:0]
	for k := range f.states {
		s := &f.states[k]
		if !s.touching {
			continue
		}
		s.lead, s.orientation = k, 1
		for _, lead := range f.surfaces {
			if ratio := f.steepness(k, lead); math.Abs(ratio) > 0 {
				s.lead, s.orientation = lead, sign(ratio)
				f.states[lead].join(s)
				break
			}
		}
		if s.lead == k {
			f.surfaces = append(f.surfaces, k)
		}
	}
	for _, lead := range f.surfaces {
		f.setSide(lead, f.states[lead].side)
	}
	f.listSliding()
}

// join makes a lead take over what is known of a switch on its surface.
func (lead *switchState) join(s *switchState) {
	lead.slides, s.slides = lead.slides || s.slides, false
	if lead.side == 0 {
		lead.side = s.side * s.orientation
	}
}

func (f *field) listSliding() {
	f.sliding = f.sliding[:0]
	for _, lead := range f.surfaces {
		if f.states[lead].slides {
			f.sliding = append(f.sliding, lead)
		}
	}
}

// isSliding reports whether switch k belongs to a surface that the path slides on.
func (f *field) isSliding(k int) bool {
	return f.states[k].touching && f.states[f.states[k].lead].slides
}

// parted reports whether switches that were sliding as one surface have come apart at (t, y).
func (f *field) parted(t float64, y []float64) bool {
	const clearly = 1e4 // times what rounding and the lead's own gap explain
	f.locate(y)
	levels, rounding := f.levelsAt(t)
	gap := func(k int) float64 { return math.Abs(levels[k] - f.states[k].threshold) }
	for k, s := range f.states {
		if f.isSliding(k) && s.lead != k && gap(k) > clearly*(rounding[k]+gap(s.lead)) {
			return true
		}
	}
	return false
}
