// Package xpp reads XPPAUT's .ode files, by translating them to trophic's own
// model files.
package xpp

import (
	"cmp"
	"errors"
	"slices"

	"trophic/sim/model"
)

// Limits, beyond those of any model file.
const (
	maxNesting     = 100  // brackets and signs inside one another
	maxOperations  = 2000 // in a row, as in a long sum
	maxNames       = 5000 // declared, and as many set lines
	maxArguments   = 20   // of a function
	maxGlobals     = 1000
	maxChain       = 100        // values of a markov variable
	maxPoints      = 25_000     // of tables: about as many as fit in a translation
	maxExpansion   = 200_000    // operations, once sums or functions are written out
	maxEvaluation  = 20_000_000 // operations worked out while reading: under a second
	maxTranslation = model.LargestFile
	maxWarnings    = 100
)

// top is where a fault of the whole file is reported.
var top = place{1, 1}

// Parse reads a file in any encoding that model.Decode knows. The model's Source is its
// translation to TOML, and its Warnings say where XPPAUT's reading may surprise. Errors,
// which include every feature that trophic does not have, are of type *model.Error.
// It reads no other file, and so refuses a table that is in one.
func Parse(filename string, data []byte) (*model.Model, error) {
	return ParseWithTables(filename, data, nil)
}

// ParseWithTables is Parse, with a function that returns the contents of a table's file.
// The translation holds the values, and does not need the file again.
func ParseWithTables(filename string, data []byte, open func(name string) ([]byte, error)) (*model.Model, error) {
	f := &file{name: filename, byName: map[string]*symbol{}, options: map[string]item{}, warned: map[warning]bool{}, open: open, spentAt: top}
	source, err := model.Decode(data)
	if err != nil {
		return nil, f.errorAt(top, "%v", err)
	}
	if err := f.read(source); err != nil {
		return nil, err
	}
	r := f.run()
	// traceAll follows each stage that changes what formulas read.
	for _, stage := range []func() error{
		func() error { return f.resolve(r.t0) }, f.applyStarts, f.bindTargets, f.traceAll,
		f.tabulate, f.traceAll,
		f.unroll, f.traceAll,
		f.applyArrayStarts, f.translateGlobals, f.translateChains,
		func() error { return f.holdDraws(r) }, f.traceAll,
		func() error { return f.findHistories(r.t0) }, f.checkEvents,
	} {
		if err := stage(); err != nil {
			return nil, err
		}
	}
	f.checkOrder()
	f.guardZeroOverZero()
	if err := f.splitNoise(); err != nil {
		return nil, err
	}
	f.spell()
	return f.load(f.translate(r))
}

func (f *file) load(t *translation) (*model.Model, error) {
	if t.full() {
		return nil, f.errorAt(top, "the model is too large: its translation passes %d bytes", maxTranslation)
	}
	origin := func(e *model.Error) place { return t.origins[min(max(e.Line, 1), len(t.origins))-1] }
	m, err := model.Parse(f.name, []byte(t.String()))
	if fault, ok := errors.AsType[*model.Error](err); ok {
		return nil, f.errorAt(origin(fault), "%s", fault.Message)
	}
	if err != nil {
		return nil, err
	}
	for _, w := range m.Warnings {
		f.warnings = append(f.warnings, f.errorAt(origin(w), "%s", w.Message))
	}
	slices.SortStableFunc(f.warnings, func(a, b *model.Error) int { return cmp.Compare(a.Line, b.Line) })
	m.Warnings = slices.CompactFunc(f.warnings, func(a, b *model.Error) bool { return a.Line == b.Line && a.Message == b.Message })
	m.IgnoreCase = true
	return m, nil
}
