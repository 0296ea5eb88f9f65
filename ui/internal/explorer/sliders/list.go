package sliders

import (
	"fmt"
	"slices"

	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/prose"
)

const (
	valueWidth    = 6  // holds 0.0125
	shortestTrack = 8  // names are cut before a track gets shorter, where its marks would merge
	furniture     = 5  // the pointer, a space each side of the track, and the margins
	heading       = -1 // in List.rows
)

// Marks are the places on a track where an answer changes.
type Marks struct {
	Fates, Theorems []float64
	Stale           bool // found for earlier settings

	Bifurcations      []float64
	BifurcationsStale bool
}

// State is what a List shows.
type State struct {
	Scenario, Defaults model.Scenario
	Chosen             int
	Focused            bool
	Marks              func(param int) Marks
}

// List draws a model's sliders, and finds them under the mouse.
type List struct {
	Sliders    []Slider
	rows       []int // the slider in each row, or heading
	scroll     prose.Scroll
	equations  prose.Page
	labelWidth int
	shown      int       // the slider last scrolled to
	area       cell.Rect // of the rows, on the screen
	track      cell.Rect // its columns, on the screen
}

// NewList makes the list for a model.
func NewList(m *model.Model) *List {
	l := &List{Sliders: Of(m), shown: -1}
	for i, s := range l.Sliders {
		if i == 0 || s.Group != l.Sliders[i-1].Group {
			l.rows = append(l.rows, heading)
		}
		l.rows = append(l.rows, i)
	}
	return l
}

// Find is the position of the slider with a name, or −1.
func (l *List) Find(name string) int {
	return slices.IndexFunc(l.Sliders, func(s Slider) bool { return s.Name == name })
}

// Width is the least that shows every name in full, with the frame.
func (l *List) Width(theme *cell.Theme) int {
	return l.widestLabel(theme) + furniture + valueWidth + shortestTrack + 2
}

func (l *List) widestLabel(theme *cell.Theme) (width int) {
	for _, s := range l.Sliders {
		width = max(width, theme.Width(s.Label()))
	}
	return width
}

// Part is a part of a slider's row.
type Part int

// The parts, from left to right.
const (
	OnLabel Part = iota
	OnTrack
	OnValue
)

// Hit is the slider at a cell of the screen.
func (l *List) Hit(x, y int) (slider int, part Part, ok bool) {
	row := y - l.area.Y + l.scroll.Top
	if !l.area.Contains(x, y) || row >= len(l.rows) || l.rows[row] == heading {
		return 0, 0, false
	}
	switch {
	case x > l.track.X+l.track.W:
		part = OnValue
	case x >= l.track.X-1:
		part = OnTrack
	}
	return l.rows[row], part, true
}

// ValueAt is the value that a column of the screen stands for on a slider's track.
func (l *List) ValueAt(slider, x int) float64 {
	s := l.Sliders[slider]
	share := min(max(float64(x-l.track.X)/float64(max(l.track.W-1, 1)), 0), 1)
	return s.Snap(s.Min*(1-share) + s.Max*share)
}

// Scroll moves the list without changing the choice.
func (l *List) Scroll(rows int) { l.scroll.By(rows) }

// Scrolls reports whether the list is longer than its room.
func (l *List) Scrolls() bool { return l.scroll.Overflows() }

// Stay keeps the list still although a slider has been chosen: it is under the mouse.
func (l *List) Stay(slider int) { l.shown = slider }

