// Package graphics shows plots in real pixels, by the kitty protocol or sixel,
// in the cells that a frame offers for them.
package graphics

import (
	"fmt"
	"image"
	"image/color"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/figure/pixel"
)

// Mode is how pictures are drawn. It is the value of a flag.
type Mode int

// The modes.
const (
	Auto Mode = iota // as the terminal says that it can
	Kitty
	Sixel
	Cells
)

var modeNames = []string{"auto", "kitty", "sixel", "cells"}

// FlagUsage describes the flag that sets a Mode.
const FlagUsage = "draw pictures by `MODE`: kitty or sixel pixels, cells, or auto, which asks the terminal"

func (m Mode) String() string { return modeNames[m] }

// Type names the flag's value.
func (Mode) Type() string { return "string" }

// Set reads a mode's name.
func (m *Mode) Set(name string) error {
	i := slices.Index(modeNames, name)
	if i < 0 {
		return model.Unknown("graphics mode", name, modeNames)
	}
	*m = Mode(i)
	return nil
}

// Route is what lies between the program and the terminal.
type Route struct {
	Multiplexed bool // tmux or the like, whose answers are about itself and not the window
	Distant     bool // SSH
}

// DetectRoute reads a terminal's environment.
func DetectRoute(getenv func(string) string) Route {
	term := getenv("TERM")
	return Route{
		Multiplexed: strings.HasPrefix(term, "tmux") || strings.HasPrefix(term, "screen") || getenv("TMUX")+getenv("ZELLIJ") != "",
		Distant:     getenv("SSH_CONNECTION") != "",
	}
}

const (
	askSizes   = "\x1b[16t\x1b[14t\x1b[18t" // of a cell; of the window in pixels, and in cells
	askColors  = "\x1b[?1;1;0S"             // how many a sixel picture may have
	askKitty   = "\x1b_Gi=31,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\"
	kittyAgree = "\x1b_Gi=31;OK\x1b\\"
)

// Query asks a terminal what it can do. Every terminal answers the last question.
// One that does not know a question may print it, so the screen must be repainted.
func (r Route) Query() string {
	if r.Multiplexed { // tmux would take kitty's question for a title
		return askSizes + ansi.RequestPrimaryDeviceAttributes
	}
	return askKitty + askColors + askSizes + ansi.RequestBackgroundColor + ansi.RequestPrimaryDeviceAttributes
}

// Abilities is what a terminal has answered. What it has not is zero.
type Abilities struct {
	Kitty, Sixel bool
	Colors       int         // in a sixel picture
	Cell         image.Point // in pixels
	Paper        color.RGBA

	window   image.Point
	cellTold bool
}

// Note takes in a sequence from the terminal, and reports whether it ends the answers to a Query.
func (a *Abilities) Note(sequence string) (complete bool) {
	if !strings.HasPrefix(sequence, "\x1b") || strings.HasPrefix(sequence, "\x1b[<") { // a key, or the mouse
		return false
	}
	var w, h int
	is := func(format string) bool {
		_, err := fmt.Sscanf(sequence, format, &h, &w)
		return err == nil
	}
	switch {
	case sequence == kittyAgree:
		a.Kitty = true
	case strings.HasPrefix(sequence, "\x1b]11;"):
		if c := ansi.XParseColor(strings.TrimRight(sequence[len("\x1b]11;"):], "\a\x1b\\")); c != nil {
			r, g, b, _ := c.RGBA()
			a.Paper = color.RGBA{uint8(r >> 8), uint8(g >> 8), uint8(b >> 8), 0xff}
		}
	case is("\x1b[6;%d;%dt"):
		a.cellTold = a.setCell(w, h)
	case is("\x1b[4;%d;%dt"):
		a.window = image.Pt(w, h)
	case is("\x1b[8;%d;%dt") && !a.cellTold && w > 0 && h > 0:
		a.setCell(a.window.X/w, a.window.Y/h)
	case is("\x1b[?1;%d;%dS") && h == 0: // 0 is success
		a.Colors = w
	case strings.HasPrefix(sequence, "\x1b[?") && strings.HasSuffix(sequence, "c"):
		a.Sixel = slices.Contains(strings.Split(strings.TrimSuffix(sequence, "c"), ";")[1:], "4")
		return true
	}
	return false
}

// Fitted takes the size of a cell from the window's, if the terminal has not told it. Debian's xterm does not.
func (a Abilities) Fitted(window image.Point, columns, rows int) Abilities {
	if a.Cell == (image.Point{}) && columns > 0 && rows > 0 {
		a.setCell(window.X/columns, window.Y/rows)
	}
	return a
}

func (a *Abilities) setCell(w, h int) (believed bool) {
	const least, most = 4, 200 // pixels; beyond any font that is read
	if min(w, h) < least || max(w, h) > most {
		return false
	}
	a.Cell = image.Pt(w, h)
	return true
}

// Medium is all that fixes the bytes of a picture, besides its plot.
type Medium struct {
	Mode   Mode // never Auto
	Cell   image.Point
	Colors int
	Paper  color.RGBA
	Dark   bool
}

// Choose settles how to draw. Unless the user has said, any doubt means cells.
func (a Abilities) Choose(wish Mode, route Route, theme *cell.Theme) Medium {
	const fewColors = 64 // a heat map and the edges of a few curves need as many; a plain xterm has 16
	m := Medium{Mode: wish, Cell: a.Cell, Colors: pixel.MostColors, Paper: a.Paper, Dark: theme.Dark()}
	if wish == Auto {
		switch {
		case route.Multiplexed, !theme.Colored(), theme.ASCII(), a.Cell == image.Point{}:
			m.Mode = Cells
		case a.Kitty:
			m.Mode = Kitty
		case a.Sixel && (a.Colors == 0 || a.Colors >= fewColors):
			m.Mode = Sixel
		default:
			m.Mode = Cells
		}
	}
	if m.Mode == Cells {
		return Medium{Mode: Cells}
	}
	if m.Mode == Sixel && a.Colors > pixel.Clear+1 {
		m.Colors = min(a.Colors, m.Colors)
	}
	if m.Cell == (image.Point{}) {
		m.Cell = image.Pt(10, 20) // the VT340's
	}
	if m.Paper.A == 0 {
		m.Paper = theme.Paper()
	}
	return m
}
