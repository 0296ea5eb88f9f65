package model

import (
	"trophic/sim/internal/expr"
	"trophic/sim/internal/system"
)

// Formula is an expression from a model file.
type Formula struct {
	Text string // in real notation
	expr expr.Expr
}

// Expr is the formula's graph. In an Output it reads time, states and
// parameters. Elsewhere it reads parameters, the starting values as states, and
// Input(i) for the value of the model's i-th Term.
func (f Formula) Expr() expr.Expr { return f.expr }

// Term is a number in a formula that takes more than arithmetic to find.
type Term struct {
	Kind  TermKind
	State int // for Equilibrium, InvasionRate, LongRunMean and ReproductionNumber
	of    expr.Expr
}

// Of is the argument of a TimeMean, Infimum or Supremum. It reads time,
// parameters and earlier terms. The states in a TimeMean's argument are those of
// the model's Auxiliary system; the other two have none.
func (t Term) Of() expr.Expr { return t.of }

// TermKind is the function that a Term stands for.
type TermKind int

// The kinds of term.
const (
	// Equilibrium is a coordinate of a positive equilibrium without noise. All
	// such terms refer to the same one, and a theorem holds if it holds at any.
	Equilibrium TermKind = iota
	TimeMean
	Infimum
	Supremum
	InvasionRate
	LongRunMean
	ReproductionNumber
)

// Terms lists the terms of all the model's formulas, each after those that it reads.
func (m *Model) Terms() []Term { return m.terms }

// Auxiliary is a second system, with the model's parameters, over whose paths a
// theorem takes a mean.
type Auxiliary struct {
	Init   []float64
	system *system.System
}

// System is the auxiliary equations.
func (a *Auxiliary) System() *system.System { return a.system }

// Auxiliary is the model's auxiliary system, or nil.
func (m *Model) Auxiliary() *Auxiliary { return m.auxiliary }

// Quantity is a named formula for theorems to use.
type Quantity struct {
	Name, Symbol, About string
	Formula             Formula
}

// Relation compares two numbers. Its value is its sign in print.
type Relation string

// The relations.
const (
	Less      Relation = "<"
	LessEq    Relation = "≤"
	Equal     Relation = "="
	NotEqual  Relation = "≠"
	GreaterEq Relation = "≥"
	Greater   Relation = ">"
)

// Condition compares two formulas.
type Condition struct {
	Left     Formula
	Relation Relation
	Right    Formula
}

func (c Condition) String() string {
	return c.Left.Text + " " + string(c.Relation) + " " + c.Right.Text
}

// Fate is what becomes of a population in the long run.
type Fate string

// The fates. NotPersistent, a time mean of 0, is only ever a claim: Extinct
// agrees with it, and Persists does not.
const (
	Persists       Fate = "persists"
	Extinct        Fate = "extinct"
	DependsOnStart Fate = "depends-on-start"
	Undecided      Fate = "undecided"
	NotPersistent  Fate = "not-persistent"
)

// Claim gives a state a fate.
type Claim struct {
	State int
	Fate  Fate
}

// Theorem holds when all its conditions do.
type Theorem struct {
	ID         string
	Conditions []Condition
	Claims     []Claim // in the order of the states; there may be none
	Says       string  // the conclusion in words
	Flaw       string  // one sentence on why it can be wrong, if that is known
	NoiseFree  bool    // it does not apply while there is noise
}

// Guide is a band to draw on a state's time chart, or a line if Low and High are the same.
type Guide struct {
	State     int
	Label     string
	Low, High Formula
	Theorem   string // if set, the guide shows only while this theorem holds
}
