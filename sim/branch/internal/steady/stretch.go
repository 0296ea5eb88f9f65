package steady

import (
	"math"
	"slices"

	"trophic/sim/branch/internal/arc"
	"trophic/sim/phase"
)

// pieces cuts a path at the zeros that pass a test. Neighbours share that node.
func pieces(nodes []arc.Node, cuts func(arc.Node) bool) (all [][]arc.Node) {
	first := 0
	for k, node := range nodes {
		if k > first && (k == len(nodes)-1 || node.Zero >= 0 && cuts(node)) {
			all, first = append(all, nodes[first:k+1]), k
		}
	}
	return all
}

// inmost is the node that is farthest from a piece's ends. It fails for a piece within one singular point.
func inmost(piece []arc.Node) (node arc.Node, ok bool) {
	// That is the bracket of a zero.
	const shortest = 1e-6
	farthest := shortest
	for _, n := range piece {
		if d := min(n.Distance(piece[0].U), n.Distance(piece[len(piece)-1].U)); n.Zero < 0 && d > farthest {
			node, farthest, ok = n, d, true
		}
	}
	return node, ok
}

// places leaves out the nodes that crowd round a zero.
func (s *sheet) places(piece []arc.Node) (places []Place) {
	// About a dot of a chart: nearer nodes add nothing to a picture.
	const spacing = 5e-3
	last := piece[0]
	for k, node := range piece {
		if end := piece[len(piece)-1]; k == 0 || k == len(piece)-1 || min(node.Distance(last.U), node.Distance(end.U)) > spacing {
			places, last = append(places, s.split(s.place(node.U))), node
		}
	}
	return places
}

// stretches cuts a path wherever it turns, or changes its kind or stability.
func (b *branches) stretches(path arc.Path) (all []Stretch) {
	joins := false // the last stretch goes on into this piece
	for _, piece := range pieces(path.Nodes, func(arc.Node) bool { return true }) {
		node, ok := inmost(piece)
		if !ok {
			continue
		}
		s, place := Stretch{Places: b.places(piece), Kind: phase.Real}, b.place(node.U)
		s.Stability, _ = b.stability(place)
		if len(b.sliding) > 0 {
			s.Kind = phase.Pseudo
		} else if b.isVirtual(node.Tests) {
			s.Kind = phase.Virtual
		}
		switch last := len(all) - 1; {
		case s.Kind == phase.Virtual && b.restsAsWritten(place), b.upright(node) && math.Abs(s.rise()) < slack*node.Scale[len(node.U)-1]:
			joins = false
		case joins && all[last].Kind == s.Kind && all[last].Stability == s.Stability && all[last].rise()*s.rise() > 0:
			all[last].Places = append(all[last].Places, s.Places[1:]...)
		default:
			all, joins = append(all, s), true
		}
	}
	for k, s := range all {
		if s.rise() < 0 {
			slices.Reverse(s.Places)
		}
		// Where a branch is upright, rounding may hold its parameter back.
		rising := s.Places[:1]
		for _, p := range s.Places[1:] {
			if p.Params[0] > rising[len(rising)-1].Params[0] {
				rising = append(rising, p)
			}
		}
		all[k].Places = rising
	}
	return slices.DeleteFunc(all, func(s Stretch) bool { return len(s.Places) < 2 })
}

func (s Stretch) rise() float64 { return s.Places[len(s.Places)-1].Params[0] - s.Places[0].Params[0] }

// restsAsWritten reports whether a place is an equilibrium of the equations that are in force there.
func (s *sheet) restsAsWritten(place []float64) bool {
	// A share of the terms: a margin of ten over the step at which Newton's method has converged.
	const resting = 1e-9
	actual := s.sheet(s.present, s.sidesOf(place, false))
	outputs := actual.equationsAt.Eval(0, place, nil)
	return !slices.ContainsFunc(actual.rows, func(i int) bool {
		value, size, _ := actual.row(outputs, i)
		return math.Abs(value) > resting*size
	})
}
