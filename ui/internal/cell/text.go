package cell

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/clipperhouse/displaywidth"
)

const ellipsis = "…"

// runeWidth is the columns that r takes: 0 for marks and for whatever must
// not reach a terminal.
func runeWidth(r rune) int {
	switch {
	case r >= ' ' && r < 0x7f, r >= '─' && r <= '◿'-3, r >= brailleBlank && r <= brailleFull:
		return 1
	case !unicode.IsGraphic(r) || isMark(r):
		return 0
	}
	return displaywidth.Rune(r)
}

func isMark(r rune) bool { return r >= 0x300 && unicode.In(r, unicode.Mn, unicode.Me) }

// visible turns tabs and line ends into spaces, so that words stay apart.
func visible(r rune) rune {
	if r == '\t' || r == '\n' {
		return ' '
	}
	return r
}

// Plain is s on one line, without control and other invisible characters.
func Plain(s string) string {
	return strings.Map(func(r rune) rune {
		r = visible(r)
		if unicode.IsGraphic(r) {
			return r
		}
		return -1
	}, s)
}

// Text writes s on one line from (x, y) and returns the column after it.
func (g Grid) Text(x, y int, s string, style Style) int {
	last := -1 // the cell that a combining mark would go over
	for _, r := range g.theme.Spell(s) {
		r = visible(r)
		w := runeWidth(r)
		if w == 0 {
			if last >= 0 && g.cells[last].mark == 0 && isMark(r) && !unicode.Is(unicode.Variation_Selector, r) {
				g.cells[last].mark = r
			}
			continue
		}
		last = -1
		if g.has(x, y) && g.has(x+w-1, y) {
			i := g.index(x, y)
			switch {
			case r == ' ':
				g.put(i, Cell{Style: style})
			case w == 1:
				g.put(i, Cell{Rune: r, Style: style})
				last = i
			default:
				g.split(i + 1)
				g.put(i, Cell{Rune: r, Style: style, part: leftHalf})
				g.cells[i+1] = Cell{Style: style, part: rightHalf}
				last = i
			}
		}
		x += w
	}
	return x
}

// TextFit is Text that ends in an ellipsis if s would pass the right edge.
func (g Grid) TextFit(x, y int, s string, style Style) int {
	return g.Text(x, y, g.theme.Truncate(s, g.bounds.W-x), style)
}

// TextRight writes s so that it ends just before column end, and returns the
// column where it starts.
func (g Grid) TextRight(end, y int, s string, style Style) int {
	x := end - g.theme.Width(s)
	g.Text(x, y, s, style)
	return x
}

// Width is the number of columns that Text gives s.
func (t *Theme) Width(s string) int {
	w := 0
	for _, r := range t.Spell(s) {
		w += runeWidth(visible(r))
	}
	return w
}

// Truncate cuts s to at most width columns, ending in an ellipsis if it was cut.
func (t *Theme) Truncate(s string, width int) string {
	s = t.Spell(s)
	if t.Width(s) <= width {
		return s
	}
	tail := t.Spell(ellipsis)
	if width <= t.Width(tail) {
		return s[:prefix(s, width)]
	}
	return strings.TrimRight(s[:prefix(s, width-t.Width(tail))], " ") + tail
}

// prefix is the length in bytes of the longest start of s within width columns.
func prefix(s string, width int) int {
	for i, r := range s {
		width -= runeWidth(visible(r))
		if width < 0 {
			return i
		}
	}
	return len(s)
}

// Wrap breaks s into lines of at most width columns: at its line ends, at
// spaces, and inside a word only if the word is longer than a line.
func (t *Theme) Wrap(s string, width int) []string {
	if width <= 0 {
		return nil
	}
	var lines []string
	for rest := range strings.SplitSeq(t.Spell(s), "\n") {
		for {
			end := prefix(rest, width)
			if end == len(rest) {
				lines = append(lines, rest)
				break
			}
			if space := strings.LastIndexByte(rest[:end+1], ' '); space > 0 {
				end = space
			}
			lines = append(lines, strings.TrimRight(rest[:end], " "))
			if end == 0 { // a wide character, and one column to put it in
				_, end = utf8.DecodeRuneInString(rest)
			}
			rest = strings.TrimLeft(rest[end:], " ")
			if rest == "" {
				break
			}
		}
	}
	return lines
}
