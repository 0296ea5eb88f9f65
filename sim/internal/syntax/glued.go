package syntax

import (
	"regexp"
	"slices"
	"unicode"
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

// unglue splits unknown names such as αx, σ₁x and xdW into known ones. It cuts
// only where the script shows a seam, so that a misspelt rr is never read as r·r.
func unglue(tokens []token, classify Classifier) []token {
	var result []token
	for _, t := range tokens {
		parts := []token{t}
		if t.kind == nameToken && classify(t.text) == Unknown {
			if pieces := cutAtSeams(t); allKnown(pieces, classify) {
				parts = pieces
			}
		}
		result = append(result, parts...)
	}
	return result
}

func cutAtSeams(t token) []token {
	differential := len(t.text)
	if at := closingDifferential.FindStringIndex(t.text); at != nil {
		differential = at[0]
	}
	var pieces []token
	start, afterSeam := 0, false
	for i, r := range t.text {
		if i > 0 && (i == differential || unicode.IsLetter(r) && (afterSeam || standsAlone(r))) {
			pieces = append(pieces, token{nameToken, t.text[start:i], t.offset + start})
			start, afterSeam = i, false
		}
		afterSeam = r != '_' && (afterSeam || standsAlone(r) || isSubscript(r))
	}
	return append(pieces, token{nameToken, t.text[start:], t.offset + start})
}

// standsAlone reports whether r is a letter that mathematics never joins into a word.
func standsAlone(r rune) bool {
	const firstMathLetter, lastMathLetter = 0x1D400, 0x1D7CB
	return unicode.Is(unicode.Greek, r) || r == 'µ' || r >= firstMathLetter && r <= lastMathLetter
}

func allKnown(pieces []token, classify Classifier) bool {
	return !slices.ContainsFunc(pieces, func(piece token) bool { return classify(piece.text) == Unknown })
}
