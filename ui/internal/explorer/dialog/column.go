package dialog

import (
	"fmt"
	"io"
	"slices"

	"github.com/charmbracelet/bubbles/list"
	tea "github.com/charmbracelet/bubbletea"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/lists"
)

// A row of a column stands for an item of the picker, or is a heading.
type row struct {
	item        int // or heading
	name, about string
	current     bool
}

const heading = -1

// FilterValue is empty: the picker filters both its columns at once.
func (row) FilterValue() string { return "" }

// A column is a Bubbles list of rows, shown a page at a time.
type column struct {
	list list.Model
	rows []row
	area cell.Rect // on the screen
}

func newColumn() column {
	l := list.New(nil, rowLook{}, 0, 0)
	l.SetShowTitle(false)
	l.SetShowStatusBar(false)
	l.SetShowPagination(false)
	l.SetShowHelp(false)
	l.SetFilteringEnabled(false)
	return column{list: l}
}

// show replaces the rows, and chooses the one for an item.
func (c *column) show(rows []row, item int) {
	c.rows = rows
	c.list.SetItems(lists.Convert(rows, func(r row) list.Item { return r }))
	c.list.Select(max(slices.IndexFunc(rows, func(r row) bool { return r.item == item }), 0))
}

// itemAt is the item at a cell of the screen.
func (c *column) itemAt(x, y int) (item int, ok bool) {
	i := c.list.Paginator.Page*c.list.Paginator.PerPage + y - c.area.Y
	if !c.area.Contains(x, y) || i >= len(c.rows) {
		return 0, false
	}
	return c.rows[i].item, c.rows[i].item != heading
}

func (c *column) draw(g cell.Grid, focused bool) {
	look, height := rowLook{theme: g.Theme()}, g.Height()
	for _, r := range c.rows {
		if r.item != heading {
			look.nameWidth = max(look.nameWidth, g.Theme().Width(r.name))
		}
	}
	if len(c.rows) > height && height > 1 {
		height--
	}
	c.list.SetDelegate(look)
	c.list.SetSize(g.Width(), height)
	page := g.Sub(cell.Rect{W: g.Width(), H: height})
	(&prose.Page{Lines: prose.Read(c.list.View())}).Draw(page)
	c.area = page.Bounds()
	if focused {
		page.Row(c.list.Cursor()).Highlight(g.Theme().Selected())
	}
	first, end := c.list.Paginator.GetSliceBounds(len(c.rows))
	count := func(rows []row) int {
		return len(slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return r.item == heading }))
	}
	if end < len(c.rows) {
		g.TextFit(2, height, fmt.Sprintf("↓ %d more", count(c.rows[end:])), cell.Dim.Style())
	} else if first > 0 {
		g.TextFit(2, height, fmt.Sprintf("↑ %d more", count(c.rows[:first])), cell.Dim.Style())
	}
}

// rowLook is the list's delegate.
type rowLook struct {
	theme     *cell.Theme
	nameWidth int
}

func (rowLook) Height() int                         { return 1 }
func (rowLook) Spacing() int                        { return 0 }
func (rowLook) Update(tea.Msg, *list.Model) tea.Cmd { return nil }

func (l rowLook) Render(w io.Writer, m list.Model, index int, item list.Item) {
	r, _ := item.(row)
	line := prose.Line{prose.Plain("  "), prose.Plain(r.name)}
	switch {
	case r.item == heading:
		line = prose.Line{prose.Bold(cell.Accent, r.name)}
	case index == m.Index():
		line = prose.Line{prose.Bold(cell.Accent, "▸ "), prose.Bold(cell.Text, r.name)}
	case r.current:
		line[0] = prose.Dim("● ")
	}
	if r.about != "" {
		const gaps = 3 // the pointer's, and that after the name
		line = append(line.Pad(l.theme, min(l.nameWidth+gaps, m.Width()/2)), prose.Dim(" "+r.about))
	}
	var cut prose.Line // Bubbles pads every row to the longest, so none may be longer than the list
	for room := m.Width(); len(line) > 0 && room > 0; line = line[1:] {
		span := prose.Span{Text: l.theme.Truncate(line[0].Text, room), Style: line[0].Style}
		cut, room = append(cut, span), room-l.theme.Width(line[0].Text)
	}
	fmt.Fprint(w, cut.Render(l.theme))
}
