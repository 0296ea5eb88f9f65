package document

import (
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Place returns the line and column, from 1 and in characters, of a byte offset.
func Place(text string, offset int) (line, column int) {
	before := text[:max(0, min(offset, len(text)))]
	return 1 + strings.Count(before, "\n"), 1 + utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:])
}

var escape = regexp.MustCompile(`^\\(?:[ \t]*\n\s*|u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|x([0-9a-fA-F]{2})|(.))`)

// OffsetOf maps an offset in a string's Text to one in the document, past the
// quotes and escapes.
func (v *Value) OffsetOf(inText int) int {
	at := 1
	if strings.HasPrefix(v.raw, `"""`) || strings.HasPrefix(v.raw, "'''") {
		at = len(v.raw) - len(strings.TrimPrefix(v.raw[3:], "\n"))
	}
	for at < len(v.raw) {
		written, meant := 1, 1
		if v.raw[0] == '"' && !v.literal && v.raw[at] == '\\' {
			written, meant = escapeLengths(v.raw[at:])
		}
		if inText < meant {
			break
		}
		at, inText = at+written, inText-meant
	}
	return v.Offset + at
}

func escapeLengths(raw string) (written, meant int) {
	match := escape.FindStringSubmatch(raw)
	if match == nil {
		return 1, 1
	}
	if code, err := strconv.ParseInt(match[1]+match[2]+match[3], 16, 32); err == nil {
		return len(match[0]), utf8.RuneLen(rune(code))
	}
	return len(match[0]), len(match[4])
}
