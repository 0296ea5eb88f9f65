package steady

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"trophic/sim/branch/internal/arc"
	"trophic/sim/internal/system"
)

// corner is a branch's end at a kink, with the number of directions that repel just before it.
type corner struct {
	place     []float64
	repelling int
}

// sprout has branches followed from points beside a bifurcation.
func (t *tracer) sprout(b *branches, points []arc.Point) {
	for _, p := range points {
		if b.holds(p) {
			t.queue(b, p)
		}
	}
}

// invade starts the branch on which a group is present, from where its invasion rate is 0.
func (t *tracer) invade(from *branches, place []float64, invader int) {
	l := from.linearise(place)
	b := t.branches(t.inflows.Closure(from.present|l.invaders(invader, from.absent())), from.sides)
	added := b.present &^ from.present

	// One step of inverse iteration, shifted to just above the exponent 0, gives the group's shares.
	n, shift := added.Len(), math.Sqrt(exponentError)*max(slices.Max(system.Pick(l.sizes, added.List())), math.SmallestNonzeroFloat32)
	block, shares := mat.NewDense(n, n, l.block(added)), mat.NewVecDense(n, nil)
	for k, i := range added.List() {
		block.Set(k, k, block.At(k, k)-shift)
		shares.SetVec(k, -t.typical[i])
	}
	_ = shares.SolveVec(block, shares) // it is meant to be ill-conditioned
	direction := make([]float64, len(place))
	for k, i := range added.List() {
		direction[i] = shares.AtVec(k)
	}
	u, normal := b.unknowns(place), b.unknowns(direction)
	floats.AddScaled(u, aside/floats.Norm(floats.DivTo(make([]float64, len(u)), normal, b.Scale(u)), 2), normal)
	if p, ok := b.Correct(u, normal); ok {
		t.sprout(b, []arc.Point{p})
	}
}

// leaveFace starts the branch on the smaller face that a branch has run into.
func (t *tracer) leaveFace(from *branches, place []float64) {
	for i := range t.nonNegative.All() {
		if place[i] < arc.Together*t.stateScale(i, 0) {
			place[i] = 0
		}
	}
	if face := t.faceOf(place); face != from.present {
		b := t.branches(face, from.sides)
		t.sprout(b, b.Beside(b.unknowns(place), nil))
	}
}

// meetSurface starts the branches on the surface's other sides. A kink is a bifurcation only if stability changes there.
func (t *tracer) meetSurface(from *branches, z arc.Node, path arc.Path) {
	place, k := from.place(z.U), z.Zero
	others := []side{below, above}
	switch surface := t.surfaces[k]; {
	case surface.isSwitch:
		if !t.sys.IsMap() { // which steps over a switch
			others = append(others, along)
		}
		t.add(from, z, Bifurcation{Kind: BoundaryEquilibrium, invader: -1})
	case !surface.onStates:
		t.thresholds = append(t.thresholds, place[t.states])
	}
	if !t.surfaces[k].isSwitch {
		_, repelling := from.stability(from.place(clearOf(path, z).U))
		if slices.ContainsFunc(t.corners, func(c corner) bool { return c.repelling != repelling && t.apart(c.place, place) < arc.Together }) {
			t.add(from, z, Bifurcation{Kind: BoundaryEquilibrium, invader: -1})
		}
		t.corners = append(t.corners, corner{place, repelling})
	}
	for _, other := range others {
		if other == from.sides[k] {
			continue
		}
		sides := slices.Clone(from.sides)
		sides[k] = other
		b, moved := t.branches(from.present, sides), slices.Clone(place[:t.states+t.free])
		for _, j := range b.sliding {
			weight := float64(from.sides[j])
			if from.sides[j] == along {
				weight = place[t.states+t.free+slices.Index(from.sliding, j)]
			}
			moved = append(moved, weight)
		}
		t.sprout(b, slices.DeleteFunc(b.Beside(b.unknowns(moved), nil), func(p arc.Point) bool { return b.isVirtual(p.Tests) }))
	}
}
