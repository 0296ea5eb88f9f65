package prose

import (
	"slices"
	"strings"
	"sync"

	"github.com/charmbracelet/lipgloss"

	"trophic/ui/internal/cell"
)

// Frame is a border with remarks set into it. Those on the right are left out
// where there is no room for them.
type Frame struct {
	Title, Corner      Line // top left and right
	Footer, FootCorner Line // bottom left and right
	Color              cell.Color
}

// Draw clears g, draws the frame around its edge, and returns the inside.
func (f Frame) Draw(g cell.Grid) cell.Grid {
	if w, h := g.Width(), g.Height(); w >= 2 && h >= 2 {
		box := border(w, f.Color)
		box[0].Draw(g, 0, 0)
		box[1].Draw(g, 0, 1)
		for y := 2; y < h-1; y++ {
			g.Blit(0, y, g.Row(1))
		}
		box[2].Draw(g, 0, h-1)
	}
	inlay(g.Row(0), f.Title, f.Corner)
	inlay(g.Row(g.Height()-1), f.Footer, f.FootCorner)
	return g.Inset(1, 1)
}

type borderShape struct {
	width int
	color cell.Color
}

var borders sync.Map // by borderShape; a terminal's width is bounded

// border is the top row of a box, one of its middle rows, and its bottom row.
func border(width int, color cell.Color) []Line {
	shape := borderShape{width, color}
	box, ok := borders.Load(shape)
	if !ok {
		style := renderer.NewStyle().Border(lipgloss.RoundedBorder()).BorderForeground(glossColor(color))
		box, _ = borders.LoadOrStore(shape, Read(style.Render(strings.Repeat(" ", width-2))))
	}
	return box.([]Line)
}

// TopGap is the part of the top edge of g that the title and the corner leave free.
func (f Frame) TopGap(g cell.Grid) cell.Grid {
	const around = 3 // columns of a corner, and the spaces at each side of a remark
	left, right := f.Title.Width(g.Theme())+around, 1
	if len(f.Corner) > 0 {
		right = f.Corner.Width(g.Theme()) + around
	}
	return g.Sub(cell.Rect{X: left, W: g.Width() - left - right, H: 1})
}

func inlay(edge cell.Grid, left, right Line) {
	edge = edge.Sub(cell.Rect{X: 1, W: edge.Width() - 2, H: 1})
	space, end := Line{Plain(" ")}, 0
	if len(left) > 0 {
		end = slices.Concat(space, left, space).Draw(edge, 0, 0)
	}
	if x := edge.Width() - right.Width(edge.Theme()) - 2; len(right) > 0 && x > end {
		slices.Concat(space, right, space).Draw(edge, x, 0)
	}
}

// Margins is g without a column at each side.
func Margins(g cell.Grid) cell.Grid {
	return g.Inset(1, 0)
}

// Hints writes pairs of a key and what it does.
func Hints(pairs ...string) Line {
	var line Line
	for pair := range slices.Chunk(pairs, 2) {
		if len(line) > 0 {
			line = append(line, Plain("  "))
		}
		line = append(line, Bold(cell.Text, pair[0]), Dim(" "+pair[1]))
	}
	return line
}
