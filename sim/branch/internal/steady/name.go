package steady

import (
	"math"
	"math/cmplx"
	"slices"

	"trophic/sim/branch/internal/arc"
)

// Zeros nearer than this relative length are one: ten times their bracket.
const nearness = 1e-5

// record adds a path's stretches, bifurcations and gaps, and the starts of the branches that meet it.
func (t *tracer) record(b *branches, path arc.Path) {
	t.result.Stretches = append(t.result.Stretches, b.stretches(path)...)
	for k, node := range []arc.Node{path.Nodes[0], path.Nodes[len(path.Nodes)-1]} {
		if place := b.place(node.U); path.Ends[k] == arc.Stalled && !b.fades(place) && !t.exhausted() {
			t.gap(place, reasonStalled)
		}
	}
	for _, zeros := range b.clusters(path.Nodes) {
		onLine := b.upright(clearOf(path, zeros[0])) && keepsParam(path)
		if !t.forced && !b.NearBound(zeros[0].Point) && !onLine {
			t.name(b, zeros, path)
		}
	}
}

// upright reports whether a node is on a line of equilibria at one value of the parameter.
func (b *branches) upright(n arc.Node) bool {
	return math.Abs(n.Tests[b.turning].Value) <= n.Tests[b.turning].Noise
}

// keepsParam tells a line of equilibria from a branch that is only very flat where it turns, as p = x⁴ is.
func keepsParam(path arc.Path) bool {
	first := path.Nodes[0]
	last := len(first.U) - 1
	return !slices.ContainsFunc(path.Nodes, func(n arc.Node) bool { return math.Abs(n.U[last]-first.U[last]) > nearness*first.Scale[last] })
}

// together reports whether two places belong to one singular point. Where a branch is so flat that
// its parameter moves only by rounding, zeros are scattered much farther than elsewhere.
func (f *family) together(a, b []float64) bool {
	// The first is nine roundings. The second keeps two true points with one value of the parameter apart.
	const rounding, farthest = 2e-15, 0.1
	apart, p, q := f.apart(a, b), a[f.states], b[f.states]
	return apart < arc.Together || f.free == 1 && apart < farthest && math.Abs(p-q) <= rounding*math.Abs(p)
}

// clusters groups the zeros that belong to one point.
func (s *sheet) clusters(nodes []arc.Node) (all [][]arc.Node) {
	for _, node := range nodes {
		switch last := len(all) - 1; {
		case node.Zero < 0 || node.Pole:
		case last >= 0 && s.together(s.place(node.U), s.place(all[last][len(all[last])-1].U)):
			all[last] = append(all[last], node)
		default:
			all = append(all, []arc.Node{node})
		}
	}
	return all
}

// name tells from the tests that vanish together what happens there.
func (t *tracer) name(b *branches, zeros []arc.Node, path arc.Path) {
	var turns, crossings, singular []arc.Node
	var leaves bool
	for _, z := range zeros {
		place := b.place(z.U)
		switch {
		case z.Zero < len(b.sides):
			t.meetSurface(b, z, path)
		case z.Zero < b.turning:
			leaves = true
			t.leaveFace(b, place)
		case z.Zero == b.turning:
			turns = append(turns, z)
		case z.Zero == b.crossing:
			crossings = append(crossings, z)
		case z.Zero >= b.invasions:
			// Only a group's top exponent has a direction in which no state is negative. The others change just a curve's stability.
			if invader := b.absent().List()[z.Zero-b.invasions]; b.linearise(place).invaders(invader, b.absent()).First() == invader {
				t.add(b, z, Bifurcation{Kind: Transcritical, invader: invader})
				t.invade(b, place, invader)
			}
		case t.sys.IsMap():
			if !t.addTurn(b, z) {
				singular = append(singular, z)
			}
		default:
			if !t.addHopf(b, z) {
				singular = append(singular, z)
			}
		}
	}
	// An even number of changes is rounding, or a test that only touches 0.
	turning, crossing := len(turns)%2 == 1, len(crossings)%2 == 1
	if turning && (crossing || leaves) || len(turns) > 0 && crossing && comesBack(path, turns[0]) {
		t.turns = append(t.turns, b.place(turns[0].U))
	}
	switch {
	case leaves: // the branch on the face locates this point, where it is regular
	case crossing:
		at := slices.Concat(turns, singular, crossings)[0]
		t.add(b, at, Bifurcation{Kind: Transcritical, invader: -1, rough: len(turns) > 0})
		t.sprout(b, b.Beside(at.U, clearOf(path, at).Tangent))
	case turning:
		t.add(b, turns[0], Bifurcation{Kind: Fold, invader: -1})
	case len(singular) > 1 && singular[0].Zero != singular[1].Zero && !b.isVirtual(singular[0].Tests):
		t.gap(b.place(singular[0].U), reasonMultiple)
	}
}

