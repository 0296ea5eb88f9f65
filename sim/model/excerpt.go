package model

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"trophic/sim/internal/document"
)

// edit replaces the bytes [from, to) of a source.
type edit struct {
	from, to int
	text     string
}

var examplesHeader = regexp.MustCompile(`^\s*\[+\s*(presets|corrections|lessons)\b`)

// Excerpt returns a short model file that runs s: the model's own source, comments
// and all, with the scenario's values, and without presets, corrections and lessons.
func Excerpt(s Scenario) string {
	m := s.Model
	root, _ := document.Parse(m.Source) // it has been read once already
	var edits []edit
	set := func(entry *document.Value, value, old float64) {
		entry = cmp.Or(entry.Get("value"), entry)
		if value != old {
			edits = append(edits, edit{entry.Offset, entry.End(), strconv.FormatFloat(value, 'g', -1, 64)})
		}
	}
	for i, p := range m.Params {
		set(root.Get("parameters").Get(p.Name), s.Params[i], p.Value)
	}
	for i, state := range m.States {
		set(root.Get("initial").Get(state.Name), s.Init[i], state.Value)
	}
	if tEnd := root.Get("t_end"); tEnd != nil {
		set(tEnd, s.TEnd, m.TEnd)
	} else if s.TEnd != m.TEnd {
		edits = append(edits, edit{0, 0, "t_end = " + strconv.FormatFloat(s.TEnd, 'g', -1, 64) + "\n"})
	}
	edits = append(edits, dropExamples(m.Source, root)...)

	source := m.Source
	slices.SortFunc(edits, func(a, b edit) int { return b.from - a.from })
	for _, e := range edits {
		source = source[:e.from] + e.text + source[e.to:]
	}
	return strings.TrimRight(source, "\n") + "\n"
}

// dropExamples deletes each table of examples, from its header to the next one.
func dropExamples(source string, root *document.Value) []edit {
	var edits []edit
	headers := append(slices.Clone(root.Headers), len(source))
	for i, start := range root.Headers {
		if examplesHeader.MatchString(source[start:]) {
			edits = append(edits, edit{start, headers[i+1], ""})
		}
	}
	return edits
}
