package cycle

import (
	"math"
	"slices"

	"trophic/sim/phase"
)

// Stretch is a part of a family along which the parameter rises and the stability is the same.
type Stretch struct {
	Stability phase.Stability
	Orbits    []Summary
	Still     bool // they are equilibria that the seasons leave alone
}

// Stretches cuts up the families, within the range.
func (fs *Families) Stretches() (stretches []Stretch) {
	for _, family := range fs.followed {
		joined, rising := false, false
		for k, b := range family[1:] {
			a := family[k]
			if !fs.problem.inRange(a.Param) || !fs.problem.inRange(b.Param) {
				joined = false
				continue
			}
			stability, still := stabilityBetween(a, b), a.Still() && b.Still()
			// Next to a bifurcation, a multiplier cannot be told from 1.
			if unclear := stability == phase.Marginal || stability == phase.Undecided; unclear && math.Abs(b.Param-a.Param) < 1e-5*fs.problem.scale(a.Param) {
				if !joined {
					continue
				}
				stability = stretches[len(stretches)-1].Stability
			}
			// Where a family is vertical, its parameter wavers by the mesh's error.
			turns := (b.Param > a.Param) != rising && math.Abs(b.Param-a.Param) > homoclinicTolerance*fs.problem.scale(a.Param)
			if !joined || turns || stretches[len(stretches)-1].Stability != stability || stretches[len(stretches)-1].Still != still {
				stretches, joined, rising = append(stretches, Stretch{stability, []Summary{a.Summary}, still}), true, b.Param > a.Param
			}
			last, added := &stretches[len(stretches)-1], b.Summary
			if rising {
				added.Param = max(added.Param, last.Orbits[len(last.Orbits)-1].Param)
				last.Orbits = append(last.Orbits, added)
			} else {
				added.Param = min(added.Param, last.Orbits[0].Param)
				last.Orbits = slices.Insert(last.Orbits, 0, added)
			}
		}
	}
	return stretches
}

// stabilityBetween is that of the orbits between two neighbours in a family.
func stabilityBetween(a, b *orbit) phase.Stability {
	for _, o := range []*orbit{b, a} {
		if !o.critical && o.Stability() != phase.Marginal {
			return o.Stability()
		}
	}
	if !a.critical || !b.critical {
		return phase.Marginal
	}
	solver := b.chart.solver(b.seasons)
	if middle, ok := solver.resolve(b.toward(a.loop, 0.5), b.plus(-1, a.loop)); ok {
		return middle.Stability()
	}
	return phase.Undecided
}
