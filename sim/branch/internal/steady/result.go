package steady

import (
	"math"
	"slices"

	"trophic/sim/phase"
)

// Kind is a bifurcation's name.
type Kind string

// The kinds.
const (
	Transcritical       Kind = "transcritical"
	Fold                Kind = "fold"
	Pitchfork           Kind = "pitchfork"
	Hopf                Kind = "Hopf"
	BoundaryEquilibrium Kind = "boundary equilibrium"
	PeriodDoubling      Kind = "period doubling"
	Torus               Kind = "torus"
	Cusp                Kind = "cusp"
	BogdanovTakens      Kind = "Bogdanov-Takens"
	Bautin              Kind = "Bautin"
)

// Result is what was found along one parameter or across two.
type Result struct {
	Stretches    []Stretch
	Bifurcations []Bifurcation // by the first parameter
	Gaps         []Gap
}

// Place is a state, with the values of the free parameters.
type Place struct{ State, Params []float64 }

// Stretch is a piece of a curve. Along one parameter it is equilibria of one kind and stability, by
// rising parameter. Across two it is bifurcations of one kind and criticality.
type Stretch struct {
	Places    []Place
	Kind      phase.Kind
	Stability phase.Stability

	Of       Kind
	Lyapunov float64
}

// Bifurcation is a special point of a curve.
type Bifurcation struct {
	Kind Kind
	Place
	// A Hopf point has a frequency, and the sign of its first Lyapunov coefficient: 0 if that is not known.
	Frequency, Lyapunov float64

	invader int  // a state of the group whose invasion rate is 0, or −1
	rough   bool // it was located on a branch that turns there, on which rounding counts for more
	slides  bool // it is a pseudo-equilibrium's
}

// Gap is something that could not be followed.
type Gap struct {
	Lo, Hi []float64 // by free parameter
	State  []float64 // nil if it has no one place
	Reason string
}

// The reasons for gaps, other than those of the global search.
const (
	reasonStalled   = "A branch could not be followed further: the equations are singular or not smooth there."
	reasonSingular  = "An equilibrium is degenerate, and no branch could be followed from it."
	reasonMultiple  = "Several eigenvalues vanish at once: that point has no name here, and branches from it may be missing."
	reasonExhausted = "There are too many branches to follow them all."
	reasonCurve     = "A curve of bifurcations could not be followed further."
	reasonSliding   = "Bifurcations on a switch are not followed in two parameters."
	reasonTotals    = "A total is conserved in only a part of this range: ask for the parts one at a time."
	reasonLarge     = "Equilibria are not sought in a model of so many states."
)

func (f *family) split(place []float64) Place {
	state := slices.Clone(place[:f.states])
	for i := range f.nonNegative.All() {
		state[i] = max(state[i], 0)
	}
	return Place{state, slices.Clone(place[f.states : f.states+f.free])}
}

// rounded is split for a located point, in which what is within its error of 0 is 0.
func (f *family) rounded(place []float64) Place {
	// A margin of ten over the step at which Newton's method has converged.
	const located = 1e-9
	p := f.split(place)
	for i, x := range p.State {
		if !f.nonNegative.Has(i) && math.Abs(x) < located*f.typical[i] {
			p.State[i] = 0
		}
	}
	for k, v := range p.Params {
		if math.Abs(v) < located*f.paramScale(k, v) {
			p.Params[k] = 0
		}
	}
	return p
}

func (p Place) joined() []float64 { return slices.Concat(p.State, p.Params) }

func wholeGap(reason string, ranges ...Range) Gap {
	gap := Gap{Reason: reason}
	for _, r := range ranges {
		gap.Lo, gap.Hi = append(gap.Lo, r.Lo), append(gap.Hi, r.Hi)
	}
	return gap
}

// addGap notes a place, unless that has a gap already.
func (f *family) addGap(gaps []Gap, place []float64, reason string) []Gap {
	for _, g := range gaps {
		if g.State != nil && f.apart(place, Place{g.State, g.Lo}.joined()) < aside {
			return gaps
		}
	}
	at := f.split(place)
	return append(gaps, Gap{at.Params, at.Params, at.State, reason})
}
