package branch

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
	"strconv"

	"trophic/sim/phase"
)

const (
	// Equilibria that change at once take part in one bifurcation if they are this
	// near, in units of the largest coordinate or of 1.
	samePlace = 1e-2
	// Two equilibria touch if they are this near, relative to their own coordinates.
	touching = 1e-5
	// An eigenvalue passes through the imaginary axis, and does not skip across it,
	// if its real part is within this share of the spectrum's size or of 1.
	onAxis = 1e-4
)

// meeting is the equilibria that end, and begin, at one place.
type meeting struct{ ending, beginning []phase.Equilibrium }

func (m meeting) all() []phase.Equilibrium { return slices.Concat(m.ending, m.beginning) }

// bifurcationsBetween names what happens between two samples that are very close.
func bifurcationsBetween(left, right sample) []Event {
	param := roundest(left.param, right.param)
	var bifurcations []Event
	for _, m := range meetings(left.Points, right.Points) {
		if kind, ok := m.name(); ok {
			bifurcations = append(bifurcations, Event{kind, param, m.place()})
		}
	}
	return bifurcations
}

// roundest is the number with the fewest digits from lo to hi.
func roundest(lo, hi float64) float64 {
	if lo <= 0 && 0 <= hi {
		return 0
	}
	for decimals := 0; ; decimals++ {
		if v, _ := strconv.ParseFloat(strconv.FormatFloat(lo/2+hi/2, 'e', decimals, 64), 64); lo <= v && v <= hi {
			return v
		}
	}
}

// addCrossings adds the places where two equilibria pass through each other and
// leave the census as it was, unless a bifurcation within reach explains their nearness.
func addCrossings(bifurcations []Event, samples []sample, reach float64) []Event {
	samples = slices.DeleteFunc(slices.Clone(samples), func(s sample) bool { return !s.extra })
	slices.SortStableFunc(samples, func(a, b sample) int { return cmp.Compare(a.margin(), b.margin()) })
	for _, s := range samples {
		if anyNear(bifurcations, s.param, reach) {
			continue
		}
		for i, e := range s.Points {
			if e.Kind != phase.Virtual && i > 0 && distance(e.Point, s.Points[i-1].Point, unitsOf(s.Points[i-1:i+1])) < touching {
				bifurcations = append(bifurcations, Event{Transcritical, s.param, e.Point})
			}
		}
	}
	slices.SortStableFunc(bifurcations, func(a, b Event) int { return cmp.Compare(a.Param, b.Param) })
	return bifurcations
}

func anyNear(bifurcations []Event, param, reach float64) bool {
	return slices.ContainsFunc(bifurcations, func(e Event) bool { return math.Abs(e.Param-param) < reach })
}

// meetings groups by place the equilibria that have no partner on the other side.
func meetings(before, after []phase.Equilibrium) []*meeting {
	var all []*meeting
	units := unitsOf(slices.Concat(before, after))
	for i := range units {
		units[i] = max(units[i], 1)
	}
	at := func(e phase.Equilibrium) *meeting {
		i := slices.IndexFunc(all, func(m *meeting) bool { return distance(m.all()[0].Point, e.Point, units) < samePlace })
		if i < 0 {
			i, all = len(all), append(all, &meeting{})
		}
		return all[i]
	}
	partners := match(before, after)
	for i, e := range before {
		if !slices.Contains(partners, i) {
			m := at(e)
			m.ending = append(m.ending, e)
		}
	}
	for i, e := range after {
		if partners[i] < 0 {
			m := at(e)
			m.beginning = append(m.beginning, e)
		}
	}
	return all
}

// name fails for what is no bifurcation, such as an equilibrium that leaves for infinity.
func (m meeting) name() (EventKind, bool) {
	all := m.all()
	first := classOf(all[0])
	fewer, more := min(len(m.ending), len(m.beginning)), max(len(m.ending), len(m.beginning))
	switch {
	case slices.ContainsFunc(all, func(e phase.Equilibrium) bool { return e.Kind != first.kind }):
		return BoundaryEquilibrium, true
	case first.kind == phase.Virtual || len(all) == 1:
		return "", false
	case fewer == 1 && more == 1:
		return nameChange(m.ending[0], m.beginning[0])
	case fewer == 1 && more == 3:
		return Pitchfork, true
	case fewer == 2 || fewer > 0 && slices.ContainsFunc(all, func(e phase.Equilibrium) bool { return classOf(e).zeros != first.zeros }):
		return Transcritical, true
	}
	return Fold, true
}

// nameChange names the change of one equilibrium that meets no other.
func nameChange(before, after phase.Equilibrium) (EventKind, bool) {
	if len(before.Eigenvalues) == 0 || len(after.Eigenvalues) == 0 || classOf(before).repelling == classOf(after).repelling {
		return "", false
	}
	size := 1.0
	for _, value := range before.Eigenvalues {
		size = max(size, cmplx.Abs(value))
	}
	switch from, to := critical(before), critical(after); {
	case max(math.Abs(real(from)), math.Abs(real(to))) > onAxis*size:
		return BoundaryEquilibrium, true
	case imag(from) != 0:
		return Hopf, true
	}
	return Transcritical, true
}

// place is the equilibria's mean, on the smallest face that any of them is on.
func (m meeting) place() []float64 {
	all := m.all()
	point := make([]float64, len(all[0].Point))
	for i := range point {
		if !slices.ContainsFunc(all, func(e phase.Equilibrium) bool { return e.Point[i] == 0 }) {
			for _, e := range all {
				point[i] += e.Point[i] / float64(len(all))
			}
		}
	}
	return point
}
