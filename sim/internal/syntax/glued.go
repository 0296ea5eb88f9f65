package syntax

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"trophic/sim/internal/lists"
)

// Class is what a name stands for, as far as the grammar cares.
type Class int

// The classes.
const (
	Unknown Class = iota
	Value
	State
	Callable
	Differential // dt or a dW
	Series       // a value, and a function where a bracket touches it
)

// Classifier tells what a name stands for. The grammar needs it, since r(1 − x)
// is a product and f(1 − x) a call.
type Classifier func(name string) Class

var closingDifferential = regexp.MustCompile(`d(t|[WB][0-9₀-₉]*)$`)

// Bounds on the search for a name's factors: no paper glues more than a few.
const (
	longestGlued = 40
	mostCuts     = 2000
)

// unglue gives each unknown name its declared spelling, or splits it into known names.
func (s speller) unglue(tokens []token) []token {
	var result []token
	for i, t := range tokens {
		if t.kind != nameToken || s.classify(t.text) != Unknown {
			result = append(result, t)
			continue
		}
		pieces := cutAtSeams(t)
		if t.sealed > 0 || !allKnown(pieces, s.classify) {
			pieces = s.reread(t, tokens[i+1], i > 0 && takesOneFactor(tokens[:i]))
		}
		result = append(result, pieces...)
	}
	return result
}

// takesOneFactor reports whether the next factor is an exponent or a radicand, so that e^rt has two readings.
func takesOneFactor(before []token) bool {
	for _, t := range slices.Backward(before) {
		if !t.is("-") && !t.is("+") {
			return t.is("^") || t.is("√")
		}
	}
	return false
}

// reread finds the one way, if there is just one, to read t as distinct known names.
func (s speller) reread(t, next token, whole bool) []token {
	if name := s.declared(t.text); name != "" && (!t.exact || strings.HasPrefix(name, "var")) {
		t.text = name
		return []token{t}
	}
	if whole || t.exact || len(t.text) > longestGlued || !t.typeset && slices.Contains(greekNames, t.text) {
		return []token{t}
	}
	search := cutter{speller: s, glued: t, raised: next.is("^")}
	search.cut(0, nil)
	if len(search.ways) != 1 || search.cuts > mostCuts {
		return []token{t}
	}
	pieces := search.ways[0]
	if len(pieces) > 1 {
		symbols := lists.Convert(pieces, func(piece token) string { return Symbol(piece.text) })
		pieces[0].note = t.text + " as " + strings.Join(symbols, "·")
	}
	return pieces
}

// cutter lists the ways to cut a name into known ones, until it has two.
type cutter struct {
	speller
	glued  token
	raised bool // a power follows, so a closing e may be Euler's number
	ways   [][]token
	cuts   int
}

func (c *cutter) cut(from int, pieces []token) {
	text := c.glued.text
	if from == len(text) {
		c.ways = append(c.ways, slices.Clone(pieces))
		return
	}
	for to := from + 1; to <= len(text) && len(c.ways) < 2 && c.cuts <= mostCuts; to++ {
		if to < len(text) && (!utf8.RuneStart(text[to]) || to > len(text)-c.glued.sealed) {
			continue
		}
		c.cuts++
		name := c.factor(text[from:to], to == len(text))
		repeats := slices.ContainsFunc(pieces, func(piece token) bool { return SameName(piece.text, name, false) })
		splitsDt := name == "t" && len(pieces) > 0 && pieces[len(pieces)-1].text == "d"
		if name != "" && !repeats && !splitsDt {
			c.cut(to, append(pieces, token{kind: nameToken, text: name, offset: c.glued.offset + from, typeset: c.glued.typeset}))
		}
	}
}

// factor is the known name that a piece stands for, or "". A function must come last and
// have one letter, so that asinh is never a·sinh.
func (c *cutter) factor(piece string, last bool) string {
	name := c.declared(piece)
	switch class := c.classify(name); {
	case name == "" && last && c.raised && piece == "e":
		return piece
	case class == Differential && !last, class == Callable && (!last || utf8.RuneCountInString(strings.TrimRight(piece, "_0123456789")) > 1):
		return ""
	}
	return name
}

// cutAtSeams cuts where the script shows a seam, as in αx, σ₁x and xdW.
func cutAtSeams(t token) []token {
	differential := len(t.text)
	if at := closingDifferential.FindStringIndex(t.text); at != nil {
		differential = at[0]
	}
	var pieces []token
	start, afterSeam := 0, false
	for i, r := range t.text {
		if i > 0 && (i == differential || unicode.IsLetter(r) && (afterSeam || standsAlone(r))) {
			pieces = append(pieces, token{kind: nameToken, text: t.text[start:i], offset: t.offset + start})
			start, afterSeam = i, false
		}
		afterSeam = r != '_' && (afterSeam || standsAlone(r) || isSubscript(r))
	}
	return append(pieces, token{kind: nameToken, text: t.text[start:], offset: t.offset + start})
}

// standsAlone reports whether r is a letter that mathematics never joins into a word.
func standsAlone(r rune) bool {
	const firstMathLetter, lastMathLetter = 0x1D400, 0x1D7CB
	return unicode.Is(unicode.Greek, r) || r == 'µ' || r >= firstMathLetter && r <= lastMathLetter
}

func allKnown(pieces []token, classify Classifier) bool {
	return !slices.ContainsFunc(pieces, func(piece token) bool { return classify(piece.text) == Unknown })
}
