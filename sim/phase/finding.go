package phase

import (
	"cmp"
	"math"
	"slices"

	"trophic/sim/internal/interval"
	"trophic/sim/internal/roots"
	"trophic/sim/internal/system"
)

// finding is an equilibrium with the error of its place.
type finding struct {
	Equilibrium
	root roots.Root
}

// consider adds a root to the findings, if it is an equilibrium worth listing.
func (s *search) consider(root roots.Root, p posed) {
	n, box, r := len(s.start), root.Box(), p.region
	kind, onEdge := s.place(box[:n], p.sides)
	// A total takes the place of one state's equation, so that state may come out as 0: a point of a smaller face.
	emptied := func(d dependent) bool {
		return p.face.Has(d.state) && s.form.sys.KeepsSign(d.state) && math.Abs(root.Point[d.state]) <= cancelled*math.Abs(d.level)
	}
	switch {
	case kind == Virtual && r.sliding > 0, p.forced && (kind == Virtual || onEdge), !s.faces.Contains(root.Point):
		return
	case slices.ContainsFunc(p.dependents, emptied):
		return
	case s.forcing.varies() && !s.forcing.vanishes(r, box):
		return
	}
	for i := range p.face.All() {
		// A kink at exactly 0 must show both its slopes.
		box[i] = box[i].Add(interval.Around(0, roots.Smallest))
		root.Point[i] = min(max(root.Point[i], s.faces.Box[i].Lo), s.faces.Box[i].Hi)
	}
	steep := s.steep(p, root.Point)
	linearised := r.linearised().Machine(s.forcing.ranges()).Eval(box)
	if !s.faces.stayAtZero(p.face, linearised) {
		return
	}
	// On a region's edge, one side's Jacobian does not tell the whole story.
	e := Equilibrium{Stability: Undecided}
	if !onEdge && !steep {
		j := jacobian{entries: linearised[len(box):], point: root.Point, states: n}
		j = j.within(p.dependents)
		j.discrete = s.discrete
		e = j.classify(s.faces.interior()&^p.face, s.faces.fed, p.forced)
	}
	if s.scenario.System().Delays != nil {
		e = s.withDelays(e, root.Point[:n], p.dependents)
	}
	e.Point, e.Kind = root.Point[:n:n], kind
	s.add(finding{e, roots.Root{Point: e.Point, Radius: root.Radius}})
}

// steep reports whether an absent state's slope is infinite beside a point, as that of
// y√x is beside the origin. At the point itself, 0 × ∞ hides it.
func (s *search) steep(p posed, point []float64) bool {
	const rare, rarer = 1e-100, 1e-300 // between them x^0.99 steepens a hundredfold
	absent := s.faces.interior() &^ p.face
	if s.form.rooted&absent == 0 {
		return false
	}
	machine, n := p.region.linearised().Machine(s.forcing.ranges()), len(point)
	slope := func(i int, size float64) float64 {
		beside := interval.Points(point)
		for other := range absent.All() {
			beside[other] = interval.Point(1)
		}
		beside[i] = interval.Point(size)
		return machine.Eval(beside)[n+i*n+i].Smallest()
	}
	return slices.ContainsFunc((s.form.rooted & absent).List(), func(i int) bool { return slope(i, rarer) > 1+2*slope(i, rare) })
}

// add lists each state once: as real rather than pseudo, and as either rather than virtual.
func (s *search) add(f finding) {
	switch i := slices.IndexFunc(s.found, func(old finding) bool { return old.root.Near(f.root) }); {
	case i < 0:
		s.found = append(s.found, f)
	case f.Kind.rank() < s.found[i].Kind.rank():
		s.found[i] = f
	}
}

func (k Kind) rank() int { return slices.Index([]Kind{Real, Pseudo, Virtual}, k) }

func inOrder(a, b Equilibrium) int {
	weight := func(e Equilibrium) (count int) {
		for _, v := range e.Point {
			if v != 0 {
				count++
			}
		}
		if e.Kind == Virtual {
			count += system.MostStates + 1
		}
		return count
	}
	if order := cmp.Compare(weight(a), weight(b)); order != 0 {
		return order
	}
	for i, v := range a.Point {
		if (v == 0) != (b.Point[i] == 0) {
			return cmp.Compare(b.Point[i]*b.Point[i], v*v)
		}
	}
	return slices.Compare(a.Point, b.Point)
}
