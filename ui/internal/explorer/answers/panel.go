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
	most = frameAndHeading + min(len(m.States), mostSpecies) + len(m.Theorems)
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
	theory []prose.Line
	setFor theoryKey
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
	frame := prose.Frame{Title: a.verdict(), Footer: footer, Color: cell.Faint}
	frame.Corner = a.badges(g.Theme(), room(frame.Title))
	inside := prose.Margins(g.Inset(1, 1))
	page := prose.Page{Theme: g.Theme(), Width: inside.Width()}
	states := len(a.Scenario.Init)
	shown := min(states, mostSpecies, inside.Height()-1)
	all := "all answers"
	if shown < states {
		all = fmt.Sprintf("all %d states", states)
	}
	frame.FootCorner = prose.FirstFit(g.Theme(), room(footer), prose.Hints("t", "hide", "a", all), prose.Hints("a", all))
	var told bool
	if frame.Title, told = a.withMotion(g.Theme(), frame.Title, room(frame.Corner)); !told {
		frame.Footer, _ = a.withMotion(g.Theme(), footer, room(prose.Hints("a", all)))
		frame.FootCorner = prose.FirstFit(g.Theme(), room(frame.Footer), frame.FootCorner, prose.Hints("a", all))
	}
	if shown > 0 {
		page.Lines = a.table(g.Theme(), page.Width, shown)
	}
	key := theoryKey{a.Report, a.Losses, a.Stale, g.Theme(), page.Width, inside.Height() - len(page.Lines)}
	if key != p.setFor || a.Report == nil {
		p.theory, p.setFor = a.theory(key.theme, key.width, key.rows), key
	}
	page.Lines = append(page.Lines, p.theory...)
	frame.Draw(g)
	page.Draw(inside)
}

// badges are all the theorems' signs and numbers or, if room is short, those of the ones that hold.
func (a Answers) badges(theme *cell.Theme, width int) prose.Line {
	var all, holding prose.Line
	for _, t := range a.report().Theorems {
		all = append(all, prose.Plain(" "), badge(t))
		if standingOf(t) <= holds {
			holding = append(holding, prose.Plain(" "), badge(t))
		}
	}
	if all == nil {
		return nil
	}
	return prose.FirstFit(theme, width, slices.Concat(prose.Line{prose.Dim("theorems")}, all), all[1:], holding[min(len(holding), 1):])
}

// drawSummary is the panel where there is no room for its table.
func (a Answers) drawSummary(g cell.Grid, footer prose.Line) {
	const gap = 2
	theme, verdict := g.Theme(), a.verdict()
	var rates prose.Line
	for _, s := range a.report().Species {
		rates = slices.Concat(rates, prose.Line{prose.Bold(cell.Species(s.State), "  "+a.symbol(s.State)+" ")}, rate(s))
	}
	if rates != nil {
		named := func(name string) prose.Line { return slices.Concat(prose.Line{prose.Dim(name)}, rates) }
		rates = prose.FirstFit(theme, g.Width()-gap-footer.Width(theme), named("invasion rates"), named("rates"), nil)
	}
	badges := a.badges(theme, g.Width()-gap-verdict.Width(theme))
	verdict, told := a.withMotion(theme, verdict, g.Width()-gap-badges.Width(theme))
	if !told { // the signs give up their heading
		short := a.badges(theme, badges.Width(theme)-1)
		if verdict, told = a.withMotion(theme, verdict, g.Width()-gap-short.Width(theme)); told {
			badges = short
		}
	}
	for y, pair := range [][2]prose.Line{{verdict, badges}, {rates, footer}} {
		if end, x := pair[0].Draw(g, 0, y), g.Width()-pair[1].Width(theme); end == 0 || x >= end+gap {
			pair[1].Draw(g, max(x, 0), y)
		}
	}
}

// theory shares out the rows under the table: first to the chief remark, then a
// line to each theorem that holds, then to more remarks, to those theorems in
// full, and to the others.
func (a Answers) theory(theme *cell.Theme, width, rows int) []prose.Line {
	theorems, remarks := a.report().Theorems, a.wordings(theme, width)
	longest, shortest := len(remarks[0].Lines), len(remarks[len(remarks)-1].Lines)
	var holding, others []int
	for _, i := range byStanding(theorems) {
		if standingOf(theorems[i]) <= holds && len(theorems[i].Conditions) > 0 {
			holding = append(holding, i)
		} else {
			others = append(others, i)
		}
	}
	take := func(wanted int) int {
		got := max(min(wanted, rows), 0)
		rows -= got
		return got
	}
	shares, said := make([]int, len(theorems)), 0
	if rows > 1 || len(holding) == 0 {
		said = take(min(shortest, remarkRows))
	}
	for _, i := range holding {
		shares[i] = take(1)
	}
	said += take(min(longest, remarkRows) - said)
	for _, i := range holding {
		if shares[i] > 0 && rows > 0 && rows != len(others) { // unless that alone would cost another its line
			shares[i] += take(len(a.brief(theme, i, width, 2)) - 1)
		}
	}
	for _, i := range others {
		shares[i] = take(1)
	}
	said += take(longest - said)

	var lines []prose.Line
	for i, share := range shares {
		if share > 0 {
			lines = append(lines, a.brief(theme, i, width, share)...)
		}
	}
	for len(remarks) > 1 && len(remarks[0].Lines) > said {
		remarks = remarks[1:]
	}
	return append(lines, remarks[0].Cut(said)...)
}

// wordings are the remarks as one paragraph, from all of them down to the
// first in brief, so that a sentence is left out rather than cut short.
func (a Answers) wordings(theme *cell.Theme, width int) []prose.Page {
	remarks := a.remarks()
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

// byStanding orders the theorems' indices. One without conditions says the same everywhere, and comes last.
func byStanding(theorems []analyze.Theorem) []int {
	order := lists.Indices(len(theorems))
	rank := func(i int) standing {
		if len(theorems[i].Conditions) == 0 {
			return suspended + 1
		}
		return standingOf(theorems[i])
	}
	slices.SortStableFunc(order, func(i, k int) int { return cmp.Compare(rank(i), rank(k)) })
	return order
}
