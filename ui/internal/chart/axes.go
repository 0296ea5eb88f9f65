package chart

import (
	"slices"

	"github.com/NimbleMarkets/ntcharts/canvas/runes"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/scene"
)

const (
	shortLabel     = 7 // an axis name this narrow stands beside its axis
	headedHeight   = 7 // a lower panel cannot spare a row for its heading
	leastPlotWidth = 6 // a narrower plot is not worth a gutter
)

// axes is a panel with the room for its labels worked out.
type axes struct {
	scene.Panel
	box    cell.Rect
	shared bool // the panel below has the X labels
	tight  bool // and its axis too
	strip  bool // its Y axis has the colour of its first curve
	roomy  bool // numbers may have a row of their own
	headed bool // and so may a heading, which otherwise lies over the data

	yTicks   []scene.Tick
	heading  string // what could not stand beside the Y axis
	gutter   int    // columns left of the Y axis
	headRows int
	footRows int // the axis line, and a row for its numbers if there is room
	tail     int // columns right of the X axis, for its name
}

func (a *axes) plan(theme *cell.Theme) {
	a.X, a.Y, a.footRows = a.X.Usable(), a.Y.Usable(), 2
	if a.Bare {
		a.footRows = 0
		return
	}
	if w := theme.Width(a.X.Label); !a.roomy && w <= shortLabel {
		a.footRows, a.tail = 1, w+min(w, 1)
	}
	if a.shared {
		a.footRows = 1
	}
	if a.shared && a.tight {
		a.footRows = 0
	}
	a.footRows = min(a.footRows, max(a.box.H-1, 0))
	if w := theme.Width(a.Y.Label); w > shortLabel || a.box.H-a.footRows < 3 {
		a.heading, a.Y.Label = a.Y.Label, ""
	} else {
		a.gutter = w
	}
	if (a.heading != "" || a.Title != "") && a.headed && a.box.H >= headedHeight {
		a.headRows = 1
	}
	rows := a.box.H - a.headRows - a.footRows
	if !slices.ContainsFunc(a.Layers, fillsPanel) {
		a.Y, a.yTicks = fitRows(a.Y, rows)
	}
	if a.yTicks == nil {
		a.yTicks = ticksUp(a.Y, rows)
	}
	for _, tick := range a.yTicks {
		a.gutter = max(a.gutter, theme.Width(tick.Label))
	}
}

// fillsPanel reports whether a layer would leave a blank strip if its axis were widened.
func fillsPanel(layer scene.Layer) bool {
	switch layer.(type) {
	case scene.Field, scene.Heat, scene.Regions:
		return true
	}
	return false
}

func (a *axes) frame() Frame {
	if a.box.W-a.gutter-1-a.tail < leastPlotWidth {
		a.gutter, a.tail, a.yTicks, a.X.Label, a.Y.Label = 0, 0, nil, "", ""
	}
	return Frame{X: a.X, Y: a.Y, Area: cell.Rect{
		X: a.box.X + a.gutter + 1,
		Y: a.box.Y + a.headRows,
		W: max(a.box.W-a.gutter-1-a.tail, 0),
		H: max(a.box.H-a.headRows-a.footRows, 0),
	}}
}

func (a *axes) draw(g cell.Grid, f Frame) {
	if f.Area.Empty() || a.Bare {
		return
	}
	box := g.Sub(a.box)
	f.Area.X, f.Area.Y = f.Area.X-a.box.X, f.Area.Y-a.box.Y
	a.drawY(box, f)
	a.drawHeading(box, f)
	if a.footRows > 0 {
		a.drawX(box, f)
	} else if a.tight {
		underline(box.Sub(f.Area).Row(f.Area.H - 1))
	}
}

// underline parts two strips without taking a row.
func underline(row cell.Grid) {
	for x := range row.Width() {
		if row.At(x, 0) == (cell.Cell{}) {
			row.Set(x, 0, ' ', cell.Style{Fg: cell.Faint, Attr: cell.Underline})
		}
	}
}

