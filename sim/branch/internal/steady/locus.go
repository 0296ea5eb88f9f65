package steady

import (
	"math"
	"slices"

	"trophic/sim/branch/internal/arc"
)

// locus is a curve of bifurcations of one kind on a sheet: its equations, and one more condition.
type locus struct {
	*sheet
	*arc.Follower
	kind    Kind
	invader int       // as in Bifurcation
	unfold  *unfolded // for branches that cross within the face
	// The tests after the borders start here, in the order of the constants below.
	own int
}

const (
	turnsInX = iota
	turnsInY
	crosses
	// On a curve of folds this is a second exponent, and on one of Hopf points the square of the frequency.
	doubleZero
	criticality
)

func newLocus(s *sheet, kind Kind, invader int, unfold *unfolded) *locus {
	l := &locus{sheet: s, kind: kind, invader: invader, unfold: unfold, own: len(s.borders(make([]float64, s.width), false))}
	l.Follower = s.follower(l, 2*len(s.columns))
	return l
}

// onSheet drops the unknown that an unfolding puts first.
func (l *locus) onSheet(u []float64) []float64 { return u[len(u)-len(l.columns):] }

// conditions vanish at the bifurcation.
func (l *locus) conditions(u []float64) []float64 {
	if l.unfold != nil {
		return l.unfold.conditions(u)
	}
	linear := l.linearise(l.place(u))
	switch l.kind {
	case Fold:
		return []float64{linear.within().singularity()}
	case Hopf:
		value, _ := linear.within().neutrality()
		return []float64{value}
	}
	return []float64{linear.invasion(linear.invaders(l.invader, l.absent())).test(0).Value}
}

// Evaluate takes the conditions' slopes by differences. They steer Newton's method, and do not move its limit.
func (l *locus) Evaluate(u, residual, sizes, jacobian []float64) {
	width, rows := len(u), len(l.columns)-l.free
	inner := slices.Clone(l.onSheet(u))
	l.sheet.Evaluate(inner, residual, sizes, jacobian)
	if l.unfold != nil {
		l.unfold.widen(u[0], residual, jacobian)
	}
	copy(residual[rows:], l.conditions(inner))
	clear(sizes[rows:])
	clear(jacobian[rows*width:])
	for j, scale := range l.sheet.Scale(inner) {
		at, step := inner[j], difference*scale
		inner[j] = at + step
		after := l.conditions(inner)
		inner[j] = at - step
		for k, before := range l.conditions(inner) {
			jacobian[(rows+k)*width+width-len(inner)+j] = (after[k] - before) / (2 * step)
		}
		inner[j] = at
	}
}

// Scale is that of arc.Curve.
func (l *locus) Scale(u []float64) []float64 {
	scale := l.sheet.Scale(l.onSheet(u))
	if l.unfold != nil {
		return append([]float64{1}, scale...)
	}
	return scale
}

// Tests is that of arc.Curve.
func (l *locus) Tests(p arc.Point) []arc.Test {
	const tangentError = 1e-7 // that of the differences
	place := l.place(l.onSheet(p.U))
	tests := l.borders(place, false)
	if l.kind != Fold && l.kind != Hopf {
		return tests
	}
	for j := len(p.U) - l.free; j < len(p.U); j++ {
		tests = append(tests, arc.Test{Value: p.Tangent[j] / p.Scale[j], Noise: tangentError})
	}
	within := l.linearise(place).within()
	tests = append(tests, arc.Test{Value: p.Orientation})
	if l.kind == Fold {
		return append(tests, within.secondSingularity())
	}
	_, square := within.neutrality()
	return append(tests, arc.Test{Value: square, Limit: true}, l.lyapunov(place, math.Sqrt(square)))
}

// special names the point at which some tests vanish together, if it has a name.
func (l *locus) special(zeros []arc.Node, path arc.Path) (kind Kind, at arc.Node, ok bool) {
	changes := func(test int) bool {
		count := 0
		for _, z := range zeros {
			if z.Zero == l.own+test {
				count, at = count+1, z
			}
		}
		return count%2 == 1
	}
	switch {
	case slices.ContainsFunc(zeros, func(z arc.Node) bool { return z.Zero < l.own }):
	// Where two folds only happen at once, their curves cross. So do mirror images that meet on a curve of pitchforks.
	case l.kind == Fold && changes(crosses):
	case changes(doubleZero):
		return BogdanovTakens, at, l.linearise(l.place(at.U)).hasOneNullVector()
	case changes(criticality):
		return Bautin, at, true
	// At a cusp the parameters halt and turn back.
	case l.kind == Fold && (changes(turnsInX) || changes(turnsInY)):
		const halted = 0.02 // their speed falls in proportion to the distance, and so a thousandfold
		return Cusp, at, l.speed(at) < halted*l.speed(clearOf(path, at))
	}
	return "", at, false
}

func (l *locus) speed(n arc.Node) float64 {
	return math.Hypot(n.Tests[l.own+turnsInX].Value, n.Tests[l.own+turnsInY].Value)
}

// stretches cuts a curve of Hopf points where their criticality changes.
func (l *locus) stretches(path arc.Path) (all []Stretch) {
	nodes := slices.Clone(path.Nodes)
	for k, n := range nodes {
		nodes[k].U, nodes[k].Scale = l.onSheet(n.U), l.onSheet(n.Scale)
	}
	for _, piece := range pieces(nodes, func(n arc.Node) bool { return n.Zero == l.own+criticality }) {
		s := Stretch{Places: l.places(piece), Of: l.kind}
		node, ok := inmost(piece)
		if l.kind == Hopf && ok {
			s.Lyapunov = signOf(node.Tests[l.own+criticality])
		}
		if ok || len(piece) == len(nodes) && len(piece) > 2 {
			all = append(all, s)
		}
	}
	return all
}
