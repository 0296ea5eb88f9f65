package document

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"trophic/sim/internal/syntax"
)

// origin is how a table or list was defined, which decides what TOML lets a later line add to it.
type origin int

const (
	implied     origin = iota // as a is by [a.b]
	byDottedKey               // as a is by a.b = 1
	byHeader
	byValue // as a is by a = {…} or a = […]
)

const mostLapses = 20 // about a screenful

// lapse notes the first place of each thing that TOML 1.0 forbids.
func (b *builder) lapse(offset int, format string, args ...any) {
	message := "TOML 1.0 forbids " + fmt.Sprintf(format, args...)
	if len(b.lapses) < mostLapses && !slices.ContainsFunc(b.lapses, func(e *syntax.Error) bool { return e.Message == message }) {
		b.lapses = append(b.lapses, &syntax.Error{Offset: offset, Message: message})
	}
}

// enter checks that a header or a key may lead into v, which is its last part or is on the way.
func (b *builder) enter(v *Value, offset int, by unstable.Kind, last bool) {
	switch {
	case v.origin == byValue && v.Kind == Table:
		b.lapse(offset, "adding to %s after its closing }; put everything between the braces", v.Key)
	case v.origin == byValue:
		b.lapse(offset, "adding to %s after its closing ]; put everything between the brackets", v.Key)
	case by == unstable.KeyValue && v.origin == byHeader:
		b.lapse(offset, "adding to %s from outside its own section; move this line under its header", v.Key)
	case by == unstable.KeyValue && !last:
		v.origin = byDottedKey
	case by == unstable.Table && last && v.origin == byDottedKey:
		b.lapse(offset, "a header for %[1]s after keys such as %[1]s.name; move those under the header", v.Key)
	}
}

var controlCharacter = regexp.MustCompile(`[\x00-\x08\x0b-\x1f\x7f]`)

// checkSpelling finds what TOML 1.1 added, and what masking hid from the parser. The text has been parsed.
func (b *builder) checkSpelling(masked string) {
	var open []byte
	for at := 0; at < len(masked); at++ {
		inBraces := len(open) > 0 && open[len(open)-1] == '{'
		switch c := masked[at]; {
		case strings.IndexByte(`#"'`, b.text[at]) >= 0:
			size := skip(b.text[at:])
			b.checkQuoted(at, masked[at:at+size])
			at += size - 1
		case c == '[' || c == '{':
			open = append(open, c)
		case c == ']' || c == '}':
			open = open[:len(open)-1]
		case inBraces && c == '\n':
			b.lapse(at, "a line break between { and }; write one line, or a table with a [header]")
		case inBraces && c == ',' && strings.HasPrefix(strings.TrimLeft(masked[at+1:], " \t\n"), "}"):
			b.lapse(at, "a comma before }")
		}
	}
}

// checkQuoted checks a string or a comment.
func (b *builder) checkQuoted(offset int, masked string) {
	if at := controlCharacter.FindStringIndex(b.text[offset : offset+len(masked)]); at != nil {
		b.lapse(offset+at[0], "control characters, even in a comment")
	}
	if masked[0] != '"' {
		return
	}
	for _, at := range backslash.FindAllStringIndex(masked, -1) {
		if letter := masked[at[0]+1]; letter == 'e' || letter == 'x' {
			b.lapse(offset+at[0], `the escape \%c; write \u and four digits`, letter)
		}
	}
}

func (b *builder) checkDate(v *Value) {
	if _, clock, _ := strings.Cut(v.Text, ":"); clock != "" && (len(clock) < 3 || clock[2] != ':') {
		b.lapse(v.Offset, "a time without seconds")
	}
}
