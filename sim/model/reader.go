package model

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"trophic/sim/internal/document"
	"trophic/sim/internal/syntax"
)

// reader takes typed values out of a document. It keeps its first error, and
// gives zero values after one, so that its callers need not check each step.
type reader struct {
	file, source string
	open         Opener
	model        *Model
	err          *Error
}

func (r *reader) errorAt(offset int, message string) *Error {
	line, column := document.Place(r.source, offset)
	return &Error{r.file, line, column, message}
}

func (r *reader) fail(offset int, format string, args ...any) {
	if r.err == nil {
		r.err = r.errorAt(offset, fmt.Sprintf(format, args...))
	}
}

// check records an error about v, at its place inside v's text if it has one.
// It reports whether all is well so far.
func (r *reader) check(v *document.Value, err error) bool {
	if other, ok := errors.AsType[*elsewhere](err); ok {
		v, err = other.source, other.err
	}
	if inner, ok := errors.AsType[*syntax.Error](err); ok {
		r.fail(v.OffsetOf(inner.Offset), "%v", err)
	} else if err != nil {
		r.fail(v.Offset, "%v", err)
	}
	return r.err == nil
}

// is reports whether v is there and of the given kind.
func (r *reader) is(v *document.Value, kind document.Kind) bool {
	if v != nil && v.Kind != kind {
		r.fail(v.Offset, "%s must be %s, not %s", nameOf(v), kind, v.Kind)
	}
	return v != nil && r.err == nil
}

func nameOf(v *document.Value) string {
	if v.Key == "" {
		return "this item"
	}
	return v.Key
}

func (r *reader) items(v *document.Value, kind document.Kind) []*document.Value {
	if !r.is(v, kind) {
		return nil
	}
	return v.Items
}

// allow refuses every key of a table but those listed.
func (r *reader) allow(table *document.Value, keys string) {
	known := strings.Fields(keys)
	for _, entry := range r.items(table, document.Table) {
		if !slices.Contains(known, entry.Key) {
			r.fail(entry.KeyOffset, "%v", Unknown("key", entry.Key, known))
		}
	}
}

// tables returns the tables in a list, which may have only the given keys.
func (r *reader) tables(list *document.Value, keys string) []*document.Value {
	if list != nil && list.Kind == document.Table {
		r.fail(list.Offset, "%[1]s is a list of tables: write [[%[1]s]] above each", list.Key)
	}
	tables := r.items(list, document.List)
	for _, table := range tables {
		r.allow(table, keys)
	}
	return tables
}

// need returns a table's entry, which must be there.
func (r *reader) need(table *document.Value, key string) *document.Value {
	if table.Get(key) == nil {
		r.fail(table.Offset, "%q is missing", key)
	}
	return table.Get(key)
}

// text returns a string as one printable line.
func (r *reader) text(v *document.Value) string {
	if !r.is(v, document.String) {
		return ""
	}
	if strings.ContainsRune(v.Text, '\ufffd') && len(r.model.Warnings) == 0 {
		r.model.Warnings = append(r.model.Warnings, r.errorAt(v.Offset, "some of this text is not UTF-8, and shows as \ufffd"))
	}
	return Printable(strings.Join(strings.Fields(v.Text), " "))
}

// choice returns a string that must be one of known, or "" if v is missing.
func (r *reader) choice(v *document.Value, kind string, known []string) string {
	text := r.text(v)
	if v != nil && r.err == nil && !slices.Contains(known, text) {
		r.check(v, Unknown(kind, text, known))
	}
	return text
}

func (r *reader) flag(v *document.Value) bool { return r.is(v, document.Bool) && v.Text == "true" }

func (r *reader) number(v *document.Value, fallback float64) float64 {
	if v != nil && v.Kind == document.String {
		value, err := ParseNumber(v.Text)
		if err != nil && strings.ContainsAny(syntax.Plain(v.Text), `/*^(\`) {
			value, err = arithmetic(v.Text)
		}
		r.check(v, err)
		return value
	}
	if !r.is(v, document.Number) {
		return fallback
	}
	if math.IsNaN(v.Number) || math.IsInf(v.Number, 0) {
		r.fail(v.Offset, "%s must be a finite number, not %s", nameOf(v), v.Text)
	}
	return v.Number
}

// duration returns a length of time, which must be above 0.
func (r *reader) duration(v *document.Value, fallback float64) float64 {
	value := r.number(v, fallback)
	if v != nil && (value <= 0 || value > LongestTime) {
		r.fail(v.Offset, "%s must be above 0 and at most %g, not %g", v.Key, LongestTime, value)
	}
	return value
}

// state returns the index of the state that a key or string names.
func (r *reader) state(name string, offset int) int {
	i, err := r.model.FindState(name)
	if err != nil {
		r.fail(offset, "%v", err)
	}
	return max(i, 0)
}

// unique returns a name that must not be empty or among those taken.
func (r *reader) unique(v *document.Value, taken []string) string {
	name := r.text(v)
	switch {
	case r.err != nil:
	case name == "":
		r.fail(v.Offset, "%s is empty", v.Key)
	case slices.Contains(taken, name):
		r.fail(v.Offset, "the %s %q is given twice", v.Key, name)
	}
	return name
}
