package answers

import (
	"fmt"
	"strings"

	"trophic/sim/analyze"
	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/naming"
)

// WriteAll sets out all that the panel has no room for, with the sentences on
// critical values.
func (a Answers) WriteAll(p *prose.Page, critical []string, kept *Details) {
	p.Paragraph(a.headline(p.Theme, p.Width)...)
	p.Lines = append(p.Lines, a.table(p.Theme, p.Width, len(a.Scenario.Init))...)
	a.writeMotion(p)
	for _, r := range a.remarks() {
		p.Paragraph(prose.In(r.color, r.text))
	}
	if len(critical) > 0 {
		p.Heading("Critical noise")
	}
	for _, sentence := range critical {
		p.Paragraph(prose.Plain(sentence))
	}
	if key := (theoryKey{report: a.Report, stale: a.Stale, theme: p.Theme, width: p.Width}); key != kept.setFor || a.Report == nil {
		kept.page, kept.setFor = prose.Page{Theme: p.Theme, Width: p.Width}, key
		a.writeTheorems(&kept.page)
		a.writeQuantities(&kept.page)
		a.writeMethods(&kept.page)
	}
	p.Gap()
	p.Lines = append(p.Lines, kept.page.Lines...)
}

// Details keeps the part of the page of all answers that stands still between frames.
type Details struct {
	page   prose.Page
	setFor theoryKey
}

func (a Answers) writeQuantities(p *prose.Page) {
	var rows [][]prose.Line
	for _, q := range a.report().Quantities {
		value := prose.Line{prose.Plain(estimate(q.Estimate, cell.Number, 4))}
		if q.Pending {
			value = waiting
		} else if !q.Known() {
			value = nothing
		}
		rows = append(rows, []prose.Line{{prose.Bold(cell.Text, q.Symbol)}, value, {prose.Dim(q.About)}})
	}
	if len(rows) > 0 {
		p.Heading("Quantities")
		p.Table(rows)
	}
}

func (a Answers) writeMethods(p *prose.Page) {
	p.Heading("How to read the table")
	rows := [][]prose.Line{
		{gauge(analyze.Condition{Left: analyze.Estimate{Value: 2}, Right: analyze.Estimate{Value: 1}, Holds: analyze.Holds}, usualGauge),
			{prose.Dim("a condition holds to the right of ┊ and fails to the left; the further, the more it takes to flip it")}},
		{{prose.Plain("path")}, {prose.Dim("the path over the time span, on a scale of its own")}},
		{{prose.Plain("paper")}, {prose.Dim("what the theorems that hold here claim; ! marks a claim that is wrong")}},
		{{prose.Plain("exact")}, {prose.Dim("a fate that is proved from the equations")}},
		{{prose.Plain(naming.Simulated)}, {prose.Dim("a fate that rests on simulation; sim. for short")}},
		{{prose.Plain("invasion rate")}, {prose.Dim("the long-run growth rate of a species while it is rare; ± is one standard error")}},
		{{prose.Plain("observed")}, {prose.Dim("since the last change: the path's time mean or, for a species that dies out, the slope of its logarithm")}},
		{{prose.Plain("predicted")}, {prose.Dim("what the observed number tends to")}},
	}
	for _, s := range a.report().Species {
		if s.Method != "" {
			rows = append(rows, []prose.Line{{prose.In(cell.Species(s.State), "rate of "+a.symbol(s.State))}, {prose.Dim(a.source(s))}})
		}
	}
	p.Table(rows)
}

func (a Answers) source(s analyze.Species) string {
	if len(s.Among) == 0 {
		return fmt.Sprintf("by %s, on its own", s.Method)
	}
	return fmt.Sprintf("by %s, among %s", s.Method, naming.States(a.Scenario.Model, s.Among))
}

// WritePaper sets out the model: equations, symbols, theorems, corrections and source.
func (a Answers) WritePaper(p *prose.Page) {
	s, m := a.Scenario, a.Scenario.Model
	if m.Title != "" {
		p.Paragraph(prose.Bold(cell.Text, m.Title))
	}
	if m.Paper != (model.Paper{}) {
		p.Paragraph(prose.Dim(citation(m.Paper)))
	}
	p.Heading("Equations")
	p.Equations(m.Equations)
	if s.Noisy() {
		p.Paragraph(prose.Dim("Noise is meant in the " + m.Calculus.Title() + " sense."))
	}
	if m.About != "" {
		p.Gap()
		p.Paragraph(prose.Plain(m.About))
	}
	p.Heading("Symbols")
	var rows [][]prose.Line
	for i, v := range m.States {
		rows = append(rows, []prose.Line{{prose.Bold(cell.Species(i), v.Symbol)}, {prose.Plain("from " + cell.Number(s.Init[i], 4))}, {prose.Dim(v.About)}})
	}
	for i, v := range m.Params {
		rows = append(rows, []prose.Line{{prose.Bold(cell.Text, v.Symbol)}, {prose.Plain(cell.Number(s.Params[i], 4))}, {prose.Dim(v.About)}})
	}
	p.Table(rows)
	a.writeQuantities(p)
	a.writeTheorems(p)
	if len(m.Corrections) > 0 {
		p.Heading("Corrections")
	}
	for _, c := range m.Corrections {
		p.Hanging(prose.Line{prose.In(cell.Warn, "• ")}, prose.Plain(c.Text))
	}
	if preset := s.Origin(); preset.Name != "" {
		p.Heading("Preset " + preset.Name)
		p.Paragraph(prose.Plain(preset.About+" "), prose.Dim(Provenance(preset)))
	}
}

// Provenance says which of a preset's values are not the paper's, if any.
func Provenance(p model.Preset) string {
	if p.Ours == "" {
		return ""
	}
	return "Ours, not the paper's: " + strings.TrimSuffix(p.Ours, ".") + "."
}

// Credit is a paper's authors and year.
func Credit(p model.Paper) string {
	if p.Year == 0 {
		return p.Authors
	}
	return fmt.Sprintf("%s (%d)", p.Authors, p.Year)
}

func citation(p model.Paper) string {
	parts := []string{Credit(p)}
	if p.Title != "" {
		parts = append(parts, "“"+p.Title+"”")
	}
	if p.DOI != "" {
		parts = append(parts, "doi:"+p.DOI)
	}
	return strings.TrimPrefix(strings.Join(parts, ", "), ", ")
}
