package xpp

import (
	"fmt"
	"slices"
	"strings"

	"trophic/sim/model"
)

// role is what a name stands for. Its value names it in messages.
type role string

const (
	roleState     role = "variable"
	roleParameter role = "parameter"
	roleNumber    role = "number"
	roleFixed     role = "fixed quantity"
	roleDerived   role = "derived parameter"
	roleFunction  role = "function"
	roleWiener    role = "wiener noise"
	roleArgument  role = "argument"
	roleAux       role = "aux quantity"
)

// symbol is a declared name.
type symbol struct {
	role    role
	name    string // as declared
	spelled string // in the translation
	at      place
	setting           // of a state, parameter or number
	args    []*symbol // of a function
	formula *node
	table   *table // of a function that is given by points

	history      *node // of a state that is delayed
	historyAt    place
	signed       bool // an event may take the state below 0
	wasParameter bool // it is a state because a global sets it
	invented     bool // the file does not name it

	peers []*symbol // the names that shift counts through
	rank  int       // its place among them

	reads   *reads // of the formula, once traced
	tracing bool
	parts   parts // of a formula with noise, once split
}

// setting is a value with the slider range that may follow it.
type setting struct {
	value    float64
	min, max float64 // equal if there is no range
}

// assignment is one name=value of a list.
type assignment struct {
	name string
	at   place
	setting
}

// parameterSet is a set line.
type parameterSet struct {
	name  string
	at    place
	items []item // parameters, starts and options
}

// warning is a kind of warning at a place.
type warning struct {
	at     place
	format string
}

// file is what an .ode file declares.
type file struct {
	name      string
	comments  []string           // those above the first statement
	symbols   []*symbol          // in file order, aux quantities included
	byName    map[string]*symbol // by key, without aux quantities
	starts    []assignment
	sets      []parameterSet
	swallowed []text // lines that a backslash has made part of a comment
	options   map[string]item
	warnings  []*model.Error
	warned    map[warning]bool
	open      func(name string) ([]byte, error) // reads a table's file; nil if none may be read

	discrete      bool // it is a map
	startFormulas []startFormula
	globals       []*global
	chains        []chain
	events        []*event

	expanded  int // characters of arrays
	evaluated int // operations worked out
	spent     int // operations written out
	spentAt   place
}

// key is the form in which names are compared.
func key(name string) string { return strings.ToLower(name) }

func (f *file) errorAt(at place, format string, args ...any) *model.Error {
	return &model.Error{File: f.name, Line: at.line, Column: at.column, Message: model.Printable(fmt.Sprintf(format, args...))}
}

func (f *file) refuse(at place, feature string) error {
	return f.errorAt(at, "not supported: %s", feature)
}

func (f *file) warn(at place, format string, args ...any) {
	// The members of an array share their place, and the first speaks for all.
	k := warning{at, format}
	if len(f.warnings) < maxWarnings && !f.warned[k] {
		f.warned[k] = true
		f.warnings = append(f.warnings, f.errorAt(at, format, args...))
	}
}

func (f *file) declare(s *symbol) error {
	if err := f.checkName(s.name, s.at); err != nil {
		return err
	}
	if k := key(s.name); k == "t" || k == "pi" {
		return f.errorAt(s.at, "%q is built in and cannot be a %s (names ignore case)", s.name, s.role)
	}
	if first, ok := f.byName[key(s.name)]; ok {
		return f.errorAt(s.at, "%q is already the %s %q of line %d (names ignore case)",
			s.name, first.role, first.name, first.at.line)
	}
	f.byName[key(s.name)] = s
	return f.add(s)
}

func (f *file) add(s *symbol) error {
	if len(f.symbols) >= maxNames {
		return f.errorAt(s.at, "the file declares more than %d names", maxNames)
	}
	f.symbols = append(f.symbols, s)
	return nil
}

// define adds a definition that the translation needs.
func (f *file) define(r role, name string, at place, formula *node) *symbol {
	s := &symbol{role: r, name: name, at: at, formula: formula, invented: true}
	f.symbols = append(f.symbols, s)
	return s
}

func (f *file) checkName(name string, at place) error {
	if name == "" {
		return f.errorAt(at, "a name is missing here")
	}
	for i, r := range name {
		if !isNamePart(r) || i == 0 && !isNameStart(r) {
			return f.errorAt(at, "%q is not a name: use a letter, then letters, digits or _", name)
		}
	}
	return nil
}

// withRole returns the symbols of one role, in file order.
func (f *file) withRole(r role) []*symbol {
	return slices.DeleteFunc(slices.Clone(f.symbols), func(s *symbol) bool { return s.role != r })
}
