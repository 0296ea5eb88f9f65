// Package analyze says who survives in a model: what its theorems claim, what
// the equations imply, and where the two part. docs/methods.md has the
// mathematics. All functions are safe for concurrent use, and what
// they sample depends only on the scenario's seed.
package analyze

import (
	"math"

	"trophic/sim/model"
)

// Effort bounds the work that goes into an answer.
type Effort int

const (
	// Quick never samples, and takes about a millisecond. What needs more is marked pending.
	Quick Effort = iota
	// Rough samples for a few milliseconds, for maps and marks.
	Rough
	// Full samples fates and theorems to about ±0.001 or better. It samples
	// long-run means only where a fate needs sampling too.
	Full
	// Thorough is Full with every long-run mean that can be had.
	Thorough
)

// Estimate is a number with its standard error.
type Estimate struct {
	Value float64 // NaN if not known
	Error float64 // 0 unless it was sampled, or averaged over a path that never repeats
}

// Known reports whether the value is a number, which may be infinite.
func (e Estimate) Known() bool { return !math.IsNaN(e.Value) }

// Method is the means by which a number was found. It is empty for one not known.
type Method string

// The methods.
const (
	ClosedForm    Method = "closed form"
	LinearAlgebra Method = "linear algebra"
	TimeAverage   Method = "time average"
	Quadrature    Method = "quadrature"
	Eigenvalue    Method = "eigenvalue"
	Floquet       Method = "Floquet exponent"
	Attractor     Method = "attractor"
	Sampling      Method = "sampling"
)

// Truth is whether a condition or a theorem holds.
type Truth int8

// Unknown is for sides that are pending, or closer than their error.
const (
	Unknown Truth = iota
	Fails
	Holds
)

// Report is all that is known of a scenario.
type Report struct {
	Verdict    string // one line in plain words: "x and y persist, z dies out"
	Species    []Species
	Theorems   []Theorem // in the model's order
	Quantities []Quantity
	Guides     []Guide  // those to draw now
	Space      []string // sentences on where the states can be: "S + I + R stays 1000."
	Notes      []string // sentences on the theorems as a whole: none applies, two disagree, noise is on
	Pending    bool     // a fate, rate or theorem awaits an Effort above Quick
	MeansWait  bool     // a long-run mean awaits a higher Effort
}

// Species is the long run of one state that stays non-negative. Other states have none.
type Species struct {
	State int
	Name  string
	Fate  model.Fate
	Why   string // a sentence, where the sign of Rate does not tell the whole story
	// Proved says that Fate follows from exact rates and proved inequalities. Otherwise it rests on simulation.
	Proved bool
	// LastsFrom and LostFrom are starts that show a fate of DependsOnStart, each confirmed by simulation.
	LastsFrom, LostFrom []float64

	// Group lists the states that vanish together with this one, itself included. They
	// share Rate and R0. It is nil for a state that others feed, which has neither.
	Group []int
	// R0 is the spectral radius of the next-generation matrix without noise, where there
	// is one. NewTerms names the terms that it counts as new cases or births.
	R0       Estimate
	NewTerms string

	// Rate is the invasion rate into the community that the others form without
	// it. Among lists the states of that community's members.
	Rate   Estimate
	Among  []int
	Method Method // of Rate

	// Mean is the long-run mean: 0 if extinct, +Inf if it grows without bound.
	// Where a persisting species has several, it is the one that the start leads to.
	Mean Estimate

	// Decay is the slope of ln x in the long run if it dies out, and otherwise not known.
	Decay Estimate
	// Slow says that a millionfold fall at that slope takes over twice as long as the scenario runs.
	Slow bool

	Claim    model.Fate // of the theorems that hold; empty if they are silent or in Conflict
	Conflict bool
	Pending  bool // Fate or Rate awaits an Effort above Quick
}

// Theorem is a model's theorem at given parameters.
type Theorem struct {
	ID           string
	Holds        Truth
	Conditions   []Condition
	Claims       []model.Claim
	Contradicted bool   // it holds, and a claim differs from the fate
	Suspended    bool   // it is about the model without noise, and noise is on; Holds is Fails
	Why          string // a sentence on why it is contradicted, suspended or cannot be told
	Pending      bool
}

// Condition is a comparison with its two sides evaluated. One with a side that
// does not exist, such as a coordinate of a missing equilibrium, fails.
type Condition struct {
	Text        string
	Relation    model.Relation
	Left, Right Estimate
	Holds       Truth
	Pending     bool
}

// Quantity is the value of a model's named formula.
type Quantity struct {
	Name, Symbol, About string
	Estimate
	Pending bool
}

// Guide is a band on a state's time chart, or a line if Low equals High.
type Guide struct {
	State     int
	Label     string
	Low, High float64
}

// Outcome is the light form of a Report, for maps and sweeps.
type Outcome struct {
	Fates        []model.Fate // by state; empty for a state that is no population
	Holds        []Truth      // by theorem; nil from Fates
	Contradicted []bool       // by theorem; nil from Fates
	Sampled      bool         // it took simulation, so a map of such points is slow
	Pending      bool         // part of it awaits an Effort above Quick
}

// Mark is a value of a parameter at which a fate or a theorem flips.
type Mark struct {
	Param int
	Estimate
	State   int    // whose fate flips, or −1
	Theorem string // the id of the theorem that flips, or empty
	Text    string // "z dies out above σ₃ = 1.304"

	phrase string // Text, up to the parameter
}

// Of returns the entry for a state, and false if the state is no population.
func (r Report) Of(state int) (Species, bool) {
	for _, s := range r.Species {
		if s.State == state {
			return s, true
		}
	}
	return Species{}, false
}
