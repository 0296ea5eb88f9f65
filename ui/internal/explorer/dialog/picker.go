package dialog

import (
	"slices"
	"strings"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/explorer/terminal"
)

const (
	pickerWidth  = 110 // leaves a margin at 120×40
	pickerHeight = 36  // likewise
	indexWidth   = 30  // holds the title of every built-in model
	detailRows   = 3   // under the list, for the chosen item's description
)

// Item is one choice in a Picker. Those of a group stand together, and so do those of a section.
type Item struct {
	Section            string // if the items have one, their groups are listed by it in an index, and one group shows at a time
	Group, Name, About string
	Credit             string // under the group's name, beside an index
	Detail             string // more, shown while the item is chosen
	Keywords           string // further words that the filter finds
	Current            bool
	Pick               func()
}

// Picker is a grouped list that typing filters.
type Picker struct {
	title          string
	all            []Item
	items          []Item // that the filter leaves
	chosen         int    // among those
	height         int    // enough for the whole list, so that filtering does not resize the box
	filter         field
	index, choices column
	onIndex        bool // the arrows move by groups
}

// NewPicker makes a picker that starts on the current item.
func NewPicker(title string, items []Item) *Picker {
	const frameAndFilter, leastRows = 4, 12 // the latter for a longer group than the one that shows first
	p := &Picker{title: title, all: items, items: items, index: newColumn(), choices: newColumn()}
	p.choose(slices.IndexFunc(items, func(item Item) bool { return item.Current }))
	p.onIndex = p.indexed()
	p.height = min(max(len(p.index.rows), len(p.choices.rows), min(len(items), leastRows))+frameAndFilter+detailRows, pickerHeight)
	return p
}

func (p *Picker) indexed() bool { return len(p.all) > 0 && p.all[0].Section != "" }

// sift keeps the items that hold every word of the filter, and chooses the
// first whose name does, or else the first.
func (p *Picker) sift() {
	words := strings.Fields(strings.ToLower(p.filter.String()))
	matches := func(texts ...string) bool {
		text := strings.ToLower(strings.Join(texts, " "))
		return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) })
	}
	p.items = slices.DeleteFunc(slices.Clone(p.all), func(i Item) bool { return !matches(i.Keywords, i.Name, i.Group, i.Credit, i.About) })
	p.choose(slices.IndexFunc(p.items, func(i Item) bool { return matches(i.Keywords, i.Name) }))
}

func (p *Picker) beginsGroup(i int) bool {
	return i == 0 || p.items[i].Group != p.items[i-1].Group || p.items[i].Section != p.items[i-1].Section
}

// groupStart is the first item of the group that item i is in.
func (p *Picker) groupStart(i int) int {
	for !p.beginsGroup(i) {
		i--
	}
	return i
}

// choose chooses the item nearest to a position, and fills the columns.
func (p *Picker) choose(at int) {
	p.chosen = max(min(at, len(p.items)-1), 0)
	var index, choices []row
	open := p.groupStart(p.chosen)
	for i, item := range p.items {
		if p.indexed() && (i == 0 || item.Section != p.items[i-1].Section) {
			index = append(index, row{item: heading, name: item.Section})
		}
		if p.indexed() && p.beginsGroup(i) {
			index = append(index, row{item: i, name: item.Group})
		}
		if p.indexed() && p.groupStart(i) != open {
			continue
		}
		if p.beginsGroup(i) {
			choices = append(choices, row{item: heading, name: item.Group, about: item.Credit})
		}
		choices = append(choices, row{i, item.Name, item.About, item.Current})
	}
	p.index.show(index, open)
	p.choices.show(choices, p.chosen)
}

// move goes down by so many items or, on the index, groups.
func (p *Picker) move(by int, groups bool) {
	if !groups || len(p.items) == 0 {
		p.choose(p.chosen + by)
		return
	}
	starts := slices.DeleteFunc(slices.Clone(p.index.rows), func(r row) bool { return r.item == heading })
	at := slices.IndexFunc(starts, func(r row) bool { return r.item == p.groupStart(p.chosen) })
	p.choose(starts[max(min(at+by, len(starts)-1), 0)].item)
}

// Handle moves, filters or picks.
func (p *Picker) Handle(input terminal.Input) bool {
	if mouse, ok := input.(terminal.Mouse); ok {
		return p.mouse(mouse)
	}
	key, _ := input.(terminal.Key)
	page := p.choices.area.H
	switch by := map[terminal.Key]int{"up": -1, "down": 1, "tab": 1, "pgup": -page, "pgdown": page}[key]; {
	case key == "esc":
		return true
	case key == "enter":
		return p.pick()
	case by != 0:
		p.move(by, p.onIndex)
	case p.indexed() && (key == "left" || key == "right"):
		p.onIndex = key == "left"
	default:
		before := p.filter.String()
		p.filter.handle(input)
		if p.filter.String() != before {
			p.onIndex = false // a search ends among the items
			p.sift()
		}
	}
	return false
}

func (p *Picker) mouse(m terminal.Mouse) (done bool) {
	if m.Wheel() != 0 {
		p.move(m.Wheel(), p.index.area.Contains(m.X, m.Y))
	}
	if m.Action != terminal.Press {
		return false
	}
	if item, ok := p.index.itemAt(m.X, m.Y); ok {
		p.choose(item)
	} else if item, ok := p.choices.itemAt(m.X, m.Y); ok {
		p.choose(item)
		return p.pick()
	}
	return false
}

func (p *Picker) pick() bool {
	if len(p.items) > 0 {
		p.items[p.chosen].Pick()
	}
	return len(p.items) > 0
}

// Draw draws the picker.
func (p *Picker) Draw(screen cell.Grid) {
	hints := []string{"↑↓", "choose", "enter", "open", "esc", "cancel"}
	if p.indexed() {
		hints = append([]string{"←→", "column"}, hints...)
	}
	g := inside(open(screen, pickerWidth, p.height, p.title, prose.Hints(hints...)))
	x := g.Text(0, 0, "Filter: ", cell.Accent.Bold())
	if p.filter.String() == "" {
		g.TextFit(x+2, 0, "type to narrow the list", cell.Dim.Style())
	}
	p.filter.draw(g.Sub(cell.Rect{X: x, W: g.Width(), H: 1}))
	details := min(detailRows, g.Height()/7)
	body := g.Sub(cell.Rect{Y: 1, W: g.Width(), H: g.Height() - 2 - details})
	if len(p.items) == 0 {
		body.TextFit(0, 1, "Nothing matches.", cell.Dim.Style())
		return
	}
	left := 0
	if p.indexed() {
		left = min(indexWidth, g.Width()*2/5) + 2
		p.index.draw(body.Sub(cell.Rect{W: left - 2, H: body.Height()}), p.onIndex)
		body.Sub(cell.Rect{X: left - 2, W: 1, H: body.Height()}).Fill('│', cell.Faint.Style())
	}
	p.choices.draw(body.Sub(cell.Rect{X: left, W: body.Width(), H: body.Height()}), !p.onIndex)
	g.Row(body.Height()+1).Fill('─', cell.Faint.Style())
	item := p.items[p.chosen]
	page := prose.Page{Theme: g.Theme(), Width: g.Width()}
	page.Paragraph(prose.Plain(item.About+" "), prose.Dim(item.Detail))
	page.Lines = page.Cut(details)
	page.Draw(g.Sub(cell.Rect{Y: body.Height() + 2, W: g.Width(), H: details}))
}
