package dialog

import (
	"slices"
	"unicode/utf8"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/terminal"
)

const longestEntry = 1024 // characters: room for a file's path, and a bound on a paste

// A field is one line of typing.
type field struct {
	text     []rune
	cursor   int
	selected bool // the text is a suggestion, which typing replaces
}

func (f *field) String() string { return string(f.text) }

func (f *field) suggest(text string) {
	f.text = []rune(text)
	f.cursor, f.selected = len(f.text), true
}

func (f *field) handle(input terminal.Input) {
	switch e := input.(type) {
	case terminal.Paste:
		f.insert(string(e))
	case terminal.Key:
		f.key(string(e))
		f.selected = false
	}
}

func (f *field) key(key string) {
	switch key {
	case "left":
		f.cursor = max(f.cursor-1, 0)
	case "right":
		f.cursor = min(f.cursor+1, len(f.text))
	case "home", "ctrl+a":
		f.cursor = 0
	case "end", "ctrl+e":
		f.cursor = len(f.text)
	case "backspace":
		f.cut(max(f.cursor-1, 0), f.cursor)
	case "delete":
		f.cut(f.cursor, min(f.cursor+1, len(f.text)))
	case "ctrl+u", "ctrl+w":
		f.cut(0, f.cursor)
	case "space":
		f.insert(" ")
	default:
		if utf8.RuneCountInString(key) == 1 {
			f.insert(key)
		}
	}
}

func (f *field) cut(from, to int) { f.text, f.cursor = slices.Delete(f.text, from, to), from }

func (f *field) insert(text string) {
	if f.selected {
		*f = field{}
	}
	typed := []rune(cell.Plain(text))
	typed = typed[:min(len(typed), max(longestEntry-len(f.text), 0))]
	f.text = slices.Insert(f.text, f.cursor, typed...)
	f.cursor += len(typed)
}

func (f *field) draw(g cell.Grid) {
	style := cell.Text.Bold()
	if f.selected {
		style = g.Theme().Selected()
	}
	before := g.Theme().Width(string(f.text[:f.cursor]))
	left := min(g.Width()-1-before, 0)
	g.Text(left, 0, f.String(), style)
	g.Sub(cell.Rect{X: left + before, W: 1, H: 1}).Highlight(cell.Style{Attr: cell.Reverse})
}
