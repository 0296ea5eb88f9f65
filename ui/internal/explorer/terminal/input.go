package terminal

import (
	"unicode"
	"unicode/utf8"

	uv "github.com/charmbracelet/ultraviolet"

	"trophic/ui/internal/explorer/terminal/hush"
)

func init() { hush.Restore() }

// renamed are the keys that go by another name than Ultraviolet's.
var renamed = map[string]Key{
	"\n": "enter", "\b": "backspace", "\x1bb": "alt+left", "\x1bf": "alt+right",
	"\x1b[1~": "home", "\x1b[4~": "end", "\x1bOM": "enter", "\x1b[[A": "f1",
}

// interpret gives the meaning of one whole character or sequence, or nil if it has none here.
func interpret(sequence string) Input {
	if key, ok := renamed[sequence]; ok {
		return key
	}
	if r, size := utf8.DecodeRuneInString(sequence); r > ' ' && r != unicode.MaxASCII {
		if size == 1 && r == utf8.RuneError || unicode.IsControl(r) {
			return nil
		}
		return Key(sequence)
	}
	n, decoded := new(uv.EventDecoder).Decode([]byte(sequence))
	if n < len(sequence) {
		return nil
	}
	switch e := decoded.(type) {
	case uv.KeyPressEvent:
		return Key(e.String())
	case uv.BackgroundColorEvent:
		if e.Color != nil {
			r, g, b, _ := e.RGBA()
			return Background{Dark: 299*r+587*g+114*b < 1000*0x8000} // luma, by ITU-R BT.601
		}
	case uv.MouseEvent:
		if action, ok := mouseAction(e); ok {
			return Mouse{e.Mouse().X, e.Mouse().Y, action}
		}
	}
	return nil
}

func mouseAction(m uv.MouseEvent) (MouseAction, bool) {
	button := m.Mouse().Button
	switch m.(type) {
	case uv.MouseReleaseEvent:
		return Release, true
	case uv.MouseMotionEvent:
		return Drag, button == uv.MouseLeft
	case uv.MouseWheelEvent:
		if button == uv.MouseWheelUp {
			return WheelUp, true
		}
		return WheelDown, button == uv.MouseWheelDown
	}
	return Press, button == uv.MouseLeft
}
