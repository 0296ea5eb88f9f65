// Package model describes a population model: its equations, parameters,
// theorems and examples. Parse reads one from TOML.
//
// Methods whose results have types from internal packages are there for
// trophic's other packages, and are not part of the stable API.
package model

import (
	"slices"

	"trophic/sim/internal/syntax"
	"trophic/sim/internal/system"
)

// Model is immutable once read. Its texts hold no control characters but newlines.
type Model struct {
	Name     string // the file's name, without folder and ending
	Title    string
	About    string
	Paper    Paper
	Source   string // the TOML that it was read from
	Calculus Calculus

	Equations []string   // as written, in real notation
	States    []Variable // in the order of their equations; Value is the start
	Params    []Variable
	Outputs   []Output
	// Constraints are inequalities that the states obey, beside their own domains. They read states and parameters.
	Constraints []Condition

	Quantities  []Quantity
	Theorems    []Theorem
	Guides      []Guide
	Presets     []Preset // the first, if any, is the default
	Corrections []Correction
	Lessons     []Lesson

	TEnd   float64
	Dt     float64   // 0 leaves the step to the solver
	Plot   []string  // the phase plane's first pair of states, if the file chose one
	Window []float64 // left, right, bottom and top of the plane of Plot, if the file chose them
	Branch string    // the parameter that a branch diagram starts on, if the file chose one

	IgnoreCase bool     // names match in any case
	Warnings   []*Error // what was read in a way that may surprise

	system    *system.System
	auxiliary *Auxiliary
	terms     []Term
	latex     typesetModel
	series    []*series
	tables    map[string]*usedTable
}

// Calculus is the sense in which noise terms are meant.
type Calculus string

// The two calculi.
const (
	Ito          Calculus = "ito"
	Stratonovich Calculus = "stratonovich"
)

// Title is the calculus's name in print.
func (c Calculus) Title() string {
	if c == Stratonovich {
		return "Stratonovich"
	}
	return "Itô"
}

// Paper is a citation. All of it is empty for a model that cites nothing.
type Paper struct {
	Authors string
	Year    int // 0 if not known
	Title   string
	DOI     string
}

// Output is an extra column of a path, computed from time and the states.
type Output struct {
	Name    string
	Formula Formula
}

// System is the model's equations.
func (m *Model) System() *system.System { return m.system }

// Seasonal reports whether the model without noise depends on time.
func (m *Model) Seasonal() bool { return system.TraitsOf(m.system.Skeleton...).Has(system.Forced) }

// StateIndex is the position of the named state, or −1. σ1, σ₁ and sigma1 are one name.
func (m *Model) StateIndex(name string) int { return m.indexOf(m.States, name) }

// ParamIndex is the position of the named parameter, or −1.
func (m *Model) ParamIndex(name string) int { return m.indexOf(m.Params, name) }

func (m *Model) indexOf(variables []Variable, name string) int {
	if i := slices.IndexFunc(variables, func(v Variable) bool { return v.Name == name }); i >= 0 {
		return i
	}
	return slices.IndexFunc(variables, func(v Variable) bool { return syntax.SameName(v.Name, name, m.IgnoreCase) })
}

// FindState is StateIndex with an error that suggests a name.
func (m *Model) FindState(name string) (int, error) { return m.find("state", m.States, name) }

// FindParam is ParamIndex with an error that suggests a name.
func (m *Model) FindParam(name string) (int, error) { return m.find("parameter", m.Params, name) }

func (m *Model) find(kind string, variables []Variable, name string) (int, error) {
	if i := m.indexOf(variables, name); i >= 0 {
		return i, nil
	}
	return -1, Unknown(kind, name, Names(variables))
}
