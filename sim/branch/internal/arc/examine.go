package arc

import (
	"cmp"
	"math"
	"slices"
)

const (
	// A zero is bracketed to this length, and then interpolated, which squares the error.
	// Nearer than that to a crossing, rounding moves points by more than is gained.
	bracket = 1e-6
	// A test may hide a pair of zeros if its middle is off the chord by this share of its least size.
	// For a parabola that touches 0 within the step, the share is 4 or more.
	bent = 0.5
	// After so many halvings in one step, bends and flickers are taken for rounding.
	mostHalvings = 400
)

// examination is the search of one step for zeros.
type examination struct {
	*Follower
	first, last Point
	nodes       []Node
	halvings    int
}

// examine lists the nodes after a, up to b. It fails if no smooth curve joins them.
func (f *Follower) examine(a, b Point) ([]Node, bool) {
	e := examination{Follower: f, first: a, last: b}
	ok := e.halve(a, b)
	return e.nodes, ok
}

// halve goes on while a test changes sign or may do so twice. Both halves are
// looked at for all tests, so that one zero does not hide another.
func (e *examination) halve(a, b Point) bool {
	length := a.Distance(b.U)
	if length > bracket {
		middle, ok := e.middle(a, b)
		e.halvings++
		switch {
		case !ok && length > Together:
			return false
		case ok && e.suspect(a, middle, b):
			return e.halve(a, middle) && e.halve(middle, b)
		case ok:
			e.nodes = append(e.nodes, Node{Point: middle, Zero: -1}, Node{Point: b, Zero: -1})
			return true
		}
	}
	first := len(e.nodes)
	for k, from := range a.Tests {
		if to := b.Tests[k]; e.counts(k) && differ(from.Value, to.Value) {
			share := from.Value / (from.Value - to.Value)
			if math.IsNaN(share) {
				share = 0.5
			}
			zero := Node{Point: a, Zero: k}
			zero.U = shifted(a.U, share, shifted(b.U, -1, a.U))
			zero.Pole = min(math.Abs(from.Value), math.Abs(to.Value)) > max(math.Abs(e.first.Tests[k].Value), math.Abs(e.last.Tests[k].Value))
			e.nodes = append(e.nodes, zero)
		}
	}
	slices.SortStableFunc(e.nodes[first:], func(m, n Node) int { return cmp.Compare(a.Distance(m.U), a.Distance(n.U)) })
	e.nodes = append(e.nodes, Node{Point: b, Zero: -1})
	return true
}

func differ(a, b float64) bool { return a < 0 && b >= 0 || a >= 0 && b < 0 }

// counts reports whether test k is more than rounding in this step. A centre's real part is not.
func (e *examination) counts(k int) bool {
	a, b := e.first.Tests[k], e.last.Tests[k]
	return a.Limit || math.Abs(a.Value) > a.Noise || math.Abs(b.Value) > b.Noise
}

func (e *examination) suspect(a, middle, b Point) bool {
	for k, test := range middle.Tests {
		from, at, to := a.Tests[k].Value, test.Value, b.Tests[k].Value
		if !e.counts(k) || e.halvings >= mostHalvings && max(math.Abs(from), math.Abs(to)) <= test.Noise {
			continue
		}
		bend := math.Abs(at - (from+to)/2)
		if differ(from, at) || differ(at, to) || e.halvings < mostHalvings && bend > test.Noise && bend > bent*min(math.Abs(from), math.Abs(at), math.Abs(to)) {
			return true
		}
	}
	return false
}

// middle corrects the middle of Hermite's cubic, or a place beside it if that is singular.
func (e *examination) middle(a, b Point) (Point, bool) {
	chord, length := shifted(b.U, -1, a.U), a.Distance(b.U)
	for _, s := range []float64{0.5, 0.45} {
		guess := shifted(a.U, s*s*(3-2*s), chord)
		from, to := s*(1-s)*(1-s)*length, s*s*(s-1)*length/math.Sqrt(a.dot(b.Tangent, b.Tangent))
		for i := range guess {
			guess[i] += from*a.Tangent[i] + to*b.Tangent[i]
		}
		if p, ok := e.Correct(guess, chord); ok && p.Distance(guess) < length/8 && a.cosine(chord, p.Tangent) > mostTurn {
			return p, true
		}
	}
	return Point{}, false
}