func (a *axes) drawY(g cell.Grid, f Frame) {
	line, numbers := cell.Faint.Style(), cell.Dim.Style()
	if a.strip && len(a.Layers) > 0 {
		if curve, ok := a.Layers[0].(scene.Line); ok {
			line, numbers = curve.Color.Muted().Style(), curve.Color.Style()
		}
	}
	g.Sub(cell.Rect{X: a.gutter, Y: f.Area.Y, W: 1, H: f.Area.H}).Fill(runes.LineVertical, line)
	free := func(row int) bool { return g.At(a.gutter, row).Rune == runes.LineVertical }
	for _, tick := range a.yTicks {
		if _, row, _ := f.Cell(f.X.Min, min(max(tick.At, f.Y.Min), f.Y.Max)); free(row) {
			g.Set(a.gutter, row, runes.LineVerticalLeft, line)
			g.TextRight(a.gutter, row, tick.Label, numbers)
		}
	}
	middle := f.Area.Y + (f.Area.H-1)/2
	for _, row := range [...]int{middle, middle - 1, middle + 1} {
		if free(row) {
			g.Text(0, row, a.Y.Label, cell.Text.Bold())
			return
		}
	}
}

func (a *axes) drawHeading(g cell.Grid, f Frame) {
	x := 0
	if a.headRows == 0 {
		x = f.Area.X
		// A path moves fastest at its start, so a title that would hide that moves to the middle.
		c, w := canvas{Frame: f, grid: g.Sub(f.Area)}, g.Theme().Width(a.Title)
		if middle := (f.Area.W - w) / 2; a.heading == "" && c.hides(0, 0, w) > 0 && c.hides(middle, 0, w) < hidesText {
			x += middle
		}
	}
	for i, text := range [...]string{a.heading, a.Title} {
		if text != "" {
			style := cell.Style{Attr: cell.Bold}
			if i > 0 && a.heading != "" {
				style = cell.Dim.Style()
			}
			x = writeOver(g, x, 0, g.Theme().Truncate(text, g.Width()-x), style) + 2
		}
	}
}

func (a *axes) drawX(g cell.Grid, f Frame) {
	line, row, end := cell.Faint.Style(), f.Area.Y+f.Area.H, f.Area.X+f.Area.W
	g.Sub(cell.Rect{X: f.Area.X, Y: row, W: f.Area.W, H: 1}).Fill(runes.LineHorizontal, line)
	g.Set(a.gutter, row, runes.LineUpRight, line)
	ticks := ticksAcross(g.Theme(), f.X, f.Area.W)
	columnOf := func(t scene.Tick) int {
		col, _, _ := f.Cell(min(max(t.At, f.X.Min), f.X.Max), f.Y.Min)
		return col
	}
	if a.footRows > 1 || a.shared {
		for _, tick := range ticks {
			g.Set(columnOf(tick), row, runes.LineHorizontalDown, line)
		}
	}
	a.drawStretches(g, f, row)
	if a.shared {
		return
	}
	free := 0
	for _, tick := range ticks {
		w := g.Theme().Width(tick.Label)
		if x := min(max(columnOf(tick)-w/2, 0), end-w); x >= free {
			free = g.Text(x, row+a.footRows-1, tick.Label, cell.Dim.Style()) + 1
		}
	}
	if a.tail > 0 {
		g.Text(end+1, row, a.X.Label, cell.Text.Bold())
	} else if a.footRows > 1 && a.X.Label != "" {
		name := " " + g.Theme().Truncate(a.X.Label, f.Area.W-2) + " "
		g.Text(f.Area.X+(f.Area.W-g.Theme().Width(name))/2, row, name, cell.Text.Bold())
	}
}

// drawStretches thickens the axis under each stretch that has no tint.
func (a *axes) drawStretches(g cell.Grid, f Frame, row int) {
	if !g.Theme().Smooth() {
		for col, s := range f.shadings(a.Layers) {
			if color := s.most(); color != cell.Text {
				g.Set(f.Area.X+col, row, '━', color.Style())
			}
		}
	}
	for _, layer := range a.Layers {
		if s, ok := layer.(scene.Stretch); ok && !s.Shaded {
			from, to := f.columns(s.From, s.To)
			g.Sub(cell.Rect{X: f.Area.X + from, Y: row, W: to - from, H: 1}).Fill('━', s.Color.Style())
		}
	}
}
