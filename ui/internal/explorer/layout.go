package explorer

import (
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/answers"
	"trophic/ui/internal/explorer/engine"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/explorer/sliders"
	"trophic/ui/internal/view"
)

// Sizes in cells at which the screen changes its shape.
const (
	leastWidth, leastHeight = 24, 8 // below these, the frames leave no room for a picture
	besideSliders           = 60    // below this width, the sliders go under the picture
	leastSplit              = 110   // two views fit
	wideSplit               = 150   // and are shown unasked
	leastBody               = 14    // rows that the panels below leave to the picture: 11 for its plot
	crampedBody             = 6     // or, if the user asks for the table
	roomyBody               = 19    // and to one other than Time, which is of no use when flat
	headerRows              = 2     // the title and the tabs
)

// A layout is where everything is on the screen.
type layout struct {
	sliders, lesson, answers cell.Rect
	panes                    []place
	lessonText               prose.Page
}

// folded reports whether the answers are only summed up.
func (l *layout) folded() bool { return l.answers.H <= answers.SummaryRows }

// A tableWish says whether the user wants the answers in full.
type tableWish int

const (
	tableIfRoom tableWish = iota
	tableShown
	tableHidden
)

type place struct {
	kind view.Kind
	area cell.Rect
}

// plotArea is the inside of a pane's frame.
func plotArea(pane cell.Rect) cell.Rect { return pane.Inset(1, 1) }

func (a *app) arrange() {
	if m := a.setup.Scenario.Model; m != a.model { // a new model needs its own sliders and panes
		a.model, a.sliders, a.panes, a.drag = m, sliders.NewList(m), view.ByKind[pane]{}, nil
		a.heights.least, a.heights.usual, a.heights.most = answers.Rows(m)
	}
	w, h := a.size.W, a.size.H
	a.layout = layout{}
	if w < leastWidth || h < leastHeight {
		return
	}
	l := &a.layout
	body := cell.Rect{Y: headerRows, W: w, H: h - headerRows - 1}
	if a.setup.Lesson > 0 {
		l.lessonText = a.lessonText(w - 4)
		l.lesson = cutBottom(&body, min(len(l.lessonText.Lines)+2, body.H/2))
	}
	l.answers = cutBottom(&body, a.answerRows(body.H))
	if w < besideSliders {
		l.sliders = cutBottom(&body, max(body.H/3, 3))
	} else {
		l.sliders = cutLeft(&body, max(min(max(w*3/10, 28), 42), min(a.sliders.Width(a.theme), w*2/5)))
	}
	if a.split() {
		l.panes = []place{{a.setup.Options.Kind, cutLeft(&body, body.W/2)}}
		l.panes = append(l.panes, place{a.setup.Beside, body})
	} else {
		l.panes = []place{{a.setup.Options.Kind, body}}
	}
	if a.focus >= len(l.panes) || a.focus != onSliders && !l.panes[a.focus].kind.TakesArrows() {
		a.focus = onSliders
	}
}

// answerRows shares out the rows between the picture and the answers. Where
// there is no room for a table, the answers are only summed up.
func (a *app) answerRows(free int) int {
	least, usual, most := a.heights.least, a.heights.usual, a.heights.most
	rows := min(most, max(free*3/8, usual))
	switch {
	case a.table == tableHidden:
		rows = 0
	case a.table == tableShown:
		rows = min(rows, max(free-leastBody, least), free-crampedBody)
	case a.setup.Options.Kind.Spec().Live:
		rows = min(rows, free-leastBody)
	default:
		rows = min(rows, free-roomyBody)
	}
	if rows < least {
		return min(answers.SummaryRows, (free+1)/crampedBody)
	}
	return rows
}

// toggleTable folds or unfolds the answers. Once they are as they would be
// unasked, the view and the window decide again.
func (a *app) toggleTable() {
	was := a.layout.folded()
	wish := either(was, tableShown, tableHidden)
	for _, a.table = range [...]tableWish{tableIfRoom, wish} {
		a.arrange()
		if a.layout.folded() != was {
			a.commit()
			return
		}
	}
	a.table = tableIfRoom
	a.say(cell.Dim, "The window is too short for the table. Press a for all the answers.")
}

func (a *app) split() bool {
	s := a.setup
	wanted := s.Split == engine.SplitOn && a.size.W >= leastSplit || s.Split == engine.SplitIfWide && a.size.W >= wideSplit
	// A follower has only the pictures that the presenter's screen asks for.
	available := !a.following() || !s.Beside.Computed() || s.Rooms[s.Beside].Cols > 0
	return wanted && available && s.Beside != s.Options.Kind
}

func cutBottom(r *cell.Rect, rows int) cell.Rect {
	rows = min(rows, r.H)
	r.H -= rows
	return cell.Rect{X: r.X, Y: r.Y + r.H, W: r.W, H: rows}
}

func cutLeft(r *cell.Rect, columns int) cell.Rect {
	left := cell.Rect{X: r.X, Y: r.Y, W: columns, H: r.H}
	r.X, r.W = r.X+columns, r.W-columns
	return left
}

// Draw draws the whole screen into a blank grid.
func (a *app) Draw(g cell.Grid) {
	a.engine.Settle()
	a.sync()
	a.buttons, a.plots = a.buttons[:0], nil
	l := &a.layout
	if len(l.panes) == 0 {
		page := prose.Page{Theme: a.theme, Width: g.Width()}
		page.Paragraph(prose.Plain("The window is too small. q quits."))
		page.Draw(g)
		return
	}
	a.drawTitle(g.Row(0))
	a.drawTabs(g.Row(1))
	a.drawStillParts(g)
	a.forgetHidden()
	for i, p := range l.panes {
		a.drawPane(g.Sub(p.area), p.kind, i)
	}
	a.drawTrouble(g.Sub(plotArea(l.panes[0].area)))
	a.buttons = append(a.buttons, button{l.answers, "a"})
	if a.setup.Lesson > 0 {
		a.drawLesson(g.Sub(l.lesson))
	}
	a.drawFooter(g.Row(g.Height() - 1))
	if a.dialog != nil {
		a.dialog.Draw(g)
	}
}

// A button is a part of the screen where a click stands for a key.
type button struct {
	area cell.Rect
	key  string
}

// drawButton draws a line on a row, and returns the column after it.
func (a *app) drawButton(row cell.Grid, x int, line prose.Line, key string) int {
	end := line.Draw(row, x, 0)
	a.buttons = append(a.buttons, button{row.Sub(cell.Rect{X: x, W: end - x, H: 1}).Bounds(), key})
	return end
}
