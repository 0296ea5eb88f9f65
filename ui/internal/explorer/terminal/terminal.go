// Package terminal connects an App to the local terminal or to a remote one.
// It is the only package that knows Bubble Tea.
package terminal

import (
	"image"
	"sync"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/graphics"
)

// App is a full-screen program. Its methods are never called concurrently.
type App interface {
	Handle(Input) Reply
	Theme() *cell.Theme
	Draw(cell.Grid)
	Plots() (graphics.Medium, []graphics.Plot) // of the last Draw
}

// Reply is what an App asks of its terminal after an input.
type Reply struct {
	Quit  bool
	Copy  string // text for the clipboard
	Query string // a graphics.Route's, which Abilities will answer
}

// Input is a Key, Paste, Mouse, Size, Background, Abilities or Woken.
type Input interface{ input() }

// Key is a typed character, or a name such as "enter", "space" or "shift+left".
type Key string

// Paste is text that arrived as a whole.
type Paste string

// Mouse is an action at a cell.
type Mouse struct {
	X, Y   int
	Action MouseAction
}

// MouseAction is what the left button or the wheel did.
type MouseAction int

// The mouse actions.
const (
	Press MouseAction = iota
	Drag
	Release
	WheelUp
	WheelDown
)

// Wheel is 1 for a notch down, −1 for a notch up, and otherwise 0.
func (m Mouse) Wheel() int { return notches[m.Action] }

var notches = map[MouseAction]int{WheelUp: -1, WheelDown: 1}

// Size is the terminal's columns and rows.
type Size struct {
	W, H   int
	Pixels image.Point // of the window, as its driver has it; 0 if it does not
}

// Background is the terminal's answer about its colour.
type Background struct{ Dark bool }

// Abilities is the terminal's answer about pictures.
type Abilities graphics.Abilities

// Woken follows a signal on Options.Wake.
type Woken struct{}

func (Key) input()        {}
func (Paste) input()      {}
func (Mouse) input()      {}
func (Size) input()       {}
func (Background) input() {}
func (Abilities) input()  {}
func (Woken) input()      {}

// Options says how to run an App.
type Options struct {
	Wake          <-chan struct{} // signals that there is something new to draw
	Queue         *Queue          // nil if no other screen shares the CPU
	FPS           int
	AskBackground bool
	Distant       bool // pictures cross a network
	MaySuspend    bool // by ctrl+z, on the local terminal
}

// A larger window is used only up to this size, which bounds a frame's cost.
const widest, tallest = 500, 200

func (s Size) clamped() Size {
	if s.W > widest || s.H > tallest {
		s.Pixels = image.Point{} // they would be shared among too few cells
	}
	return Size{min(max(s.W, 0), widest), min(max(s.H, 0), tallest), s.Pixels}
}

// spareGrids serve all screens, so that between frames each holds only the cells that it shows.
var spareGrids = sync.Pool{New: func() any { return new(cell.Grid) }}

// draw has the app draw a frame, which goes back to spareGrids once it is off the screen.
func draw(app App, size Size) cell.Grid {
	g := spareGrids.Get().(*cell.Grid).Reuse(size.W, size.H, app.Theme())
	app.Draw(g)
	return g
}
