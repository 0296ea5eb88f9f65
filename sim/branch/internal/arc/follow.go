package arc

import (
	"math"
	"slices"
)

const (
	// A step changes no unknown by more than about a sixth of its scale, and is looked at in its middle too.
	firstStep, longestStep, shortestStep = 0.02, 0.16, 1e-8
	// The tangent turns by at most 14° in a step, and the next step is longer if it turned by under 6°.
	mostTurn, littleTurn = 0.97, 0.995
	// That many cover 600 powers of e. More are a curve that winds without end.
	mostSteps = 8000
	// Points this near are the same: it is the bracket of a zero.
	samePoint = 1e-6
	// Together is the length within which zeros belong to one singular point. Rounding
	// scatters them by about 1e-5 where a curve turns as it crosses another.
	Together = 3e-4
)

// End is why a path ends.
type End int

// The ends.
const (
	AtBound End = iota // of a parameter
	AtLimit            // a test's; the last node is that zero
	Closed             // it is a loop
	Stalled            // no step succeeds
)

// Node is a point of a path.
type Node struct {
	Point
	// Zero is the test that changes sign here, or −1. At a zero, all but U are those of a point within 1e-6.
	Zero int
	// Pole says that the test passes through infinity instead.
	Pole bool
}

// Path is a whole curve, within the bounds and limits.
type Path struct {
	Nodes []Node
	Ends  [2]End // at the first node, and the last
}

// Follow takes the curve both ways from a point. It fails if that is out of bounds, or on an earlier path.
func (f *Follower) Follow(start Point) (Path, bool) {
	if !start.Inside() || f.beyond(start.U) >= 0 || f.Visited(start.U) {
		return Path{}, false
	}
	forward, end := f.run(start)
	path := Path{Ends: [2]End{end, end}}
	if end != Closed {
		back := start
		back.Tangent, back.Orientation = shifted(start.Tangent, -2, start.Tangent), -start.Orientation
		back.Tests = f.Curve.Tests(back)
		path.Nodes, path.Ends[0] = f.run(back)
		slices.Reverse(path.Nodes)
	}
	path.Nodes = slices.Concat(path.Nodes, []Node{{Point: start, Zero: -1}}, forward)
	f.paths = append(f.paths, path)
	return path, true
}

// Visited reports whether a point of the curve is on a path taken so far.
func (f *Follower) Visited(u []float64) bool {
	for _, path := range f.paths {
		for k, node := range path.Nodes {
			if node.Distance(u) < samePoint || k > 0 && f.between(path.Nodes[k-1].Point, node.Point, u) {
				return true
			}
		}
	}
	return false
}

// between reports whether u is on the stretch from a to b, and not on another that runs beside it.
func (f *Follower) between(a, b Point, u []float64) bool {
	const detour = 1.3 // the scales at a and b differ by up to a step
	length, first := a.Distance(b.U), a.Distance(u)
	if !(first <= length) || first+b.Distance(u) > detour*length {
		return false
	}
	chord := shifted(b.U, -1, a.U)
	guess := shifted(a.U, a.dot(shifted(u, -1, a.U), chord)/(length*length), chord)
	// The plane must pass through u, though Correct takes its normal in the scales of the guess.
	for i, s := range f.Curve.Scale(guess) {
		chord[i] *= s / a.Scale[i] * (s / a.Scale[i])
	}
	p, ok := f.Correct(guess, chord)
	return ok && p.Distance(u) < samePoint
}

// run goes one way. The start is not among its nodes.
func (f *Follower) run(start Point) (nodes []Node, end End) {
	here, length := start, firstStep
	for steps := 0; length >= shortestStep && steps < mostSteps; steps++ {
		next, landed, ok := f.step(here, length)
		if landed && here.Distance(next.U) < shortestStep {
			return nodes, AtBound
		}
		closed := ok && len(nodes) > 0 && here.dot(here.Tangent, start.Tangent) > 0 && f.between(here, next, start.U)
		if closed {
			next = start
		}
		var passed []Node
		if ok {
			passed, ok = f.examine(here, next)
		}
		if !ok {
			length /= 2
			continue
		}
		passed, limited := cutAtLimit(passed)
		nodes = append(nodes, passed...)
		switch {
		case limited:
			return nodes, AtLimit
		case closed:
			return nodes, Closed
		// A curve may also near a bound for ever, while its equations degenerate.
		case landed || f.NearBound(next) && !f.NearBound(here):
			return nodes, AtBound
		case here.cosine(here.Tangent, next.Tangent) > littleTurn:
			length = min(1.7*length, longestStep)
		}
		here = next
	}
	// The equations often degenerate at the very end of a range, as at a rate of 0.
	if f.beyond(here.Ahead(Together)) >= 0 {
		return nodes, AtBound
	}
	return nodes, Stalled
}

// beyond is the first parameter that is out of bounds, or −1.
func (f *Follower) beyond(u []float64) int {
	for k, v := range u[len(u)-len(f.Lo):] {
		if v < f.Lo[k] || v > f.Hi[k] {
			return k
		}
	}
	return -1
}

// NearBound reports whether a point is too near a bound for a zero between them to be located.
func (f *Follower) NearBound(p Point) bool {
	for k, lo := range f.Lo {
		i := len(p.U) - len(f.Lo) + k
		if min(p.U[i]-lo, f.Hi[k]-p.U[i]) < 2*bracket*p.Scale[i] {
			return true
		}
	}
	return false
}

// step predicts along the tangent and corrects. It lands on a bound that it would pass.
func (f *Follower) step(here Point, length float64) (next Point, landed, ok bool) {
	guess := here.Ahead(length)
	next.U = guess
	if f.beyond(guess) < 0 {
		next, ok = f.Correct(guess, here.Tangent)
		if !ok || next.Distance(guess) > length/4 {
			return next, false, false
		}
	}
	if k := f.beyond(next.U); k >= 0 {
		i := len(guess) - len(f.Lo) + k
		bound, chord := min(max(next.U[i], f.Lo[k]), f.Hi[k]), shifted(next.U, -1, here.U)
		guess = shifted(here.U, (bound-here.U[i])/chord[i], chord)
		guess[i], landed = bound, true
		if here.Distance(guess) < shortestStep {
			return here, true, true
		}
		normal := make([]float64, len(guess))
		normal[i] = math.Copysign(here.Scale[i], chord[i])
		next, ok = f.Correct(guess, normal)
		next.U[i] = bound
		if !ok || next.Distance(guess) > length/4 || f.beyond(next.U) >= 0 {
			return next, false, false
		}
	}
	return next, landed, here.cosine(here.Tangent, next.Tangent) > mostTurn
}

// cutAtLimit drops what lies beyond a limit, except zeros that belong with it.
func cutAtLimit(nodes []Node) ([]Node, bool) {
	k := slices.IndexFunc(nodes, func(n Node) bool { return n.Zero >= 0 && n.Tests[n.Zero].Limit })
	if k < 0 {
		return nodes, false
	}
	limit := nodes[k]
	kept := slices.Clone(nodes[:k])
	for _, n := range nodes[k+1:] {
		if n.Zero >= 0 && limit.Distance(n.U) < Together {
			kept = append(kept, n)
		}
	}
	return append(kept, limit), true
}
