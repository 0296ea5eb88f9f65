package syntax

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Error is a fault at a byte offset in the text being read.
type Error struct {
	Offset  int
	Message string
}

func (e *Error) Error() string { return e.Message }

// Errorf makes an Error.
func Errorf(offset int, format string, args ...any) error {
	return &Error{offset, fmt.Sprintf(format, args...)}
}

type tokenKind int

const (
	endToken tokenKind = iota
	lineToken
	numberToken
	nameToken
	signToken
)

type token struct {
	kind   tokenKind
	text   string
	offset int

	spaced     bool   // something was passed over before it
	typeset    bool   // it comes from LaTeX
	doubleStar bool   // a power written as **
	exact      bool   // a name that has no other spelling
	sealed     int    // how many of a name's last bytes belong together, as those of \beta or a subscript do
	note       string // how a name was read, where that may surprise
}

func (t token) is(sign string) bool { return t.kind == signToken && t.text == sign }

// nesting is 1 for an opening bracket, and −1 for a closing one.
func (t token) nesting() int {
	switch {
	case t.is("("), t.is("["), t.is("{"), t.is(casesSign):
		return 1
	case t.is(")"), t.is("]"), t.is("}"), t.is(casesEndSign):
		return -1
	}
	return 0
}

// closing is the position of the bracket that closes the first token, or −1.
func closing(tokens []token) int {
	depth := 0
	for i, t := range tokens {
		depth += t.nesting()
		if depth == 0 {
			return i
		}
	}
	return -1
}

func (t token) String() string {
	if t.kind == endToken {
		return "the end of the line"
	}
	return fmt.Sprintf("%.40q", t.text)
}

const (
	superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
	signs        = "+-*/^()[]{},=<>≤≥≠'√.:→"
)

var (
	number       = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)
	longSigns    = map[string]string{"**": "^", "<=": "≤", ">=": "≥", "!=": "≠", "==": "==", "&&": "and", "||": "or"}
	fractions    = map[rune]string{'½': "0.5", '¼': "0.25", '¾': "0.75"}
	logicalWords = map[string]bool{"and": true, "or": true, "not": true}
)

// scanner reads a plain copy of the text, and knows where each byte of it came from.
type scanner struct {
	source, plain string
	origins       []int
	at            int
	tokens        []token
	end           int             // of the last token
	commands      map[string]bool // whether the text has them, for those asked about
	layout
}

func newScanner(source string) *scanner {
	s := &scanner{source: source, commands: map[string]bool{}}
	var plain []byte
	for offset, r := range source {
		if r < utf8.RuneSelf || strings.ContainsRune(superscripts, r) || fractions[r] != "" || isSubscript(r) {
			plain = utf8.AppendRune(plain, r)
		} else {
			plain = append(plain, Plain(string(r))...)
		}
		for len(s.origins) < len(plain) {
			s.origins = append(s.origins, offset)
		}
	}
	s.plain, s.origins = string(plain), append(s.origins, len(source))
	s.typeset = isTypeset(s.plain)
	return s
}

// scan splits text into tokens, the last of which is an endToken.
func scan(text string) ([]token, error) {
	s := newScanner(text)
	for s.at < len(s.plain) {
		if err := s.next(); err != nil {
			return nil, err
		}
	}
	s.emit(endToken, "", 0)
	return s.tokens, nil
}

func (s *scanner) emit(kind tokenKind, text string, length int) {
	if kind == lineToken {
		s.endLine(length)
		return
	}
	t := token{kind: kind, text: text, offset: s.origins[s.at], spaced: s.at > s.end, typeset: s.typeset}
	s.tokens, s.depth = append(s.tokens, t), max(0, s.depth+t.nesting())
	s.at += length
	s.end, s.afterGap, s.afterRow = s.at, false, false
}

func (s *scanner) endLine(length int) {
	if !s.atLineStart() {
		s.tokens = append(s.tokens, token{kind: lineToken, offset: s.origins[s.at]})
	}
	s.at += length
}

func (s *scanner) next() error {
	rest := s.plain[s.at:]
	if s.typeset {
		if found, err := s.markup(rest); found {
			return err
		}
	}
	r, size := utf8.DecodeRuneInString(rest)
	switch {
	case s.skipLabel(rest):
	case r == ';' && s.inCases():
		s.emit(signToken, ",", size)
	case r == '\n' || r == ';':
		s.emit(lineToken, "", size)
	case unicode.IsSpace(r):
		s.at += size
	case r == '#':
		s.at += span(rest, func(r rune) bool { return r != '\n' })
	case (r == '.' || unicode.IsDigit(r)) && number.MatchString(rest):
		digits := number.FindString(rest)
		s.emit(numberToken, digits, len(digits))
	case fractions[r] != "":
		s.emit(numberToken, fractions[r], size)
	case strings.ContainsRune(superscripts, r):
		s.exponent(rest[:span(rest, func(r rune) bool { return strings.ContainsRune(superscripts, r) })])
	case unicode.IsLetter(r) || r == '_':
		s.name(span(rest, isNamePart))
	case len(rest) > 1 && longSigns[rest[:2]] != "":
		s.emit(signToken, longSigns[rest[:2]], 2)
		s.tokens[len(s.tokens)-1].doubleStar = rest[:2] == "**"
	case strings.ContainsRune(signs, r):
		s.emit(signToken, string(r), size)
	case strayAdvice[r] != "":
		return Errorf(s.origins[s.at], "%s", strayAdvice[r])
	default:
		return Errorf(s.origins[s.at], "unexpected character %q", r)
	}
	return nil
}

func (s *scanner) name(length int) {
	if word := s.plain[s.at : s.at+length]; logicalWords[word] {
		s.emit(signToken, word, length)
		return
	}
	s.emit(nameToken, s.source[s.origins[s.at]:s.origins[s.at+length]], length)
}

func (s *scanner) exponent(raised string) {
	digits, negative := strings.CutPrefix(Plain(raised), "-")
	s.emit(signToken, "^", 0)
	if negative {
		s.emit(signToken, "-", 0)
	}
	s.emit(numberToken, digits, len(raised))
}

func span(text string, belongs func(rune) bool) int {
	return len(text) - len(strings.TrimLeftFunc(text, belongs))
}

func isSubscript(r rune) bool { return r >= '₀' && r <= '₉' }

func isNamePart(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r) || r == '_' || isSubscript(r)
}

// strayAdvice is the error for a character that is a common slip.
var strayAdvice = map[rune]string{
	utf8.RuneError: "this character is not UTF-8; save the file as UTF-8",
	'|':            `unexpected "|"; write abs(x) for |x|, and "or" between conditions`,
	'∘':            `unexpected "∘"; for Stratonovich noise, leave it out and put calculus = "stratonovich" at the top of the file`,
	'&':            `unexpected "&"; write "and" between conditions`,
	'%':            `unexpected "%"; a comment starts with #, and a remainder is mod(a, b)`,
}
