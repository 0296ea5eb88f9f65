package dialog

import (
	"strings"
	"unicode/utf8"

	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/explorer/prose"
	"trophic/ui/internal/explorer/terminal"
)

const longestEntry = 1024 // characters: room for a file's path, and a bound on a paste

// A field is one line of typing. The zero field is empty.
type field struct {
	input    textinput.Model
	selected bool // the text is a suggestion, which typing replaces
}

func (f *field) ready() *textinput.Model {
	if !f.input.Focused() {
		f.input = textinput.New()
		f.input.Prompt, f.input.CharLimit = "", longestEntry
		f.input.KeyMap.Paste.SetEnabled(false) // over SSH it would read the server's clipboard
		f.input.Cursor.SetMode(cursor.CursorStatic)
		f.input.Focus()
	}
	return &f.input
}

func (f *field) String() string { return f.input.Value() }

func (f *field) suggest(text string) {
	f.ready().SetValue(cell.Plain(text))
	f.input.CursorEnd()
	f.selected = true
}

func (f *field) handle(input terminal.Input) {
	var press tea.KeyMsg
	switch e := input.(type) {
	case terminal.Paste:
		press = typed(string(e))
	case terminal.Key:
		press = keyPress(string(e))
	default:
		return
	}
	if f.selected && press.Type == tea.KeyRunes {
		f.input.Reset()
	}
	f.input, _ = f.ready().Update(press) // its commands only blink and paste
	f.selected = false
}

func typed(text string) tea.KeyMsg {
	return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(cell.Plain(text)), Paste: true} // so that "end" is not taken for the key
}

var editingKeys = []tea.KeyType{
	tea.KeyLeft, tea.KeyRight, tea.KeyCtrlLeft, tea.KeyCtrlRight, tea.KeyHome, tea.KeyEnd, tea.KeyBackspace, tea.KeyDelete,
	tea.KeyCtrlA, tea.KeyCtrlB, tea.KeyCtrlD, tea.KeyCtrlE, tea.KeyCtrlF, tea.KeyCtrlK, tea.KeyCtrlU, tea.KeyCtrlW,
}

// keyPress is a key as Bubbles knows it. One that a field has no use for is the zero message.
func keyPress(key string) tea.KeyMsg {
	switch {
	case key == "space":
		return typed(" ")
	case utf8.RuneCountInString(key) == 1:
		return typed(key)
	}
	name, alt := strings.CutPrefix(key, "alt+")
	for _, known := range editingKeys {
		if known.String() == name {
			return tea.KeyMsg{Type: known, Alt: alt}
		}
	}
	return tea.KeyMsg{}
}

func (f *field) draw(g cell.Grid) {
	style := cell.Text.Bold()
	if f.selected {
		style = g.Theme().Selected()
	}
	shown := *f.ready()
	shown.TextStyle, shown.Cursor.Style = prose.Gloss(style), prose.Gloss(cell.Style{})
	// The line scrolls by our own widths, since an ASCII theme spells a letter such as σ out.
	before := g.Theme().Width(string([]rune(shown.Value())[:shown.Position()]))
	x := min(g.Width()-1-before, 0)
	for _, span := range prose.Read(shown.View())[0] {
		x = g.Text(x, 0, span.Text, span.Style)
	}
}
