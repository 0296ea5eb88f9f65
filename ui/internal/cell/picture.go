package cell

import "unicode"

// Offer marks the cells of g that a picture in pixels may replace: all but its
// words, which stay text. Whatever is drawn later takes its cells back.
func (g Grid) Offer() {
	for y := range g.bounds.H {
		row := g.row(y)
		for start := 0; start < len(row); {
			// A run of one style is words if it has a letter or a digit.
			end, words := start, false
			for ; end < len(row) && row[end].Style == row[start].Style && !isDrawing(row[end]); end++ {
				words = words || unicode.IsLetter(row[end].Rune) || unicode.IsNumber(row[end].Rune) || row[end].half() != whole
			}
			for end = max(end, start+1); start < end; start++ {
				row[start].part = row[start].half()
				if !words {
					row[start].part |= offered
				}
			}
		}
	}
}

// isDrawing tells what is never part of a phrase: plain blanks, and the runes
// from box drawing to braille, among which are blocks, shapes and dingbats.
func isDrawing(c Cell) bool {
	return c.Rune >= '─' && c.Rune <= brailleFull || c.Rune == 0 && c.half() == whole && c.Style.Fg == Text && c.Style.Attr == 0
}

// Offered reports whether a picture may cover the cell.
func (c Cell) Offered() bool { return c.part&offered != 0 }

// Settle blanks the offered cells of g if a picture covers them, and else makes
// them ordinary. So Diff rewrites each cell that a picture leaves, which erases sixels.
func (g Grid) Settle(pictured bool) {
	for y := range g.bounds.H {
		row := g.row(y)
		for x := range row {
			if pictured && row[x].Offered() {
				row[x] = Cell{part: offered}
			} else {
				row[x].part = row[x].half()
			}
		}
	}
}
