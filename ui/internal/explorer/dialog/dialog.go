// Package dialog has the boxes that open over the explorer: a page to read, a
// line to type and a list to pick from.
package dialog

import (
	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/explorer/terminal"
)

// Dialog takes all input while it is open.
type Dialog interface {
	// Handle reports whether the dialog is done.
	Handle(terminal.Input) (done bool)
	// Draw draws the dialog over the screen.
	Draw(screen cell.Grid)
}

// padding is the columns that a box takes around its text.
const padding = 4

// open clears a box of at most the given size in the middle of the screen, and frames it.
func open(screen cell.Grid, w, h int, title string, hints prose.Line) cell.Grid {
	w, h = min(w, screen.Width()), min(h, screen.Height())
	area := cell.Rect{X: (screen.Width() - w) / 2, Y: (screen.Height() - h) / 2, W: w, H: h}
	screen.Sub(area.Inset(-1, 0)).Clear()
	box := screen.Sub(area)
	prose.Frame{Title: prose.Line{prose.Bold(cell.Text, title)}, FootCorner: hints, Color: cell.Accent}.Draw(box)
	return box
}

func inside(box cell.Grid) cell.Grid {
	return box.Inset(padding/2, 1)
}

// WheelRows is how far a notch of the wheel scrolls text.
const WheelRows = 3

// Reader shows a page.
type Reader struct {
	Title  string
	Width  int
	Write  func(*prose.Page) // called for every frame, so the page can be live
	Key    func(string) bool // optional: sees other keys, and reports whether to stay open
	scroll prose.Pager
}

// Handle scrolls, or closes the page.
func (r *Reader) Handle(input terminal.Input) bool {
	switch e := input.(type) {
	case terminal.Key:
		return !r.scroll.Key(string(e)) && (r.Key == nil || !r.Key(string(e)))
	case terminal.Mouse:
		r.scroll.By(WheelRows * e.Wheel())
		return e.Action == terminal.Press
	}
	return false
}

// Draw draws the page.
func (r *Reader) Draw(screen cell.Grid) {
	page := prose.Page{Theme: screen.Theme(), Width: min(r.Width, screen.Width()-padding)}
	r.Write(&page)
	hints := prose.Hints("esc", "close")
	if len(page.Lines)+2 > screen.Height() {
		hints = prose.Hints("↑↓", "scroll", "esc", "close")
	}
	r.scroll.Draw(open(screen, page.Width+padding, len(page.Lines)+2, r.Title, hints), page.Lines)
}