// Draw draws the list in a frame, with a few words on the chosen slider.
func (l *List) Draw(g cell.Grid, state State) {
	frame := prose.Frame{Title: prose.Line{prose.Bold(cell.Text, "Sliders")}, Color: cell.Faint}
	if state.Focused {
		frame.Color = cell.Accent.Muted()
	}
	chosen := l.Sliders[state.Chosen]
	frame.Footer = prose.Line{prose.Dim(cell.Number(chosen.Min, 3) + " to " + cell.Number(chosen.Max, 3))}
	if usual := chosen.In(state.Defaults); usual != chosen.In(state.Scenario) {
		frame.FootCorner = prose.Line{prose.In(cell.Warn, "*"), prose.Dim(" was " + cell.Number(usual, 4))}
	}
	const leastForKey = 6 // rows; in fewer, the key to the signs takes the place of the title
	key := signsKey(g.Theme(), state.Scenario.Model, g.Width()-4, g.Height())
	if g.Height() < leastForKey && len(key) > 0 {
		frame.Title, key = key[0], nil
	}
	inside := frame.Draw(g)
	part := func(y, rows int) cell.Grid { return inside.Sub(cell.Rect{Y: y, W: inside.Width(), H: rows}) }
	aboutRows := min(inside.Height()/6, 3)
	listRows := inside.Height() - aboutRows - len(key)
	l.drawRows(part(0, listRows), state)
	l.scroll.DrawBar(g)
	l.drawEquations(prose.Margins(part(len(l.rows)+1, listRows-len(l.rows)-2)), state.Scenario.Model)
	drawAbout(prose.Margins(part(listRows, aboutRows)), chosen, l.labelWidth)
	(&prose.Page{Lines: key}).Draw(prose.Margins(part(listRows+aboutRows, len(key))))
}

// drawEquations fills spare rows, if the equations fit there.
func (l *List) drawEquations(g cell.Grid, m *model.Model) {
	page := &l.equations
	if page.Theme != g.Theme() || page.Width != g.Width() {
		*page = prose.Page{Theme: g.Theme(), Width: g.Width()}
		page.Equations(m.Equations)
	}
	if len(page.Lines) <= g.Height() {
		page.Draw(g)
	}
}

// drawAbout says what a slider is, and gives its name in full if its row cannot.
func drawAbout(g cell.Grid, s Slider, labelWidth int) {
	about := s.About
	if s.Start {
		about = "start of " + s.Symbol
		if s.About != "" {
			about += ", " + s.About
		}
	}
	if about == "" && g.Theme().Width(s.Label()) <= labelWidth {
		return
	}
	page := prose.Page{Theme: g.Theme(), Width: g.Width()}
	page.Paragraph(prose.In(cell.Accent, s.Label()+" "), prose.Dim(about))
	if g.Height() > min(len(page.Lines), 2) {
		g.Row(0).Fill('─', cell.Faint.Style())
		g = g.Sub(cell.Rect{Y: 1, W: g.Width(), H: g.Height()})
	}
	page.Lines = page.Cut(g.Height())
	page.Draw(g)
}

func (l *List) drawRows(g cell.Grid, state State) {
	labelWidth := max(min(l.widestLabel(g.Theme()), g.Width()-furniture-valueWidth-shortestTrack), 2)
	track := cell.Rect{X: labelWidth + 3, W: g.Width() - furniture - labelWidth - valueWidth, H: 1}
	l.labelWidth = labelWidth
	moved := state.Chosen != l.shown || l.area != g.Bounds()
	l.area, l.track, l.shown = g.Bounds(), g.Sub(track).Bounds(), state.Chosen
	l.scroll.Fit(len(l.rows), g.Height())
	if moved {
		l.scroll.Reveal(slices.Index(l.rows, state.Chosen))
	}
	for y := range min(g.Height(), len(l.rows)-l.scroll.Top) {
		row := l.scroll.Top + y
		switch i := l.rows[row]; {
		case i != heading:
			drawSlider(g.Row(y), track, l.Sliders[i], state, i == state.Chosen)
		case y == g.Height()-1: // a heading would stand over nothing
			g.TextFit(2, y, fmt.Sprintf("↓ %d more", len(l.Sliders)-l.rows[row+1]), cell.Dim.Style())
		default:
			g.TextFit(1, y, l.Sliders[l.rows[row+1]].Group, cell.Dim.Style())
		}
	}
}
