package model

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"trophic/sim/internal/document"
	"trophic/sim/internal/expr"
	"trophic/sim/internal/lists"
	"trophic/sim/internal/syntax"
)

// typesetModel holds a model's parts as rows of LaTeX's align.
type typesetModel struct {
	equations                   []func() string // on demand, since they may be long
	histories, events, switches []string
	symbols                     []string // of the parameters, and then the states
}

// LaTeX returns the equations of s, and a table of its parameters and starts, for a document that uses amsmath.
// The first align, which holds the equations, can be pasted into a model file.
func LaTeX(s Scenario) string {
	m := s.Model
	var text strings.Builder
	text.WriteString("% " + syntax.TypesetText(m.Title) + "\n")
	block := func(heading string, rows []string) {
		if len(rows) > 0 {
			text.WriteString(heading + "\\begin{align*}\n  " + strings.Join(rows, " \\\\\n  ") + "\n\\end{align*}\n")
		}
	}
	block("", lists.Convert(m.latex.equations, func(row func() string) string { return row() }))
	if slices.ContainsFunc(m.system.Noise, func(row []expr.Expr) bool { return len(row) > 0 }) {
		text.WriteString("The noise is meant in the sense of " + strings.ReplaceAll(m.Calculus.Title(), "ô", `\^o`) + ".\n")
	}
	block("The history is\n", m.latex.histories)
	block("The events are\n", m.latex.events)
	if regimes := m.RegimeNames(); regimes != nil {
		text.WriteString(`The arguments of $\operatorname{regime}$ are the values in the regimes ` + syntax.TypesetText(strings.Join(regimes, ", ")) + ".\n")
	}
	block("Paths start in the first, and switch at these rates:\n", m.latex.switches)

	text.WriteString("\n\\begin{tabular}{llp{0.6\\linewidth}}\n  \\hline\n  Symbol & Value & Meaning \\\\\n  \\hline\n")
	numbers := slices.Concat(s.Params, s.Init)
	for i, v := range slices.Concat(m.Params, m.States) {
		symbol := m.latex.symbols[i]
		if i >= len(m.Params) {
			symbol += "(0)"
		}
		value := syntax.TypesetNumber(strconv.FormatFloat(numbers[i], 'g', -1, 64))
		text.WriteString("  $" + symbol + "$ & $" + value + "$ & " + syntax.TypesetText(v.About) + " \\\\\n")
	}
	text.WriteString("  \\hline\n\\end{tabular}\n")
	return text.String()
}

func (s *scope) latex() syntax.Typesetter {
	return syntax.Typesetter{Classify: s.classify, Declared: func(name string) bool { return s.bindings[syntax.Canonical(name)] != nil }}
}

func inWords(text string) string { return `\text{` + syntax.TypesetText(text) + "}" }

// isReacting reports whether a state's equation comes from reactions.
func isReacting(state string, lines []line) bool {
	return slices.ContainsFunc(lines, func(l line) bool { return syntax.CountOf(state, l.Consumed)+syntax.CountOf(state, l.Made) > 0 })
}

func (s *scope) typesetLine(l line, body *syntax.Node) string {
	p := s.latex()
	right := p.Formula(body)
	if body.Kind == syntax.Infix && !slices.Contains([]string{"+", "-", "*", "/", "^"}, body.Text) || body.Text == "not" {
		right = `\left(` + right + `\right)`
	}
	switch {
	case l.Form == syntax.Reaction:
		return typesetParties(p, l.Consumed) + ` &\xrightarrow{` + right + "} " + typesetParties(p, l.Made)
	case l.state == nil && l.Form == syntax.Function:
		return p.Name(l.Name) + "(" + strings.Join(lists.Convert(l.Args, p.Name), ", ") + ") &= " + right
	case l.state == nil:
		return p.Name(l.Name) + " &= " + right
	case l.Form == syntax.Step:
		return p.Name(l.state.Name) + "(t+1) &= " + right
	}
	left := `\mathrm{d}` + p.Name(l.state.Name)
	if l.Log {
		left = `\mathrm{d}\ln ` + p.Name(l.state.Name)
	}
	if l.Form == syntax.Rate {
		left = `\frac{` + left + `}{\mathrm{d}t}`
	}
	return left + " &= " + right
}

func typesetParties(p syntax.Typesetter, parties []syntax.Party) string {
	return cmp.Or(strings.Join(lists.Convert(parties, func(party syntax.Party) string {
		return strings.TrimPrefix(strconv.Itoa(party.Count)+" ", "1 ") + p.Name(party.Name)
	}), " + "), `\emptyset`)
}

// typeset is a formula that has been read, or a list of them, in LaTeX.
func (r *reader) typeset(v *document.Value, names *scope) string {
	if v.Kind == document.List {
		return strings.Join(lists.Convert(v.Items, func(item *document.Value) string { return r.typeset(item, names) }), ", ")
	}
	node := r.written(v, names)
	if r.err != nil {
		return ""
	}
	return names.latex().Formula(node)
}

func (r *reader) typesetEvent(table, trigger *document.Value, names *scope) {
	if r.err != nil {
		return
	}
	row := map[string]string{"every": `\text{every } `, "at": `\text{at } t = `, "when": `\text{when } `, "rate": `\text{at rate } `}[trigger.Key] +
		r.typeset(trigger, names)
	if first := table.Get("first"); first != nil {
		row += ` \text{ from } t = ` + r.typeset(first, names)
	}
	if r.flag(table.Get("compensated")) {
		row += `\text{, compensated}`
	}
	resets := lists.Convert(table.Get("set").Items, func(entry *document.Value) string {
		state := r.model.States[r.state(entry.Key, entry.KeyOffset)]
		return names.latex().Name(state.Name) + ` \mapsto ` + r.typeset(entry, names)
	})
	r.model.latex.events = append(r.model.latex.events, row+`\colon \quad & `+strings.Join(resets, `, \quad `))
}
