package model

import (
	"cmp"
	"errors"
	"math"
	"path/filepath"
	"strings"

	"trophic/sim/internal/document"
	"trophic/sim/internal/lists"
	"trophic/sim/internal/syntax"
)

const (
	format      = 1 // the version of the model file format
	defaultTEnd = 100

	mostStates  = 1000
	mostMotions = 1000
	mostItems   = 2000 // entries in any one table or list
)

const topKeys = `format title about paper calculus equations initial parameters outputs t_end dt plot window branch
	series history events regimes constraints auxiliary quantities theorems guides presets corrections lessons`

// Parse reads a model from TOML in any encoding that Decode knows. Its errors
// are of type *Error, and name the given file. It opens no file, and so refuses a series that names one.
func Parse(file string, data []byte) (*Model, error) { return ParseWith(file, data, opensNothing) }

// ParseWith is Parse for a model whose series may come from files.
func ParseWith(file string, data []byte, open Opener) (*Model, error) {
	source, err := Decode(data)
	if err != nil {
		return nil, &Error{file, 1, 1, err.Error()}
	}
	m, doubt, fault := read(file, source, open, document.AsTOML)
	if doubt != nil { // what TOML takes for escapes may be LaTeX
		meant, _, meantFault := read(file, source, open, document.AsLaTeX)
		if fault != nil {
			m, fault = meant, meantFault
		} else if meantFault == nil {
			m.Warnings = append(m.Warnings, doubt)
		}
	}
	if fault != nil {
		return nil, fault
	}
	return m, nil
}

// read also returns a warning of the first backslash that may be either an escape or LaTeX.
func read(file, source string, open Opener, reading document.Reading) (_ *Model, doubt, _ *Error) {
	base := filepath.Base(file)
	m := &Model{Name: Printable(strings.Join(strings.Fields(strings.TrimSuffix(base, filepath.Ext(base))), " ")), Source: source}
	m.tables = map[string]*usedTable{}
	r := &reader{file: file, source: source, open: open, model: m}
	root, err := reading.Parse(source)
	if fault, ok := errors.AsType[*syntax.Error](err); ok {
		return nil, nil, r.errorAt(fault.Offset, fault.Message)
	}
	if offset := root.Doubt(); offset > 0 {
		doubt = r.errorAt(offset, `this backslash is read as an escape of TOML, such as \n or \t; if it is LaTeX, put the text between ''' and '''`)
	}
	names := newScope()
	stages := []func(*document.Value, *scope){r.header, r.series, r.dynamics, r.delays, r.hybrid, r.constraints, r.presentation, r.theory, r.examples, r.readings}
	for _, stage := range stages {
		stage(root, names)
		if r.err != nil {
			return nil, doubt, r.err
		}
	}
	m.terms, m.Warnings = names.terms, append(m.Warnings, r.lapses(root)...)
	return m, doubt, nil
}

// TOMLWarnings lists the places in a text that can be read, although TOML 1.0 forbids them. Parse puts these among a model's Warnings.
func TOMLWarnings(file, text string) []*Error {
	root, err := document.Parse(text)
	if err != nil {
		return nil
	}
	return (&reader{file: file, source: text}).lapses(root)
}

func (r *reader) lapses(root *document.Value) (warnings []*Error) {
	for _, lapse := range root.Lapses {
		warnings = append(warnings, r.errorAt(lapse.Offset, lapse.Message))
	}
	return warnings
}

func (r *reader) header(root *document.Value, _ *scope) {
	m := r.model
	if version := root.Get("format"); r.number(version, format) != format {
		r.fail(version.Offset, "this file is in format %s, and this trophic reads format %d; upgrade trophic", version.Text, format)
	}
	r.limit(root)
	r.allow(root, topKeys)
	r.findMisplacedEquations(root)
	m.Title = cmp.Or(r.text(root.Get("title")), m.Name)
	m.About = r.text(root.Get("about"))
	m.TEnd, m.Dt = r.duration(root.Get("t_end"), defaultTEnd), r.duration(root.Get("dt"), 0)

	m.Calculus = Ito
	if calculus := root.Get("calculus"); r.is(calculus, document.String) {
		calculus.Text = strings.NewReplacer("ô", "o", "ō", "o").Replace(strings.ToLower(calculus.Text))
		m.Calculus = Calculus(r.choice(calculus, "calculus", []string{string(Ito), string(Stratonovich)}))
	}

	paper := root.Get("paper")
	r.allow(paper, "authors year title doi")
	m.Paper = Paper{r.text(paper.Get("authors")), int(r.number(paper.Get("year"), 0)), r.text(paper.Get("title")), r.text(paper.Get("doi"))}
}

func (r *reader) limit(v *document.Value) {
	if len(v.Items) > mostItems {
		r.fail(v.Offset, "%s has too many entries: the limit is %d", nameOf(v), mostItems)
	}
	for _, item := range v.Items {
		if item.Kind != document.List || item.Key != "t" && item.Key != "values" { // a series may be long
			r.limit(item)
		}
	}
}

// findMisplacedEquations explains a trap of TOML: a key after a [table] belongs to it.
func (r *reader) findMisplacedEquations(root *document.Value) {
	for _, table := range root.Items {
		if equations := table.Get("equations"); equations != nil && root.Get("equations") == nil && table.Key != "auxiliary" {
			r.fail(equations.KeyOffset, "equations must come before the first table; here it is part of [%s]", table.Key)
		}
	}
}

func (r *reader) presentation(root *document.Value, names *scope) {
	m := r.model
	for _, entry := range r.items(root.Get("outputs"), document.Table) {
		if entry.Key == "t" || m.StateIndex(entry.Key) >= 0 || !syntax.IsName(entry.Key) {
			r.fail(entry.KeyOffset, "an output needs a name of its own, not %q", entry.Key)
		}
		m.Outputs = append(m.Outputs, Output{entry.Key, r.formula(entry, names)})
	}
	plot := root.Get("plot")
	for _, name := range r.items(plot, document.List) {
		m.Plot = append(m.Plot, m.States[r.state(r.text(name), name.Offset)].Name)
	}
	if plot != nil && (len(m.Plot) != 2 || m.Plot[0] == m.Plot[1]) {
		r.fail(plot.Offset, "plot must name two different states")
	}
	if window := root.Get("window"); window != nil {
		m.Window = r.window(window, plot != nil)
	}
	if branch := root.Get("branch"); r.is(branch, document.String) {
		if i, err := m.FindParam(branch.Text); r.check(branch, err) {
			m.Branch = m.Params[i].Name
		}
	}
}

func (r *reader) window(list *document.Value, hasPair bool) []float64 {
	w := lists.Convert(r.items(list, document.List), func(limit *document.Value) float64 { return r.number(limit, 0) })
	if !hasPair || len(w) != 4 || w[0] >= w[1] || w[2] >= w[3] || math.IsInf(max(w[1]-w[0], w[3]-w[2]), 0) {
		r.fail(list.Offset, "window must be [left, right, bottom, top], each pair rising, for the states that plot names")
	}
	return w
}
