package answers

import (
	"cmp"
	"fmt"
	"slices"

	"trophic/sim/analyze"
	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/engine"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/lists"
)

const (
	remarkRows  = 2 // hold why a theorem is wrong, in brief, at 80 columns
	mostSpecies = 8 // rows; more would take the chart's, and the page of all answers has the rest
)

// SummaryRows is the height of the panel without its table.
const SummaryRows = 2

// Rows gives the heights of the panel: the least that holds a table, the usual
// one, and the most that it can use. They depend only on the model, so that the
// chart above does not move when an answer changes.
func Rows(m *model.Model) (least, usual, most int) {
	const frameAndHeading, fewSpecies = 3, 3 // no paper's model has more than three species
	least = frameAndHeading + min(len(m.States), fewSpecies)
	most = frameAndHeading + min(len(m.States), mostSpecies) + len(m.Theorems) + min(len(m.Theorems), 1)
	s := m.Default()
	for state := range m.States {
		if analyze.HasFate(s, state) || len(m.Theorems) > 0 || m.Reacts() {
			most += remarkRows
			break
		}
	}
	return least, least + 1 + remarkRows, most
}

// Panel draws answers. It keeps the lines that stand still between frames.
type Panel struct {
	theorems, remarks []prose.Line
	setFor            theoryKey
}

type theoryKey struct {
	report      *analyze.Report
	losses      *engine.Losses
	stale       bool
	theme       *cell.Theme
	width, rows int
}

// Draw draws the panel. The footer goes into its lower edge.
func (p *Panel) Draw(g cell.Grid, a Answers, footer prose.Line) {
	if g.Height() <= SummaryRows {
		a.drawSummary(prose.Margins(g), footer)
		return
	}
	const edging = 8 // columns of an edge that corners and spaces take
	room := func(beside prose.Line) int { return g.Width() - edging - beside.Width(g.Theme()) }
	frame := prose.Frame{Title: a.headline(g.Theme(), g.Width()-edging/2), Footer: footer, Color: cell.Faint}
	inside := prose.Margins(g.Inset(1, 1))
	page := prose.Page{Theme: g.Theme(), Width: inside.Width()}
	states := len(a.Scenario.Init)
	shown := min(states, mostSpecies, inside.Height()-1)
	all := "all answers"
	if len(a.holding()[wrong]) > 0 {
		all = "why it is wrong"
	}
	if shown < states {
		all = fmt.Sprintf("all %d states", states)
	}
	frame.FootCorner = prose.FirstFit(g.Theme(), room(footer), prose.Hints("t", "hide", "a", all), prose.Hints("a", all), prose.Hints("a", "more"))
	var told bool
	frame.Title, told = a.withMotion(g.Theme(), frame.Title, g.Width()-edging/2)
	if !told {
		frame.Footer, _ = a.withMotion(g.Theme(), footer, room(prose.Hints("a", all)))
		frame.FootCorner = prose.FirstFit(g.Theme(), room(frame.Footer), frame.FootCorner, prose.Hints("a", all))
	}
	if shown > 0 {
		page.Lines = a.table(g.Theme(), page.Width, shown)
	}
	key := theoryKey{a.Report, a.Losses, a.Stale, g.Theme(), page.Width, inside.Height() - len(page.Lines)}
	if key != p.setFor || a.Report == nil {
		p.theorems, p.remarks = a.theory(key.theme, key.width, key.rows)
		p.setFor = key
	}
	page.Lines = slices.Concat(p.theorems, page.Lines, p.remarks)
	frame.Draw(g)
	page.Draw(inside)
}

// drawSummary is the panel where there is no room for its table.
func (a Answers) drawSummary(g cell.Grid, footer prose.Line) {
	const gap, sparkWidth = 2, 5
	theme := g.Theme()
	var rates, sparks prose.Line
	for _, s := range a.report().Species {
		name := prose.Line{prose.Bold(cell.Species(s.State), "  "+a.symbol(s.State)+" ")}
		rates, sparks = slices.Concat(rates, name, rate(s)), slices.Concat(sparks, name, a.sparkline(s.State, sparkWidth))
	}
	if rates != nil {
		named := func(name string) prose.Line { return slices.Concat(prose.Line{prose.Dim(name)}, rates) }
		rates = prose.FirstFit(theme, g.Width()-gap-footer.Width(theme), named("invasion rates"), named("rates"), nil)
	}
	headline, _ := a.withMotion(theme, a.headline(theme, g.Width()), g.Width())
	for y, pair := range [][2]prose.Line{{headline, sparks}, {rates, footer}} {
		if end, x := pair[0].Draw(g, 0, y), g.Width()-pair[1].Width(theme); end == 0 || x >= end+gap {
			pair[1].Draw(g, max(x, 0), y)
		}
	}
}

