package document

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"trophic/sim/internal/syntax"
)

// deepestNesting bounds the brackets inside one another in a file.
const deepestNesting = 32

// skip returns the length of the string or comment that text starts with, or 0 if it never ends.
func skip(text string) int {
	if text[0] == '#' {
		comment, _, _ := strings.Cut(text, "\n")
		return len(comment)
	}
	quote := text[:1]
	multiline := strings.HasPrefix(text, quote+quote+quote)
	if multiline {
		quote = text[:3]
	}
	for at := len(quote); at < len(text) && (multiline || text[at] != '\n'); at++ {
		if text[at] == '\\' && quote[0] == '"' {
			at++
		} else if strings.HasPrefix(text[at:], quote) {
			return len(text) - len(strings.TrimLeft(text[at:], quote[:1])) // a multiline string may end in quotes of its own
		}
	}
	return 0
}

// escapes hides a string's backslashes from the parser.
var escapes = strings.NewReplacer(`\\`, "  ", `\"`, "  ", `\`, " ")

// mask makes TOML of what people type outside strings: α or x* as a bare key, a
// no-break space, − or ＝. Every byte keeps its offset, so keys are read from the
// original. Comments are blanked, whatever they hold.
func mask(text string, reading Reading) ([]byte, error) {
	masked := []byte(text)
	depth := 0
	for at := 0; at < len(text); {
		r, size := utf8.DecodeRuneInString(text[at:])
		plain := string(r)
		switch {
		case r == '"' || r == '\'' || r == '#':
			size = skip(text[at:])
			if size == 0 {
				return nil, syntax.Errorf(at, "this quote is never closed")
			}
			if r == '#' {
				copy(masked[at:], strings.Repeat(" ", size))
			} else if raw := text[at : at+size]; reading.keepsBackslashes(raw) {
				copy(masked[at:], escapes.Replace(raw))
			}
		case r == '*' && strings.HasPrefix(strings.TrimLeft(text[at+1:], " \t"), "="):
			masked[at] = '_'
		case r >= utf8.RuneSelf:
			plain = syntax.Plain(plain)
			if unicode.IsLetter(r) || unicode.IsNumber(r) || unicode.IsMark(r) {
				copy(masked[at:], strings.Repeat("_", size))
			} else if len(plain) <= 1 && !strings.ContainsAny(plain, `"'#`) {
				copy(masked[at:], strings.Repeat(" ", size-len(plain))+plain)
			}
		}
		switch plain {
		case "[", "{":
			depth++
		case "]", "}":
			depth--
		}
		if depth > deepestNesting {
			return nil, syntax.Errorf(at, "lists and tables are nested too deep: the limit is %d levels", deepestNesting)
		}
		at += size
	}
	return masked, nil
}

// hints match the line of a TOML error, and say what its author probably meant.
var hints = []struct{ pattern, hint string }{
	{`[“”„‘’«»＂]`, `write plain quotes ("), not typographic ones`},
	{"\ufffd", "this line is not UTF-8; save the file as UTF-8"},
	{`^\s*(d\S+/dt|\S+')\s*=|\sdt\b|\sdW`, `equations go between equations = """ and """`},
	{`=\s*(#.*)?$`, "this key has no value"},
	{`=\s*-?\d+,\d`, "write decimals with a point, as in 0.5"},
	{`=\s*-?(\.\d|\d+\.(\D|$))`, "a decimal point needs a digit on each side, as in 0.5"},
	{`=\s*[-\d.]+\s*[-+*/^×·%]`, `arithmetic needs quotes, as in "1/70"`},
	{`\\[a-zA-Z]{2}`, "LaTeX goes between ''' and '''; a key is a plain name, such as alpha or α"},
	{`^\s*[\w.]+\s*=\s*\pL`, "text needs quotes"},
}

func explain(text string, offset int, message string) error {
	start := strings.LastIndexByte(text[:offset], '\n') + 1
	line, _, _ := strings.Cut(text[start:], "\n")
	for _, h := range hints {
		if regexp.MustCompile(h.pattern).MatchString(line) {
			return syntax.Errorf(offset, "not valid TOML: %s", h.hint)
		}
	}
	return syntax.Errorf(offset, "not valid TOML: %s", message)
}
