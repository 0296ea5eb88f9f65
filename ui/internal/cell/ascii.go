package cell

import (
	"math/bits"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

const brailleBlank, brailleFull = 0x2800, 0x28ff

// words spells out what one ASCII character cannot stand for.
var words = map[rune]string{
	'α': "alpha", 'β': "beta", 'γ': "gamma", 'δ': "delta", 'ε': "epsilon", 'ζ': "zeta", 'η': "eta", 'θ': "theta",
	'ι': "iota", 'κ': "kappa", 'λ': "lambda", 'μ': "mu", 'ν': "nu", 'ξ': "xi", 'ο': "o", 'π': "pi",
	'ρ': "rho", 'σ': "sigma", 'ς': "sigma", 'τ': "tau", 'υ': "upsilon", 'φ': "phi", 'χ': "chi", 'ψ': "psi", 'ω': "omega",
	'≤': "<=", '≥': ">=", '≠': "!=", '±': "+/-", '√': "sqrt", '∞': "inf", '∈': "in", '∂': "d", '∫': "int", '∑': "sum",
	'…': "...", '⇒': "=>", '↔': "<->", '⏎': "enter", '↵': "enter", '⇧': "shift-", '°': "deg", 'ß': "ss",
	'\u0304': "bar", '\u0305': "bar",
}

// lookalikes gives each glyph the one ASCII character most like it.
var lookalikes = func() map[rune]byte {
	m := map[rune]byte{}
	for ascii, glyphs := range map[byte]string{
		'-': "─╌┄┈╴╶−–—‐‑", '=': "━═▬╸╺", '|': "│┃╎║▏▕▌▐‖", ':': "┊┆░⋮", '.': "·▁∙•", '_': "▂▃",
		'+': "┌┐└┘├┤┬┴┼╭╮╰╯╋┿╂✚✓✔", '#': "█■▀▄▅▆▇", '*': "●★⋅∗", 'o': "○◦", 'O': "◎", '@': "◆", '$': "◇",
		'%': "▒", '&': "▓◉", '0': "□", 'A': "△",
		'x': "×✕✖✗✘╳", '>': "→▶▸►▷›⟩»", '<': "←◀◂◄◁‹⟨«", '^': "↑▲▴", 'v': "↓▼▽▾",
		'/': "↗↙╱⁄÷", '\\': "↘↖╲", '~': "≈∼", '\'': "‘’′", '"': "“”",
	} {
		for _, r := range glyphs {
			m[r] = ascii
		}
	}
	return m
}()

const superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"

// Spell is s as the theme shows it: unchanged, or in ASCII with Greek letters
// and mathematical signs spelt out (σ₁² ≥ 2r becomes sigma1^2 >= 2r).
func (t *Theme) Spell(s string) string {
	if !t.ascii || !strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return s
	}
	var b strings.Builder
	raised := false
	for _, r := range s {
		wasRaised := raised
		raised = strings.ContainsRune(superscripts, r)
		if raised && !wasRaised {
			b.WriteByte('^')
		}
		if spell(&b, r) {
			continue
		}
		// Accents, subscripts and full-width forms fall apart into simpler runes.
		for _, simple := range norm.NFKD.String(string(r)) {
			if !spell(&b, simple) && runeWidth(simple) > 0 {
				b.WriteByte('?')
			}
		}
	}
	return b.String()
}

func spell(b *strings.Builder, r rune) bool {
	if r < utf8.RuneSelf {
		b.WriteRune(r)
	} else if word, ok := words[r]; ok {
		b.WriteString(word)
	} else if word, ok := words[unicode.ToLower(r)]; ok {
		b.WriteString(strings.ToUpper(word[:1]) + word[1:])
	} else if c, ok := lookalikes[r]; ok {
		b.WriteByte(c)
	} else {
		return false
	}
	return true
}

// lookalike is the one ASCII character that stands for a glyph.
func lookalike(r rune) byte {
	if r >= brailleBlank && r <= brailleFull {
		return dotsLookalike(uint8(r - brailleBlank))
	}
	if c, ok := lookalikes[r]; ok {
		return c
	}
	return '?'
}

// dotsLookalike picks the character that sits as high in its cell as the
// braille dots do, so that a curve keeps some of its shape.
func dotsLookalike(dots uint8) byte {
	var rows uint8
	for row, mask := range [...]uint8{0x09, 0x12, 0x24, 0xc0} {
		if dots&mask != 0 {
			rows |= 1 << row
		}
	}
	switch {
	case rows == 0:
		return ' '
	case bits.OnesCount8(dots) > 5:
		return '='
	case bits.OnesCount8(rows) > 2:
		return ':'
	case rows == 0b1000:
		return '_'
	case rows == 0b1100:
		return '.'
	case rows == 0b0001, rows == 0b0011:
		return '\''
	}
	return '-'
}
