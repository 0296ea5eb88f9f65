package terminal

import (
	"bytes"
	"slices"
	"strings"
	"time"

	"github.com/charmbracelet/x/ansi"

	"trophic/ui/internal/explorer/graphics"
)

const (
	longestInput = 16 << 10 // bytes kept of one paste or sequence; the rest is read and dropped
	pasteStart   = ansi.BracketedPasteStart
	pasteEnd     = ansi.BracketedPasteEnd
)

// A decoder turns bytes into inputs, however they are split. Bubble Tea 1 does
// not: it makes keys of a sequence that two reads share.
type decoder struct {
	abilities graphics.Abilities // as answered so far

	pending   []byte
	wait      time.Duration // how long pending may wait before a call of silence; 0 for ever
	escaped   bool          // an ESC was given as the key esc, but the rest of its sequence may only be late
	bracketed bool          // likewise ESC [, as the key [
	stuck     bool
}

func (d *decoder) feed(chunk []byte) []Input {
	if d.stuck && string(chunk) == "\x03" {
		d.pending = nil
	}
	if d.escaped && len(d.pending) == 0 {
		d.escaped = bytes.IndexAny(chunk, "[O]_P") == 0
		if d.escaped {
			d.pending = []byte{ansi.ESC}
		}
	}
	if d.bracketed && len(chunk) > 1 && chunk[0] >= '0' && chunk[0] <= '?' { // parameters, and faster than typing
		d.pending = []byte("\x1b[")
	}
	d.pending, d.stuck, d.bracketed = append(d.pending, chunk...), false, false
	return d.drain()
}

// silence says that nothing has come for d.wait.
func (d *decoder) silence() (inputs []Input) {
	if d.wait == stuckWait {
		d.stuck, d.wait = true, 0
		return nil
	}
	d.bracketed = string(d.pending) == "\x1b[" && !d.escaped
	for len(d.pending) > 0 && d.wait != stuckWait {
		alone := len(d.pending) == 1
		inputs = append(inputs, d.take(1)...)
		inputs = append(inputs, d.drain()...)
		d.escaped = alone
	}
	return inputs
}

func (d *decoder) drain() (inputs []Input) {
	for len(d.pending) > 0 {
		var n int
		n, d.wait = measure(d.pending)
		if bytes.HasPrefix(d.pending, []byte(pasteStart)) {
			n, d.wait = 0, stuckWait
			if end := bytes.Index(d.pending, []byte(pasteEnd)); end >= 0 {
				n = end + len(pasteEnd)
			}
		}
		if n > 0 {
			inputs = append(inputs, d.take(n)...)
			continue
		}
		if d.escaped && d.wait == altWait { // a typed [ after esc should not be kept waiting
			d.wait = escapeWait
		}
		if tail := len(d.pending) - len(pasteEnd); tail > longestInput {
			d.pending = slices.Delete(d.pending, longestInput, tail)
		}
		return inputs
	}
	d.wait = 0
	return inputs
}

// take decodes the first n bytes, which are one character, sequence or paste.
func (d *decoder) take(n int) []Input {
	sequence, escaped := string(d.pending[:n]), d.escaped
	d.pending, d.escaped = d.pending[n:], false
	if strings.HasPrefix(sequence, pasteStart) {
		return []Input{Paste(strings.ToValidUTF8(sequence[len(pasteStart):min(n-len(pasteEnd), longestInput)], ""))}
	}
	// Where AltGr passes for alt, ESC comes before the character.
	altGr := len(d.pending) > 0 && strings.IndexByte(`[]{}\|@~#`, d.pending[0]) >= 0
	if sequence == "\x1b" && (escaped || altGr) {
		return nil
	}
	switch {
	case sequence == receiptText:
		return []Input{receipt{}}
	case d.abilities.Note(sequence):
		return []Input{Abilities(d.abilities)}
	}
	if input := interpret(sequence); input != nil {
		return []Input{input}
	}
	return nil
}
