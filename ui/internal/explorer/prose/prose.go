// Package prose lays out styled text: lines, wrapped paragraphs and tables.
package prose

import (
	"slices"
	"strings"

	"trophic/ui/internal/cell"
)

// Span is text in one style.
type Span struct {
	Text  string
	Style cell.Style
}

// Plain is a span of ordinary text.
func Plain(text string) Span { return Span{Text: text} }

// Dim is a span of secondary text.
func Dim(text string) Span { return Span{text, cell.Dim.Style()} }

// In is a span in a colour.
func In(color cell.Color, text string) Span { return Span{text, color.Style()} }

// Bold is a bold span in a colour.
func Bold(color cell.Color, text string) Span { return Span{text, color.Bold()} }

// Line is spans side by side.
type Line []Span

// Width is the number of columns that the line takes.
func (l Line) Width(theme *cell.Theme) int {
	width := 0
	for _, s := range l {
		width += theme.Width(s.Text)
	}
	return width
}

// Draw writes the line from (x, y), ending in an ellipsis if it passes the edge
// of g, and returns the column after it.
func (l Line) Draw(g cell.Grid, x, y int) int {
	for _, s := range l {
		x = g.Text(x, y, s.Text, s.Style)
	}
	if x > g.Width() {
		g.TextRight(g.Width(), y, "…", cell.Dim.Style())
	}
	return min(x, g.Width())
}

// FirstFit is the first of some lines that fits a width, or else the last.
func FirstFit(theme *cell.Theme, width int, lines ...Line) Line {
	for _, line := range lines {
		if line.Width(theme) <= width {
			return line
		}
	}
	return lines[len(lines)-1]
}

// Page is lines of a limited width.
type Page struct {
	Theme *cell.Theme
	Width int
	Lines []Line
}

// Add appends one line as it is.
func (p *Page) Add(spans ...Span) { p.Lines = append(p.Lines, spans) }

// Gap appends a blank line, unless the page is empty.
func (p *Page) Gap() {
	if len(p.Lines) > 0 {
		p.Add()
	}
}

// Heading starts a section.
func (p *Page) Heading(text string) {
	p.Gap()
	p.Paragraph(Bold(cell.Accent, text))
}

// Paragraph appends text, broken at spaces.
func (p *Page) Paragraph(spans ...Span) { p.Hanging(nil, spans...) }

// Hanging is a paragraph that stands to the right of a label.
func (p *Page) Hanging(label Line, spans ...Span) {
	indent := label.Width(p.Theme)
	if indent > p.Width*2/3 {
		label, spans, indent = nil, append(slices.Clip(label), spans...), 0
	}
	line, used := slices.Clip(label), indent
	for _, s := range spans {
		for _, word := range p.words(s.Text, p.Width-indent) {
			if used > indent && used+p.Theme.Width(strings.TrimRight(word, " ")) > p.Width {
				p.Lines = append(p.Lines, trimmed(line))
				line, used = Line{spaces(indent)}, indent
				word = strings.TrimLeft(word, " ")
			}
			line, used = append(line, Span{word, s.Style}), used+p.Theme.Width(word)
		}
	}
	p.Lines = append(p.Lines, trimmed(line))
}

// Equations appends equations, each wrapped to the right of its equals sign.
func (p *Page) Equations(equations []string) {
	for _, equation := range equations {
		sign := "= "
		if strings.Contains(equation, ": ") { // an event or a reaction
			sign = ": "
		}
		left, right, _ := strings.Cut(equation, sign)
		p.Hanging(Line{Bold(cell.Text, left), Plain(sign)}, Plain(right))
	}
}

// words splits text after its spaces, and within any word longer than a line.
func (p *Page) words(text string, width int) []string {
	var words []string
	for word := range strings.SplitAfterSeq(strings.ReplaceAll(text, "\n", " "), " ") {
		if bare := strings.TrimRight(word, " "); width > 0 && p.Theme.Width(bare) > width {
			words = append(words, p.Theme.Wrap(bare, width)...)
			word = word[len(bare):]
		}
		if word != "" {
			words = append(words, word)
		}
	}
	return words
}

func trimmed(line Line) Line {
	for len(line) > 0 && strings.TrimRight(line[len(line)-1].Text, " ") == "" {
		line = line[:len(line)-1]
	}
	if n := len(line); n > 0 && strings.HasSuffix(line[n-1].Text, " ") {
		last := Span{strings.TrimRight(line[n-1].Text, " "), line[n-1].Style}
		line = append(line[:n-1:n-1], last)
	}
	return line
}

func spaces(n int) Span { return Plain(strings.Repeat(" ", max(n, 0))) }

// Pad is the line with spaces after it, up to a width.
func (l Line) Pad(theme *cell.Theme, width int) Line {
	return append(slices.Clip(l), spaces(width-l.Width(theme)))
}

// Table appends rows in aligned columns. The last cell of each row wraps.
func (p *Page) Table(rows [][]Line) {
	const gap = 2
	var widths []int
	for _, row := range rows {
		for i, c := range row[:len(row)-1] {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], c.Width(p.Theme)+gap)
		}
	}
	for _, row := range rows {
		var label Line
		for i, c := range row[:len(row)-1] {
			label = append(label, c.Pad(p.Theme, widths[i])...)
		}
		p.Hanging(label, row[len(row)-1]...)
	}
}

// Draw writes the page's lines from the top of g.
func (p *Page) Draw(g cell.Grid) {
	for y, line := range p.Lines[:min(len(p.Lines), g.Height())] {
		line.Draw(g, 0, y)
	}
}

// Cut is the page's first lines. If there are more, the last runs on past the
// page's width, so that it is drawn with an ellipsis.
func (p *Page) Cut(rows int) []Line {
	if len(p.Lines) <= rows || rows <= 0 {
		return p.Lines[:min(len(p.Lines), max(rows, 0))]
	}
	next := p.Lines[rows]
	if len(next) > 0 && strings.TrimSpace(next[0].Text) == "" { // an indent
		next = next[1:]
	}
	last := slices.Concat(p.Lines[rows-1], Line{Plain(" ")}, next)
	return append(p.Lines[:rows-1:rows-1], last)
}
