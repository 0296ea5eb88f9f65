package prose

import (
	"io"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/charmbracelet/lipgloss"
	"github.com/muesli/termenv"

	"trophic/ui/internal/cell"
	"trophic/ui/internal/lists"
)

// Lip Gloss and Bubbles draw into strings, which Read turns back into lines. On the way a colour's
// role travels as an index among 256, so that one renderer serves every terminal and theme.
var renderer = func() *lipgloss.Renderer {
	r := lipgloss.NewRenderer(io.Discard)
	r.SetColorProfile(termenv.ANSI256)
	return r
}()

const firstIndex = 16 // lower indices are written with other codes

func glossColor(c cell.Color) lipgloss.TerminalColor {
	if c == cell.Text {
		return lipgloss.NoColor{}
	}
	return lipgloss.ANSIColor(firstIndex + uint(c))
}

// Gloss is a cell's style for Lip Gloss.
func Gloss(s cell.Style) lipgloss.Style {
	return renderer.NewStyle().Foreground(glossColor(s.Fg)).Background(glossColor(s.Bg)).
		Bold(s.Attr&cell.Bold != 0).Underline(s.Attr&cell.Underline != 0).Reverse(s.Attr&cell.Reverse != 0)
}

// Safe is text as the theme spells it, and with nothing that Lip Gloss or Read would take for a style.
func Safe(theme *cell.Theme, text string) string { return theme.Spell(cell.Plain(text)) }

type escapes struct{ before, after string }

var knownEscapes sync.Map // by cell.Style

// escapesOf is what Lip Gloss writes around text in a style. Asking it anew for every span took half of the panel's time.
func escapesOf(style cell.Style) escapes {
	known, ok := knownEscapes.Load(style)
	if !ok {
		before, after, _ := strings.Cut(Gloss(style).Render("*"), "*")
		known, _ = knownEscapes.LoadOrStore(style, escapes{before, after})
	}
	return known.(escapes)
}

// Render is the line for Lip Gloss to lay out.
func (l Line) Render(theme *cell.Theme) string {
	var b strings.Builder
	for len(l) > 0 {
		style, text := l[0].Style, ""
		for ; len(l) > 0 && l[0].Style == style; l = l[1:] { // a paragraph has a span for each word
			text += l[0].Text
		}
		around := escapesOf(style)
		b.WriteString(around.before + Safe(theme, text) + around.after)
	}
	return b.String()
}

// Render is lines as one block for Lip Gloss.
func Render(theme *cell.Theme, lines []Line) string {
	return strings.Join(lists.Convert(lines, func(l Line) string { return l.Render(theme) }), "\n")
}

// Read is the lines of a block that was made with the styles of Gloss.
func Read(block string) (lines []Line) {
	var style cell.Style
	for rest := range strings.SplitSeq(block, "\n") {
		var line Line
		for rest != "" {
			text, escape, styled := strings.Cut(rest, "\x1b[")
			if text != "" {
				line = append(line, Span{text, style})
			}
			var codes string
			codes, rest, _ = strings.Cut(escape, "m")
			if styled {
				style = restyled(style, strings.Split(codes, ";"))
			}
		}
		lines = append(lines, line)
	}
	return lines
}

var attributeCodes = map[string]cell.Attr{"1": cell.Bold, "4": cell.Underline, "7": cell.Reverse}

// restyled applies the parameters of an SGR sequence.
func restyled(s cell.Style, codes []string) cell.Style {
	for ; len(codes) > 0; codes = codes[1:] {
		switch code := codes[0]; {
		case code == "" || code == "0":
			s = cell.Style{}
		case (code == "38" || code == "48") && len(codes) > 2:
			index, _ := strconv.Atoi(codes[2]) // as glossColor wrote it
			color := min(cell.Color(index-firstIndex), cell.Heat(1))
			codes = codes[2:]
			if code == "38" {
				s.Fg = color
			} else {
				s.Bg = color
			}
		default:
			s.Attr |= attributeCodes[code]
		}
	}
	return s
}

// Column is lines that stand beside others.
type Column struct {
	Lines []Line // one at least
	Width int    // with the gap after it; no less than its longest line
}

// Beside sets columns side by side, from the top.
func Beside(theme *cell.Theme, columns ...Column) []Line {
	return Read(lipgloss.JoinHorizontal(lipgloss.Top, lists.Convert(columns, func(c Column) string {
		// Lip Gloss pads a block to its longest line.
		return Render(theme, slices.Concat([]Line{c.Lines[0].Pad(theme, c.Width)}, c.Lines[1:]))
	})...))
}
