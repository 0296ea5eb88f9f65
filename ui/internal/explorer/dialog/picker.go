package dialog

import (
	"cmp"
	"slices"
	"strings"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/explorer/terminal"
)

const (
	pickerWidth  = 110 // leaves a margin at 120×40
	pickerHeight = 34  // likewise
	detailRows   = 3   // under the list, for the chosen item's description
)

// Item is one choice in a Picker.
type Item struct {
	Group, Name, About string
	Detail             string // more, shown while the item is chosen
	Keywords           string // further words that the filter finds
	Current            bool
	Pick               func()
}

// Picker is a grouped list that typing filters.
type Picker struct {
	title  string
	items  []Item
	height int // enough for the whole list, so that filtering does not resize the box
	filter field
	rows   []row
	chosen int // a row that is not a heading, if there is any
	scroll prose.Scroll
	area   cell.Rect
}

type row struct {
	item    int
	heading bool
}

// NewPicker makes a picker that starts on the current item.
func NewPicker(title string, items []Item) *Picker {
	p := &Picker{title: title, items: items}
	p.sift()
	const frameAndFilter = 4
	p.height = min(len(p.rows)+frameAndFilter+detailRows, pickerHeight)
	for i, r := range p.rows {
		if !r.heading && items[r.item].Current {
			p.chosen = i
		}
	}
	return p
}

// sift keeps the items that hold every word of the filter, and chooses the
// first whose name does, or else the first.
func (p *Picker) sift() {
	words := strings.Fields(strings.ToLower(p.filter.String()))
	matches := func(text string) bool {
		text = strings.ToLower(text)
		return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) })
	}
	p.rows, p.chosen = nil, 0
	for i, item := range p.items {
		name := item.Keywords + " " + item.Name
		if !matches(name + " " + item.Group + " " + item.About) {
			continue
		}
		if len(p.rows) == 0 || p.items[p.rows[len(p.rows)-1].item].Group != item.Group {
			p.rows = append(p.rows, row{i, true})
		}
		if p.chosen == 0 && matches(name) {
			p.chosen = len(p.rows)
		}
		p.rows = append(p.rows, row{item: i})
	}
	p.chosen = max(p.chosen, 1)
}

func (p *Picker) move(by int) {
	if len(p.rows) == 0 || by == 0 {
		return
	}
	p.chosen = min(max(p.chosen+by, 1), len(p.rows)-1)
	if p.rows[p.chosen].heading {
		p.chosen += cmp.Compare(by, 0)
	}
}

// Handle moves, filters or picks.
func (p *Picker) Handle(input terminal.Input) bool {
	if mouse, ok := input.(terminal.Mouse); ok {
		p.move(mouse.Wheel())
		at := mouse.Y - p.area.Y + p.scroll.Top
		if mouse.Action != terminal.Press || !p.area.Contains(mouse.X, mouse.Y) || at >= len(p.rows) || p.rows[at].heading {
			return false
		}
		p.chosen, input = at, terminal.Key("enter")
	}
	key, _ := input.(terminal.Key)
	switch key {
	case "esc":
		return true
	case "enter":
		if len(p.rows) > 0 {
			p.items[p.rows[p.chosen].item].Pick()
		}
		return len(p.rows) > 0
	}
	before := p.filter.String()
	p.move(map[terminal.Key]int{"up": -1, "down": 1, "tab": 1, "pgup": -p.area.H, "pgdown": p.area.H}[key])
	p.filter.handle(input)
	if p.filter.String() != before {
		p.sift()
	}
	return false
}

// Draw draws the picker.
func (p *Picker) Draw(screen cell.Grid) {
	box := open(screen, pickerWidth, p.height, p.title, prose.Hints("↑↓", "choose", "enter", "open", "esc", "cancel"))
	g := inside(box)
	x := g.Text(0, 0, "Filter: ", cell.Accent.Bold())
	if len(p.filter.text) == 0 {
		g.TextFit(x+2, 0, "type to narrow the list", cell.Dim.Style())
	}
	p.filter.draw(g.Sub(cell.Rect{X: x, W: g.Width(), H: 1}))
	details := min(detailRows, g.Height()/5)
	list := g.Sub(cell.Rect{Y: 1, W: g.Width(), H: g.Height() - 2 - details})
	if len(p.rows) == 0 {
		list.TextFit(0, 1, "Nothing matches.", cell.Dim.Style())
		return
	}
	p.drawRows(list)
	p.scroll.DrawBar(box)
	g.Row(list.Height()+1).Fill('─', cell.Faint.Style())
	item := p.items[p.rows[p.chosen].item]
	page := prose.Page{Theme: g.Theme(), Width: g.Width()}
	page.Paragraph(prose.Plain(item.About+" "), prose.Dim(item.Detail))
	page.Draw(g.Sub(cell.Rect{Y: list.Height() + 2, W: g.Width(), H: details}))
}

func (p *Picker) drawRows(g cell.Grid) {
	p.area = g.Bounds()
	p.scroll.Fit(len(p.rows), g.Height())
	p.scroll.Reveal(p.chosen)
	nameWidth := 0
	for _, item := range p.items {
		nameWidth = min(max(nameWidth, g.Theme().Width(item.Name)), g.Width()/3)
	}
	for y, r := range p.rows[p.scroll.Top:min(len(p.rows), p.scroll.Top+g.Height())] {
		item := p.items[r.item]
		if r.heading {
			g.TextFit(0, y, item.Group, cell.Accent.Bold())
			continue
		}
		if item.Current {
			g.Set(0, y, '●', cell.Dim.Style())
		}
		g.Sub(cell.Rect{W: nameWidth + 2, H: g.Height()}).TextFit(2, y, item.Name, cell.Style{})
		if p.scroll.Top+y != p.chosen {
			g.TextFit(nameWidth+4, y, item.About, cell.Dim.Style())
		} else {
			g.TextFit(nameWidth+4, y, item.About, cell.Style{})
			g.Set(0, y, '▸', cell.Accent.Bold())
			g.Row(y).Highlight(g.Theme().Selected())
		}
	}
}
