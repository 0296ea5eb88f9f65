package graphics

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"

	"github.com/charmbracelet/x/ansi"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/figure/pixel"
)

const (
	bandHeight  = 6    // a sixel is a column of six pixels
	widestSixel = 1000 // xterm cuts off a picture that is wider or taller
)

// A sixelEncoder writes DEC's sixel format from a palette as it is. The encoder
// of x/ansi would work one out again, pixel by pixel, which is far too slow.
type sixelEncoder struct {
	sixels []uint8 // of one band: a row for each colour, all 0 between bands
	spans  [pixel.MostColors]struct{ from, to int }
}

// encode shows m over the cells of area, in as many tiles as it takes.
func (e *sixelEncoder) encode(out []byte, m *pixel.Image, area cell.Rect) []byte {
	cellW, cellH := m.W/area.W, m.H/area.H
	cols, rows := widestSixel/cellW, widestSixel/cellH
	for row := 0; row < area.H; row += rows {
		for col := 0; col < area.W; col += cols {
			out = append(out, ansi.CursorPosition(area.X+col+1, area.Y+row+1)...)
			out = e.tile(out, m, col*cellW, row*cellH, min(cols, area.W-col)*cellW, min(rows, area.H-row)*cellH)
		}
	}
	return out
}

func (e *sixelEncoder) tile(out []byte, m *pixel.Image, left, top, w, h int) []byte {
	out = fmt.Appendf(out, "\x1bP0;1q\"1;1;%d;%d", w, h) // pixels that are not set stay as they are; square pixels
	percent := func(v uint8) int { return (int(v)*100 + 0x7f) / 0xff }
	for i, c := range m.Palette {
		out = fmt.Appendf(out, "#%d;2;%d;%d;%d", i, percent(c.R), percent(c.G), percent(c.B))
	}
	e.sixels = slices.Grow(e.sixels[:0], len(m.Palette)*w)[:len(m.Palette)*w]
	for y := 0; y < h; y += bandHeight {
		if y > 0 {
			out = append(out, '-')
		}
		rows := min(bandHeight, h-y)
		for bit := range rows {
			e.gather(m.Row(top + y + bit)[left:][:w], 1<<bit)
		}
		// Paper goes under everything, as one long run.
		for x, clear := range e.sixels[pixel.Clear*w:][:w] {
			e.sixels[pixel.Paper*w+x] = (1<<rows - 1) &^ clear
		}
		e.spans[pixel.Paper].to = w
		for entry := range m.Palette {
			span := e.spans[entry]
			row := e.sixels[entry*w:][span.from:span.to]
			if len(row) > 0 && entry != pixel.Clear {
				out = strconv.AppendInt(append(out, '#'), int64(entry), 10)
				out = append(appendRuns(appendRun(out, 0, span.from), row), '$')
			}
			clear(row)
		}
		clear(e.spans[:])
	}
	return append(out, "\x1b\\"...)
}

// gather sets a bit of the sixels, for each pixel of a row that is not paper.
func (e *sixelEncoder) gather(row []uint8, bit uint8) {
	for x := 0; x < len(row); {
		entry, end := row[x], runEnd(row, x)
		if entry != pixel.Paper {
			span := &e.spans[entry]
			if span.to == 0 || x < span.from {
				span.from = x
			}
			span.to = max(span.to, end)
			run := e.sixels[int(entry)*len(row):][x:end]
			for i := range run {
				run[i] |= bit
			}
		}
		x = end
	}
}

// runEnd is where the bytes equal to row[x] end. It looks at eight at a time, as most runs are long.
func runEnd(row []uint8, x int) int {
	value := row[x]
	eight := uint64(value) * 0x0101010101010101
	for x+8 <= len(row) && binary.LittleEndian.Uint64(row[x:]) == eight {
		x += 8
	}
	for x < len(row) && row[x] == value {
		x++
	}
	return x
}

func appendRuns(out []byte, sixels []uint8) []byte {
	for x := 0; x < len(sixels); {
		end := runEnd(sixels, x)
		out, x = appendRun(out, sixels[x], end-x), end
	}
	return out
}

func appendRun(out []byte, sixel uint8, count int) []byte {
	if count > 3 { // as long as "!3~"
		out, count = strconv.AppendInt(append(out, '!'), int64(count), 10), 1
	}
	for range count {
		out = append(out, '?'+sixel)
	}
	return out
}
