package terminal

import (
	"cmp"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"trophic/ui/internal/explorer/terminal/hush"
	"trophic/ui/internal/lists"
)

func init() { hush.Restore() }

// A decoder turns Bubble Tea's messages into inputs.
type decoder struct {
	replying bool // within what may be an answer about the background
	reply    string
}

func (d *decoder) decode(msg tea.Msg) []Input {
	switch msg := msg.(type) {
	case tea.KeyMsg:
		if inputs, taken := d.takeReply(msg); taken {
			return inputs
		}
		return keys(msg)
	case tea.MouseMsg:
		if action, ok := mouseAction(msg); ok {
			return []Input{Mouse{msg.X, msg.Y, action}}
		}
	case tea.WindowSizeMsg:
		return []Input{Size{msg.Width, msg.Height}.clamped()}
	}
	return nil
}

// takeReply picks out ESC ] 11 ; colour, ended by BEL or ESC \, which Bubble
// Tea 1 takes for typing.
func (d *decoder) takeReply(key tea.KeyMsg) (inputs []Input, taken bool) {
	const prefix, longest = "11;", 40
	name := key.String()
	switch {
	case name == "alt+]":
		d.replying, d.reply = true, ""
		return nil, true
	case !d.replying:
		return nil, false
	case name == "ctrl+g", name == `alt+\`, name == "esc":
		d.replying = false
		if colour := ansi.XParseColor(strings.TrimPrefix(d.reply, prefix)); colour != nil {
			r, g, b, _ := colour.RGBA()
			inputs = []Input{Background{Dark: 299*r+587*g+114*b < 1000*0x8000}}
		}
		return inputs, true
	}
	d.reply += name
	d.replying = key.Type == tea.KeyRunes && len(d.reply) < longest &&
		(strings.HasPrefix(d.reply, prefix) || strings.HasPrefix(prefix, d.reply))
	return nil, d.replying
}

// renamed are the keys that go by another name than Bubble Tea's.
var renamed = map[tea.KeyType]Key{tea.KeySpace: "space", tea.KeyCtrlJ: "enter", tea.KeyCtrlH: "backspace"}

// keys splits a message, which holds several characters if they came fast.
func keys(key tea.KeyMsg) []Input {
	name := key.String()
	switch {
	case key.Paste:
		return []Input{Paste(key.Runes)}
	case name == "alt+b": // what macOS sends for option and an arrow
		return []Input{Key("alt+left")}
	case name == "alt+f":
		return []Input{Key("alt+right")}
	case key.Alt && (key.Type == tea.KeyRunes || key.Type == tea.KeySpace || key.Type == tea.KeyEsc || key.Type == tea.KeyEnter):
		key.Alt = false // esc, with the next key hard on its heels
		return append([]Input{Key("esc")}, keys(key)...)
	case key.Type != tea.KeyRunes:
		return []Input{cmp.Or(renamed[key.Type], Key(name))}
	}
	return lists.Convert(key.Runes, func(r rune) Input { return Key(r) })
}

func mouseAction(m tea.MouseMsg) (MouseAction, bool) {
	switch {
	case m.Action == tea.MouseActionRelease:
		return Release, true
	case m.Button == tea.MouseButtonWheelUp:
		return WheelUp, true
	case m.Button == tea.MouseButtonWheelDown:
		return WheelDown, true
	case m.Action == tea.MouseActionMotion:
		return Drag, m.Button == tea.MouseButtonLeft
	}
	return Press, m.Button == tea.MouseButtonLeft
}
