package terminal

import (
	"bytes"
	"time"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"
)

// A few beginnings of a sequence are also keys, and only silence tells which.
const (
	escapeWait = 50 * time.Millisecond  // after ESC, which is the key esc; longer would be felt
	altWait    = 500 * time.Millisecond // after ESC [ and the like, which are seldom alt and a key
	stuckWait  = 2 * time.Second        // after any other beginning; then ctrl+c, and nothing else, abandons it
)

// measure gives the length of the character or escape sequence that b starts with
// (ECMA-48, section 5). If b ends first, it gives 0 and how long to wait for more.
// An ESC that turns out to start no sequence has length 1.
func measure(b []byte) (n int, wait time.Duration) {
	switch {
	case !utf8.FullRune(b):
		return 0, stuckWait
	case b[0] != ansi.ESC:
		_, n = utf8.DecodeRune(b)
		return n, 0
	case len(b) == 1:
		return 0, escapeWait
	}
	switch b[1] {
	case '[', 'O':
		return measureControl(b)
	case ']', '_', 'P':
		return measureString(b)
	case 'b', 'f': // what macOS sends for option and an arrow
		return 2, 0
	case ansi.ESC: // ESC ESC [ D is alt+left in rxvt
		switch rest := b[2:]; {
		case len(rest) == 0:
			return 0, escapeWait
		case string(rest) == "[":
			return 0, altWait
		case rest[0] == '[' && rest[1] >= 'A' && rest[1] <= 'D':
			return 4, 0
		}
	}
	return 1, 0
}

// measureControl measures parameters and a final letter.
func measureControl(b []byte) (n int, wait time.Duration) {
	const oldMouse, consoleKey = "\x1b[M", "\x1b[[" // followed by three bytes; by a letter from A to E
	switch {
	case len(b) == 2, string(b) == consoleKey:
		return 0, altWait
	case bytes.HasPrefix(b, []byte(consoleKey)):
		if b[3] < 'A' || b[3] > 'E' {
			return 1, 0
		}
		return 4, 0
	case bytes.HasPrefix(b, []byte(oldMouse)):
		if len(b) < len(oldMouse)+3 {
			return 0, stuckWait
		}
		return len(oldMouse) + 3, 0
	}
	for i := 2; i < len(b); i++ {
		switch c := b[i]; {
		case c >= '@' && c <= '~', c == '$' && b[2] != '?': // rxvt ends shifted keys with $
			return i + 1, 0
		case c >= ' ' && c < '@':
		case i == 2:
			return 1, 0
		default: // broken off
			return i, 0
		}
	}
	return 0, stuckWait
}

// replyStarts are the strings that a terminal sends: colours, the clipboard, pictures, its version.
var replyStarts = []string{"\x1b]10;", "\x1b]11;", "\x1b]12;", "\x1b]4;", "\x1b]52;", "\x1b_G", "\x1bP>|", "\x1bP!|", "\x1bP1", "\x1bP0"}

// measureString measures a reply that ends with BEL or ESC \.
func measureString(b []byte) (n int, wait time.Duration) {
	for _, start := range replyStarts {
		if len(b) < len(start) && string(b) == start[:len(b)] {
			return 0, altWait
		}
		if !bytes.HasPrefix(b, []byte(start)) {
			continue
		}
		switch end := bytes.IndexAny(b[1:], "\a\x1b") + 1; {
		case end > 0 && b[end] == ansi.BEL:
			return end + 1, 0
		case end == 0, end == len(b)-1:
			return 0, stuckWait
		case b[end+1] == '\\':
			return end + 2, 0
		default: // broken off
			return end, 0
		}
	}
	return 1, 0
}