// theory shares out the rows around the table: first to the gauges of the theorem that matters most, then to
// the chief remark, to the other theorems that hold and to what they say, to those that do not, and to more remarks.
func (a Answers) theory(theme *cell.Theme, width, rows int) (theorems, remarks []prose.Line) {
	found, wordings := a.report().Theorems, a.wordings(theme, width)
	longest, shortest := len(wordings[0].Lines), len(wordings[len(wordings)-1].Lines)
	take := func(wanted int) int {
		got := max(min(wanted, rows), 0)
		rows -= got
		return got
	}
	order, shares, said := byStanding(found), make([]int, len(found)), 0
	grant := func(share int, worst standing) {
		for _, i := range order {
			if shares[i] == share-1 && standingOf(found[i]) <= worst {
				shares[i] += take(1)
			}
		}
	}
	gaugesLead := len(order) > 0 && a.Scenario.Method != model.Individuals // whose losses no theorem tells of
	if gaugesLead {
		shares[order[0]] = take(1)
	}
	if all := a.remarks(); len(all) > 0 && all[0].color != cell.Dim && (shortest <= rows || !gaugesLead) {
		said = take(min(shortest, remarkRows))
	}
	grant(1, holds)
	grant(2, holds)
	grant(1, suspended)
	if shortest <= said+rows { // a sentence is not begun where it cannot end
		said += take(longest - said)
	}
	for i, share := range shares {
		if share > 0 {
			theorems = append(theorems, a.gaugeRow(theme, found[i], width))
		}
		if share > 1 {
			theorems = append(theorems, a.conclusion(theme, i, width))
		}
	}
	for len(wordings) > 1 && len(wordings[0].Lines) > said {
		wordings = wordings[1:]
	}
	remarks = wordings[0].Cut(said)
	if key := gaugeKey(); rows > 0 && len(theorems) > 0 && key.Width(theme) <= width {
		remarks = append(remarks, key)
	}
	return theorems, remarks
}

// wordings are the remarks as one paragraph, from all of them down to the
// first in brief, so that a sentence is left out rather than cut short.
func (a Answers) wordings(theme *cell.Theme, width int) []prose.Page {
	remarks := slices.DeleteFunc(a.remarks(), func(r remark) bool { return r.aside })
	if len(remarks) == 0 {
		return []prose.Page{{}}
	}
	var pages []prose.Page
	add := func(line prose.Line) {
		page := prose.Page{Theme: theme, Width: width}
		page.Paragraph(line...)
		pages = append(pages, page)
	}
	if brief := remarks[0].brief; brief != "" {
		add(prose.Line{prose.In(remarks[0].color, brief)})
	}
	var flow prose.Line
	for _, r := range remarks[:min(len(remarks), mostSpecies)] {
		flow = append(flow, prose.In(r.color, r.text+" "))
		add(flow)
	}
	slices.Reverse(pages)
	return pages
}

// byStanding orders the theorems' indices, and those that fail by how near they are to holding.
// One without conditions says the same everywhere, and is left out unless it is wrong.
func byStanding(theorems []analyze.Theorem) []int {
	order := slices.DeleteFunc(lists.Indices(len(theorems)), func(i int) bool {
		return len(theorems[i].Conditions) == 0 && !theorems[i].Contradicted
	})
	slices.SortStableFunc(order, func(i, k int) int {
		s, t := theorems[i], theorems[k]
		if standingOf(s) == fails && standingOf(t) == fails {
			return cmp.Compare(margin(deciding(t)), margin(deciding(s)))
		}
		return cmp.Compare(standingOf(s), standingOf(t))
	})
	return order
}
