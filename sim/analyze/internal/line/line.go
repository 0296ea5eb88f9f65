// Package line finds the long run of one autonomous state, dx = f(x) dt + √G(x) dW:
// its resting points if G is 0, and otherwise its stationary law.
package line

import (
	"iter"
	"math"
	"slices"
)

// farAway is where functions are evaluated for their limit at infinity. Its sixth power is still a float.
const farAway = 1e50

// Process is a state on a line or a half-line.
type Process struct {
	// Eval returns f, G and any functions to be averaged, in a slice that the next call may overwrite.
	Eval   func(x float64) []float64
	Lo, Hi float64 // 0 or infinite
	Start  float64

	// Extra points, from Isolate, are scanned for zeros of f beside the usual ones.
	Extra []float64

	// Logistic says that f is x(r − ax) with a > 0, and G a multiple of x², which
	// saves searching them. Rest is then r/a.
	Logistic bool
	Rest     float64
}

// The positions in the result of Process.Eval.
const (
	driftAt = iota
	varianceAt
	firstAveraged
)

// Kind says what sort of long run a LongRun is.
type Kind int

// The kinds.
const (
	Stationary Kind = iota
	Resting         // at one point
	Metastable      // noise ends it, but only after very long
	Unbounded       // the state goes to infinity; the averages are limits
)

// LongRun is one way in which the process can go on for ever, other than by tending to 0.
type LongRun struct {
	Kind     Kind
	At       float64 // a typical value
	Averages []float64
	Density  func(x float64) float64 // nil unless it is a stationary law, and that was asked for
}

func (p Process) drift(x float64) float64 { return p.Eval(x)[driftAt] }

// rests are the zeros of the drift between lo and hi.
func (p Process) rests(lo, hi float64) []zero {
	if p.Logistic {
		if p.Rest > 0 {
			return []zero{{below: p.Rest, above: p.Rest, falls: true}}
		}
		return nil
	}
	points := pointsIn(lo, hi)
	if p.Extra != nil {
		inside := slices.DeleteFunc(slices.Clone(p.Extra), func(x float64) bool { return x <= lo || x >= hi })
		points = slices.Compact(slices.Sorted(slices.Values(append(inside, points...))))
	}
	if lo == 0 {
		return zeros(points, func(x float64) float64 { return p.drift(x) / x })
	}
	return zeros(points, p.drift)
}

// stuckAt is the long run of a state that tends to x, which may be infinite.
func (p Process) stuckAt(x float64) LongRun {
	r := LongRun{Kind: Resting, At: max(-farAway, min(x, farAway))}
	if r.At != x {
		r.Kind = Unbounded
	}
	r.Averages = slices.Clone(p.Eval(r.At)[firstAveraged:])
	return r
}

// restingAt is the long run at a zero of the drift. At a discontinuity, each side counts for
// the share of time that makes the drift vanish (Filippov).
func (p Process) restingAt(z zero) LongRun {
	below, above := p.stuckAt(z.below), p.stuckAt(z.above)
	if rise, fall := p.drift(z.below), p.drift(z.above); rise != fall {
		share := rise / (rise - fall)
		for k, v := range above.Averages {
			if v != below.Averages[k] {
				below.Averages[k] += share * (v - below.Averages[k])
			}
		}
	}
	return below
}

// Attractors lists the long runs without noise, first the one that Start leads to
// if that is among them.
func (p Process) Attractors() []LongRun {
	var runs []LongRun
	points := pointsIn(p.Lo, p.Hi)
	if p.Lo < 0 && p.drift(points[0]) < 0 {
		runs = append(runs, p.stuckAt(p.Lo))
	}
	for _, z := range p.rests(p.Lo, p.Hi) {
		if z.falls || z.touches {
			runs = append(runs, p.restingAt(z))
		}
	}
	if p.Hi > 0 && p.drift(points[len(points)-1]) > 0 {
		runs = append(runs, p.stuckAt(p.Hi))
	}
	next := slices.IndexFunc(runs, func(r LongRun) bool { return r.At >= p.Start })
	if next < 0 {
		next = len(runs)
	}
	if next == len(runs) || runs[next].At > p.Start && p.drift(p.Start) < 0 {
		next--
	}
	if next > 0 {
		runs[0], runs[next] = runs[next], runs[0]
	}
	return runs
}

// Still reports whether the drift is 0 everywhere.
func (p Process) Still() bool {
	return !slices.ContainsFunc(pointsIn(p.Lo, p.Hi), func(x float64) bool { return math.Abs(p.drift(x)) > 0 })
}

// Stalls reports whether the drift leads outwards to where it is 0 for good, or too
// small to compute. Attractors cannot tell what becomes of a state there.
func (p Process) Stalls() bool {
	stalls := func(points iter.Seq2[int, float64], outwards float64) bool {
		passed := false
		for _, x := range points {
			if drift := p.drift(x); math.Abs(drift) > 0 {
				return passed && drift*outwards > 0
			}
			passed = true
		}
		return false
	}
	points := pointsIn(p.Lo, p.Hi)
	return p.Hi > 0 && stalls(slices.Backward(points), 1) || p.Lo < 0 && stalls(slices.All(points), -1)
}
