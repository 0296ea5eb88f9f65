// Package phase describes a model without its noise: its equilibria, and its
// phase portrait in a plane.
package phase

import "strings"

// Set is a list of equilibria.
type Set struct {
	Points   []Equilibrium // real and pseudo before virtual, and fewer species before more
	Complete bool          // the search has shown that there are no others
	Note     string        // if not, a sentence on why

	Operations int // what the search cost
}

// Equilibrium is a state at which nothing changes.
type Equilibrium struct {
	Point     []float64
	Kind      Kind
	Stability Stability
	Type      Type
	// Eigenvalues go by falling real part. A pseudo-equilibrium has those of the
	// sliding flow, and each conserved total takes one away. There are none
	// where the Jacobian is undefined or varies with time. Those of a map are its multipliers, by falling modulus.
	// With delays they are the rightmost characteristic roots, one for each state, and the partner of a pair.
	Eigenvalues []complex128
}

// Kind places an equilibrium of a switched system. Those of a smooth one are all Real.
type Kind string

// The kinds.
const (
	Real    Kind = "real"    // it lies where its equations are in force
	Virtual Kind = "virtual" // it lies beyond a switch, where other equations are
	Pseudo  Kind = "pseudo"  // it is an equilibrium of the flow that slides along a switch
)

// Stability is what the linearisation says of nearby paths.
type Stability string

// The stabilities.
const (
	Stable    Stability = "stable"    // every direction attracts
	Unstable  Stability = "unstable"  // some repel, and none attracts
	Saddle    Stability = "saddle"    // some repel, and some attract
	Marginal  Stability = "marginal"  // none repels, and some are neutral to within rounding
	Undecided Stability = "undecided" // there is no linearisation to go by
)

// Type is the shape of nearby paths. It is empty where there are no eigenvalues to tell it by.
type Type string

// The types.
const (
	Node        Type = "node"
	Focus       Type = "focus"
	SaddlePoint Type = "saddle"
	SaddleFocus Type = "saddle-focus"
	Centre      Type = "centre"
	Degenerate  Type = "degenerate" // an eigenvalue is 0
)

// Describe gives stability and type in words, as in "stable focus".
func (e Equilibrium) Describe() string {
	switch {
	case e.Stability == Undecided:
		return "stability undecided"
	case e.Type == SaddlePoint || e.Type == SaddleFocus || e.Type == Centre && e.Stability == Marginal:
		return string(e.Type)
	case e.Type == Degenerate || e.Type == Centre:
		return string(e.Stability) + ", " + string(e.Type)
	}
	return strings.TrimSpace(string(e.Stability) + " " + string(e.Type))
}
