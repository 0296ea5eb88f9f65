package cell

import (
	"strconv"
	"sync"
	"unicode/utf8"
)

// An encoder writes cells, with an escape only where the look changes.
type encoder struct {
	out   []byte
	theme *Theme
	style Style
	pen   pen
}

func (e *encoder) cell(c Cell) {
	if c.half() == rightHalf {
		return
	}
	// A blank shows no foreground, so it need not break a run.
	const showsOnBlank = Underline | Reverse
	sameBlank := c.Rune == 0 && c.Style.Bg == e.style.Bg && (c.Style.Attr|e.style.Attr)&showsOnBlank == 0
	if c.Style != e.style && !sameBlank {
		e.setStyle(c.Style)
	}
	switch {
	case c.Rune == 0:
		e.out = append(e.out, ' ')
	case c.Rune >= utf8.RuneSelf && e.theme.ascii:
		e.out = append(e.out, lookalike(c.Rune))
	default:
		e.out = utf8.AppendRune(e.out, c.Rune)
	}
	if c.mark != 0 {
		e.out = utf8.AppendRune(e.out, c.mark)
	}
}

var attrCodes = [...]string{"1", "4", "7", "2"}

func (e *encoder) setStyle(s Style) {
	from, to := e.pen, e.theme.pen(s)
	e.style, e.pen = s, to
	if from == to {
		return
	}
	e.out = append(e.out, "\x1b["...)
	if from.attr&^to.attr != 0 || to.fg == "" && from.fg != "" || to.bg == "" && from.bg != "" {
		e.parameter("0")
		from = pen{}
	}
	for i, code := range attrCodes {
		if to.attr&^from.attr&(1<<i) != 0 {
			e.parameter(code)
		}
	}
	if to.fg != from.fg {
		e.parameter(to.fg)
	}
	if to.bg != from.bg {
		e.parameter(to.bg)
	}
	e.out[len(e.out)-1] = 'm'
}

func (e *encoder) parameter(code string) { e.out = append(append(e.out, code...), ';') }

var buffers = sync.Pool{New: func() any { return new([]byte) }}

// String is g as lines without trailing blanks. Each line starts and ends in
// the plain style, so that it can be repainted alone.
func (g Grid) String() string {
	buffer := buffers.Get().(*[]byte)
	defer buffers.Put(buffer)
	e := encoder{out: (*buffer)[:0], theme: g.theme}
	for y := range g.bounds.H {
		if y > 0 {
			e.out = append(e.out, '\n')
		}
		row := g.row(y)
		for len(row) > 0 && row[len(row)-1] == (Cell{}) {
			row = row[:len(row)-1]
		}
		for _, c := range row {
			e.cell(c)
		}
		e.setStyle(Style{})
	}
	*buffer = e.out
	return string(e.out)
}

// Diff appends to out the escapes that turn a screen showing prev into one
// showing g: nothing if they are the same, and a whole repaint if prev is of
// another size or theme (the zero Grid will do).
func (g Grid) Diff(out []byte, prev Grid) []byte {
	fresh := prev.bounds.W != g.bounds.W || prev.bounds.H != g.bounds.H || prev.theme != g.theme
	var blank []Cell
	if fresh {
		out, blank = append(out, "\x1b[0m\x1b[2J"...), make([]Cell, g.bounds.W)
	}
	e := encoder{out: out, theme: g.theme}
	for y := range g.bounds.H {
		cursor, row, old := -1, g.row(y), blank
		if !fresh {
			old = prev.row(y)
		}
		for x := range row {
			if row[x] == old[x] || row[x].half() == rightHalf {
				continue
			}
			c := row[x]
			e.move(cursor, x, y)
			e.cell(c)
			cursor = x + 1
			if c.half() == leftHalf {
				cursor++
			}
		}
	}
	e.setStyle(Style{})
	return e.out
}

// move takes the cursor to (x, y) from a column of that row, or from
// elsewhere if from is negative.
func (e *encoder) move(from, x, y int) {
	if from == x {
		return
	}
	e.out = append(e.out, "\x1b["...)
	if from >= 0 {
		e.out = append(strconv.AppendInt(e.out, int64(x-from), 10), 'C')
		return
	}
	e.out = append(strconv.AppendInt(e.out, int64(y+1), 10), ';')
	e.out = append(strconv.AppendInt(e.out, int64(x+1), 10), 'H')
}