// comesBack reports whether a path's parameter, once clear of rounding, is on the same side of a node's both before and after it.
func comesBack(path arc.Path, at arc.Node) bool {
	// A margin of some hundreds of roundings.
	const clearance = 1e-13
	index, last := slices.IndexFunc(path.Nodes, func(n arc.Node) bool { return slices.Equal(n.U, at.U) }), len(at.U)-1
	side := func(way int) float64 {
		for k := index; k >= 0 && k < len(path.Nodes); k += way {
			if change := path.Nodes[k].U[last] - at.U[last]; path.Nodes[k].Zero < 0 && math.Abs(change) > clearance*max(math.Abs(at.U[last]), at.Scale[last]) {
				return change
			}
		}
		return 0
	}
	return side(-1)*side(1) > 0
}

// clearOf is the nearest node of a path at which rounding does not feel a singular one.
func clearOf(path arc.Path, singular arc.Node) arc.Node {
	const clearance = 3 * arc.Together // a margin over the length within which rounding scatters zeros
	best, least := singular, math.Inf(1)
	for _, node := range path.Nodes {
		if d := singular.Distance(node.U); clearance < d && d < least {
			best, least = node, d
		}
	}
	return best
}

// add lists a bifurcation once, though several branches pass through it.
func (t *tracer) add(b *branches, at arc.Node, found Bifurcation) {
	place := b.place(at.U)
	found.Place, found.slides = t.rounded(place), len(b.sliding) > 0
	singular := found.Kind == Transcritical && found.invader < 0 || found.Kind == BoundaryEquilibrium
	same := func(old Bifurcation) bool {
		return old.Kind == found.Kind && (t.apart(place, old.joined()) < nearness || singular && t.together(place, old.joined()))
	}
	others := slices.Clone(at.Tests)
	if at.Zero < len(b.sides) {
		others[at.Zero].Value = 0
	}
	known := t.result.Bifurcations
	switch i := slices.IndexFunc(known, same); {
	case b.isVirtual(others):
	case i < 0:
		t.result.Bifurcations = append(t.result.Bifurcations, found)
	case known[i].rough && !found.rough:
		known[i] = found
	}
}

// addHopf lists a Hopf point if a pair of exponents crosses at a zero. It reports false if the zero is a real exponent's.
func (t *tracer) addHopf(b *branches, z arc.Node) bool {
	place := b.place(z.U)
	within := b.linearise(place).within()
	// At a fold that is a Hopf point too, the order of the exponents does not tell which one a test has followed.
	pair, ok := within.leastDamped()
	if ok && b.pairCrosses(z, pair) {
		found := Bifurcation{Kind: Hopf, Frequency: imag(pair), invader: -1}
		if b.sys.Delays == nil && cmplx.Abs(within.bySize()[0]) > nearness*imag(pair) {
			found.Lyapunov = signOf(b.lyapunov(place, imag(pair)))
		}
		t.add(b, z, found)
	}
	return z.Zero-b.exponents < len(within.exponents) && within.oscillates(z.Zero-b.exponents)
}

// pairCrosses looks to both sides of a zero, as near as rounding allows. The real part at a centre only flickers.
func (b *branches) pairCrosses(z arc.Node, pair complex128) bool {
	for length := nearness; length < 0.1; length *= 10 {
		var signs [2]float64
		for k, by := range []float64{-length, length} {
			if p, ok := b.Correct(z.Ahead(by), z.Tangent); ok {
				signs[k] = signOf(b.linearise(b.place(p.U)).within().testNear(pair))
			}
		}
		if signs[0]*signs[1] != 0 {
			return signs[0] != signs[1]
		}
	}
	return false
}
