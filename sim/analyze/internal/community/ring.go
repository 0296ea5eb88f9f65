package community

import (
	"math"
	"slices"

	"trophic/sim/internal/system"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
)

// It takes three species to replace each other in a ring.
const fewestInRing = 3

// ring returns a stand-in for what happens near a cycle of the invasion graph
// that is not shown to repel, or nil if there is none. In that graph (Hofbauer
// and Schreiber) c leads to d if d's newcomers can invade c, and those that d
// lacks cannot invade it. Communities attract within their faces, so one that
// nobody can invade leads nowhere, even if its members would fail when rare.
func (s *Solver) ring(communities []*Community, pool Set) []*Community {
	if pool.Len() < fewestInRing {
		return nil
	}
	mayGrow, mayShrink := make([]Set, len(communities)), make([]Set, len(communities))
	for k, c := range communities {
		for i := range (pool &^ c.Members).All() {
			rate := s.rateSign(c, i)
			if !rate.Negative() {
				mayGrow[k] |= system.Only(i)
			}
			if !rate.Positive() {
				mayShrink[k] |= system.Only(i)
			}
		}
		mayGrow[k] = s.web.closure(c.Members|mayGrow[k]) &^ c.Members // invaders bring those that they feed
	}
	graph := simple.NewDirectedGraph()
	for from, c := range communities {
		for to, d := range communities {
			gained, lost := d.Members&^c.Members, c.Members&^d.Members
			// A step between two marginal neighbours could go either way, and is no ring.
			sure := gained&^mayShrink[from] != 0 || lost&^mayGrow[to] != 0
			if sure && mayGrow[from] != 0 && gained&^mayGrow[from] == 0 && lost&^mayShrink[to] == 0 && !c.inDoubt() && !d.inDoubt() {
				graph.SetEdge(simple.Edge{F: simple.Node(from), T: simple.Node(to)})
			}
		}
	}
	always, cyclic := pool, false
	for _, nodes := range topo.TarjanSCC(graph) {
		var members []*Community
		for _, node := range nodes {
			members = append(members, communities[node.ID()])
		}
		if len(members) > 1 && !s.repels(members, pool) {
			for _, c := range members {
				always, cyclic = always&c.Members, true
			}
		}
	}
	if !cyclic {
		return nil
	}
	return doubted(always, pool, Cyclic)
}

// repels is Hofbauer's criterion: there are weights p ≥ 0 with Σ pᵢλᵢ(c) > 0 for each of the communities.
func (s *Solver) repels(communities []*Community, pool Set) bool {
	// The unknowns are the weights, then each community's surplus over 1.
	var missed Set
	for _, c := range communities {
		missed |= pool &^ c.Members
	}
	list, rows := missed.List(), len(communities)
	a := mat.NewDense(rows, len(list)+rows, nil)
	for r, c := range communities {
		for k, i := range list {
			if c.Members.Has(i) {
				continue
			}
			rate := s.rateSign(c, i)
			least := rate.Value - rate.Margin()
			if math.IsNaN(least) || math.IsInf(least, 0) {
				return false
			}
			a.Set(r, k, least)
		}
		a.Set(r, len(list)+r, -1)
	}
	ones := slices.Repeat([]float64{1}, len(list)+rows)
	_, _, err := lp.Simplex(ones, a, ones[:rows], tinyRate, nil)
	return err == nil
}
