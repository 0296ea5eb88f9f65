package periodic

import (
	"math"
	"slices"

	"trophic/sim/branch/internal/arc"
)

// record adds a family's stretches and bifurcations, and follows the cycles that double from it.
func (c *curve) record(path arc.Path) {
	for k, end := range []arc.Node{path.Nodes[0], path.Nodes[len(path.Nodes)-1]} {
		if path.Ends[k] == arc.Stalled {
			c.gap(end.U[c.n], reasonStalled)
		}
	}
	var stretch []Cycle
	var found []Bifurcation
	for k, node := range path.Nodes {
		cycle := c.cycle(node.U)
		stretch = append(stretch, cycle)
		if node.Zero < 0 && k < len(path.Nodes)-1 {
			continue
		}
		c.addStretch(stretch)
		stretch = []Cycle{cycle}
		if kind, ok := c.name(node, cycle, path); ok && !c.knows(kind, cycle) {
			found, c.Bifurcations = append(found, Bifurcation{kind, cycle}), append(c.Bifurcations, Bifurcation{kind, cycle})
		}
	}
	for _, end := range []arc.Node{path.Nodes[0], path.Nodes[len(path.Nodes)-1]} {
		if end.Zero == collapseTest && c.period%2 == 0 {
			c.halve(end.U)
		}
	}
	for _, b := range found {
		if b.Kind == Doubling {
			c.Double(b.Param, b.Points[0], c.period)
		}
	}
}

// halve follows the cycle from which one has doubled.
func (c *curve) halve(u []float64) {
	if c.period == 2 {
		return
	}
	shorter := c.curve(c.period / 2)
	start, ok := shorter.Correct(arc.Point{U: u, Tangent: arc.Axis(c.n, c.n+1)}.Ahead(collapsed*shorter.scale[c.n]), arc.Axis(c.n, c.n+1))
	if ok {
		shorter.follow(start)
	}
}

func (c *curve) addStretch(cycles []Cycle) {
	rise := cycles[len(cycles)-1].Param - cycles[0].Param
	if len(cycles) < 3 || math.Abs(rise) < arc.Together*c.scale[c.n] {
		return
	}
	if rise < 0 {
		slices.Reverse(cycles)
	}
	c.Stretches = append(c.Stretches, cycles)
}

// name tells what happens at a node by the multiplier that is on the unit circle there.
func (c *curve) name(node arc.Node, cycle Cycle, path arc.Path) (kind Kind, ok bool) {
	if node.Zero < multiplierTests || node.Pole || c.NearBound(node.Point) {
		return 0, false
	}
	near := func(test int) bool {
		return slices.ContainsFunc(path.Nodes, func(n arc.Node) bool { return n.Zero == test && n.Distance(node.U) < 10*collapsed })
	}
	absent := func(i int) bool { return c.nonNegative.Has(i) && node.U[i] < arc.Together*c.scale[i] }
	switch multiplier := cycle.Multipliers[node.Zero-multiplierTests]; {
	case imag(multiplier) != 0:
		return Torus, true
	case real(multiplier) < 0:
		return Doubling, true
	case near(collapseTest): // the shorter cycle has this point
		return 0, false
	case near(turningTest):
		return Fold, true
	case slices.ContainsFunc(c.states(), absent):
		return Invasion, true
	}
	return Pitchfork, true
}

// knows reports whether a bifurcation is listed, by any point of its cycle.
func (c *curve) knows(kind Kind, cycle Cycle) bool {
	return slices.ContainsFunc(c.Bifurcations, func(b Bifurcation) bool {
		return b.Kind == kind && len(b.Points) == c.period && math.Abs(b.Param-cycle.Param) < arc.Together*c.scale[c.n] &&
			slices.ContainsFunc(b.Points, func(point []float64) bool { return apart(point, cycle.Points[0], c.scale[:c.n]) < 10*arc.Together })
	})
}
