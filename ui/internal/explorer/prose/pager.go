package prose

import (
	"slices"
	"strings"

	"github.com/charmbracelet/bubbles/viewport"

	"trophic/ui/internal/cell"
)

// Pager shows a page that scrolls, in a Bubbles viewport. The zero Pager is at the top.
// A live page changes in a line or two, so only those are rendered again.
type Pager struct {
	port     viewport.Model
	theme    *cell.Theme
	lines    []Line
	rendered []string
}

// By scrolls down, or up if rows is negative.
func (p *Pager) By(rows int) { p.port.SetYOffset(p.port.YOffset + rows) }

// Key scrolls by the usual keys, and reports whether key was one.
func (p *Pager) Key(key string) bool {
	switch key {
	case "up", "k":
		p.port.ScrollUp(1)
	case "down", "j":
		p.port.ScrollDown(1)
	case "pgup":
		p.port.PageUp()
	case "pgdown":
		p.port.PageDown()
	case "home":
		p.port.GotoTop()
	case "end":
		p.port.GotoBottom()
	default:
		return false
	}
	return true
}

// Draw draws the lines that are in sight inside a framed grid, with a bar on its edge.
func (p *Pager) Draw(framed cell.Grid, lines []Line) {
	inside, theme := framed.Inset(2, 1), framed.Theme()
	p.port.Height = inside.Height() // and no width, at which it would wrap the lines a second time
	if theme != p.theme || !slices.EqualFunc(lines, p.lines, slices.Equal) {
		rendered := make([]string, len(lines))
		for i, line := range lines {
			if theme == p.theme && i < len(p.lines) && slices.Equal(line, p.lines[i]) {
				rendered[i] = p.rendered[i]
			} else {
				rendered[i] = line.Render(theme)
			}
		}
		p.theme, p.lines, p.rendered = theme, lines, rendered
		p.port.SetContent(strings.Join(rendered, "\n"))
	}
	p.By(0)
	shown := Read(p.port.View())
	for y, line := range shown[:min(len(shown), inside.Height())] {
		trimmed(line).Draw(inside, 0, y)
	}
	(&Scroll{Top: p.port.YOffset, rows: len(lines), height: inside.Height()}).DrawBar(framed)
}
