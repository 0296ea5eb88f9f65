// Package syntax reads equations as people type or paste them, and prints them
// in real notation.
package syntax

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// greek spells the letters from α to ω, with the final sigma in its place.
var greek = strings.Fields(`alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi
	omicron pi rho sigma sigma tau upsilon phi chi psi omega`)

// lookalikes are signs that Unicode's compatibility forms leave alone.
var lookalikes = map[rune]rune{
	'−': '-', '–': '-', '—': '-', '‐': '-', '‑': '-', '‒': '-',
	'·': '*', '×': '*', '⋅': '*', '∙': '*', '•': '*', '∗': '*', '・': '*',
	'÷': '/', '∕': '/', '⁄': '/', 'ˆ': '^',
	'′': '\'', '’': '\'', '‘': '\'', 'ʹ': '\'',
	'⩽': '≤', '≦': '≤', '⩾': '≥', '≧': '≥', '。': '.', '、': ',', '【': '[', '】': ']',
}

// Plain replaces full-width, italic and typographic forms by their plain ones,
// and drops invisible characters.
func Plain(text string) string {
	return strings.Map(func(r rune) rune {
		if plain, ok := lookalikes[r]; ok {
			return plain
		}
		if unicode.Is(unicode.Cf, r) {
			return -1
		}
		return r
	}, norm.NFKC.String(text))
}

// Canonical is the one spelling of a name: σ1, σ₁ and sigma1 all give sigma1.
func Canonical(name string) string {
	if utf8.RuneCountInString(name) == len(name) {
		return name // ASCII, as nearly every name is
	}
	var spelt strings.Builder
	for _, r := range Plain(name) {
		switch {
		case r >= 'α' && r <= 'ω':
			spelt.WriteString(greek[r-'α'])
		case r >= 'Α' && r <= 'Ω':
			word := greek[r-'Α']
			spelt.WriteString(strings.ToUpper(word[:1]) + word[1:])
		default:
			spelt.WriteRune(r)
		}
	}
	return spelt.String()
}

// SameName reports whether two spellings mean one name.
func SameName(a, b string, ignoreCase bool) bool {
	a, b = Canonical(a), Canonical(b)
	return a == b || ignoreCase && strings.EqualFold(a, b)
}

// IsName reports whether an equation can use name.
func IsName(name string) bool {
	tokens, err := scan(name)
	return err == nil && len(tokens) == 2 && tokens[0].kind == nameToken && tokens[0].text == name && !tokens[0].typeset
}

// Symbol is a name in real notation: sigma1 gives σ₁, and x_star gives x*.
func Symbol(name string) string {
	name = Canonical(name)
	if stem, ok := strings.CutSuffix(name, "_star"); ok && stem != "" {
		return Symbol(stem) + "*"
	}
	if stem, ok := strings.CutSuffix(name, "*"); ok {
		return Symbol(stem) + "*"
	}
	stem := strings.TrimRight(name, "0123456789")
	index := strings.Map(func(r rune) rune { return r - '0' + '₀' }, name[len(stem):])
	if index != "" {
		stem = strings.TrimSuffix(stem, "_")
	}
	if head, tail, ok := strings.Cut(stem, "_"); ok && head != "" {
		return Symbol(head) + "_" + tail + index
	}
	for i := len(greek) - 1; i >= 0; i-- { // backwards, to meet σ before ς
		switch stem {
		case greek[i]:
			return string('α'+rune(i)) + index
		case strings.ToUpper(greek[i][:1]) + greek[i][1:]:
			return string('Α'+rune(i)) + index
		}
	}
	return stem + index
}
